"""Makes the people of a case, and each one's `Presence`: their part of full time and their days away."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from fractions import Fraction
from typing import Any

from planning.inputs.building import elsewhere
from planning.inputs.building.totals import Presence
from planning.inputs.data import LeaveSpan, Member, PeriodData
from preferences.allowance import points, within_allowance
from solver.problem.case import Case
from solver.problem.fields import LEAVE

Pins = Mapping[str, Mapping[date, str]]
"""The cells that the head has fixed, by staff id and date. An empty state frees a cell of its fixed shift."""


def staff_of(data: PeriodData, pins: Pins) -> list[dict[str, Any]]:
    return [person(data, member, leave, pins.get(member.code, {})) for member, leave in with_leave(data)]


def with_leave(data: PeriodData) -> Iterator[tuple[Member, list[LeaveSpan]]]:
    for key, member in zip(data.nurse_ids, data.staff, strict=True):
        yield member, [entry for entry in data.leave if entry.nurse_id == key]


def person(data: PeriodData, member: Member, leave: list[LeaveSpan], pins: Mapping[date, str]) -> dict[str, Any]:
    away = dates_away(data, member, leave)
    others = {when: each for when, each in elsewhere.days_elsewhere(data, member.code).items() if when not in away}
    taken = {when: state for when, (state, _ward) in others.items()}
    fixed_shifts = {when: state for when, state in data.fixed_shifts.get(member.code, ()) if when not in away} | taken
    fixed = {**fixed_shifts, **pins, **taken, **dict.fromkeys(away, LEAVE)}
    scores = {date.fromordinal(when): dict(day) for when, day in data.sheets.scores.get(member.code, {}).items()}
    allowance, spent = data.sheets.allowance, points(scores, away)
    return {
        "id": member.code,
        "name": "" if member.name == member.code else member.name,
        "groups": member.groups,
        "weekend": data.weekends.get(member.code),
        "history": elsewhere.history_of(data, member.code),
        "fixed": {when: state for when, state in sorted(fixed.items()) if state},
        "duties": fixed_shifts,
        "elsewhere": {when: ward for when, (_state, ward) in others.items()},
        "penalties": within_allowance(scores, away, allowance),
        "scale": allowance / spent if allowance and spent > allowance else 1,
        "lost": dict(data.lost.get(member.code, ())),
        "stints": elsewhere.stints_of(data, member.code),
        "untimed": dict(data.untimed.get(member.code, ())),
    }


def dates_away(data: PeriodData, member: Member, leave: Iterable[LeaveSpan]) -> set[date]:
    return {*member.not_employed, *(when for span in leave for when in data.extent.dates if span.covers(when))}


def presences_of(data: PeriodData, frame: Case) -> dict[str, Presence]:
    return {member.code: presence(data, member, leave, frame) for member, leave in with_leave(data)}


def presence(data: PeriodData, member: Member, leave: list[LeaveSpan], frame: Case) -> Presence:
    calendar = frame.calendar
    away = dates_away(data, member, [span for span in leave if span not in data.leave_within_totals])
    eves = {calendar.day(span.first_day) - 1 for span in leave if span.is_planned}
    parts = data.parts.get(member.code) or [Fraction(member.share, 100)] * frame.days
    for_others = set()
    if member.code not in data.guests and (others := data.elsewhere.get(member.code)):
        lent = {calendar.day(when) for when, _ward in others.lent}
        parts = [Fraction() if day in lent else part for day, part in enumerate(parts)]
        for_others = {calendar.day(shift.date) for shift in others.shifts if not shift.is_owed_here}
    return Presence(
        parts=tuple(parts),
        for_others=frozenset(for_others.intersection(calendar.known)),
        away=frozenset(map(calendar.day, away - frame.person[member.code].lost.keys())),
        eves=frozenset(eves.intersection(calendar.days)),
        was_away=member.code in data.away_before,
    )
