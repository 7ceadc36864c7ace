"""The pushes in the outbox. A notice is queued for each of its reader's devices, and a device gets one push for all."""

import logging
import threading
from collections import defaultdict
from datetime import timedelta
from functools import partial
from typing import Any

import requests
from django.conf import settings
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation

from accounts.models import Account
from notices.models import Device, Notice
from notices.outbox import Tray
from notices.push import services, words
from notices.push.quiet import in_quiet_hours

logger = logging.getLogger(__name__)

FIRST_WAIT = timedelta(seconds=30)
MOST_ATTEMPTS = 8
"""How often a push is tried. The wait doubles each time, so the last is about an hour after the first."""

senders: dict[str, threading.Thread] = {}
"""The latest thread of each push service."""


def push_due() -> None:
    """Starts sending the pushes that are due. Each service has a thread, so that one which hangs holds up no other."""
    QUEUEING.send_due()
    for service, devices in due_by_service().items():
        if service not in senders or not senders[service].is_alive():
            senders[service] = threading.Thread(target=send_apart, args=[devices], name=service, daemon=True)
            senders[service].start()


@transaction.atomic
def queue_for_devices(notice: Notice) -> None:
    devices = Device.objects.filter(account=notice.account_id)
    devices.filter(push_due=None).update(push_attempts=0)
    devices.update(push_due=timezone.now())
    notice.awaited_by.add(*devices)


QUEUEING = Tray(
    name="The push of notice",
    rows=lambda: Notice.objects.only("account", "push_due"),
    due="push_due",
    retry=lambda _notice: {"push_due": timezone.now() + FIRST_WAIT},
    send=queue_for_devices,
)


def awake() -> QuerySet[Device]:
    return Device.objects.filter(account__is_active=True).exclude(account__in=in_quiet_hours())


def due_by_service() -> dict[str, list[int]]:
    found = defaultdict(list)
    for key, endpoint in awake().filter(push_due__lte=timezone.now()).values_list("pk", "endpoint"):
        found[services.service_of(endpoint)].append(key)
    return found


def send_apart(devices: list[int]) -> None:
    """Sends to one service's devices, as the whole work of a thread."""
    try:
        send_to(devices)
    except Exception:
        logger.exception("Sending pushes failed, and will be tried again")
    finally:
        connection.close()


def send_to(devices: list[int]) -> None:
    with requests.Session() as session:
        tray = Tray(
            name="The push to device",
            rows=lambda: awake().filter(pk__in=devices).select_related("account"),
            due="push_due",
            retry=next_attempt,
            send=partial(push, session=session),
        )
        tray.send_due()


def next_attempt(device: Device) -> dict[str, Any]:
    attempts = device.push_attempts + 1
    due = timezone.now() + FIRST_WAIT * 2**device.push_attempts if attempts < MOST_ATTEMPTS else None
    return {"push_attempts": attempts, "push_due": due}


def push(device: Device, session: requests.Session) -> None:
    """Sends one push for the notices that wait for a device and are still unread. Raises NotSent."""
    account = device.account
    waiting = list(device.waiting.filter(account=account).values_list("pk", flat=True))
    unread = list(Notice.objects.unread().filter(pk__in=waiting).values_list("pk", "about"))
    if unread and account.channel != Account.Channel.MAIL:
        with translation.override(account.language or settings.LANGUAGE_CODE):
            message = words.message(unread)
        try:
            services.deliver(device, message, session)
        except services.DeviceGone as error:
            logger.warning("Device %s is dropped. %s", device.pk, error)
            device.delete()
            return
    if account.channel == Account.Channel.PUSH:  # the mail only stood by
        Notice.objects.filter(pk__in=waiting).update(mail_due=None)
    device.waiting.remove(*waiting)
