"""The line of one of a ward's own nurses, judged without building the case of the whole ward."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache, cached_property
from typing import Any

from changes.booking.market import Market
from planning.inputs.data import Elsewhere, PeriodData, ShiftElsewhere
from planning.inputs.reading.others import times_of
from planning.inputs.reading.record import with_those_named_beside
from rosters.dated_shifts import DatedShift
from rosters.models.versions import in_force
from rosters.record.reading import by_person
from rosters.record.stints import RealTimes
from rosters.second_duties import second_duty_findings
from rosters.snapshots import Snapshot
from solver import InputError
from solver.problem.traits import Concerns
from solver.rules import KINDS
from solver.rules.naming import RuleData
from solver.scoring.changes import Change, applied, case_of_one
from solver.scoring.checker import Finding, beyond, rule_findings
from wards.models import Nurse, Ward
from wards.people.memberships import home_on

NEAR = timedelta(days=7)
"""How many days before a period a shift can still break one of that period's rules."""


@dataclass(frozen=True)
class ShiftChange:
    """Someone takes a shift in one of their memberships, or gives it up."""

    membership: Nurse
    dated_shift: DatedShift
    is_taken: bool = True
    is_second: bool = False
    """Whether it is taken beside the day's other work, and not in its place."""


class HomeLine:
    def __init__(self, market: Market, nurse: Nurse) -> None:
        self.market, self.nurse = market, nurse

    @cached_property
    def data(self) -> PeriodData:
        return narrowed(self.market.inputs.data, self.nurse.code)

    @cached_property
    def now(self) -> Snapshot:
        return self.market.under(self.data)

    @cached_property
    def known(self) -> list[Finding]:
        """The breaches that the nurse has already, and those that their head has accepted."""
        accepted = self.market.version.breaches if self.market.version else []
        return [*self.findings(self.now, ()), *accepted]

    def findings(self, now: Snapshot, changes: Sequence[Change]) -> list[Finding]:
        if self.nurse.code not in now.roster:
            return []
        alone = case_of_one(now.case, self.nurse.code, with_goals=False)
        roster = applied(now.case, now.roster, changes)
        found = list(rule_findings(alone, roster))
        return [*found, *beyond(second_duty_findings(now.case, roster, self.nurse.code), found)]

    def breaches(self, changes: Sequence[Change]) -> list[Finding]:
        """The breaches that these changes to the nurse's own cells would bring."""
        return beyond(self.findings(self.now, changes), self.findings(self.now, ()))

    def breaches_beside(self, step: ShiftChange) -> list[Finding]:
        """The breaches that a second duty on this ward would bring."""
        after = self.market.under(self.with_steps([step], ()))
        return beyond(self.findings(after, ()), self.findings(self.now, ()))

    def is_broken_by(self, steps: Sequence[ShiftChange], homes: Sequence[Nurse]) -> bool:
        """Whether these steps, in this ward or in any other, would bring a breach here."""
        here = [each for each in steps if each.membership == self.nurse and not each.is_second]
        taken = [Change(self.nurse.code, each.dated_shift.date, "", each.dated_shift.shift.code) for each in here]
        others = [each for each in steps if each not in here]
        now = self.market.under(self.with_steps(others, homes)) if others else self.now
        return bool(beyond(self.findings(now, self.market.within(taken)), self.known))

    def with_steps(self, steps: Sequence[ShiftChange], homes: Sequence[Nurse]) -> PeriodData:
        own = self.data.elsewhere.get(self.nurse.code, Elsewhere([], [], [], 0))
        shifts, zone = list(own.shifts), self.market.ward.on(self.market.period.end).zone
        stints = list(self.data.stints.get(self.nurse.code, ()))
        for step in sorted(steps, key=lambda each: each.is_taken):
            when, times = times_of([step.dated_shift], zone)
            if step.is_second:
                shift = step.dated_shift.shift
                worked = times._replace(hours=shift.as_worked.credited_hours)
                stints.append(RealTimes(when, shift.code if step.membership == self.nurse else times, worked, True))
                continue
            shifts = [each for each in shifts if each.date != when]
            if step.is_taken:
                is_owed_here = step.membership.source == Nurse.Source.BORROWED and home_on(when, homes) == self.nurse
                shifts.append(ShiftElsewhere(when, times, step.membership.ward.name, is_owed_here))
        shifts.sort(key=lambda each: each.date)
        elsewhere = {**self.data.elsewhere, self.nurse.code: own._replace(shifts=shifts)}
        return replace(self.data, elsewhere=elsewhere, stints={self.nurse.code: stints} if stints else {})


def narrowed(data: PeriodData, staff: str) -> PeriodData:
    """A period's data cut down to one person, with the cover and the hard personal rules."""
    rules = {key: rule for key, rule in data.rules.by_id.items() if bears_on_a_booking(rule)}
    kept = with_those_named_beside({staff}, rules.values())

    def of_those_kept(by_code: Mapping[str, Any]) -> dict[str, Any]:
        return {code: own for code, own in by_code.items() if code in kept}

    def those_kept(ids: Sequence[int], members: Sequence[Any]) -> dict[str, Any]:
        by_id = {key: each for key, each in zip(ids, members, strict=True) if each.code in kept}
        return {"nurse_ids": list(by_id), "staff": list(by_id.values())}

    following = data.following
    if following:
        following = following._replace(**those_kept(following.nurse_ids, following.staff))
    return replace(
        data,
        rules=data.rules._replace(by_id=rules),
        earlier_rules=[],
        **those_kept(data.nurse_ids, data.staff),
        elsewhere=of_those_kept(data.elsewhere),
        stints=of_those_kept(data.stints),
        owed_days=None,
        days_off_elsewhere=of_those_kept(data.days_off_elsewhere),
        guests=of_those_kept(data.guests),
        ahead=data.ahead and data.ahead._replace(lines=[line for line in data.ahead.lines if line[0] in kept]),
        following=following if following and following.staff else None,
    )


def bears_on_a_booking(rule: RuleData) -> bool:
    concerns = KINDS[rule["kind"]].traits.concerns
    return concerns is Concerns.A_SHIFT or (concerns is Concerns.ONE_PERSON and not rule.get("goal"))


class Homes:
    """Some people's memberships of a ward's own staff, and their lines in the published periods about some dates."""

    def __init__(self, people: Iterable[int], dates: Collection[date]) -> None:
        self.people, self.dates = set(people), dates
        self.line = cache(HomeLine)
        self.is_broken = cache(self._is_broken)

    @cached_property
    def memberships(self) -> dict[int, list[Nurse]]:
        """The people's memberships of a ward's own staff, by the person's id."""
        return by_person(Nurse.objects.own().filter(person__in=self.people).select_related("ward"))

    @cached_property
    def markets(self) -> list[Market]:
        wards = {membership.ward_id for own in self.memberships.values() for membership in own}
        near = in_force().filter(period__end__gte=min(self.dates), period__start__lte=max(self.dates) + NEAR)
        return [Market(version.period, version, only=self.people) for version in near.filter(period__ward__in=wards)]

    def of(self, nurse: Nurse) -> list[Nurse]:
        return self.memberships.get(nurse.person_id, [])

    def line_on(self, membership: Nurse, when: date) -> HomeLine | None:
        """The nurse's line in the period that has that day. None if their ward has not published it."""
        return next((line for line in self.lines_near(membership, [when]) if line.market.period.start <= when), None)

    def lines_near(self, membership: Nurse, dates: Collection[date]) -> Iterator[HomeLine]:
        for market in self.markets:
            first, last = market.period.start - NEAR, market.period.end
            if market.period.ward_id == membership.ward_id and any(first <= when <= last for when in dates):
                yield self.line(market, membership)

    def objecting(self, steps: Sequence[ShiftChange], but: Ward | None = None) -> Ward | None:
        """One of the person's own wards in which these steps of theirs would break a rule."""
        for membership in self.of(steps[0].membership):
            if membership.ward != but and self.is_broken(membership, tuple(steps)):
                return membership.ward
        return None

    def _is_broken(self, membership: Nurse, steps: tuple[ShiftChange, ...]) -> bool:
        dates = [each.dated_shift.date for each in steps]
        try:
            for line in self.lines_near(membership, dates):
                period = line.market.period
                if membership.is_employed(period.start, period.end) and line.is_broken_by(steps, self.of(membership)):
                    return True
        except InputError:  # that ward's set-up is at fault, so nothing can be promised
            return True
        return False

    def undecided(self, guest: Nurse, when: date) -> Ward | None:
        """A borrowed guest's own ward, if that ward has not yet published the day, and so may still need them."""
        for membership in self.of(guest) if guest.source == Nurse.Source.BORROWED else ():
            if membership.is_employed(when) and not self.line_on(membership, when):
                return membership.ward
        return None
