from collections.abc import Iterator, Sequence
from typing import Annotated, Any, ClassVar

from pydantic import StrictBool

from core.language import about_hours, gettext_noop, phrase
from solver.problem.case import Breach, Case, Rule
from solver.problem.clauses import Tally
from solver.problem.fields import LEAVE, Amount, tidy
from solver.problem.frame import Adjusted, Lines, Person
from solver.problem.shifts import Shift
from solver.problem.traits import AskedFor, Breaks, Concerns, Topic, Traits, Usual
from solver.rules.base import Figures, outside


class Contract(Rule):
    """Holds each person to their contract. It counts hours by the real clock, as payroll does, but only as planned.

    Overtime and extra duties go into the balance instead, which changes the hours due in a later period.
    """

    title = gettext_noop("Contracted hours")
    purpose = gettext_noop("Each person works their own contract, less their leave, and makes up their balance")
    sentence = gettext_noop("{who} ends within {within} hours of contract{cap}")
    traits = Traits(
        topic=Topic.HOURS,
        concerns=Concerns.ONE_PERSON,
        breaks=Breaks.A_SUM,
        emphasis=None,
        reveals_colleagues=False,
        has_own_days=False,
    )

    within: Annotated[Amount, AskedFor(gettext_noop("Hours"), gettext_noop("Give the hours."), is_hours=True)]
    due: Figures = {}
    """The hours that each person has to work in this period. Someone without a figure is free of the rule."""
    capped: StrictBool = False
    """Whether the upper end is hard, even under a goal. A ward then has open shifts sooner than overtime."""
    is_cap: ClassVar[bool] = False

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"within": 6}

    @property
    def spans_period(self) -> bool:
        return True

    def parts(self, case: Case) -> Iterator[Rule]:
        if self.capped and self.goal:
            yield self.but(capped=False)
            yield ContractCap.model_construct(**dict(self) | {"goal": None})
        else:
            yield self

    def band(self, case: Case, person: Person, hours: list[dict[str, float]]) -> tuple[float, float]:
        """A person's least and most hours, eased where leave and fixed shifts make them impossible to meet."""
        settled = {}
        for when, state in person.fixed.items():
            if state in (LEAVE, person.duties.get(when)) or person.is_extra(when, state):
                day = case.calendar.day(when)
                settled[day] = hours[day][state]
        reach = sum(settled.get(day, max(own.values())) for day, own in enumerate(hours))
        due = max(0, self.due[person.id])
        least = 0 if self.is_cap else min(due - self.within, reach)
        return tidy(least), tidy(max(due + self.within, sum(settled.values())))

    def planned(self, case: Case) -> Iterator[tuple[Person, list[dict[str, float]]]]:
        """Each person who has hours due, with the planned hours of each state on each day."""
        for person in self.people(case):
            if person.id in self.due:
                yield person, own_hours(case, person, case.derived(paid_hours), person.planned_hours)

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        for person, hours in self.planned(case):
            least, most = self.band(case, person, hours)
            worked = {day: paid for day in case.calendar.days if (paid := hours[day][lines[person.id][day]])}
            found = sum(worked.values())
            if size := outside(found, least, most)[0]:
                facts = {"found": tidy(round(found, 2)), "due": tidy(max(0, self.due[person.id]))}
                days = list(worked) if found > most else case.calendar.days
                detail = phrase("%(found)s hours, where %(due)s are due", **facts)
                on_a_page = gettext_noop("%(found)s, where %(due)s are due")
                yield Breach(person.id, days, size, about_hours(detail, on_a_page))

    def clauses(self, case: Case) -> Iterator[Tally]:
        paid = case.derived(paid_hours)
        usual = max(paid, key=paid.count)
        for person, hours in self.planned(case):
            least, most = self.band(case, person, hours)
            dated = {day: own for day, own in enumerate(hours) if own != usual}
            yield Tally(person.id, tuple(case.calendar.days), usual, least if least > 0 else None, most, dated=dated)


class ContractCap(Contract):
    is_cap = True


def own_hours(case: Case, person: Person, usual: list[dict[str, float]], adjusted: Adjusted) -> list[dict[str, float]]:
    """The hours of each state on each day for one person: the `usual` ones, with their stints."""
    hours = list(usual)
    for day, when in case.recorded_days(person).items():
        if day in case.calendar.days:
            hours[day] = case.adjusted_hours(hours[day], when, adjusted)
    return hours


def paid_hours(case: Case) -> list[dict[str, float]]:
    """The hours of each state on each day, by the real clock."""
    return by_the_real_clock(case, case.shifts)


def working_hours(case: Case) -> list[dict[str, float]]:
    """The working time of each state on each day, by the real clock."""
    if all(shift.working_hours is None for shift in case.shifts):
        return case.derived(paid_hours)
    return by_the_real_clock(case, [shift.as_worked for shift in case.shifts])


def by_the_real_clock(case: Case, shifts: Sequence[Shift]) -> list[dict[str, float]]:
    found = []
    for when in case.calendar.dates(case.calendar.days):
        hours = {shift.code: shift.paid_hours(when, case.zone) for shift in shifts}
        hours |= {state: hours.get(base, 0) + hours[duty] for state, (base, duty) in case.combined.items()}
        found.append({state: float(hours.get(state, 0)) for state in case.all_states})
    return found
