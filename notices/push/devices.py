"""Which browsers get a person's pushes.

A cookie of its own says which device a browser is, because push goes on after a session has run out.
"""

import hashlib
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.signals import user_logged_in, user_logged_out
from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse

from accounts.models import Account
from notices.models import Device

COOKIE = "device"
COOKIE_AGE = timedelta(days=400)  # the most that browsers allow
MOST_DEVICES = 10


@transaction.atomic
def subscribe(account: Account, endpoint: str, p256dh: str, auth: str) -> str:
    """Stores a subscription as this account's alone, and returns its digest. Past the limit, the oldest gives way."""
    digest = hashlib.sha256(endpoint.encode()).hexdigest()
    account.lock()
    if not account.is_active:  # since this request began
        return digest
    Device.objects.filter(digest=digest).exclude(account=account).delete()
    values = {"account": account, "endpoint": endpoint, "p256dh": p256dh, "auth": auth}
    Device.objects.update_or_create(digest=digest, defaults=values)
    for oldest in account.devices.order_by("-pk")[MOST_DEVICES:]:
        oldest.delete()
    if account.channel == Account.Channel.MAIL:
        account.channel = Account.Channel.BOTH
        account.save(update_fields=["channel"])
    return digest


def remember(response: HttpResponse, digest: str) -> None:
    is_secure = settings.SESSION_COOKIE_SECURE
    response.set_cookie(COOKIE, digest, COOKIE_AGE, secure=is_secure, httponly=True, samesite="Lax")


def this_device(request: HttpRequest) -> QuerySet[Device]:
    digest = request.COOKIES.get(COOKIE, "")
    return Device.objects.filter(digest=digest) if digest.isalnum() else Device.objects.none()


@receiver(user_logged_out)
def signed_out(request: HttpRequest, **_signal: object) -> None:
    this_device(request).delete()


@receiver(user_logged_in)
def signed_in(request: HttpRequest | None, user: Account, **_signal: object) -> None:
    if request:
        this_device(request).exclude(account=user).delete()
