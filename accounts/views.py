from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.contrib.messages.views import SuccessMessageMixin
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.utils.translation import override
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django.views.generic import UpdateView

from accounts.forms import AccountForm, JoinForm, PasswordForm, SignInForm
from accounts.invitations import is_set_up, open_invitations
from accounts.languages import choose_language, is_offered


class SignIn(auth_views.LoginView):
    form_class = SignInForm
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(is_set_up=is_set_up(), **kwargs)


class ChangePassword(SuccessMessageMixin, auth_views.PasswordChangeView):
    form_class = PasswordForm
    template_name = "form_page.html"
    extra_context = {"title": _("Change your password"), "back": "/"}
    success_url = reverse_lazy("home")
    success_message = _("Your password is changed.")


class EditAccount(SuccessMessageMixin, UpdateView):
    form_class = AccountForm
    template_name = "form_page.html"
    extra_context = {"title": _("My account"), "back": "/"}
    success_url = reverse_lazy("home")
    success_message = _("Your account is saved.")

    def get_object(self, queryset: Any = None) -> Any:
        return self.request.user

    def get_success_message(self, cleaned_data: dict[str, Any]) -> str:
        with override(cleaned_data["language"]):
            return str(self.success_message)


@login_not_required
@require_POST
def switch_language(request: HttpRequest) -> HttpResponse:
    language, back = request.POST.get("language", ""), request.POST.get("back", "")
    if not is_offered(language):
        return HttpResponseBadRequest()
    is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None)
    response = HttpResponseRedirect(back if is_ours else "/")
    if request.user.is_authenticated:
        choose_language(request.user, language)
    else:
        response.set_cookie(settings.LANGUAGE_COOKIE_NAME, language, httponly=True, samesite="Lax")
    return response


@login_not_required
@never_cache
def join(request: HttpRequest, token: str) -> HttpResponse:
    invitation = open_invitations(token).first()
    if invitation is None:
        return render(request, "accounts/link_used.html", status=410)
    form = JoinForm(request.POST if request.method == "POST" else None, instance=invitation.account)
    if form.is_valid():
        with transaction.atomic():
            if not open_invitations(token).delete()[0]:  # someone else was quicker
                return render(request, "accounts/link_used.html", status=410)
            account = form.save()
        login(request, account)
        return redirect("home")
    is_first_admin = invitation.account.is_hospital_admin and not is_set_up()
    return render(request, "accounts/join.html", {"form": form, "is_first_admin": is_first_admin})
