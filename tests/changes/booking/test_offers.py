"""The lists of what someone could take are made without a ward's case. They must say what `judge` says."""

import random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from changes.booking.books import book
from changes.booking.offers import Exchange, taking
from changes.booking.verdicts import judge
from rosters.models import OpenShift
from tests.hospital_wide.conftest import EIGHTS, REST, RUN, OneWard, TwoWards, offered
from tests.small_ward import day
from tests.steps import grant_leave
from wards.people import memberships

LIMITS = [
    {"kind": "total", "name": "Hours", "of": "hours", "max": 30},
    {"kind": "total", "name": "Nights", "of": ["N"], "max": 2},
    {"kind": "run", "name": "Two in a row", "of": ["work"], "max": 2},
    {"kind": "pattern", "name": "No Sunday nights", "sequence": [["N"]], "on": ["sun"]},
    {"kind": "total", "name": "Days off", "of": ["OFF"], "min": 4},
    {"kind": "rest", "name": "Long rest", "min_hours": 14},
]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_a_person_is_offered_just_what_the_checker_allows(db, seed):
    chance = random.Random(seed)
    two = TwoWards(north=[REST, *chance.sample(LIMITS, 2)], south=[RUN, *chance.sample(LIMITS, 3)])
    for one in (two.north, two.south):
        rows = {key: "".join(c if chance.random() < 0.6 else "." for c in row) for key, row in one.week.items()}
        one.publish(**rows, reason="Short")
    people = [two.north.nurse("b01"), two.south.nurse("b01"), two.south.nurse("ann")]
    people.append(two.clear(two.north.nurse("bea"), two.south.ward))
    grant_leave(two.north.nurse("ann"), away := day(chance.randint(3, 7)), away)
    answers = set()
    for _round in range(2):
        rows = list(OpenShift.objects.ahead())
        exchange = Exchange(rows, people)
        for membership in people:
            offers = {each.open_shift: each for each in exchange.offers(membership)}
            for row in chance.sample([each for each in rows if each.period.ward == membership.ward], 2):
                verdict = judge(membership.ward, taking(row, membership))
                assert (row in offers) == verdict.is_allowed, (membership, row, verdict.obstacles, verdict.hindrance)
                answers.add(verdict.is_allowed)
        for membership in people[:2]:
            for offer in list(Exchange(OpenShift.objects.ahead(), people).offers(membership))[:1]:
                book(membership.ward, offer.option.changes, None, "Taken")
    assert answers == {True, False}


def queries(visitor, url):
    visitor.get(url)
    with CaptureQueriesContext(connection) as captured:
        page = visitor.get(url)
    return len(captured), page.context


def test_a_bank_nurses_page_asks_as_much_for_any_number_of_wards(db):
    two, counts = TwoWards(), []
    for number in range(4):
        one = OneWard("North", EIGHTS, [REST, RUN]) if number else two.north
        one.set(head_start=0, name=f"Ward {number}")
        memberships.clear(two.north.nurse("b01").person, one.ward, [])
        one.publish(ann="D......", eve=".......", reason="Short")
        if number in (0, 3):
            count, page = queries(two.kit, reverse("own-shifts"))
            assert len(page["other_openings"]) == 2 * (number + 1)
            counts.append(count)
    assert counts[0] == counts[1]


def test_a_nurses_pages_ask_as_much_in_a_ward_of_any_size(small):
    counts = []
    for more in (0, 12):
        for number in range(more):
            small.ward.nurses.create(code=f"n{number}", name=f"Nurse {number}")
        small.publish(cal="NN.....", reason="Short")
        (home, page), (own_day, options) = (
            queries(small.bea, url) for url in (small.bea.url("my-shifts"), small.bea.url("my-day", day(5)))
        )
        assert len(page["openings"]) == 1 and len(options["give_aways"]) >= more
        counts.append((home, own_day))
    assert counts[0] == counts[1]


def test_a_ward_that_someone_has_left_has_no_say_in_what_they_are_offered(db):
    two = TwoWards()
    two.south.ward.nurses.filter(code="ann").update(leaves_on=day(-30))
    two.south.publish(), two.north.publish(reason="Short", eve=".......")
    assert ("North", 5, "D") in offered(two.ann)
