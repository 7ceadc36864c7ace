"""Draws a paper as a PDF. Lengths are millimetres from the top left corner, and sizes points."""

from collections.abc import Iterator, Sequence

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.language import all_of
from exports.fonts import BOLD, REGULAR, missing_fonts
from exports.paper import COUNT_WIDTH, TOTAL_WIDTH, Key, Page, Paper, PaperLine, PaperMark, name_width
from exports.pen import POINT, SHADE, Box, Pen, padded

LEFT, RIGHT, TOP, BOTTOM = 8, 289, 8, 202
KEY_WIDTH, LEAST_ROLE_WIDTH = 69, 6
TITLE_HEIGHT, HEAD_HEIGHT, KEY_HEIGHT, FOOT_HEIGHT = 9, 8, 4.4, 18
LINE_HEIGHT, BOX_HEIGHT, FOOTNOTE_HEIGHT = 6.5, 10, 3.6


def dump_pdf(paper: Paper, country: str) -> bytes:
    pen = Pen(country)
    pen.pdf.set_lang(get_language() or "")
    pen.pdf.set_title(paper.title)
    pen.pdf.set_subject(paper.stamp)
    pen.pdf.set_creator("wardroster")
    for number, page in enumerate(paper.pages, 1):
        pen.pdf.add_page()
        PageDrawing(pen, paper, page).draw(number)
    return bytes(pen.pdf.output())


class PageDrawing:
    def __init__(self, pen: Pen, paper: Paper, page: Page) -> None:
        self.pen, self.paper, self.page = pen, paper, page
        self.name_width = name_width(len(page.shown_days))
        self.totals_left = RIGHT - TOTAL_WIDTH * len(paper.totals)
        room = self.totals_left - LEFT - self.name_width
        self.count_width = room / len(page.counted) if page.is_only_counts else COUNT_WIDTH
        self.counts_left = self.totals_left - self.count_width * len(page.counted)
        self.day_width = (self.counts_left - LEFT - self.name_width) / len(page.days)

    def draw(self, number: int) -> None:
        keys = list(flowed(self.pen, self.page.legend))
        legend_height = 2 + (keys[-1][1].top + KEY_HEIGHT if keys else 0)
        footnotes = [line for text in self.page.footnotes for line in self.pen.wrapped(text, RIGHT - LEFT, 8, REGULAR)]
        top = self.heading()
        room = BOTTOM - FOOT_HEIGHT - legend_height - FOOTNOTE_HEIGHT * len(footnotes) - top
        bottom = self.table(top, room) if self.page.has_table else top
        for key, box in keys:
            top = bottom + 2 + box.top
            self.pen.mark(key.mark, Box(box.left, top, 6, KEY_HEIGHT - 0.6), 7.5)
            self.pen.write(key.meaning, Box(box.left + 7, top, box.width - 7, KEY_HEIGHT - 0.6), 8)
        for index, line in enumerate(footnotes):
            top = bottom + legend_height + index * FOOTNOTE_HEIGHT
            self.pen.write(line, Box(LEFT, top, RIGHT - LEFT, FOOTNOTE_HEIGHT), 8)
        self.foot(number)

    def heading(self) -> float:
        pen, paper = self.pen, self.paper
        stamp_width = pen.width(paper.stamp, 11, BOLD) + 6 if paper.stamp else 0
        if paper.stamp:
            stamp = Box(RIGHT - stamp_width, TOP, stamp_width, 7)
            pen.frame(stamp, thickness=1)
            pen.write(paper.stamp, stamp, 11, BOLD, align="centre")
        dates = Box(RIGHT - stamp_width - 52, TOP, 49, 7)
        pen.write(paper.title, Box(LEFT, TOP, dates.left - LEFT, 7), 14, BOLD)
        pen.write(self.page.dates, dates, 10, align="right")
        top: float = TOP + TITLE_HEIGHT
        if paper.instructions:
            pen.write(f"{_('Name')}:", Box(LEFT, top + 4, 16, 8), 11, BOLD)
            pen.frame(Box(LEFT + 16, top + 10, 110, 0), thickness=0.5)
            for index, instruction in enumerate(paper.instructions):
                pen.write(instruction, Box(LEFT, top + 14 + 5 * index, RIGHT - LEFT, 5), 10)
            top += 17 + 5 * len(paper.instructions)
        return top

    def table(self, top: float, room: float) -> float:
        lines, cover = self.page.lines, self.page.cover
        usual = BOX_HEIGHT if self.paper.instructions else LINE_HEIGHT
        height = min(usual, (room - HEAD_HEIGHT) / len([*lines, *cover]))
        size = min(8.5 if self.page.is_long else 9.5, 0.75 * height / POINT)
        self.head(top)
        for index, line in enumerate([*lines, *cover]):
            self.line(line, top + HEAD_HEIGHT + index * height, height, size, is_cover=index >= len(lines))
        bottom = top
        for part in (HEAD_HEIGHT, len(lines) * height, len(cover) * height):
            self.pen.frame(Box(LEFT, bottom, RIGHT - LEFT, part), thickness=0.8)
            bottom += part
        for index in self.page.new_months:
            self.pen.frame(self.day_boxes(top, bottom - top)[index]._replace(width=0), thickness=1.2)
        if self.page.counted:
            self.pen.frame(Box(self.counts_left, top, 0, bottom - top), thickness=0.8)
        return bottom

    def head(self, top: float) -> None:
        pen, half = self.pen, HEAD_HEIGHT / 2
        pen.write(self.paper.corner, padded(Box(LEFT, top, self.name_width, HEAD_HEIGHT), 1.2), 9, BOLD)
        for index, (day, box) in enumerate(zip(self.page.shown_days, self.day_boxes(top, HEAD_HEIGHT), strict=True)):
            pen.frame(box, SHADE if day.is_shaded else None)
            pen.write(day.number, box._replace(top=top + 0.4, height=half), 9, BOLD, align="centre")
            pen.footnote(day.footnote, box)
            below = box._replace(top=top + half, height=half - 0.4)
            text, font = (day.month, BOLD) if index in self.page.new_months else (day.weekday, REGULAR)
            pen.write(text, below, 6 if self.page.is_long else 7, font, align="centre")
        for shift, box in zip(self.page.counted, self.count_boxes(top, HEAD_HEIGHT), strict=True):
            pen.mark(shift, box, 8)
        for total, box in zip(self.paper.totals, self.total_boxes(top, HEAD_HEIGHT), strict=True):
            pen.frame(box)
            parts = pen.wrapped(total, TOTAL_WIDTH, 7, BOLD)
            for index, part in enumerate(parts):
                row = box._replace(top=top + half + 2.5 * (index - len(parts) / 2), height=2.5)
                pen.write(part, padded(row, 0.3), 7, BOLD, align="centre")

    def line(self, line: PaperLine, top: float, height: float, size: float, *, is_cover: bool) -> None:
        pen, name = self.pen, Box(LEFT, top, self.name_width, height)
        if line.is_heading:
            whole = name._replace(width=RIGHT - LEFT)
            pen.frame(whole, SHADE)
            pen.write(line.name, padded(whole, 1.2), size, BOLD)
            return
        pen.frame(name)
        name, tag_width = padded(name, 1.2), min(pen.width(line.tag, 7), self.name_width / 2)
        spare = name.width - tag_width - pen.width(line.name, size) - 2
        role_width = min(pen.width(line.role, 6), max(spare, LEAST_ROLE_WIDTH))
        role = Box(name.left + name.width - role_width, top, role_width, height)
        name = name._replace(width=name.width - role_width - (1 if line.role else 0))
        pen.write(line.name, name._replace(width=name.width - tag_width - (1 if line.tag else 0)), size)
        pen.write(line.tag, Box(name.left + name.width - tag_width, top, tag_width, height), 7, align="right")
        pen.write(line.role, role, 6, align="right")
        for mark, box in zip(line.marks, self.day_boxes(top, height), strict=True):
            pen.mark(mark, box, min(size, 7.5) if is_cover else size)
        for count, box in zip(line.counts, self.count_boxes(top, height), strict=False):
            pen.mark(PaperMark(str(count or "")), box, min(size, 8.5))
        for total, box in zip(line.totals, self.total_boxes(top, height), strict=False):
            pen.frame(box)
            pen.write(total, padded(box, 0.8), min(size, 8.5), align="centre")

    def day_boxes(self, top: float, height: float) -> list[Box]:
        indexes = range(len(self.page.shown_days))
        return [Box(LEFT + self.name_width + index * self.day_width, top, self.day_width, height) for index in indexes]

    def count_boxes(self, top: float, height: float) -> list[Box]:
        indexes = range(len(self.page.counted))
        return [Box(self.counts_left + index * self.count_width, top, self.count_width, height) for index in indexes]

    def total_boxes(self, top: float, height: float) -> list[Box]:
        indexes = range(len(self.paper.totals))
        return [Box(self.totals_left + index * TOTAL_WIDTH, top, TOTAL_WIDTH, height) for index in indexes]

    def foot(self, number: int) -> None:
        pen, paper, top = self.pen, self.paper, BOTTOM - FOOT_HEIGHT
        facts = [*paper.facts, _("Page %(number)s of %(pages)s") % {"number": number, "pages": len(paper.pages)}]
        if lacking := [f"{font.name} ({font.package})" for font in missing_fonts(pen.missed)]:
            facts.insert(0, _("“?” needs a font that the server lacks: %(fonts)s.") % {"fonts": all_of(lacking)})
        elif pen.missed:
            facts.insert(0, _("“?” is a letter that this PDF cannot show. Print from the browser to see it."))
        for index, fact in enumerate(reversed(facts), 1):
            pen.write(fact, Box(LEFT, BOTTOM - 3.4 * index, RIGHT - LEFT - 70 * max(2, len(paper.signers)), 3.4), 8)
        for index, signer in enumerate(paper.signers):
            left = RIGHT + 8 - 70 * (len(paper.signers) - index)
            pen.write(signer, Box(left, top + 1, 62, 4), 9, BOLD)
            pen.frame(Box(left, BOTTOM - 3.6, 62, 0), thickness=0.5)
            pen.write(_("Name, signature and date"), Box(left, BOTTOM - 3.4, 62, 3.4), 7)


def flowed(pen: Pen, legend: Sequence[Key]) -> Iterator[tuple[Key, Box]]:
    """Lays a legend's entries out in lines. Each box's top is measured from the top of the legend."""
    left: float = LEFT
    top = 0.0
    for key in legend:
        needed = min(KEY_WIDTH, 7 + pen.width(key.meaning, 8))
        if left + needed > RIGHT:
            left, top = LEFT, top + KEY_HEIGHT
        yield key, Box(left, top, needed, KEY_HEIGHT)
        left += needed + min(4, KEY_WIDTH + 1 - needed)
