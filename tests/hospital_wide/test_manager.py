import csv
from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.invitations import create_account
from hospital import digests
from hospital.figures import MEASURES
from publishing.versions import publish_draft
from rosters.errors import Refused
from rosters.models import Approval, OpenShift
from tests.filling import open_form
from tests.hospital_wide.conftest import EIGHTS, REST, OneWard, take
from tests.small_ward import SmallWard, day
from tests.steps import Visitor, grant_leave, member


def table(answer):
    return list(csv.DictReader(answer.content.decode("utf-8-sig").splitlines()))


def on_day(time_machine, two, when):
    time_machine.move_to(when)
    for visitor in (two.manager, two.kit, two.north.head, two.south.head):
        visitor.force_login(visitor.account)


@pytest.fixture
def lived_in(two, time_machine):
    on_day(time_machine, two, datetime(2099, 5, 20, 9, tzinfo=UTC))
    two.north.set(head_start=0, confirms_volunteers=False)
    grant_leave(two.north.nurse("eve"), day(5), day(7))
    two.north.publish(bea="...D...", cal="NN.....", dev="..NNNNN", reason="Dev asked for it")
    take(two.kit, "North", 5, "D")
    two.north.head.send("hire", agency="Carers", open=f"{OpenShift.objects.last().pk} 1")
    on_day(time_machine, two, datetime(2099, 6, 2, 5, tzinfo=UTC))
    return two


def test_each_figure_is_the_sum_of_the_cells_that_it_leads_to(lived_in):
    (north,) = table(lived_in.manager.get(reverse("overview-file")))
    unused = 4 + (32 + 20) + (40 - 3 * 40 / 7)  # of Ann, Bea and Cal, and Eve
    expected = {
        "notice": 12,
        "open": 2,
        "bank": 8,
        "agency": 8,
        "unused": round(unused, 2),
        "leave": 3,
        "breaches": 1,
        "health": 1,
    }
    assert {key: float(north[str(each.title)]) for key, each in MEASURES.items()} == expected
    page = lived_in.manager.get(reverse("overview")).text
    for key, each in MEASURES.items():
        url = reverse("figure", args=[lived_in.north.ward.pk, lived_in.north.period.pk, key])
        cells = table(lived_in.manager.get(url, {"download": 1}))
        assert f'href="{url}"' in page and sum(float(row[str(each.title)]) for row in cells) == pytest.approx(
            expected[key]
        )
        assert (
            " found" in (shown := lived_in.manager.get(url).text) or key == "notice"
        ) and "Annual leave" not in shown


def test_today_counts_sickness_that_is_not_published_yet(lived_in):
    def today():
        ward, shown, crews = lived_in.manager.get(reverse("overview")).context["overview"].today()[0]
        return ward.name, shown.short, [names for _crew, names in crews]

    assert today() == ("North", 0, [["Ann"], ["Cal"]])
    grant_leave(lived_in.north.nurse("cal"), day(2), day(2), "Sickness")
    assert today() == ("North", 1, [["Ann"], []])
    cover = table(lived_in.manager.get(reverse("cover-file")))
    assert [(row["Date"][-2:], row["Shift"]) for row in cover if float(row["Short"])] == [
        ("02", "Night"),
        ("03", "Day"),
        ("06", "Day"),
    ]
    url = reverse("figure", args=[lived_in.north.ward.pk, lived_in.north.period.pk, "open"])
    assert "Cal: 2 Jun" in (page := lived_in.manager.get(url).text) and "Sickness" not in page


def test_a_figure_has_a_trend(lived_in, time_machine):
    lived_in.north.publish(lived_in.north.next_week(), cal=".NN....", reason="Short")
    on_day(time_machine, lived_in, datetime(2099, 6, 9, 5, tzinfo=UTC))
    digests.refresh()
    _ward, period, trends = next(lived_in.manager.get(reverse("overview")).context["overview"].figures())
    assert (period.start, dict(trends)["open"]) == (day(8), [2, 1])


def test_the_page_asks_as_much_of_the_database_for_more_wards(lived_in):
    def queries():
        digests.refresh()
        with CaptureQueriesContext(connection) as asked:
            assert lived_in.manager.get(reverse("overview")).status_code == 200
        return len(asked)

    few = queries()
    for _ward in range(3):
        more = OneWard("North", EIGHTS, [REST])
        more.publish()
        more.ward.access_levels.create(account=lived_in.manager.account, kind="manager")
    assert queries() == few


@pytest.fixture
def asked(two):
    two.north.set(needs_approval=True)
    draft = two.north.draft()
    assert "Ask the nursing manager" in two.north.head.read("publish", two.north.period, draft.number)
    two.north.head.send("publish", two.north.period, draft.number, ask=1)
    return Approval.objects.get()


def test_a_first_roster_waits_for_the_manager_and_the_printout_says_who_approved(two, asked):
    assert "waits for your approval" in two.manager.account.notices.get().title
    with pytest.raises(Refused, match="has to approve"):
        publish_draft(asked.draft, None)
    assert two.top.post(asked.get_absolute_url(), {"status": "approved"}).status_code == 403
    two.manager.post(asked.get_absolute_url(), {"status": "approved"})
    grant_leave(two.north.nurse("eve"), day(5), day(5), "Sickness")
    publish_draft(asked.draft, None, reason="Eve is ill")
    two.north.publish(ann="DD..D..")
    assert "approved by Mia" in two.ann.read("published-printout", two.north.period)


def test_approval_is_of_that_very_draft(two, asked):
    two.manager.post(asked.get_absolute_url(), {"status": "approved"})
    other = two.north.draft(ann="DD..D..", eve=".......")
    with pytest.raises(Refused, match="has to approve"):
        publish_draft(other, None)
    assert "has changed since, so ask again" in two.north.head.read("publish", two.north.period, other.number)


def test_it_is_sent_back_with_a_note(two, asked):
    assert "Say what should change" in two.manager.post(asked.get_absolute_url(), {"status": "returned"}).text
    two.manager.post(asked.get_absolute_url(), {"status": "returned", "note": "Dev has four nights"})
    assert "Dev has four nights" in two.north.head.account.notices.get().body
    assert "cannot be done now" in two.manager.post(asked.get_absolute_url(), {"status": "approved"}, follow=True).text
    assert "Sent back" in two.north.head.read("trail")


def test_a_hospital_of_one_ward_sees_none_of_it_until_it_asks(db):
    small = SmallWard()
    small.publish(ann="DDD....", reason="Short")
    admin = member(small.ward, "admin", "admin")
    top = Visitor(small.ward, create_account("Top", is_hospital_admin=True))

    def seen():
        pages = [admin.read("nurses"), admin.read("period", small.period), top.get("/").text]
        pages += [admin.read("version-hours", small.period, 1), admin.read("settings")]
        words = ("Bank and loans", "Bank and loans", "The hospital", "Agency", "approves each new roster")
        return [word in page for word, page in zip(words, pages, strict=True)]

    assert seen() == [False] * 5 and admin.get(admin.url("loans")).status_code == 404
    open_form(admin, admin.url("settings")).send(admin, looks_outward="on")
    assert seen() == [True] * 5


def test_a_stale_form_does_not_give_a_manager_a_ward_back(two):
    url = reverse("manager", args=[two.manager.account.pk])
    stale = open_form(two.top, url)
    open_form(two.top, url).send(two.top, wards=[two.north.ward.pk])
    assert "changed after you opened the page" in stale.send(two.top).text
    assert [ward.name for ward in two.manager.get(reverse("overview")).context["overview"].wards] == ["North"]


def test_someone_who_has_an_account_becomes_a_manager_by_their_username(two):
    url, south = reverse("add-manager"), two.south.ward
    assert "No account has this username" in two.top.post(url, {"username": "nobody", "wards": south.pk}).text
    assert "Choose at least one ward" in two.top.post(url, {"username": "eve"}).text
    assert not two.eve.account.access_levels.exists()
    two.top.post(url, {"username": "eve", "wards": south.pk})
    assert list(two.eve.account.access_levels.values_list("ward", "kind")) == [(south.pk, "manager")]
