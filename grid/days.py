"""One person's duties on one date, in the few characters that a cell has room for."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from rosters.record.reading import EXTRA
from rosters.record.work import Work


def by_date(duties: Iterable[Work]) -> dict[date, list[Work]]:
    found = defaultdict(list)
    for work in duties:
        found[work.date].append(work)
    return dict(found)


def day_sign(codes: Sequence[str]) -> str:
    """The sign for a day's duties, such as "D+N". An extra duty without a shift adds only a plus."""
    return EXTRA.join(code for code in codes if code != EXTRA) + (EXTRA if EXTRA in codes else "")


def own_times(work: Work) -> str:
    """The times to show beside a duty's code: both if it is extra or its start moved, else a moved end, or ""."""
    if work.duty.is_extra or work.start != work.rostered_span[0] or len(work.stretches) > 1:
        return work.times
    return f"–{work.end.astimezone(work.zone):%H:%M}" if work.has_own_times else ""


def day_times(duties: Iterable[Work]) -> str:
    return " ".join(filter(None, map(own_times, duties)))


def day_words(duties: Iterable[Work]) -> str:
    return "; ".join(work.label for work in duties)
