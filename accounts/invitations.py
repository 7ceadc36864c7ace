"""One-time links: for a new account, for a forgotten password, and for the first admin."""

import hashlib
import secrets
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX, make_password
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from accounts.models import Account, Invitation

LIFETIME = timedelta(days=7)


def create_account(name: str, *, username: str = "", is_hospital_admin: bool = False) -> Account:
    """An account that no one can sign in to until they have followed its link."""
    return Account.objects.create(
        name=name,
        username=username or f"invited-{secrets.token_hex(8)}",
        password=make_password(None),
        is_hospital_admin=is_hospital_admin,
    )


def invite(account: Account) -> str:
    """Returns the path of a new link, which replaces any earlier one."""
    token = secrets.token_urlsafe(24)
    fields = {"digest": digest(token), "expires_at": timezone.now() + LIFETIME}
    Invitation.objects.update_or_create(account=account, defaults=fields)
    return reverse("join", args=[token])


def invite_first_admin() -> str | None:
    """While no admin can sign in, a link for whoever sees the server's output."""
    if is_set_up():
        return None
    waiting = Account.objects.filter(is_hospital_admin=True, is_active=True).first()
    return invite(waiting or create_account("", is_hospital_admin=True))


def is_set_up() -> bool:
    admins = Account.objects.filter(is_hospital_admin=True, is_active=True)
    can_sign_in = ~Q(password__startswith=UNUSABLE_PASSWORD_PREFIX) | Q(identity__issuer=settings.OIDC_ISSUER)
    return admins.filter(can_sign_in).exists()


def open_invitations(token: str) -> QuerySet[Invitation]:
    return unexpired().filter(digest=digest(token))


def unexpired() -> QuerySet[Invitation]:
    return Invitation.objects.filter(expires_at__gt=timezone.now(), account__is_active=True)


def digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
