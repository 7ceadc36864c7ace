from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm, BaseUserCreationForm, PasswordChangeForm, UsernameField
from django.utils.translation import gettext_lazy as _

from accounts.models import Account

PASSWORD_HINT = "At least 8 characters, and not a common one."
EMAIL_HINT = _("Optional. Your notices are sent here too, if the hospital has set a mail server.")


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": "That username and password don't match. If you forgot them, ask an admin for a new link.",
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].widget.attrs.pop("autofocus")  # on a phone the keyboard would cover the page


class JoinForm(BaseUserCreationForm):
    class Meta:
        model = Account
        fields = ["name", "username", "email"]
        field_classes = {"username": UsernameField}
        labels = {"name": "Your name"}
        help_texts = {"username": "You will sign in with this. Letters, digits and . - _ @ only.", "email": EMAIL_HINT}
        error_messages = {"username": {"unique": "Someone has this username already. Choose another."}}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.has_joined:
            self.initial["username"] = ""
        self.fields["password1"].help_text = PASSWORD_HINT
        self.fields["password2"].label = "Password again"
        self.fields["password2"].help_text = ""


class AccountForm(forms.ModelForm):
    class Meta:
        model = Account
        fields = ["email"]
        help_texts = {"email": EMAIL_HINT}


class PasswordForm(PasswordChangeForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].help_text = PASSWORD_HINT
