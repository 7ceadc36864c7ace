"""Importing a list of leave."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import chain

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from changes.leave_effects import warnings_for_head
from core import limits
from core.errors import quote
from core.language import spells
from imports.lists import ListColumn, Listing
from imports.meanings import Meanings, Names
from imports.part_days import HEADINGS, WHOLE_DAYS, PartOfDay, part_in
from imports.previews import Import
from solver import InputError
from spreadsheets import vocabulary
from spreadsheets.codes import Glossary
from spreadsheets.dates import readings
from spreadsheets.spelling import number, words
from spreadsheets.vocabulary import among, says
from wards.leave.absence import as_seen_from
from wards.leave.beginnings import begin_as_usual
from wards.leave.checks import LONGEST, check_leave
from wards.leave.notices import tell_of_entries
from wards.leave.parts import share_time
from wards.locking import lock
from wards.models import Leave, LeaveKind, Nurse

MOST_ROWS = 2_000
NOT_GRANTED = among(
    "declined rejected refused cancelled canceled pending waiting no not n false 0 "
    "ditolak batal dibatalkan menunggu belum tidak"
)


@dataclass(frozen=True)
class Absence:
    location: str
    nurse: Nurse
    kind: LeaveKind
    first: date
    last: date
    note: str = ""
    part: PartOfDay = WHOLE_DAYS

    def as_leave(self) -> Leave:
        days = {"first_day": self.first, "last_day": self.last, **self.part._asdict()}
        return Leave(nurse=self.nurse, kind=self.kind, note=self.note, **days)


def is_date(text: str) -> bool:
    return any(it.year for it in readings(text).values())


def columns() -> dict[str, ListColumn]:
    first = "firstday from start startdate date begin haripertama dari mulai tanggal tanggalmulai tglmulai daritanggal"
    last = "lastday to until end enddate hariterakhir sampai selesai hingga sd tanggalselesai tglselesai sampaitanggal"
    return {
        "name": ListColumn(_("Name"), vocabulary.NAME, lambda text: words(text) and not is_date(text)),
        "id": ListColumn(_("Staff id"), vocabulary.ID),
        "first": ListColumn(_("First day"), among(first), is_date),
        "last": ListColumn(_("Last day"), among(last), is_date),
        "days": ListColumn(_("Or the number of days"), among("days numberofdays duration lama jumlahhari lamacuti")),
        "part": ListColumn(_("Part of the day"), HEADINGS),
        "kind": ListColumn(
            _("Kind of leave"), among("kind type kindofleave leavetype typeofleave leave jenis jeniscuti"), words
        ),
        "note": ListColumn(_("Note"), among("note notes remark remarks comment reason catatan keterangan ket alasan")),
        "status": ListColumn(_("Status"), among("status approved disetujui")),
    }


def enter_leave(form: Import, absences: Sequence[Absence]) -> list[int]:
    """Enters absences as approved leave, tells the nurses, and returns each one's new days. Raises InputError."""
    by_nurse, new_days, problems = defaultdict(list), [], []
    for absence in absences:
        try:
            entries = enter_absence(form, absence)
        except InputError as error:
            problems += error.problems
            continue
        new_days.append(sum(entry.days or 1 for entry in entries))
        for entry in entries:
            by_nurse[entry.nurse].append(entry)
    if problems:
        raise InputError(*problems)
    for entries in by_nurse.values():
        tell_of_entries(entries, form.by)
    form.report.warnings += warnings_for_head(*chain.from_iterable(by_nurse.values()))
    return new_days


def enter_absence(form: Import, absence: Absence) -> list[Leave]:
    """Enters an absence on the days that are not leave already. Any doubt becomes a warning in the preview."""
    whole = absence.as_leave()
    lock(people=[absence.nurse.person_id])
    check = check_leave(whole)
    if check.faults:
        raise InputError(f"{absence.location}: {next(iter(check.faults.values()))}")
    near = as_seen_from([absence.nurse], Leave.objects.standing().touching(whole.eve, absence.last + timedelta(1)))
    standing = [entry for entry in near if share_time(whole, entry)]
    if asked := next((entry for entry in standing if entry.status == Leave.Status.ASKED), None):
        why = _("%(location)s: %(name)s has asked for leave for %(dates)s. Decide on that first, on the Leave page.")
        raise InputError(why % {"location": absence.location, "name": absence.nurse, "dates": asked})
    is_entered = any(entry.when == whole.when or entry.covers(whole.first_day) for entry in standing)
    other = next((entry for entry in standing if entry.part), None)
    if other and not is_entered and (whole.part or whole.is_planned):
        facts = {"dates": other, "status": other.get_status_display().lower()}
        raise InputError(f"{absence.location}: {_('This overlaps the leave of %(dates)s (%(status)s).') % facts}")
    form.report.warnings += [f"{absence.location}: {doubt}" for doubt in check.doubts.values()]
    if whole.part:
        new = [] if is_entered else [whole.first_day]
    else:
        new = [when for when in whole.dates if not any(entry.covers(when) for entry in standing)]
    entries = []
    for first, last in spells(new):
        entry = replace(absence, first=first, last=last).as_leave()
        entry.status, entry.decided_by, entry.decided_at = Leave.Status.APPROVED, form.by, timezone.now()
        begin_as_usual(entry)
        entry.save()
        entries.append(entry)
    return entries


class LeaveImport(Import):
    title = gettext_lazy("Import leave")
    lead = gettext_lazy(
        "A row for each spell of leave, with the name, the first and the last day, and if you like the kind. "
        "It is entered as approved."
    )

    def read(self) -> None:
        self.names, self.kinds = Names(self), Meanings(self, Glossary(), shifts=False)
        listing = self.listing = Listing(self, self.tables(), columns())
        listing.need("name", "id")
        listing.need("first")
        rows = [row for row in listing.rows() if self.is_granted(row)]
        if len(rows) > MOST_ROWS:
            raise InputError(_("A list of leave is limited to %(most)s rows.") % {"most": MOST_ROWS})
        self.dates = listing.dates(rows, "first", "last")
        labels = {row: (listing.text(row, "name"), listing.text(row, "id")) for row in rows}
        nurses = self.names.ask({labels[row]: listing.table.location(row) for row in reversed(rows)})
        kinds = self.kinds.ask(listing.text(row, "kind") for row in rows)
        self.need_answers()
        self.absences, problems = [], []
        for row in rows:
            nurse, kind, note = nurses[labels[row]], kinds[listing.text(row, "kind")], listing.text(row, "note")
            assert isinstance(kind, LeaveKind)
            if not nurse:
                self.leave_out(listing.table, row, _("no one of this ward"))
                continue
            try:
                location, part = listing.table.location(row), part_in(listing, row)
                days = self.days(row, is_part=part != WHOLE_DAYS)
                self.absences.append(Absence(location, nurse, kind, *days, note[: limits.NAME_LENGTH], part))
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError(*problems)

    def is_granted(self, row: int) -> bool:
        listing = self.listing
        if says(listing.text(row, "status"), NOT_GRANTED):
            self.leave_out(listing.table, row, _("not approved"))
        elif not any(listing.text(row, key) for key in ("first", "last", "days", "kind")):
            self.leave_out(listing.table, row, _("no leave"))
        else:
            return True
        return False

    def days(self, row: int, *, is_part: bool) -> tuple[date, date]:
        first, last = self.dates.get((row, "first")), self.dates.get((row, "last"))
        if not first:
            why = _("%(location)s: the first day is missing")
            raise InputError(why % {"location": self.listing.location(row, "first")})
        if not last and (length := self.listing.text(row, "days")):
            days = number(length.split()[0]) or 0
            if is_part and days < 1:
                return first, first
            if days not in range(1, LONGEST.days):
                why = _("%(location)s: %(text)s is not a number of whole days")
                raise InputError(why % {"location": self.listing.location(row, "days"), "text": quote(length)})
            last = first + timedelta(days - 1)
        return first, last or first

    def store(self) -> str:
        self.names.remember()
        self.kinds.remember()
        added = enter_leave(self, self.absences)
        self.report.headings = [_("Name"), _("Dates"), _("Kind of leave"), _("Note"), _("New days")]
        self.report.rows = [
            [each.nurse.name, str(each.as_leave()), each.kind.name, each.note, days]
            for each, days in zip(self.absences, added, strict=True)
        ]
        facts = {"days": sum(added), "new": len(added) - added.count(0), "same": added.count(0)}
        self.report.facts.append(_("Leave: %(new)s new, of %(days)s days in all; %(same)s entered already.") % facts)
        return reverse("leave", args=[self.ward.pk])
