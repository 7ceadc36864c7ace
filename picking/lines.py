"""The judge of one nurse's line: what they may pick, which of their picks no longer hold, and what is still to do."""

from collections.abc import Collection, Mapping
from functools import cached_property, lru_cache
from typing import NamedTuple

from picking.conditions import Conditions, Options, RuleClause
from solver.problem.case import Case, Rule
from solver.problem.clauses import Sequence
from solver.problem.fields import OFF
from solver.problem.frame import Person
from solver.rules.contract import Contract
from solver.rules.rotation import Rotation
from solver.scoring.wanted_days import FREE, overnight

Picks = Mapping[int, str]
"""The code of each picked shift, by its day."""


class PickObjection(NamedTuple):
    """Why a shift cannot be picked on a day. With no rule, the day is fixed or the shift is not for picking."""

    rules: tuple[Rule, ...] = ()
    wanted_day: int | None = None
    is_outright: bool = True
    """Whether it holds whatever else is picked."""


class LineRules:
    """What holds for one person's picks.

    Their hard rules always hold. Their wanted days, their rotation and their contract hold too, in that order, as far
    as the ones before leave room for them: the solver may give those up, but a nurse may not.
    """

    def __init__(self, case: Case, person: Person, clauses: list[RuleClause], wanted: Collection[int]) -> None:
        self.case, self.person, self.clauses = case, person, clauses
        days = (*case.calendar.days, *range(-len(person.history), 0))
        self.options: Options = [frozenset(case.options(person, day)) for day in days]
        self.barred: dict[tuple[int, str], PickObjection] = {}
        self.spoiled = lru_cache(maxsize=4)(self._spoiled)

        hard = [each for each in clauses if not each.rule.goal]
        self.firm = Conditions(case.days, [], [])
        self._bar_single_days(hard)
        self.firm = self.firm.plus(hard, case, self.options)
        for day in sorted(wanted):
            self._bar(day, frozenset(case.all_states) - FREE, PickObjection(wanted_day=day))
            self._bar(day - 1, frozenset(overnight(case)), PickObjection(wanted_day=day))
        self._keep_to_rotations()

    def _bar(self, day: int, states: frozenset[str], why: PickObjection) -> None:
        """Takes states from a day's options, unless that leaves no way to keep the hard rules."""
        if day not in self.case.calendar.days or self.options[day].isdisjoint(states):
            return
        trial = list(self.options)
        trial[day] -= states
        if trial[day] and not self.firm.clash(trial, [day]):
            self.barred |= {(day, state): why for state in self.options[day] & states}
            self.options = trial

    def _bar_single_days(self, clauses: list[RuleClause]) -> None:
        for rule, clause in clauses:
            if isinstance(clause, Sequence) and len(clause.steps) == 1:
                for day in clause.starts:
                    self._bar(day, clause.steps[0], PickObjection((rule,)))

    def _keep_to_rotations(self) -> None:
        before = self.options, dict(self.barred)
        self._bar_single_days([each for each in self.clauses if each.rule.goal and isinstance(each.rule, Rotation)])
        if self.options != before[0] and self.firm.has_line(self.options) is False:
            self.options, self.barred = before

    @cached_property
    def held(self) -> Conditions:
        """The hard rules, and the contract if they leave room for it."""
        contract = [each for each in self.clauses if each.rule.goal and isinstance(each.rule, Contract)]
        both = self.firm.plus(contract, self.case, self.options)
        return both if contract and both.has_line(self.options) else self.firm

    @cached_property
    def alone(self) -> Case:
        return self.case.but(staff=(self.person,))

    def shift_of(self, state: str) -> str:
        """A state without the duty on top of it, which is the solver's to give out."""
        return self.case.parts(state)[0]

    def states_of(self, day: int, code: str) -> frozenset[str]:
        return frozenset(state for state in self.options[day] if self.shift_of(state) == code)

    @cached_property
    def choices(self) -> list[set[str]]:
        """The shifts, and the day off, that each day can have whatever else is picked."""
        return [set(map(self.shift_of, self.options[day])) for day in self.case.calendar.days]

    @cached_property
    def given(self) -> dict[int, str]:
        """The days that leave no choice, each with its shift, day off or leave."""
        return {day: min(own) for day, own in enumerate(self.choices) if len(own) == 1}

    def is_fixed(self, day: int) -> bool:
        return self.case.calendar.date(day) in self.person.fixed

    @cached_property
    def offered(self) -> list[str]:
        """The shifts that the person can have on some day that is not fixed."""
        possible = {code for day, own in enumerate(self.choices) if not self.is_fixed(day) for code in own}
        return [code for code in self.case.free_shifts if code in possible]

    def under(self, picks: Picks, *, is_whole: bool = False) -> Options:
        """The options under some sound picks. In a whole line, any other day that can be off is off."""
        options = list(self.options)
        for day in self.case.calendar.days if is_whole else picks:
            options[day] = self.states_of(day, picks.get(day, OFF)) or options[day]
        return options

    def row(self, picks: Picks) -> list[str]:
        """Each day's shift under some sound picks."""
        return [picks.get(day) or self.given.get(day, OFF) for day in self.case.calendar.days]

    def objection(self, options: Options, day: int, code: str, by: Conditions | None = None) -> PickObjection | None:
        """What stands against a pick, beside the other days of `options`, as far as can be told without a search."""
        if code not in self.choices[day]:
            return self.barred.get((day, code), PickObjection())
        trial = list(options)
        trial[day] = self.states_of(day, code)
        rules = (by or self.held).clash(trial, [day])
        return PickObjection(tuple(rules), is_outright=False) if rules else None

    def judge(self, picks: Picks, day: int, code: str) -> PickObjection | None:
        """What stands against one more pick, including that the line could then no longer be completed."""
        before = self.under(picks)
        if found := self.objection(before, day, code):
            return found
        after = self.under({**picks, day: code})
        if self.held.has_line(after) is False and self.held.has_line(before):
            return PickObjection(tuple(self.held.to_blame(after)), is_outright=False)
        return None

    def _spoiled(self, picks: frozenset[tuple[int, str]]) -> dict[int, PickObjection]:
        """The picks that later leave or a changed rule has spoiled. Of two that clash, the later day is spoiled."""
        possible = all(code in self.choices[day] for day, code in picks)
        if possible and not self.firm.clash(self.under(dict(picks)), dict(picks)):
            return {}
        options, found = list(self.options), {}
        for day, code in sorted(picks):
            if objection := self.objection(options, day, code, self.firm):
                found[day] = objection
            else:
                options[day] = self.states_of(day, code)
        return found


class PickedLine:
    """One person's picks under their rules.

    A pick on a day that is now fixed, as by leave or a loan, is neither sound nor spoiled. It counts again if the day
    is freed.
    """

    def __init__(self, rules: LineRules, picks: Picks) -> None:
        self.rules, self.picks = rules, picks
        self.set_aside = {day: code for day, code in picks.items() if rules.is_fixed(day)}
        counted = {day: code for day, code in picks.items() if day not in self.set_aside}
        self.spoiled = rules.spoiled(frozenset(counted.items()))
        self.sound = {day: code for day, code in counted.items() if day not in self.spoiled}
        self.row = rules.row(self.sound)

    @cached_property
    def unmet(self) -> list[Rule]:
        """The rules that the line would break if its other days were off."""
        return self.rules.held.broken(self.rules.under(self.sound, is_whole=True))

    @cached_property
    def days_to_fill(self) -> list[int]:
        """The days that must be worked, and still need a choice of shift."""
        return [day for day, shift in enumerate(self.row) if shift not in self.rules.choices[day]]

    @property
    def with_given(self) -> dict[int, str]:
        """The picks, with the shifts that a rotation gives, since a line that is handed in has its other days off."""
        given = {day: code for day, code in self.rules.given.items() if code != OFF and not self.rules.is_fixed(day)}
        return given | dict(self.picks)

    @property
    def is_complete(self) -> bool:
        return not (self.spoiled or self.days_to_fill or self.unmet)
