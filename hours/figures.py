"""The sums of an hours account's lines, to a hundredth of an hour."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import UTC, date, datetime, time
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, pairwise, product
from typing import NamedTuple
from zoneinfo import ZoneInfo

from core.language import in_minutes
from rosters.models.lines import DayKind, Heading, HoursLine, Timing
from solver.problem.shifts import DAY_MINUTES, MINUTE

ZERO = Decimal("0.00")

Night = tuple[int, int] | None
"""The night's start and end, in minutes from midnight. With None, night is the whole of each night shift."""


def hundredths(hours: Fraction) -> Decimal:
    """Rounds to hundredths. A half goes away from zero, so that a line and its reversal cancel."""
    size = (200 * abs(hours.numerator) + hours.denominator) // (2 * hours.denominator)
    return Decimal(size if hours > 0 else -size).scaleb(-2)


def to_the_minute(hours: Decimal) -> Decimal:
    """Hours as a page shows them. A page adds these up, and not the hundredths, so that its sums can be checked."""
    return Decimal(in_minutes(hours)) / 60


class Figures(NamedTuple):
    contracted: Decimal = ZERO
    worked: Decimal = ZERO
    credited: Decimal = ZERO
    settled: Decimal = ZERO
    elsewhere: Decimal = ZERO

    @property
    def difference(self) -> Decimal:
        return self.worked + self.credited + self.elsewhere - self.contracted

    @property
    def change(self) -> Decimal:
        """How far these figures move the balance."""
        return self.difference - self.settled

    @property
    def to_the_minute(self) -> "Figures":
        return Figures(*map(to_the_minute, self))

    def plus(self, other: "Figures") -> "Figures":
        return Figures(*(own + more for own, more in zip(self, other, strict=True)))

    def minus(self, other: "Figures") -> "Figures":
        return Figures(*(own - less for own, less in zip(self, other, strict=True)))


def figures_of(lines: Iterable[HoursLine]) -> Figures:
    sums: dict[Heading, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for line in lines:  # by denominator, because adding fractions one by one is slow
        sums[line.heading][line.hours.denominator] += line.hours.numerator

    def total(*headings: Heading) -> Decimal:
        parts = (Fraction(above, below) for each in headings for below, above in sums[each].items())
        return hundredths(sum(parts, Fraction()))

    worked = total(Heading.SHIFT, Heading.ADJUSTED)
    settled = total(Heading.SETTLED, Heading.WRITTEN_OFF, Heading.MOVED)
    return Figures(total(Heading.CONTRACTED), worked, total(Heading.CREDITED), settled, total(Heading.ELSEWHERE))


class Band(NamedTuple):
    kind: DayKind
    is_night: bool


BANDS = [Band(*each) for each in product(DayKind, (False, True))]


def hours_under(heading: Heading, lines: Iterable[HoursLine]) -> Decimal:
    return hundredths(sum((line.hours for line in lines if line.heading == heading), Fraction()))


def bands_of(lines: Iterable[HoursLine], night: Night = None) -> list[Decimal]:
    """The hours worked but for on-call, each in one band. The running sum is rounded, so that the parts add up."""
    sums = dict.fromkeys(BANDS, Fraction())
    for line in (line for line in lines if line.heading != Heading.ON_CALL):
        for band, part in split(line.date, line.timing, night) if line.timing else ():
            sums[band] += line.hours * part
    running = map(hundredths, accumulate(sums.values(), initial=Fraction()))
    return [after - before for before, after in pairwise(running)]


def on_call_on(kind: DayKind, lines: Iterable[HoursLine]) -> Decimal:
    """The time on call that lies on one kind of day, from midnight to midnight."""
    hours = Fraction()
    for line in lines:
        if line.heading == Heading.ON_CALL and line.timing:
            hours += sum(line.hours * part for band, part in split(line.date, line.timing, None) if band.kind == kind)
    return hundredths(hours)


@lru_cache(maxsize=1024)
def split(when: date, timing: Timing, night: Night) -> list[tuple[Band, Fraction]]:
    """The part of a stretch of work that runs through each band, by the real clock."""
    zone = ZoneInfo(timing.zone)
    midnight = datetime.combine(when, time(), zone)
    start, end = ((midnight + minute * MINUTE).astimezone(UTC) for minute in (timing.start, timing.end))
    step = math.gcd(15, timing.start, timing.end, *(night or ()))  # no band and no clock changes within a step

    def band(now: datetime) -> Band:
        kind = timing.morrow if now.date() > when else timing.day
        if not night:
            return Band(kind, timing.is_night)
        return Band(kind, (now.hour * 60 + now.minute - night[0]) % DAY_MINUTES < (night[1] - night[0]) % DAY_MINUTES)

    minutes = range(0, max(1, (end - start) // MINUTE), step)
    steps = Counter(band((start + minute * MINUTE).astimezone(zone)) for minute in minutes)
    return [(each, Fraction(count, steps.total())) for each, count in steps.items()]
