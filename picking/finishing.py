"""Completing a line: it adds shifts where they are needed most, for as long as a lawful line remains.

A shift is added only once a whole line with it has been found, so stopping at any point gives a lawful line.
"""

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from django.utils.translation import gettext as _

from core.language import quoted
from picking.board import PickBoard
from picking.conditions import Conditions, Options, RuleClause
from picking.progress import LineProgress
from picking.words import MOST_RULES_NAMED, name_of
from preferences.taps import NotSaved
from solver.problem.continuation import TooHard
from solver.problem.fields import OFF
from solver.problem.traits import Breaks
from solver.rules.contract import Contract
from solver.rules.rotation import Rotation
from solver.rules.share import Portion

MOST_SEARCHES = 60
"""The most shifts for which a whole line is looked for, as a request waits for it."""


class LineFinisher:
    def __init__(self, board: PickBoard, staff: str) -> None:
        self.board, self.staff, self.line = board, staff, board.lines[staff]
        self.rules, self.progress = self.line.rules, LineProgress(board, staff)

    def picks(self) -> dict[int, str]:
        """The sound picks, with more that complete them. Raises NotSaved if there are none."""
        picks = dict(self.line.sound)
        whole = self.first_line(self.rules.under(picks))
        conditions, whole = self.with_goals(self.rules.under(picks), whole)
        aim, searches = self.hours_aimed_at(), 0
        for day, code in self.by_need():
            hours = self.progress.hours(self.rules.row(picks)) + self.progress.hours_on[day][code] / 2
            if day in picks or hours > aim or self.rules.objection(self.rules.under(picks), day, code, conditions):
                continue
            found: list[str] | None = whole
            if self.rules.shift_of(whole[day]) != code:
                searches += 1
                found = line_within(conditions, self.rules.under(picks | {day: code}))
            if found:
                whole, picks[day] = found, code
            if searches == MOST_SEARCHES:
                break
        shifts = enumerate(map(self.rules.shift_of, whole))
        return picks | {day: code for day, code in shifts if code != OFF and not self.rules.is_fixed(day)}

    def first_line(self, options: Options) -> list[str]:
        try:
            if found := self.rules.held.line(options):
                return found
        except TooHard:
            raise NotSaved(_("No way to finish the line was found in time. Pick a few more shifts first.")) from None
        names = quoted(dict.fromkeys(map(name_of, self.rules.held.to_blame(options))), MOST_RULES_NAMED)
        if self.rules.held.has_line(self.rules.options) is False:
            raise NotSaved(_("No line can keep %(rules)s. Tell the head of ward.") % {"rules": names})
        raise NotSaved(_("With these picks no line can keep %(rules)s. Remove a pick first.") % {"rules": names})

    def with_goals(self, options: Options, whole: list[str]) -> tuple[Conditions, list[str]]:
        """The conditions with each of the person's goals that can be met too, and a line that keeps them."""
        conditions = self.rules.held
        for clauses in self.goals():
            more = conditions.plus(clauses, self.rules.case, options)
            if found := line_within(more, options):
                conditions, whole = more, found
        return conditions, whole

    def goals(self) -> Iterator[list[RuleClause]]:
        """The person's soft rules, such as no lone nights, and each end of their fair shares."""
        case, alone = self.rules.case, self.rules.alone
        soft = [rule for rule in case.plain_rules if rule.goal and rule.is_personal and rule.people(alone)]
        for rule in sorted(soft, key=lambda each: case.goal[str(each.goal)].priority):
            if isinstance(rule, Portion):
                if not rule.is_hours:
                    least, most = (bound - rule.lost for bound in rule.band)
                    yield [RuleClause(rule, replace(rule.worth, person=self.staff, max=most))]
                    yield [RuleClause(rule, replace(rule.worth, person=self.staff, min=least))]
            elif not (rule.is_fair or rule.traits.breaks is Breaks.A_WISH or isinstance(rule, Rotation | Contract)):
                yield [RuleClause(rule, clause) for clause in rule.clauses(alone)]

    def hours_aimed_at(self) -> float:
        """The hours due, or without a contract an even part of the ward's cover."""
        if self.progress.due is not None:
            return self.progress.due
        return sum(self.progress.even_part(day, code) * self.progress.hours_on[day][code] for day, code in self.cells())

    def cells(self) -> list[tuple[int, str]]:
        free = [day for day in self.rules.case.calendar.days if not self.rules.is_fixed(day)]
        return [(day, code) for day in free for code in self.rules.offered if code in self.rules.choices[day]]

    def by_need(self) -> list[tuple[int, str]]:
        """The shifts that the ward needs, the emptiest first. Each person breaks ties in an order of their own."""
        filled = {}
        for day, code in self.cells():
            if need := self.board.rules.need_for(self.staff, day, code):
                others = self.board.others_on(need, self.staff)
                filled[day, code] = others >= need.least, others / max(1, need.least)
        cells = list(filled)
        random.Random(self.staff).shuffle(cells)
        return sorted(cells, key=filled.__getitem__)


def line_within(conditions: Conditions, options: Options) -> list[str] | None:
    with suppress(TooHard):
        return conditions.line(options)
    return None
