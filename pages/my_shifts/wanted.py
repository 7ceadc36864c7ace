"""A nurse's wanted days in a published period: which are kept, and why the others are not."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _

from grid.cells import WANTED_KEPT, WANTED_LOST
from grid.shown import Shown
from grid.wanted.telling import LostDays
from pages.my_shifts.own_days import OwnDay
from preferences.wanted import wanted_between
from rosters.models import Version
from rosters.models.versions import BULKY
from solver.problem.shifts import DAY_MINUTES
from solver.scoring.wanted_days import Wanted, can_be_won_back, wanted_dates
from wards.models import Nurse


class OwnWantedDay(NamedTuple):
    date: date
    why_lost: str = ""
    can_ask: bool = False
    """Whether "Why not?" could still help."""

    @property
    def mark(self) -> str:
        return WANTED_LOST if self.why_lost else WANTED_KEPT


def own_wanted_days(version: Version, nurse: Nurse, days: Mapping[date, OwnDay]) -> dict[date, OwnWantedDay]:
    """The version's case is loaded only if the record leaves a doubt that they are all kept."""
    period = version.period
    marked = wanted_between(period.ward, [nurse], period.start, period.end)[nurse.pk]
    found = {when: OwnWantedDay(when) for when in marked if not days[when].is_away}
    if all(is_surely_kept(when, days) for when in found):
        return found
    version.refresh_from_db(fields=BULKY)
    now = Shown(version).snapshot
    for when in found.keys() - wanted_dates(now.case).get(nurse.code, set()):
        if days[when].duties or is_run_into(when, days):
            found[when] = OwnWantedDay(when, _("It was marked after this roster was made."))
    for lost_on, when, why in LostDays(version, now).of(nurse.code):
        if when in found:
            is_open = can_be_won_back(now.case, Wanted(nurse.code, when, lost_on))
            found[when] = OwnWantedDay(when, why, is_open and lost_on >= max(period.start, period.ward.today))
    return found


def is_surely_kept(when: date, days: Mapping[date, OwnDay]) -> bool:
    return when - timedelta(1) in days and not (days[when].duties or is_run_into(when, days))


def is_run_into(when: date, days: Mapping[date, OwnDay]) -> bool:
    eve = days.get(when - timedelta(1))
    duties = (work for work in (eve.duties if eve else ()) if work.shift.is_night or work.is_on_call)
    return any(work.shift.span[1] > DAY_MINUTES for work in duties)
