AUDIENCES = {
    "head": "import-leave import-sheets import-roster",
    "admin": "import-staff",
    "hospital admin": "import-ward",
}
