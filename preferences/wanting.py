"""What a tap would do to a sheet's wanted days, and why it may not. Nothing here writes."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.dates import day_name
from core.language import all_of
from preferences.models import SheetChange
from preferences.state import SheetState
from preferences.taps import NotSaved, Tap, overtaken

Marks = dict[str, bool]
"""Whether each of some days is to be a wanted day."""


def marks_for(tap: Tap, sheet: SheetState) -> Marks:
    """The marks that a tap would set, which most kinds of tap do not. Raises NotSaved if they are refused."""
    marks = asked_by(tap, sheet)
    for day, is_wanted in marks.items():
        if is_wanted == (day in sheet.wanted):
            continue
        if is_marked_later(day, tap, sheet):
            raise overtaken()
        if is_wanted:
            check_can_be_wanted(day, sheet)
            marks = marks | given_up_for_one_more(sheet)
    return marks


def asked_by(tap: Tap, sheet: SheetState) -> Marks:
    if tap.kind in (SheetChange.Kind.WANTED, SheetChange.Kind.UNWANTED):
        return {tap.day: tap.kind == SheetChange.Kind.WANTED}
    marks: Marks = {}
    if tap.kind == SheetChange.Kind.UNDO:
        for change in sheet.standing():
            for mark in sheet.marks_of(change):
                if change.key == tap.undoes and mark.day == change.day:
                    marks[mark.day] = mark.before
                else:
                    marks.pop(mark.day, None)  # it has been set again since
    return marks


def is_marked_later(day: str, tap: Tap, sheet: SheetState) -> bool:
    later = [change for change in sheet.changes if change.made_at > tap.made_at and change.key != tap.undoes]
    return any(mark.day == day for change in later for mark in sheet.marks_of(change))


def check_can_be_wanted(day: str, sheet: SheetState) -> None:
    when, most, held = sheet.dates[day], sheet.most_wanted, sheet.wanted_held
    if not most:
        raise NotSaved(_("This ward has no wanted days."))
    if when in sheet.away:
        facts = {"day": day_name(when), "why": sheet.away[when]}
        raise NotSaved(_("%(day)s needs no wanted day: %(why)s.") % facts)
    if len(held) >= most:
        words = ngettext(
            "The limit is %(most)s wanted day. Already marked: %(days)s. Give one up first.",
            "The limit is %(most)s wanted days. Already marked: %(days)s. Give one up first.",
            most,
        )
        raise NotSaved(words % {"most": most, "days": all_of(map(day_name, held))})


def given_up_for_one_more(sheet: SheetState) -> Marks:
    """The wanted days under leave that make room for one more, or calling the leave off would give one too many."""
    covered = sorted(day for day in sheet.wanted if sheet.is_away(day))
    too_many = max(0, len(sheet.wanted) + 1 - sheet.most_wanted)
    return dict.fromkeys(covered[:too_many], False)
