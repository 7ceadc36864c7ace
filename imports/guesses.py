"""What the codes of an unknown ward's roster most likely mean."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from statistics import mean

from grid.duty_list import DutyKind
from imports.days.cells import PartedCells
from imports.days.lexicons import is_on_call
from imports.days.listed import ListedDuty
from solver.problem.fields import LEAVE, OFF
from spreadsheets import vocabulary
from spreadsheets.codes import Glossary, Sense
from spreadsheets.spelling import bare, fold, is_error, times_in
from spreadsheets.vocabulary import says
from wards.models import Shift

UsualShift = tuple[str, str, str]
"""A shift's name, start and end."""
OnCall = Shift.OnCall
SHIFT = "shift"
MORNING, EVENING, NIGHT = ("Morning", "07:00", "14:00"), ("Evening", "14:00", "21:00"), ("Night", "21:00", "07:00")
LONG_DAY, LONG_NIGHT = ("Day", "07:00", "19:00"), ("Night", "19:00", "07:00")
OFFICE_HOURS = ("08:00", "16:00")
THREE_SHIFTS = ("psm", "men", "man", "eln", "den", "fsn", "mtn", "msn", "mpn", "rpn", "apn", "123")
CUSTOMS = [dict(zip(codes, (MORNING, EVENING, NIGHT), strict=True)) for codes in THREE_SHIFTS]
CUSTOMS += [{"d": LONG_DAY, "n": LONG_NIGHT}, {"p": LONG_DAY, "m": LONG_NIGHT}]
NAMED = {MORNING: vocabulary.MORNING, EVENING: vocabulary.EVENING, NIGHT: vocabulary.NIGHT}
LONG_DAYS = vocabulary.among("ld longday")
LEAVE_RUN = 3.5
"""The mean run, in days, from which a code that also stands on Sundays is taken for leave."""


@dataclass(frozen=True)
class Guess:
    meaning: str
    """What the code is: SHIFT, a kind of on-call, OFF or LEAVE. Empty where there is no ground for a guess."""
    name: str = ""
    start: str = OFFICE_HOURS[0]
    end: str = OFFICE_HOURS[1]
    is_sure: bool = True
    is_usual: bool = False
    """Whether the name is a built-in one, which is to be translated."""


def guess_pieces(cells: PartedCells[str], glossary: Glossary, listed: Sequence[ListedDuty]) -> dict[str, Guess]:
    """A guess at each folded code of these cells. Those that stand beside another are judged by that, too."""
    dates = sorted({when for own in cells.parts.values() for when in own})
    lines = [[fold(own[d].asked[0].code) if d in own else "" for d in dates] for own in cells.parts.values()]
    beside = {fold(code) for code in cells.codes}.difference(*lines)
    sundays = {day for day, when in enumerate(dates) if when.weekday() == 6}
    guesses = guess_codes(lines, sundays, glossary, beside)
    several = [cell.asked for own in cells.parts.values() for cell in own.values() if len(cell.asked) > 1]
    leading = {fold(pieces[0].code) for pieces in several}
    stated = {fold(each.code) for each in listed if each.kind == DutyKind.ON_CALL}
    for piece in cells.pieces:
        if piece.is_half and guesses.get(code := fold(piece.code), Guess(LEAVE)).meaning != LEAVE:
            guesses[code] = guesses[code] if glossary.sense(piece.code) == Sense.SHIFT else Guess(LEAVE, is_sure=False)
    added = {fold(piece.code) for pieces in several for piece in pieces[1:] if not piece.is_extra} - leading
    for code in (added | stated) & guesses.keys():
        guess, described = guesses[code], glossary.legend.get(code, code)
        is_unexplained = not (guess.is_usual or guess.name or glossary.sense(code) == Sense.SHIFT)
        if guess.meaning == SHIFT and (code in stated or is_on_call(described) or is_unexplained):
            bases = [guesses[fold(own[0].code)] for own in several if code in (fold(each.code) for each in own[1:])]
            guesses[code] = as_on_call(guess, described, [each for each in bases if each.meaning == SHIFT])
    return guesses


def as_on_call(guess: Guess, described: str, bases: Sequence[Guess]) -> Guess:
    """Without times of its own, on-call is taken to last from the end of its shifts until the morning."""
    start, end = times_in(described) or (max((each.end for each in bases), default=NIGHT[1]), NIGHT[2])
    place = OnCall.HOME if says(described, vocabulary.AT_HOME) else OnCall.SITE
    return Guess(place.value, guess.name, start, end, is_sure=False)


def guess_codes(
    lines: Sequence[Sequence[str]], sundays: set[int], glossary: Glossary, others: Collection[str] = ()
) -> dict[str, Guess]:
    """A guess at each code in these lines, which are each person's folded codes by day, and at some `others`."""
    counts = Counter(code for line in (*lines, others) for code in line)
    custom = max(CUSTOMS, key=lambda each: (sum(counts[code] for code in each), -len(each)))
    if sum(code in counts for code in custom) < 2:
        custom = {}
    guesses = {}
    for code in counts:
        runs = [len(list(run)) for line in lines for each, run in groupby(line) if each == code]
        is_like_leave = mean(runs or [0]) >= LEAVE_RUN and any(line[day] == code for line in lines for day in sundays)
        guesses[code] = told(code, glossary, custom) or untold(code, custom, is_like_leave=is_like_leave)
    return guesses


def told(code: str, glossary: Glossary, custom: Mapping[str, UsualShift]) -> Guess | None:
    """A guess from the legend, from a code that is a word or a pair of times, or from the file's language."""
    described, sense = glossary.legend.get(code, code), glossary.sense(code)
    if sense in (Sense.OFF, Sense.LEAVE):
        return Guess(OFF if sense == Sense.OFF else LEAVE, is_sure=glossary.stated(code) == sense)
    name = described.partition(",")[0].partition("(")[0].rstrip("0123456789.:-– ") if described != code else ""
    if times := times_in(described) or times_in(code):
        return Guess(SHIFT, name, *times)
    usual = next((shift for shift, names in NAMED.items() if says(described, names)), None)
    if usual == NIGHT and LONG_NIGHT in custom.values():
        usual = LONG_NIGHT
    elif sense == Sense.SHIFT and bare(described) in LONG_DAYS:
        usual = usual or LONG_DAY
    if not usual and described == code:
        return None
    _name, start, end = usual or custom.get(code, ("", *OFFICE_HOURS))
    return Guess(SHIFT, name, start, end, is_sure=False)


def untold(code: str, custom: Mapping[str, UsualShift], *, is_like_leave: bool) -> Guess:
    if code in custom:
        return Guess(SHIFT, *custom[code], is_sure=False, is_usual=True)
    if not code[0].isalnum() or is_error(code.upper()):
        return Guess("", is_sure=False)
    if is_like_leave:
        return Guess(LEAVE, is_sure=False)
    if len(code) == 2 and set(code) <= custom.keys():  # a double shift
        return Guess(SHIFT, "", custom[code[0]][1], custom[code[1]][2], is_sure=False)
    return Guess(SHIFT, is_sure=False)
