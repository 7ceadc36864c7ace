"""Parting a cell into its codes, times and other words, and reading its comment."""

import io

import pytest
from odf import office, opendocument, table
from odf import text as odf_text

from spreadsheets.pieces import Lexicon, parts_of
from spreadsheets.tables import load_tables
from tests.saving import as_ods, saved

ABSENCES = {"U", "A/L", "off", "sick", "OFF"}
LEXICON = Lexicon(
    {"F", "S", "N", "B", "7", "Long day", *ABSENCES}.__contains__, ABSENCES.__contains__, {"Bay 1-2"}.__contains__
)


def described(text):
    parts, told = parts_of(text, LEXICON), []
    for piece in parts.pieces:
        times = "-".join(piece.times.readings("", "")[0]) if piece.times else ""
        told.append(" ".join(filter(None, ["½" * piece.is_half, piece.code * piece.has_code, piece.half, times])))
    return " | ".join([*told, *(f"<{each}>" for each in parts.words)])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("F 08:00-20:00", "F 08:00-20:00"),
        ("F8-13", "F 08:00-13:00"),
        ("F von 8 bis 13 Uhr", "F 08:00-13:00"),
        ("F bis 12.30", "F -12:30"),
        ("S ab 21", "S 21:00-"),
        ("0800-2000 Long day", "Long day 08:00-20:00"),
        ("7a-7p", "07:00-19:00"),
        ("7-12", "07:00-12:00"),
        ("07-11/16-20", "07:00-11:00 | 16:00-20:00"),
        ("Fr 8-13", "Fr 08:00-13:00"),
        ("S/B", "S | B"),
        ("OFF+B", "OFF | B"),
        ("F/½U", "F | ½ U"),
        ("U½/F", "½ U | F"),
        ("F + 0,5 A/L pm", "F | ½ A/L second"),
        ("F / U 10-11:30", "F | U 10:00-11:30"),
        ("F OP3", "F | <OP3>"),
        ("F (Bay 1-2)", "F | <Bay 1-2>"),
        ("F dentist 10-11", "F | <dentist 10-11>"),
        ("F (S Smith swaps) + B", "F | B | <S Smith swaps>"),
        ("7:00-19:00 W1", "07:00-19:00 | <W1>"),
        ("off (wedding)", "off | <wedding>"),
    ],
)
def test_a_cell_is_parted(text, expected):
    assert described(text) == expected


@pytest.mark.parametrize(
    "text", ["F/off", "N (sick)", "off/F", "F not S", "F (annual leave)", "Desk duty", "Q/Z", "#REF!", "F [#FFCC00]"]
)
def test_a_cell_that_is_unclear_stays_whole(text):
    assert described(text) == text


def test_an_opendocument_comment_is_no_part_of_its_cell():
    book, comment = opendocument.load(io.BytesIO(as_ods({"Roster": [["Ann", "F"]]}))), office.Annotation()
    comment.addElement(odf_text.P(text="Back at ten"))
    cell = book.spreadsheet.getElementsByType(table.TableCell)[1]
    cell.insertBefore(comment, cell.firstChild)
    [tab] = load_tables(saved(book))
    assert (tab.cell(1, 1), tab.comment(1, 1), tab.comment(1, 0)) == ("F", "Back at ten", "")
