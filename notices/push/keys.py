"""The site's own key for push, and the checks of a browser's keys. All are written in base64url, as browsers do."""

from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from django.utils.http import urlsafe_base64_decode, urlsafe_base64_encode

from notices.models import PushKey

CURVE = ec.SECP256R1()
PRIVATE_BYTES, PUBLIC_BYTES, AUTH_BYTES = 32, 65, 16


def site_key() -> PushKey:
    """The site's key, which is made when it is first needed. Of two processes that make it at once, one's is kept."""
    if stored := PushKey.objects.first():
        return stored
    key = ec.generate_private_key(CURVE)
    private = key.private_numbers().private_value.to_bytes(PRIVATE_BYTES)
    public = key.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
    halves = {"private": urlsafe_base64_encode(private), "public": urlsafe_base64_encode(public)}
    return PushKey.objects.get_or_create(pk=1, defaults=halves)[0]


def can_encrypt_for(p256dh: str, auth: str) -> bool:
    try:
        point, secret = urlsafe_base64_decode(p256dh), urlsafe_base64_decode(auth)
        ec.EllipticCurvePublicKey.from_encoded_point(CURVE, point)
    except ValueError:
        return False
    return len(point) == PUBLIC_BYTES and len(secret) == AUTH_BYTES
