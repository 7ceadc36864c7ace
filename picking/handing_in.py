"""Whether a line counts as handed in, as leave, loans and rules change under it."""

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from notices.telling import notify
from picking.board import PickBoard
from picking.lines import PickedLine
from picking.words import LineWords
from preferences.models import Sheet, SheetChange
from preferences.picks import own_picks, write_picks
from preferences.sheets import locked_sheet, shift_ids
from solver import InputError
from wards.models import Period


def counts_as_in(line: PickedLine, period: Period) -> bool:
    """Whether a line that was handed in still counts as such. Once picking has closed, its nurse cannot mend it."""
    has_picks = bool(line.picks) or not line.rules.offered
    return has_picks and (line.is_complete or not period.takes_sheets)


def review_lines() -> None:
    """Judges the lines that have been handed in again, in each period that is open for picks."""
    for period in Period.objects.filter(is_self_rostered=True, is_published=False).select_related("ward"):
        if period.takes_sheets:
            try:
                review_period(PickBoard(period))
            except InputError:  # there are no rules to judge by until the ward's set-up is mended
                continue


def review_period(board: PickBoard) -> None:
    submits = SheetChange.objects.filter(sheet__period=board.period, kind=SheetChange.Kind.SUBMIT)
    once_in = {change.sheet_id for change in submits if change.is_of_picks}
    for sheet in board.period.sheets.filter(nurse__in=board.period.nurses).select_related("nurse"):
        line = board.lines.get(sheet.nurse.code)
        if line and line.picks and (sheet.submitted_at or sheet.pk in once_in) and is_outdated(sheet, line):
            with transaction.atomic():
                bring_up_to_date(locked_sheet(board.period, sheet.nurse), line, board)


def is_outdated(sheet: Sheet, line: PickedLine) -> bool:
    if line.is_complete:
        return not sheet.submitted_at or line.with_given != line.picks
    return bool(sheet.submitted_at)


def bring_up_to_date(sheet: Sheet, line: PickedLine, board: PickBoard) -> None:
    """Hands a complete line in again, or takes an incomplete one back and tells its nurse."""
    period, nurse = board.period, sheet.nurse
    if board.by_day(own_picks(sheet)) != line.picks or not is_outdated(sheet, line):
        return  # a tap has come since the board was read, and has judged the line itself
    if line.is_complete:
        picks = {board.case.calendar.date(day): code for day, code in line.with_given.items()}
        write_picks(sheet, picks, shift_ids(period.ward))
        sheet.submitted_at = sheet.submitted_at or timezone.now()
    else:
        sheet.submitted_at = None
        path = reverse("sheet", args=[period.ward_id, period.pk, nurse.pk])
        notify([nurse.account], "line_incomplete", path, period=period, words=LineWords(line, board.titles))
    sheet.save(update_fields=["submitted_at"])
