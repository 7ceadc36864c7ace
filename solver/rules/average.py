from collections.abc import Iterator
from typing import Annotated, Any

from core import limits
from core.language import about_hours, gettext_noop, phrase
from solver.problem.case import Breach, Case, Problem, Rule
from solver.problem.clauses import Tally
from solver.problem.fields import LEAVE, Amount, Whole, tidy
from solver.problem.frame import Lines, Person
from solver.problem.traits import AskedFor, Usual
from solver.rules.base import Figures, outside
from solver.rules.contract import Contract, own_hours, working_hours

MOST_WEEKS = limits.DAYS // 7


class Average(Rule):
    """Limits the average working time a week, by the real clock. It reads the past from its figures, not history."""

    title = gettext_noop("Average hours")
    purpose = gettext_noop("The hours a week, on average over several periods")
    sentence = gettext_noop("At most {most} hours a week on average over {weeks} weeks, for {who}")
    traits = Contract.traits

    max: Annotated[Amount, AskedFor(gettext_noop("Hours"), gettext_noop("Give the hours."), is_hours=True, slot="most")]
    weeks: Annotated[Whole, AskedFor(gettext_noop("Weeks"), gettext_noop("Give the number of weeks."), is_count=True)]
    past_hours: Figures = {}
    """The hours that each person has worked in the part of the weeks that lies before the period."""
    past_days: Figures = {}
    """Each person's days in the weeks before the period that are known, and were not leave."""

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"max": 48, "weeks": 17}

    @property
    def spans_period(self) -> bool:
        return True

    def days(self, case: Case) -> range:
        return case.calendar.days[-7 * self.weeks :]

    def counted_weeks(self, case: Case, person: Person) -> float:
        present = sum(case.options(person, day) != (LEAVE,) for day in self.days(case))
        return (self.past_days.get(person.id, 0) + present) / 7

    def room(self, case: Case, person: Person) -> float:
        """The hours that a person may still work in the period: 0 if their past hours already exceed the average."""
        left = self.max * self.counted_weeks(case, person) - self.past_hours.get(person.id, 0)
        return tidy(max(0, round(left, 2)))

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        for person in self.people(case):
            hours = own_hours(case, person, case.derived(working_hours), person.real_hours)
            worked = {day: paid for day in self.days(case) if (paid := hours[day][lines[person.id][day]])}
            found, room = sum(worked.values()), self.room(case, person)
            if size := outside(found, None, room)[0]:
                facts = {"found": tidy(round(found, 2)), "room": room}
                detail = phrase("%(found)s hours, where the average leaves %(room)s", **facts)
                on_a_page = gettext_noop("%(found)s, where the average leaves %(room)s")
                yield Breach(person.id, list(worked), size, about_hours(detail, on_a_page))

    def clauses(self, case: Case) -> Iterator[Tally]:
        paid, days = case.derived(working_hours), tuple(self.days(case))
        usual = max(paid, key=paid.count)
        for person in self.people(case):
            hours = own_hours(case, person, case.derived(working_hours), person.real_hours)
            dated = {day: hours[day] for day in days if hours[day] != usual}
            yield Tally(person.id, days, usual, None, self.room(case, person), dated=dated)

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        if not 1 <= self.weeks <= MOST_WEEKS:
            yield "weeks", f"{self.weeks} is past the limit of 1 to {MOST_WEEKS} weeks"
        for field in ("past_hours", "past_days"):
            if min(getattr(self, field).values(), default=0) < 0:
                yield field, "cannot be negative"
