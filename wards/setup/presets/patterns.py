"""The kinds of ward in the guided set-up. They bring shifts, rules, goals and a guess at the cover, and no staff."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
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
    mix: Mapping[str, int] = field(default_factory=dict)
    """The usual proportions of people on the shifts that need cover."""
    days_open: int = 7

    def own_mix(self) -> dict[str, int]:
        return {own_codes()[code]: part for code, part in self.mix.items()}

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
            ward.period_weeks, ward.kind = weeks, self.key
            ward.save(update_fields=["period_weeks", "kind"])
            for code, own in {**self.usual_times(), **times}.items():
                ward.shifts.filter(code=code).update(hours=None, **own)
        forbid_nights_before_leave(ward, [shift.code for shift in case.shifts if shift.is_night])
        return open_period(ward, start, usual_deadline(ward, start))


class BlankPattern(ShiftPattern):
    @cached_property
    def case(self) -> Case:
        """A month with nothing in it. No case file can be so empty."""
        return PATTERNS["three-shifts"].case.but(shifts=(), staff=(), goals=(), rules=())

    def in_own_words(self) -> Case:
        return self.case


PATTERNS: dict[str, ShiftPattern] = {
    pattern.key: pattern
    for pattern in [
        ShiftPattern(
            "three-shifts",
            _("Early, late and night"),
            _("A general ward on three shifts a day, with two days off after nights."),
            full_time=40,
            mix={"E": 5, "L": 4, "N": 3},
        ),
        ShiftPattern(
            "long-days",
            _("Long days and nights"),
            _("Shifts of about twelve hours, with an early shift to make up hours."),
            full_time=37.5,
            mix={"LD": 7, "N": 5},
        ),
        ShiftPattern(
            "intensive-care",
            _("Intensive care"),
            _("Twelve-hour shifts, as many people by night as by day, and at most three nights in a row."),
            full_time=37.5,
            mix={"LD": 1, "N": 1},
        ),
        ShiftPattern(
            "day-unit",
            _("Day unit or clinic"),
            _("A day shift and a late one. Closed at night, at weekends and on holidays."),
            full_time=37.5,
            mix={"D": 3, "L": 1},
            days_open=5,
        ),
        ShiftPattern(
            "care-home",
            _("Care home"),
            _("Most people in the morning and the evening, and a few for up to four nights in a row."),
            full_time=37.5,
            mix={"E": 5, "L": 4, "N": 2},
        ),
        BlankPattern(
            "blank", _("A blank ward"), _("No shifts, rules or goals. You add your own, step by step."), full_time=40
        ),
    ]
}
