"""Frames and lines of text on a PDF's page. Lengths are millimetres from the top left corner, and sizes points."""

from contextlib import nullcontext
from typing import Literal, NamedTuple

from fpdf import FPDF

from core.direction import OVERRIDES, isolated
from exports import fonts
from exports.fonts import BOLD, REGULAR, NotoFont
from exports.paper import PaperMark
from grid.cells import WANTED_KEPT

MISSING = "?"
SMALLEST = 5.5
NIGHTS_END = 1.2
HEART_SIZE = 1.9
HALF_HEART = [(0.5, 0.25), (0.4, 0.06), (0.25, 0), (0.08, 0.07), (0, 0.25), (0.08, 0.5), (0.5, 0.95)]
HEART = [*HALF_HEART, *((1 - x, y) for x, y in reversed(HALF_HEART))]
POINT = 25.4 / 72
BLACK, DARK, RULE, SHADE, WHITE = 0, 64, 115, 217, 255
COLOURS = {
    "c0": "fdeeb8",
    "c1": "c9e7ec",
    "c2": "d9edc8",
    "c3": "f9d9c8",
    "c4": "e5dbf4",
    "c5": "f5d7e6",
    "night": "3d4f7c",
}
"""The grid's colours. All but the night's are pale, so a black code stays readable on a copy in black and white."""
DIMMED = 0.9
"""What is left of a colour's light on a weekend or holiday."""

Fill = int | tuple[int, ...]
"""A grey, or red, green and blue."""


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


def padded(box: Box, by: float) -> Box:
    return box._replace(left=box.left + by, width=box.width - 2 * by)


def fill_of(mark: PaperMark) -> Fill | None:
    if mark.colour:
        light = DIMMED if mark.is_shaded else 1
        return tuple(round(light * part) for part in bytes.fromhex(COLOURS[mark.colour]))
    if mark.look == "night":
        return DARK
    return SHADE if mark.is_shaded else None


class Pen:
    def __init__(self, country: str) -> None:
        pdf = self.pdf = FPDF("landscape", "mm", "A4")
        pdf.set_auto_page_break(False)
        pdf.c_margin = 0
        pdf.alias_nb_pages("")  # or "{nb}" in a name would become the number of pages
        for name, path in fonts.FILES.items():
            pdf.add_font(name, fname=path)
        self.country, self.loaded, self.missed = country, list[NotoFont](), set[str]()

    def frame(self, box: Box, fill: Fill | None = None, *, thickness: float = 0.3) -> None:
        self.pdf.set_line_width(thickness * POINT)
        self.pdf.set_draw_color(RULE if thickness < 0.5 else BLACK)
        if fill is not None:
            self.pdf.set_fill_color(fill)
        self.pdf.rect(*box, "D" if fill is None else "DF")

    def prepared(self, text: str, size: float, font: str) -> str:
        """Sets up the fonts that a text needs, and returns the text with "?" for each letter that none of them has."""
        text = fonts.composed(OVERRIDES.sub("", text))
        lacking = {letter for letter in text if not fonts.has(letter)}
        self.missed |= lacking
        text = "".join(MISSING if letter in lacking else letter for letter in text)
        needed = fonts.fonts_for(text)
        for other in needed:
            if other not in self.loaded and other.path:
                number = fonts.form_of(text, self.country) if other.name == fonts.CJK else 0
                self.pdf.add_font(other.name, fname=other.path, collection_font_number=number)
                self.loaded.append(other)
        self.pdf.set_fallback_fonts([other.name for other in needed], exact_match=False)
        # Shaping joins Arabic and stacks Thai. It is slow, so only a text in such a font gets it.
        self.pdf.set_text_shaping(any(other.name != fonts.CJK for other in needed))
        self.pdf.set_font(font, size=size)
        return isolated(text)

    def width(self, text: str, size: float, font: str = REGULAR) -> float:
        return self.pdf.get_string_width(self.prepared(text, size, font))

    def write(
        self,
        text: str,
        box: Box,
        size: float,
        font: str = REGULAR,
        *,
        align: Literal["left", "centre", "right"] = "left",
        ink: int = BLACK,
    ) -> None:
        """Writes a text on one line. A text that is too long is set smaller, and then cut short."""
        if not text:
            return
        if (width := self.width(text, size, font)) > box.width:
            size = max(min(size, SMALLEST), size * box.width / width)
            while (width := self.width(text, size, font)) > box.width + 0.01 and len(text) > 2:
                text = f"{text.removesuffix('…')[: min(len(text) - 2, round(len(text) * box.width / width))]}…"
        self.pdf.set_text_color(ink)
        self.pdf.set_xy(box.left + (box.width - width) * {"left": 0, "centre": 0.5, "right": 1}[align], box.top)
        text = self.prepared(text, size, font)
        # fpdf2 would draw the next text's glyphs in the font that this one fell back on.
        with self.pdf.local_context() if fonts.fonts_for(text) else nullcontext():
            self.pdf.cell(width or 0.1, box.height, text)

    def wrapped(self, text: str, width: float, size: float, font: str) -> list[str]:
        lines: list[str] = []
        for word in text.split():
            fits = lines and self.width(f"{lines[-1]} {word}", size, font) <= width
            lines.append(f"{lines.pop()} {word}" if fits else word)
        return lines

    def mark(self, mark: PaperMark, box: Box, size: float) -> None:
        is_night = mark.look == "night"
        self.frame(box, fill_of(mark))
        if mark.look == "short":
            self.frame(Box(box.left + 0.3, box.top + 0.3, box.width - 0.6, box.height - 0.6), thickness=1)
        is_rest = mark.look == "after-night"
        if is_rest:  # the night's dark runs on into the morning
            self.frame(box._replace(width=NIGHTS_END), DARK)
            box = box._replace(left=box.left + NIGHTS_END, width=box.width - NIGHTS_END)
        font, ink = BOLD if mark.look and not is_rest else REGULAR, WHITE if is_night else BLACK
        lines, inside = mark.lines, padded(box, 0.3)
        height = inside.height / len(lines)
        if len(lines) > 1:
            size = min(size, height / POINT)
        for number, line in enumerate(lines):
            own = inside._replace(top=inside.top + number * height, height=height)
            self.write(line, own, size, font, align="centre", ink=ink)
        self.footnote(mark.footnote, box, ink)
        if mark.wanted:
            self.heart(box, ink, is_full=mark.wanted == WANTED_KEPT)

    def heart(self, box: Box, ink: int, *, is_full: bool) -> None:
        """Draws a heart in the top left corner of a box. The fonts have none."""
        points = [(box.left + 0.4 + HEART_SIZE * x, box.top + 0.4 + HEART_SIZE * y) for x, y in HEART]
        self.pdf.set_line_width(0.5 * POINT)
        self.pdf.set_draw_color(ink)
        self.pdf.set_fill_color(ink)
        self.pdf.polygon(points, style="DF" if is_full else "D")

    def footnote(self, number: str, box: Box, ink: int = BLACK) -> None:
        """Writes a footnote's number in the top right corner of a box."""
        self.write(number, padded(box._replace(height=2.2), 0.3), 5, align="right", ink=ink)
