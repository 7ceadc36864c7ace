from django.urls import include, path

from picking import views

in_period = [
    path("", views.sheets, name="sheets"),
    path("<int:nurse_id>/", views.sheet, name="sheet"),
    path("<int:nurse_id>/pick/", views.pick, name="pick"),
]

urlpatterns = [path("wards/<int:ward_id>/periods/<int:period_id>/sheets/", include(in_period))]
