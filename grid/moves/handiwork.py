"""What the site knows of a roster's cells and its case does not: who changed them, and which rules are limits."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Q

from rosters.models import Draft, Edit, Swap, Version
from rosters.snapshots import Snapshot
from solver.scoring.reasons import Ground, Spot
from wards.models import Period
from wards.people.limits import limits_in, rule_of

Made = tuple[str, date, str, Ground]
"""A staff id, a date, the state that the cell was given, and how."""


def made_by_people(kept: Draft | Version, now: Snapshot) -> dict[Spot, Ground]:
    """The cells that still hold what an edit or a swap put there."""
    found = {}
    for staff, when, state, ground in (*edited(kept), *swapped(kept)):
        if now.has(staff, when) and now.cell(staff, when).state == state:
            found[staff, now.case.calendar.day(when)] = ground
    return found


def builds_on(kept: Draft | Version) -> Version | None:
    """The latest version whose cells a roster has taken over. A roster that was made afresh has none."""
    if isinstance(kept, Version):
        return kept
    return kept.base if kept.origin in (Draft.Origin.CHANGE, Draft.Origin.REPAIR) else None


def edited(kept: Draft | Version) -> Iterator[Made]:
    drafts = Q(draft__in=[kept.pk, kept.source_id] if isinstance(kept, Draft) else [])
    if version := builds_on(kept):
        drafts |= Q(draft__period=kept.period, draft__published_as__number__lte=version.number)
    for edit in Edit.objects.filter(drafts, is_undone=False):
        for (staff, when), (before, after) in edit.steps.items():
            if before.state != after.state:
                yield staff, when, after.state, Ground.BY_HAND


def swapped(kept: Draft | Version) -> Iterator[Made]:
    if not (version := builds_on(kept)):
        return
    period = kept.period
    before = Q(period__ward=period.ward_id, period__end=period.start - timedelta(1))  # a swap can reach into the next
    swaps = Swap.objects.filter(before | Q(version__period=period, version__number__lte=version.number))
    for swap in swaps.filter(status=Swap.Status.APPROVED).order_by("version"):
        ground = Ground.VOLUNTEERED if swap.is_for_open_shift else Ground.SWAPPED
        yield from ((change.staff, change.date, change.after, ground) for change in swap.changes)


def limit_names(period: Period) -> set[tuple[str, str]]:
    """The rules that are personal limits, each as a staff id and the rule's name."""
    limits = limits_in(period)
    shifts = list(period.ward.shifts.all()) if limits else []
    with period.ward.in_own_language():
        return {(limit.nurse.code, rule["name"]) for limit in limits if (rule := rule_of(limit, shifts))}
