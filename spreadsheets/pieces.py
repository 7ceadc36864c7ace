"""Parting a cell such as "F 8-13 / ½U (OP3)" into its pieces: codes, each with any times, and other words."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from spreadsheets import vocabulary
from spreadsheets.charts.colours import parted
from spreadsheets.codes import Sense, sense_of
from spreadsheets.spelling import CLOCK, clock_of, is_error
from spreadsheets.vocabulary import says

TO = r"(?:[-–—~～〜]|s/d|to|until|till?|bis|sampai|hingga|hasta|tot|jusqu['’]à)"
FROM = r"(?:from|ab|von|dari|mulai|dès|desde|vanaf)"
ONE_CLOCK = rf"{CLOCK}(?: ?uhr)?(?![\w:]|\.\d)"
START_AND_END = re.compile(rf"(?:{FROM} ?)?(?P<start>{CLOCK}) ?{TO} ?(?P<end>{ONE_CLOCK})", re.IGNORECASE)
ONLY_END = re.compile(rf"{TO} ?(?P<end>{ONE_CLOCK})", re.IGNORECASE)
ONLY_START = re.compile(rf"{FROM} ?(?P<start>{ONE_CLOCK})", re.IGNORECASE)
HALF = re.compile(r"½|1/2(?!\d)|0[.,]5(?!\d)|half\b(?: day\b)?", re.IGNORECASE)
WHICH_HALF = re.compile(r"\(?([ap])\.?m\b\.?\)?", re.IGNORECASE)
JOINTS = "+&/,;:()[]"
TOKEN_ENDS = re.compile(r"[^\W\d_½]+|\d+|\S")
SHORT = re.compile(r"[^\W\d_½]{1,3}(?![^\W\d_½])")
"""Matches letters that are few enough to be a code that no one has named yet."""
LONGEST_CELL, LONGEST_PHRASE = 200, 8
"""In characters, and in words and signs."""
FIRST, SECOND = "first", "second"


class WrittenTimes(NamedTuple):
    """A start and an end as they are written. Either may be missing, as in "until 12"."""

    start: str = ""
    end: str = ""

    def __bool__(self) -> bool:
        return bool(self.start or self.end)

    def readings(self, usual_start: str, usual_end: str) -> list[tuple[str, str]]:
        """The start and the end as HH:MM, in each way to read them. The first is by the 24-hour clock."""
        starts, ends = clocks_in(self.start) or [usual_start], clocks_in(self.end) or [usual_end]
        return [(start, end) for start in starts for end in ends]


def clocks_in(text: str) -> list[str]:
    """The times of day that a text can mean. "3" may be 15:00, while "03:00" and "3am" may not."""
    if not (found := re.match(rf"{CLOCK}(?!\d)", text, re.IGNORECASE)):
        return []
    hour, minute, half = found.groups()
    clocks = [clock_of(hour, minute, half)]
    if not half and not hour.startswith("0") and int(hour) < 12:
        clocks.append(clock_of(hour, minute, "p"))
    return clocks


@dataclass(frozen=True)
class Piece:
    """One duty or absence of a cell."""

    code: str
    """For times that stand alone, it is their text."""
    times: WrittenTimes = field(default_factory=WrittenTimes)
    has_code: bool = True
    joint: str = ""
    """The sign before it."""
    is_half: bool = False
    half: str = ""
    """FIRST or SECOND, if the cell says which."""
    break_minutes: int | None = None
    is_extra: bool = False
    """Whether it is known to be a second duty."""


@dataclass(frozen=True)
class Parts:
    pieces: tuple[Piece, ...]
    words: tuple[str, ...] = ()
    """The rest of the cell: posts and notes."""

    @classmethod
    def whole(cls, text: str) -> "Parts":
        return cls((Piece(text),))


@dataclass(frozen=True)
class Lexicon:
    """What is known of a file's words before any question is asked."""

    is_code: Callable[[str], object]
    is_absence: Callable[[str], object]
    is_post: Callable[[str], object]


def parts_of(text: str, lexicon: Lexicon) -> Parts:
    """A cell's parts. A cell that is one code, or whose parts are unclear or at odds, stays whole."""
    if not text or len(text) > LONGEST_CELL or parted(text)[1] or is_error(text) or lexicon.is_code(text):
        return Parts.whole(text)
    scanner = Scanner(text, lexicon)
    scanner.scan()
    parts = Parts(tuple(scanner.pieces), tuple(scanner.words))
    return parts if is_clear(parts, lexicon) else Parts.whole(text)


def is_clear(parts: Parts, lexicon: Lexicon) -> bool:
    """Whether the parts can stand together. "D/off" and "Night (sick)" say two things, of which only one is true."""
    if not parts.pieces:
        return False
    first, *others = parts.pieces
    for text in parts.words:
        is_telling = sense_of(text) in (Sense.OFF, Sense.LEAVE) or says(text, vocabulary.MIXED_WORDS)
        if (is_telling or says(text, vocabulary.LEAVE_WORDS)) and not lexicon.is_post(text):
            return False
    if any(lexicon.is_absence(each.code) and not (each.is_half or each.times) for each in others):
        return False
    if others and lexicon.is_absence(first.code) and not (first.is_half or first.times):
        return all(each.joint == "+" for each in others)  # on-call on a day off
    if any(each.times or each.is_half or lexicon.is_code(each.code) for each in parts.pieces):
        return True
    return bool(parts.words) and all(lexicon.is_post(text) or is_like_a_post(text) for text in parts.words)


def is_like_a_post(text: str) -> bool:
    """Whether a text is a word or two and a number, as "OP3" and "Bay 2" are."""
    return bool(re.fullmatch(r"[^\W\d_]+(?: [^\W\d_]+)?[ .-]?\d{1,2}[a-z]?", text, re.IGNORECASE))


class Scanner:
    """Goes through a cell from left to right."""

    def __init__(self, text: str, lexicon: Lexicon) -> None:
        self.text, self.lexicon, self.at = text, lexicon, 0
        self.pieces: list[Piece] = []
        self.words: list[str] = []

    def scan(self) -> None:
        while True:
            joint = self.pass_over(f" {JOINTS}").strip()[-1:]
            if self.at == len(self.text):
                return
            start = self.at
            if post := self.phrase(self.lexicon.is_post):
                self.words.append(post)
            elif piece := self.piece(joint):
                self.pieces.append(piece)
            else:
                self.at = start
                self.words += filter(None, [self.free_words(joint)])

    def pass_over(self, signs: str) -> str:
        start = self.at
        while self.at < len(self.text) and self.text[self.at] in signs:
            self.at += 1
        return self.text[start : self.at]

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Passes what a pattern matches here, or after a space."""
        found = pattern.match(self.text, self.at + self.text.startswith(" ", self.at))
        if found:
            self.at = found.end()
        return found

    def ends(self) -> Iterator[int]:
        """Where a phrase that starts here may end, the furthest first. "W1" does not end after its letter."""
        for found in reversed(list(TOKEN_ENDS.finditer(self.text, self.at))[:LONGEST_PHRASE]):
            end = found.end()
            is_in_word = self.text[end : end + 1].isalnum() and found[0].isalnum()
            may_end = not is_in_word or START_AND_END.match(self.text, end) or HALF.match(self.text, end)
            if may_end and found[0] not in "+&/,;:([":
                yield end

    def phrase(self, is_known: Callable[[str], object]) -> str:
        """Passes the longest known phrase that starts here. The code 7 is not the start of "7-12"."""
        times = START_AND_END.match(self.text, self.at)
        for end in self.ends():
            if (not times or end >= times.end()) and is_known(phrase := self.text[self.at : end]):
                self.at = end
                return phrase
        return ""

    def times(self) -> WrittenTimes:
        found = self.take(START_AND_END) or self.take(ONLY_START) or self.take(ONLY_END)
        return WrittenTimes(**found.groupdict()) if found else WrittenTimes()

    def piece(self, joint: str) -> Piece | None:
        start, is_half = self.at, bool(self.take(HALF))
        self.pass_over(" ")
        code = self.phrase(self.lexicon.is_code)
        if not code and not is_half and (times := self.times()):
            return self.after_times(Piece(self.text[start : self.at], times, has_code=False, joint=joint))
        if not (code := code or self.new_code(joint, is_half=is_half)):
            return None
        is_half = is_half or bool(self.take(HALF))
        which = self.take(WHICH_HALF) if is_half else None
        half = {"a": FIRST, "p": SECOND}[which[1].lower()] if which else ""
        piece = Piece(code, self.times(), joint=joint, is_half=is_half, half=half)
        # After the first piece, a code with words behind it is the start of a note, as in "E (L Smith swaps)".
        return piece if not self.pieces or is_half or self.is_at_a_break() else None

    def after_times(self, piece: Piece) -> Piece | None:
        """Times that stand alone, or with a code behind them."""
        if not self.pieces and not all(piece.times):
            return None
        start = self.at
        self.pass_over(" ")
        code = self.phrase(self.lexicon.is_code)
        if code and not START_AND_END.match(code) and self.is_at_a_break():
            return replace(piece, code=code, has_code=True)
        self.at = start
        return piece if not self.pieces or self.is_at_a_break() else None

    def new_code(self, joint: str, *, is_half: bool) -> str:
        """Passes a few letters that stand where only a code would."""
        if not (found := SHORT.match(self.text, self.at)):
            return ""
        rest = self.text[found.end() :]
        has_times = bool(START_AND_END.match(rest.lstrip()))
        if rest[:1].isdigit() and not has_times:
            return ""
        is_joined = bool(joint) and joint in "+&/" and len(found[0]) <= 2
        if is_half or is_joined or not (self.pieces or self.words):
            self.at = found.end()
            return found[0]
        return ""

    def is_at_a_break(self) -> bool:
        """Whether the cell ends here, or goes on with a sign, times, a half or a post."""
        rest = self.text[self.at :].lstrip()
        if not rest or rest[0] in JOINTS or START_AND_END.match(rest) or HALF.match(rest):
            return True
        return bool(self.lexicon.is_post(rest)) or is_like_a_post(rest)

    def free_words(self, joint: str) -> str:
        """Passes words up to the end of their bracket, or up to the next piece that is joined on."""
        rest = self.text[self.at :]
        ending = re.search(r"[)\]]" if joint in ("(", "[") else r"[(\[+]", rest)
        own = rest[: ending.start()] if ending else rest
        self.at += len(own)
        return own.strip(f" -–.{JOINTS}")
