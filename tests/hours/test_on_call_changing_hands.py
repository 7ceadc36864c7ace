"""On-call is swapped, given away and volunteered for."""

from datetime import UTC, datetime, time

import pytest
from django.urls import reverse

from accounts.invitations import create_account
from changes.booking.offers import offers_to
from changes.swaps import deciding
from changes.swaps.options import SwapMarket
from changes.swaps.volunteering import take
from rosters.models import Swap
from tests.hospital_wide import conftest as bank
from tests.hours.test_on_call import FIGURES, publish, short_on, standing, ward  # noqa: F401
from tests.hours.ward import day
from tests.steps import Visitor
from wards.models import Person
from wards.people.memberships import clear

pytestmark = pytest.mark.slow


def cells(made, *numbers):
    return {staff: [row[number - 1] for number in numbers] for staff, row in standing(made).roster.items()}


def swap_by(made, option):
    made.ada.send("offer-swap", day(2), option=option.key)
    swap = Swap.objects.open().get()
    deciding.approve(swap, made.head.account)
    assert "Undone" not in made.head.read("swap", swap)


@pytest.mark.parametrize(
    ("only_on_call", "sort", "colleague", "expected"),
    [
        (False, "give_aways", "cal", {"ada": ["OFF", "OFF"], "bea": ["S", "OFF+B"], "cal": ["S+B", "OFF"]}),
        (True, "give_aways", "bea", {"ada": ["S", "OFF"], "bea": ["S+B", "OFF+B"], "cal": ["OFF", "OFF"]}),
        (True, "exchanges", "bea", {"ada": ["S", "OFF+B"], "bea": ["S+B", "OFF"], "cal": ["OFF", "OFF"]}),
    ],
)
def test_a_nurse_swaps_the_whole_day_or_just_the_on_call(ward, only_on_call, sort, colleague, expected):  # noqa: F811
    publish(ward, ada=". S+B", bea=". S . . . . . . .+B")
    page = ward.ada.get(ward.ada.url("my-day", day(2)))
    assert "Give just the on-call to" in page.text
    options = (page.context["of_on_call"] if only_on_call else page.context)[sort]
    swap_by(ward, next(each for each in options if each.colleague == colleague))
    assert cells(ward, 2, 9) == expected
    assert sum(row["On call, hours"] for row in ward.payroll().values()) == 22.5


def test_on_call_goes_only_to_a_cell_that_can_take_it_and_even_after_the_shift_has_begun(ward):  # noqa: F811
    version = publish(ward, ada=". S+B", bea=". F", cal=". . . F")
    ward.clock.move_to(datetime.combine(day(2), time(13), UTC))
    (option,) = SwapMarket(version).swaps("ada", day(2))
    assert (option.colleague, option.is_only_on_call) == ("cal", True)


def test_a_volunteer_adds_it_to_her_shift(ward):  # noqa: F811
    publish(ward, ada=". S . F")
    offers = {offer.dated_shift.date: offer for offer, _is_free in offers_to([ward.nurse()])}
    assert day(3) not in offers and day(4) not in offers  # the next day must be off, and it is not added to a Früh
    ward.ada.send("volunteer", ward.period, option=offers[day(2)].option.key)
    swap = Swap.objects.get()
    publish(ward, ada=". S . F", bea="F")  # an offer outlasts a version that leaves its shift open
    ward.head.send("swap", swap)
    assert ward.paid(*FIGURES) == (26.65, 22.15, 11.25) and short_on(ward, 2) == set()


def test_the_bank_takes_it_and_gives_just_it_back(ward):  # noqa: F811
    ward.ward.rules.create(kind="cover", name="Late", definition={"of": ["S"], "min": 1})
    type(ward.ward).objects.update(head_start=0, confirms_volunteers=False)
    person = Person.objects.create(name="Kit", is_bank=True, account=create_account("Kit", username="kit"))
    guest, kit = clear(person, ward.ward, []), Visitor(ward.ward, person.account)
    publish(ward)
    for number, code in ((2, "S"), (2, "B"), (5, "B")):
        take(bank.offered(kit)[ward.ward.name, day(number).day, code])
    assert cells(ward, 2, 5)[guest.code] == ["S+B", "OFF+B"]
    assert (ward.ward.name, day(3).day, "S") not in bank.offered(kit)
    kit.post(reverse("give-back"), {"number": guest.duties.get(date=day(2), is_added=True).pk})
    assert cells(ward, 2, 5)[guest.code] == ["S", "OFF+B"] and short_on(ward, 2) == {"B"}
