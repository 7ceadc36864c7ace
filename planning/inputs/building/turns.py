"""Puts the weekends and holidays that go in turn into the case. Each person's are a rotation that goes round once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cached_property

from planning.inputs.building.fitting import by_person
from planning.inputs.data import PeriodData
from solver.problem.calendar import HOLIDAY, WEEKEND
from solver.problem.case import Case
from solver.problem.fields import OFF, WORK
from solver.problem.frame import Person
from solver.problem.shifts import DAY_MINUTES
from solver.problem.traits import Topic
from solver.rules import KINDS, parse_rule
from solver.rules.eligibility import Confined
from solver.rules.naming import RuleData
from wards.rules.moves import ROTATION_GOAL
from wards.turns.asking import Ask, TurnDay


def rules_for_turns(data: PeriodData, frame: Case) -> Iterator[RuleData]:
    steps, lines = Steps(data, frame), defaultdict(list)
    for staff, turns in data.turns.items():
        if person := frame.person.get(staff):
            for source, own in steps.lines_of(person, turns).items():
                lines[source].append((staff, {"cycle": [own.get(when, []) for when in data.extent.dates]}))
    for (is_holiday, gives_way), own_lines in lines.items():
        name = data.titles.holidays_in_turn if is_holiday else data.titles.weekends_in_turn
        shared = {"kind": "rotation", "name": name, "from": frame.start}
        yield from by_person(shared | {"goal": ROTATION_GOAL} if gives_way else shared, own_lines)


def names_for(frame: Case) -> dict[Ask, list[str]]:
    """The names of the states that meet each thing which a turn can ask."""
    overnight = {shift.code for shift in frame.shifts if shift.span[1] > DAY_MINUTES}
    on_duty = [state for state in frame.all_states if not frame.shift.keys().isdisjoint(frame.parts(state))]
    by_day = [frame.exact_name(state) for state in on_duty if overnight.isdisjoint(frame.parts(state))]
    by_night = [frame.exact_name(state) for state in on_duty if not overnight.isdisjoint(frame.parts(state))]
    off = frame.exact_name(OFF)
    return {
        Ask.WORK: [WORK, *sorted(frame.added)],
        Ask.OFF: [off],
        Ask.NO_NIGHT: [off, *by_day],
        Ask.WORK_BY_DAY: by_day,
        Ask.ONLY_A_NIGHT: [off, *by_night],
    }


class Steps:
    """Makes the steps of each person's turns."""

    def __init__(self, data: PeriodData, frame: Case) -> None:
        self.data, self.frame, self.names = data, frame, names_for(frame)

    def lines_of(self, person: Person, turns: Iterable[TurnDay]) -> dict[tuple[bool, bool], dict[date, list[str]]]:
        """A person's steps by date, apart for holidays and weekends, and for what gives way and what does not."""
        found: dict[tuple[bool, bool], dict[date, list[str]]] = defaultdict(dict)
        for when, ask, is_holiday, gives_way in turns:
            is_settled = when in person.duties or when in person.elsewhere  # as by a study day, or a loan
            if self.frame.calendar.day(when) in self.frame.calendar.days and not is_settled:
                is_possible = ask is not Ask.WORK_BY_DAY or self.may_work_by_day(person, when)
                if is_possible and (step := self.names[ask]):
                    found[is_holiday, gives_way][when] = step
        return found

    @cached_property
    def confinements(self) -> list[Confined]:
        rules = (parse_rule(rule) for rule in self.data.rules.by_id.values() if rule["kind"] == "confined")
        return [rule for rule in rules if isinstance(rule, Confined)]

    def may_work_by_day(self, person: Person, when: date) -> bool:
        frame = self.frame
        left = frame.states(self.names[Ask.WORK_BY_DAY]).intersection(frame.free_states)
        for rule in self.confinements:
            if person in rule.people(frame) and frame.calendar.day(when) in rule.days(frame, person):
                left &= frame.states(rule.of)
        return bool(left)


def beside_the_turns(rule: RuleData, data: PeriodData) -> RuleData:
    """Keeps a goal from judging what the turns have settled: a person's weekends, and holidays that a turn has."""
    if not (data.turns and rule.get("goal")):
        return rule
    shared = rule.get("on") if rule["kind"] == "share" else None
    if shared == [WEEKEND] or KINDS[rule["kind"]].traits.topic is Topic.WEEKENDS:
        in_turn = [staff for staff, turns in data.turns.items() if not all(turn.is_holiday for turn in turns)]
        return rule | {"except_who": [*rule.get("except_who", ()), *in_turn]}
    if shared == [HOLIDAY]:
        days = {turn.date for turns in data.turns.values() for turn in turns if turn.ask is Ask.OFF}
        return rule | {"except_on": [*rule.get("except_on", ()), *sorted(map(str, days.intersection(data.holidays)))]}
    return rule
