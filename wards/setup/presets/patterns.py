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
from solver.problem.calendar import HOLIDAY, WEEKEND
from solver.problem.case import Case
from solver.problem.fields import OFF, tidy
from wards.calendar.periods import open_period, usual_deadline
from wards.models import Period, Ward
from wards.people.hiring import HiredFor, group_for, keep_to_their_shifts
from wards.rules.cover import ANYONE, USUAL, CoverTable, Numbers, TableCell
from wards.setup.creating import create_ward
from wards.setup.presets import Preset, forbid_nights_before_leave
from wards.setup.tailoring import ShiftTerms, Tailoring
from wards.setup.words import own_codes, own_families, recoded
from wards.turns.weekends import a_day_earlier


@dataclass(frozen=True)
class ShiftPattern(Preset):
    mix: Mapping[str, int] = field(default_factory=dict)
    """The usual proportions of people on the shifts that need cover."""
    days_open: int = 7
    working_week: int | None = None
    """The working days of a week, in a kind whose contracts are usually counted in those."""
    week_start: str = ""
    """The first day of a week, in a kind that has its own whatever the country."""
    has_charge_nurses: bool = False
    """Whether each shift is proposed to have someone in charge."""

    def mix_in(self, ward: Ward) -> dict[str, int]:
        """The mix by the ward's codes. Its shifts were made in the kind's order, and may have other codes."""
        usual = [shift.code for shift in self.case.shifts if not (shift.manual or shift.on_top_of)]
        own = ward.shifts.filter(is_manual=False, on_call="").values_list("code", flat=True)
        return {code: self.mix[kinds] for kinds, code in zip(usual, own, strict=False) if kinds in self.mix}

    def in_own_words(self) -> Case:
        return parse_case(recoded(self.translated_data(), own_codes() | own_families()))

    def usual_terms(self) -> ShiftTerms:
        found: dict[str, dict[str, Any]] = {}
        for shift in self.in_own_words().shifts:
            length, paid = shift.span[1] - shift.span[0], 60 * shift.credited_hours
            found[shift.code] = {"name": shift.name, "code": shift.code, "start": shift.start, "end": shift.end}
            if shift.on_top_of:
                found[shift.code]["contract_percent"] = round(100 * paid / length)
            else:
                found[shift.code]["break_minutes"] = round(length - paid)
        return found

    def tailored(self, tailoring: Tailoring) -> Case:
        return parse_case(tailoring.applied_to(self.in_own_words()))

    @transaction.atomic
    def start_ward(self, ward: Ward, tailoring: Tailoring, start: date) -> Period:
        """Sets up a ward and its first period. `ward` keeps its weekend, week start, full time and period length."""
        case, weeks = self.tailored(tailoring).but(staff=()), ward.period_weeks
        create_ward(ward, case.but(weekend=tuple(ward.weekend), week_start=ward.week_start), ward.full_time_hours)
        gone = self.in_own_words().codes_in(tailoring.without)
        with unwatched():
            ward.period_weeks, ward.kind = weeks, self.key
            ward.save(update_fields=["period_weeks", "kind"])
            for code, usual in self.usual_terms().items():
                if code not in gone:
                    own = {**usual, **tailoring.shifts.get(code, {})}
                    ward.shifts.filter(code=tailoring.code(code)).update(hours=None, **own)
            if ward.counts_working_days:  # so that a head who has an office day on every working day ends at zero
                ward.shifts.filter(is_manual=True).update(hours=tidy(ward.full_time_hours / ward.leave_week))
            self.complete(ward)
        forbid_nights_before_leave(ward, [shift.code for shift in case.shifts if shift.is_night or shift.on_top_of])
        return open_period(ward, start, usual_deadline(ward, start))

    def complete(self, ward: Ward) -> None:
        """Gives a new ward what all wards of this kind have, beyond what the kind's file can say."""


class OnCallPattern(ShiftPattern):
    def complete(self, ward: Ward) -> None:
        """Closes the shifts at weekends and on holidays, and asks for one person on each on-call at every hour."""
        table, numbers = CoverTable(ward), {}
        no_one, one = Numbers(0, 0), Numbers(1, 1)
        for code, shift in table.shifts.items():
            is_all_day = shift.added_to == [OFF]
            if shift.on_call:
                numbers[TableCell(code, ANYONE, USUAL)] = no_one if is_all_day else one
            for days in (WEEKEND, HOLIDAY):
                numbers[TableCell(code, ANYONE, days)] = one if is_all_day else no_one
        table.store(numbers, {})


class DaysOrNightsPattern(ShiftPattern):
    def complete(self, ward: Ward) -> None:
        """Adds the groups of those hired for days and for nights. The weekend of night staff is a day earlier."""
        groups = {hired: group_for(hired, ward, ()) for hired in (HiredFor.DAYS, HiredFor.NIGHTS)}
        for hired, group in groups.items():
            keep_to_their_shifts(ward, hired, group)
        if ward.weekend:
            ward.group_weekends = [{"group": groups[HiredFor.NIGHTS], "weekend": a_day_earlier(ward.weekend)}]
            ward.save(update_fields=["group_weekends"])


class BlankPattern(ShiftPattern):
    @cached_property
    def case(self) -> Case:
        """A month with nothing in it. No case file can be so empty."""
        return PATTERNS["three-shifts"].case.but(shifts=(), staff=(), goals=(), rules=())

    def in_own_words(self) -> Case:
        return self.case

    def tailored(self, tailoring: Tailoring) -> Case:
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
        DaysOrNightsPattern(
            "days-or-nights",
            _("Days or nights, three shifts a week"),
            _("Twelve-hour shifts, staff hired for days or for nights, six-week periods, and overtime above 40 hours."),
            full_time=36,
            mix={"D": 1, "N": 1},
            week_start="sun",
            has_charge_nurses=True,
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
        OnCallPattern(
            "theatres",
            _("Theatres, with on-call"),
            _("An early and a late shift on weekdays. On-call, on site or at home, covers nights and weekends."),
            full_time=37.5,
            mix={"E": 4, "L": 1},
            days_open=5,
            working_week=5,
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
