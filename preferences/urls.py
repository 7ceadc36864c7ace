from django.urls import include, path

from preferences import views

# A sheet and the list of sheets are in `picking.urls`, as they may show picks.
in_period = [
    path("<int:nurse_id>/score/", views.score, name="score"),
    path("<int:nurse_id>/copy/", views.copy, name="copy-sheet"),
    path("<int:nurse_id>/submit/", views.submit, name="submit-sheet"),
]

urlpatterns = [
    path("wards/<int:ward_id>/sheet/", views.my_sheet, name="my-sheet"),
    path("wards/<int:ward_id>/periods/<int:period_id>/sheets/", include(in_period)),
]
