"""Adjusts a version's rules to cells that facts have changed, so that each still means what it did when announced."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from rosters.record.easing import eased_for
from rosters.record.lookalikes import widened, with_lookalikes
from rosters.rotation_hours import with_fixed_hours
from rosters.snapshots import Snapshot
from solver.problem.case import Case, Rule
from solver.problem.fields import LEAVE, OFF, tidy
from solver.problem.frame import Person
from solver.rules import parse_rule
from solver.rules.contract import Contract, paid_hours
from solver.rules.share import Share
from solver.rules.total import Total


def with_rules_refitted(now: Snapshot, announced: Snapshot, guests: Mapping[str, str]) -> Snapshot:
    """`now`, with its announced rules fitted to the facts. `guests` has the source of each guest, by staff id."""
    case = with_new_lookalikes(now.case, announced.case)
    newcomers = [staff for staff in case.person if staff not in announced.roster]
    moved = [staff for staff in announced.roster if days_elsewhere(now, staff) != days_elsewhere(announced, staff)]
    rules: list[Rule] = []
    for old in case.rules:
        rule = old.but(due=dues_now(old, now, announced)) if isinstance(old, Contract | Share) and old.due else old
        if rule.is_personal and newcomers and (rule.goal or rule.spans_period):
            rule = rule.but(except_who=(*rule.except_who, *newcomers))
        rules += without_new_days_elsewhere(rule, case, announced.case) if isinstance(rule, Total) else [rule]
    return replace(now, case=eased_for([*moved, *newcomers], case.but(rules=tuple(rules)), guests))


def days_elsewhere(snapshot: Snapshot, staff: str) -> object:
    """Enough of someone's line to tell whether their work on other wards has changed."""
    person, codes = snapshot.case.person[staff], snapshot.case.elsewhere
    shifts = [(day, state) for day, state in enumerate((*person.history, *snapshot.roster[staff])) if state in codes]
    return shifts, set(person.elsewhere), [stint for stint in person.stints if stint.shift in codes]


def with_new_lookalikes(case: Case, announced: Case) -> Case:
    if not (new := [case.shift[code] for code in sorted(case.elsewhere - announced.elsewhere)]):
        return case
    own = [shift for shift in case.shifts if not shift.elsewhere]
    families = widened(case.families, own, new)
    frame = case.but(families={name: tuple(codes) for name, codes in families.items()})
    return frame.but(rules=tuple(parse_rule(with_lookalikes(rule.as_data(), frame)) for rule in case.rules))


def dues_now(rule: Contract | Share, now: Snapshot, announced: Snapshot) -> dict[str, float]:
    """Each person's hours due, plus those that facts added and less those they took, so no fact breaks a contract."""
    case, dues = now.case, dict(rule.due)
    uncounted = case.elsewhere if rule.is_fair else ()
    for staff in dues.keys() & announced.roster.keys():
        person, was = case.person[staff], announced.case.person[staff]
        lost = announced.case.lost(was)
        for day, (before, after) in enumerate(zip(announced.roster[staff], now.roster[staff], strict=True)):
            if before != after:
                gained = 0 if after in uncounted else case.derived(paid_hours)[day][after]
                taken = 0 if before in uncounted else hours_planned(case, day, before, person, was)
                dues[staff] = tidy(dues[staff] + gained - taken)
            elif after == LEAVE and day in lost:  # the lost shift may have been given own times since the version
                then, since = hours_planned(case, day, lost[day], was), hours_planned(case, day, lost[day], person, was)
                dues[staff] = tidy(dues[staff] + then - since)
        if person.elsewhere.keys() != was.elsewhere.keys():
            dues[staff] = tidy(dues[staff] + hours_lent(was, announced.case) - hours_lent(person, announced.case))
    return dues


def hours_lent(person: Person, announced: Case) -> float:
    """The hours of someone's rotation on the days that other wards have. They are not due those."""
    own = announced.derived(with_fixed_hours).get(person.id)
    return sum(own.hours_on(announced.calendar.day(when)) for when in person.elsewhere) if own else 0


def hours_planned(case: Case, day: int, state: str, person: Person, was: Person | None = None) -> float:
    """What a state counts toward someone's contract on a day, with their own times.

    A shift that was worked before a missed on-call has become an extra duty. Its plan is then taken from `was`, who is
    the same person as announced.
    """
    usual, base, when = case.derived(paid_hours)[day], case.parts(state)[0], case.calendar.date(day)
    stints = (was if was and person.is_extra(when, base) else person).stints_on.get(when, ())
    own = (each.planned_hours for each in stints if each.shift == base and each.planned_hours is not None)
    return tidy(usual[state] - usual[base] + next(own, usual[base]))


def with_dues_moved(case: Case, staff: str, hours: float) -> Case:
    """The case, in which one person is due so many more hours."""
    rules: list[Rule] = []
    for rule in case.rules:
        if hours and isinstance(rule, Contract | Share) and staff in rule.due:
            rules.append(rule.but(due={**rule.due, staff: tidy(max(0, rule.due[staff] + hours))}))
        else:
            rules.append(rule)
    return case.but(rules=tuple(rules))


def without_new_days_elsewhere(rule: Total, case: Case, announced: Case) -> Iterator[Total]:
    """The total, without the days on which other wards have since given someone a shift, if it acts as a contract."""
    own = {}
    if not rule.values(case)[OFF] and (rule.spans_period or rule.min is not None):
        for person in (each for each in rule.people(case) if each.elsewhere and each.id in announced.person):
            before = announced.person[person.id].fixed
            shifts = (when for when in person.elsewhere if person.fixed[when] in case.elsewhere)
            if dates := [str(when) for when in shifts if before.get(when) not in case.elsewhere]:
                own[person.id] = (*rule.except_on, *dates)
    yield rule.but(except_who=(*rule.except_who, *own)) if own else rule
    yield from (rule.but(who=(staff,), except_who=(), except_on=dates) for staff, dates in own.items())
