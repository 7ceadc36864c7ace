from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.forms import (
    AuthenticationForm,
    BaseUserCreationForm,
    PasswordChangeForm,
    SetPasswordForm,
    SetPasswordMixin,
    UsernameField,
)
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts import resets
from accounts.languages import current_language, is_offered
from accounts.models import Account
from accounts.throttle import PASSWORDS
from core.guarding import Guarded
from core.phones import PhoneField

PASSWORD_HINT = _("At least 8 characters, and not a common one.")
EMAIL_HINT = _("Optional. Your notices are sent here too, if the hospital has set a mail server.")
TOO_OFTEN = {
    "username": _(
        "Too many wrong passwords for this username. Wait %(minutes)s minutes, or ask an admin for a new link."
    ),
    "password": _(
        "That password was tried with too many usernames. Wait %(minutes)s minutes, or ask an admin for a new link."
    ),
}


def count_guess(username: str, password: str, request: HttpRequest) -> None:
    """Records a try at a password, and raises ValidationError if there were too many, even for a right password."""
    if barred := PASSWORDS.bar(username, request, password):
        raise forms.ValidationError(TOO_OFTEN[barred] % {"minutes": PASSWORDS.minutes}, code="throttled")


def confirm_password(account: Account, password: str, request: HttpRequest) -> None:
    count_guess(account.username, password, request)
    if not account.check_password(password):
        raise forms.ValidationError(_("That is not your password."))
    PASSWORDS.forget(account.username)


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("That username and password don't match. If you forgot them, ask an admin for a new link."),
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].widget.attrs.pop("autofocus")  # on a phone the keyboard would cover the page

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        assert self.request
        count_guess(self.cleaned_data["username"], self.cleaned_data["password"], self.request)
        data = super().clean()
        PASSWORDS.forget(data["username"])
        return data


class FaultsAtFirstPassword(SetPasswordMixin):
    """Shows a weak password's faults at the first field for it. Django would show them at its repeat."""

    def validate_password_for_user(self, user: Any, password_field_name: str = "password2") -> None:
        super().validate_password_for_user(user, password_field_name.replace("2", "1"))


class JoinForm(Guarded, FaultsAtFirstPassword, BaseUserCreationForm):
    class Meta:
        model = Account
        fields = ["name", "username", "email"]
        field_classes = {"username": UsernameField}
        labels = {"name": _("Your name")}
        help_texts = {
            "username": _("You will sign in with this. Letters, digits and . - _ @ only."),
            "email": EMAIL_HINT,
        }
        error_messages = {"username": {"unique": _("Someone has this username already. Choose another.")}}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.has_joined:
            self.initial["username"] = ""
        if self.instance.name:  # only the first admin has none
            self.fields["name"].disabled = True
            self.fields["name"].help_text = _("If it is wrong, ask an admin to change it.")
        self.instance.language = self.instance.language or current_language()  # stored for writing their mail
        self.fields["password1"].label = _("Password")
        self.fields["password1"].help_text = PASSWORD_HINT
        self.fields["password2"].label = _("Password again")
        self.fields["password2"].help_text = ""


class AccountForm(Guarded, forms.ModelForm):
    language = forms.ChoiceField(
        label=_("Language"), help_text=_("For these pages and your mail."), choices=settings.LANGUAGES, required=False
    )

    class Meta:
        model = Account
        fields = ["language", "email"]
        help_texts = {"email": EMAIL_HINT}

    def __init__(self, *args: Any, request: HttpRequest, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.request = request
        if not is_offered(self.instance.language):
            self.initial["language"] = current_language()
        self.people = list(self.instance.people.order_by("-phone"))  # several only until they are linked
        if self.people:
            self.fields["phone"] = PhoneField(disabled=self.is_bound and "phone" not in self.data)
            self.fields["phone"].widget.attrs["autocomplete"] = "tel"
            self.initial["phone"] = self.people[0].phone
        if resets.is_offered() and self.instance.has_usable_password():  # reset links go to the address
            self.fields["current_password"] = forms.CharField(
                label=_("Password"),
                help_text=_("Needed only to change your e-mail address."),
                required=False,
                strip=False,
                widget=forms.PasswordInput({"autocomplete": "current-password"}),
            )

    def clean_current_password(self) -> None:
        if "email" in self.changed_data:
            confirm_password(self.instance, self.cleaned_data["current_password"], self.request)

    def clean_language(self) -> str:
        return str(self.cleaned_data["language"] or current_language())

    def save(self, commit: bool = True) -> Account:
        account: Account = super().save(commit)
        if "phone" in self.changed_data:
            for person in self.people:
                person.set_phone(self.cleaned_data["phone"])
        return account


class ForgottenForm(forms.Form):
    username = UsernameField(
        label=_("Username"), help_text=_("A link goes to the e-mail address of your account."), max_length=150
    )


class NewPasswordForm(FaultsAtFirstPassword, SetPasswordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].label = _("New password")
        self.fields["new_password1"].help_text = PASSWORD_HINT
        self.fields["new_password2"].label = _("New password again")
        self.fields["new_password2"].help_text = ""

    def save(self, commit: bool = True) -> Any:
        """Stores the password alone: checking it is slow, and an admin may have changed the account meanwhile."""
        account = super().save(commit=False)
        account.save(update_fields=["password"])
        return account


class PasswordForm(NewPasswordForm, PasswordChangeForm):
    def __init__(self, *args: Any, request: HttpRequest, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.request = request
        self.fields["old_password"].label = _("Old password")

    def clean_old_password(self) -> str:
        confirm_password(self.user, self.cleaned_data["old_password"], self.request)
        return str(self.cleaned_data["old_password"])
