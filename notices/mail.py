"""The mail in the outbox: links for forgotten passwords, and notices."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone, translation

from accounts import resets
from accounts.models import Account
from core.direction import isolated
from core.mailing import deliver
from notices.models import Device, Notice
from notices.outbox import Tray

FIRST_WAIT = timedelta(seconds=30)
MOST_ATTEMPTS = 12
"""How often a notice's mail is tried. The wait doubles each time, so the last is about 17 hours after the first."""


def message(notice: Notice) -> EmailMessage:
    with translation.override(notice.account.language or settings.LANGUAGE_CODE):
        title, body = isolated(notice.title), isolated(notice.body)
    text = "\n\n".join(filter(None, [title, body, settings.SITE_URL + notice.path]))
    return EmailMessage(title, text, to=[notice.account.email])


def mailable() -> QuerySet[Notice]:
    """The notices that may be mailed. For someone who chose push alone, mail stands by while a push is still tried."""
    queued = Device.objects.filter(waiting=OuterRef("pk"), push_due__isnull=False)
    stands_by = Q(account__channel=Account.Channel.PUSH) & (Q(push_due__isnull=False) | Exists(queued))
    return Notice.objects.filter(account__is_active=True).exclude(stands_by).select_related("account")


def next_attempt(notice: Notice) -> dict[str, Any]:
    attempts = notice.mail_attempts + 1
    due = timezone.now() + FIRST_WAIT * 2**notice.mail_attempts if attempts < MOST_ATTEMPTS else None
    return {"mail_attempts": attempts, "mail_due": due}


PASSWORD_LINKS = Tray(
    name="A password link for account",
    rows=resets.recently_asked,
    due="reset_due",
    retry=lambda _account: {"reset_due": timezone.now() + timedelta(minutes=1)},
    send=lambda account: deliver(resets.message(account)),
)
NOTICES = Tray(
    name="Notice",
    rows=mailable,
    due="mail_due",
    retry=next_attempt,
    send=lambda notice: deliver(message(notice)),
)


def send_due() -> None:
    PASSWORD_LINKS.send_due()
    NOTICES.send_due()
