"""Patterns of shifts for the guided set-up. They bring shifts, rules and goals, and no staff or cover."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core.watching import unwatched
from solver.io.validation import parse_case
from solver.problem.case import Case
from wards.calendar.periods import open_period, usual_deadline
from wards.models import Period, Ward
from wards.setup.creating import create_ward
from wards.setup.presets import Preset, forbid_nights_before_leave
from wards.setup.words import own_codes, recoded

Times = Mapping[str, Mapping[str, Any]]
"""The start, the end and the break of shifts, by their codes in the reader's language."""


@dataclass(frozen=True)
class ShiftPattern(Preset):
    def in_own_words(self) -> Case:
        return parse_case(recoded(self.translated_data(), own_codes())).but(staff=())

    def usual_times(self) -> Times:
        return {
            shift.code: {
                "start": shift.start,
                "end": shift.end,
                "break_minutes": round(shift.span[1] - shift.span[0] - 60 * shift.credited_hours),
            }
            for shift in self.in_own_words().shifts
        }

    @transaction.atomic
    def start_ward(self, ward: Ward, times: Times, start: date) -> Period:
        """Sets up a ward and its first period. `ward` keeps its weekend, week start, full time and period length."""
        case, weeks = self.in_own_words(), ward.period_weeks
        create_ward(ward, case.but(weekend=tuple(ward.weekend), week_start=ward.week_start), ward.full_time_hours)
        with unwatched():
            ward.period_weeks = weeks
            ward.save(update_fields=["period_weeks"])
            for code, own in {**self.usual_times(), **times}.items():
                ward.shifts.filter(code=code).update(hours=None, **own)
        forbid_nights_before_leave(ward, [shift.code for shift in case.shifts if shift.is_night])
        return open_period(ward, start, usual_deadline(ward, start))


PATTERNS = {
    pattern.key: pattern
    for pattern in [
        ShiftPattern(
            "long-days",
            _("Long days and nights"),
            _("Shifts of about twelve hours, with an early shift to make up hours."),
            full_time=37.5,
        ),
        ShiftPattern(
            "three-shifts",
            _("Early, late and night"),
            _("Three shifts a day, with two days off after nights."),
            full_time=40,
        ),
    ]
}
