"""The roster for the notice board. It marks wanted days, and tells nothing of scores or why someone is away."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count, pairwise

from django.utils.translation import gettext as _

from core.language import clock_hours
from exports.editions import Edition
from exports.footnotes import with_footnotes
from exports.other_times import UnusualDay, notes_on_times
from exports.paper import (
    KEYS_A_LINE,
    ROOMY_DAYS,
    Key,
    Page,
    Paper,
    PaperDay,
    PaperLine,
    PaperMark,
    calendar_keys,
    days_of,
    dealt,
    room_for_counts,
    room_for_days,
    stretches,
)
from grid.cells import GridCell, GridRow, label_with_times, sign_of, wanted_legend
from grid.days import day_sign, with_leave_sign
from grid.sections import GroupBy, sections_of
from grid.wanted.marks import mark_of
from rosters.record.reading import EXTRA
from rosters.record.work import Work
from rosters.snapshots import ELSEWHERE
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF
from solver.problem.shifts import joined
from solver.scoring.wanted_days import wanted_days

PAGE_PEOPLE, PAGE_LINES = 30, 40
WHOLE_GROUP_LINES = 34
"""A page takes up to this many lines of people and headings, if no group is then cut in two."""
GROUPED_LINES = 44
"""A ward with headings stays on one page up to this many lines, headings and cover included."""
IN_CHARGE_MARK, OTHER_TIMES_MARK, CORRECTION_MARK = "*", "~", "†"
MOST_NOTES, PAGE_NOTES = 16, 100
"""How many notes may stand under a grid, and how many on a page of their own."""
SIGN_LENGTH = 3
SURE_LETTERS, SURE_LETTERS_WHEN_LONG = 24, 17
"""How many letters of a name always fit its column, on a page of a month and on a longer one."""
ROLE_LETTERS = 4
"""How many of those letters a role takes."""

CanShow = Callable[[str], bool]


@dataclass(frozen=True)
class PrintOptions:
    has_colour: bool = False
    has_counts: bool = False
    """Whether each person's count of each shift is shown."""
    has_hours: bool = True
    group_by: str = GroupBy.TEAM


def printout(edition: Edition, options: PrintOptions, can_show: CanShow = lambda text: True) -> Paper:
    """A draft or version as a paper. `can_show` says whether the fonts have every letter of a text."""
    layout = Printout(edition, options, can_show)
    pages = list(with_footnotes(layout.pages(), edition.notes, PAGE_LINES))
    facts = [edition.dated, *edition.approval, edition.taken]
    if any(page.days != pages[0].days for page in pages):
        facts.append(_("The totals are for the whole period."))
    return Paper(
        title=f"{_('Duty roster')}: {edition.name}",
        stamp=edition.stamp,
        facts=facts,
        corner=_("Name"),
        pages=pages,
        signers=edition.period.ward.signers or [_("Head of ward"), _("Approved by")],
        totals=layout.totals,
    )


class Printout:
    def __init__(self, edition: Edition, options: PrintOptions, can_show: CanShow) -> None:
        self.shown, self.options, self.can_show = edition.shown, options, can_show
        self.grid = self.shown.grid(hours_accounts=edition.hours_accounts if options.has_hours else None)
        self.rows = list(self.grid.rows())
        self.totals = [_("Hours")] if options.has_hours else []
        self.totals += [_("Nights"), _("W’end days")]
        self.shows_owed = options.has_hours and bool(self.grid.owed_kinds)
        if self.shows_owed:
            self.totals += [_("Days off"), *(f"{_('Owed')} {kind.code}" for kind in self.grid.owed_kinds)]
        case = self.case = self.grid.case
        self.sections = sections_of(self.rows, case, edition.period.ward, options.group_by)
        self.cuts = stretches(case.days, room_for_days(len(self.totals)))
        self.days = days_of(edition.period.dates, case.weekend, edition.holidays)
        self.rest = PaperMark(self.grid.rest_sign, "after-night")
        self.signs = signs(case, can_show, self.rest.text)
        self.wanted = {(each.staff, each.date): mark_of(each) for each in wanted_days(case, self.grid.roster)}

    def pages(self) -> Iterator[Page]:
        groups, cuts = self.lines_by_page(), self.cuts
        counts_fit = len(self.counted) <= room_for_counts(len(self.days[cuts[0]]), len(self.totals))
        counted = self.counted if counts_fit else []
        for stretch in cuts:
            days = self.days[stretch]
            for group in groups:
                people, cover = ([replace(line, marks=line.marks[stretch]) for line in lines] for lines in group)
                people = [self.with_counts(line, counted) for line in people]
                heads = [self.mark(code) for code in counted] if people else []
                keys = [*self.legend(people, heads), *cover_keys(cover), *calendar_keys(days)]
                notes = list(self.notes(people, days))
                room = min(MOST_NOTES, KEYS_A_LINE * (PAGE_LINES - len(people) - len(cover)))
                if not notes or len(notes) <= room:
                    yield Page(days, people, [*keys, *notes], cover, heads)
                else:
                    yield Page(days, people, keys, cover, heads)
                    yield from (Page(days, [], some) for some in dealt(notes, PAGE_NOTES))
        if not counts_fit:
            yield from self.pages_of_counts()

    def pages_of_counts(self) -> Iterator[Page]:
        lines = [replace(line, marks=[]) for line in self.people()]
        for codes in dealt(self.counted, room_for_counts(0, len(self.totals))):
            heads = [self.mark(code) for code in codes]
            for some in dealt_under_headings(lines):
                people = [self.with_counts(line, codes) for line in some]
                keys = [*self.legend(people, heads), *self.corrections(people)]
                yield Page(self.days, people, keys, counted=heads, is_only_counts=True)

    @cached_property
    def counts(self) -> dict[str, Counter[str]]:
        """How often each person has each state in the period, by staff id. A day with two shifts counts for both."""
        found = {row.staff: Counter[str]() for row in self.rows}
        for row in self.rows:
            for cell, day in zip(row.cells[-self.case.days :], self.days, strict=True):
                if worked := self.grid.worked.get((row.staff, day.date)):
                    found[row.staff].update(worked.codes)
                elif not is_away(cell):
                    is_work = cell.state in self.case.work  # on-call with working time spoils a day off
                    found[row.staff].update(
                        code for code in self.case.parts(cell.state) if not (is_work and code == OFF)
                    )
        return found

    @cached_property
    def counted(self) -> list[str]:
        """The codes of the shifts that get a column of counts: those that someone works."""
        if not self.options.has_counts:
            return []
        return [code for code in self.grid.own_shifts if any(own[code] for own in self.counts.values())]

    def with_counts(self, line: PaperLine, codes: Sequence[str]) -> PaperLine:
        return line if line.is_heading else replace(line, counts=[self.counts[line.staff][code] for code in codes])

    def lines_by_page(self) -> list[tuple[Sequence[PaperLine], Sequence[PaperLine]]]:
        """Each page's lines of people and of cover. The cover follows the last people, or has pages of its own."""
        lines, cover = list(self.people()), list(self.cover())
        if lines[0].is_heading and len(lines) + len(cover) <= GROUPED_LINES:
            return [(lines, cover)]
        *earlier, last = dealt_under_headings(lines)
        if len(last) - last[0].is_heading + len(cover) <= PAGE_LINES:
            return [*((people, []) for people in earlier), (last, cover)]
        return [*((people, []) for people in (*earlier, last)), *(([], some) for some in dealt(cover, PAGE_LINES))]

    def people(self) -> Iterator[PaperLine]:
        letters = SURE_LETTERS_WHEN_LONG if len(self.days[self.cuts[0]]) > ROOMY_DAYS else SURE_LETTERS
        has_roles = len({row.role for row in self.rows}) > 1
        letters -= ROLE_LETTERS if has_roles else 0
        alike = Counter(row.name[:letters] for row in self.rows)
        sides = [section.side for section in self.sections]
        for index, (title, rows, group, side) in enumerate(self.sections):
            if title:
                yield PaperLine(title, [], is_heading=True, begins_side=side is not None and index == sides.index(side))
            for row in rows:
                is_clear = alike[row.name[:letters]] == 1 and self.can_show(row.name)
                hours, *days = row.totals
                totals = [clock_hours(hours)] if self.options.has_hours else []
                totals += map(str, days)
                if self.shows_owed:
                    totals += [str(self.counts[row.staff][OFF]), *(str(left.days) for left in row.owed)]
                tag = "" if is_clear else row.staff
                tag += CORRECTION_MARK if self.correction(row.staff) else ""
                role = row.role if has_roles and row.role != group else ""
                yield PaperLine(row.name, list(self.marks(row)), totals, tag, role, staff=row.staff)

    def marks(self, row: GridRow) -> Iterator[PaperMark]:
        for cell, day in zip(row.cells[-self.case.days :], self.days, strict=True):
            if worked := self.grid.worked.get((row.staff, day.date)):
                mark = self.mark_of_duties(worked.codes)
            elif "after-night" in cell.classes.split():
                mark = self.rest
            elif cell.state == OFF or is_away(cell):
                mark = PaperMark(cell.text)
            else:
                mark = self.mark(cell.state)
            text = mark.text + IN_CHARGE_MARK if "in-charge" in cell.classes.split() else mark.text
            wanted = self.wanted.get((row.staff, day.date), "")
            yield replace(mark, text=text, is_shaded=day.is_shaded, wanted=wanted)

    def mark(self, state: str) -> PaperMark:
        if state in self.case.combined:
            base, added = self.case.combined[state]
            text = joined("" if base == OFF else self.signs[base], self.signs[added])
            return replace(self.mark(added if base == OFF else base), text=text)
        if shift := self.case.shift.get(state):
            colour = self.grid.colours[state] if self.options.has_colour and state in self.grid.own_shifts else ""
            return PaperMark(self.signs[state], "night" if shift.is_night else "shift", colour=colour)
        return PaperMark(self.signs[state])

    def mark_of_duties(self, codes: Sequence[str]) -> PaperMark:
        """The mark of a day with an extra duty or other times. Its "+" or "~" points to a note with the times."""
        text = day_sign([code if code == EXTRA else self.signs.get(code, EXTRA) for code in codes])
        first = self.mark(codes[0]) if codes[0] in self.grid.own_shifts else PaperMark(look="shift")
        return replace(first, text=text if EXTRA in text else text + OTHER_TIMES_MARK)

    def notes(self, people: Sequence[PaperLine], days: Sequence[PaperDay]) -> Iterator[Key]:
        """The notes on other times and on corrections to the hours, for one page's people and dates."""
        names = {line.staff: f"{line.name} {line.tag}".rstrip(f" {CORRECTION_MARK}") for line in people}
        unusual = []
        for (staff, when), worked in sorted(self.grid.worked.items(), key=lambda item: item[0][1]):
            if staff in names and days[0].date <= when <= days[-1].date:
                works = self.shown.unusual_days.get((staff, when), ())
                told = (work for work in works if work.has_own_times or not work.is_on_call)  # the legend has the rest
                times = ", ".join(map(times_on_paper, told)) or worked.times
                stints = self.case.person[staff].stints_on.get(when, ())
                is_planned = any(stint.planned_hours is not None for stint in stints)
                unusual.append(UnusualDay(staff, when, self.mark_of_duties(worked.codes), times, is_planned))
        yield from notes_on_times(unusual, names)
        yield from self.corrections(people)

    def corrections(self, people: Sequence[PaperLine]) -> Iterator[Key]:
        return (Key(PaperMark(CORRECTION_MARK), words) for line in people if (words := self.correction(line.staff)))

    def correction(self, staff: str) -> str:
        return hours_account.correction if (hours_account := self.grid.hours_accounts.get(staff)) else ""

    def cover(self) -> Iterator[PaperLine]:
        """The lines that count the people on each shift, but for shifts that no one works and no rule asks for."""
        for row in self.grid.cover():
            marks = []
            for cell, day in zip(row.cells[-self.case.days :], self.days, strict=True):
                marks.append(PaperMark(cell.text, "short" if "short" in cell.classes.split() else "", day.is_shaded))
            if any(mark.text != "0" for mark in marks):
                yield PaperLine(row.name, marks)

    def legend(self, people: Sequence[PaperLine], heads: Sequence[PaperMark]) -> Iterator[Key]:
        """The legend's entries for the marks in these lines of people, and at the heads of their counts."""
        keys = [
            *(Key(self.mark(s.code), label_with_times(s, self.case)) for s in self.grid.own_shifts.values()),
            *(Key(self.mark(state), self.grid.names[state]) for state in (OFF, LEAVE)),
            *(Key(PaperMark(kind.code), kind.name) for kind in self.grid.owed_kinds),
            Key(self.rest, _("Rest after a night")),
            Key(PaperMark("–"), _("Not on the staff")),
            Key(PaperMark(ELSEWHERE), _("On another ward")),
        ]
        used = {mark.text for line in people for mark in line.marks} | {mark.text for mark in heads}
        paired = [state for state in self.case.combined if is_among(self.mark(state).text, used)]
        used |= {self.signs[code] for state in paired for code in self.case.parts(state) if code != OFF}
        unusual = {self.mark_of_duties(day.codes).text: day.codes for day in self.grid.worked.values()}
        on_page = [text for text in unusual if is_among(text, used)]
        for text in on_page:
            used |= {self.signs.get(code, "") for code in unusual[text] if code != EXTRA}
        yield from (key for key in keys if is_among(key.mark.text, used))
        for sign, meaning in ((EXTRA, _("Extra duty")), (OTHER_TIMES_MARK, _("Other times"))):
            if any(sign in text for text in on_page):
                yield Key(PaperMark(sign), meaning)
        for heart in wanted_legend({mark.wanted for line in people for mark in line.marks}):
            yield Key(PaperMark(wanted=heart.classes), heart.title)
        led = used & {
            text + IN_CHARGE_MARK
            for text in (*on_page, *(self.mark(state).text for state in paired), *(key.mark.text for key in keys))
        }
        if led and self.grid.leads:
            yield Key(PaperMark(min(led), "shift"), _("In charge"))


def times_on_paper(work: Work) -> str:
    """A duty's times, and whether it is a call-out or is shortened by leave."""
    return f"{work.times} ({work.name})" if work.is_call_out else with_leave_sign(work.times, bool(work.cuts))


def dealt_under_headings(lines: Sequence[PaperLine]) -> Iterator[list[PaperLine]]:
    """The lines of each page. No page ends with a heading, and one that goes on with a group repeats its heading."""
    heading, evenly = None, dealt(lines, PAGE_PEOPLE)
    sides = [index for index, line in enumerate(lines) if line.begins_side]
    groups = [index for index, line in enumerate(lines) if line.is_heading]
    for some in cut_at(sides, lines, len(evenly)) or cut_at(groups, lines, len(evenly)) or evenly:
        own = [heading, *some] if heading and not some[0].is_heading else list(some)
        heading = next((line for line in reversed(own) if line.is_heading), None)
        yield own[:-1] if own[-1].is_heading else own


def cut_at(headings: list[int], lines: Sequence[PaperLine], pages: int) -> list[Sequence[PaperLine]]:
    """The lines on so many pages, each begun at the heading nearest its even share. Empty if they do not fit so."""
    if not headings:
        return []
    even = (number * len(lines) / pages for number in range(pages))
    firsts = [min(headings, key=lambda index: abs(index - place)) for place in even]
    found = [lines[first:last] for first, last in pairwise([*firsts, len(lines)])]
    return found if all(0 < len(some) <= WHOLE_GROUP_LINES for some in found) else []


def is_away(cell: GridCell) -> bool:
    """Whether the person is not on this ward's staff that day, or is on another ward."""
    return bool({"absent", "elsewhere"} & {*cell.classes.split()})


def is_among(text: str, used: set[str]) -> bool:
    """Whether a mark's text is used, with or without the sign for being in charge."""
    return text in used or text + IN_CHARGE_MARK in used


def cover_keys(cover: Sequence[PaperLine]) -> Iterator[Key]:
    counts = [mark for line in cover for mark in line.marks if "/" in mark.text]
    if counts:
        yield Key(PaperMark("3/3"), _("On the shift, and needed"))
    if any(mark.look == "short" for mark in counts):
        yield Key(PaperMark("2/3", "short"), _("Short of people: an open shift"))


def signs(case: Case, can_show: CanShow, rest: str) -> dict[str, str]:
    """What stands in a cell for each state: its code, or a short sign where that would not fit or could be misread."""
    fitting = [code for code in case.shift if len(code) <= SIGN_LENGTH and can_show(code)]
    found = {code: code for code in fitting if code not in (sign_of(OFF), rest)} | {OFF: sign_of(OFF)}
    for state in (LEAVE, *case.shift):
        if state not in found:
            start = sign_of(state)[:SIGN_LENGTH].strip()
            if can_show(start) and start.isalnum():
                candidates: Iterator[str] = chain([start], (f"{start[0]}{number}" for number in count(1)))
            else:
                candidates = (f"#{number}" for number in count(1))
            found[state] = next(sign for sign in candidates if sign not in (*found.values(), rest))
    return found
