from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.alphabet import Alphabetical
from core.watching import Watched, WatchedQuerySet


class AccountManager(BaseUserManager["Account"]):
    def get_queryset(self) -> WatchedQuerySet["Account"]:
        return WatchedQuerySet(self.model, using=self._db)

    def get_by_natural_key(self, username: str | None) -> "Account":
        return self.get(username=Account.normalize_username(username or ""))


class Account(Watched, AbstractBaseUser):
    """Someone who can sign in, or has been invited to. Their access levels belong to the wards."""

    class Channel(models.TextChoices):
        BOTH = "both", _("Push and e-mail")
        PUSH = "push", _("Push, and e-mail only if no device can be reached")
        MAIL = "mail", _("E-mail only")

    username = models.CharField(_("username"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(_("name"), max_length=200)
    email = models.EmailField(_("e-mail address"), blank=True)
    language = models.CharField(max_length=10, blank=True)  # empty until they have joined or chosen
    is_active = models.BooleanField(default=True)
    is_hospital_admin = models.BooleanField(default=False)
    is_erased = models.BooleanField(default=False)  # anonymised, and so never to be used again
    reset_asked_at = models.DateTimeField(null=True)  # when a link for a forgotten password was asked for
    reset_due = models.DateTimeField(null=True, db_index=True)  # when the outbox next tries to mail that link
    channel = models.CharField(max_length=4, choices=Channel, default=Channel.BOTH)  # by which notices are sent
    quiet_from = models.TimeField(null=True, blank=True)
    quiet_until = models.TimeField(null=True, blank=True)
    time_zone = models.CharField(max_length=64, default="UTC")  # of the quiet hours

    objects: ClassVar[AccountManager] = AccountManager()

    watched = ("name", "is_active", "is_hospital_admin")

    USERNAME_FIELD = "username"

    class Meta:
        ordering = [Alphabetical("name").asc(), "pk"]

    def __str__(self) -> str:
        return self.name

    def save(self, **options: Any) -> None:
        """Saves the account. A new password deletes its invitation, and Django ends its other sessions."""
        has_new_password = getattr(self, "_password", None) is not None
        super().save(**options)
        if has_new_password:
            Invitation.objects.filter(account=self).delete()

    def lock(self) -> None:
        """Locks the account until the transaction ends, and reads it again, since it may have changed before that."""
        self.refresh_from_db(from_queryset=Account.objects.select_for_update(no_key=True))

    @classmethod
    def normalize_username(cls, username: str) -> str:
        """A username in lower case, because phones capitalise the first letter."""
        return super().normalize_username(username).lower()

    @property
    def has_joined(self) -> bool:
        return self.has_usable_password() or self.last_login is not None

    def ward_time_zone(self) -> str | None:
        """The time zone of a ward that they work in, their own before any other; or else of one that they run."""
        own = Account.objects.filter(pk=self.pk).order_by("people__memberships__source", "people__memberships__pk")
        works_in = own.values_list("people__memberships__ward__time_zone", flat=True).first()
        return works_in or self.access_levels.values_list("ward__time_zone", flat=True).first()


def lock_hospital() -> None:
    """Takes the lock for hospital-wide changes, until the transaction ends, by locking the hospital admins' rows."""
    list(Account.objects.filter(is_hospital_admin=True).order_by("pk").select_for_update(no_key=True))


class Invitation(Watched):
    """A link that lets its holder choose an account's password, once. Only a digest of it is kept."""

    account = models.OneToOneField(Account, models.CASCADE, related_name="invitation")
    made_by = models.ForeignKey(Account, models.CASCADE, "links_made", null=True)  # none for the first admin's
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()

    watched = ("expires_at",)

    def __str__(self) -> str:
        return f"Invitation for {self.account}"


class Identity(Watched):
    """Who an account's holder is at the hospital's OpenID Connect provider."""

    account = models.OneToOneField(Account, models.CASCADE, related_name="identity")
    issuer = models.CharField(max_length=255)
    subject = models.CharField(max_length=255)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_account_for_an_identity")]

    def __str__(self) -> str:
        return f"Identity of {self.account}"


class Attempt(models.Model):
    """One try that counts toward a limit in `accounts.throttle`. It holds only keyed digests."""

    subject = models.CharField(max_length=64, db_index=True)
    address = models.CharField(max_length=64)
    guess = models.CharField(max_length=64, blank=True, db_index=True)  # of the password, cut short
    counts_until = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"Attempt {self.pk}"
