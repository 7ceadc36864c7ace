from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils.translation import gettext_lazy as _


class AccountManager(BaseUserManager["Account"]):
    def get_by_natural_key(self, username: str | None) -> "Account":
        return self.get(username=Account.normalize_username(username or ""))


class Account(AbstractBaseUser):
    """Someone who can sign in, or has been invited to. Their roles belong to the wards."""

    username = models.CharField(_("username"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(_("name"), max_length=200)
    email = models.EmailField(_("e-mail address"), blank=True)
    language = models.CharField(max_length=10, blank=True)  # empty until they have joined or chosen
    is_active = models.BooleanField(default=True)
    is_hospital_admin = models.BooleanField(default=False)

    objects = AccountManager()

    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def normalize_username(cls, username: str) -> str:
        """Phones capitalise the first letter."""
        return super().normalize_username(username).lower()

    @property
    def has_joined(self) -> bool:
        return self.has_usable_password() or self.last_login is not None


class Invitation(models.Model):
    """A link that lets its holder choose an account's password, once. Only a digest of it is kept."""

    account = models.OneToOneField(Account, models.CASCADE, related_name="invitation")
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Invitation for {self.account}"
