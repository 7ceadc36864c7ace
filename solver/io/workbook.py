"""A roster as an Excel workbook. openpyxl is slow to load, so the command imports this only when it writes one."""

import io
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from core.direction import isolated
from core.language import dates_in_words, day_and_month, gettext_noop, speaker, spoken
from core.language import gettext as _
from solver.problem.calendar import HOLIDAY, WEEKEND
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF, tidy
from solver.problem.frame import Roster
from solver.scoring.checker import Finding, check

Value = str | float | date | None

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
WHITE, INK, MUTED, SHADE = "FFFFFF", "1B2730", "55636E", "E9EDF0"
LINE = Side("thin", "B4BEC5")
DAY_FILLS = ("FDEEB8", "C9E7EC", "D9EDC8", "F9D9C8", "E5DBF4", "F5D7E6")  # as in the site's grid
WEEKDAYS = (
    *(gettext_noop("Mon"), gettext_noop("Tue"), gettext_noop("Wed"), gettext_noop("Thu"), gettext_noop("Fri")),
    *(gettext_noop("Sat"), gettext_noop("Sun")),
)
MONTH_ROW, HEADER_ROW, WEEKDAY_ROW = 3, 4, 5
FIRST_DAY_COLUMN = 3
PAGE_DAYS, PAGE_PEOPLE = 31, 30
MOST_BREACHES = 200
NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
"""Matches what XML forbids, and what Excel would take for one of its own escapes."""


class NamedDayOff(NamedTuple):
    code: str
    name: str


@dataclass(frozen=True)
class Look:
    fill: str = ""
    ink: str = INK
    bold: bool = False
    size: int = 10
    align: str = "center"
    boxed: bool = True
    wraps: bool = False
    format: str = "General"

    def shaded(self) -> "Look":
        return replace(self, fill=bytes(round(part * 0.87) for part in bytes.fromhex(self.fill or WHITE)).hex().upper())


FIGURE, LABEL, HEAD = Look(), Look(align="left"), Look(fill=SHADE, bold=True)
NOTE, TITLE = Look(align="left", boxed=False), Look(bold=True, size=14, align="left", boxed=False)
NIGHT = Look("3D4F7C", WHITE, bold=True)


class Tab:
    """A worksheet that never lets Excel take text for a formula or a number. It prints on A4 landscape."""

    def __init__(self, book: Workbook, name: str) -> None:
        sheet = self.sheet = book.create_sheet(name)
        self.styles: dict[tuple[Look, bool], Any] = {}
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", sheet.PAPERSIZE_A4
        sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
        margins = sheet.page_margins
        margins.left = margins.right = margins.top = 0.4
        margins.bottom, margins.footer = 0.55, 0.3
        sheet.oddFooter.right.text = "&P / &N"

    def put(self, row: int, column: int, value: Value, look: Look) -> None:
        cell: Any = self.sheet.cell(row, column)
        is_text = isinstance(value, str)
        if style := self.styles.get((look, is_text)):
            cell._style = copy(style)  # many times faster than comparing fonts and fills again
        else:
            cell.font = Font("Calibri", look.size, bold=look.bold, color=look.ink)
            cell.fill = PatternFill("solid", look.fill) if look.fill else PatternFill()
            cell.alignment = Alignment(look.align, "center", wrap_text=look.wraps)
            cell.border = Border(LINE, LINE, LINE, LINE) if look.boxed else Border()
            cell.number_format = "@" if is_text else look.format  # so that text is still text after an edit
            self.styles[look, is_text] = copy(cell._style)
        if isinstance(value, str):
            cell.value = escaped(value) or None
            cell.data_type = "s" if value else "n"  # openpyxl takes "=…" for a formula, and "#N/A" for an error
        else:
            cell.value = value

    def put_row(self, row: int, cells: Iterable[tuple[Value, Look]]) -> None:
        for column, (value, look) in enumerate(cells, 1):
            self.put(row, column, value, look)

    def set_widths(self, widths: Iterable[float]) -> None:
        for column, width in enumerate(widths, 1):
            self.sheet.column_dimensions[get_column_letter(column)].width = width


def escaped(text: str) -> str:
    return NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def new_book() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "wardroster"
    return book


def saved(book: Workbook) -> bytes:
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def width_for(texts: Iterable[str], least: float, most: float = 44) -> float:
    return min(most, max([least, *(1.1 * len(text) + 1.5 for text in texts)]))


def dump_workbook(
    case: Case,
    roster: Roster,
    *,
    name: str = "",
    status: str = "",
    holidays: Mapping[date, str] | None = None,
    hours: Mapping[str, float] | None = None,
    other_times: Sequence[str] = (),
    comments: Mapping[tuple[str | None, date], str] | None = None,
    named_days_off: Mapping[tuple[str, date], NamedDayOff] | None = None,
    more_tabs: Mapping[str, Callable[[Tab], None]] | None = None,
) -> bytes:
    """A roster as the bytes of a workbook, with a second tab for its goals and hard breaches.

    `name` replaces the case's own, `status` says which draft or version this is, and `holidays` gives their names.
    `hours` replaces each person's total as computed from the case. `other_times` are lines to list under the legend,
    about extra duties and shifts worked at other times. `comments` go on cells, by staff id and date; one without an id
    goes on the head of its day. `named_days_off` are the days off that have a code, by staff id and date.
    `more_tabs` has the function that writes each further tab, by its name.
    """
    hours = hours or {staff: case.hours_in(states) for staff, states in roster.items()}
    book, name = new_book(), name or case.name
    first, last = (f"{day_and_month(when)} {when.year}" for when in case.calendar.dates([0, case.days - 1]))
    subtitle = " · ".join(filter(None, [_("%(first)s to %(last)s") % {"first": first, "last": last}, status]))
    roster_tab = RosterTab(case, roster, holidays or {}, hours, other_times, named_days_off or {})
    for label, title, write in (
        (_("Roster"), _("Duty roster"), roster_tab.write),
        (_("Goals"), _("Goals"), lambda tab: write_goals(tab, case, roster)),
        *((label, label, write) for label, write in (more_tabs or {}).items()),
    ):
        tab = Tab(book, label)
        tab.put(1, 1, f"{title}: {name}" if name else title, TITLE)
        tab.put(2, 1, subtitle, NOTE)
        write(tab)
    add_comments(book.worksheets[0], case, comments or {})
    return saved(book)


def add_comments(sheet: Any, case: Case, comments: Mapping[tuple[str | None, date], str]) -> None:
    rows: dict[str | None, int] = {person.id: row for row, person in enumerate(case.staff, WEEKDAY_ROW + 1)}
    rows[None] = HEADER_ROW
    for (staff, when), text in comments.items():
        if staff in rows:
            cell = sheet.cell(rows[staff], FIRST_DAY_COLUMN + case.calendar.day(when))
            cell.comment = Comment(escaped(text), "wardroster", height=120, width=260)


class RosterTab:
    def __init__(
        self,
        case: Case,
        roster: Roster,
        holidays: Mapping[date, str],
        hours: Mapping[str, float],
        other_times: Sequence[str],
        named_days_off: Mapping[tuple[str, date], NamedDayOff],
    ) -> None:
        self.hours, self.other_times, self.named_days_off = hours, other_times, named_days_off
        self.case, self.roster = case, roster
        calendar = case.calendar
        self.dates = calendar.dates(calendar.days)
        self.weekend = calendar.matching([WEEKEND])
        days = sorted(day for day in calendar.matching([HOLIDAY]) if day >= 0)
        self.holidays = {when: holidays.get(when, "") for when in calendar.dates(days)}
        self.signs = {code: code for code in case.all_states} | {OFF: "", LEAVE: leave_sign(case)}
        self.looks = {OFF: FIGURE, LEAVE: Look(fill="E2F3E8", ink="17663A")}
        for number, shift in enumerate(case.shifts):
            self.looks[shift.code] = NIGHT if shift.is_night else Look(DAY_FILLS[number % len(DAY_FILLS)], bold=True)
        for state, (base, duty) in case.combined.items():
            self.looks[state] = self.looks[duty if base == OFF or case.shift[duty].is_night else base]
        self.totals = [*case.shift, _("Off"), _("Leave"), _("Hours")]

    def write(self, tab: Tab) -> None:
        for column, when in enumerate(self.dates, FIRST_DAY_COLUMN):
            if when.day == 1 or when == self.case.start:
                tab.put(MONTH_ROW, column, speaker.month(when), replace(NOTE, ink=MUTED))
        rows = [*self.header(), *self.people(), *self.cover()]
        for row, cells in enumerate(rows, HEADER_ROW):
            tab.put_row(row, cells)
            tab.sheet.row_dimensions[row].height = 19
        for row, (entry, look) in enumerate(self.legend(), HEADER_ROW + len(rows) + 1):
            tab.put(row, 1, isolated(entry), look)
        self.arrange(tab)

    def header(self) -> Iterator[list[tuple[Value, Look]]]:
        holiday = replace(HEAD, fill="FCE9E7", ink="B0261C", format='d"*"')
        looks = [holiday if when in self.holidays else replace(HEAD, format="d") for when in self.dates]
        looks = [look.shaded() if day in self.weekend else look for day, look in enumerate(looks)]
        days, left = list(zip(self.dates, looks, strict=True)), replace(HEAD, align="left")
        yield [(_("Name"), left), (_("ID"), left), *days, (_("Total"), HEAD)]
        weekdays = [(_(WEEKDAYS[when.weekday()]), replace(look, bold=False, size=8)) for when, look in days]
        yield [(None, HEAD), (None, HEAD), *weekdays, *((total, HEAD) for total in self.totals)]

    def people(self) -> Iterator[list[tuple[Value, Look]]]:
        shaded = {state: look.shaded() for state, look in self.looks.items()}
        for person in self.case.staff:
            states = self.roster[person.id]
            days = [(self.signs[s], (shaded if d in self.weekend else self.looks)[s]) for d, s in enumerate(states)]
            for day, when in enumerate(self.dates):
                if states[day] == OFF and (named := self.named_days_off.get((person.id, when))):
                    days[day] = named.code, days[day][1]
            counts, hours = self.counts(states), tidy(round(self.hours[person.id], 2))
            totals = [(counts[state], FIGURE) for state in (*self.case.shift, OFF, LEAVE)]
            yield [(person.name or person.id, LABEL), (person.id, LABEL), *days, *totals, (hours, Look(bold=True))]

    def counts(self, states: Sequence[str]) -> Counter[str]:
        return Counter(part for state in states for part in self.case.parts(state))

    def cover(self) -> Iterator[list[tuple[Value, Look]]]:
        present = [self.counts(states) for states in zip(*self.roster.values(), strict=True)]
        for day, counts in enumerate(present):
            counts.update(code for _staff, code in self.case.beside(day))
        plain = Look(fill=SHADE)
        looks = [plain.shaded() if day in self.weekend else plain for day in self.case.calendar.days]
        for shift in (each for each in self.case.shifts if not (each.elsewhere or each.extra)):
            label = _("Total %(shift)s") % {"shift": shift.name or shift.code}
            days = [(counts[shift.code], look) for counts, look in zip(present, looks, strict=True)]
            yield [(label, replace(HEAD, align="left")), (None, HEAD), *days]

    def legend(self) -> Iterator[tuple[str, Look]]:
        for entry, state in self.entries():
            yield entry, replace(self.looks[state], bold=False, align="left")
        yield _("An empty cell is a day off. Weekends are shaded."), NOTE
        for when, name in self.holidays.items():
            yield f"* {_('Holiday')}: {', '.join(filter(None, [day_and_month(when), name]))}", NOTE
        if self.other_times:
            yield _("Extra duties and other times"), replace(NOTE, bold=True)
            yield from ((line, NOTE) for line in self.other_times)

    def entries(self) -> Iterator[tuple[str, str]]:
        for shift in self.case.shifts:
            times = "" if shift.extra else f", {shift.start}-{shift.end}"
            yield f"{shift.code} = {shift.name or shift.code}{times}", shift.code
        for named in dict.fromkeys(self.named_days_off.values()):  # "day off" lets the file be read back
            yield f"{named.code} = {_('Day off')}, {named.name}", OFF
        yield f"{self.signs[LEAVE]} = {_('Leave')}", LEAVE

    def arrange(self, tab: Tab) -> None:
        case, sheet = self.case, tab.sheet
        names = [*(person.name or person.id for person in case.staff), *(entry for entry, _state in self.entries())]
        days = [width_for(self.signs.values(), 4.3, 12)] * case.days
        totals = [width_for([total], 4.3, 12) for total in self.totals]
        tab.set_widths([width_for(names, 20), width_for(case.person, 5, 24), *days, *totals])
        first_total = FIRST_DAY_COLUMN + case.days
        sheet.merge_cells(None, HEADER_ROW, first_total, HEADER_ROW, first_total + len(totals) - 1)
        sheet.freeze_panes = f"{get_column_letter(FIRST_DAY_COLUMN)}{WEEKDAY_ROW + 1}"
        sheet.print_title_rows, sheet.print_title_cols = f"1:{WEEKDAY_ROW}", "A:B"
        sheet.page_setup.fitToWidth = math.ceil(case.days / PAGE_DAYS)
        sheet.page_setup.fitToHeight = 1 if len(case.staff) <= PAGE_PEOPLE else 0


def leave_sign(case: Case) -> str:
    return LEAVE if any(code.upper() == "LV" for code in case.shift) else "LV"


def write_goals(tab: Tab, case: Case, roster: Roster) -> None:
    score = check(case, roster)
    standings = sorted(score.goals.values(), key=lambda standing: standing.goal.priority)
    heads = [_("Priority"), _("Weight"), _("Value"), _("Target"), _("Over target"), _("Under target")]
    tab.put_row(HEADER_ROW, [(_("Goal"), replace(HEAD, align="left")), *((head, HEAD) for head in heads)])
    for row, standing in enumerate(standings, HEADER_ROW + 1):
        goal = standing.goal
        over = Look(fill="FDF1D6", bold=True) if standing.over else FIGURE
        figures = [(figure, FIGURE) for figure in (goal.priority, goal.weight, standing.value, goal.target)]
        tab.put_row(row, [(goal.name or goal.id, LABEL), *figures, (standing.over, over), (standing.under, FIGURE)])
    tab.set_widths([width_for((goal.name or goal.id for goal in case.goals), 30, 70), *[width_for(heads, 12)] * 6])

    below = HEADER_ROW + len(standings) + 2
    verdict = _("Hard breaches: %(number)s") % {"number": len(score.hard)}
    tab.put(below, 1, verdict if score.hard else _("Every hard rule holds."), replace(NOTE, bold=True))
    lines = [breach_in_words(case, finding) for finding in score.hard[:MOST_BREACHES]]
    if more := len(score.hard) - len(lines):
        lines.append(_("%(number)s more") % {"number": more})
    for row, line in enumerate(lines, below + 1):
        tab.put(row, 1, line, NOTE)


def breach_in_words(case: Case, finding: Finding) -> str:
    who = finding.staff and (case.person[finding.staff].name or finding.staff)
    where = ", ".join(filter(None, [who, dates_in_words(finding.dates)]))
    return f"{spoken(finding.rule)}: {where}: {spoken(finding.detail)}"
