"""Handing a mail to the mail server, and saying truly why it was not taken."""

import smtplib
import socket
import ssl
from base64 import b64encode
from contextlib import closing
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends import smtp
from django.core.mail.message import sanitize_address
from django.utils.translation import gettext as _

SIGNED_IN, GO_ON, SIGN_IN_FIRST = 235, 334, 530
LONGEST_ANSWER = 300


class NotSent(Exception):  # noqa: N818
    """The server or its settings failed, as they would for any message. The text says why, for an admin."""


class AddressRefused(NotSent):
    """One message's recipient was not taken. Messages to others may still be."""


def deliver(message: EmailMessage) -> None:
    """Sends a mail to its one recipient. Raises NotSent, whose text holds neither their address nor the password."""
    (recipient,) = message.to
    if not is_one_address(message.from_email):
        raise NotSent(_("EMAIL_FROM must be one address, such as Rosters <roster@example.org>."))
    if not is_one_address(recipient):
        raise AddressRefused(_("The recipient's address cannot be used for mail."))
    message.extra_headers["Auto-Submitted"] = "auto-generated"
    try:
        with closing(get_connection()) as message.connection:  # Django leaves it open when signing in fails
            message.send()
    except smtplib.SMTPRecipientsRefused as error:
        ((code, text),) = error.recipients.values()
        said = {"answer": answer(code, text).replace(recipient, "…")}
        if code == SIGN_IN_FIRST:  # some servers wait until the recipient to say so
            raise NotSent(wants_sign_in() % said) from None
        raise AddressRefused(_("The mail server refuses the recipient: %(answer)s") % said) from None
    except smtplib.SMTPResponseException as error:
        said = {"answer": answer(error.smtp_code, error.smtp_error).replace(recipient, "…")}
        raise NotSent(refusal(error) % said) from None
    except (OSError, UnicodeError) as error:  # the second for a host's name that cannot be one
        facts = {"server": f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}", "error": error}
        raise NotSent(breakdown(error) % facts) from None


def is_one_address(text: str) -> bool:
    try:
        sanitize_address(text, "utf-8")
    except ValueError:
        return False
    return True


def answer(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return f"{code} {' '.join(words.split())}"[:LONGEST_ANSWER]


def wants_sign_in() -> str:
    return _("The mail server wants TLS or a sign-in. Check EMAIL_USER, EMAIL_PASSWORD and EMAIL_PLAIN: %(answer)s")


def refusal(error: smtplib.SMTPResponseException) -> str:
    """The sentence for a server that answered, and said no."""
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return _(
            "The mail server refuses the password or the username. Check EMAIL_USER and EMAIL_PASSWORD: %(answer)s"
        )
    if error.smtp_code == SIGN_IN_FIRST:
        return wants_sign_in()
    if isinstance(error, smtplib.SMTPSenderRefused):
        return _("The mail server refuses the sender. Check EMAIL_FROM: %(answer)s")
    return _("The mail server refuses the mail: %(answer)s")


def breakdown(error: Exception) -> str:
    """The sentence for an exchange that broke down before the server could say yes or no."""
    if isinstance(error, ssl.SSLCertVerificationError):
        return _("The mail server's certificate is not trusted; see SSL_CERT_FILE: %(error)s")
    if isinstance(error, ssl.SSLError):
        return _("TLS could not be started with %(server)s. Check EMAIL_PORT and EMAIL_IMPLICIT_TLS: %(error)s")
    if isinstance(error, socket.gaierror | UnicodeError):
        return _("The mail server's name is not known. Check EMAIL_HOST: %(server)s")
    if isinstance(error, smtplib.SMTPServerDisconnected):
        return _("%(server)s fell silent or hung up. If it wants TLS from the start, set EMAIL_IMPLICIT_TLS: %(error)s")
    if isinstance(error, smtplib.SMTPException):
        return _("%(server)s does not offer the TLS or the sign-in that the settings ask for: %(error)s")
    return _("The mail server does not answer at %(server)s: %(error)s")


class UnicodeSMTP(smtplib.SMTP):
    """An SMTP client that signs in with UTF-8, as RFC 4616 has it. smtplib can send ASCII alone."""

    def login(self, user: str, password: str, **options: Any) -> tuple[int, bytes]:
        if f"{user}{password}".isascii():
            return super().login(user, password, **options)
        self.ehlo_or_helo_if_needed()
        offered = self.esmtp_features.get("auth", "").upper().split()
        if "PLAIN" in offered:
            mechanism, replies = "PLAIN", [f"\0{user}\0{password}"]
        elif "LOGIN" in offered:
            mechanism, replies = "LOGIN", [user, password]
        else:
            raise smtplib.SMTPNotSupportedError("It has neither AUTH PLAIN nor AUTH LOGIN.")
        code, text = self.docmd("AUTH", mechanism)
        for reply in replies:
            if code == GO_ON:
                code, text = self.docmd(b64encode(reply.encode(errors="surrogateescape")).decode())
        if code != SIGNED_IN:
            raise smtplib.SMTPAuthenticationError(code, text)
        return code, text


class UnicodeSMTPOverTLS(UnicodeSMTP, smtplib.SMTP_SSL):
    pass


class MailBackend(smtp.EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return UnicodeSMTPOverTLS if self.use_ssl else UnicodeSMTP
