"""What the judge of a line finds, in the ward's words. The figures are the checker's."""

from collections.abc import Iterator
from functools import cached_property

from django.utils.translation import gettext as _

from core.dates import day_name, span
from core.language import all_of, quoted, spoken, spoken_on_a_page
from picking.lines import PickedLine, PickObjection
from rosters.words import Words
from solver.problem.case import Breach, Rule
from solver.problem.fields import LEAVE, OFF
from solver.rules.cover import Cover
from solver.rules.rotation import Rotation

MOST_RULES_NAMED = 3


class LineWords:
    def __init__(self, line: PickedLine) -> None:
        self.line, self.rules, self.person = line, line.rules, line.rules.person
        self.calendar, self.words = self.rules.case.calendar, Words.of(self.rules.alone)

    def day(self, day: int) -> str:
        return day_name(self.calendar.date(day))

    def cell(self, day: int, code: str) -> str:
        return f"{self.day(day)}, {self.words.state(code)}"

    def why_not(self, day: int, code: str, objection: PickObjection) -> str:
        if objection.wanted_day is not None:
            return _("%(day)s is a wanted day.") % {"day": self.day(objection.wanted_day)}
        if not objection.rules:
            return self.why_fixed(day)
        first = objection.rules[0]
        if objection.is_outright and isinstance(first, Cover):
            return _("This shift does not run on that day.")
        if objection.is_outright and isinstance(first, Rotation):
            return _("“%(rule)s” gives this day.") % {"rule": name_of(first)}
        if objection.is_outright:
            return f"{name_of(first)}."
        row = [*self.line.row[:day], code, *self.line.row[day + 1 :]]
        for rule in objection.rules:
            if breach := self.new_breach(rule, row, day):
                return self.breach(rule, breach)
        names = quoted(dict.fromkeys(map(name_of, objection.rules)), MOST_RULES_NAMED)
        return _("The line could then not be finished within %(rules)s.") % {"rules": names}

    def why_fixed(self, day: int) -> str:
        when = self.calendar.date(day)
        if when not in self.person.fixed:
            return _("Only the head of ward gives out this shift.")
        if self.person.fixed[when] == LEAVE:
            return _("This is a day away.")
        return _("This day is fixed: %(shift)s.") % {"shift": self.words.state(self.person.fixed[when])}

    def why_given(self, day: int) -> str:
        barred = self.rules.barred.get((day, OFF))
        return self.why_not(day, OFF, barred or PickObjection())

    def breaches(self, rule: Rule, row: list[str]) -> list[Breach]:
        return list(rule.breaches(self.rules.alone, {self.person.id: (*row, *self.person.history)}))

    @cached_property
    def known(self) -> dict[int, list[Breach]]:
        """The breaches of the line as it stands, by the identity of each rule that has been asked about."""
        return {}

    def new_breach(self, rule: Rule, row: list[str], day: int) -> Breach | None:
        """The breach around a day that a row has, and that is not just a minimum which the line has yet to meet."""
        if id(rule) not in self.known:
            self.known[id(rule)] = self.breaches(rule, self.line.row)
        before = self.known[id(rule)]
        for breach in self.breaches(rule, row):
            is_known = any(each.days == breach.days and each.size >= breach.size for each in before)
            if min(breach.days) <= day <= max(breach.days) and not is_known:
                return breach
        return None

    def breach(self, rule: Rule, breach: Breach) -> str:
        dates = span(self.calendar.date(min(breach.days)), self.calendar.date(max(breach.days)))
        return f"{name_of(rule)}, {dates}: {spoken_on_a_page(breach.detail, self.words.names)}."

    def spoiled(self, day: int) -> str:
        code = self.line.picks[day]
        return f"{self.cell(day, code)}: {self.why_not(day, code, self.line.spoiled[day])}"

    def to_do(self) -> Iterator[str]:
        """What must be done before the line can be handed in."""
        for day in sorted(self.line.spoiled):
            yield _("Remove %(pick)s") % {"pick": self.spoiled(day)}
        if days := self.line.days_to_fill:
            yield _("Pick a shift on %(days)s.") % {"days": all_of(map(self.day, days))}
        for rule in self.line.unmet:
            found = [self.breach(rule, breach) for breach in self.breaches(rule, self.line.row)]
            yield from found or [f"{name_of(rule)}."]

    def given(self, day: int) -> str:
        """What stands on a day that leaves no choice."""
        when = self.calendar.date(day)
        if place := self.person.elsewhere.get(when):
            return place
        return self.words.state(self.person.fixed.get(when) or self.rules.given.get(day, OFF))


def name_of(rule: Rule) -> str:
    return _("A rule of the ward") if rule.traits.reveals_colleagues else spoken(rule.name)
