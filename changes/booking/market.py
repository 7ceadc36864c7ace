"""A period's roster as it stands, in which changes are tried."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property

from planning.inputs.data import Ahead, PeriodData
from planning.inputs.period import Inputs
from planning.inputs.reading.others import Prospects
from rosters.dated_shifts import DatedShift, whole_day
from rosters.models import Version
from rosters.snapshots import Snapshot
from solver.problem.fields import OFF
from solver.problem.shifts import Shift
from solver.scoring.changes import Change
from wards.models import Period

TIMES = ("start", "end", "hours", "working_hours", "earlier")


class Market:
    """A period's roster under today's rules and facts, with the announced times. Without a version it is blank.

    With the ids of some people in `only`, it has just their lines and no goals, and is as quick in a ward of any size.
    """

    def __init__(
        self,
        period: Period,
        version: Version | None,
        prospects: Prospects | None = None,
        only: Collection[int] | None = None,
    ) -> None:
        self.period, self.ward, self.version, self.prospects, self.only = period, period.ward, version, prospects, only

    @cached_property
    def as_read(self) -> Inputs:
        return Inputs(self.period, self.prospects, self.only)

    @cached_property
    def announced(self) -> Snapshot | None:
        if self.version and self.only is not None:
            return self.version.lines_of({member.code for member in self.as_read.data.staff})
        return self.version.snapshot if self.version else None

    @cached_property
    def inputs(self) -> Inputs:
        inputs = self.as_read
        return inputs.but(with_announced_times(inputs.data, self.announced)) if self.announced else inputs

    @cached_property
    def now(self) -> Snapshot:
        """The roster as it stands. Raises InputError if the ward's set-up makes no sense for this period."""
        return self.under(self.inputs.data)

    def under(self, data: PeriodData) -> Snapshot:
        """The roster, in the case that these data give."""
        return self.inputs.but(data).carry(self.announced)

    def dated_shift(self, staff: str, when: date) -> DatedShift | None:
        """All that someone's cell holds, as one shift."""
        return whole_day(self.now.case, when, self.now.cell(staff, when).state, self.ward)

    def is_free(self, staff: str, when: date) -> bool:
        return self.now.has(staff, when) and self.now.cell(staff, when) == (OFF, False)

    def within(self, changes: Sequence[Change]) -> list[Change]:
        return [each for each in changes if self.period.start <= each.date <= self.period.end]

    def beside(self, changes: Sequence[Change]) -> Snapshot:
        """The period's roster, unchanged, in a case whose days before and after the period have these changes."""
        data, period = self.inputs.data, self.period
        history = {key: list(line) for key, line in data.history.items()}
        ahead = {key: list(line) for key, line in (data.ahead.lines if data.ahead else ())}
        for change in changes:
            back, later = (change.date - period.start).days, (change.date - period.end).days - 1
            if -len(history.get(change.staff, ())) <= back < 0:
                history[change.staff][back] = change.after
            elif 0 <= later < len(ahead.get(change.staff, ())):
                ahead[change.staff][later] = change.after
        patched = replace(data, history=history, ahead=data.ahead and Ahead(list(ahead.items()), data.ahead.excused))
        return self.under(patched) if len(self.within(changes)) < len(changes) else self.now


def market_of(period: Period, prospects: Prospects | None = None) -> Market:
    return Market(period, period.versions.last(), prospects)


def with_announced_times(data: PeriodData, version: Snapshot) -> PeriodData:
    """The data with the version's shift times, so that a booking never publishes times that are not yet announced."""
    announced = {key: version.case.shift[code] for code, key in version.shift_ids.items()}
    dates, shifts = version.dates, []
    for each in data.shifts.each:
        then, today = announced.get(data.shifts.ids.get(each["code"], 0)), Shift(**each)
        if then and any(span_and_hours(then.on(when)) != span_and_hours(today.on(when)) for when in dates):
            shifts.append(today.but(**{name: getattr(then, name) for name in TIMES}).as_data())
        else:
            shifts.append(each)
    return replace(data, shifts=data.shifts._replace(each=shifts))


def span_and_hours(shift: Shift) -> tuple[object, ...]:
    return shift.span_and_hours


def guest_prospects(guests: Collection[int], dates: Collection[date]) -> Prospects:
    """The `Prospects` that add these guests, by their ids, to a case in which they can be booked on these dates."""
    return Prospects({key: dict.fromkeys(dates, "") for key in guests})
