"""Someone's moves as they are listed: a shift that was taken off stands with the one that took its place."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from django.utils.translation import gettext as _

from grid.moves.wording import MoveWording, asked_in_words
from solver.problem.fields import OFF
from solver.scoring.moves import AskedCell
from solver.scoring.reasons import MoveReasons, Reason

NEAR_DAYS = 6
"""Two moves of which neither follows from the other are a pair only within so many days."""


class ListedMove(NamedTuple):
    """It reads "about: before → after"."""

    cells: Sequence[AskedCell]
    """One cell; or the one that lost a shift, and the one that gained it."""
    about: str
    before: str
    after: str
    why: str

    @property
    def is_pair(self) -> bool:
        return len(self.cells) > 1


def listed(moves: Sequence[AskedCell], wording: MoveWording) -> list[ListedMove]:
    """One person's moves, by date. A day that differs from both a turn and a pick is listed once."""
    moves = list({move.day: move for move in moves}.values())
    pairs = list(pairs_among(moves, wording.reasons))
    paired = {move for pair in pairs for move in pair}
    found = [as_pair(lost, gained, wording) for lost, gained in pairs]
    found += [alone(move, wording) for move in moves if move not in paired]
    return sorted(found, key=lambda each: each.cells[0].day)


def pairs_among(moves: Sequence[AskedCell], reasons: MoveReasons) -> Iterator[tuple[AskedCell, AskedCell]]:
    """Moves that follow from each other are paired first, and then the nearest that came about in the same way."""
    work = reasons.case.work
    taken_off = [move for move in moves if OFF not in move.allowed and move.state not in work]
    put_on = [move for move in moves if OFF in move.allowed and move.state in work]
    candidates = []
    for lost, gained in product(taken_off, put_on):
        one, other, apart = reasons.of(lost), reasons.of(gained), abs(lost.day - gained.day)
        is_linked = comes_of(one, gained) or comes_of(other, lost)
        if is_linked or (apart <= NEAR_DAYS and one.ground is other.ground):
            candidates.append(((not is_linked, apart), (lost, gained)))
    paired: set[AskedCell] = set()
    for _rank, pair in sorted(candidates, key=lambda each: each[0]):
        if paired.isdisjoint(pair):
            paired.update(pair)
            yield pair


def comes_of(reason: Reason, other: AskedCell) -> bool:
    """Whether a move is a knock-on move, and another is among those that cause it."""
    return bool(reason.follows and reason.obstacle and other in reason.obstacle.causes)


def alone(move: AskedCell, wording: MoveWording) -> ListedMove:
    states = asked_in_words(move, wording.words), wording.words.state(move.state)
    return ListedMove([move], wording.day_name(move), *states, wording.why(move))


def as_pair(lost: AskedCell, gained: AskedCell, wording: MoveWording) -> ListedMove:
    after = wording.day_name(gained)
    if gained.state not in lost.allowed:
        after = _("%(state)s on %(day)s") % {"state": wording.words.state(gained.state), "day": after}
    about, why = asked_in_words(lost, wording.words), why_both(lost, gained, wording)
    return ListedMove([lost, gained], about, wording.day_name(lost), after, why)


def why_both(lost: AskedCell, gained: AskedCell, wording: MoveWording) -> str:
    """The cause alone, if one half follows from the other. A reason with no date is about the new day."""
    taken_off, put_on = wording.reasons.of(lost), wording.reasons.of(gained)
    if put_on.follows != lost and (comes_of(taken_off, gained) or wording.why(lost) == wording.why(gained)):
        return wording.why(gained)
    causes = [lost] if comes_of(put_on, lost) else [lost, gained]
    return " ".join(f"{wording.day_name(move)}: {wording.why(move)}" for move in causes)
