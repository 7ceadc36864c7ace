"""The push services to which the site may send, and handing a message to one.

A browser names the address, so without this list anyone who is signed in could make the server call any host.
"""

import json
import re
from urllib.parse import urlsplit

import requests
from django.conf import settings

from core.mailing import AddressRefused, NotSent
from notices.models import Device
from notices.push.keys import site_key

KNOWN = (
    "fcm.googleapis.com",  # Chrome, and most browsers that are built on it
    "jmt17.google.com",  # Chromium
    "push.services.mozilla.com",
    "notify.windows.com",
    "push.apple.com",
)
# Stricter than any parser of addresses, so that none can find another host in it.
ENDPOINT = re.compile(r"https://(?P<host>[a-z0-9-]+(?:\.[a-z0-9-]+)*(?::[0-9]{1,5})?)/[!-\[\]-~]*")
PATIENCE_SECONDS = 10
KEPT_SECONDS = 12 * 3600
"""How long a service keeps a push for a device that is switched off."""
GONE = (404, 410)
TOO_MANY = 429


class DeviceGone(AddressRefused):
    """Nothing can ever be sent to this subscription again."""


def service_of(endpoint: str) -> str:
    """The allowed service that an address belongs to. Empty if there is none."""
    if parts := ENDPOINT.fullmatch(endpoint):
        host = parts["host"].removesuffix(":443")
        for service in (*KNOWN, *settings.PUSH_SERVICES):
            if host == service or host.endswith(f".{service}"):
                return service
    return ""


def deliver(device: Device, message: dict[str, str], session: requests.Session) -> None:
    """Encrypts, signs and sends a push. Raises NotSent, whose text does not hold the device's secret address."""
    # ruff: disable[PLC0415]  # pywebpush brings aiohttp, which is slow to load
    from py_vapid import Vapid
    from pywebpush import WebPushException, webpush
    # ruff: enable[PLC0415]

    if not (service := service_of(device.endpoint)):
        raise DeviceGone("Its push service is not in PUSH_SERVICES.")
    signer = Vapid.from_string(site_key().private)
    signer.conf["no-strict"] = True  # or it refuses a site whose name has no dot
    session.max_redirects = 0
    try:
        webpush(
            {"endpoint": device.endpoint, "keys": {"p256dh": device.p256dh, "auth": device.auth}},
            json.dumps(message),
            vapid_private_key=signer,
            vapid_claims={"sub": contact()},
            headers={"Urgency": "high"},  # or a phone that lies still gets it much later
            ttl=KEPT_SECONDS,
            timeout=PATIENCE_SECONDS,
            requests_session=session,
        )
    except WebPushException as error:
        raise refusal(service, error.status_code or 0) from None
    except requests.RequestException as error:
        raise NotSent(f"{service} cannot be reached: {type(error).__name__}.") from None


def refusal(service: str, status: int) -> NotSent:
    said = f"{service} answers {status}."
    if status in GONE:
        return DeviceGone(said)
    return NotSent(said) if status >= 500 or status == TOO_MANY else AddressRefused(said)


def contact() -> str:
    """Where a push service's operator can find the sender, which some services insist on."""
    host = urlsplit(settings.SITE_URL).hostname
    return f"https://{host}" if host else "mailto:wardroster@localhost"
