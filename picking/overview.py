"""A self-rostered period as its head sees it: whose line is in, and the picks against the need by day."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from core.language import hours_in_words
from picking.board import PickBoard
from picking.handing_in import counts_as_in
from picking.needs import Crowding
from picking.progress import LineProgress
from preferences.models import Sheet
from rosters.words import Words, label_in_words
from solver.problem.fields import LEAVE
from wards.models import Nurse
from wards.rules.cover import IN_CHARGE


class PickedCount(NamedTuple):
    picked: int
    least: int
    crowding: Crowding

    @property
    def sign(self) -> str:
        return "✓" if self.crowding is Crowding.ENOUGH else f"{self.picked - self.least:+}".replace("-", "−")


class LineRow(NamedTuple):
    nurse: Nurse
    sheet: Sheet | None
    picks: int
    is_handed_in: bool
    spoiled: int
    hours: str
    due: str
    wanted: list[date]


def counts_by_need(board: PickBoard) -> list[tuple[str, list[PickedCount | None]]]:
    """A row for each shift and role that needs anyone, with its name."""
    case, words = board.case, Words.of(board.case)
    rows: dict[tuple[int, str], list[PickedCount | None]] = defaultdict(lambda: [None] * case.days)
    for need in board.rules.needs:
        if need.least:
            codes, count = [code for code in case.shift if code in need.shifts], need.count(board.rows)
            roles = [IN_CHARGE] if need.rule.in_charge else need.rule.roles or need.rule.who or ()
            name = ", ".join(
                [" + ".join(map(words.state, codes)), *(label_in_words(words.person(each)) for each in roles)]
            )
            rows[list(case.shift).index(codes[0]), name][need.day] = PickedCount(
                count, need.least, need.crowding(count)
            )
    return [(name, counts) for (_place, name), counts in sorted(rows.items(), key=lambda row: row[0][0])]


def line_rows(board: PickBoard) -> list[LineRow]:
    sheets, rows = {sheet.nurse_id: sheet for sheet in board.period.sheets.select_related("entered_by")}, []
    for nurse in board.period.nurses:
        line, progress = board.lines[nurse.code], LineProgress(board, nurse.code)
        hours = hours_in_words(progress.hours(line.row)), "" if progress.due is None else hours_in_words(progress.due)
        sheet = sheets.get(nurse.pk)
        is_in = bool(sheet and sheet.submitted_at) and counts_as_in(line, board.period)
        fixed = board.case.person[nurse.code].fixed
        own = (when for when in board.wanted.get(nurse.code, ()) if when <= board.period.end)
        wanted = [when for when in own if fixed.get(when) != LEAVE]
        rows.append(LineRow(nurse, sheet, len(line.sound), is_in, len(line.spoiled), *hours, wanted))
    return rows
