"""Push, from the button to a push service of the tests' own."""

import io
import re
import socket
import subprocess
import sys
from contextlib import ExitStack
from datetime import UTC, datetime, time, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from django.utils import timezone

from accounts.invitations import create_account
from accounts.models import Account
from audit.leavers import deactivate
from notices import mail
from notices.models import Device, Notice, PushKey
from notices.push import sending, services, words
from notices.push.devices import MOST_DEVICES
from notices.push.quiet import in_quiet_hours
from notices.telling import notify
from operations.backups import restore_backup, write_backup
from operations.status import StatusPage
from preferences.sittings import PAUSE
from roster_site import environment
from tests.notices.push_service import Phone, push_service
from tests.preferences.test_sheet import score
from tests.processes import wait_for
from tests.racing import shared_database
from tests.servers import own_certificate
from tests.steps import JUNE

PERIOD = SimpleNamespace(ward="Ward 4")
PUBLISHED = "A roster is published"


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    return own_certificate(tmp_path_factory.mktemp("push"))


@pytest.fixture
def serve(certificate, settings, monkeypatch):
    """Starts a push service that the site is allowed to use. No other host can be reached, whatever the site tries."""
    resolve = socket.getaddrinfo

    def loopback_only(host, *rest, **options):
        assert host in ("127.0.0.1", "localhost")
        return resolve(host, *rest, **options)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate[0]))
    monkeypatch.setenv("no_proxy", "*")
    settings.EMAIL_HOST, settings.SITE_URL = "127.0.0.1", "https://roster.test"
    settings.DEFAULT_FROM_EMAIL = "roster@roster.test"

    def serve():
        service = stack.enter_context(push_service(certificate))
        settings.PUSH_SERVICES = [*settings.PUSH_SERVICES, service.host]
        return service

    with ExitStack() as stack:
        yield serve


@pytest.fixture
def service(serve):
    return serve()


@pytest.fixture
def ann(db, time_machine):
    time_machine.move_to(datetime(2099, 6, 1, 12, tzinfo=UTC))
    return person("ann")


def person(name):
    return Account.objects.create(name=name, username=name, email=f"{name}@roster.test")


def signed_in(account):
    client = Client()
    client.force_login(account)
    return client


def turn_on(account, service):
    """A new phone, on which that account has pressed the button."""
    client = signed_in(account)
    phone = service.new_phone(client.get("/notices/").context["push_key"])
    phone.client = client
    client.post("/notices/push/on/", phone.subscription)
    return phone


def choose(account, channel="both", quiet_from="", quiet_until="", time_zone="UTC"):
    values = {"channel": channel, "quiet_from": quiet_from, "quiet_until": quiet_until, "time_zone": time_zone}
    return signed_in(account).post("/notices/choices/", values)


def tell(*accounts, about="roster_published"):
    notify(accounts, about, "/wards/4/my-shifts/", period=PERIOD)


def send():
    """What the scheduler does, in this thread. Mail is tried at each step, as it has a thread of its own there."""
    mail.send_due()
    sending.QUEUEING.send_due()
    mail.send_due()
    for devices in sending.due_by_service().values():
        sending.send_to(devices)
    mail.send_due()


def titles(phone):
    return [message["title"] for message in phone.shown]


def test_a_notice_arrives_on_each_device_once_and_leads_to_its_page(ann, service):
    phone, tablet, beas = turn_on(ann, service), turn_on(ann, service), turn_on(bea := person("bea"), service)
    Account.objects.filter(pk=bea.pk).update(language="id")
    tell(ann, bea)
    assert service.requests == 0
    send()
    send()
    path = f"/notices/{ann.notices.get().pk}/"
    assert phone.shown == tablet.shown == [{"title": PUBLISHED, "body": "", "path": path}]
    assert titles(beas) == ["Jadwal sudah diterbitkan"]

    assert beas.client.get(path).url == "/notices/" and not ann.notices.get().is_read
    assert phone.client.get(path).url == "/wards/4/my-shifts/" and ann.notices.get().is_read


@pytest.mark.parametrize(("channel", "pushes", "mails"), [("both", 1, 1), ("push", 1, 0), ("mail", 0, 1)])
def test_each_person_chooses_the_channel(ann, service, mailoutbox, channel, pushes, mails):
    phone = turn_on(ann, service)
    choose(ann, channel)
    tell(ann)
    send()
    assert (len(phone.shown), len(mailoutbox)) == (pushes, mails)
    assert not Notice.objects.exclude(mail_due=None, push_due=None).exists()


@pytest.mark.parametrize("fate", ["turned off", "signs out while it waits", "dead", "down", "refused"])
def test_mail_stands_in_for_a_push_that_reaches_no_device(ann, service, mailoutbox, time_machine, fate):
    phone = turn_on(ann, service)
    choose(ann, "push")
    phone.status = {"dead": 410, "refused": 403}.get(fate, 503)
    if fate == "turned off":
        phone.client.post("/notices/push/off/")
    tell(ann)
    send()
    assert len(mailoutbox) == (fate in ("turned off", "dead"))
    if fate == "signs out while it waits":
        phone.client.post("/sign-out/")
    for _ in range(sending.MOST_ATTEMPTS + 1):
        time_machine.shift(timedelta(hours=1))
        send()
    has_device = fate in ("down", "refused")
    assert [each.to for each in mailoutbox] == [["ann@roster.test"]]
    assert service.requests == (sending.MOST_ATTEMPTS if has_device else fate != "turned off")
    assert ("come by e-mail instead" in signed_in(ann).get("/notices/").text) != has_device


def test_a_push_is_tried_again_and_an_admin_hears_why(ann, service, time_machine, caplog):
    phone = turn_on(ann, service)
    phone.status = 503
    tell(ann)
    for _ in range(2):
        send()
        time_machine.shift(timedelta(minutes=2))
    assert "has not taken a push yet: 1." in " ".join(StatusPage().troubles)
    assert f"{service.host} answers 503" in caplog.text and "secret" not in caplog.text
    phone.status = 201
    send()
    assert titles(phone) == [PUBLISHED]


@pytest.mark.parametrize("status", [404, 410])
def test_a_dead_subscription_goes_alone(ann, service, status):
    dead, live = turn_on(ann, service), turn_on(ann, service)
    dead.status = status
    tell(ann)
    send()
    assert [each.endpoint for each in ann.devices.all()] == [live.endpoint] and titles(live) == [PUBLISHED]


def test_a_service_that_hangs_holds_up_no_other(transactional_db, serve, tmp_path, monkeypatch):
    monkeypatch.setattr(services, "PATIENCE_SECONDS", 600)
    with shared_database(tmp_path):
        hanging, working, ann = serve(), serve(), person("ann")
        first, second = turn_on(ann, hanging), turn_on(ann, working)
        hanging.is_answering.clear()
        for count in (1, 2):
            tell(ann)
            sending.push_due()
            sending.senders[working.host].join()
            assert (len(first.shown), len(second.shown)) == (0, count)
            wait_for(lambda: hanging.requests == 1)
        hanging.is_answering.set()
        sending.senders[hanging.host].join()
        send()
        assert titles(first) == [PUBLISHED, PUBLISHED]


def test_a_service_that_never_answers_is_given_up_on(ann, service, monkeypatch, caplog):
    monkeypatch.setattr(services, "PATIENCE_SECONDS", 0.05)
    turn_on(ann, service)
    service.is_answering.clear()
    tell(ann)
    send()
    assert "Timeout" in caplog.text and "secret" not in caplog.text and ann.devices.get().push_due > timezone.now()


def test_what_waited_through_quiet_hours_comes_as_one_push_without_what_was_read(
    ann, service, mailoutbox, time_machine
):
    phone, beas = turn_on(ann, service), turn_on(bea := person("bea"), service)
    for account in (ann, bea):
        choose(account, "push", "08:00", "20:00", "Asia/Jakarta")  # it is 19:00 there
    tell(ann, bea, about="sheet_open")
    send()
    for reader in (phone, beas):
        reader.client.get("/notices/")
    for about in ("roster_published", "shifts_open", "roster_published"):
        tell(ann, about=about)
        send()
    time_machine.shift(timedelta(minutes=59))
    send()
    assert service.requests == 0
    time_machine.shift(timedelta(minutes=1))
    send()
    body = f"Can you take an open shift?\n{PUBLISHED}"
    assert phone.shown == [{"title": "New notices: 3", "body": body, "path": "/notices/"}]
    assert beas.shown == mailoutbox == []


@pytest.mark.parametrize(
    ("hours", "first", "end"),
    [
        ((22, 7), "2027-01-10T22:00", "2027-01-11T07:00"),
        ((22, 7), "2027-03-27T22:00", "2027-03-28T06:00"),  # the clocks go forward
        ((22, 7), "2027-10-30T21:00", "2027-10-31T07:00"),  # and back
        ((8, 15), "2027-07-01T07:00", "2027-07-01T14:00"),
        ((0, 6), "2027-07-01T23:00", "2027-07-02T05:00"),
    ],
)
def test_quiet_hours_follow_the_clock_on_the_wall(ann, time_machine, hours, first, end):
    quiet = {"quiet_from": time(hours[0]), "quiet_until": time(hours[1])}
    Account.objects.update(time_zone="Europe/London", **quiet)
    Account.objects.create(username="far", time_zone="Pacific/Auckland", **quiet)
    first, end = (datetime.fromisoformat(f"{moment}Z") for moment in (first, end))
    found, second = [], timedelta(seconds=1)
    for moment in (first - second, first, first + (end - first) / 2, end - second, end):
        time_machine.move_to(moment, tick=False)
        found.append(ann in in_quiet_hours())
    assert found == [False, True, True, True, False]


def test_a_heads_changes_to_someones_wishes_are_pushed_once_they_pause(cast, service, time_machine):
    phone = turn_on(cast.nurse.account, service)
    for level in (3, 4):
        score(cast, JUNE, "P", level, by=cast.head)
        send()
    assert phone.shown == []
    time_machine.move_to(timezone.now() + PAUSE)
    send()
    assert titles(phone) == ["There is news of your wishes"]


def test_quiet_hours_that_make_no_sense_are_refused(ann):
    assert choose(ann, quiet_from="22:00").context["form"].errors == {"quiet_until": ["Give both times, or neither."]}
    assert "another time" in choose(ann, quiet_from="22:00", quiet_until="22:00").text
    assert list(choose(ann, time_zone="Nowhere/Else").context["form"].errors) == ["time_zone"]


def test_no_push_holds_anything_of_its_notice(ann, service):
    kinds = sorted(path.stem for path in (Path(__file__).parents[2] / "templates/notices/about").iterdir())
    assert sorted(words.HEADLINES) == kinds
    phone, private = turn_on(ann, service), ["Sick leave", "migraine"]
    for batch in (*([kind] for kind in kinds), kinds):
        for kind in batch:
            facts = {"wordings": {"en-gb": private}, "path": "/wards/4/leave/", "push_due": timezone.now()}
            ann.notices.create(about=kind, **facts)
        send()
    assert titles(phone) == [*(words.HEADLINES[kind] for kind in kinds), f"New notices: {len(kinds)}"]
    assert re.findall(r"sick|migraine|leave|absen|away|\bill\b", str(phone.shown), re.IGNORECASE) == []


@pytest.mark.parametrize(
    ("endpoint", "expected"),
    [
        ("https://fcm.googleapis.com/fcm/send/a:b-c_d", "fcm.googleapis.com"),
        ("https://updates.push.services.mozilla.com/wpush/v2/a", "push.services.mozilla.com"),
        ("https://wns2-par02p.notify.windows.com/w/?token=a%2bb", "notify.windows.com"),
        ("https://web.push.apple.com:443/a", "push.apple.com"),
        ("https://own.test:8443/a", "own.test:8443"),
        ("https://own.test/a", ""),
        ("https://notown.test:8443/a", ""),
        ("http://fcm.googleapis.com/a", ""),
        ("https://fcm.googleapis.com:8443/a", ""),
        ("https://fcm.googleapis.com.other.test/a", ""),
        ("https://fcm.googleapis.com@other.test/a", ""),
        ("https://name:word@fcm.googleapis.com/a", ""),
        ("https://other.test\\.fcm.googleapis.com/a", ""),
        ("https://other.test#.fcm.googleapis.com/a", ""),
        ("https://other.test/fcm.googleapis.com/", ""),
        ("https://fcm.googleapis.com/a\nb", ""),
        ("https://127.0.0.1/a", ""),
    ],
)
def test_an_address_belongs_only_to_its_own_service(settings, endpoint, expected):
    settings.PUSH_SERVICES = ["own.test:8443"]
    assert services.service_of(endpoint) == expected


def test_an_admins_list_of_services_is_checked(monkeypatch):
    monkeypatch.setenv("PUSH_SERVICES", "Push.Own.test:443, own.test:8443")
    assert environment.push_services() == ["push.own.test", "own.test:8443"]
    for wrong in ("https://own.test", "*.own.test", "test"):
        monkeypatch.setenv("PUSH_SERVICES", wrong)
        with pytest.raises(ImproperlyConfigured, match="PUSH_SERVICES must list hosts"):
            environment.push_services()


def test_a_service_that_is_not_listed_is_refused_when_subscribing_and_when_sending(ann, service, settings):
    phone = turn_on(ann, service)
    settings.PUSH_SERVICES = []
    assert (
        "does not know" in phone.client.post("/notices/push/on/", service.new_phone("").subscription, follow=True).text
    )
    assert [each.endpoint for each in ann.devices.all()] == [phone.endpoint]
    tell(ann)
    send()
    assert service.requests == 0 and not ann.devices.exists()


def test_a_redirect_is_not_followed(ann, serve):
    service, elsewhere = serve(), serve()
    phone = turn_on(ann, service)
    phone.status, phone.headers = 307, {"Location": elsewhere.new_phone("").endpoint}
    tell(ann)
    send()
    assert (service.requests, elsewhere.requests) == (1, 0)


@pytest.mark.parametrize("wrong", [{"p256dh": "B" * 87}, {"auth": "abc"}, {"auth": "ü"}, {"endpoint": "a" * 2001}])
def test_a_subscription_that_cannot_be_used_is_refused(ann, service, wrong):
    sent = Phone(f"https://{service.host}/a").subscription | wrong
    assert "could not be read" in signed_in(ann).post("/notices/push/on/", sent, follow=True).text
    assert not ann.devices.exists()


def test_past_the_limit_the_oldest_device_gives_way(ann, service):
    phones = [turn_on(ann, service) for _ in range(MOST_DEVICES + 1)]
    phones[-1].client.post("/notices/push/on/", phones[-1].subscription)
    assert {each.endpoint for each in ann.devices.all()} == {each.endpoint for each in phones[1:]}
    phones[0].client.post("/notices/push/off/", {"everywhere": ""})
    assert not ann.devices.exists()


def test_a_device_goes_with_its_owner(ann, service):
    signs_out, ran_out, is_shared, comes_back, is_taken = (turn_on(ann, service) for _ in range(5))
    bea = create_account("bea", username="bea", is_hospital_admin=True)
    for account in (ann, bea):
        account.set_password("invented")
    signs_out.client.post("/sign-out/")
    for account in (ann, bea):
        account.save()  # which ends their sessions
    ran_out.client.post("/sign-out/")
    is_shared.client.post("/sign-in/", {"username": "bea", "password": "invented"})
    assert comes_back.client.post("/sign-in/", {"username": "ann", "password": "invented"}).status_code == 302
    signed_in(bea).post("/notices/push/on/", is_taken.subscription)
    assert set(Device.objects.values_list("account", "endpoint")) == {
        (ann.pk, comes_back.endpoint),
        (bea.pk, is_taken.endpoint),
    }
    tell(ann)
    deactivate(ann, bea)
    send()
    assert service.requests == 0 and Device.objects.get().account == bea


@pytest.mark.slow
def test_the_key_the_devices_and_what_waits_come_back_from_a_backup(transactional_db, service):
    phone = turn_on(ann := person("ann"), service)
    tell(ann)
    sending.QUEUEING.send_due()
    write_backup(backup := io.BytesIO())
    PushKey.objects.all().delete()
    assert turn_on(ann, service).site_key != phone.site_key
    backup.seek(0)
    restore_backup(backup, replace=True)
    send()
    assert titles(phone) == [PUBLISHED] and service.requests == 1


@pytest.mark.slow
def test_a_process_that_sends_nothing_does_not_load_the_library():
    code = "import sys, django; django.setup(); import roster_site.urls, roster_site.chores; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "notices.push.sending" in loaded and "aiohttp" not in loaded
