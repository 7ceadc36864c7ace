"""The installed app: My shifts without a connection, and the button for push."""

import io
import json
import threading
from datetime import UTC, datetime, timedelta

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.db import OperationalError
from PIL import Image
from playwright.sync_api import Error, expect

from audit.leavers import deactivate
from notices.models import Device
from notices.push import words
from pages.my_shifts import shifts
from tests.notices.push_service import Phone
from tests.processes import wait_for
from tests.small_ward import SmallWard
from tests.steps import member
from wards.models import Nurse, Ward

KEPT = """async () => {
  const requests = await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys()));
  return requests.flat().map(({ url }) => new URL(url).pathname).sort();
}"""


@pytest.fixture
def ward(transactional_db):
    ward = SmallWard()
    ward.publish()
    return ward


@pytest.fixture
def phone(ward, live_server, open_page):
    return open_page(f"{live_server}/healthz", phone=True, cookies=ward.ann.cookies.values())


def kept_pages(page):
    return [path for path in page.evaluate(KEPT) if not path.startswith("/static/")]


def open_and_keep(page, url):
    page.goto(url)
    wait_for(lambda: "/" in kept_pages(page) and page.evaluate("!!navigator.serviceWorker.controller"))


def test_my_shifts_opens_without_the_site_and_says_its_age(ward, phone, live_server, monkeypatch):
    site, copy, path = str(live_server), phone.locator("#copy"), ward.ann.url("my-shifts")
    phone.clock.set_fixed_time(datetime(2099, 6, 1, 9, 30, tzinfo=UTC))
    Ward.objects.update(time_zone="Asia/Jakarta")
    phone.goto(f"{site}/healthz")
    phone.evaluate(f"caches.open('copy:{ward.ann.account.pk}:0.1.0').then((old) => old.put('/old', new Response()))")
    open_and_keep(phone, site)
    shown = phone.locator(".month").inner_text()
    colour = phone.locator(".month a").first.evaluate("(day) => getComputedStyle(day).backgroundColor")
    expect(copy).to_have_count(0)
    wait_for(lambda: "/old" not in kept_pages(phone))
    phone.goto(site + ward.ann.url("ward-roster"))
    assert kept_pages(phone) == sorted(["/", path, ward.ann.url("my-shifts-in", ward.period)])

    session = phone.context.new_cdp_session(phone)
    manifest = session.send("Page.getAppManifest")
    assert manifest["errors"] == [] and manifest["manifest"]["startUrl"] == f"{site}/"
    for icon in manifest["manifest"]["icons"]:
        assert "{}x{}".format(*Image.open(io.BytesIO(phone.request.get(icon["url"]).body())).size) == icon["sizes"]

    phone.clock.set_fixed_time(datetime(2099, 6, 1, 12, 45, tzinfo=UTC))
    phone.context.set_offline(True)
    for address in ("/", path, ward.ann.url("ward-roster")):
        phone.goto(site + address)
        expect(copy).to_contain_text("Last updated: 3 hours ago (Monday 1 June")
        expect(copy).to_contain_text("16:30")
        assert phone.locator(".month").inner_text() == shown
    expect(phone.locator("#next")).to_contain_text("Next shift, when this copy was made")
    expect(phone.locator(".month a").first).to_have_css("background-color", colour)  # its files were kept too
    expect(phone.locator("main :is(a[href], button:enabled)")).to_have_text(["Try again"])
    assert "data-secret" not in phone.content() and Axe().run(phone).violations_count == 0
    phone.context.set_offline(False)
    phone.evaluate("document.dispatchEvent(new Event('visibilitychange'))")  # as on coming back to the app
    expect(copy).to_have_count(0)

    is_answering, chosen = threading.Event(), shifts.chosen
    monkeypatch.setattr(shifts, "chosen", lambda *given: is_answering.wait() and chosen(*given))
    try:
        phone.goto(site + path)
        expect(copy).to_be_visible()
    finally:
        is_answering.set()
    expect(phone.get_by_role("button", name="Add to calendar")).to_be_enabled()

    def fail(*_given):
        raise OperationalError

    monkeypatch.setattr(shifts, "chosen", fail)
    phone.goto(site + path)
    expect(copy).to_be_visible()
    assert phone.goto(site + ward.ann.url("ward-roster")).status == 503
    phone.goto(site + path)
    monkeypatch.setattr(shifts, "chosen", chosen)
    phone.get_by_role("link", name="Try again").click()
    expect(phone.get_by_role("button", name="Add to calendar")).to_be_enabled()


def test_the_copy_goes_with_its_owner_and_waiting_taps_stay(ward, phone, live_server):
    site, admin = str(live_server), member(ward.ward, "Admin", "admin")

    def become(visitor):
        visitor.force_login(visitor.account)
        phone.context.add_cookies(
            [{"name": each.key, "value": each.value, "url": site} for each in visitor.cookies.values()]
        )

    def see_it_cleared():
        phone.goto(f"{site}/notices/")
        wait_for(lambda: phone.evaluate(KEPT) == [])

    phone.evaluate("localStorage.setItem('outbox:0:tap', 'sealed')")
    open_and_keep(phone, site)
    phone.locator(".top .menu summary").last.click()
    phone.get_by_role("button", name="Sign out").click()
    phone.wait_for_url("**/sign-in/")
    wait_for(lambda: phone.evaluate(KEPT) == [])

    become(ward.bea)
    open_and_keep(phone, site)
    become(ward.head)
    see_it_cleared()

    become(ward.cal)
    open_and_keep(phone, site)
    deactivate(ward.cal.account, admin.account)
    see_it_cleared()

    Nurse.objects.filter(pk=ward.nurses["dev"].pk).update(source=Nurse.Source.BANK)
    become(ward.dev)
    open_and_keep(phone, site)
    assert kept_pages(phone) == ["/", "/my-shifts/"]
    phone.context.set_offline(True)
    phone.goto(site)
    expect(phone.locator("#copy")).to_be_visible()
    phone.locator(".top .menu summary").last.click()
    phone.once("dialog", lambda question: question.accept())
    with phone.expect_event("requestfailed"):
        phone.get_by_role("button", name="Sign out").click()
    other = phone.context.new_page()
    phone.context.set_offline(False)
    other.goto(f"{site}/healthz")
    wait_for(lambda: other.evaluate(KEPT) == [])
    assert other.evaluate("localStorage['outbox:0:tap']") == "sealed"

    other.clock.set_fixed_time(datetime.now(UTC) - timedelta(days=15))
    open_and_keep(other, site)
    phone.context.set_offline(True)
    with pytest.raises(Error, match="net::"):
        other.goto(site)


def test_one_button_turns_push_on_and_other_browsers_say_why_not(ward, phone, live_server, settings):
    notices, panel = f"{live_server}/notices/", phone.locator("#push")
    settings.PUSH_SERVICES = ["push.invalid"]
    sent = Phone("https://push.invalid/a").subscription
    # A real subscription would be made at the browser's own push service, on the internet.
    phone.add_init_script(f"""
        const {{ endpoint, ...keys }} = {sent};
        const subscription = {{ toJSON: () => ({{ endpoint, keys }}), unsubscribe() {{}} }};
        PushManager.prototype.subscribe = async ({{ applicationServerKey }}) => {{
            localStorage.siteKey = applicationServerKey;
            return subscription;
        }};
        PushManager.prototype.getSubscription = async () => (localStorage.siteKey ? subscription : null);
        Object.defineProperty(Notification, "permission", {{ get: () => localStorage.permission ?? "default" }});
        Notification.requestPermission = async () => "granted";
    """)
    phone.goto(notices)
    phone.get_by_role("button", name="Turn on push on this device").click()
    expect(panel.get_by_text("Push is on for this device.")).to_be_visible()
    assert list(Device.objects.values(*sent)) == [sent] and len(phone.evaluate("localStorage.siteKey")) == 87

    # Chromium without a screen shows no notifications, so the worker's two calls to the system are recorded.
    (worker,) = phone.context.service_workers
    worker.evaluate("""() => {
        self.calls = [];
        registration.showNotification = async (title, { body, data }) => calls.push([title, body, data]);
        clients.openWindow = async (path) => calls.push(path);
    }""")
    session, pushed = phone.context.new_cdp_session(phone), json.dumps(words.message([(7, "come_in")]))
    session.send("ServiceWorker.enable")
    session.send(
        "ServiceWorker.deliverPushMessage", {"origin": str(live_server), "registrationId": "0", "data": pushed}
    )
    wait_for(lambda: worker.evaluate("calls.length"))
    worker.evaluate("""() => {
        const tap = { notification: { data: calls[0][2], close() {} }, waitUntil() {} };
        dispatchEvent(Object.assign(new Event("notificationclick"), tap));
    }""")
    assert worker.evaluate("calls") == [["A ward asks if you can come in", "", "/notices/7/"], "/notices/7/"]

    phone.get_by_role("button", name="Turn off").click()
    expect(phone.get_by_role("button", name="Turn on push on this device")).to_be_visible()
    assert not Device.objects.exists()

    for script, said in (
        ("localStorage.permission = 'denied'", "are blocked"),
        ("delete window.PushManager", "cannot receive push"),
        ("navigator.standalone = false", "Add to Home Screen"),
        ("Object.defineProperty(window, 'isSecureContext', { value: false })", "needs a secure address"),
    ):
        phone.add_init_script(script)
        phone.goto(notices)
        expect(panel.locator("[data-state]:visible")).to_contain_text(said)
