"""Rules taken apart into their terms, so that some can be eased or left out. No case file holds such a rule."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from solver.problem.case import Breach, Case, Rule
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Goal, Lines
from solver.problem.terms import Blocks, Headcount, Prices, Sequence, Tally, Term
from solver.problem.traits import Breaks, Concerns, Topic, Traits
from solver.rules.base import outside

Count = Headcount | Tally | Blocks


class TermRule(Rule):
    traits = Traits(
        topic=Topic.HOURS,
        concerns=Concerns.SEVERAL_PEOPLE,
        breaks=Breaks.CELLS,
        emphasis=None,
        reveals_colleagues=False,
        has_own_days=False,
    )

    given: Any

    def load(self, case: Case) -> int:
        return len(self.given)

    def terms(self, case: Case) -> Iterator[Term]:
        yield from self.given

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        for term in self.given:
            match term:
                case Sequence(person, steps, _, size):
                    windows = (case.calendar.window(first, len(steps)) for first in matches(term, case, lines))
                    yield from (Breach(person, days, size, "") for days in windows)
                case Prices(person, prices, most, size) if most is not None:
                    days = tuple(day for day, state in prices if lines[person][day] == state)
                    if over := outside(sum(prices[day, lines[person][day]] for day in days), None, most)[0]:
                        yield Breach(person, days, size * over, "")
                case Prices(person, prices):
                    paid = ((day, price) for (day, state), price in prices.items() if lines[person][day] == state)
                    yield from (Breach(person, [day], price, "") for day, price in paid)
                case _ if miss := shortfall(term, lines) + excess(term, lines):
                    yield Breach(person_of(term), days_of(term), miss * getattr(term, "size", 1), "")


def term_rule(name: str, parts: Iterable[Term], goal: Goal | None = None) -> TermRule:
    return TermRule.model_construct(kind="piece", name=name, given=tuple(parts), goal=goal and goal.id)


def leading_goal(name: str, priority: int) -> Goal:
    """One that comes before all of a case's own, under an id that none of them can have."""
    return Goal.model_construct(id=f"\0{name}", name=name, priority=priority)


def person_of(term: Term) -> str | None:
    return term.needed_by if isinstance(term, Headcount) else term.person


def days_of(term: Count) -> tuple[int, ...]:
    if isinstance(term, Blocks):
        return tuple(day for block in term.blocks for day in block)
    return (term.day,) if isinstance(term, Headcount) else term.days


def amount(term: Count, lines: Lines) -> float:
    match term:
        case Headcount(people, day, states):
            is_elsewhere = term.needed_by is not None and lines[term.needed_by][day] not in states
            return sum(lines[person][day] in states for person in people) + is_elsewhere
        case Tally(person, days):
            line = lines[person]
            if term.not_after:
                days = tuple(day for day in days if not ((day or term.has_eve) and line[day - 1] in term.not_after))
            return sum(term.values_on(day)[line[day]] for day in days)
        case Blocks(person, blocks, states):
            return sum(any(lines[person][day] in states for day in block) for block in blocks)


def shortfall(term: Count, lines: Lines) -> float:
    return 0 if isinstance(term, Blocks) else outside(amount(term, lines), term.min, None)[0]


def excess(term: Count, lines: Lines) -> float:
    return outside(amount(term, lines), None, term.max)[0]


def matches(term: Sequence, case: Case, lines: Lines) -> Iterator[int]:
    """The first day of each."""
    line = lines[term.person]
    for first in term.starts:
        days = case.calendar.window(first, len(term.steps))
        if all(line[day] in step for day, step in zip(days, term.steps, strict=True)):
            yield first


def as_limit(term: Term) -> Term | None:
    """The part of it that more work cannot mend."""
    match term:
        case Sequence(_, steps):
            return term if OFF not in steps[0] | steps[-1] else None
        case Tally(_, _, values):
            worths = [worth for state, worth in values.items() if state != LEAVE]
            low, high = (
                (term.min if values[OFF] == max(worths) else None),
                (term.max if values[OFF] == min(worths) else None),
            )
            return None if low is high is None else replace(term, min=low, max=high)
    return term
