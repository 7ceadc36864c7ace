"""The one way to book people for shifts, and to take them off."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account
from changes.booking import amending, second_duties
from changes.booking.market import Market
from changes.booking.verdicts import BookingVerdict, judge
from planning.drafts.lifecycle import set_aside_the_overtaken
from publishing.versions import publish
from rosters.errors import Refused
from rosters.models import Duty, Version
from rosters.models.versions import current_versions
from rosters.record.reading import who_works
from rosters.record.work import Work
from rosters.snapshots import CellKey, recoded_state
from rosters.states import is_second_duty, shifts_in, without_duty
from solver.problem.fields import LEAVE, OFF
from solver.scoring.changes import Change
from solver.scoring.checker import beyond
from wards.locking import lock
from wards.models import Nurse, Ward


@transaction.atomic
def book(ward: Ward, changes: Sequence[Change], by: Account | None, why: str, *, is_lent: bool = False) -> None:
    """Checks just these changes, and publishes just these cells, in each published period that they lie in.

    Their nurses are told. Raises Refused, even for overtime, which needs `publish_booking` and a reason.
    """
    publish_booking(locked_verdict(ward, changes, is_lent=is_lent), by, why)


def locked_verdict(ward: Ward, changes: Sequence[Change], *, is_lent: bool = False) -> BookingVerdict:
    """Locks the ward and these people, and judges the changes. The verdict stays true until the transaction ends."""
    lock([ward], ward.nurses.filter(code__in={each.staff for each in changes}).values_list("person", flat=True))
    return judge(ward, changes, is_lent=is_lent)


def publish_booking(
    verdict: BookingVerdict, by: Account | None, why: str, reason: str = "", *, are_told: bool = False
) -> list[Version]:
    """Publishes a locked verdict's changes, and tells their nurses unless they `are_told` otherwise. Raises Refused."""
    if not verdict.is_allowed:
        raise Refused(verdict.refusal)
    told = {(each.staff, each.date) for each in verdict.changes} if are_told else set()
    amendments = [(each, *amendment(verdict, each, each.version)) for each in verdict.markets if each.version]
    for change in filter(is_second_duty, verdict.changes):
        second_duties.record(verdict.markets[0], change)
    versions = []
    for market, proposal, replaced in amendments:
        versions.append(publish(market.period, proposal, by, why, reason, told=told | replaced))
        set_aside_the_overtaken(versions[-1])
    return versions


def amendment(verdict: BookingVerdict, market: Market, version: Version) -> tuple[amending.Amendment, set[CellKey]]:
    """The next version of one market's period, and the cells of the absent people whom the changes replace."""
    changes, today, remaining = market.within(verdict.changes), market.now, verdict.after[market.period]
    amended = amending.with_newcomers(version.snapshot, today, changes)
    cells = [each for each in changes if not is_second_duty(each)]
    states = {(each.staff, each.date): recoded_state(each.after, today.shift_ids, amended.shift_ids) for each in cells}
    replaced = {(work.nurse.code, work.date) for work in duties_replaced(market, changes)}
    amended = amending.with_states(amended, states | dict.fromkeys(replaced, LEAVE))
    amended = amending.without_stale_rules(amended, version.snapshot, {each.staff for each in changes}, remaining)
    made = [each for each in verdict.overtime if each in remaining]
    amended = amending.marked(amended, version.snapshot)
    return amending.Amendment(amended, version, made=made, remaining=remaining), replaced


def duties_replaced(market: Market, changes: Sequence[Change]) -> Iterator[Work]:
    """The duty of an absent nurse, if there is one, for each place that the changes add to a shift.

    The new version releases those duties, so that two people do not turn up if the absence is called off.
    """
    ids, people = market.now.shift_ids, market.now.case.person
    added = Counter((each.date, ids[code]) for each in changes for code in shifts_in(each.after, ids))
    added -= Counter((each.date, ids[code]) for each in changes for code in shifts_in(each.before, ids))
    groups = {group for each in changes for group in people[each.staff].groups}
    for (when, shift), count in added.items():
        record = who_works(market.ward.nurses.all(), when, when)
        at_work = {work.nurse for work in record.worked if is_cell(work)}  # their cell must keep what they do work
        missed = [work for work in record.missed if work.nurse not in at_work]
        absent = [work for work in missed if work.duty.shift_id == shift and is_cell(work)]
        yield from sorted(absent, key=lambda work: groups.isdisjoint(work.nurse.groups))[:count]


def is_cell(work: Work) -> bool:
    """Whether the duty is a cell of the version in force."""
    return bool(work.duty.pk) and not work.duty.is_extra and work.duty.status == Duty.Status.PLANNED


@transaction.atomic
def release(nurse: Nurse, dates: Collection[date], by: Account | None, why: str, reason: str = "") -> list[Work]:
    """Takes someone off their shifts on these dates, and returns the shifts. It needs no verdict, as it books no one.

    With a reason, the gaps that it leaves are accepted. Raises Refused if one of the shifts has begun.
    Shifts that sickness has taken from one of the ward's own are released and not returned, so they stay credited.
    """
    lock([nurse.ward], [nurse.person_id])
    cells = filter(is_cell, who_works([nurse], min(dates), max(dates)).duties)
    duties = [work for work in cells if work.date in dates]
    check_not_begun(duties)
    sick = {work.date for work in duties if work.absence and not (work.absence.is_planned or nurse.is_guest)}
    for version in current_versions(nurse.ward).filter(period__start__lte=max(dates), period__end__gte=min(dates)):
        days = [work.date for work in duties if work.duty.period_id == version.period_id]
        if nurse.code in version.snapshot.roster:
            publish_cells(version, nurse, {when: LEAVE if when in sick else OFF for when in days}, by, why, reason)
    return [work for work in duties if work.date not in sick]


@transaction.atomic
def release_duty(work: Work, by: Account | None, why: str, reason: str = "") -> None:
    """Takes someone off one duty, and leaves them the rest of their day. Raises Refused if it has begun."""
    nurse = work.nurse
    lock([nurse.ward], [nurse.person_id])
    check_not_begun([work])
    if work.duty.is_extra:
        work.duty.delete()
        return
    version = work.duty.period.versions.latest("number")
    code = next(code for code, key in version.shift_ids.items() if key == work.duty.shift_id)
    rest = without_duty(version.case, version.snapshot.cell(nurse.code, work.date).state, code)
    publish_cells(version, nurse, {work.date: rest}, by, why, reason)


def is_booked_beside(work: Work) -> bool:
    """Whether the duty is an extra one that is one of the ward's shifts, and is still to come."""
    return work.duty.is_extra and bool(work.duty.shift_id) and work.is_worked and not work.has_begun


def check_not_begun(duties: Sequence[Work]) -> None:
    if begun := next((work for work in duties if work.is_worked and work.has_begun), None):
        raise Refused(_("%(name)s has begun a shift on those days: %(shift)s.") % {"name": begun.nurse, "shift": begun})


def publish_cells(
    version: Version, nurse: Nurse, days: Mapping[date, str], by: Account | None, why: str, reason: str
) -> None:
    """Publishes states that take work from one nurse."""
    announced = version.snapshot
    amended = amending.with_states(announced, {(nurse.code, when): state for when, state in days.items()})
    if nurse.is_guest:  # a guest may have been due the hours of a loan
        amended = replace(amended, case=amending.only_in_cover(amended.case, nurse.code))
    if days or amended.case.rules != announced.case.rules:
        made = beyond(amended.score.hard, announced.score.hard) if reason else []
        amended = amending.marked(amended, announced)
        proposal = amending.Amendment(amended, version, made=made)
        set_aside_the_overtaken(publish(version.period, proposal, by, why, reason))
