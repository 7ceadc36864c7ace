"""Days that are owed. The periods have 28 days from a Monday, and so 8 ordinary days off."""

import pytest

from hours.owed.book import owed_before
from planning.inputs.period import Inputs
from solver import solve
from solver.problem.fields import OFF
from tests.hospital_wide.test_api import System
from tests.hours.test_on_call import AT_HOME, ON_SITE, publish
from tests.hours.test_working_days import WEEK, switch
from tests.hours.ward import day
from wards.models import Goal, OwedKind, WardMove

NOT_HAD = {"name": "Carried off", "code": "CO", "earned_by": "day-off"}
SLEEPING = {"name": "Sleeping day", "code": "SD", "earned_by": "nights", "nights": 6}
IN_LIEU = {"name": "In lieu", "code": "IL", "earned_by": "holiday"}


def set_up(ward, *kinds):
    switch(ward)
    ward.change("shift", ward.shift("N"), start="22:00", end="06:00", hours=8)
    for kind in kinds:
        ward.change("owed-days", **kind)
    return ward


def own_page(ward, period):
    """What is left of each kind on Ada's own page, and the days that have a code."""
    page = ward.ada.get(ward.ada.url("my-shifts-in", period)).context
    days = [each for week in page["weeks"] for each in week if each and each.sign in ("CO", "SD", "IL")]
    return [tuple(each.left) for each in page["owed_accounts"]], {each.date: each.sign for each in days}


def test_three_months_lose_nothing(ward):
    set_up(ward, NOT_HAD, SLEEPING)
    first, second, third = ward.period, ward.next_period(), ward.next_period()
    ward.publish(ada="EEEEEE." + "EEENN.." * 2 + WEEK, bea=WEEK * 4)
    assert own_page(ward, first) == ([(1, 0), (0, 4)], {})
    assert ward.paid("Balance", "Carried off, still owed") == (8, 1)

    ward.publish(second, ada="EEEE..." + "EENNN.." + WEEK * 2, bea=WEEK * 4)
    assert own_page(ward, second) == ([(0, 0), (1, 1)], {day(33): "CO"})
    assert ward.paid("Contracted", "Hours worked", "Balance", period=second) == (152, 152, 8)
    ward.go_to(33)
    ward.away(33, 33, "Sickness")
    assert own_page(ward, second) == ([(1, 0), (1, 1)], {})
    assert ward.paid("Balance", period=second) == 16

    ward.go_to(56)
    ward.head.send("close-period", second)
    assert second.closing
    aims = Inputs(ward.fresh(third)).data.owed_days.aims
    assert aims == {"ada": (8, 2), "bea": (8, 0)}
    ward.publish(third, ada="EEE...." + WEEK * 3, bea=WEEK * 4)
    assert own_page(ward, third) == ([(0, 0), (0, 1)], {day(60): "CO", day(61): "SD"})
    assert ward.paid("Hours to pay", "Balance", "Sleeping day, given back", period=third) == (144, 0, 1)

    heads, nurses = ward.head.get(ward.head.url("period", third)), ward.ada.get(ward.ada.url("ward-roster-in", third))
    assert [">SD</td>" in page.text for page in (heads, nurses)] == [True, True]
    assert ["Owed SD" in page.text for page in (heads, nurses)] == [True, False]
    papers = [each.get(each.url("published-printout", third)).text for each in (ward.head, ward.ada)]
    assert ["Sleeping day" in paper for paper in papers] == [True, True]
    printed = ward.head.get(ward.head.url("version-printout", third, 1))
    assert printed.context["paper"].pages[0].lines[0].totals[-3:] == ["10", "0", "0"]
    assert "Owed SD" not in papers[1]
    listed = System(ward).items(f"hours?from={day(57)}&to={day(57)}")[0]["owed_days"][1]
    assert (listed["code"], listed["given_on"], listed["nights_left"]) == ("SD", [str(day(61))], 1)

    ward.record("extra", 7, shift=ward.shift("N").pk)  # a night on a day off, in a closed period
    assert own_page(ward, third) == ([(0, 0), (1, 2)], {day(60): "CO", day(61): "CO"})
    assert ward.paid("Balance", period=third) == 8


def test_the_solver_gives_back_what_cover_allows(ward_of):
    ward = set_up(ward_of({"kind": "cover", "of": ["E"], "min": 1}), NOT_HAD, SLEEPING)
    kind, ada = OwedKind.objects.get(code="SD"), ward.nurse()
    ward.change("owed-kind", kind, **{f"days-{ada.pk}": 2, f"nights-{ada.pk}": 5})
    roster = solve(ward.case()).roster
    assert [list(roster[staff]).count(OFF) for staff in ("ada", "bea")] == [10, 8]


def test_a_day_is_not_given_before_it_is_earned(ward):
    set_up(ward, SLEEPING | {"nights": 2})
    ward.publish(ada="EEEE..." + WEEK * 2 + "..EEENN")
    assert own_page(ward, ward.period) == ([(1, 0)], {})
    ward.publish(ada="NNEE..." + WEEK * 3)
    assert own_page(ward, ward.period) == ([(0, 0)], {day(5): "SD"})
    assert ward.paid("Balance") == 0
    ward.away(2, 2, "Sickness")
    assert own_page(ward, ward.period) == ([(0, 1)], {})


def test_a_holiday_is_owed_once_and_leave_earns_nothing(ward):
    set_up(ward, NOT_HAD, IN_LIEU)
    ward.ward.own_holidays.create(date=day(3), name="Founders")
    ward.away(8, 14)
    ward.publish(ada=WEEK * 4)
    assert own_page(ward, ward.period) == ([(0, 0), (1, 0)], {})
    ward.publish(ada=WEEK * 3 + "EEEE...")
    assert own_page(ward, ward.period) == ([(0, 0), (0, 0)], {day(6): "IL"})
    assert ward.paid("Balance") == 0


def test_a_balance_goes_with_a_move(ward):
    set_up(ward, SLEEPING)
    ward.publish(ada="NNNNN.." + "NN")
    assert ward.admin.get(ward.admin.url("owed-days")).context["rows"] == [("Ada", [(0, 1)])]
    ward.publish(ada=WEEK * 2 + "NNNNN.." + "..EEENN")
    other = type(ward.ward).objects.create(name="Other", owes_days=True)
    kind = other.owed_kinds.create(first_day=day(1), **SLEEPING)
    joined = other.nurses.create(code="ada", name="Ada", person=ward.nurse().person, joins_on=day(29))
    WardMove.objects.create(left=ward.nurse(), joined=joined, first_day=day(29))
    assert owed_before(other, day(29))[0] == {(kind.pk, joined.pk): (1, 1)}
    assert ward.admin.get(ward.admin.url("owed-days")).context["rows"] == []


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        (IN_LIEU | {"code": "n"}, "code"),
        (SLEEPING | {"nights": ""}, "nights"),
        (NOT_HAD | {"code": "X"}, "earned_by"),
        (IN_LIEU | {"first_day": day(28)}, "first_day"),
    ],
)
def test_a_kind_that_makes_no_sense_is_refused(ward, typed, field):
    ward.change("owed-days", **NOT_HAD)
    ward.publish(ada=WEEK)
    assert list(ward.edit("owed-days", **typed).context["form"].errors) == [field]


def test_a_kind_is_removed_only_until_it_counts(ward):
    ward.change("owed-days", **NOT_HAD)
    ward.admin.send("remove-owed-kind", OwedKind.objects.get())
    assert (ward.fresh().ward.owes_days, Goal.objects.filter(code="owed-days").exists()) == (False, False)
    ward.change("owed-days", **NOT_HAD)
    ward.publish(ada=WEEK)
    ward.admin.send("remove-owed-kind", OwedKind.objects.get())
    assert list(ward.edit("owed-kind", OwedKind.objects.get(), last_day=day(9)).context["form"].errors) == ["last_day"]


def test_only_on_call_with_working_time_takes_a_day_off(ward):
    set_up(ward, NOT_HAD, SLEEPING)
    ward.change("add-on-call", **ON_SITE, added_to=["OFF"], min=0)
    ward.change("add-on-call", **AT_HOME, added_to=["OFF"], min=0)
    version = publish(ward, ada="E E E E E OFF+B OFF+R" + " E E E E E . ." * 3, bea="E E E E E . . " * 4)
    assert own_page(ward, ward.period) == ([(1, 0), (0, 1)], {})
    assert version.snapshot.score.goals["owed-days"].value == 1
