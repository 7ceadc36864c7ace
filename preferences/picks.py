"""The shifts that nurses have put themselves down for, in a period that is self-rostered."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.dispatch import receiver

from core.watching import changed
from preferences.models import Pick, Sheet, SheetChange
from solver.problem.fields import OFF
from wards.models import Nurse, Period


def period_picks(period: Period, nurses: Iterable[Nurse]) -> Mapping[int, Mapping[date, str]]:
    """Each nurse's picked states, by the nurse's id. In a line that is handed in, the other days are picked off."""
    found: dict[int, dict[date, str]] = defaultdict(dict)
    if not period.is_self_rostered:
        return found
    picks = Pick.objects.filter(sheet__period=period, sheet__nurse__in=nurses).order_by("date")
    for nurse, handed_in, when, code in picks.values_list("sheet__nurse", "sheet__submitted_at", "date", "shift__code"):
        if handed_in and nurse not in found:
            found[nurse] = dict.fromkeys(period.dates, OFF)
        found[nurse][when] = code
    return found


def stored_picks(period: Period) -> Mapping[int, Mapping[date, str]]:
    """Each nurse's picked shifts, by the nurse's id. They are kept while the period takes scores."""
    found: dict[int, dict[date, str]] = defaultdict(dict)
    for nurse, when, code in Pick.objects.filter(sheet__period=period).values_list(
        "sheet__nurse", "date", "shift__code"
    ):
        found[nurse][when] = code
    return found


def own_picks(sheet: Sheet) -> dict[date, str]:
    return dict(sheet.picks.values_list("date", "shift__code"))


def has_picks(period: Period, nurse: Nurse) -> bool:
    return period.is_self_rostered and Pick.objects.filter(sheet__period=period, sheet__nurse=nurse).exists()


def handed_in_sheets() -> QuerySet[Sheet]:
    """The sheets that have what their period asks for. Where it asks for picks, wishes alone do not count."""
    has_any_picks = Exists(Pick.objects.filter(sheet=OuterRef("pk")))
    return Sheet.objects.exclude(submitted_at=None).filter(Q(period__is_self_rostered=False) | Q(has_any_picks))


@receiver(changed, sender=Period)
def follow_switch(pairs: list[tuple[Period | None, Period | None]], **_signal: object) -> None:
    """After a switch, a sheet with picks is handed in only if what its period now asks for was."""
    kinds = SheetChange.Kind.SUBMIT, SheetChange.Kind.IMPORT
    for before, period in pairs:
        if before and period and before.is_self_rostered != period.is_self_rostered:
            for sheet in period.sheets.filter(picks__isnull=False, changes__kind__in=kinds).distinct():
                submits = sheet.changes.filter(kind__in=kinds)
                times = (each.stored_at for each in submits if each.is_of_picks == period.is_self_rostered)
                sheet.submitted_at = next(times, None)
                sheet.save(update_fields=["submitted_at"])


def write_picks(sheet: Sheet, picks: Mapping[date, str], ids: Mapping[str, int | None]) -> None:
    """Replaces all of a sheet's picks."""
    sheet.picks.all().delete()
    Pick.objects.bulk_create(Pick(sheet=sheet, date=when, shift_id=ids[code]) for when, code in sorted(picks.items()))


def cells_for_picks(
    moves: Mapping[str, tuple[str, str]], ids: Mapping[str, int | None]
) -> list[tuple[str, int | None, float, float]]:
    """The cells of a `SheetChange`, from each day's state before and after: the one goes to 0, and the other to 1."""
    cells: list[tuple[str, int | None, float, float]] = []
    for day, (before, after) in moves.items():
        cells += [(day, ids[before], 1, 0), (day, ids[after], 0, 1)]
    return cells
