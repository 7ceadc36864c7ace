"""On-call, from the admin's form to the payroll."""

import html
import json
from datetime import UTC, datetime, time

import pytest
import vobject

from changes.attention.answering import answer as settle
from changes.attention.items import Reply
from changes.attention.listing import attention_for
from changes.booking.books import book
from changes.sharing import loans
from core.language import hours_in_words
from hours.closing import close_period
from hours.past import worked_before
from hours.rostered import Rota
from hours.timesheet import Timesheet
from planning.drafts.gaps import gaps
from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs
from publishing.versions import publish_draft
from rosters.record.standing import as_it_stands
from rosters.record.writing import rebuild
from solver.scoring.changes import Change
from tests.filling import forms_in, open_form
from tests.hours.ward import MONDAY, SHIFTS, day
from tests.solver.cases import make_case
from wards.calendar.periods import open_period
from wards.models import Loan, Ward
from wards.setup.creating import create_ward

ON_SITE = {"name": "On site", "code": "B", "on_call": "site", "start": "20:00", "end": "07:15", "contract_percent": 60}
AT_HOME = {"name": "At home", "code": "R", "on_call": "home", "start": "15:30", "end": "07:15", "contract_percent": 0}
WEEKLY = {"kind": "total", "name": "Week", "of": "hours", "max": 48, "per": "week"}
FIGURES = ("Working time", "Hours worked", "On call, hours")


@pytest.fixture
def ward(ward_of):
    made = ward_of(WEEKLY, staff=("ada", "bea", "cal"))
    made.change("shift", made.shift("E"), code="F", name="Früh", start="07:15", end="15:27", hours="7.7")
    made.change("shift", made.shift("D"), code="S", name="Spät", start="11:48", end="20:00", hours="7.7")
    made.change("add-on-call", **ON_SITE, added_to=["S", "OFF"], min=1, rests=True, most=6)
    made.change("add-on-call", **AT_HOME, added_to=["F", "OFF"], min=0)
    return made


def draft(ward, period=None, **rows):
    """A draft of these rows, whose states are parted by spaces."""
    period = ward.fresh(period)
    roster = {staff: (row.replace(".", "OFF").split() + ["OFF"] * 28)[:28] for staff, row in rows.items()}
    return start_draft(period, "change", Inputs(period).filled(roster, {}), ward.head.account)


def publish(ward, period=None, **rows):
    return publish_draft(draft(ward, period, **rows), ward.head.account, "A change", "Accepted")


def standing(ward):
    return as_it_stands(ward.fresh().versions.last())


def short_on(ward, number):
    found = (gap.dated_shifts[0] for gap in gaps(standing(ward), ward.ward))
    return {each.shift.code for each in found if each.date == day(number)}


def test_a_late_shift_and_on_call_on_site(ward):
    ward.ward.rules.create(kind="cover", name="Late", definition={"of": ["S"], "min": 1})
    version = publish(ward, ada="S+B")
    assert ward.paid(*FIGURES) == (18.95, 14.45, 11.25)
    assert (short_on(ward, 1), short_on(ward, 2)) == (set(), {"S", "B"})
    assert ward.events()[1] == tuple(datetime.combine(day(n), at, UTC) for n, at in ((1, time(20)), (2, time(7, 15))))
    assert ">S+B<" in ward.head.read("version", ward.period, version.number)
    assert f"On site · {hours_in_words(11.25)} on call" in ward.ada.read("hours-account", ward.period, ward.nurse())
    following = ward.next_period()
    assert worked_before(following, 17, [])[ward.nurse().pk].hours == 18.95


def test_with_four_early_shifts_the_week_is_over_48(ward):
    publish(ward, ada="S+B . F F F F", bea="S+B F")
    assert ward.paid(*FIGURES) == (49.75, 45.25, 11.25)
    own = {(rule, staff) for rule, staff, _when in ward.breaches() if staff}
    assert own == {("Week", "ada"), ("On site: the next day is off", "bea")}


def test_on_call_at_home_is_no_work_and_no_night(ward):
    version = publish(ward, ada="F+R")
    assert ward.paid(*FIGURES, "Night") == (7.7, 7.7, 15.75, 0)
    grid = ward.head.get(ward.head.url("version", ward.period, version.number)).context["grid"]
    assert next(grid.rows()).totals == (7.7, 0, 0)
    ward.go_to(3)
    ward.record("extra", 2, start="02:00", end="04:00")
    assert ward.paid(*FIGURES) == (9.7, 9.7, 15.75)


def test_each_duty_keeps_its_row_and_its_event(ward):
    def rows():
        return list(ward.period.duties.order_by("pk").values())

    def uids():
        return [each.uid.value for each in vobject.readOne(ward.ada.get("/calendar/ada.ics").text).contents["vevent"]]

    publish(ward, ada="S")
    (plain,) = uids()
    publish(ward, ada="S+B")
    both, events = rows(), uids()
    assert events[0] == plain != events[1]
    publish(ward, ada=".+B")
    assert (uids(), ward.paid("Hours worked")) == (events[1:], 6.75)
    ward.change("shift", ward.shift("S"), code="L")
    ward.change("shift", ward.shift("B"), code="X")
    assert Inputs(ward.fresh()).carry(ward.period.versions.all()[1].snapshot).roster["ada"][0] == "L+X"
    publish(ward, ada="L+X")
    assert rows() == both
    rebuild(ward.fresh())
    assert rows() == both


def test_the_two_figures_hold_from_a_date(ward):
    publish(ward, ada="S+B . . S+B")
    ward.go_to(3)
    ward.change("shift", ward.shift("B"), contract_percent=80, working_percent=80, holds_from=day(4))
    assert ward.paid(*FIGURES) == (37.9, 28.9, 22.5)  # until it is published
    publish(ward, ada="S+B . . S+B")
    assert ward.paid(*FIGURES) == (18.95 + 16.7, 31.15, 22.5)
    assert "published and past" in ward.edit("shift", ward.shift("B"), working_percent=50, holds_from=day(1)).text


def test_sickness_takes_both_and_a_call_fills_the_on_call(ward):
    ward.ward.rules.create(kind="cover", name="Late", definition={"of": ["S"], "min": 2})
    publish(ward, ada=". S+B", bea=". S")
    ward.go_to(2)
    ward.away(2, 2, "Sickness")
    assert short_on(ward, 2) == {"S", "B"}
    assert ward.paid(*FIGURES, "Credited") == (0, 0, 0, 14.45)
    url = ward.head.url("find-cover", day(2), ward.shift("B"))
    offered = [form for form in forms_in(ward.head.get(url).text, url) if "option" in form.filled()]
    assert len(offered) == 2
    for form in offered:  # the second comes too late
        form.send(ward.head)
    taker = [row[1] for row in standing(ward).roster.values()]
    assert taker in (["LEAVE", "S+B", "OFF"], ["LEAVE", "S", "OFF+B"])
    assert short_on(ward, 2) == {"S"}
    assert sum(row["On call, hours"] for row in ward.payroll().values()) == 11.25
    assert ward.paid("Credited") == 14.45


def test_falling_ill_in_the_night_leaves_the_shift_worked(ward):
    publish(ward, ada=". S+B")
    ward.clock.move_to(datetime.combine(day(3), time(2, 5), UTC), tick=True)
    ward.head.force_login(ward.head.account)
    duty = ward.period.duties.get(is_added=True)
    answer = open_form(ward.head, ward.head.url("how-long", duty), ["left_at"]).send(
        ward.head, left_at="02:00", until=day(3)
    )
    assert answer.status_code == 302
    expected = (13.7, 11.3, 6, 3.15)
    assert ward.paid(*FIGURES, "Credited") == expected
    url = ward.head.url("find-cover", day(2), ward.shift("B"))
    form = next(form for form in forms_in(ward.head.get(url).text, url) if "option" in form.filled())
    assert form.send(ward.head, comes_at="03:15").status_code == 302
    assert ward.paid(*FIGURES, staff="bea") == (4, 2.4, 4)
    assert short_on(ward, 2) == set()
    version = publish(ward, ada=". S+B", cal=". . . . F")
    assert version.roster["ada"][1] == "LEAVE"
    assert ward.paid(*FIGURES, "Credited") == expected
    assert Timesheet(ward.fresh(), Rota.of(version.snapshot)).lines("ada") == Timesheet(ward.fresh()).lines("ada")


def test_the_editor_adds_and_removes_it(ward):
    number = draft(ward, ada="S").number
    for was, state, status in (("S", "S+B", 200), ("S+B", "B", 409), ("S+B", "F+B", 409), ("S+B", "S", 200)):
        cells = json.dumps([{"staff": "ada", "date": str(day(1)), "was": was, "state": state}])
        assert ward.head.post(ward.head.url("edit", ward.period, number), {"cells": cells}).status_code == status


def test_times_that_overlap_are_refused_from_either_side(ward):
    assert "overlaps Spät, 11:48 to 20:00" in ward.edit("shift", ward.shift("R"), added_to=["F", "S", "OFF"]).text
    assert "overlaps On site, 20:00 to 07:15" in ward.edit("shift", ward.shift("S"), end="20:30").text
    assert "but not fewer" in ward.edit("shift", ward.shift("B"), added_to=["S"]).text
    assert "is added to this shift" in html.unescape(ward.admin.send("remove-shift", ward.shift("S")).text)


def test_the_next_period_sees_the_last_day(ward):
    publish(ward, ada=". " * 27 + "S+B")
    following = ward.next_period()
    publish(ward, following, ada="F")
    assert ward.case(following).person["ada"].history[-1] == "S+B"
    assert ("On site: the next day is off", "ada", day(29)) in ward.breaches(following)


def test_someone_who_is_free_again_gets_both_back(ward):
    publish(ward, ada=". S+B")
    sickness = ward.away(2, 2, "Sickness")
    publish(ward, bea="F")
    assert ward.paid("Hours worked", "Credited") == (0, 14.45)
    sickness.delete()
    settle(ward.fresh(), f"free {ward.nurse().pk}", Reply.PUT_BACK, ward.head.account)
    assert ward.paid(*FIGURES) == (18.95, 14.45, 11.25)
    assert ward.period.duties.filter(nurse=ward.nurse()).count() == 2


def test_an_on_call_that_is_new_since_publishing_can_be_booked(ward):
    publish(ward, ada="F")
    ward.change(
        "add-on-call", **AT_HOME | {"name": "Second", "code": "Q", "contract_percent": 20}, added_to=["F"], min=1
    )
    book(ward.ward, [Change("ada", day(1), "F", "F+Q")], ward.head.account, "Cover")
    assert ward.paid(*FIGURES) == (7.7, 10.85, 15.75)
    assert standing(ward).roster["ada"][0] == "F+Q"


def test_a_change_to_a_closed_period_is_corrected_in_the_next(ward):
    publish(ward, ada="S+B")
    publish(ward, following := ward.next_period())
    ward.go_to(30)
    close_period(ward.fresh(), ward.head.account)
    ward.correct("shift", ward.shift("B").pk, contract_percent=80, holds_from=day(1))
    assert ward.paid(*FIGURES) == (18.95, 14.45, 11.25)
    assert ward.paid(*FIGURES, period=following) == (0, 2.25, 0)


def test_another_ward_sees_it_and_a_loan_frees_the_whole_day(ward):
    publish(ward, ada="S+B . . F+R . . S+B")
    host = Ward(name="Host")
    create_ward(host, make_case(staff=[{"id": "zoe"}], shifts=SHIFTS, days=28, start=str(MONDAY)), 37.5)
    theirs = open_period(host, MONDAY, None)
    loan = Loan.objects.create(nurse=ward.nurse(), ward=host, first_day=day(7), last_day=day(8))
    loans.accept(loan, ward.head.account, [], None)
    assert ward.paid(*FIGURES) == (26.65, 22.15, 27)
    case = Inputs(theirs).build_case()
    guest = case.person[Loan.objects.get().guest.code]
    assert [(each.start, each.end, each.hours) for each in guest.stints] == [
        ("11:48", "20:00", 7.7),
        ("20:00", "07:15", 11.25),
    ]
    assert not case.shift[guest.fixed[day(4)]].is_night


def test_an_absence_from_the_small_hours_leaves_the_evening_worked(ward):
    publish(ward, ada="S+B")
    ward.go_to(3)
    sickness = ward.away(2, 2, "Sickness")
    sickness.begins_at = datetime.combine(day(2), time(2), UTC)
    sickness.save()
    assert publish(ward, ada="S+B", bea=". . . . F").roster["ada"][0] == "LEAVE"
    assert ward.paid(*FIGURES, "Credited") == (13.7, 11.3, 6, 3.15)


def test_on_call_that_stands_alone(ward):
    ward.change("add-on-call", **ON_SITE | {"name": "Whole day", "code": "W", "start": "07:15"}, min=0)
    publish(ward, ada="W")
    assert ward.paid(*FIGURES) == (24, 14.4, 24)


def test_a_new_on_call_opens_no_shift_in_what_is_published(ward):
    publish(ward, ada="S+B")
    before = [item.text for item in attention_for(ward.ward)]
    ward.change("add-on-call", **AT_HOME | {"name": "Second call", "code": "Q"}, added_to=["F"], min=1)
    assert [item.text for item in attention_for(ward.ward)] == before != []
    following = Inputs(open_period(ward.ward, day(29), None)).carry(None)
    assert "Q" in {gap.dated_shifts[0].shift.code for gap in gaps(following, ward.ward)}
