from django.urls import path

from notices import views

urlpatterns = [
    path("notices/", views.notices, name="notices"),
    path("notices/<int:number>/", views.notice, name="notice"),
    path("notices/choices/", views.choices, name="notice-choices"),
    path("notices/push/on/", views.turn_on, name="push-on"),
    path("notices/push/off/", views.turn_off, name="push-off"),
]
