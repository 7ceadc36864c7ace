"""The month's calendar on "My shifts". It is made from the record, and loads the version's case only for reasons."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _

from changes.swaps.waiting import Wait
from core.dates import week_of
from grid.absences import OFF_THE_STAFF
from grid.cells import (
    FILLED_IN,
    GIVEN_BACK,
    MOVED,
    GridCell,
    colour_of,
    rest_sign,
    sign_of,
    wanted_legend,
    with_heart,
)
from grid.days import day_sign, day_times
from hours.accounts import owed_days_of
from pages.my_shifts.moves import own_moves
from pages.my_shifts.own_days import OwnDay, OwnDays
from pages.my_shifts.rest import days_of_rest
from pages.my_shifts.wanted import own_wanted_days
from rosters.models import Version
from rosters.models.versions import unmet_in
from rosters.record.reading import EXTRA
from rosters.record.work import Work
from rosters.snapshots import ELSEWHERE
from solver.problem.fields import LEAVE, OFF


@dataclass(frozen=True)
class AgendaDay:
    date: date
    sign: str
    times: str
    name: str
    classes: str
    posts: str


class Agenda:
    def __init__(self, version: Version, days: OwnDays, changed: Collection[date], waiting: Sequence[Wait]) -> None:
        self.version, self.nurse, self.changed, self.waiting = version, days.nurse, changed, waiting
        period = version.period
        owed = owed_days_of(version, self.nurse)
        self.owed_accounts = owed.accounts.get(self.nurse.code, []) if owed else []
        self.given_back = owed.given(self.nurse.code) if owed else {}
        self.days = {when: days.on(when) for when in period.dates}
        self.rest = days_of_rest(version, days) - self.given_back.keys()
        self.rest_sign = rest_sign([*version.shift_ids, *(kind.code for kind in self.given_back.values())])
        self.moves = own_moves(version, self.nurse.code, self.days)
        self.moved = self.moves.by_date if self.moves else {}
        self.filled_in = self.moves.filled_in if self.moves else {}
        self.wanted = own_wanted_days(version, self.nurse, self.days)
        self.today, self.first_weekday = period.ward.today, period.ward.on(period.start).first_weekday
        self.shift_numbers = {key: number for number, key in enumerate(sorted(version.shift_ids.values()))}

    def weeks(self) -> list[list[AgendaDay | None]]:
        drawn = {when: self.drawn(day) for when, day in self.days.items()}
        firsts = sorted({week_of(when, self.first_weekday) for when in drawn})
        return [[drawn.get(first + timedelta(offset)) for offset in range(7)] for first in firsts]

    def weekday_names(self) -> list[object]:
        return [WEEKDAYS_ABBR[(self.first_weekday + offset) % 7] for offset in range(7)]

    def drawn(self, day: OwnDay) -> AgendaDay:
        waits = [f"{wait.title}: {wait.standing}" for wait in self.waiting if day.date in wait.dates]
        marks = {
            "today": day.date == self.today,
            "gone": day.date < self.today,
            "differs": day.date in self.changed,
            MOVED: day.date in self.moved,
            FILLED_IN: day.date in self.filled_in,
            "in-charge": day.is_in_charge,
            "awaited": bool(waits),
        }
        sign, look = self.sign_and_look(day)
        classes = " ".join([look, *(mark for mark, is_on in marks.items() if is_on)])
        words = _("Rest after a night") if day.date in self.rest else str(self.given_back.get(day.date, day.words))
        if move := self.moved.get(day.date):
            words = _("%(state)s in place of %(asked)s") % {"state": words, "asked": move.asked}
        if wanted := self.wanted.get(day.date):
            (heart,) = wanted_legend([wanted.mark])
            sign, classes, words = with_heart(sign, wanted.mark), f"{classes} {wanted.mark}", f"{words}, {heart.title}"
        name = ", ".join([words, _("in charge"), *waits] if day.is_in_charge else [words, *waits])
        posts = ", ".join(work.duty.post for work in day.duties if work.duty.post)
        return AgendaDay(day.date, sign, day_times(day.duties), name, classes, posts)

    def sign_and_look(self, day: OwnDay) -> tuple[str, str]:
        if day.duties:
            codes = [work.shift.code if day.is_here(work) else ELSEWHERE + work.shift.code for work in day.duties]
            return day_sign(codes), self.colour(day.here) if day.here else "elsewhere"
        if day.is_off_staff:
            return OFF_THE_STAFF, "absent"
        if day.is_away:
            return sign_of(LEAVE), "leave"
        if kind := self.given_back.get(day.date):
            return kind.code, GIVEN_BACK
        if day.date in self.rest:
            return self.rest_sign, "after-night"
        return (ELSEWHERE, "elsewhere") if day.lent_to else (sign_of(OFF), "off")

    def colour(self, duties: Sequence[Work]) -> str:
        """The colour of the first of the ward's shifts among these duties, as in the ward's grid."""
        for work in duties:
            if work.duty.shift_id:
                return colour_of(work.as_rostered, self.shift_numbers.get(work.duty.shift_id, len(self.shift_numbers)))
        return "extra"

    def shifts_shown(self) -> Iterator[GridCell]:
        shifts: dict[int, list[Work]] = {}
        for day in self.days.values():
            for work in day.here:
                if work.duty.shift_id:
                    shifts.setdefault(work.duty.shift_id, []).append(work)
        for _key, duties in sorted(shifts.items()):
            times = dict.fromkeys(f"{work.as_rostered.start}–{work.as_rostered.end}" for work in duties)
            yield GridCell(duties[0].shift.code, self.colour(duties), f"{duties[0].name}, {'; '.join(times)}")

    def legend(self) -> Iterator[GridCell]:
        days = self.days.values()
        yield from self.shifts_shown()
        with_more = (day for day in days if not any(work.duty.is_added for work in day.duties))  # not S+B
        if any(EXTRA in self.sign_and_look(day)[0] for day in with_more):
            yield GridCell(EXTRA, "extra", _("Extra duty"))
        if any(day.elsewhere or day.lent_to for day in days):
            yield GridCell(ELSEWHERE, "elsewhere", _("On another ward"))
        if self.rest:
            yield GridCell(self.rest_sign, "after-night", _("Rest after a night"))
        yield GridCell(sign_of(OFF), "off", _("Day off"))
        yield from (GridCell(kind.code, GIVEN_BACK, kind.name) for kind in dict.fromkeys(self.given_back.values()))
        yield GridCell(sign_of(LEAVE), "leave", _("Away"))
        if any(day.is_off_staff and not day.duties for day in days):
            yield GridCell(OFF_THE_STAFF, "absent", _("Not on the staff"))
        if any(day.is_in_charge for day in days):
            yield GridCell("", "in-charge", _("In charge"))
        yield from wanted_legend({day.mark for day in self.wanted.values()})
        if self.filled_in:
            yield GridCell("", FILLED_IN, _("Filled in: not picked"))
        if self.moved:
            is_picked = any(move.is_picked for move in self.moved.values())
            yield GridCell("", MOVED, _("Not as you picked") if is_picked else _("Not as in your rotation"))

    def unmet_wishes(self) -> dict[date, str]:
        """What the roster gives on each day to come on which the nurse is not away, and has an unmet wish."""
        version, found = self.version, {}
        if version.period.end < self.today:
            return {}
        unmet = unmet_in(version.snapshot) if version.unmet_wishes is None else version.unmet_wishes
        for number in unmet.get(self.nurse.code, ()):
            day = self.days[version.period.start + timedelta(number)]
            if day.date >= self.today and not day.is_away:
                found[day.date] = day.shift_to_swap.name if day.shift_to_swap else day.words
        return found
