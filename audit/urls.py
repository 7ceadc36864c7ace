from django.urls import include, path

from audit import views

in_ward = [
    path("trail/", views.trail, name="trail"),
    path("people/<int:account_id>/deactivate/", views.deactivate, name="deactivate"),
    path("people/<int:account_id>/reactivate/", views.reactivate, name="reactivate"),
    path("people/<int:account_id>/anonymise/", views.anonymise_account, name="anonymise-account"),
    path("nurses/<int:nurse_id>/anonymise/", views.anonymise_nurse, name="anonymise-nurse"),
]

urlpatterns = [path("wards/<int:ward_id>/", include(in_ward))]
