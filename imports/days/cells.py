"""Parting each cell of a roster, and asking about those that can be read in two ways and about their other words."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import Generic

from django.utils.translation import gettext as _

from core import limits
from core.errors import quote
from core.language import all_of, quoted
from grid.duty_list import DutyKind
from imports.days.lexicons import posts_by_name
from imports.days.listed import ListedDuty
from imports.meanings import cells_note, must_choose
from imports.previews import MOST_QUESTIONS, Import, PreviewQuestion, key_of
from rosters.snapshots import EXTRA_DUTY
from solver.problem.fields import OFF
from spreadsheets import vocabulary
from spreadsheets.charts.blocks.body import ChartEntry
from spreadsheets.charts.chart import Chart
from spreadsheets.charts.clues import Shape
from spreadsheets.entries import People, Who
from spreadsheets.pieces import Lexicon, Parts, Piece, is_like_a_post, parts_of
from spreadsheets.spelling import bare, fold, is_figure
from wards.models import Post

Entries = Mapping[Who, Mapping[date, ChartEntry]]
PARTS, WHOLE = "parts", "whole"
POST, NOTE, LEFT_OUT = "post", "note", "out"
MOST_WORDS_IN_A_POST = 3


@dataclass(frozen=True)
class PartedCell:
    text: str
    location: str
    pieces: tuple[Piece, ...]
    words: tuple[str, ...] = ()
    comment: str = ""
    is_in_charge: bool = False
    call_outs: tuple[ListedDuty, ...] = ()

    @property
    def asked(self) -> list[Piece]:
        """The pieces whose meaning is needed. Times that follow another piece are own times or a second duty."""
        return [piece for index, piece in enumerate(self.pieces) if piece.has_code or not index]


class PartedCells(Generic[Who]):
    """Everyone's cells in their parts. `remembered` has the folded texts that the ward has said are one code."""

    def __init__(
        self,
        form: Import,
        charts: Sequence[Chart],
        entries: Entries[Who],
        lexicon: Lexicon,
        remembered: Collection[str] = (),
    ) -> None:
        self.form, self.lexicon, self.remembered = form, lexicon, remembered
        self.by_shift = {chart.table: chart for chart in charts if chart.shape == Shape.BY_SHIFT}
        self.counts = Counter(fold(entry.text) for own in entries.values() for entry in own.values())
        self.answers: dict[str, str] = {}
        self.parted_anew: set[str] = set()
        """The remembered texts that are now to be read in their parts."""
        self.stated_posts: set[str] = set()
        """The words that the file says are posts."""
        self.parts_of = cache(self._parts_of)
        self.parts = {who: {when: self.cell(entry) for when, entry in own.items()} for who, own in entries.items()}
        self.day_notes = {when: entry for chart in charts for when, entry in comments_on_days(chart)}

    def __iter__(self) -> Iterator[PartedCell]:
        return (cell for own in self.parts.values() for cell in own.values())

    @property
    def pieces(self) -> list[Piece]:
        return list(dict.fromkeys(piece for cell in self for piece in cell.asked))

    @property
    def codes(self) -> list[str]:
        """Each code, as often as it stands in the cells."""
        return [piece.code for cell in self for piece in cell.asked]

    def cell(self, entry: ChartEntry) -> PartedCell:
        parts, chart = self.parts_of(entry.text), self.by_shift.get(entry.table)
        words, comment = parts.words, entry.table.comment(entry.row, entry.column)
        if self.lexicon.is_post(entry.text) and not words and not self.lexicon.is_code(entry.text):
            words = (entry.text,)  # a post alone says the shift too
        if chart and entry.text:
            words += tuple(self.posts_beside(chart, entry))
        return PartedCell(entry.text, entry.location, parts.pieces, words, comment if entry.text or not chart else "")

    def posts_beside(self, chart: Chart, entry: ChartEntry) -> Iterator[str]:
        """In a layout by shift, any post among the labels of the entry's row."""
        for text in dict.fromkeys(entry.table.cell(entry.row, column) for column in range(min(chart.dates))):
            is_likely = is_like_a_post(text) and not vocabulary.says(text, vocabulary.NAME | vocabulary.ROLE)
            if text and text not in entry.text and (self.lexicon.is_post(text) or is_likely):
                yield text

    def _parts_of(self, text: str) -> Parts:
        parts, code = parts_of(text, self.lexicon), fold(text)
        is_parted = parts.pieces[0].code != text
        if not is_parted or (len(parts.pieces) == 1 and code not in self.remembered):
            return parts
        if code not in self.answers:
            self.answers[code] = self.ask_whether_parted(text, parts)
        return parts if self.answers[code] == PARTS else Parts.whole(text)

    def ask_whether_parted(self, text: str, parts: Parts) -> str:
        code, key = fold(text), key_of("parts", fold(text))
        proposed = WHOLE if code in self.remembered else PARTS
        if len(self.answers) >= MOST_QUESTIONS:
            return proposed
        apart = all_of([*(in_words(parts, piece) for piece in parts.pieces), *parts.words])
        options = [(PARTS, apart), (WHOLE, _("One code"))]
        answer = self.form.ask(key, must_choose(_("How to read %(text)s") % {"text": text}, options), proposed)
        is_plain = all(piece.joint in ("", "+") and piece.is_half == bool(piece.half) for piece in parts.pieces)
        is_guess = answer == proposed == PARTS and not is_plain
        note = cells_note(self.counts[code], None)
        self.form.questions["parts"].append(PreviewQuestion(text, note, [self.form[key]], is_guess))
        if answer == PARTS and code in self.remembered:
            self.parted_anew.add(code)
        return answer or proposed

    def add_listed(self, listed: Sequence[ListedDuty], people: People[Who]) -> None:
        """Adds what a list of duties says. Where a cell has other codes than the list, the cell wins."""
        days: dict[tuple[Who, date], list[ListedDuty]] = defaultdict(list)
        strays = []
        for duty in listed:
            found = people.find(duty.name, duty.staff)
            if len(found) == 1 and duty.date in self.parts.get(found[0], ()):
                days[found[0], duty.date].append(duty)
            else:
                strays.append(duty)
        for (who, when), duties in days.items():
            if cell := with_listed(self.parts[who][when], duties):
                self.parts[who][when] = cell
                self.stated_posts.update(duty.post for duty in duties)
            else:
                strays += duties
        for duty in strays:
            if duty.kind not in (DutyKind.SHIFT, DutyKind.ON_CALL) or duty.away or duty.post:
                taken_for = _("a duty that the roster’s own cell does not have")
                self.form.report.left_out.append((duty.location, f"{duty.date} · {duty.name} · {duty.code}", taken_for))


def with_listed(cell: PartedCell, duties: Sequence[ListedDuty]) -> PartedCell | None:
    """A cell with the details of its listed duties, or None if it has been changed since they were listed."""
    rostered = [duty for duty in duties if not duty.is_extra]
    codes = {fold(piece.code) for piece in cell.pieces} - {"", fold(OFF)}
    if rostered and codes != {fold(duty.code) for duty in rostered}:
        return None
    pieces = []
    if not rostered:  # on a day off, the grid shows an extra duty as if it were the day's shift
        pieces = [Piece("")] if codes <= {EXTRA_DUTY, *(fold(duty.code) for duty in duties)} else list(cell.pieces)
    for duty in (*rostered, *(each for each in duties if each.kind == DutyKind.SECOND)):
        unpaid = duty.break_minutes if duty.kind in (DutyKind.OWN_TIMES, DutyKind.SECOND) else None
        piece = Piece(duty.code, duty.times, bool(duty.code), "+", break_minutes=unpaid, is_extra=duty.is_extra)
        pieces += [piece, *duty.away]
    words = tuple(dict.fromkeys([*cell.words, *(duty.post for duty in duties if duty.post)]))
    call_outs = tuple(duty for duty in duties if duty.kind == DutyKind.CALL_OUT)
    leads = any(duty.is_in_charge for duty in rostered)
    return replace(cell, pieces=tuple(pieces), words=words, is_in_charge=leads, call_outs=call_outs)


def half_of(pieces: Sequence[Piece], piece: Piece) -> str:
    """Which half a piece is. If the cell does not say, it goes by the other piece's times, or else by their order."""
    other = next((each for each in pieces if not each.is_half), piece)
    if piece.half:
        return piece.half
    if bool(other.times.start) != bool(other.times.end):
        return "first" if other.times.start else "second"
    return "first" if piece is pieces[0] else "second"


def in_words(parts: Parts, piece: Piece) -> str:
    if piece.is_half:
        halves = {"first": _("%(code)s in the first half"), "second": _("%(code)s in the second half")}
        return halves[half_of(parts.pieces, piece)] % {"code": piece.code}
    return f"{piece.code} {'–'.join(piece.times)}" if piece.has_code and piece.times else piece.code


def comments_on_days(chart: Chart) -> Iterator[tuple[date, ChartEntry]]:
    for row in chart.body.heading_rows if chart.table.markings.comments else ():
        for column, when in chart.dates.items():
            if text := chart.table.comment(row, column):
                yield when, ChartEntry(text, chart.table, row, column)


class OtherWords:
    """What the cells' other words are: one of the ward's posts, a new post, a note, or nothing to keep."""

    def __init__(self, form: Import, cells: PartedCells[Who], posts: Sequence[Post], *, may_add: bool) -> None:
        self.form, self.posts, self.may_add = form, posts, may_add
        self.meanings: dict[str, Post | str] = {}
        by_name, texts = posts_by_name(posts), [text for cell in cells for text in cell.words]
        counts, lacking = Counter(map(bare, texts)), []
        for key, text in {bare(text): text for text in reversed(texts)}.items():
            is_likely = text in cells.stated_posts or (is_like_a_post(text) and counts[key] > 1)
            is_short = len(text.split()) <= MOST_WORDS_IN_A_POST and len(text) <= limits.NAME_LENGTH
            may_be_a_post = is_likely or is_like_a_post(text) or (is_short and counts[key] > 1)
            if found := by_name.find(text):
                self.meanings[key] = found[0]
            elif may_be_a_post and len(form.questions["words"]) < MOST_QUESTIONS:
                self.meanings[key] = self.ask(text, counts[key], is_likely=is_likely)
                lacking += [text] if is_likely and self.meanings[key] == NOTE else []
        if lacking and not may_add:
            why = _("%(names)s may be posts, which only an admin can add. Until then they are kept as notes.")
            form.report.warnings.append(why % {"names": quoted(lacking, 10)})

    def ask(self, text: str, count: int, *, is_likely: bool) -> Post | str:
        key, posts = key_of("words", bare(text)), {f"{POST}-{post.pk}": post for post in self.posts}
        options = [(NOTE, _("A note for the head alone")), (LEFT_OUT, _("Leave out"))]
        options += [(POST, _("A new post"))] if self.may_add else []
        options += [(option, _("The post %(name)s") % {"name": quote(post.name)}) for option, post in posts.items()]
        proposed = LEFT_OUT if is_figure(text) else POST if is_likely and self.may_add else NOTE
        answer: str = self.form.ask(key, must_choose(text, options), proposed) or proposed
        question = PreviewQuestion(text, cells_note(count, None), [self.form[key]], answer == proposed)
        self.form.questions["words"].append(question)
        if answer == POST:
            return Post(ward=self.form.ward, name=text)
        return posts.get(answer, answer)

    def meaning(self, text: str) -> Post | str:
        """A post, which is unsaved if it is new; or NOTE, or LEFT_OUT."""
        return self.meanings.get(bare(text), NOTE)
