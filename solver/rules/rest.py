from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any

from core.language import about_hours, gettext_noop, phrase
from solver.problem.case import Breach, Case, Rule
from solver.problem.clauses import Sequence
from solver.problem.fields import Amount, tidy
from solver.problem.frame import Lines, Person
from solver.problem.shifts import DAY_MINUTES
from solver.problem.traits import AskedFor, Usual
from solver.problem.working_days import Choices, Pause, WorkedStretch, WorkingDay, WorkingDays
from solver.rules.base import RHYTHM, cells_in_stretches


class Rest(Rule):
    title = gettext_noop("Rest")
    purpose = gettext_noop("The hours between one shift and the next")
    sentence = gettext_noop("At least {min_hours} hours between shifts, for {who}")
    traits = RHYTHM

    min_hours: Annotated[Amount, AskedFor(gettext_noop("Hours"), gettext_noop("Give the hours."), is_hours=True)]

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"min_hours": 11}

    @property
    def reach(self) -> int:
        return int(self.min_hours // 24) + 2 + self.lead

    @property
    def lead(self) -> int:
        """How many more days of `block` must come before the shift that the rest follows."""
        return 0

    def block(self, case: Case) -> frozenset[str]:
        """The states after which the rest is due, on a day when the person works."""
        return frozenset(case.all_states)

    def goes_on(self, case: Case) -> frozenset[str]:
        """The shifts that may come on the very next day, without the rest."""
        return frozenset()

    def ends_rest(self, day: WorkingDay) -> WorkedStretch | None:
        return day.opening

    def rests_within(self, day: WorkingDay) -> tuple[Pause, ...]:
        return day.gaps

    def depth(self, case: Case) -> int:
        longest = min(self.reach, len(case.calendar.known))
        sizes = [*range(2, longest + 2), *[longest] * len(case.shifts)]
        return sum(cells_in_stretches(case, size) for size in sizes)

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        table, in_force = case.derived(WorkingDays), self.in_force(case)
        for person in self.people(case):
            line, known = lines[person.id], range(-len(person.history), case.days)
            worked = [(day, own) for day in known if (own := table.choices(person, day).get(line[day]))]
            if person.stints:
                for day, own in worked:
                    if day in in_force and (short := self.too_short(own)):
                        yield Breach(person.id, [day], 1, in_words(short, case))
            if case.cyclic and worked:
                again = worked[0][0] + case.days
                worked.append((again, table.choices(person, again)[line[worked[0][0]]]))
            for day, next_day, pause in self.short_rests(worked):
                days = case.calendar.window(day - self.lead, next_day - day + self.lead + 1)
                is_judged = next_day >= 0 and next_day % case.days in in_force and days[0] in known
                if is_judged and self.is_due(case, [line[each] for each in days]):
                    yield Breach(person.id, days, 1, in_words(pause, case))

    def short_rests(self, worked: list[tuple[int, WorkingDay]]) -> Iterator[tuple[int, int, Pause]]:
        """Each pause between working days that is shorter than the rest, with the day before it and the day after."""
        for (day, first), (next_day, second) in pairwise(worked):
            if back := self.ends_rest(second):
                minutes = (next_day - day) * DAY_MINUTES + back.start - first.closing.end
                if minutes < self.min_hours * 60:
                    yield day, next_day, Pause(minutes, first.closing.code, back.code)

    def is_due(self, case: Case, states: list[str]) -> bool:
        """Whether the rest is due in these states, which run from the start of a block to the next working day."""
        block, after = states[: self.lead + 1], states[self.lead + 1 :]
        goes_on = len(after) == 1 and after[0] in self.goes_on(case)
        return self.block(case).issuperset(block) and not goes_on

    def too_short(self, day: WorkingDay) -> Pause | None:
        """The shortest rest within a working day, if that is too short."""
        return min((gap for gap in self.rests_within(day) if gap.minutes < self.min_hours * 60), default=None)

    def clauses(self, case: Case) -> Iterator[Sequence]:
        table, lead = case.derived(WorkingDays), self.lead
        furthest = min(self.reach - lead + 1, len(case.calendar.known))  # a day more, as the clocks can take an hour
        known: dict[tuple[int, ...], list[tuple[frozenset[str], ...]]] = {}
        for person in self.people(case):
            if person.stints:
                yield from self.clauses_within_days(case, person)
            for apart in range(1, furthest + 1):
                starts = defaultdict(list)
                for first in self.starts(case, person, lead + apart + 1):
                    day = (first + lead) % case.days if case.cyclic else first + lead
                    days = [table.choices(person, each) for each in range(day, day + apart + 1)]
                    key = tuple(map(id, days))  # all who have no stint on a day share its choices
                    if key not in known:
                        known[key] = self.banned(case, days)
                    for steps in known[key]:
                        starts[steps].append(first)
                yield from (Sequence(person.id, steps, tuple(days)) for steps, days in starts.items())

    def clauses_within_days(self, case: Case, person: Person) -> Iterator[Sequence]:
        for day in sorted(self.in_force(case).intersection(case.recorded_days(person))):
            choices = case.derived(WorkingDays).choices(person, day)
            if states := frozenset(state for state, own in choices.items() if self.too_short(own)):
                yield Sequence(person.id, (states,), (day,))

    def banned(self, case: Case, days: list[Choices]) -> list[tuple[frozenset[str], ...]]:
        """The sequences that give too short a rest from work on the first of these days to work on the last.

        Shifts that rule out the same successors share one sequence, which makes a tighter model.
        """
        firsts, block, apart = defaultdict(set), self.block(case), len(days) - 1
        allowed = self.goes_on(case) if apart == 1 else frozenset()
        starts = {state: back.start for state, own in days[-1].items() if (back := self.ends_rest(own))}
        for first, own in days[0].items():
            earliest = own.closing.end + self.min_hours * 60 - apart * DAY_MINUTES
            if first in block:
                firsts[frozenset(state for state, start in starts.items() if start < earliest) - allowed].add(first)
        between = [frozenset(case.all_states).difference(each) for each in days[1:-1]]
        if not all(between):
            return []
        return [(*[block] * self.lead, frozenset(codes), *between, nexts) for nexts, codes in firsts.items() if nexts]


def in_words(gap: Pause, case: Case) -> str:
    duties = {"first": case.said(gap.first), "second": case.said(gap.second)}
    if gap.minutes < 0:
        return phrase("%(second)s begins before %(first)s ends", **duties)
    detail = phrase("%(hours)s hours from %(first)s to %(second)s", hours=tidy(round(gap.minutes / 60, 2)), **duties)
    return about_hours(detail, gettext_noop("%(hours)s from %(first)s to %(second)s"))
