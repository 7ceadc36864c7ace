"""The wanted days as the head sees them: a mark on each, a clause of the headline, and the reasons for those lost."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from grid.absences import Absences
from grid.cells import WANTED_KEPT, WANTED_LOST, Cause
from grid.moves.wording import ForTheHead
from grid.wanted.wording import why_lost
from rosters.models import Draft, Version
from rosters.snapshots import CellKey, Snapshot
from solver.problem.case import Case
from solver.problem.frame import Roster
from solver.scoring.wanted_days import Wanted, can_be_won_back, overnight_codes, wanted_days


def own_wanted_days(case: Case, roster: Roster) -> list[Wanted]:
    """A period's wanted days. The next period's first day is among them only if this one's last night takes it."""
    return [each for each in wanted_days(case, roster) if each.lost_on or case.calendar.day(each.date) < case.days]


def mark_of(day: Wanted) -> str:
    return WANTED_LOST if day.lost_on else WANTED_KEPT


def clause_on(days: Sequence[Wanted]) -> str:
    facts = {"all": len(days), "kept": sum(not each.lost_on for each in days)}
    if facts["kept"] == facts["all"]:
        return ngettext("%(all)s wanted day kept", "all %(all)s wanted days kept", len(days)) % facts
    return ngettext("%(kept)s of %(all)s wanted day kept", "%(kept)s of %(all)s wanted days kept", len(days)) % facts


def wanted_marks(case: Case, days: Sequence[Wanted]) -> Iterator[tuple[CellKey, Cause]]:
    """What each wanted day adds to its cell and its eve's. A lost one is an unmet wish, so it offers "Why not?"."""
    has_nights = bool(overnight_codes(case))
    for day in days:
        own, eve = (day.staff, day.date), (day.staff, day.date - timedelta(1))
        if not day.lost_on:
            yield own, Cause(_("Wanted day"), WANTED_KEPT)
            if has_nights:
                yield eve, Cause(_("The next day is a wanted day"), "")
        elif day.is_lost_to_a_night:
            yield own, Cause(_("Wanted day, not kept: the night before runs into it"), WANTED_LOST)
            yield (day.staff, day.lost_on), Cause(_("It runs into a wanted day"), "")
        else:
            yield own, Cause(_("Wanted day, not kept"), WANTED_LOST)
        for cell_key in cells_of(day) if can_be_won_back(case, day) else ():
            yield cell_key, Cause("", "unmet")


def cells_of(day: Wanted) -> set[CellKey]:
    return {(day.staff, day.date), (day.staff, day.lost_on or day.date)}


def reasons_for_lost(kept: Draft | Version, now: Snapshot, absences: Absences) -> Iterator[tuple[CellKey, Cause]]:
    """The marks of the lost days again, each followed by its reason."""
    if lost := [each for each in wanted_days(now.case, now.roster) if each.lost_on]:
        wording = ForTheHead(kept, now, absences)
        for day in lost:
            yield from wanted_marks(now.case, [day])
            cause = Cause(_("Why: %(why)s") % {"why": why_lost(day, wording).removesuffix(".")}, "")
            yield from ((cell_key, cause) for cell_key in cells_of(day))
