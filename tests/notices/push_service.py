"""A push service on the loopback address, with the browsers behind it. It shares no code with the sender."""

import json
import os
import re
import ssl
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.asymmetric.utils import encode_dss_signature
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from django.utils.http import urlsafe_base64_decode as decode
from django.utils.http import urlsafe_base64_encode as encode


def point(data):
    return ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), data)


class Phone:
    def __init__(self, endpoint, site_key=""):
        self.endpoint, self.site_key = endpoint, site_key
        self.key, self.auth = ec.generate_private_key(ec.SECP256R1()), os.urandom(16)
        self.public = self.key.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        self.subscription = {"endpoint": endpoint, "p256dh": encode(self.public), "auth": encode(self.auth)}
        self.status, self.headers, self.shown = 201, {}, []

    def decrypt(self, body):
        """As RFC 8291 has it."""
        salt, sender, record = body[:16], body[21:86], body[86:]
        shared = self.key.exchange(ec.ECDH(), point(sender))
        secret = HKDF(SHA256(), 32, self.auth, b"WebPush: info\0" + self.public + sender).derive(shared)
        key = HKDF(SHA256(), 16, salt, b"Content-Encoding: aes128gcm\0").derive(secret)
        nonce = HKDF(SHA256(), 12, salt, b"Content-Encoding: nonce\0").derive(secret)
        return json.loads(AESGCM(key).decrypt(nonce, record, None).rstrip(b"\0").removesuffix(b"\2"))

    def verify(self, authorization, origin):
        """As RFC 8292 has it, against the key that the subscription was made with."""
        signed, signature, key = re.fullmatch(r"vapid t=(.+)\.(.+), ?k=(.+)", authorization).groups()
        halves = int.from_bytes(decode(signature)[:32]), int.from_bytes(decode(signature)[32:])
        point(decode(self.site_key)).verify(encode_dss_signature(*halves), signed.encode(), ec.ECDSA(SHA256()))
        claims = json.loads(decode(signed.split(".")[1]))
        assert (key, claims["aud"]) == (self.site_key, origin)
        assert 0 < claims["exp"] - time.time() <= 24 * 3600 and claims["sub"].startswith(("https://", "mailto:"))


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        service, body = self.server, self.rfile.read(int(self.headers["Content-Length"]))
        service.requests += 1
        service.is_answering.wait()
        phone = service.phones[self.path]
        phone.verify(self.headers["Authorization"], f"https://{service.host}")
        assert self.headers["Content-Encoding"] == "aes128gcm" and int(self.headers["TTL"]) > 0
        if phone.status == 201:
            phone.shown.append(phone.decrypt(body))
        self.send_response(phone.status)
        for name, value in {"Content-Length": "0", **phone.headers}.items():
            self.send_header(name, value)
        self.end_headers()

    def log_message(self, *_said):
        pass


class PushService(ThreadingHTTPServer):
    def __init__(self, certificate):
        super().__init__(("127.0.0.1", 0), Handler)
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(*certificate)
        self.socket = context.wrap_socket(self.socket, server_side=True)
        self.host, self.phones, self.requests = f"127.0.0.1:{self.server_port}", {}, 0
        self.is_answering = threading.Event()
        self.is_answering.set()

    def new_phone(self, site_key):
        path = f"/secret-{len(self.phones)}"
        self.phones[path] = Phone(f"https://{self.host}{path}", site_key)
        return self.phones[path]


@contextmanager
def push_service(certificate):
    with PushService(certificate) as service:
        threading.Thread(target=service.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield service
        finally:
            service.is_answering.set()
            service.shutdown()
