"""Whether sickness has taken the place of someone's leave, in the words of the list of leave."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from core.dates import dates_between
from wards.leave.parts import measured
from wards.models import Leave


def given_back(entry: Leave, approved: Iterable[Leave]) -> str:
    """Says that the entry is given back, whole or in part. Empty if none of the `approved` absences does that."""
    if entry.status != Leave.Status.APPROVED or not entry.is_planned:
        return ""
    sicknesses = [each for each in approved if each.gives_back and each.person_id == entry.person_id]
    dates = dates_between(entry.first_day, entry.last_day) if sicknesses else []
    sick = [when for when in dates if any(each.covers(when) for each in sicknesses)]
    if not sick or (entry.part and was_taken(entry)):
        return ""
    return _("Given back for sickness") if len(sick) == len(dates) else _("Partly given back for sickness")


def was_taken(part: Leave) -> bool:
    """Whether part of a day still takes hours from a duty, as it does if the sickness began after it."""
    return any(taken.hours for taken in measured([part]).values())
