"""The grid's cells and rows, and the signs and colours of states."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.dates import day_name
from hours.owed.settling import Owed
from rosters.record.reading import EXTRA
from rosters.snapshots import ELSEWHERE, EXTRA_DUTY
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Frame
from solver.problem.shifts import Shift

DAY_COLOURS = 6
SIGNS = {OFF: "·", LEAVE: "LV"}
AFTER_NIGHT = "z"
NOTED = "noted"
MOVED = "moved"
FILLED_IN = "filled-in"
"""The mark of a shift that finishes a line of picks."""
GIVEN_BACK = "given-back"
WANTED_KEPT, WANTED_LOST = "wanted-kept", "wanted-lost"
HEARTS = {WANTED_KEPT: "♥\ufe0e", WANTED_LOST: "♡"}
"""The signs of a wanted day. The selector keeps a phone from drawing the first as an emoji."""


class GridCell(NamedTuple):
    text: str
    classes: str = ""
    title: str = ""
    goals: str = ""
    """The numbers of the goals that the cell counts against."""
    state: str = ""
    other: str = ""
    """The sign that the compared roster has in this cell; or else that of the rotation or pick that it moved from."""
    times: str = ""
    """The times worked, where they are not the shift's own."""


class Cause(NamedTuple):
    """What a finding adds to each of its cells: tooltip text, a CSS class, and the number of its goal."""

    words: str
    mark: str
    goal: str = ""
    was: str = ""
    """The sign of what the rotation or the pick had in a moved cell."""


Causes = tuple[Cause, ...]


@dataclass(frozen=True)
class GridRow:
    name: str
    cells: list[GridCell]
    totals: Sequence[float] = ()
    staff: str = ""
    balance: float = 0
    role: str = ""
    owed: Sequence[Owed] = ()
    """What is left of each kind of owed day."""


def marked(text: str, classes: list[str], notes: list[str], causes: Causes = (), **own: str) -> GridCell:
    *earlier, last = [", ".join(notes), *dict.fromkeys(cause.words for cause in causes if cause.words)]
    title = "; ".join([*(part.removesuffix(".") for part in earlier), last])
    marks, goals = sorted({cause.mark for cause in causes}), sorted({cause.goal for cause in causes})
    for mark in marks:
        text = with_heart(text, mark)
    if not own.get("other"):
        own["other"] = next((cause.was for cause in causes if cause.was), "")
    return GridCell(text, " ".join(filter(None, classes + marks)), title, " ".join(filter(None, goals)), **own)


def with_heart(sign: str, mark: str) -> str:
    """A cell's sign, with that of a wanted day if the mark is one. It takes the place of a day off's dot."""
    return sign.removeprefix(SIGNS[OFF]) + HEARTS[mark] if mark in HEARTS else sign


def wanted_legend(marks: Collection[str]) -> Iterator[GridCell]:
    for mark, words in ((WANTED_KEPT, _("Wanted day")), (WANTED_LOST, _("Wanted day, not kept"))):
        if mark in marks:
            yield GridCell(HEARTS[mark], mark, words)


def sign_of(state: str) -> str:
    if state.startswith(ELSEWHERE):
        return ELSEWHERE
    if state.startswith(f"{OFF}+"):
        return state.removeprefix(OFF)
    if state == EXTRA_DUTY:
        return EXTRA
    return pgettext("sign for leave", "LV") if state == LEAVE else SIGNS.get(state, state)


def rest_sign(taken: Iterable[str]) -> str:
    """The sign for the rest after a night. It is the language's own, unless the ward has that as a code."""
    own = pgettext("sign for the rest after a night", "z")
    return AFTER_NIGHT if own.casefold() in map(str.casefold, taken) else own


def colour_of(shift: Shift, number: int) -> str:
    """The CSS class of a shift's colour. `number` is the shift's index among the ward's."""
    return "night" if shift.is_night else f"c{number % DAY_COLOURS}"


def colours(case: Frame) -> dict[str, str]:
    shifts = {shift.code: colour_of(shift, number) for number, shift in enumerate(case.shifts)}
    shifts |= dict.fromkeys(case.elsewhere, "elsewhere") | dict.fromkeys(case.extra, "extra")
    shifts |= {state: shifts[added if base == OFF else base] for state, (base, added) in case.combined.items()}
    return shifts | {OFF: "off", LEAVE: "leave"}


def label(shift: Shift) -> str:
    return shift.name or shift.code


def label_with_times(shift: Shift, case: Case) -> str:
    times = [f"{shift.start}–{shift.end}"]
    for old in shift.earlier:
        if old.until >= case.start and (old.start, old.end) != (shift.start, shift.end):
            times.append(_("until %(day)s %(times)s") % {"day": day_name(old.until), "times": f"{old.start}–{old.end}"})
    return f"{label(shift)}, {'; '.join(times)}"
