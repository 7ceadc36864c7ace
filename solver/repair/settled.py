"""What a repair may leave as it is: the past, what an absence has settled, and breaches that were accepted."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date

from solver.problem.case import Case, Rule
from solver.problem.clauses import Blocks, Clause, Headcount, Prices, Sequence, Tally
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Person, Roster
from solver.scoring.checker import Finding
from solver.scoring.clause_rules import Count, amount, days_of, excess, matches, person_of, shortfall


@dataclass(frozen=True)
class Keep:
    """A roster to stay close to."""

    roster: Roster
    since: date | None = None
    """The first date that may change. Earlier days are fact."""
    begun: frozenset[str] = frozenset()
    """The shifts of the date `since` that have begun, and so are fact too."""
    accepted: tuple[Finding, ...] = ()
    only_past: bool = False
    """Whether only the past is kept, so that the days from `since` on may change freely."""
    spares_the_sick: bool = True
    """Whether someone who has lost shifts to sickness may work no more hours than remain in their line."""
    fills_open_shifts: bool = False
    """Whether it is worth any change to fill a place, even one that was accepted as open or is only preferred."""


def still_open(case: Case, begun: frozenset[str]) -> dict[str, frozenset[str]]:
    """What each state can still become, once these shifts have begun: on-call can yet be added to an early shift."""
    under_way = {state: begun.intersection(case.parts(state)) for state in case.all_states}
    alike = defaultdict(set)
    for state, codes in under_way.items():
        alike[codes].add(state)
    return {state: frozenset(alike[codes]) for state, codes in under_way.items()}


class Settled:
    def __init__(self, case: Case, keep: Keep) -> None:
        self.original, self.keep = case, keep
        self.first = case.calendar.day(keep.since) if keep.since else 0
        self.still_open = still_open(case, keep.begun)
        self.case = case.but(staff=tuple(self._settled(case, person) for person in case.staff))
        self.lines = self.case.lines({person.id: self._as_it_stands(person) for person in self.case.staff})
        self.accepted = defaultdict(list)
        for finding in keep.accepted:
            self.accepted[finding.rule, finding.staff].append(finding)

    def _settled(self, case: Case, person: Person) -> Person:
        fixed = dict(person.fixed)
        for day, state in enumerate(self.keep.roster[person.id]):
            when = case.calendar.date(day)
            if day < self.first:
                fixed[when] = state
            elif (day == self.first and self._is_closed(state)) or state not in (*case.free_states, LEAVE):
                fixed.setdefault(when, state)
        return person.but(fixed=fixed)

    def _has_begun(self, state: str) -> bool:
        return not self.keep.begun.isdisjoint(self.original.parts(state))

    def _is_closed(self, state: str) -> bool:
        """Whether a state has begun, and no duty can still be added to it or taken from it."""
        return self._has_begun(state) and self.still_open[state] == {state}

    def _as_it_stands(self, person: Person) -> list[str]:
        states = (OFF if state == LEAVE else state for state in self.keep.roster[person.id])
        return [person.fixed.get(self.case.calendar.date(day), state) for day, state in enumerate(states)]

    def closed_shifts(self) -> list[Clause]:
        """The clauses that keep anyone from joining or leaving a shift that has begun."""
        if not self.keep.begun or self.first not in self.case.calendar.days:
            return []
        every, day = frozenset(self.case.all_states), self.first
        free = (key for key in self.case.person if not self.is_fixed(key, day))
        return [Sequence(key, (every - self.still_open[self.lines[key][day]],), (day,)) for key in free]

    def spared_hours(self) -> list[Clause]:
        if self.keep.only_past or not self.keep.spares_the_sick:
            return []
        case = self.case
        hours = {state: 0 if state == LEAVE else case.hours(state) for state in case.all_states}
        sick = (person.id for person in case.staff if set(person.lost.values()) - {OFF, LEAVE})
        tallies = (Tally(person, tuple(case.calendar.days), hours, None, None) for person in sick)
        return [replace(tally, max=amount(tally, self.lines)) for tally in tallies]

    def is_fixed(self, person: str, day: int) -> bool:
        return day < 0 or self.case.calendar.date(day) in self.case.person[person].fixed

    def is_away(self, person: str, day: int) -> bool:
        return day >= 0 and self.lines[person][day] == LEAVE

    def is_fact(self, person: str, day: int) -> bool:
        has_begun = day == self.first and self._has_begun(self.lines[person][day])
        is_extra = day >= 0 and self.case.person[person].is_extra(self.case.calendar.date(day), self.lines[person][day])
        return 0 <= day < self.first or has_begun or is_extra or self.is_away(person, day)

    def is_over(self, cover: Headcount) -> bool:
        if cover.day != self.first:
            return cover.day < self.first
        return all(self._has_begun(state) and self.still_open[state] <= cover.states for state in cover.states)

    def eased_clauses(self, rule: Rule) -> Iterator[Clause]:
        """A hard rule's clauses, eased so that the past, absences and accepted breaches do not break them."""
        return filter(None, (self._eased(rule.name, clause) for clause in rule.clauses(self.original)))

    def _eased(self, rule: str, clause: Clause) -> Clause | None:
        match clause:
            case Sequence():
                matched = matches(clause, self.case, self.lines)
                excused = {first for first in matched if self._stays(rule, clause, first)}
                return replace(clause, starts=tuple(first for first in clause.starts if first not in excused))
            case Headcount() if self.is_over(clause):
                return None
            case Headcount():
                accepted = self._as_accepted(rule, clause)
                is_to_fill = self.keep.fills_open_shifts and not clause.needed_by
                return replace(clause, max=accepted.max) if is_to_fill else accepted
            case Tally() | Blocks():
                return self._as_accepted(rule, self._with_room_for_facts(clause))
            case Prices():
                return clause

    def _stays(self, rule: str, clause: Sequence, first: int) -> bool:
        days, person = self.case.calendar.window(first, len(clause.steps)), clause.person
        is_settled = all(self.is_fixed(person, day) for day in days) and any(self.is_fact(person, day) for day in days)
        return is_settled or self._accepted_size(rule, person, days) > 0

    def _with_room_for_facts(self, clause: Tally | Blocks) -> Count:
        facts = tuple(day for day in days_of(clause) if self.is_fact(clause.person, day))
        if clause.max is None or not facts:
            return clause
        known: Count
        if isinstance(clause, Tally):
            known = replace(clause, days=facts)
        else:
            blocks = tuple(tuple(day for day in block if day in facts) for block in clause.blocks)
            known = replace(clause, blocks=blocks)
        return replace(clause, max=max(clause.max, amount(known, self.lines)))

    def _as_accepted(self, rule: str, clause: Count) -> Count:
        """A clause with its bound eased so that an accepted breach may stay, but not grow."""
        if room := self._accepted_size(rule, person_of(clause), days_of(clause)):
            if clause.max is not None and (over := excess(clause, self.lines)):
                return replace(clause, max=clause.max + min(room, over))
            if not isinstance(clause, Blocks) and clause.min is not None:
                return replace(clause, min=clause.min - min(room, shortfall(clause, self.lines)))
        return clause

    def _accepted_size(self, rule: str, person: str | None, days: Iterable[int]) -> float:
        if not (accepted := self.accepted.get((rule, person))):
            return 0
        dates = set(self.case.calendar.dates(days))
        return max((finding.size for finding in accepted if dates.intersection(finding.dates)), default=0)

    def is_in_doubt(self, clause: Tally) -> bool:
        """Whether the past or an absence may have put a minimum out of reach."""
        return shortfall(clause, self.lines) > 0 and any(self.is_fact(clause.person, day) for day in clause.days)

    def prices_of_change(self, person: Person) -> Prices:
        kept = self.keep.roster[person.id]
        days = (day for day in self.case.calendar.days if not self.is_fixed(person.id, day))
        return Prices(person.id, {(day, s): 1 for day in days for s in self.case.free_states if s != kept[day]})
