"""The main pages ask the database as often for a large ward with a past as for a small new one."""

import random
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs
from publishing.versions import publish_draft
from roster_site.demo.hospital import fill_sheets
from tests.steps import grant_leave, member, set_up_ward
from wards.calendar.periods import announce, next_start, open_period

QUERIES = {
    "my shifts": 39,
    "my sheet": 22,
    "the ward's roster": 22,
    "notices": 8,
    "the draft": 39,
    "the published roster": 54,
    "sheets": 18,
    "today": 24,
    "periods": 18,
    "leave": 20,
    "swaps": 14,
    "fairness": 17,
    "rules": 24,
    "nurses": 14,
    "people": 14,
}


def pages_of(nurses, months):
    period = set_up_ward(nurses=nurses)
    ward, staff = period.ward, list(period.nurses)
    head, nurse, *_others = [member(ward, f"{ward.pk}-{each.code}", nurse=each) for each in staff]
    ward.access_levels.create(account=head.account, kind="admin")
    for month in range(months + 1):
        announce(period, None)
        fill_sheets(period, staff, random.Random(0))
        for index, each in enumerate(staff[1::3]):
            grant_leave(each, period.start + timedelta(index), period.start + timedelta(index + 1))
        roster = {each.code: (["P", "S", "M", "OFF"] * 9)[n % 4 :][: period.days] for n, each in enumerate(staff)}
        draft = start_draft(period, "made", Inputs(period).filled(roster, {}), head.account)
        if month < months:
            publish_draft(draft, head.account, reason="Invented")
            published, period = period, open_period(ward, next_start(ward), None)
    return published, {
        "my shifts": (nurse, nurse.url("my-shifts")),
        "my sheet": (nurse, nurse.url("sheet", period, staff[1])),
        "the ward's roster": (nurse, nurse.url("ward-roster")),
        "notices": (nurse, reverse("notices")),
        "the draft": (head, head.url("period", period)),
        "the published roster": (head, head.url("period", published)),
        "sheets": (head, head.url("sheets", period)),
        **{
            name: (head, head.url(name))
            for name in ("today", "periods", "leave", "swaps", "fairness", "rules", "nurses", "people")
        },
    }


def queries(visitor, url):
    visitor.get(url)  # the first visit also marks what is new as seen
    with CaptureQueriesContext(connection) as asked:
        assert visitor.get(url).status_code == 200
    return len(asked)


@pytest.mark.parametrize(("nurses", "months"), [(12, 3), (20, 5)])
@pytest.mark.slow
def test_the_number_of_queries_does_not_grow(db, time_machine, nurses, months):
    published, pages = pages_of(nurses, months)
    time_machine.move_to(published.start + timedelta(9))
    for visitor in {visitor for visitor, _url in pages.values()}:
        visitor.force_login(visitor.account)
    found = {name: queries(*page) for name, page in pages.items()}
    assert found == QUERIES
