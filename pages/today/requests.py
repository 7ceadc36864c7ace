"""What Today says beside the items of attention, so that each can be decided without opening it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from changes.attention.items import AttentionItem, Concern
from changes.call_outs.rest import short_rest_after
from changes.leave_effects import MOST_SHIFTS
from core.dates import day_name
from core.language import all_of
from rosters.models import CallOut, Swap
from rosters.record.part_days import with_entry, would_cut
from rosters.record.reading import who_works
from rosters.record.work import Work
from wards.models import Leave, Ward


def is_sick_report(item: AttentionItem) -> bool:
    return isinstance(item.record, Leave) and not (item.record.is_planned or item.record.part)


def shifts_at_stake(ward: Ward, items: Sequence[AttentionItem]) -> dict[str, list[Work]]:
    """The ward's published shifts that each waiting leave would take, by the item's key."""
    leave = {item.key: item.record for item in items if isinstance(item.record, Leave)}
    if not leave:
        return {}
    nurses = ward.nurses.filter(person__in=[each.person_id for each in leave.values()])
    first, last = min(each.eve for each in leave.values()), max(each.last_day for each in leave.values())
    coming = [work for work in who_works(nurses, first, last).worked if not work.is_over]
    return {key: [work for work in coming if would_take(entry, work)] for key, entry in leave.items()}


def would_take(entry: Leave, work: Work) -> bool:
    if entry.part:
        return work.nurse.person_id == entry.person_id and would_cut(entry, work)
    begins_in_it = entry.begins_at is not None and work.start < entry.begins_at < work.end
    return work.nurse.person_id == entry.person_id and (entry.covers(work.date) or begins_in_it)


def with_hints(ward: Ward, items: Sequence[AttentionItem], at_stake: dict[str, list[Work]]) -> list[AttentionItem]:
    """The items, with the shifts that a leave would take, the rest after a call-out, and who offers to fill a gap."""
    offers = offers_by_shift(ward, items)
    found = []
    for item in items:
        hint = ""
        if isinstance(item.record, Leave):
            hint = effect_of(item.record, at_stake.get(item.key, []))
        elif isinstance(item.record, CallOut):
            hint = str(short_rest_after(item.record) or "")
        elif names := offers.get((item.date, item.shift_id)):
            hint = _("Offered by %(names)s.") % {"names": all_of(names)}
        found.append(replace(item, hint=hint))
    return found


def effect_of(entry: Leave, works: Sequence[Work]) -> str:
    """Which of these shifts the leave would take, and what it would leave of the others."""
    taken, said = [], []
    for work in works:
        shift = f"{work.name} ({day_name(work.date)})"
        left = with_entry(work, entry, [cut.leave for cut in work.cuts]) if entry.part else None
        if left and left.is_worked:
            said.append(_("It shortens %(shift)s to %(times)s.") % {"shift": shift, "times": left.times})
        else:
            taken.append(shift)
    if taken:
        said.insert(0, _("It takes them off %(shifts)s.") % {"shifts": all_of(taken, MOST_SHIFTS)})
    return " ".join(said)


def offers_by_shift(ward: Ward, items: Sequence[AttentionItem]) -> dict[tuple[object, object], list[str]]:
    """The names of the volunteers who wait, by the date and the shift's id."""
    swaps = [item.record for item in items if item.kind is Concern.VOLUNTEER and isinstance(item.record, Swap)]
    shift_ids = dict(ward.shifts.values_list("code", "pk")) if swaps else {}
    found: dict[tuple[object, object], list[str]] = defaultdict(list)
    for swap in swaps:
        found[swap.changes[0].date, shift_ids.get(swap.changes[0].after, 0)].append(swap.asker.name)
    return found
