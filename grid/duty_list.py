"""A roster as a list, with a line for each duty. It holds all that a cell's code cannot."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from grid.shown import Shown
from hours.rostered import Cells, Rota
from rosters.models import Draft, Note
from rosters.record.work import Work
from solver.problem.shifts import Shift
from wards.models import Nurse

HEADINGS = {
    "date": _("Date"),
    "name": _("Name"),
    "staff": _("ID"),
    "kind": _("Kind"),
    "code": _("Code"),
    "start": _("Start"),
    "end": _("End"),
    "break_minutes": _("Unpaid break, in minutes"),
    "away": _("Away for part of the day"),
    "worked": _("Times worked"),
    "hours": _("Hours"),
    "is_in_charge": _("In charge"),
    "post": _("Post"),
    "note": _("Note"),
}
"""By the fields of a `DutyLine`. The import finds the columns by these."""


class DutyKind(TextChoices):
    SHIFT = "shift", _("Shift")
    OWN_TIMES = "own", _("Own times")
    ON_CALL = "on-call", _("On call")
    SECOND = "second", _("Second duty")
    CALL_OUT = "call-out", _("Call-out")
    OWED = "owed", _("Owed day")
    NOTE = "note", _("Note")


@dataclass(frozen=True)
class DutyLine:
    date: date
    name: str
    staff: str
    kind: DutyKind
    code: str = ""
    start: str = ""
    """As it was planned, like `end` and `break_minutes`. `worked` and `hours` follow the facts."""
    end: str = ""
    break_minutes: int | None = None
    away: str = ""
    worked: str = ""
    hours: float | None = None
    is_in_charge: bool = False
    post: str = ""
    note: str = ""

    @property
    def says_more(self) -> bool:
        """Whether the line has something that neither the grid's code nor a comment has."""
        return self.kind not in (DutyKind.SHIFT, DutyKind.NOTE) or bool(self.away or self.post or self.is_in_charge)


def duty_lines(shown: Shown, notes: Iterable[Note]) -> list[DutyLine]:
    """The duties that are worked, the owed days that are given back and these notes, by date."""
    period = shown.period
    nurses = {nurse.code: nurse for nurse in period.ward.nurses.select_related("person")}
    posts = {}
    for lineup in shown.lineups:
        for key, hold in lineup.holds.items():
            posts[key, lineup.date, lineup.shift_id] = lineup.posts[hold.post_id].name
    lines = []
    for work in sorted(works_in(shown, nurses), key=lambda work: (work.duty.is_extra, work.start)):
        post = work.duty.post if shown.record else posts.get((work.nurse.pk, work.date, work.duty.shift_id or 0))
        lines.append(replace(line_of(shown, work), post=post or ""))
    for staff in shown.owed.accounts.keys() & nurses.keys() if shown.owed else ():
        for when, kind in shown.owed.given(staff).items() if shown.owed else ():
            lines.append(DutyLine(when, nurses[staff].name, staff, DutyKind.OWED, kind.code))
    lines += [DutyLine(note.date, note.whose, note.staff or "", DutyKind.NOTE, note=note.text) for note in notes]
    rows = {staff: row for row, staff in enumerate(shown.snapshot.roster)}
    return sorted(lines, key=lambda line: (line.date, rows.get(line.staff, -1), line.staff))


def works_in(shown: Shown, nurses: dict[str, Nurse]) -> Iterator[Work]:
    kept, period = shown.kept, shown.period
    works: Iterable[Work]
    if shown.record:
        works = shown.record.worked
    elif isinstance(kept, Draft):
        cells = Cells(period, Rota.of(kept.snapshot), nurses.values())
        works = [work for staff in nurses for work in cells.works_of(staff)]
    else:  # a version that is replaced stays as it was published
        cells = Cells(period, Rota.announced(kept), nurses.values(), leave={})
        works = [as_published(work) for staff in nurses for work in cells.works_of(staff) if not work.duty.is_extra]
    return (work for work in works if work.is_worked and period.start <= work.date <= period.end)


def as_published(work: Work) -> Work:
    start, end = work.rostered_span
    return replace(work, shift=work.as_rostered, start=start, end=end, own_times=None, adjustments=())


def line_of(shown: Shown, work: Work) -> DutyLine:
    duty, shift, nurse = work.duty, work.shift, work.nurse
    leads = (work.date - shown.period.start).days in shown.in_charge.get(nurse.code, ())
    return DutyLine(
        work.date,
        nurse.name,
        nurse.code,
        kind_of(work),
        shown.code_of(work) if duty.shift_id else "",
        shift.start,
        shift.end,
        break_of(shift),
        away=", ".join(dict.fromkeys(cut.leave.part_in_words for cut in work.cuts)),
        worked=work.times,
        hours=round(float(work.hours), 2),
        is_in_charge=work.is_in_charge if shown.record else leads and not (duty.is_extra or duty.is_added),
    )


def kind_of(work: Work) -> DutyKind:
    if work.duty.is_extra:
        return DutyKind.CALL_OUT if work.is_call_out else DutyKind.SECOND
    if work.own_times:
        return DutyKind.OWN_TIMES
    return DutyKind.ON_CALL if work.is_on_call else DutyKind.SHIFT


def break_of(shift: Shift) -> int:
    """Whatever of a shift's length is not paid, in minutes. On-call has no break."""
    unpaid = shift.span[1] - shift.span[0] - round(60 * shift.credited_hours)
    return max(0, unpaid) if shift.working_hours is None else 0
