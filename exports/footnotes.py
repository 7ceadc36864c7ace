"""The notes on cells and days, as numbered footnotes on the printed roster."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date

from exports.paper import KEYS_A_LINE, Page, PaperLine, dealt
from rosters.models import Note

MOST_FOOTNOTES, PAGE_FOOTNOTES = 8, 22
"""How many footnotes may stand under a grid, and how many on a page of their own, where each may take two lines."""

Numbers = Mapping[tuple[str | None, date], str]


def with_footnotes(pages: Iterable[Page], notes: Sequence[Note], page_lines: int) -> Iterator[Page]:
    """The pages with their notes. Those that would bring a page over `page_lines` follow on pages of their own."""
    for page in pages:
        own = [note for note in notes if is_on(page, note)]
        if not own:
            yield page
            continue
        numbers = {(note.staff, note.date): str(number) for number, note in enumerate(own, 1)}
        footnotes = [f"{number}) {note}" for number, note in enumerate(own, 1)]
        days = [replace(day, footnote=numbers.get((None, day.date), "")) for day in page.days]
        marked = replace(page, days=days, lines=[numbered(line, page, numbers) for line in page.lines])
        room = page_lines - len(page.lines) - len(page.cover) - len(page.legend) // KEYS_A_LINE
        if len(footnotes) <= min(room, MOST_FOOTNOTES):
            yield replace(marked, footnotes=footnotes)
        else:
            yield marked
            yield from (Page(page.days, [], [], footnotes=some) for some in dealt(footnotes, PAGE_FOOTNOTES))


def is_on(page: Page, note: Note) -> bool:
    has_its_day = any(day.date == note.date for day in page.shown_days)
    return has_its_day and any(note.staff in (None, line.staff) for line in page.lines)


def numbered(line: PaperLine, page: Page, numbers: Numbers) -> PaperLine:
    cells = zip(line.marks, page.days, strict=False)  # a heading has no marks
    return replace(line, marks=[replace(mark, footnote=numbers.get((line.staff, day.date), "")) for mark, day in cells])
