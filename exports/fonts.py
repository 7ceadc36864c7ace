"""Finds installed Noto fonts, one for each script, for the letters that Source Sans Pro lacks."""

import os
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import uharfbuzz
from font_source_sans_pro import font_files_ttf  # type: ignore[import-untyped]
from fontTools.unicodedata import script, script_extension, script_name

REGULAR, BOLD = "SourceSansPro", "SourceSansProBold"
FILES: dict[str, str] = {name: font_files_ttf[name] for name in (REGULAR, BOLD)}
FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "/Library/Fonts", "~/.local/share/fonts", "~/Library/Fonts")
LOOKALIKES = str.maketrans({"\u202f": " "})
EASTERN = {"Hani", "Hira", "Kana", "Hang", "Bopo"}
UNIVERSAL = {"Latn", "Grek", "Cyrl", "Zyyy", "Zinh", "Zzzz"}
"""The scripts that Noto Sans itself has. The last three are signs, accents and the unassigned."""
CJK = "Noto Sans CJK"
CJK_FORMS = {"JP": 0, "KR": 1, "CN": 2, "SG": 2, "TW": 3, "HK": 4, "MO": 4}
"""The number, in the CJK font's file, of the font for each country's way of writing the same characters."""


class NotoFont(NamedTuple):
    name: str

    @property
    def package(self) -> str:
        """The Debian and Ubuntu package that installs the font."""
        return "fonts-noto-cjk" if self.name == CJK else "fonts-noto-core"

    @property
    def path(self) -> Path | None:
        return installed().get(f"{self.name.replace(' ', '')}-Regular")


@cache
def installed() -> dict[str, Path]:
    folders = (Path(os.path.expanduser(folder)) for folder in FOLDERS)  # noqa: PTH111 (a user may have no home)
    return {path.stem: path for folder in folders for path in folder.rglob("NotoSans*-Regular.[ot]t[fc]")}


@cache
def letters_of(path: Path | str) -> frozenset[str]:
    return frozenset(map(chr, uharfbuzz.Face(uharfbuzz.Blob.from_file_path(path)).unicodes))


@cache
def own_letters() -> frozenset[str]:
    return frozenset.intersection(*map(letters_of, FILES.values()))


def font_for(letter: str) -> NotoFont:
    scripts = {script(letter)} - UNIVERSAL or script_extension(letter)
    if scripts & EASTERN or unicodedata.east_asian_width(letter) in "FH":
        return NotoFont(CJK)
    own = "Arab" if "Arab" in scripts else min(scripts)
    return NotoFont("Noto Sans" if scripts & UNIVERSAL else f"Noto Sans {script_name(own)}")


def has(letter: str) -> bool:
    return letter in own_letters() or bool((path := font_for(letter).path) and letter in letters_of(path))


def composed(text: str) -> str:
    """The text with each accent joined to its letter, and look-alikes for the signs that the fonts lack."""
    return unicodedata.normalize("NFC", text).translate(LOOKALIKES)


def can_show(text: str) -> bool:
    return all(map(has, composed(text)))


def fonts_for(text: str) -> list[NotoFont]:
    return sorted({font_for(letter) for letter in set(composed(text)) - own_letters()})


def missing_fonts(texts: Iterable[str]) -> list[NotoFont]:
    return [font for font in fonts_for("".join(texts)) if not font.path]


def form_of(text: str, country: str) -> int:
    """Which of the `CJK_FORMS` to draw a text in: that of the ward's country, or else what its Kana or Hangul shows."""
    if country[:2] in CJK_FORMS:
        return CJK_FORMS[country[:2]]
    scripts = set(map(script, set(text)))
    if scripts & {"Hira", "Kana"}:
        return CJK_FORMS["JP"]
    return CJK_FORMS["KR" if "Hang" in scripts else "CN"]
