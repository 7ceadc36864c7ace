"""The sheet on a bad line: what it shows is stored or plainly waiting, and no tap is lost."""

import json
import random
from contextlib import suppress
from datetime import date
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import Error, expect

from preferences.models import SheetChange
from preferences.sheets import own_scores
from tests.browser.test_accessibility import misfits, violations
from tests.steps import JUNE, Visitor, grant_leave, set_score
from wards.calendar.periods import open_period

pytestmark = pytest.mark.slow
OFF_DAY = {"P": 5, "S": 5, "M": 5}
FAULTS = {
    "cut": "There is no connection",
    "reply lost": "There is no connection",
    "wifi page": "such as a wifi sign-in page",
    "wifi redirect": "such as a wifi sign-in page",
    "old reply": "such as a wifi sign-in page",
    "gateway": "The server has a fault",
}


class Line:
    """Between a browser and the site. It passes on one request at a time, as they share a database connection."""

    def __init__(self, context):
        self.fault, self.unanswered, self.last_reply = None, [], None
        context.route("**/{score,pick}/", self.carry)

    def carry(self, route):
        with suppress(Error):  # the page may have gone
            request = Request(route.request.url, route.request.post_data_buffer, route.request.all_headers())
            route.fulfill(**answer) if (answer := self.answer(request)) else route.abort()

    def answer(self, request):
        if not self.fault:
            self.last_reply = self.deliver(request)
            return self.last_reply
        self.unanswered.append(request)
        if self.fault == "reply lost":
            self.deliver(request)
        return {
            "wifi page": {"content_type": "text/html", "body": "<h1>Guest wifi</h1>"},
            "wifi redirect": {"status": 302, "headers": {"Location": "/healthz"}},
            "old reply": self.last_reply,
            "gateway": {"status": 502},
        }.get(self.fault)

    def deliver(self, request):
        try:
            response = urlopen(request)
        except HTTPError as error:
            response = error
        with response:
            return {"status": response.status, "headers": dict(response.headers), "body": response.read()}


class Phone:
    """A browser with a sheet open."""

    def __init__(self, page, url, line=None):
        self.page, self.url, self.line = page, url, line or Line(page.context)
        self.status = page.locator("#saving")
        self.open()

    def open(self):
        with self.page.expect_event("request", lambda request: request.url.endswith(("/score/", "/pick/"))):
            self.page.goto(self.url)

    def new_tab(self):
        return Phone(self.page.context.new_page(), self.url, self.line)

    def day(self, day):
        return self.page.locator(f'[data-day="{day if isinstance(day, str) else JUNE.replace(day=day)}"]')

    def cell(self, day, state):
        return self.day(day).locator(f'[data-state="{state}"]')

    def score(self, day, state, score):
        self.cell(day, state).select_option(str(score))

    def want_off(self, day):
        self.day(day).get_by_role("button").click()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def saved(self):
        expect(self.status).to_have_text("Saved")
        assert self.page.locator("[data-waiting]").count() == 0

    def reconnect(self):
        self.line.fault = None
        self.page.evaluate("dispatchEvent(new Event('online'))")

    def sign_in(self, visitor):
        cookies = Visitor(visitor.ward, visitor.account).cookies.values()
        self.page.context.clear_cookies()
        self.page.context.add_cookies([{"name": c.key, "value": c.value, "url": self.origin} for c in cookies])

    @property
    def origin(self):
        return self.url.partition("/wards/")[0]

    def shown(self):
        cells = self.page.locator(".week-title ~ .week .cell:not([hidden]) select").evaluate_all(
            """all => all.map((each) => [each.closest(".day").dataset.day, each.dataset.state, each.value,
                each.parentElement.querySelector("b").textContent])"""
        )
        found = {}
        for day, state, value, figure in cells:
            assert value == figure
            if float(value):
                found.setdefault(date.fromisoformat(day).day, {})[state] = float(value)
        return found


@pytest.fixture
def open_sheet(transactional_db, cast, live_server, open_page):
    def open_sheet(visitor=cast.nurse, period=cast.period):
        page = open_page(f"{live_server}/healthz", cookies=visitor.cookies.values(), phone=True)
        return Phone(page, live_server + visitor.url("sheet", period, cast.nurses[1]))

    return open_sheet


def stored(cast, period=None):
    return {when.day: day for when, day in own_scores(period or cast.period, cast.nurses[1]).items()}


def is_submitted(cast):
    return cast.period.sheets.exclude(submitted_at=None).exists()


def test_each_fault_of_the_line_is_said_and_loses_nothing(cast, open_sheet):
    phone, wanted = open_sheet(), {}
    phone.score(30, "P", 1)
    phone.saved()
    for day, (fault, words) in enumerate(FAULTS.items(), 1):
        phone.line.fault = fault
        phone.score(day, "M", 4)
        expect(phone.status).to_contain_text(words)
        expect(phone.status).to_contain_text("Changes waiting on this device: 1.")
        assert phone.day(day).locator("[data-waiting]").count() == 1 and "Guest wifi" not in phone.page.content()
        phone.reconnect()
        phone.saved()
        wanted[day] = {"M": 4}
        assert phone.shown() == stored(cast) == wanted | {30: {"P": 1}}
    assert SheetChange.objects.count() == len(FAULTS) + 1


def test_a_request_that_hangs_is_given_up_and_cannot_win_when_it_comes(cast, open_sheet):
    phone = open_sheet()
    phone.score(1, "P", 1)
    phone.saved()
    phone.page.route("**/score/", lambda _route: None, times=1)
    with phone.page.expect_request("**/score/") as hanging:
        phone.score(2, "M", 5)
    phone.score(2, "M", 1)
    expect(phone.status).to_contain_text("Changes waiting on this device: 2.")
    phone.saved()
    late = cast.nurse.post(hanging.value.url, hanging.value.post_data, "application/x-www-form-urlencoded")
    assert late.json()["refused"] == {}
    assert phone.shown() == stored(cast) == {1: {"P": 1}, 2: {"M": 1}}


def test_a_sheet_submitted_offline_plainly_waits_through_a_reload_and_then_goes_in(cast, open_sheet):
    phone = open_sheet()
    phone.line.fault = "cut"
    phone.score(2, "M", 4)
    phone.want_off(3)
    phone.press("Hand in wishes")
    expect(phone.status).to_contain_text("Changes waiting on this device: 3.")
    phone.open()
    expect(phone.status).to_contain_text("Changes waiting on this device: 3.")
    expect(phone.page.locator("#submitted")).to_have_text("Waiting to hand in")
    assert phone.shown() == {2: {"M": 4}, 3: OFF_DAY} and not cast.period.sheets.exists()
    assert (violations(phone.page), misfits(phone.page)) == ([], [])
    phone.reconnect()
    expect(phone.page.locator("#submitted")).to_have_text("Handed in")
    assert stored(cast) == {2: {"M": 4}, 3: OFF_DAY} and is_submitted(cast)
    assert phone.page.evaluate("localStorage.length") == 0


def test_random_taps_with_the_line_cut_at_any_step_end_as_they_would_on_a_good_one(cast, open_sheet):
    """The same taps go to a colleague's sheet, straight to the site."""
    chance, phone, sent = random.Random(1), open_sheet(), []
    phone.page.get_by_text("The same every week").click()
    phone.score(30, "OFF", 1)
    phone.saved()
    sent.append({"kind": "score", "day": "2099-06-30", "state": "OFF", "score": 1})
    for _step in range(16):
        phone.line.fault = chance.choice([None, *FAULTS])
        day = chance.choice(["2099-06-02", "2099-06-09", "tue"])
        if chance.random() < 0.4:
            is_pressed = phone.day(day).get_by_role("button").get_attribute("aria-pressed") == "true"
            sent.append({"kind": "unwant_off" if is_pressed else "want_off", "day": day})
            phone.want_off(day)
        else:
            sent.append({"kind": "score", "day": day, "state": chance.choice("PM"), "score": chance.randrange(6)})
            phone.score(day, sent[-1]["state"], sent[-1]["score"])
        if chance.random() < 0.15:
            phone.open()
            phone.page.get_by_text("The same every week").click()
    phone.reconnect()
    phone.score(1, "S", 2)
    sent.append({"kind": "score", "day": "2099-06-01", "state": "S", "score": 2})
    phone.saved()
    for late in reversed(phone.line.unanswered):
        phone.line.deliver(late)
    taps = json.dumps([tap | {"key": f"k{number}"} for number, tap in enumerate(sent)])
    cast.colleague.send("score", cast.period, cast.nurses[2], taps=taps, receipt="r", account=cast.colleague.account.pk)
    on_a_good_line = {when.day: day for when, day in own_scores(cast.period, cast.nurses[2]).items()}
    assert phone.shown() == stored(cast) == on_a_good_line
    assert cast.nurses[1].sheets.get().changes.count() == len(sent)


def test_want_off_and_a_weekly_score_can_be_taken_back_with_or_without_a_line(cast, open_sheet):
    phone = open_sheet()
    phone.page.get_by_text("The same every week").click()
    phone.score(2, "M", 4)
    for fault in (None, "cut"):
        phone.line.fault = fault
        phone.want_off(2)
        phone.want_off(2)
        assert phone.shown() == {2: {"M": 4}}
        phone.score("tue", "M", 1)
        assert phone.shown() == {2: {"M": 4}} | {day: {"M": 1} for day in (9, 16, 23, 30)}
        expect(phone.page.locator("#undo")).to_contain_text("Tuesdays: 1" if fault else "scored them: Tue 2 Jun")
        phone.press("Undo")
        assert phone.shown() == {2: {"M": 4}}
        phone.reconnect()
        phone.saved()
        assert phone.shown() == stored(cast) == {2: {"M": 4}}


def test_a_copy_waits_for_the_line_and_is_undone(cast, open_sheet):
    set_score(cast.period, cast.nurses[1], cast.nurse.account, [date(2099, 6, 3)], ["M"], 3)
    july = open_period(cast.ward, date(2099, 7, 1), None)
    phone = open_sheet(period=july)
    phone.line.fault = "cut"
    phone.press("Copy from June 2099")
    expect(phone.status).to_contain_text("Not saved")
    phone.reconnect()
    phone.saved()
    assert phone.shown() == stored(cast, july) == {1: {"M": 3}}
    phone.open()
    phone.press("Undo")
    phone.saved()
    assert phone.shown() == stored(cast, july) == {}


def test_two_tabs_show_one_sheet(cast, open_sheet):
    first = open_sheet()
    second = first.new_tab()
    first.line.fault = "cut"
    first.score(2, "M", 5)
    expect(second.cell(2, "M")).to_have_value("5")
    second.score(2, "M", 1)
    second.score(3, "P", 2)
    expect(first.cell(3, "P")).to_have_value("2")
    first.reconnect()
    second.reconnect()
    first.saved()
    second.saved()
    assert first.shown() == second.shown() == stored(cast) == {2: {"M": 1}, 3: {"P": 2}}


def test_waiting_taps_outlast_a_session_and_are_neither_shown_to_nor_sent_as_the_next_person(cast, open_sheet):
    phone = open_sheet()
    Session.objects.all().delete()
    phone.score(2, "M", 4)
    phone.press("Hand in wishes")
    expect(phone.status).to_contain_text("You are signed out")

    phone.sign_in(cast.head)  # who may change this very sheet
    heads = phone.new_tab()
    phone.reconnect()
    expect(phone.status).to_contain_text("Someone else is signed in")
    expect(phone.cell(2, "M")).to_be_hidden()
    assert heads.shown() == stored(cast) == {} and heads.page.locator("#outbox").is_hidden()
    kept = heads.page.evaluate("Object.values(localStorage)")
    assert len(kept) == 2 and not any("2099-06" in item or "submit" in item for item in kept)

    phone.page.close()
    heads.sign_in(cast.nurse)
    with heads.page.expect_response("**/score/"):
        heads.page.goto(heads.origin + cast.nurse.url("leave"))  # any page of hers sends them
    assert stored(cast) == {2: {"M": 4}} and is_submitted(cast)
    assert {change.by for change in SheetChange.objects.all()} == {cast.nurse.account}


def test_a_score_that_the_head_changed_meanwhile_is_refused_until_she_sends_it_again(cast, open_sheet):
    phone = open_sheet()
    phone.line.fault = "cut"
    phone.score(2, "M", 4)
    phone.press("Hand in wishes")
    expect(phone.status).to_contain_text("There is no connection")
    cast.head.send("score", cast.period, cast.nurses[1], day="2099-06-02", state="M", score=1)
    phone.reconnect()
    expect(phone.page.locator("#outbox")).to_contain_text("changed since")
    expect(phone.page.locator("#thanks")).to_be_hidden()
    assert phone.shown() == stored(cast) == {2: {"M": 1}}
    phone.press("Send them again")
    phone.saved()
    assert phone.shown() == stored(cast) == {2: {"M": 4}}


def test_a_sheet_that_closes_says_why_lists_what_it_refused_and_lets_her_sign_out(cast, open_sheet):
    phone = open_sheet()
    phone.line.fault = "cut"
    phone.score(2, "M", 4)
    expect(phone.status).to_contain_text("There is no connection")
    cast.ward.periods.update(is_published=True)
    phone.reconnect()
    expect(phone.page.locator("#outbox")).to_contain_text("The roster has been published.")
    expect(phone.status).to_have_text("Not saved.")
    expect(phone.page.locator("#outbox li")).to_have_text("Night, Tuesday 2 June: 4")
    expect(phone.cell(2, "M")).to_be_disabled()
    assert phone.shown() == stored(cast) == {} and violations(phone.page) == []

    cast.ward.periods.update(is_published=False)
    phone.open()
    phone.press("Send them again")
    phone.saved()
    assert stored(cast) == {2: {"M": 4}}

    phone.line.fault = "cut"
    phone.score(3, "M", 1)
    phone.page.locator(".menu summary").click()
    phone.press("Sign out")
    expect(phone.page.get_by_label("Password")).to_be_visible()


def test_an_open_sheet_takes_in_what_the_head_has_done(cast, open_sheet):
    phone = open_sheet()
    cast.head.send("score", cast.period, cast.nurses[1], day=JUNE, state="M", score=2)
    phone.reconnect()
    expect(phone.page.locator("#standing")).to_contain_text("Mon 1 Jun: Night from 0 to 2")
    assert phone.shown() == {1: {"M": 2}}
    grant_leave(cast.nurses[1], JUNE, JUNE)
    phone.reconnect()
    expect(phone.day(1)).to_contain_text("Annual leave")


def test_a_score_chosen_before_the_script_comes_is_saved_even_without_storage(cast, open_sheet):
    phone, held = open_sheet(), []
    phone.page.add_init_script("Storage.prototype.setItem = () => { throw new Error('full'); }")
    phone.page.route("**/sheet.js", lambda route: held.append(route))
    phone.line.fault = "cut"
    phone.page.goto(phone.url, wait_until="commit")
    phone.score(30, "M", 3)
    held[0].continue_()
    expect(phone.status).to_contain_text("Keep this page open")
    phone.reconnect()
    phone.saved()
    assert stored(cast) == {30: {"M": 3}}


def test_a_score_set_without_a_connection_is_saved_when_it_returns(transactional_db, cast, live_server, open_page):
    """With no `Line`: the browser itself goes offline, and tells the page when it is back."""
    page = open_page(f"{live_server}/healthz", cookies=cast.nurse.cookies.values(), phone=True)
    page.goto(live_server + cast.nurse.url("sheet", cast.period, cast.nurses[1]))
    cell = page.locator(".week-title ~ .week select").first
    expect(cell).to_be_enabled()
    page.context.set_offline(True)
    cell.select_option("3")
    expect(page.locator("#saving")).to_contain_text("Not saved")
    page.context.set_offline(False)
    expect(page.locator("#saving")).to_have_text("Saved")
    page.reload()
    expect(cell).to_have_value("3")
