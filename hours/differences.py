"""How a change would move the hours of days that are past."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from hours.figures import BANDS, ZERO, bands_of, figures_of, hours_under
from hours.rostered import Rota
from hours.timesheet import Timesheet
from rosters.models.lines import DayKind, Heading, HoursLine
from wards.models import Period, Ward

PastLines = Mapping[tuple[Period, str, str], list[HoursLine]]
"""The lines of days that are past, by the period, the staff id and the nurse's name."""


class Difference(NamedTuple):
    period: Period
    name: str
    figure: str
    before: Decimal
    after: Decimal
    staff: str


def past_lines(period: Period, rota: Rota | None = None) -> PastLines:
    sheet, today = Timesheet(period, rota), period.ward.today
    return {
        (period, staff, str(sheet.nurses.get(staff, staff))): [line for line in sheet.lines(staff) if line.date < today]
        for staff in sheet.staff
    }


def published_past_lines(ward: Ward) -> PastLines:
    periods = Ward.objects.get(pk=ward.pk).periods.filter(is_published=True, start__lt=ward.today)
    return {key: lines for period in periods for key, lines in past_lines(period).items()}


def differences(before: PastLines, after: PastLines) -> Iterator[Difference]:
    for key in {**before, **after}:
        period, staff, name = key
        old, new = before.get(key, []), after.get(key, [])
        if old != new:
            for (figure, was), now in zip(named_figures(old).items(), named_figures(new).values(), strict=True):
                if was != now:
                    yield Difference(period, name, figure, was, now, staff)


def named_figures(lines: list[HoursLine]) -> dict[str, Decimal]:
    figures, bands = figures_of(lines), dict(zip(BANDS, bands_of(lines), strict=True))
    return {
        _("Contracted"): figures.contracted,
        _("Worked"): figures.worked,
        _("Credited"): figures.credited,
        _("Unpaid leave, hours"): hours_under(Heading.UNPAID, lines),
        _("On other wards"): hours_under(Heading.ELSEWHERE, (line for line in lines if line.source)),
        _("On call, hours"): hours_under(Heading.ON_CALL, lines),
        _("Night"): sum((hours for band, hours in bands.items() if band.is_night), ZERO),
        _("Weekend"): sum((hours for band, hours in bands.items() if band.kind == DayKind.WEEKEND), ZERO),
        _("Holiday"): sum((hours for band, hours in bands.items() if band.kind == DayKind.HOLIDAY), ZERO),
    }
