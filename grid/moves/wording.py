"""A move's reason in words: for the head with names and figures, and for a nurse with nothing of their colleagues."""

from abc import ABC, abstractmethod
from functools import cached_property

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.dates import day_name, span
from core.language import all_of, any_of, spoken
from grid.absences import Absences
from grid.moves.handiwork import limit_names, made_by_people
from grid.moves.tally import is_picked
from rosters.models import Draft, Version
from rosters.snapshots import Snapshot
from rosters.words import Words
from solver.problem.fields import LEAVE, OFF, REST, WORK, tidy
from solver.problem.frame import alone
from solver.problem.traits import Breaks
from solver.rules.cover import Cover
from solver.scoring.moves import AskedCell
from solver.scoring.reasons import Ground, MoveReasons, Obstacle, Reason
from solver.scoring.wanted_days import WANTED_GOALS, wanted_dates

MOST_NAMES = 3


def asked_in_words(move: AskedCell, words: Words) -> str:
    names = {WORK: _("Any shift"), REST: words.state(OFF)}
    names |= {alone(state): words.state(state) for state in move.allowed}
    return any_of(names.get(name) or words.state(name) for name in move.asked)


class MoveWording(ABC):
    def __init__(self, kept: Draft | Version, now: Snapshot) -> None:
        self.period, self.case, self.words = kept.period, now.case, Words.of(now.case)
        self.reasons = MoveReasons(now.case, now.roster, now.score, made_by_people(kept, now))

    def why(self, move: AskedCell) -> str:
        return self.sentences(self.reasons.of(move))

    def sentences(self, reason: Reason) -> str:
        if not (obstacle := reason.obstacle):
            return self.plain(reason)
        if obstacle.finding.goal in WANTED_GOALS:
            return self.of_wanted_day(reason.move)
        if isinstance(obstacle.rule, Cover):
            first = self.of_cover(reason, obstacle.rule, obstacle)
        elif reason.follows and reason.follows.staff == reason.move.staff:
            first = self.of_own_line(reason.follows, obstacle)
        else:
            first = self.of_rule(reason, obstacle)
        return f"{self.of_root(reason, reason.root)} {first}".lstrip() if reason.root else first

    @abstractmethod
    def plain(self, reason: Reason) -> str:
        """The words for a move that no rule or goal stands behind."""

    @abstractmethod
    def of_cover(self, reason: Reason, cover: Cover, obstacle: Obstacle) -> str: ...

    @abstractmethod
    def of_rule(self, reason: Reason, obstacle: Obstacle) -> str: ...

    def of_root(self, reason: Reason, root: Reason) -> str:
        """The reason of the move that began a chain. It stands before the knock-on move's own."""
        return _("It began on %(day)s: %(why)s") % {"day": self.day_name(root.move), "why": self.sentences(root)}

    def of_wanted_day(self, move: AskedCell) -> str:
        if self.case.calendar.date(move.day) in self.case.derived(wanted_dates).get(move.staff, ()):
            return _("A wanted day.")
        return _("It would run into a wanted day.")

    def of_own_line(self, other: AskedCell, obstacle: Obstacle) -> str:
        """The words for a move that follows from another of the same person's."""
        facts = {"rule": self.rule_name(obstacle), "day": self.day_name(other), "state": self.words.state(other.state)}
        if obstacle.finding.breaks is Breaks.A_SUM and other.state in self.case.work:
            if other.allowed.isdisjoint(self.case.work):
                return _("%(rule)s: it makes room for %(state)s on %(day)s.") % facts
        elif obstacle.finding.breaks is Breaks.A_SUM:
            return _("%(rule)s: it makes up for the shift that was taken off on %(day)s.") % facts
        return _("%(rule)s: it follows from the move to %(state)s on %(day)s.") % facts

    def kept_against(self, obstacle: Obstacle) -> str:
        """What keeping the cell would have done, as a sentence without its full stop."""
        facts = {"rule": self.rule_name(obstacle)}
        if obstacle.finding.goal:
            return _("%(rule)s counts for more than keeping it") % facts
        if obstacle.finding.breaks is not Breaks.A_SUM and min(obstacle.finding.dates) < self.case.start:
            return _("After the end of the last period, keeping it would break %(rule)s") % facts
        return _("Keeping it would break %(rule)s") % facts

    def rule_name(self, obstacle: Obstacle) -> str:
        return f"“{spoken(obstacle.rule.name)}”"

    def is_own_limit(self, move: AskedCell, obstacle: Obstacle) -> bool:
        return obstacle.rule.who == (move.staff,) and (move.staff, obstacle.rule.name) in self.limits

    @cached_property
    def limits(self) -> set[tuple[str, str]]:
        return limit_names(self.period)

    def day_name(self, move: AskedCell) -> str:
        return day_name(self.case.calendar.date(move.day))

    def shifts_of(self, cover: Cover) -> str:
        codes = self.case.codes_here(cover.of)
        return any_of(self.words.state(code) for code in self.case.shift if code in codes)


class ForTheHead(MoveWording):
    def __init__(self, kept: Draft | Version, now: Snapshot, absences: Absences) -> None:
        super().__init__(kept, now)
        self.absences = absences

    def plain(self, reason: Reason) -> str:
        if reason.ground is Ground.NOTHING and reason.tied:
            text = ngettext(
                "Nothing requires it: it could go back together with %(number)s other move.",
                "Nothing requires it: it could go back together with %(number)s other moves.",
                reason.tied,
            )
            return text % {"number": reason.tied}
        return {
            Ground.PINNED: _("Pinned."),
            Ground.SWAPPED: _("Swapped."),
            Ground.VOLUNTEERED: _("They took an open shift."),
            Ground.BY_HAND: _("Changed by hand."),
            Ground.NOTHING: _("Nothing requires it: it could go back."),
            Ground.UNKNOWN: _("Other moves hold it in place, and no cause was found for them."),
        }[reason.ground]

    def of_cover(self, reason: Reason, cover: Cover, obstacle: Obstacle) -> str:
        finding, (least, most) = obstacle.finding, cover.bounds(self.case)
        shift = self.rule_name(obstacle) if cover.who else self.shifts_of(cover) or self.rule_name(obstacle)
        if least == 1 and self.is_unpicked(reason, cover, obstacle):
            return _("No one picked %(shift)s that day.") % {"shift": shift}
        if finding.is_shortfall and least:
            facts = {"shift": shift, "there": spoken(tidy(least - finding.size)), "needed": spoken(tidy(least))}
            if self.is_unpicked(reason, cover, obstacle):
                return _("Too few picked %(shift)s that day: it would be %(there)s of %(needed)s.") % facts
            count = _("%(shift)s would be %(there)s of %(needed)s") % facts
        else:
            facts = {"shift": shift, "over": spoken(tidy(finding.size)), "most": spoken(tidy(most or 0))}
            count = _("%(shift)s would be %(over)s over its most of %(most)s") % facts
        return f"{count}." if reason.tied else f"{count}: {self.behind_cover(reason, cover, obstacle)}."

    def is_unpicked(self, reason: Reason, cover: Cover, obstacle: Obstacle) -> bool:
        """Whether a shift would be short for no other cause than that too few picked it."""
        is_own = is_picked(reason.move) and not (reason.follows or reason.tied)
        return is_own and obstacle.finding.is_shortfall and not self.reasons.away_from(cover, reason.move.day)

    def behind_cover(self, reason: Reason, cover: Cover, obstacle: Obstacle) -> str:
        move, is_short = reason.move, obstacle.finding.is_shortfall
        if reason.follows:
            movers = self.movers(reason.follows, cover, obstacle)
            names = all_of((self.words.person(each.staff) for each in movers), MOST_NAMES)
            if is_short:
                text = ngettext("%(names)s was moved off it", "%(names)s were moved off it", len(movers))
            else:
                text = ngettext("%(names)s was moved onto it", "%(names)s were moved onto it", len(movers))
            return text % {"names": names}
        if not is_short:
            return _("too many picked this shift") if is_picked(move) else _("the rotation itself has too many on it")
        if away := self.reasons.away_from(cover, move.day):
            names = all_of((self.absentee(staff, move.day) for staff in away), MOST_NAMES)
            return ngettext("%(names)s is away", "%(names)s are away", len(away)) % {"names": names}
        return _("the rotation itself leaves it short")

    def movers(self, first: AskedCell, cover: Cover, obstacle: Obstacle) -> list[AskedCell]:
        """All the moves that left a shift short, or all that crowded it, with this one first."""
        states, is_short = self.case.states_here(cover.of), obstacle.finding.is_shortfall
        found = [first]
        for other in obstacle.causes:
            is_on, was_on = other.state in states, self.reasons.states_back(other)[0] in states
            if other != first and (was_on, is_on) == (is_short, not is_short):
                found.append(other)
        return found

    def absentee(self, staff: str, day: int) -> str:
        """Someone's name, with what has taken them off their shift."""
        when, state = self.case.calendar.date(day), self.reasons.lines[staff][day]
        if absence := self.absences.get((staff, when)):
            return f"{self.words.person(staff)} ({absence.name})"
        instead = self.case.person[staff].elsewhere.get(when) or (state != LEAVE and self.words.state(state))
        return f"{self.words.person(staff)} ({instead})" if instead else self.words.person(staff)

    def of_rule(self, reason: Reason, obstacle: Obstacle) -> str:
        finding = obstacle.finding
        if self.is_own_limit(reason.move, obstacle):
            return _("Their own limit: %(rule)s.") % {"rule": self.rule_name(obstacle)}
        is_their_own = finding.staff == reason.move.staff
        where = span(min(finding.dates), max(finding.dates)) if is_their_own else self.words.where(finding)
        return f"{self.kept_against(obstacle)} ({where}: {self.words.detail(finding)})."

    def of_root(self, reason: Reason, root: Reason) -> str:
        if root.move.staff == reason.move.staff:
            return super().of_root(reason, root)
        facts = {"day": self.day_name(root.move), "why": self.sentences(root)}
        return _("It began with %(name)s, %(day)s: %(why)s") % (facts | {"name": self.words.person(root.move.staff)})


class ForTheNurse(MoveWording):
    """Names no colleague, and does not say that anyone is away."""

    def plain(self, reason: Reason) -> str:
        return {
            Ground.PINNED: _("The head of ward has set it."),
            Ground.SWAPPED: _("You swapped it."),
            Ground.VOLUNTEERED: _("You took an open shift."),
            Ground.BY_HAND: _("The head of ward has changed it."),
            Ground.NOTHING: _("No rule requires it, as the roster is now."),
            Ground.UNKNOWN: _("It goes with other moves, and no one rule explains it."),
        }[reason.ground]

    def of_cover(self, reason: Reason, cover: Cover, obstacle: Obstacle) -> str:
        facts = {"shift": self.shifts_of(cover) or _("The shift")}
        if obstacle.finding.is_shortfall:
            return _("%(shift)s would have been short of staff.") % facts
        if is_picked(reason.move) and not (reason.follows or reason.tied):
            return _("Too many picked %(shift)s that day.") % facts
        return _("%(shift)s would have had too many.") % facts

    def of_rule(self, reason: Reason, obstacle: Obstacle) -> str:
        if self.is_own_limit(reason.move, obstacle):
            return _("Your own limit: %(rule)s.") % {"rule": self.rule_name(obstacle)}
        return f"{self.kept_against(obstacle)}."

    def rule_name(self, obstacle: Obstacle) -> str:
        if obstacle.rule.traits.reveals_colleagues:
            return _("a rule about colleagues")
        return super().rule_name(obstacle)

    def sentences(self, reason: Reason) -> str:
        return str(capfirst(super().sentences(reason)))

    def of_root(self, reason: Reason, root: Reason) -> str:
        return super().of_root(reason, root) if root.move.staff == reason.move.staff else ""
