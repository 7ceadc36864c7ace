from django.urls import URLPattern, URLResolver, include, path

from exports import views


def of_a(kind: str) -> list[URLPattern]:
    """The export routes for a "draft" or for a "version"."""
    return [
        path("roster.xlsx", views.workbook, name=f"{kind}-workbook"),
        path("duties.csv", views.duties_file, name=f"{kind}-duties-csv"),
        path("print/", views.roster_page, name=f"{kind}-printout"),
        path("roster.pdf", views.roster_pdf, name=f"{kind}-pdf"),
        path("hours/", views.hours, name=f"{kind}-hours"),
        path("hours.xlsx", views.hours_file, {"ending": "xlsx"}, name=f"{kind}-hours-xlsx"),
        path("hours.csv", views.hours_file, {"ending": "csv"}, name=f"{kind}-hours-csv"),
    ]


in_period: list[URLPattern | URLResolver] = [
    path("rosters/<int:number>/", include(of_a("draft")), {"published": False}),
    path("versions/<int:number>/", include(of_a("version")), {"published": True}),
    path("published/print/", views.published_page, name="published-printout"),
    path("published/roster.pdf", views.published_pdf, name="published-pdf"),
    path("sheets/blank/", views.sheet_page, name="paper-sheet"),
    path("sheets/blank.pdf", views.sheet_pdf, name="paper-sheet-pdf"),
]

urlpatterns = [path("wards/<int:ward_id>/periods/<int:period_id>/", include(in_period))]
