"""The words of wards' spreadsheets, as `bare` gives them."""

from spreadsheets.spelling import bare, words


def among(text: str) -> frozenset[str]:
    return frozenset(map(bare, text.split()))


def says(text: str, vocabulary: frozenset[str]) -> bool:
    """Whether a text is in a vocabulary, as a whole or by one of its words."""
    return bare(text) in vocabulary or not vocabulary.isdisjoint(words(text))


NAME = among(
    "name names fullname staffname nursename employeename nurse nurses staff employee person doctor nama namalengkap "
    "namaperawat namapegawai namakaryawan namapetugas namastaf perawat pegawai karyawan petugas nom nombre nome naam "
    "navn namn nazwisko imieinazwisko nazwiskoiimie pracownik mitarbeiter nominativo jméno nimi adısoyadı фио имя "
    "сотрудник 이름 성명 氏名 名前 職員名 姓名 ชื่อ الاسم"
)
FIRST_NAME = among("firstname forename givenname first vorname prénom imię voornaam nome nombre namadepan")
LAST_NAME = among("lastname surname familyname last nachname nom nazwisko achternaam cognome apellidos namabelakang")
ID = among(
    "id staffid nurseid employeeid staffno staffnumber employeeno employeenumber payrollnumber code nip nik nrp nira "
    "kode idstaf idpegawai idperawat nomorpegawai nopegawai matricule personalnummer 사번 職員番号 工号"
)
SHIFT = among("shift shifts duty duties state dinas sif jaga dienst schicht turno poste zmiana смена 근무 勤務 班次")
TOTAL = among(
    "total totals sum cover count required needed jumlah jml razem suma summe gesamt totaal totale итого всего "
    "합계 계 合計 計 合计 小計 人数 人數 รวม المجموع"
)
NOTE = among(
    "ket keterangan catatan legend legenda legende leyenda key note notes comments remarks events mengetahui "
    "menyetujui signature signed approved printed prepared checked authorised bemerkung uwagi observaciones "
    "примечание 비고 범례 備考 凡例 行事 "
    "备注 備註 หมายเหตุ"
)
WEEK = among("week wk line row minggu pekan semaine woche semana settimana tydzień vecka uge uke неделя 주 주차 週 周")
TEAM = among("team tim group grup kelompok regu equipe equipo zespol band unit ward ruang 팀 チーム 组")
ALSO_NAMES = among("tim sum suma key ket ward")
HEAD = among("head karu kepala manager cadre oddzialowa")
ROLE = among(
    "rn rns hca hcas cna lpn registered qualified senior junior charge sister sisters assistant assistants healthcare "
    "care support students student bank agency doctors midwives managers trained untrained vacant vacancy pelaksana "
    "bidan infirmiers infirmières pielęgniarki opiekunki infermieri enfermeras 간호사 看護師 护士"
)

MORNING = among("morning early pagi matin früh frühdienst rano mattina mattino mañana manhã vroeg утро 早番 早出 早班")
EVENING = among(
    "evening eve late afternoon twilight sore siang soir spät spätdienst tarde pomeriggio avond laat kväll вечер "
    "이브닝 遅番 遅出 準夜 準夜勤 中班 小夜 บ่าย"
)
NIGHT = among(
    "night nights malam nuit nacht nachtdienst noc nocka noche notte noite natt nat gece ночь 나이트 야간 夜勤 深夜 "
    "深夜勤 夜班 大夜 ดึก ليل"
)
DAY = among("day days jour tag tagdienst dag día giorno dzień dniówka gündüz день 데이 주간 日勤 白班 日班 เช้า")
"""Words for a day shift. They are in "day off" and "sick day" too, so they mean a shift only on their own."""
ON_CALL = among("oncall call garde bereitschaft dyżur guardia 당직 当直 值班")
SHIFT_WORDS = MORNING | EVENING | NIGHT | ON_CALL | among("longday")
AT_HOME = among("home standby rufbereitschaft rufdienst astreinte rumah")
"""Words for on-call at home."""
OFF_WORDS = among(
    "off dayoff rest free zero libur lepas repos frei wolne libre descanso folga vrij riposo smonto ledig fri volno "
    "выходной 오프 휴무 비번 休 休み 休日 公休 公休日 週休 休息 หยุด راحة"
)
SICK_WORDS = among(
    "sick sickness sakit maladie krank chorobowe l4 sl malattia ziek sjuk больничный 병가 病休 病欠 病假 ลาป่วย"
)
LEAVE_WORDS = (SICK_WORDS - {"l4", "sl"}) | among(
    "leave annual vacation holiday absent absence away pto maternity "
    "cuti izin ijin conge conges urlaub urlop vacaciones "
    "ferias ferie verlof vakantie semester dovolená отпуск 연차 휴가 有休 有給 年休 有給休暇 休暇 年假 休假 请假 特休 "
    "إجازة"
)
MIXED_WORDS = among("study training course half req request requested not no")
"""Words that make a shift's word unsure, as in "half night" or "not late"."""
