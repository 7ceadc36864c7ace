"""The published roster as it stands: the record, in the case of the version in force."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from itertools import count

from django.utils.translation import gettext as _

from core.dates import dates_between
from rosters.models import Version
from rosters.models.kept import KeptRoster
from rosters.record.elsewhere import WorkElsewhere, days_lent, loans_near, untimed_hours
from rosters.record.lines import PublishedLines
from rosters.record.own_times import planned_in, with_own_times
from rosters.record.reading import WhoWorks
from rosters.record.refitting import with_rules_refitted
from rosters.record.stints import PersonsDuties, Times, extra_duty_shift, planned_times
from rosters.snapshots import ELSEWHERE, EXTRA_DUTY, Snapshot
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Person
from solver.problem.shifts import Shift, Stint, halves
from wards.models import Nurse


def snapshot_of(kept: KeptRoster) -> Snapshot:
    """The roster that a draft's or a version's page and exports show. Facts apply only to the version in force."""
    return as_it_stands(kept) if isinstance(kept, Version) and kept.is_in_force else kept.snapshot


def as_it_stands(version: Version) -> Snapshot:
    """The version in force under the facts: its rules stay as announced, and its cells come from the record."""
    return StandingRoster(version).snapshot


class StandingRoster:
    """The version in force as it stands, and the duties behind it, read once for a caller who needs both."""

    def __init__(self, version: Version) -> None:
        self.version, self.period, self.announced = version, version.period, version.snapshot.planned
        self.zone = self.period.ward.on(self.period.end).zone
        self.first = self.period.start + timedelta(self.announced.case.calendar.known.start)
        self.nurses = list(self.period.ward.nurses.all())
        self.lines = PublishedLines(self.nurses, self.first, self.period.end, version.shift_ids)
        self.shifts = {key: version.case.shift[code] for code, key in version.shift_ids.items()}
        self.codes = {
            Times(shift.start, shift.end, shift.credited_hours): shift.code
            for shift in version.case.shifts
            if shift.elsewhere
        }
        """The code of each shift on another ward, by its times. Any that the version lacks is added when it is met."""

    @cached_property
    def record(self) -> WhoWorks:
        """The ward's duties in the period."""
        duties = [work for work in self.lines.record.duties if work.date >= self.period.start]
        return replace(self.lines.record, first=self.period.start, duties=duties)

    @cached_property
    def snapshot(self) -> Snapshot:
        announced, period = self.announced, self.period
        nurses = [each for each in self.nurses if each.code in announced.roster or self.record.worked_by(each)]
        others, loans = WorkElsewhere(nurses, self.first, period.end), loans_near(period, nurses)
        untimed = untimed_hours(nurses, period.start, period.end)
        staff, roster = dict(announced.case.person), dict(announced.roster)
        for nurse in nurses:
            duties = PersonsDuties(self.lines.record.duties_of(nurse), others.of(nurse), self.shifts, self.zone)
            was = staff.get(nurse.code) or self.newcomer(nurse)
            row, where = self.cells(nurse, was, duties, dict(days_lent(nurse, loans, period)))
            person = with_cells(was, dict(zip(period.dates, row, strict=True)), roster.get(nurse.code), where)
            person = changed(person, stints=self.stints(nurse, duties), untimed=untimed.get(nurse.code, {}))
            staff[nurse.code], roster[nurse.code] = changed(person, history=self.history(nurse, person, duties)), row
        is_same = all(person is announced.case.person.get(key) for key, person in staff.items())
        if is_same and all(list(announced.roster[key]) == list(row) for key, row in roster.items()):
            return self.version.snapshot
        case = announced.case.but(staff=tuple(staff.values()), shifts=(*announced.case.shifts, *self.new_shifts(staff)))
        sources = {nurse.code: nurse.source for nurse in nurses if nurse.is_guest}
        return with_rules_refitted(replace(announced, case=case, roster=roster), announced, sources).with_extras()

    def newcomer(self, nurse: Nurse) -> Person:
        """The case's person for a nurse who has a duty, though the version does not have them."""
        free = dict.fromkeys(self.period.dates if nurse.is_guest else (), OFF)
        name, groups = "" if nurse.name == nurse.code else nurse.name, tuple(nurse.on(self.period.end).groups)
        return Person(id=nurse.code, name=name, groups=groups, fixed=free, elsewhere=dict.fromkeys(free, ""))

    def cells(
        self, nurse: Nurse, person: Person, duties: PersonsDuties, lent: Mapping[date, str]
    ) -> tuple[list[str], dict[date, str]]:
        """The nurse's states in the period; and the days that are not this ward's, each with its ward's name."""
        cells = dict(zip(self.period.dates, self.lines.states(nurse, self.period.dates), strict=True))
        not_booked = {when: "" for when in person.elsewhere if nurse.is_guest and when not in duties.own}
        where = {when: ward for when, ward in {**not_booked, **lent}.items() if cells[when] == OFF}
        for when, work in duties.cells_elsewhere().items():
            if cells.get(when) == OFF:
                cells[when], where[when] = self.code_for(planned_times(work, self.zone)), work.nurse.ward.name
        return list(cells.values()), dict(sorted(where.items()))

    def history(self, nurse: Nurse, person: Person, duties: PersonsDuties) -> tuple[str, ...]:
        """The nurse's states on as many earlier days as the version had. Days that were typed in stay as they were."""
        first = self.period.start - timedelta(len(person.history))
        dates, elsewhere = dates_between(first, self.period.start - timedelta(1)), duties.cells_elsewhere()
        found = []
        for when, known, now in zip(dates, person.history, self.lines.states(nurse, dates), strict=True):
            if when in elsewhere:
                found.append(self.code_for(planned_times(elsewhere[when], self.zone)))
            elif self.lines.has(nurse, when):
                is_known = now in self.announced.case.all_states  # on-call may since go on top of more shifts
                found.append(now if is_known else halves(now, self.version.shift_ids)[0])
            else:
                found.append(OFF if known in self.announced.case.elsewhere else known)
        return tuple(person.with_extras(found, first))

    def stints(self, nurse: Nurse, duties: PersonsDuties) -> tuple[Stint, ...]:
        found = list(duties.stints())
        codes = {each.shift: self.code_for(each.shift) for each in found if isinstance(each.shift, Times)}
        planned = planned_in(self.lines.record.duties_of(nurse), self.lines.codes)
        return with_own_times((each.as_stint(codes) for each in found), planned)

    def code_for(self, times: Times) -> str:
        if times not in self.codes:
            taken = {*self.codes.values(), *self.announced.case.shift}
            self.codes[times] = next(code for number in count(1) if (code := f"{ELSEWHERE}{number}") not in taken)
        return self.codes[times]

    def new_shifts(self, staff: Mapping[str, Person]) -> Iterator[Shift]:
        known = self.announced.case.shift
        for times, code in self.codes.items():
            if code not in known:
                yield Shift(code=code, name=_("On another ward"), elsewhere=True, **times._asdict())
        shifts_of_stints = (stint.shift for person in staff.values() for stint in person.stints)
        if EXTRA_DUTY not in known and EXTRA_DUTY in shifts_of_stints:
            yield extra_duty_shift(_("Extra duty"))


def with_cells(
    person: Person, cells: Mapping[date, str], announced: Sequence[str] | None, where: Mapping[date, str]
) -> Person:
    """The person, with absences and days elsewhere as fixed cells. A new absence counts in totals as what it took."""
    fixed, lost, duties = dict(person.fixed), dict(person.lost), dict(person.duties)
    for (when, state), before in zip(cells.items(), announced or [OFF] * len(cells), strict=True):
        if when in where:
            fixed[when] = duties[when] = state
        elif when in person.elsewhere:
            del fixed[when]
            duties.pop(when, None)
        elif state != before:
            fixed.pop(when, None)
        if state != LEAVE:
            lost.pop(when, None)
        elif before != LEAVE:
            fixed[when], lost[when] = LEAVE, before
    dated = {"fixed": fixed, "lost": lost, "duties": duties, "elsewhere": where}
    return changed(person, **{name: dict(sorted(days.items())) for name, days in dated.items()})


def changed(person: Person, **fields: object) -> Person:
    """The person with these fields changed. It is the very same object if none differs."""
    return person if all(getattr(person, name) == value for name, value in fields.items()) else person.but(**fields)
