from django.urls import include, path

from rosters.views import files, periods, solves

in_period = [
    path("", periods.period, name="period"),
    path("rosters/", solves.make_roster, name="make-roster"),
    path("rosters/<int:number>/", periods.period, name="solve"),
    path("rosters/<int:number>/grid/", periods.roster, name="roster"),
    path("rosters/<int:number>/progress/", solves.progress, name="progress"),
    path("rosters/<int:number>/stop/", solves.stop, name="stop"),
    path("rosters/<int:number>/roster.csv", files.roster_file, name="roster-file"),
    path("rosters/<int:number>/case.json", files.case_file, name="case-file"),
]

urlpatterns = [
    path("wards/import/", files.import_case, name="import-case"),
    path("wards/<int:ward_id>/periods/", periods.periods, name="periods"),
    path("wards/<int:ward_id>/periods/<int:period_id>/", include(in_period)),
]
