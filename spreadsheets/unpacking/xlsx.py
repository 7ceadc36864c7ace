"""What python-calamine does not tell of an .xlsx file. Tabs are searched as bytes: parsing is many times slower."""

import colorsys
import posixpath
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from functools import cache
from xml.etree.ElementTree import Element, fromstring

from .tab import MOST_COLUMNS, NO_VALUE, Position, TabExtras, is_clock_format

TAG = rb"<(?:\w+:)?"
HIDDEN = re.compile(TAG + rb'(row|col) (?=[^>]*\bhidden="(?:1|true)")([^>]*)>')
UNSAVED = re.compile(
    TAG + rb'c (?![^>]*\bt="(?:str|inlineStr)")([^>]*)><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[\w:]+>)'
    rb"(?:<(?:\w+:)?v ?(?:/>|></[\w:]+>))?</"
)
STYLED = re.compile(TAG + rb'c (?=[^>]*\bs="(\d+)")[^>]*?\br="([A-Z]+)(\d+)"')
BUILT_IN_CLOCKS = {"18", "19", "20", "21"}
"""The number formats from `h:mm AM/PM` to `h:mm:ss`, which a workbook uses without listing them."""
THEME = ("lt1", "dk1", "lt2", "dk2", *(f"accent{number}" for number in range(1, 7)), "hlink", "folHlink")


def extras_of(parts: Mapping[str, bytes]) -> Iterator[tuple[str, TabExtras]]:
    def xml(name: str) -> Element:
        return fromstring(parts.get(f"xl/{name}", b"<none/>"))

    targets = {link.get("Id"): link.get("Target", "") for link in xml("_rels/workbook.xml.rels")}
    styles = xml("styles.xml")
    colours, clocks = dict(style_colours(styles, xml("theme/theme1.xml"))), set(clock_styles(styles))
    for sheet in xml("workbook.xml").iterfind("{*}sheets/{*}sheet"):
        target = next((targets.get(value, "") for key, value in sheet.items() if key.endswith("}id")), "")
        path = f"xl/{target.lstrip('/').removeprefix('xl/')}"
        extras = of_sheet(parts.get(path, b""), colours, clocks)
        extras.comments = dict(comments_of(path, parts))
        yield sheet.get("name", ""), extras


def comments_of(path: str, parts: Mapping[str, bytes]) -> Iterator[tuple[Position, str]]:
    """The comments of the tab at `path`. A thread comes last, to take the place of the stand-in that Excel adds."""
    folder, name = posixpath.split(path)
    links = fromstring(parts.get(f"{folder}/_rels/{name}.rels", b"<none/>"))
    for kind, texts in (("comments", ".//{*}t"), ("threadedComment", "{*}text")):
        found = defaultdict(list)
        for link in (each for each in links if each.get("Type", "").endswith(f"/{kind}")):
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
            for comment in fromstring(parts.get(target, b"<none/>")).iterfind(".//*[@ref]"):
                if cell := re.fullmatch(r"([A-Z]{1,3})(\d+)", comment.get("ref", "")):
                    text = "".join(run.text or "" for run in comment.iterfind(texts))
                    found[int(cell[2]) - 1, column_of(cell[1].encode())].append(text)
        yield from ((position, " ".join(own)) for position, own in found.items())


def of_sheet(sheet: bytes, colours: Mapping[bytes, str], clocks: Collection[bytes]) -> TabExtras:
    extras = TabExtras()
    for kind, text in HIDDEN.findall(sheet) if b"hidden=" in sheet else ():
        numbers = {key: int(value) for key, value in re.findall(rb'\b(r|min|max)="(\d+)"', text)}
        if kind == b"row":
            extras.hidden_rows.add(numbers.get(b"r", 0) - 1)
        else:
            extras.hidden_columns.update(range(numbers[b"min"] - 1, min(numbers[b"max"], MOST_COLUMNS)))
    for text in UNSAVED.findall(sheet) if re.search(rb"[<:]f[ >]", sheet) else ():
        if reference := re.search(rb'\br="([A-Z]+)(\d+)"', text):
            extras.errors[int(reference[2]) - 1, column_of(reference[1])] = NO_VALUE
    for cell in STYLED.finditer(sheet) if colours or clocks else ():
        if colour := colours.get(cell[1]):
            extras.fill(int(cell[3]) - 1, column_of(cell[2]), colour)
        if cell[1] in clocks:
            extras.clocks.add((int(cell[3]) - 1, column_of(cell[2])))
    return extras


@cache
def column_of(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**position for position, letter in enumerate(reversed(letters))) - 1


def clock_styles(styles: Element) -> Iterator[bytes]:
    """The numbers of the styles that show a time and no date."""
    listed = styles.iterfind("{*}numFmts/{*}numFmt")
    formats = BUILT_IN_CLOCKS | {own.get("numFmtId") for own in listed if is_clock_format(own.get("formatCode", ""))}
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        if style.get("numFmtId") in formats:
            yield str(number).encode()


def style_colours(styles: Element, theme: Element) -> Iterator[tuple[bytes, str]]:
    """The number and the colour of each style that has a fill."""
    scheme = (theme.find(f".//{{*}}clrScheme/{{*}}{name}/*") for name in THEME)
    themed = ["" if part is None else part.get("lastClr") or part.get("val", "") for part in scheme]
    fills = [
        colour_of(fill.find("{*}patternFill[@patternType='solid']/{*}fgColor"), themed)
        for fill in styles.iterfind("{*}fills/{*}fill")
    ]
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        if (fill := int(style.get("fillId", 0))) < len(fills) and re.fullmatch("[0-9A-F]{6}", fills[fill]):
            yield str(number).encode(), fills[fill]


def colour_of(colour: Element | None, themed: list[str]) -> str:
    if colour is None:
        return ""
    if index := colour.get("indexed"):
        from xlrd.formatting import excel_default_palette_b8 as palette  # noqa: PLC0415 (seldom needed)

        number = int(index)
        return bytes(palette[number if number < 8 else number - 8]).hex().upper() if number < 64 else ""
    plain = colour.get("rgb", "")[-6:] or dict(enumerate(themed)).get(int(colour.get("theme", -1)), "")
    return tinted(plain, float(colour.get("tint", 0))) if plain else ""


def tinted(colour: str, tint: float) -> str:
    hue, light, saturation = colorsys.rgb_to_hls(*(part / 255 for part in bytes.fromhex(colour)))
    light += tint * (light if tint < 0 else 1 - light)
    return bytes(round(255 * part) for part in colorsys.hls_to_rgb(hue, light, saturation)).hex().upper()
