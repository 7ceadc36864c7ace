"""Tells people what has happened. The words are in `templates/notices/about/`: a title, then the body."""

from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.template import Context, Engine
from django.utils import timezone, translation

from accounts.models import Account
from notices.models import Device, Notice


def notify(
    accounts: Iterable[Account | None],
    about: str,
    path: str,
    *,
    but: Account | None = None,
    occasion: str = "",
    for_heads: bool = False,
    **facts: Any,
) -> int:
    """Gives a notice to each active account, and returns how many that is. `but` is whoever acted, and gets none.

    It only writes rows, so the notices are rolled back if the caller's transaction is.
    """
    readers = {account for account in accounts if account and account.is_active and account != but}
    if not readers:
        return 0
    alike = {"wordings": in_every_language(about, facts), "path": path, "occasion": occasion, "is_for_heads": for_heads}
    devices = Device.objects.filter(account__in=readers).exclude(account__channel=Account.Channel.MAIL)
    takes_push = set(devices.values_list("account", flat=True))
    notices = []
    for account in readers:
        mail_due = timezone.now() if settings.EMAIL_HOST and account.email else None
        push_due = timezone.now() if account.pk in takes_push else None
        notices.append(Notice(account=account, about=about, mail_due=mail_due, push_due=push_due, **alike))
    Notice.objects.bulk_create(notices, ignore_conflicts=True)
    return len(notices)


def in_every_language(about: str, facts: dict[str, Any]) -> dict[str, tuple[str, str]]:
    """A notice's title and body in each language, as plain text, which a page escapes when it shows it.

    Do not pass translated text in `facts`: pass the object itself, or a function that the template calls.
    """
    template, wordings = Engine.get_default().get_template(f"notices/about/{about}.txt"), {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            text = template.render(Context(facts, autoescape=False))
        title, *lines = filter(None, map(str.strip, text.splitlines()))
        wordings[language] = title, "\n".join(lines)
    return wordings
