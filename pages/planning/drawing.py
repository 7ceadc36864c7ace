"""What the page of a draft and that of a version both show."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from grid import goal_bars
from grid.absences import absences
from grid.goal_figures import moves_between
from grid.moves.marks import MovedCells
from grid.shown import Shown
from grid.wanted.marks import reasons_for_lost
from hours.accounts import hours_accounts_of
from pages.planning.forms import SolveForm
from preferences.picks import handed_in_sheets
from questions.kinds.alternatives import Alternatives
from rosters.cover.counts import Count
from rosters.cover.unasked import without_cover
from rosters.models import ACTIVE, Draft, Solve, Version
from rosters.record.standing import snapshot_of
from rosters.snapshots import Snapshot
from rosters.words import Words
from wards.access import WardRequest
from wards.models import Leave, Period
from wards.rules.moves import MOVES_GOALS


def heading(period: Period, shown: Draft | Version | None) -> dict[str, Any]:
    last = period.drafts.only("number", "period").last()
    making = period.solves.filter(purpose=Solve.Purpose.MAKE).defer("case_data").last()
    initial = {"seen": last.number if last else 0, "source": shown.number if isinstance(shown, Draft) else None}
    leave = Leave.objects.of_ward(period.ward).touching(period.start, period.end)
    statuses, nurses = Counter(leave.values_list("status", flat=True)), set(period.nurses.values_list("pk", flat=True))
    submitted = handed_in_sheets().filter(period=period).values_list("nurse", flat=True)
    return {
        "period": period,
        "alternatives": period.questions.filter(kind=Alternatives.name).only("period").last(),
        "latest_version": period.versions.only("number", "period").last(),
        "making": making if making and making.status in ACTIVE else None,
        "form": SolveForm(initial=initial | ({"time_limit": making.time_limit} if making else {})),
        "readiness": {
            "nurses": len(nurses),
            "submitted": len(nurses.intersection(submitted)),
            "waiting": statuses[Leave.Status.ASKED],
            "approved": statuses[Leave.Status.APPROVED],
            "cover_changes": period.cover_changes.count(),
        },
    }


def drawing(
    shown: Draft | Version, against: Draft | Version | None, counts_now: Sequence[Count] = ()
) -> dict[str, Any]:
    """The grid and the goals, and how they differ from another roster's.

    The version in force is drawn with the facts applied. Cells are compared as they were stored, and goals as drawn.
    """
    if not shown.roster:
        return {}
    drawn = Shown(shown)
    now = drawn.snapshot
    changes = shown.snapshot.differences_from(against.snapshot) if against else []
    hours_accounts = hours_accounts_of(shown, record=drawn.record)
    away = absences(shown.period)
    grid = drawn.grid(now.score, changes, hours_accounts=hours_accounts, absences=away, counts_now=counts_now)
    grid.mark_moves(MovedCells(shown, now, away))
    grid.explain_first(reasons_for_lost(shown, now, away))
    grid.annotate(shown.period.ward.notes.between(shown.period.start, shown.period.end))
    return {
        "shown": shown,
        "snapshot": now,
        "grid": grid,
        "headline": grid.headline,
        "uncovered": without_cover(now.case),
        "score": now.score,
        "bars": list(goal_bars.bars(now.case, now.score)),
        "words": Words.of(now.case),
        "against": against,
        "changes": changes,
        "goal_moves": moves_between(to_compare_goals(against), now) if against else [],
    }


def to_compare_goals(kept: Draft | Version) -> Snapshot:
    """An earlier roster. As stored, a day that is lent counts as a move, so one with moves is read under the facts."""
    return kept.snapshot if MOVES_GOALS.isdisjoint(kept.case.goal) else snapshot_of(kept)


def compared(request: WardRequest, period: Period) -> Draft | Version | None:
    """The roster that the address asks to compare with: `?against=3` is a draft, and `?against=v3` a version."""
    asked = request.GET.get("against", "")
    number, rosters = asked.removeprefix("v"), period.versions if asked.startswith("v") else period.drafts
    is_number = number.isdecimal() and len(number) < 9
    return rosters.filter(number=number, roster__isnull=False).first() if is_number else None
