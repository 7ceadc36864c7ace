"""What the judge of a line finds, in the ward's words. The figures are the checker's."""

from collections.abc import Iterator
from functools import cached_property
from math import ceil

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.dates import day_name, span
from core.language import all_of, quoted, spoken, spoken_on_a_page
from picking.lines import PickedLine, PickObjection
from planning.inputs.data import Titles
from rosters.words import Words
from solver.problem.case import Breach, Rule
from solver.problem.fields import LEAVE, OFF
from solver.rules.contract import Contract
from solver.rules.cover import Cover
from solver.rules.rotation import Rotation

MOST_RULES_NAMED = 3


class LineWords:
    def __init__(self, line: PickedLine, titles: Titles) -> None:
        self.titles = titles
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
            return self.why_in_turn(first, day)
        if objection.is_outright:
            return f"{name_of(first)}."
        row = [*self.line.row[:day], code, *self.line.row[day + 1 :]]
        for rule in objection.rules:
            if breach := self.new_breach(rule, row, day):
                return self.breach(rule, breach)
        names = quoted(dict.fromkeys(map(name_of, objection.rules)), MOST_RULES_NAMED)
        return _("The line could then not be finished within %(rules)s.") % {"rules": names}

    def why_in_turn(self, rule: Rotation, day: int) -> str:
        """What a rotation, or a turn of weekends or holidays, makes of a day."""
        allowed = self.rules.case.states(rule.step_on(self.calendar.date(day)))
        if rule.name == self.titles.weekends_in_turn:
            return _("Not your weekend.") if OFF in allowed else _("It is your weekend to work.")
        if rule.name == self.titles.holidays_in_turn:
            return (
                _("Not your turn to work this holiday.")
                if OFF in allowed
                else _("It is your turn to work this holiday.")
            )
        if set(map(self.rules.shift_of, allowed)) == {OFF}:
            return _("“%(rule)s” has this day off.") % {"rule": name_of(rule)}
        return _("“%(rule)s” gives this day.") % {"rule": name_of(rule)}

    def why_fixed(self, day: int) -> str:
        when = self.calendar.date(day)
        if when not in self.person.fixed:
            return _("Only the head of ward gives out this shift.")
        if self.person.fixed[when] == LEAVE:
            return _("This is a day away.")
        if self.person.elsewhere.get(when):
            return f"{self.given(day)}."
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
        for rule in sorted(self.line.unmet, key=lambda each: not isinstance(each, Contract)):
            found = [self.to_mend(rule, breach) for breach in self.breaches(rule, self.line.row)]
            yield from found or [f"{name_of(rule)}."]

    def to_mend(self, rule: Rule, breach: Breach) -> str:
        """A breach in words. Hours off the contract are said as the fewest shifts that could mend them."""
        longest = max(map(self.rules.case.hours, self.rules.offered), default=0)
        if not (isinstance(rule, Contract) and longest):
            return self.breach(rule, breach)
        ((_person, hours),) = rule.planned(self.rules.alone)
        had, shifts = (
            sum(own[code] for own, code in zip(hours, self.line.row, strict=True)),
            ceil(breach.size / longest),
        )
        if had < rule.due[self.person.id]:
            what = ngettext("Pick %(shifts)s more shift", "Pick %(shifts)s more shifts", shifts)
        else:
            what = ngettext("Remove %(shifts)s shift", "Remove %(shifts)s shifts", shifts)
        return f"{what % {'shifts': shifts}} ({spoken_on_a_page(breach.detail, self.words.names)})."

    def given(self, day: int) -> str:
        """What stands on a day that leaves no choice."""
        when = self.calendar.date(day)
        if place := self.person.elsewhere.get(when):
            is_lent = self.person.fixed.get(when) == OFF
            return (_("On loan to %(ward)s") if is_lent else _("A shift on %(ward)s")) % {"ward": place}
        return self.words.state(self.person.fixed.get(when) or self.rules.given.get(day, OFF))


def name_of(rule: Rule) -> str:
    return _("A rule of the ward") if rule.traits.reveals_colleagues else spoken(rule.name)
