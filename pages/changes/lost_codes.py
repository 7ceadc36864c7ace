"""Telling whoever enters an absence of the owed days that it takes off the published roster."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _

from core.dates import day_name
from hours.owed.given import days_given_back
from rosters.record.reading import who_works
from wards.models import Nurse, OwedKind


@contextmanager
def telling_of_lost_codes(request: HttpRequest, nurse: Nurse) -> Iterator[None]:
    """Warns of each day given back to the nurse that has lost its code by the end of the block."""
    before = codes_of(nurse)
    yield
    after = codes_of(nurse) if before else {}
    for when in sorted(before.keys() - after.keys()):
        if who_works([nurse], when, when).days_away(nurse):
            said = _("%(name)s is away on %(day)s, so that day no longer counts as “%(kind)s”.")
        else:
            said = _("With this absence, %(day)s is no longer “%(kind)s” for %(name)s. It is a plain day off.")
        kind = f"{before[when]} ({before[when].code})"
        messages.warning(request, said % {"name": nurse, "day": day_name(when), "kind": kind})


def codes_of(nurse: Nurse) -> dict[date, OwedKind]:
    return {each.date: each.kind for each in days_given_back(nurse, date.min)}
