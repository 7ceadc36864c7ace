"""Warnings for a head who closes a period. Once a period is over, the list of attention has no item about it."""

import math
from collections import Counter

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from changes.attention.survey import PeriodSurvey
from core.language import all_of, dates_in_words
from rosters.cover.counts import counts_of
from rosters.models import CallOut
from rosters.snapshots import Snapshot
from rosters.words import Words
from wards.models import Period

MOST_BREACHES = 5


def unsettled(period: Period) -> list[str]:
    """Warnings of the gaps and breaches, on any of a period's days, that came after it was last published."""
    survey, warnings = PeriodSurvey(period.versions.latest("number")), []
    if days := places_open(survey.standing) - places_open(survey.version.snapshot):
        text = _("%(period)s was left short of staff after it was published, on %(dates)s.")
        warnings.append(text % {"period": period, "dates": dates_in_words(period.dates[day] for day, _line in days)})
    if breaches := [each for each in survey.new_breaches if not each.is_shortfall]:
        named = all_of(map(Words.of(survey.today.case).breach, breaches), MOST_BREACHES)
        text = _("%(period)s has breaches that no one has accepted: %(breaches)s.")
        warnings.append(text % {"period": period, "breaches": named})
    if waiting := unconfirmed_call_outs(period):
        warnings.append(waiting)
    return warnings


def unconfirmed_call_outs(period: Period) -> str:
    """A warning of the call-outs that wait, in the period or before it. Empty if there are none."""
    if not period.ward.has_on_call_at_home:
        return ""
    waiting = CallOut.objects.filter(nurse__ward=period.ward, status=CallOut.Status.LOGGED, date__lte=period.end)
    if not (named := [f"{each.nurse} ({each})" for each in waiting.select_related("nurse__person")]):
        return ""
    text = ngettext(
        "A call-out is not confirmed, and so is not in these hours: %(call_outs)s.",
        "Call-outs are not confirmed, and so are not in these hours: %(call_outs)s.",
        len(named),
    )
    later = _("What you confirm after closing is a correction in the next period.")
    return f"{text % {'call_outs': all_of(named, MOST_BREACHES)}} {later}"


def places_open(now: Snapshot) -> Counter[tuple[int, object]]:
    """How many places are open, by the day and the line of cover."""
    found = Counter[tuple[int, object]]()
    for count in counts_of(now.case, now.roster):
        found[count.day, count.line] += math.ceil(count.open)
    return found
