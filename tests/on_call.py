"""An on-call that is past, for the walks over every form, whose wards have their rosters far ahead."""

from datetime import date

from planning.drafts.lifecycle import draft_to_change
from publishing.versions import publish_draft
from rosters.record.writing import times_of
from solver.problem.shifts import Shift
from wards.calendar.periods import open_period

AT_HOME = Shift(code="R", start="15:30", end="07:15", hours=0, working_hours=0, on_top_of=["OFF"])
CALLED = {"start": "02:00", "end": "04:00"}


def on_call_in(period, nurse, **more):
    return period.duties.create(
        nurse=nurse, date=period.start, **times_of(AT_HOME, period.start, period.ward.zone), **more
    )


def past_on_call(nurse):
    period = open_period(nurse.ward, date(2020, 1, 6), None)
    publish_draft(draft_to_change(period, None), None, reason="An empty month")
    return on_call_in(period, nurse)
