"""One person's duties on one date, in the few characters that a cell has room for."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from django.utils.translation import gettext as _

from grid.cells import sign_of
from rosters.record.reading import EXTRA
from rosters.record.work import Work
from solver.problem.fields import LEAVE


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
    return " ".join(filter(None, (with_leave_sign(own_times(work), bool(work.cuts)) for work in duties)))


def with_leave_sign(times: str, has_leave: bool) -> str:
    """A duty's times, marked if leave takes a part of it. The sign is the same whatever the reason."""
    return f"{times} {sign_of(LEAVE)}" if has_leave else times


def with_leave_words(label: str, has_leave: bool) -> str:
    return f"{label} ({_('Away for part of the day').lower()})" if has_leave else label


def day_words(duties: Iterable[Work]) -> str:
    return "; ".join(with_leave_words(work.label, bool(work.cuts)) for work in duties)
