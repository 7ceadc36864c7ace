"""Who is told what, with a real mail server."""

import email
import email.policy
import socket
from datetime import UTC, datetime, timedelta

import pytest
from aiosmtpd.controller import Controller
from django.utils import timezone

from notices.mail import send_due
from notices.models import Notice
from preferences.reminders import remind_of_deadlines
from tests.steps import JUNE, grant_leave


class MailServer:
    def __init__(self, port):
        self.received, self.controller = [], Controller(self, hostname="127.0.0.1", port=port)

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.received.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


@pytest.fixture
def mail_server(settings):
    """Set, but not yet started."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    settings.EMAIL_BACKEND = "core.mailing.MailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = "127.0.0.1", port, False
    settings.SITE_URL, settings.DEFAULT_FROM_EMAIL = "https://roster.test", "roster@roster.test"
    return MailServer(port)


def readers():
    return sorted(Notice.objects.values_list("account__name", flat=True))


def test_opening_a_period_tells_its_nurses(cast):
    cast.head.send("open-period", start="2099-07-01", deadline="2099-06-20")
    assert readers() == ["colleague", "nurse"]
    pages = [cast.nurse.get("/notices/").text for _ in range(2)]
    assert "you can hand in your wishes for July 2099" in pages[0]
    assert [">New<" in page for page in pages] == [True, False]


def test_a_near_deadline_is_told_once_to_those_who_have_not_submitted(cast, time_machine):
    cast.colleague.send("submit-sheet", cast.period, cast.nurses[2])
    deadline = datetime.combine(cast.period.deadline, datetime.min.time(), UTC)
    for days, expected in ((3, []), (2, ["head", "nurse"]), (1, ["head", "nurse"])):
        time_machine.move_to(deadline - timedelta(days))
        remind_of_deadlines()
        assert readers() == expected


def test_mail_that_fails_undoes_nothing_and_is_sent_once_later(cast, mail_server, time_machine):
    cast.ward.name = "Ward <A> & B, Bcc: x@roster.test"
    cast.ward.save()
    cast.nurse.post("/account/", {"email": "nurse@roster.test"})
    leave = grant_leave(cast.nurses[1], JUNE, JUNE, "Parental leave", status="asked")
    cast.head.send("decide-leave", leave, status="approved")
    send_due()
    leave.refresh_from_db()
    assert (leave.status, readers()) == ("approved", ["nurse"])
    mail_server.controller.start()
    try:
        for _ in range(2):
            time_machine.move_to(timezone.now() + timedelta(hours=1))
            send_due()
    finally:
        mail_server.controller.stop()
    (mail,) = mail_server.received
    assert (mail["To"], mail["Bcc"]) == ("nurse@roster.test", None)
    assert mail["Subject"] == f"{cast.ward.name}: your leave for 1 Jun 2099 is approved"
    assert "https://roster.test/wards/" in mail.get_content() and "Parental" not in mail.get_content()


def test_without_a_server_or_an_address_no_mail_waits(cast, settings):
    cast.nurse.post("/account/", {"email": "nurse@roster.test"})
    cast.head.send("open-period", start="2099-07-01")
    settings.EMAIL_HOST = "127.0.0.1"
    cast.head.send("open-period", start="2099-08-01")
    assert [notice.account.name for notice in Notice.objects.exclude(mail_due=None)] == ["nurse"]
