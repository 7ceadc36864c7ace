"""The year's actions on on-call and call-outs."""

from dataclasses import dataclass
from datetime import datetime

from django.urls import reverse

from rosters.models import CallOut
from tests.year import drafting
from tests.year.actions import action, cells_in_words, on
from tests.year.book.things import HOUR, Entry, codes_in, state_of
from tests.year.choosing import NoOccasion, a_duty, can_be_rostered, days_near, one_of
from tests.year.hospital import head_of


@action()
def put_on_call(h):
    """On top of a shift or a day off. Whoever has one loses it. It may clash with a shift on another ward."""
    book, free = h.book, []
    for period in (each for each in book.periods if each.is_published and each.ward.on_call and each not in h.edits):
        cells = ((name, day) for day in days_near(h, 0, 5) if period.has(day) for name in book.names)
        free += [(name, day, period) for name, day in cells if can_be_rostered(book, name, period.ward, day)]
    name, day, period = one_of(h, free, lambda each: each[0])
    code, had = codes_in(book.state(name, period.ward, day))
    if code not in period.ward.on_call.added_to:
        raise NoOccasion
    cells = {(name, day): state_of(code, None if had else period.ward.on_call.code)}
    h.say(f"The head publishes {period} with {cells_in_words(cells)}.")
    return drafting.publish_at_once(h, period, cells)


@dataclass(eq=False)
class Called:
    key: int
    on_call: Entry
    start: datetime
    end: datetime
    entry: Entry | None = None
    """Its duty, while it is confirmed."""


@action(2)
def log_a_call_out(h):
    """Before or after midnight. The head mostly confirms it at once, and otherwise when much may have changed."""
    duty = a_duty(h, days_near(h, -4, 0), lambda each: not each.entry.shift.is_work and each.end <= h.now)
    entry, start = duty.entry, duty.start + HOUR * h.chance.choice([1, 3.5, 5, 8.5])
    end = start + HOUR * h.chance.choice([0.75, 2])
    if any((each.on_call, each.start, each.end) == (entry, start, end) for each in h.call_outs):
        raise NoOccasion
    times = {key: f"{entry.ward.local(moment):%H:%M}" for key, moment in (("start", start), ("end", end))}
    h.say(f"{entry.name} logs a call-out on {entry.ward}, {'–'.join(times.values())} in the night of {on(entry.day)}.")
    if not h.send(entry.name, reverse("own-call-outs", args=[h.duty(entry).pk]), **times):
        return False
    h.call_outs.append(called := Called(CallOut.objects.latest("pk").pk, entry, start, end))
    return h.chance.random() < 0.3 or decide(h, called, "confirmed")


@action()
def decide_a_call_out(h):
    """One that waits is confirmed, or else one that is confirmed is declined after all."""
    if waiting := [each for each in h.call_outs if not each.entry]:
        return decide(h, one_of(h, waiting), "confirmed")
    return decide(h, one_of(h, h.call_outs), "declined")


def decide(h, called, status):
    ward = called.on_call.ward
    h.say(f"{ward} marks {called.on_call.name}'s call-out in the night of {on(called.on_call.day)} as {status}.")
    taken = h.send(head_of(ward), h.url("decide-call-out", ward, called.key), status=status)
    if taken and status == "confirmed":
        duty = h.book.duty(called.on_call) if called.on_call.shift else None
        assert duty and duty.start <= called.start < duty.end, "they were not on call then"
        called.entry = h.book.confirm_call_out(called.on_call, called.start, called.end)
        return True
    h.call_outs.remove(called)
    if called.entry:
        assert taken
        h.book.remove_extra(called.entry)
    return taken
