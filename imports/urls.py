from django.urls import path

from imports import views

urlpatterns = [
    path("wards/from-roster/", views.ward, name="import-ward"),
    path("wards/<int:ward_id>/import/staff/", views.staff, name="import-staff"),
    path("wards/<int:ward_id>/import/leave/", views.leave, name="import-leave"),
    path("wards/<int:ward_id>/import/sheets/", views.sheets, name="import-sheets"),
    path("wards/<int:ward_id>/import/roster/", views.roster, name="import-roster"),
]
