from django.contrib.auth.views import LogoutView
from django.urls import path

from accounts import views

urlpatterns = [
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("language/", views.switch_language, name="language"),
    path("account/", views.EditAccount.as_view(), name="account"),
    path("password/", views.ChangePassword.as_view(), name="password"),
    path("join/<slug:token>/", views.join, name="join"),
]
