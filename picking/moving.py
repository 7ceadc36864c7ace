"""Round 2: moving a pick from where there are too many to where there are too few, and the credit for doing so."""

from typing import NamedTuple

from picking.board import PickBoard
from picking.lines import Picks
from solver.problem.fields import OFF

MOST_SUGGESTED = 3
MOST_TRIED = 150
MOST_CREDIT = 3


class PickMove(NamedTuple):
    source: int
    day: int
    code: str


def suggested_moves(board: PickBoard, staff: str) -> list[PickMove]:
    """A few moves from crowded to short shifts that keep a complete line complete. No two share a day."""
    line, found = board.lines[staff], list[PickMove]()
    if not line.is_complete:
        return found
    rules = line.rules
    crowded = {day: lack for day, code in line.sound.items() if (lack := board.lack(staff, day, code)) < 0}
    free = [day for day in board.case.calendar.days if day not in rules.given]
    cells = [(day, code) for day in free for code in rules.offered if code in rules.choices[day]] if crowded else []
    short = {cell: lack for cell in cells if (lack := board.lack(staff, *cell)) > 0}
    moves = [
        PickMove(source, day, code)
        for source in crowded.keys() - rules.given.keys()
        for day, code in short
        if day == source or day not in line.sound
    ]
    # Near days come first, since most rules let a shift move only within its week.
    moves.sort(key=lambda move: (abs(move.day - move.source) // 7, crowded[move.source] - short[move[1:]], move))
    taken: set[int] = set()
    for move in moves[:MOST_TRIED]:
        if len(found) == MOST_SUGGESTED or not taken.isdisjoint(move[:2]):
            continue
        picks = {day: code for day, code in line.sound.items() if day != move.source} | {move.day: move.code}
        can_leave = move.source == move.day or rules.states_of(move.source, OFF)
        if can_leave and not rules.held.clash(rules.under(picks, is_whole=True), move[:2]):
            found.append(move)
            taken.update(move[:2])
    return found


def credit_for(board: PickBoard, staff: str, handed_in: Picks) -> int:
    """The net number of helpful moves between the line that was first handed in and the line as it stands.

    Only the two lines count, and not the way between them, so moving to and fro earns nothing.
    """
    line = board.lines[staff]
    now = line.sound
    left = [
        board.lack(staff, day, code) for day, code in handed_in.items() - now.items() if not line.rules.is_fixed(day)
    ]
    taken = [board.lack(staff, *cell) for cell in now.items() - handed_in.items()]
    helpful = min(sum(lack < 0 for lack in left), sum(lack > 0 for lack in taken))
    return max(0, min(MOST_CREDIT, helpful - sum(lack > 0 for lack in left)))
