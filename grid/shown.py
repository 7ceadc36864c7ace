"""A draft or a version as its pages and exports show it. The version in force is shown with the facts applied."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from grid.absences import Absences, off_the_staff
from grid.days import day_sign, day_times, day_words
from grid.layout import Grid
from grid.worked_days import WorkedDay
from hours.accounts import HoursAccounts, owed_days_of
from hours.owed.book import OwedBook
from rosters.cover.attendance import Attendance, as_worked
from rosters.cover.charge import InCharge, in_charge_of
from rosters.cover.counts import Count
from rosters.models import Draft, Version
from rosters.posts.lineup import Lineup
from rosters.posts.sheet import lineups_of
from rosters.record.reading import WhoWorks
from rosters.record.standing import StandingRoster
from rosters.record.work import Work
from rosters.snapshots import CellKey, Snapshot
from solver.scoring.changes import Change
from solver.scoring.checker import Score


class Shown:
    def __init__(self, kept: Draft | Version) -> None:
        self.kept, self.period = kept, kept.period

    @cached_property
    def standing(self) -> StandingRoster | None:
        """The version in force, under the facts. None for a draft or an earlier version, which no fact changes."""
        return StandingRoster(self.kept) if isinstance(self.kept, Version) and self.kept.is_in_force else None

    @property
    def record(self) -> WhoWorks | None:
        return self.standing.record if self.standing else None

    @property
    def snapshot(self) -> Snapshot:
        return self.standing.snapshot if self.standing else self.kept.snapshot

    @cached_property
    def in_charge(self) -> InCharge:
        if not self.record:
            return in_charge_of(self.kept)
        found = defaultdict(list)
        for work in self.record.worked:
            if work.is_in_charge:
                found[work.nurse.code].append((work.date - self.period.start).days)
        return dict(found)

    @cached_property
    def unusual_days(self) -> dict[CellKey, list[Work]]:
        """The duties of each person's day that has an extra duty or other times."""
        days = defaultdict(list)
        for work in self.record.worked if self.record else ():
            days[work.nurse.code, work.date].append(work)
        return {cell_key: duties for cell_key, duties in days.items() if any(work.has_own_times for work in duties)}

    @cached_property
    def owed(self) -> OwedBook | None:
        return owed_days_of(self.kept, record=self.record)

    @cached_property
    def attendance(self) -> Attendance | None:
        return as_worked(self.standing.record.worked, self.code_of, self.standing.zone) if self.standing else None

    @cached_property
    def lineups(self) -> list[Lineup]:
        return lineups_of(self.kept)

    def code_of(self, work: Work) -> str:
        """A duty's code in this roster's legend, though its shift may have been given another since."""
        codes = (code for code, key in self.kept.shift_ids.items() if key == work.duty.shift_id)
        return next(codes, work.shift.code)

    def grid(
        self,
        score: Score | None = None,
        changes: Iterable[Change] = (),
        *,
        hours_accounts: HoursAccounts | None = None,
        absences: Absences | None = None,
        counts_now: Sequence[Count] = (),
    ) -> Grid:
        """The grid. Without a score and `absences` it is for anyone on the ward, and hides why anyone is away."""
        worked = {}
        for cell_key, duties in self.unusual_days.items():
            codes = tuple(map(self.code_of, duties))
            worked[cell_key] = WorkedDay(codes, day_sign(codes), day_times(duties), day_words(duties))
        grid = Grid(
            self.snapshot.case,
            self.snapshot.roster,
            score,
            changes,
            self.period.ward.today,
            hours_accounts=hours_accounts,
            absences=off_the_staff(self.period) if absences is None else absences,
            in_charge=self.in_charge,
            worked=worked,
            counts_now=counts_now,
            owed=self.owed,
            attendance=self.attendance,
            ward=self.period.ward,
        )
        grid.name_posts(self.lineups)
        return grid
