"""Standing hours of a person's own, set on their page."""

from datetime import UTC, datetime

import pytest

from changes.attention.listing import attention_for
from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs
from rosters.record.standing import as_it_stands
from solver import check, solve
from tests.filling import open_form
from tests.hours.ward import HoursWard, day


@pytest.fixture
def w(db, time_machine):
    return HoursWard(time_machine)


def standing(w, **typed):
    url = w.head.url("add-limit", w.nurse(), "hours")
    return open_form(w.head, url).send(w.head, **{"shifts": "E", "start": "08:00", "end": "13:00", **typed})


def test_standing_hours_count_at_once_on_their_weekdays(w):
    w.publish(ada="EEED")
    assert standing(w, weekdays=["mon", "wed", "thu"], break_minutes=30).status_code == 302
    assert w.paid("Hours worked") == 4.5 + 8 + 4.5 + 11.5
    assert w.events()[0] == (datetime(2027, 2, 1, 8, tzinfo=UTC), datetime(2027, 2, 1, 13, tzinfo=UTC))


def test_standing_hours_leave_the_past_alone_unless_it_is_corrected(w):
    w.publish(ada="EEEE")
    w.go_to(3)
    assert "published and past" in standing(w, first_day=day(1)).text
    standing(w)
    assert w.paid("Hours worked") == 8 + 8 + 5 + 5
    w.go_to(4)
    limit = w.nurse().limits.get()
    assert "correct the past" in w.edit("limit", limit.pk, end="12:00").text
    w.correct("limit", limit.pk, end="12:00")
    assert w.paid("Hours worked") == 8 + 8 + 4 + 4


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ({"end": "08:00"}, "It cannot end as it starts."),
        ({"break_minutes": 300}, "The break must be shorter than the shift."),
        ({"start": "16:00", "end": "18:00"}, "16:00–18:00 lies outside Early, 07:00–15:00."),
        ({"start": "13:00", "end": "08:00"}, "That lasts 19"),
    ],
)
def test_standing_hours_that_make_no_sense_are_refused(w, typed, why):
    assert why in standing(w, **typed).text
    assert not w.nurse().limits.exists()


def test_the_solver_counts_standing_hours_toward_the_contract_and_the_draft_shows_them(db, time_machine):
    w = HoursWard(time_machine, {"kind": "contract", "within": 0})
    w.change("nurse", w.nurse().pk, hours_a_week="25")
    standing(w)
    w.nurse().limits.create(kind="only", shifts=["E"])
    case = w.case()
    alone = case.but(staff=case.staff[:1])
    roster = solve(alone, time_limit=10).roster
    assert list(roster["ada"]).count("E") == 20

    draft = start_draft(w.period, "made", Inputs(w.period).filled(roster, {}), None)
    row = next(w.head.get(w.head.url("draft", w.period, draft.number)).context["grid"].rows())
    assert (row.totals[0], row.balance) == (100, 0)
    assert {cell.times for cell in row.cells if cell.state == "E"} == {"08:00–13:00"}


def test_rest_goes_by_standing_hours(db, time_machine):
    w = HoursWard(time_machine, {"kind": "rest", "min_hours": 12})
    w.publish(ada="DE")
    assert as_it_stands(w.fresh().versions.last()).score.hard
    standing(w)
    assert not as_it_stands(w.fresh().versions.last()).score.hard
    assert not check(w.case(), w.fresh().versions.last().roster).hard
    assert not attention_for(w.ward)


def test_the_printout_has_one_note_for_standing_hours_and_one_for_a_day_that_differs(w):
    w.publish(ada="EEEEE")
    standing(w)
    w.head.post(f"{w.head.url('own-times', day(2))}?staff=ada", {"start": "08:00", "end": "11:00"})
    (page,) = w.head.get(w.head.url("version-printout", w.period, 1)).context["paper"].pages
    notes = [key.meaning for key in page.legend if "Ada" in key.meaning]
    assert notes == ["As a rule 08:00–13:00: Ada", "Tue 2 Feb, 08:00–11:00: Ada"]
