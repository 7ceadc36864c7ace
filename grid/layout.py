"""A roster laid out as the month's grid. Every mark on it comes from the checker."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core.dates import full_day_name
from core.language import spoken, spoken_on_a_page
from grid.absences import AbsenceMark, Absences
from grid.after_nights import earning_rest
from grid.cells import (
    GIVEN_BACK,
    NOTED,
    SIGNS,
    Cause,
    Causes,
    GridCell,
    GridRow,
    colours,
    label_with_times,
    marked,
    rest_sign,
    sign_of,
    wanted_legend,
)
from grid.cover_rows import PARTLY_SHORT, CoverRows
from grid.headline import Checked, Highlight, headline, unfilled_posts
from grid.moves.marks import MovedCells
from grid.wanted.marks import mark_of, own_wanted_days, wanted_marks
from grid.worked_days import WorkedDay, days_with_stints, times_elsewhere
from hours.accounts import HoursAccount, HoursAccounts
from hours.owed.book import OwedBook
from hours.owed.settling import Owed
from rosters.cover.attendance import Attendance, as_planned
from rosters.cover.charge import InCharge
from rosters.cover.counts import Count, counts_of, with_raised
from rosters.cover.part_shifts import with_short_times
from rosters.models import Note
from rosters.posts.lineup import Lineup
from rosters.record.reading import EXTRA
from rosters.snapshots import ELSEWHERE, CellKey
from rosters.words import Words, shift_name
from solver.problem.calendar import HOLIDAY, WEEKEND
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF, tidy
from solver.problem.frame import Person, Roster
from solver.problem.traits import Breaks
from solver.rules.cover import Cover
from solver.scoring.changes import Change
from solver.scoring.checker import Score
from solver.scoring.wanted_days import WANTED_GOALS
from wards.models import Ward
from wards.rules.vocabulary import group_name

HISTORY_DAYS = 3


class Signs(NamedTuple):
    absence: AbsenceMark | None
    is_after_night: bool
    is_pinned: bool
    is_in_charge: bool
    worked: WorkedDay | None
    abroad: tuple[str, ...] = ()
    """The times of the duties on other wards, on a day with work here too."""


class Grid:
    def __init__(
        self,
        case: Case,
        roster: Roster,
        score: Score | None,
        changes: Iterable[Change] = (),
        today: date | None = None,
        *,
        hours_accounts: HoursAccounts | None = None,
        absences: Absences | None = None,
        in_charge: InCharge | None = None,
        worked: Mapping[CellKey, WorkedDay] | None = None,
        counts_now: Sequence[Count] = (),
        owed: OwedBook | None = None,
        attendance: Attendance | None = None,
        ward: Ward | None = None,
    ) -> None:
        """Lays out a roster. Without a score it is the grid for nurses, which shows no wishes, breaches or pins.

        `counts_now` are counts by today's cover. They are shown wherever they ask for more than the case's own.
        `attendance` has the real times of a published roster. Without it, they are those that the case knows of.
        With a `ward`, a page groups the rows by its teams or roles.
        """
        self.ward = ward
        self.counts_now, self.attendance = counts_now, attendance
        self.owed, self.owed_kinds = owed, owed.kinds if owed else []
        self.given_back = {staff: owed.given(staff) for staff in roster} if owed else {}
        self.case, self.roster, self.score, self.today = case, roster, score, today
        self.hours_accounts, self.absences = hours_accounts or {}, absences or {}
        self.leads = {(staff, day) for staff, days in (in_charge or {}).items() for day in days}
        self.others = {(change.staff, change.date): change.before for change in changes}
        self.words, self.colours = Words.of(case), colours(case)
        self.names = {state: self.words.state(state) for state in (*case.all_states, *case.added)}
        calendar = self.calendar = case.calendar
        self.days = range(max(calendar.known.start, -HISTORY_DAYS), case.days)
        self.weekend, self.holidays = calendar.matching([WEEKEND]), calendar.matching([HOLIDAY])
        self.lines = case.lines(roster)
        self.own_shifts = {shift.code: shift for shift in case.shifts if not (shift.elsewhere or shift.extra)}
        self.nights = case.nights - case.elsewhere - case.extra
        self.worked = {**dict(days_with_stints(case, roster, self.names)), **(worked or {})}
        self.tiring = earning_rest(case)
        other_signs = (*(kind.code for kind in self.owed_kinds), *(sign for sign, *_words in self.absences.values()))
        self.rest_sign = rest_sign([*case.shift, *other_signs])
        self.goal_numbers = {goal.id: str(number) for number, goal in enumerate(case.goals)}
        self.alike = cache(self._drawn)  # most cells look like another
        self.day_marks = {day: self._day_marks(day) for day in self.days}
        self.causes: dict[tuple[str | None, date], Causes] = defaultdict(tuple)
        self.has_notes = False
        self.moves: MovedCells | None = None
        self.wanted = own_wanted_days(case, roster) if score else []
        if score:
            self._mark_findings(score)

    def _mark_findings(self, score: Score) -> None:
        cause_of = cache(self._cause)
        self.explain(wanted_marks(self.case, self.wanted))
        for (staff, when, rule, breaks, goal), details in details_by_cell(score).items():
            self.causes[staff, when] += (cause_of(rule, details, breaks, goal),)
        for answer in self.headline:
            for staff, day in answer.cells:
                self.causes[staff, self.calendar.date(day)] += (Cause("", "", answer.light),)

    def light(self, cell_keys: Iterable[tuple[str | None, date]]) -> None:
        """Highlights these cells. A key without a staff id highlights the head of that day's column."""
        for cell_key in set(cell_keys):
            self.causes[cell_key] += (Cause("", "found"),)

    def name_posts(self, lineups: Sequence[Lineup]) -> None:
        """Adds each person's post to the words of their cell, and the unfilled posts to the headline."""
        if self.score and (part := unfilled_posts(self.case, lineups)):
            self.headline.insert(1, part)  # after the clause on staffing
            for _staff, day in part.cells:
                self.causes[None, self.calendar.date(day)] += (Cause("", "", part.light),)
        for lineup in lineups:
            for key, hold in lineup.holds.items():
                cell_key = lineup.crew[key].nurse.code, lineup.date
                words = _("Post: %(name)s") % {"name": lineup.posts[hold.post_id].name}
                self.causes[cell_key] = (Cause(words, ""), *self.causes[cell_key])

    def mark_moves(self, moves: MovedCells) -> None:
        """Marks the moved cells. A reason comes before any breach, and stands in for the goals' own words."""
        self.moves = moves
        for cell_key, cause in moves.causes():
            own = [each._replace(words="") if each.goal and not each.mark else each for each in self.causes[cell_key]]
            of_rules = [each for each in own if each.goal or each.mark == "breach"]
            self.causes[cell_key] = (*(each for each in own if each not in of_rules), cause, *of_rules)

    def explain(self, causes: Iterable[tuple[CellKey, Cause]]) -> None:
        for cell_key, cause in causes:
            self.causes[cell_key] += (cause,)

    def explain_first(self, causes: Iterable[tuple[CellKey, Cause]]) -> None:
        """Puts these causes before their cells' others, in their order. Words that a cell has twice are said once."""
        for cell_key, cause in reversed(list(causes)):
            self.causes[cell_key] = (cause, *self.causes[cell_key])

    def annotate(self, notes: Iterable[Note]) -> None:
        """Marks the cells and days that have these notes. A grid has none until it is given those for its reader."""
        for note in notes:
            if note.is_for_everyone:
                words = _("Note: “%(text)s”") if note.nurse else _("Note on the day: “%(text)s”")
            elif note.nurse:
                words = _("Note for the head alone: “%(text)s”")
            else:
                words = _("Note on the day, for the head alone: “%(text)s”")
            cell_key = note.staff, note.date
            self.causes[cell_key] = (Cause(words % {"text": note.text}, NOTED), *self.causes[cell_key])
            self.has_notes = True

    def dates(self) -> Iterator[tuple[date, GridCell]]:
        """The head of each column. It carries the findings that concern a day rather than a person."""
        for day in self.days:
            when = self.calendar.date(day)
            notes = [full_day_name(when), _("holiday")] if day in self.holidays else [full_day_name(when)]
            classes = ["today" if when == self.today else "", self.day_marks[day]]
            yield when, marked(str(when.day), classes, notes, self.causes[None, when])

    def rows(self) -> Iterator[GridRow]:
        roles, beside = roles_in(self.case), defaultdict(list)
        for day in self.calendar.days:
            for staff, code in self.case.beside(day):
                beside[staff].append(code)
        for person in self.case.staff:
            role = next((group_name(role) for role in roles if role in person.groups), "")
            hours_account = self.hours_accounts.get(person.id) or HoursAccount(None, ())
            hours, balance = tidy(float(hours_account.figures.worked)), tidy(float(hours_account.balance))
            states = self.roster[person.id]
            nights = sum(state in self.nights for state in (*states, *beside[person.id]))
            own_weekend = self.case.calendar_of(person).days_of(WEEKEND)
            weekend_days = sum(self._works_here(person, day) for day in own_weekend if day >= 0)
            cells = [self._own_cell(person, day) for day in self.days]
            totals, owed = (hours, nights, weekend_days), self._owed_to(person)
            yield GridRow(person.name or person.id, cells, totals, person.id, balance, role, owed)

    def _owed_to(self, person: Person) -> list[Owed]:
        accounts = self.owed.accounts.get(person.id, ()) if self.owed else ()
        return [account.left for account in accounts] or [Owed()] * len(self.owed_kinds)

    def _works_here(self, person: Person, day: int) -> bool:
        state = self.roster[person.id][day]
        is_own = state in self.own_shifts or state in self.case.combined  # a day on call is not free either
        return is_own or (person.id, self.calendar.date(day)) in self.worked

    @cached_property
    def counts(self) -> list[Count]:
        known = (count for count in self.counts_now if count.line.shifts <= self.own_shifts.keys())
        counts = with_raised(list(counts_of(self.case, self.roster)), list(known))
        return with_short_times(self.case, self.roster, counts, self.attendance or as_planned(self.case, self.roster))

    @property
    def has_open_shifts(self) -> bool:
        return any(count.open for count in self.counts)

    @cached_property
    def headline(self) -> list[Highlight]:
        if not self.score:
            return []
        return headline(Checked(self.case, self.roster, self.score), self.counts, self.hours_accounts)

    def cover(self) -> Iterator[GridRow]:
        return CoverRows(self.case, self.roster, self.counts, self.own_shifts, self.day_marks).rows()

    def legend(self) -> Iterator[GridCell]:
        for shift in self.own_shifts.values():
            yield GridCell(shift.code, self.colours[shift.code], label_with_times(shift, self.case))
        has_doubles = any(stint.shift in self.case.elsewhere for person in self.case.staff for stint in person.stints)
        if has_doubles or any(ward for person in self.case.staff for ward in person.elsewhere.values()):
            yield GridCell(ELSEWHERE, "elsewhere", _("On another ward"))
        if any("" in person.elsewhere.values() for person in self.case.staff):
            yield GridCell("–", "absent", _("Not booked here"))
        yield from (GridCell(sign_of(state), self.colours[state], self.names[state]) for state in SIGNS)
        yield from (GridCell(kind.code, GIVEN_BACK, kind.name) for kind in self.owed_kinds)
        others = {absence.look: absence for absence in self.absences.values() if absence.look != "leave"}
        yield from (GridCell(*absence) for absence in others.values())
        if any(EXTRA in day.sign for day in self.worked.values()):
            yield GridCell(EXTRA, "extra", _("Extra duty"))
        if any(count.short_times for count in self.counts):
            yield GridCell("3/3", PARTLY_SHORT, _("Short for a part of the shift"))
        if self.leads:
            yield GridCell("", "in-charge", _("In charge"))
        yield from wanted_legend(set(map(mark_of, self.wanted)))
        if self.has_notes:
            yield GridCell("", NOTED, _("Note"))
        if self.tiring:
            yield GridCell(self.rest_sign, "after-night", _("Rest after a night"))

    def is_after_night(self, staff: str, day: int) -> bool:
        """Whether a day is the rest after a night (lepas), which some wards tell from a day off (libur)."""
        line = self.lines[staff]
        has_eve = day - 1 >= self.case.days - len(line) or self.case.cyclic
        return line[day] == OFF and has_eve and line[day - 1] in self.tiring

    @cached_property
    def choices(self) -> list[GridCell]:
        """What the head can put in a cell."""
        shifts = (code for code in self.own_shifts if code not in self.case.added)
        states = (*shifts, *self.case.combined, OFF)
        return [GridCell(sign_of(state), self.colours[state], self.names[state], state=state) for state in states]

    def _own_cell(self, person: Person, day: int) -> GridCell:
        if day < -len(person.history):
            return GridCell("", "past")
        when, state = self.calendar.date(day), (person.history if day < 0 else self.roster[person.id])[day]
        is_after_night = bool(self.tiring) and self.is_after_night(person.id, day)
        is_pinned = bool(self.score) and when in person.fixed and state != LEAVE
        other, causes = self.others.get((person.id, when), ""), self.causes.get((person.id, when), ())
        absence = self.absences.get((person.id, when)) if state == LEAVE else None
        if self.given_back and state == OFF and (kind := self.given_back[person.id].get(when)):
            absence, is_after_night = AbsenceMark(kind.code, GIVEN_BACK, kind.name), False
        if when in person.elsewhere:
            absence, is_pinned, is_after_night = self._elsewhere(state, person.elsewhere[when]), False, False
        if worked := self.worked.get((person.id, when)):
            is_pinned, is_after_night = is_pinned and not person.is_extra(when, state), False
        abroad = times_elsewhere(self.case, person, when) if person.stints and (worked or not absence) else ()
        signs = Signs(absence, is_after_night, is_pinned, (person.id, day) in self.leads, worked, abroad)
        return self.alike(state, other, self.day_marks[day], causes, signs)

    def _elsewhere(self, state: str, ward: str) -> AbsenceMark:
        if state in self.case.elsewhere:
            return AbsenceMark(ELSEWHERE, "elsewhere", capfirst(shift_name(self.case.shift[state], ward)))
        if ward:
            return AbsenceMark(ELSEWHERE, "elsewhere", _("Lent to %(ward)s") % {"ward": ward})
        return AbsenceMark("–", "absent", _("Not booked here"))

    def _drawn(self, state: str, other: str, day: str, causes: Causes, signs: Signs) -> GridCell:
        sign, colour, name = signs.absence or (sign_of(state), self.colours[state], self.names[state])
        classes, notes, times = [colour], [name], ""
        if worked := signs.worked:
            sign, times = worked.sign, worked.times
            classes = [next((self.colours[code] for code in worked.codes if code in self.own_shifts), "extra")]
            notes = [worked.words, name] if signs.absence else [worked.words]
        if signs.abroad:
            times = " ".join(filter(None, [times, ELSEWHERE]))
            if not signs.absence:  # which names that ward's shift already
                notes.append(_("%(times)s on %(ward)s") % {"times": ", ".join(signs.abroad), "ward": _("another ward")})
        if signs.is_after_night:
            sign, notes = self.rest_sign, [_("Rest after a night")]
            classes.append("after-night")
        if signs.is_in_charge:
            classes.append("in-charge")
            notes.append(_("in charge"))
        if signs.is_pinned:
            classes.append("pinned")
            notes.append(_("pinned"))
        if other:
            classes.append("differs")
            notes.append(_("“%(state)s” in the other roster") % {"state": self.words.state(other)})
        return marked(sign, [*classes, day], notes, causes, state=state, other=sign_of(other), times=times)

    def _day_marks(self, day: int) -> str:
        marks = {"past": day < 0, "weekend": day in self.weekend, "holiday": day in self.holidays}
        return " ".join(mark for mark, applies in marks.items() if applies)

    def _cause(self, rule: str, details: tuple[str, ...], breaks: Breaks, goal: str | None) -> Cause:
        words = f"{spoken(rule)}: {'; '.join(spoken_on_a_page(detail, self.words.names) for detail in details)}"
        if not goal:
            return Cause(words, "breach")
        if goal in WANTED_GOALS:  # `wanted_marks` has plainer words
            words = ""
        return Cause(words, "unmet" if breaks is Breaks.A_WISH else "", self.goal_numbers[goal])


def details_by_cell(score: Score) -> dict[tuple[str | None, date, str, Breaks, str | None], tuple[str, ...]]:
    """What each rule has to say in each cell: all its breaches, or else its largest penalty.

    A goal may count one fault in several steps, and the largest says it whole.
    """
    found: dict[tuple[str | None, date, str, Breaks, str | None], tuple[str, ...]] = {}
    for finding in (*score.hard, *sorted(score.penalties, key=lambda each: -each.size)):
        breaks = finding.breaks
        for when in finding.dates:
            key = finding.staff, when, finding.rule, breaks, finding.goal
            if not (said := found.get(key, ())) or not (finding.goal or finding.detail in said):
                found[key] = (*said, finding.detail)
    return found


def roles_in(case: Case) -> list[str]:
    """The roles that have cover, and then the groups that may fill their places."""
    covers = [rule for rule in case.rules if isinstance(rule, Cover) and len(rule.roles) == 1]
    return [*(rule.roles[0] for rule in covers), *(group for rule in covers for group in rule.who or ())]
