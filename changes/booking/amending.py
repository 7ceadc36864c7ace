"""The next version after a booking: the one that was announced, with just the booked cells changed.

Absences and other facts are not written into it. So a booking announces no new times or rules, brings in no one
else, and accepts no breach but its own.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from planning.inputs.balances import MOVES, ledger_of
from publishing.versions import Proposal
from rosters.cover.charge import name_after_booking
from rosters.models.schemas import Accepted, LedgerData
from rosters.record.refitting import hours_planned, with_dues_moved
from rosters.snapshots import Snapshot, recoded_state
from rosters.states import shifts_in
from solver.problem.case import Case, Rule
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Person
from solver.problem.shifts import halves
from solver.problem.traits import Concerns
from solver.scoring.changes import Change, hard_findings
from solver.scoring.checker import Finding, beyond


@dataclass(frozen=True)
class Amendment(Proposal):
    made: Sequence[Finding] = ()
    """The breaches that this amendment causes. Only these need a reason."""
    remaining: Sequence[Finding] = ()
    """The breaches under today's rules. An accepted breach is carried over only if it is here or in the snapshot."""

    @cached_property
    def new_breaches(self) -> list[Finding]:
        return list(self.made)

    @cached_property
    def balances(self) -> LedgerData:
        """The ledger, with the moves as they were: a swap or a booking is agreed to, and is no one's burden."""
        assert self.latest
        ledger = {**ledger_of(self.snapshot), MOVES: self.latest.balances.get(MOVES, {})}
        return {subject: dict(own) for subject, own in ledger.items() if own or subject != MOVES}

    @cached_property
    def in_charge(self) -> dict[str, list[int]]:
        assert self.latest
        return name_after_booking(self.snapshot, self.latest.snapshot, self.latest.in_charge, self.chosen)

    def accepted(self, reason: str) -> list[Accepted]:
        found = [Accepted(each, reason, self.number) for each in self.made]
        standing = [*self.snapshot.score.hard, *self.remaining]
        for old in self.latest.accepted if self.latest else ():
            same = [each for each in standing if replace(each, size=0).is_within(old.finding)]
            if same and not any(old.finding.is_within(each) for each in self.made):
                largest = max(same, key=lambda each: each.size)
                found.append(old if largest.size >= old.finding.size else replace(old, finding=largest))
        return found


def marked(amended: Snapshot, announced: Snapshot) -> Snapshot:
    """The amended snapshot. If its case was changed, its `inputs` get a mark, so that today's case is built anew."""
    is_as_built = amended.case.as_data() == announced.case.as_data()
    return amended if is_as_built else replace(amended, inputs={**amended.inputs, "amended": "yes"})


def with_newcomers(announced: Snapshot, today: Snapshot, changes: Sequence[Change]) -> Snapshot:
    """The announced roster, with the people and shifts of these changes that it lacks."""
    for change in changes:
        if change.staff not in announced.roster:
            announced = with_person(announced, today, today.case.person[change.staff])
        for code in shifts_in(change.after, today.shift_ids):
            if today.shift_ids[code] not in announced.shift_ids.values():
                announced = with_shift(announced, today, code)
        if change.after in today.case.combined:
            announced = with_pairing(announced, recoded_state(change.after, today.shift_ids, announced.shift_ids))
    return announced


def with_person(announced: Snapshot, today: Snapshot, person: Person) -> Snapshot:
    """The announced roster with a new person, who counts in cover as they do today. Other rules leave them out."""
    case, dates = announced.case, announced.case.calendar.dates(announced.case.calendar.days)
    away = {when: LEAVE for when in dates if person.fixed.get(when) == LEAVE}
    new = Person(id=person.id, name=person.name, groups=person.groups, weekend=person.weekend).but(fixed=away)
    if is_guest(person):
        absent = {when: OFF for when in dates if when not in away}
        new = new.but(fixed=dict(sorted((away | absent).items())), duties=absent, elsewhere=dict.fromkeys(absent, ""))
    frame = case.but(staff=(*case.staff, new))
    roster = {**announced.roster, new.id: [away.get(when, OFF) for when in dates]}
    return replace(announced, case=frame.but(rules=tuple(rules_with(person, frame, today.case))), roster=roster)


def rules_with(person: Person, frame: Case, today: Case) -> Iterator[Rule]:
    """The rules of a case that has just gained this person, who is put into the covers that count them today."""
    covers = [rule for rule in today.rules if is_cover(rule)]
    counting = {rule.name for rule in covers if person in rule.people(today)}
    known = {rule.name for rule in covers}
    for rule in frame.rules:
        is_counted = frame.person[person.id] in rule.people(frame)
        is_wanted = is_cover(rule) and (rule.name in counting if rule.name in known else is_counted)
        if is_wanted and not is_counted and rule.who is not None:
            yield rule.but(who=(*rule.who, person.id))
        else:
            yield without(rule, person.id) if is_counted and not is_wanted else rule


def with_shift(announced: Snapshot, today: Snapshot, code: str) -> Snapshot:
    case, free = announced.case, code
    while free in case.meanings:  # the announced roster uses this code for something else
        free += "'"
    new = today.case.shift[code]
    shifts = (*case.shifts, new.but(code=free, on_top_of=(OFF,) if new.on_top_of else None))
    shift_ids = {**announced.shift_ids, free: today.shift_ids[code]}
    return replace(announced, case=case.but(shifts=shifts), shift_ids=shift_ids)


def with_pairing(announced: Snapshot, state: str) -> Snapshot:
    """The announced roster, in which an on-call can go on top of the shift that it has in this state."""
    case, (base, added) = announced.case, halves(state, announced.shift_ids)
    if state in case.combined:
        return announced
    shifts = (each.but(on_top_of=(*case.beneath(each), base)) if each.code == added else each for each in case.shifts)
    return replace(announced, case=case.but(shifts=tuple(shifts)))


def with_states(announced: Snapshot, states: Mapping[tuple[str, date], str]) -> Snapshot:
    """The announced roster with these states, which are by staff id and date, and in that roster's own codes."""
    case, people, roster = announced.case, dict(announced.case.person), dict(announced.roster)
    for (staff, when), state in states.items():
        row, day = list(roster[staff]), announced.case.calendar.day(when)
        before = people[staff]
        people[staff] = with_state(before, when, row[day], state)
        back = hours_lost(announced.case, before, day) - hours_lost(announced.case, people[staff], day)
        case = with_dues_moved(case, staff, back)
        row[day] = state
        roster[staff] = row
    return replace(announced, case=case.but(staff=tuple(people.values())), roster=roster)


def hours_lost(case: Case, person: Person, day: int) -> float:
    """The hours that an absence has taken from a day. They are credited, and so are not due."""
    state = person.lost.get(case.calendar.date(day))
    return hours_planned(case, day, state, person) if state else 0


def with_state(person: Person, when: date, before: str, state: str) -> Person:
    """The person, with their fixed cells updated for a new state. In totals, leave counts as the state `before`."""
    days = {name: dict(getattr(person, name)) for name in ("fixed", "duties", "elsewhere", "lost")}
    if when in person.elsewhere:
        days["duties"].pop(when, None)
    for name in ("fixed", "elsewhere", "lost"):
        days[name].pop(when, None)
    if state == LEAVE:
        days["fixed"][when], days["lost"][when] = LEAVE, before
    elif is_guest(person):
        days["fixed"][when] = days["duties"][when] = state
        if state == OFF:
            days["elsewhere"][when] = ""
    stints = tuple(each for each in person.stints if each.date != when or each.planned_hours is not None)
    return person.but(stints=stints, **{name: dict(sorted(own.items())) for name, own in days.items()})


def without_stale_rules(amended: Snapshot, announced: Snapshot, people: set[str], true: Sequence[Finding]) -> Snapshot:
    """Exempts these people from each announced rule that the amendment breaks, unless `true` has that breach too.

    `true` has the breaches under today's case. A stale rule was fitted to days, in another period or ward, that have
    changed since.
    """
    before = hard_findings(announced.case, announced.roster, people & announced.roster.keys())
    seeming = beyond(hard_findings(amended.case, amended.roster, people), before)
    stale = {(each.rule, each.staff) for each in seeming} - {(each.rule, each.staff) for each in true}
    rules = amended.case.rules
    for name, staff in stale:
        if staff in people:
            rules = tuple(without(rule, staff) if rule.name == name else rule for rule in rules)
    return replace(amended, case=amended.case.but(rules=rules))


def only_in_cover(case: Case, staff: str) -> Case:
    """The case, with this person left out of every rule but the cover."""
    rules = []
    for rule in case.rules:
        is_bound = case.person[staff] in rule.people(case) and not is_cover(rule)
        rules.append(without(rule, staff) if is_bound else rule)
    return case.but(rules=tuple(rules))


def without(rule: Rule, staff: str) -> Rule:
    return rule.but(except_who=(*rule.except_who, staff))


def is_cover(rule: Rule) -> bool:
    return rule.traits.concerns is Concerns.A_SHIFT


def is_guest(person: Person) -> bool:
    return "" in person.elsewhere.values()
