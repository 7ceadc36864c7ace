"""Changing days that are past: deliberately, after a preview, and with a reason."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date

from django import forms
from django.db import transaction

from accounts.models import Account
from hours.differences import Difference, differences, published_past_lines
from publishing.versions import Proposal, publish
from rosters.models import Correction
from rosters.models.versions import current_versions
from solver.problem import shifts
from wards.models import Nurse, Shift, Ward


@dataclass(frozen=True)
class ChangeToThePast:
    """One change to the past that has not been made yet."""

    subject: str
    make: Callable[[], object]
    form: forms.BaseForm | None = None
    """The form that says what changes. None if the URL alone says so."""
    nurse: Nurse | None = None


def correct(ward: Ward, amendment: ChangeToThePast, by: Account, reason: str) -> list[Difference]:
    """Makes a change to a locked ward's past, records the reason, and returns how the hours differ."""
    before = published_past_lines(ward)
    if isinstance(changed := amendment.make(), Shift):
        republish(changed, by, reason)
    Correction.objects.create(ward=ward, nurse=amendment.nurse, subject=amendment.subject, reason=reason)
    return list(differences(before, published_past_lines(ward)))


def preview(ward: Ward, amendment: ChangeToThePast, by: Account) -> list[Difference]:
    with transaction.atomic():
        ward.lock()
        found = correct(ward, amendment, by, "-")
        transaction.set_rollback(True)
    return found


def fingerprint(found: list[Difference]) -> str:
    """A fingerprint of the differences. It goes with the form, so that what is corrected is what was previewed."""
    seen = [(each.period.pk, each.name, each.before, each.after) for each in found]
    return hashlib.sha256(repr(seen).encode()).hexdigest()[:16]


def republish(shift: Shift, by: Account, reason: str) -> None:
    """Republishes each period that has begun with this shift's new times, since a version stores its own times."""
    for version in list(current_versions(shift.ward).filter(period__start__lt=shift.ward.today)):
        then, period = version.snapshot, version.period
        known = shift.daily(then.case.calendar.dates(then.case.calendar.known))
        times = shift.with_times({when: each.times for when, each in known.items()})
        retimed = tuple(
            shifts.Shift(**times).but(code=old.code, name=old.name, manual=old.manual, on_top_of=old.on_top_of)
            if then.shift_ids[old.code] == shift.pk
            else old
            for old in then.case.shifts
        )
        if times_on(period.dates, retimed) != times_on(period.dates, then.case.shifts):
            now = replace(then, case=then.case.but(shifts=retimed))
            publish(period, Proposal(now, version), by, reason, reason)


def times_on(dates: list[date], each: Iterable[shifts.Shift]) -> list[object]:
    return [shift.on(when).span_and_hours for shift in each for when in dates]
