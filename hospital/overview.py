"""The nursing manager's page, in a few queries whatever the number of wards."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from core.dates import dates_between
from core.language import spoken
from hospital.figures import MEASURES
from hospital.models import UNCOVERED, Digest, RolesData
from rosters.words import label_in_words, storable
from solver.problem.fields import tidy
from wards.models import Nurse, Period, Ward
from wards.rules.cover import IN_CHARGE

DAYS_AHEAD = 28
TREND = 6
"""How many periods a figure's trend shows."""
LOOK_BACK = timedelta(days=200)


class CrewCount(NamedTuple):
    """One shift on one day."""

    shift: str
    needed: float
    short: float
    people: list[int]
    roles_short: RolesData

    @property
    def name(self) -> str:
        return self.shift or _("Extra duty")


class WardDay(NamedTuple):
    period: int
    crews: list[CrewCount]
    lacks_cover: bool
    """Whether some shift has no cover asked of it, and so cannot be short."""
    is_stale: bool
    """Whether something has changed since the day was counted."""

    @property
    def short(self) -> float:
        return tidy(sum(crew.short for crew in self.crews))

    @property
    def shortage(self) -> str:
        """What the day lacks, in words such as "1 RN short" or "3 short (1 RN)"."""
        roles, number = Counter[str](), spoken(self.short)
        for crew in self.crews:
            roles.update(crew.roles_short)
        if list(roles.values()) == [self.short] and storable(IN_CHARGE) not in roles:
            return _("%(number)s %(role)s short") % {"number": number, "role": label_in_words(min(roles))}
        short = _("%(number)s short") % {"number": number}
        return f"{short} ({roles_in_words(roles.items())})" if roles else short


def roles_in_words(roles: Iterable[tuple[str, float]]) -> str:
    return ", ".join(f"{spoken(number)} {label_in_words(label)}" for label, number in roles)


class PeriodFigures(NamedTuple):
    period: Period
    figures: dict[str, float]


class Overview:
    """Several wards' coming days, and the figures of their periods on the date `on`, or else on their own today."""

    def __init__(self, wards: Sequence[Ward], on: date | None) -> None:
        self.wards, self.on, self.todays = wards, on, {ward.pk: ward.today for ward in wards}
        first = min(self.todays.values(), default=timezone.now().date())
        self.dates = dates_between(first, first + timedelta(DAYS_AHEAD - 1))
        self.digests = Digest.objects.filter(period__ward__in=wards).order_by("period__start")

    @property
    def has_one_today(self) -> bool:
        """Whether today is the same date in all the wards, which their time zones may prevent."""
        return len(set(self.todays.values())) <= 1

    @cached_property
    def days(self) -> dict[tuple[int, date], WardDay]:
        """Each coming day that is published, by its ward's id and its date."""
        first, last = self.dates[0], self.dates[-1]
        found, near = {}, self.digests.filter(period__start__lte=last, period__end__gte=first)
        columns = ("period__ward", "period", "period__start", "days", "roles_short", "figures")
        rows = near.values_list(*columns, "token", "period__stamp__token")
        for ward, period, start, days, roles, figures, token, latest in rows:
            lacks_cover, is_stale = bool(figures.get(UNCOVERED)), token != latest or roles is None
            for day, (when, stored) in enumerate(zip(dates_between(start, last), days, strict=False)):
                if when >= first:
                    crews = [
                        CrewCount._make([*crew, roles[day][at] if roles else {}]) for at, crew in enumerate(stored)
                    ]
                    found[ward, when] = WardDay(period, crews, lacks_cover, is_stale)
        return found

    def today(self) -> list[tuple[Ward, WardDay | None, list[tuple[CrewCount, list[str]]]]]:
        """Each ward's day today, with the names on each shift. The ward that lacks most people is first."""
        names = dict(Nurse.objects.filter(ward__in=self.wards).values_list("pk", "person__name"))
        rows = []
        for ward in self.wards:
            day = self.days.get((ward.pk, self.todays[ward.pk]))
            crews = day.crews if day else []
            rows.append((ward, day, [(crew, [names.get(key, "") for key in crew.people]) for crew in crews]))
        return sorted(rows, key=lambda row: -row[1].short if row[1] else 1)

    def heat(self) -> Iterator[tuple[Ward, list[WardDay | None]]]:
        return ((ward, [self.days.get((ward.pk, when)) for when in self.dates]) for ward in self.wards)

    @cached_property
    def history(self) -> dict[int, list[PeriodFigures]]:
        """Each ward's recent figures, by its id, up to its period on the date. If none has begun by then, its first."""
        found: dict[int, list[PeriodFigures]] = defaultdict(list)
        near = self.digests.filter(period__end__gte=(self.on or self.dates[0]) - LOOK_BACK)
        rows = near.values_list("period__ward", "period", "period__start", "period__end", "figures")
        for ward, key, start, end, figures in rows:
            if start <= (self.on or self.todays[ward]) or not found[ward]:
                found[ward].append(PeriodFigures(Period(pk=key, ward_id=ward, start=start, end=end), figures))
        return {ward: own[-TREND:] for ward, own in found.items()}

    def figures(self) -> Iterator[tuple[Ward, Period | None, list[tuple[str, list[float]]]]]:
        for ward in self.wards:
            own = self.history.get(ward.pk, [])
            trends = [(key, [each.figures.get(key, 0) for each in own]) for key in MEASURES]
            yield ward, own[-1].period if own else None, trends if own else []
