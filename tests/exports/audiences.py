AUDIENCES = {
    "member": "published-printout published-pdf paper-sheet paper-sheet-pdf",
    "head": "draft-workbook draft-printout draft-pdf draft-hours draft-hours-xlsx draft-hours-csv "
    "version-workbook version-printout version-pdf version-hours version-hours-xlsx version-hours-csv "
    "draft-duties-csv version-duties-csv",
}
