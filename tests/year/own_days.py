"""The year's actions that make a day unlike its shift: own times, a second duty, part days of leave and owed days."""

from datetime import datetime

from tests.filling import open_form
from tests.year import drafting
from tests.year.actions import action, is_there, make_loan, mark_absent, on, settle_clashes
from tests.year.book.things import DAY, HOUR, SICKNESS, UNPAID, Absence, Loan, Part, Shift, Standing, days_from
from tests.year.choosing import (
    REST,
    NoOccasion,
    a_contract,
    a_day,
    a_duty,
    can_be_rostered,
    days_near,
    is_rested,
    one_of,
)
from tests.year.hospital import head_of
from wards.models import Leave

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def later(clock, hours):
    return f"{datetime.fromisoformat(f'2000-01-02 {clock}') + hours * HOUR:%H:%M}"


def retimed(h, shift):
    """Shorter, longer or later."""
    start, end, pause = h.chance.choice([(0, -4, 0), (1, -2, 0), (0, 1.5, 0.5), (-1, 0, 0.5), (1, 1, 0.5)])
    return shift._replace(start=later(shift.start, start), end=later(shift.end, end), unpaid_break=pause)


def typed(times):
    return {"start": times.start, "end": times.end, "break_minutes": round(60 * times.unpaid_break)}


def days_page(h, route, entry):
    return f"{h.url(route, entry.ward, entry.day)}?staff={h.duty(entry).nurse.code}"


def is_rostered(duty):
    return not (duty.entry.is_extra or duty.entry.is_added)


def set_times(h, entry, times):
    h.say(f"{entry.ward} gives {entry.name} {times.start}–{times.end} on {on(entry.day)}.")
    url, head = days_page(h, "own-times", entry), head_of(entry.ward)
    form = open_form(h.visitors[head], url, ["break_minutes"])
    if taken := h.send(head, url, **form.values | typed(times) | {"confirmed": "on"}):
        h.book.set_own_times(entry, times)
    return taken


@action()
def change_a_days_times(h):
    """Sometimes in a closed period, and sometimes back to the usual ones."""
    closed = [each for each in h.book.periods if each.frozen is not None]
    days = one_of(h, closed[-3:]).days[-5:] if closed and h.chance.random() < 0.2 else days_near(h, -2, 5)
    entry = a_duty(h, days, is_rostered).entry
    if entry.shift.code not in entry.own_times:
        return set_times(h, entry, retimed(h, entry.shift))
    h.say(f"{entry.ward} gives {entry.name} the usual times again on {on(entry.day)}.")
    if taken := h.send(head_of(entry.ward), days_page(h, "own-times", entry), usual=""):
        h.book.set_own_times(entry, None)
    return taken


@action()
def give_standing_hours(h):
    first = a_day(h, 1, 3)
    contract = a_contract(h, first)
    name, ward = contract.name, contract.ward
    times, weekdays = retimed(h, one_of(h, ward.shifts)), h.chance.choice([(), (0, 2, 4, 6)])
    days = [WEEKDAYS[each] for each in weekdays]
    h.say(f"{name} works {times.name} on {ward} {times.start}–{times.end} from {on(first)}, on {days or 'all days'}.")
    url = h.url("add-limit", ward, h.nurse(name, ward).pk, "hours")
    if taken := h.fill(head_of(ward), url, shifts=times.code, weekdays=days, first_day=first, **typed(times)):
        h.book.add_standing_hours(name, ward, Standing(first, weekdays, times))
        settle_clashes(h, name, days_from(first - DAY, first + 60 * DAY))
    return taken


@action()
def add_a_second_duty(h):
    """From the grid. It may clash with another of their duties, and must then be refused."""
    entry = a_duty(h, days_near(h, -1, 5), is_rostered).entry
    times = Shift("", "Extra duty", *one_of(h, [("04:00", "05:30"), ("09:00", "12:00"), ("16:00", "19:00")]))
    h.say(f"{entry.ward} gives {entry.name} a second duty on {on(entry.day)}, {times.start}–{times.end}.")
    fields = {f"second-{key}": value for key, value in typed(times).items()}
    if taken := h.send(head_of(entry.ward), days_page(h, "second-duty", entry), **fields):
        h.book.add_extra(entry.name, entry.ward, entry.day, times)
    return taken


@action()
def remove_a_second_duty(h):
    """One on loan is left to `call_a_loan_off`."""

    def is_removable(duty):
        entry = duty.entry
        return entry.is_extra and not (entry.is_call_out or h.book.loan(entry.name, entry.day))

    entry = a_duty(h, days_near(h, -20, 9), is_removable).entry
    h.say(f"{entry.ward} removes {entry.name}'s extra duty from {entry.shift.start} on {on(entry.day)}.")
    assert h.send(head_of(entry.ward), days_page(h, "second-duty", entry), remove=h.duty(entry).pk)
    h.book.remove_extra(entry)
    return True


@action()
def work_on_two_wards_in_a_day(h):
    """A morning is cut to three hours, to leave room for another ward's last shift. Who is no member there is lent."""
    book = h.book

    def hosts(entry):
        periods = (book.period(ward, entry.day) for ward in book.wards if ward != entry.ward)
        wards = [period.ward for period in periods if period and period.is_published]
        return [ward for ward in wards if has_room(book, entry, ward, ward.shifts[-1])]

    def is_a_morning(duty):
        entry = duty.entry
        is_alone = len(book.duties(entry.name, entry.day)) == 1 and not book.loan(entry.name, entry.day)
        return is_alone and is_rostered(duty) and entry.shift == entry.ward.shifts[0] and hosts(entry)

    entry = a_duty(h, days_near(h, 1, 10), is_a_morning).entry
    name, day, ward = entry.name, entry.day, one_of(h, hosts(entry))
    set_times(h, entry, entry.shift._replace(end=later(entry.shift.start, 3), unpaid_break=0))
    if name in book.bank or book.contract(name, ward, day):
        return book_a_second_duty(h, name, ward, day, ward.shifts[-1])
    return make_loan(h, Loan(name, entry.ward, ward, day, day), ward.shifts[-1], keeps_shift=True)


def has_room(book, entry, ward, shift):
    """Whether the day would last at most 16 hours, or have a rest in it; and they would be rested for the next."""
    (morning, _end), (start, end) = entry.ward.span(entry.day, entry.shift), ward.span(entry.day, shift)
    fits = end - morning <= 16 * HOUR or start - morning - 3 * HOUR >= REST
    was_there = any(each.ward == ward and not each.has(entry.day) for each in book.contracts[entry.name])
    return fits and not was_there and is_rested(book, entry.name, ward, entry.day, shift)


def book_a_second_duty(h, name, ward, day, shift):
    h.say(f"{ward} books {name} for {shift.name} on {on(day)}, as a second duty.")
    url = h.url("book-second-duty", ward, day, h.shift(ward, shift.code), h.nurse(name, ward).pk)
    if refusal := h.get(head_of(ward), url).context.get("refusal"):
        return h.answered(head_of(ward), [refusal], "")
    assert h.fill(head_of(ward), url, reason="No one else is free")
    h.book.add_extra(name, ward, day, shift)
    h.book.bring_in(name, ward, day)
    return True


@action(2)
def take_part_of_a_day(h):
    """A half, or some hours at the start, in the middle or at the end of a shift."""
    entry = a_duty(h, days_near(h, 1, 6), lambda duty: h.book.homes(duty.entry.name, duty.entry.day)).entry
    name, day, start = entry.name, entry.day, entry.shift.start
    if any((name, day + DAY * apart) in h.book.parts for apart in (-1, 0, 1)):
        raise NoOccasion
    ward, part = one_of(h, h.book.homes(name, day)), Part(name, h.chance.choice(["Annual leave", UNPAID]), day)
    if h.chance.random() < 0.5 or start > "18:00":
        part.half = h.chance.choice(["first", "second"])
        which = {"part": part.half}
    else:
        part.hours = tuple(later(start, each) for each in h.chance.choice([(-1, 1), (2, 3.5), (5, 9)]))
        which = {"part": "hours", "part_start": part.hours[0], "part_end": part.hours[1]}
    h.say(f"{name} asks {ward} for {part.kind.lower()} on {on(day)}, {part.half or part.hours}, and gets it.")
    kind = h.stored(ward).leave_kinds.get(name=part.kind).pk
    if not h.send(name, h.url("leave", ward), kind=kind, first_day=day, **which):
        return False
    h.keys[part] = Leave.objects.latest("pk").pk
    assert h.send(head_of(ward), h.url("decide-leave", ward, h.keys[part]), status="approved")
    h.book.add_part(part)
    return True


@action()
def cancel_part_of_a_day(h):
    part = one_of(h, (each for each in h.book.parts.values() if each.day > h.today))
    ward = one_of(h, h.book.homes(part.name, part.day))
    h.say(f"{ward} cancels {part.name}'s leave for part of {on(part.day)}.")
    assert h.send(head_of(ward), h.url("decide-leave", ward, h.keys[part]), status="cancelled")
    h.book.cancel_part(part)
    settle_clashes(h, part.name, days_from(part.day - DAY, part.day + DAY))
    return True


def owed_accounts(h):
    periods = (each for each in h.book.periods if each.is_published and each.ward.owes and each.last > h.today)
    return [(name, period, h.book.owed(name, period)) for period in periods for name in sorted(period.rows)]


@action()
def give_an_owed_day_back(h):
    """By hand, which is to give one more day off."""
    cells = []
    for name, period, account in owed_accounts(h):
        days = [day for day in period.days if day > h.today and h.book.state(name, period.ward, day)]
        if account.left > 0 and period not in h.edits:
            cells += [(name, day, period) for day in days[-1:] if can_be_rostered(h.book, name, period.ward, day)]
    name, day, period = one_of(h, cells, lambda each: each[0])
    h.say(f"{name} is owed a day, so the head publishes {period} with them off on {on(day)}.")
    return drafting.publish_at_once(h, period, {(name, day): None})


@action()
def fall_ill_on_a_day_given_back(h):
    days = [(name, period.ward, day) for name, period, account in owed_accounts(h) for day in account.given]
    name, ward, day = one_of(h, (each for each in days if each[2] != h.today and is_there(h, each[0], *[each[2]] * 2)))
    h.say(f"{ward} marks {name} sick on {on(day)}, which is a day given back.")
    return mark_absent(h, ward, Absence(name, SICKNESS, day, day))
