"""How many cells were moved from the rotation, and how many picks were kept."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from rosters.snapshots import Snapshot
from solver.problem.case import Case
from solver.problem.fields import OFF
from solver.problem.frame import Roster
from solver.rules.rotation import Rotation, is_outside_the_cycle
from solver.scoring.moves import AskedCell, moves_in, steps_in
from wards.rules.moves import PICKS_GOAL


def is_picked(step: AskedCell) -> bool:
    return step.goal == PICKS_GOAL


def is_picked_shift(step: AskedCell) -> bool:
    """Whether a step is what a nurse calls a pick. The days off in a line that was handed in are steps too."""
    return is_picked(step) and OFF not in step.allowed


def filled_in(now: Snapshot) -> dict[str, list[int]]:
    """The days of the shifts that finish each line of picks. One that is a move from a turn is told as that."""
    cells, found = list(unpicked_shifts(now.case, now.roster)), defaultdict(list)
    moved = moves_in(now.case, now.roster) if cells else {}
    for staff, day in cells:
        if (staff, day) not in moved:
            found[staff].append(day)
    return dict(found)


def unpicked_shifts(case: Case, roster: Roster) -> Iterator[tuple[str, int]]:
    """The staff id and day of each shift that was given where a line of picks asks nothing."""
    for rule in case.rules:
        if not (isinstance(rule, Rotation) and rule.goal == PICKS_GOAL and (steps := rule.steps(case))):
            continue
        for person, day in product(rule.people(case), rule.days_in_force(case)):
            when = case.calendar.date(day)
            is_outside = when in person.fixed and is_outside_the_cycle(person, when)
            if day not in steps and roster[person.id][day] in case.work and not is_outside:
                yield person.id, day


class MoveTally:
    """The counts for some steps. A day on which someone is away is neither kept nor lost."""

    def __init__(self, steps: Iterable[AskedCell]) -> None:
        there = [step for step in steps if not step.is_away]
        self.moves = [step for step in there if step.is_moved]
        self.has_rotation = not all(map(is_picked, there))
        cells = {(move.staff, move.day) for move in self.moves if not is_picked(move)}  # a turn may ask of one too
        self.off_rotation = Counter(staff for staff, _day in cells)
        self.picks = sum(map(is_picked_shift, there))
        self.lost = Counter(move.staff for move in self.moves if is_picked_shift(move))

    @property
    def kept(self) -> int:
        return self.picks - self.lost.total()

    def clauses(self) -> Iterator[tuple[str, list[AskedCell]]]:
        """The headline's clauses, each with the moves that it lights up."""
        if self.has_rotation:
            yield self.of_rotation(), [move for move in self.moves if not is_picked(move)]
        if self.picks:
            yield self.of_picks(), list(filter(is_picked, self.moves))

    def of_rotation(self) -> str:
        if not (number := self.off_rotation.total()):
            return _("follows the rotation")
        text = ngettext("%(number)s cell moved from the rotation", "%(number)s cells moved from the rotation", number)
        most = _("at most %(most)s for anyone") % {"most": max(self.off_rotation.values())}
        return text % {"number": number} + (f" ({most})" if number > 1 else "")

    def of_picks(self) -> str:
        text = ngettext("%(kept)s of %(picks)s pick kept", "%(kept)s of %(picks)s picks kept", self.picks)
        text %= {"kept": self.kept, "picks": self.picks}
        if self.lost.total() < 2:
            return text
        most = _("no one lost more than %(most)s") % {"most": max(self.lost.values())}
        return f"{text} ({most})"


class Outcome(NamedTuple):
    """One nurse's moves, as the notice of publishing counts them."""

    has_picks: bool
    lost: int
    added: int
    """The shifts on days that they had left free, in a line that was finished or not."""
    off_rotation: int


def outcomes_of(now: Snapshot) -> dict[str, Outcome]:
    steps, found, filled = defaultdict(list), {}, filled_in(now)
    for step in steps_in(now.case, now.roster):
        steps[step.staff].append(step)
    for staff, own in steps.items():
        tally = MoveTally(own)
        lost, off_picks = tally.lost[staff], sum(map(is_picked, tally.moves))
        added = off_picks - lost + len(filled.get(staff, ()))
        found[staff] = Outcome(bool(tally.picks), lost, added, tally.off_rotation[staff])
    return found
