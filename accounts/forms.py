from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm, BaseUserCreationForm, PasswordChangeForm, UsernameField
from django.utils.translation import gettext_lazy as _

from accounts.languages import current_language
from accounts.models import Account

PASSWORD_HINT = _("At least 8 characters, and not a common one.")
EMAIL_HINT = _("Optional. Your notices are sent here too, if the hospital has set a mail server.")


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("That username and password don't match. If you forgot them, ask an admin for a new link."),
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].widget.attrs.pop("autofocus")  # on a phone the keyboard would cover the page


class JoinForm(BaseUserCreationForm):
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
        self.instance.language = self.instance.language or current_language()  # mail has no browser to ask
        self.fields["password1"].label = _("Password")
        self.fields["password1"].help_text = PASSWORD_HINT
        self.fields["password2"].label = _("Password again")
        self.fields["password2"].help_text = ""


class AccountForm(forms.ModelForm):
    language = forms.ChoiceField(
        label=_("Language"), help_text=_("For these pages and your mail."), choices=settings.LANGUAGES, required=False
    )

    class Meta:
        model = Account
        fields = ["language", "email"]
        help_texts = {"email": EMAIL_HINT}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["language"] = current_language()

    def clean_language(self) -> str:
        return str(self.cleaned_data["language"] or current_language())


class PasswordForm(PasswordChangeForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["old_password"].label = _("Old password")
        self.fields["new_password1"].label = _("New password")
        self.fields["new_password1"].help_text = PASSWORD_HINT
        self.fields["new_password2"].label = _("New password again")
        self.fields["new_password2"].help_text = ""
