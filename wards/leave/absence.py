"""Who is away when.

A person's leave is stored once for all their wards. A ward sees an entry under its own matching kind, or under the
entry's kind if it has no match, and credits its own part of the hours.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from datetime import date, timedelta

from django.utils.translation import gettext as _

from solver.problem.fields import exact
from wards.models import Leave, LeaveKind, Loan, Nurse, Period, Ward
from wards.models.leave import LeaveQuerySet

EVE_OF_LEAVE = "eve_of_leave"
"""The name, in a ward's rule, of the day before a person's planned leave. A case holds the dates instead."""


def approved_leave(period: Period) -> list[Leave]:
    """The approved leave in a period as its ward sees it, of its own staff and of the guests whom it expects.

    Includes leave that starts on the day after the period, because its eve is inside.
    """
    rows = Leave.objects.approved().touching(period.start, period.end + timedelta(1))
    return but_for_absent_guests(as_seen_in(period.ward, rows))


def leave_by_nurse(nurses: Iterable[Nurse], first: date, last: date) -> dict[int, list[Leave]]:
    """The approved leave that touches these dates, as each nurse's ward sees it, by the id of each who has any.

    Includes leave for some hours that starts on the eve, because it may run past midnight.
    """
    rows = Leave.objects.approved().touching(first, last)
    if first > date.min:
        rows |= Leave.objects.approved().filter(part=Leave.Part.HOURS, first_day=first - timedelta(1))
    found: dict[int, list[Leave]] = {}
    for entry in as_seen_from(nurses, rows):
        found.setdefault(entry.nurse_id, []).append(entry)
    return found


def leave_in(ward: Ward, rows: LeaveQuerySet) -> list[Leave]:
    """The entries among `rows` that the ward's head may read and decide on, each once, as the ward sees them.

    They are the leave of the ward's own staff, and any that the ward has entered for a guest.
    """
    found = {}
    for entry in as_seen_in(ward, rows.of_ward(ward)):
        if not entry.nurse.is_guest:
            found[entry.pk] = entry
        elif entry.nurse_id == entry.row.nurse_id:
            found.setdefault(entry.pk, entry)
    return list(found.values())


def memberships_concerned(leave: Leave) -> list[Nurse]:
    """The person's membership of each ward that will miss them: their own, and any that expects them as a guest."""
    return [entry.nurse for entry in in_each_ward(leave)]


def in_each_ward(leave: Leave) -> list[Leave]:
    """The leave as each ward sees it, for the person's own wards and any that expects them as a guest."""
    memberships = Nurse.objects.filter(person=leave.person_id or leave.nurse.person_id).select_related("ward")
    seen = but_for_absent_guests(views_of([leave.row], memberships))
    own_last = sorted(seen, key=lambda entry: not entry.nurse.is_guest)
    return list({entry.nurse.ward_id: entry for entry in own_last}.values())


def as_seen_from(memberships: Iterable[Nurse], rows: LeaveQuerySet) -> list[Leave]:
    """The leave in `rows` as these memberships' wards see it. See `views_of`."""
    memberships = list(memberships)
    people = {membership.person_id for membership in memberships}
    return views_of(rows.filter(person__in=people).select_related("kind"), memberships)


def as_seen_in(ward: Ward, rows: LeaveQuerySet) -> list[Leave]:
    """The leave in `rows` as this ward sees it, by `views_of`. Only members who have such leave are loaded."""
    entries = list(rows.filter(person__in=ward.nurses.values("person")).select_related("kind"))
    return views_of(entries, ward.nurses.filter(person__in={row.person_id for row in entries})) if entries else []


def views_of(rows: Iterable[Leave], memberships: Iterable[Nurse]) -> list[Leave]:
    """A `view_of` each entry for each membership that it applies to. Kinds and contracts load only if needed."""
    by_person = defaultdict(list)
    for membership in memberships:
        by_person[membership.person_id].append(membership)
    pairs = [(row, membership) for row in rows for membership in by_person[row.person_id] if row.reaches(membership)]
    abroad = {membership.ward_id for row, membership in pairs if row.kind.ward_id != membership.ward_id}
    kinds = {(kind.ward_id, kind.key): kind for kind in LeaveKind.objects.filter(ward__in=abroad)} if abroad else {}
    homes = own_memberships({row.person_id for row, _membership in pairs if row.hours is not None})
    return [
        view_of(row, membership, kinds.get((membership.ward_id, row.kind.key), row.kind), homes[row.person_id])
        for row, membership in pairs
    ]


def own_memberships(people: Collection[int]) -> dict[int, list[Nurse]]:
    """Each person's memberships of a ward's own staff, past and present, by the person's id."""
    found = defaultdict(list)
    for membership in Nurse.objects.own().filter(person__in=people).select_related("ward") if people else ():
        found[membership.person_id].append(membership)
    return found


def view_of(row: Leave, membership: Nurse, kind: LeaveKind, homes: Sequence[Nurse]) -> Leave:
    """A copy of an entry that names this membership and kind, with the membership's part of any typed hours."""
    seen = copy(row)
    seen.seen_in_place_of, seen.nurse, seen.kind = row, membership, kind
    seen.shrinks_totals = row.shrinks_totals or membership.pk != row.nurse_id
    if row.hours is None:
        seen.hours = row.hours_by_place.get(str(membership.pk))
    else:
        seen.hours = typed_parts(row, homes).get(membership.pk, 0)
    return seen


def typed_parts(row: Leave, homes: Sequence[Nurse]) -> dict[int, float]:
    """A leave's typed hours by membership id, split in proportion to the contracts. The parts add up exactly."""
    weights = {}
    for home in filter(row.reaches, homes):
        own, wards = home.daily(row.dates), home.ward.daily(row.dates)
        if weight := sum(own[when].weekly_hours(wards[when]) for when in own if home.is_employed(when)):
            weights[home.pk] = weight
    hours, whole = exact(row.hours or 0), sum(weights.values())
    *others, last = weights or [row.nurse_id]
    parts = {key: round(hours * weights[key] / whole, 2) for key in others}
    parts[last] = hours - sum(parts.values())
    return {key: float(part) for key, part in parts.items()}


def but_for_absent_guests(seen: list[Leave]) -> list[Leave]:
    """Drops a guest's leave from the list, unless the ward entered it or has their duty or loan on its days."""
    in_doubt = [entry for entry in seen if entry.nurse.is_guest and entry.nurse_id != entry.row.nurse_id]
    if not in_doubt:
        return seen
    first, last = min(entry.eve for entry in in_doubt), max(entry.last_day for entry in in_doubt)
    expected = days_expected([entry.nurse_id for entry in in_doubt], first, last)

    def is_news(entry: Leave) -> bool:
        days = expected[entry.nurse_id]
        is_known = not entry.nurse.is_guest or entry.nurse_id == entry.row.nurse_id
        return is_known or any(map(entry.falls_on, days)) or (entry.may_cut_a_night and entry.eve in days)

    return list(filter(is_news, seen))


def days_expected(guests: Sequence[int], first: date, last: date) -> dict[int, set[date]]:
    """The days of each guest's duties and loans that touch these dates, by the guest's id."""
    found = defaultdict(set)
    duties = {"duties__date__range": (first, last), "duties__status__in": ["planned", "released"]}
    for key, when in Nurse.objects.filter(pk__in=guests, **duties).values_list("pk", "duties__date"):
        found[key].add(when)
    for loan in Loan.objects.accepted().touching(first, last).filter(guest__in=guests):
        found[loan.guest_id or 0].update(loan.dates)
    return found


def days_away(period: Period, nurse: Nurse, leave: list[Leave]) -> dict[date, str]:
    """Each date on which a nurse cannot be rostered, with the reason."""
    own = [entry for entry in leave if entry.nurse_id == nurse.pk]
    on_leave = {when: entry.kind.name for when, entry in counting_on(period.dates, own).items()}
    if not (nurse.joins_on or nurse.leaves_on):
        return on_leave
    return on_leave | {when: _("Not on the staff") for when in period.dates if not nurse.is_employed(when)}


def counting_on(dates: Sequence[date], own: Iterable[Leave]) -> dict[date, Leave]:
    """One person's entry of leave for each day. Of two that overlap, one that `gives_back` wins, then a planned one.

    Part of a day is not among them. But a day of which both halves are leave is away, under its second half.
    """
    in_order = sorted(own, key=lambda entry: 2 if entry.gives_back else int(entry.is_planned))  # the last wins
    found = {when: entry for entry in in_order for when in dates if entry.covers(when)}
    first_halves = {entry.first_day for entry in in_order if entry.part == Leave.Part.FIRST}
    for entry in in_order:
        if entry.part == Leave.Part.SECOND and entry.first_day in first_halves and entry.first_day in dates:
            found.setdefault(entry.first_day, entry)
    return found
