"""What people do in the year. To add an action, write a function under `@action`.

It picks what to act on, says so in the story, and sends the site's forms. If the site takes them, it writes the same
into the book and returns True. If the site refuses, the book stays as it is, and so must every page.
"""

import re
from datetime import date, timedelta

from django.urls import reverse

from core import limits
from planning.worker import run_solve
from tests.year import drafting, markup
from tests.year.book.things import (
    DAY,
    HOUR,
    SICKNESS,
    UNPAID,
    Absence,
    Contract,
    Loan,
    Shift,
    codes_in,
    days_from,
    state_of,
)
from tests.year.choosing import (
    NoOccasion,
    a_contract,
    a_day,
    a_duty,
    a_published_period,
    can_be_rostered,
    days_near,
    is_rested,
    one_of,
    short_of_rest,
)
from tests.year.hospital import ADMIN, ASH, head_of
from wards.models import Leave

ACTIONS = []
"""The deck from which each step is drawn."""
SLOW = []
"""Those that start the solver. A run takes each of them once, at most."""


def action(copies=1, deck=ACTIONS):
    def listed(function):
        deck.extend([function] * copies)
        return function

    return listed


def on(day):
    return f"{day:%a} {day.day} {day:%b}"


def cells_in_words(cells):
    return ", ".join(f"{name} {code or 'off'} on {on(day)}" for (name, day), code in cells.items())


# Drafts and versions


def some_changes(h, period, days):
    """One cell, or someone's shift given to someone else. Days to come may clash with a shift on another ward."""
    book, ward = h.book, period.ward
    free = [(name, day) for day in days if period.has(day) for name in book.names]
    free = [(name, day) for name, day in free if can_be_rostered(book, name, ward, day)]
    name, day = one_of(h, free, lambda cell: cell[0])
    if own := book.worked([name], [day], ward):
        shift, cells = own[0].entry.shift, {(name, day): None}
        takers = [other for other, when in free if when == day and not book.worked([other], [day])]
    else:
        shift, cells, takers = one_of(h, ward.shifts), {}, [name]
    is_careful = day <= h.today or h.chance.random() < 0.5
    takers = [each for each in takers if not is_careful or is_rested(book, each, ward, day, shift, rest=0 * HOUR)]
    if takers and (not cells or h.chance.random() < 0.7):
        cells[one_of(h, takers), day] = state_of(None, shift.code) if shift.added_to else shift.code
    if not cells:
        raise NoOccasion
    return cells


@action(2)
def edit_a_draft(h):
    period = a_published_period(h, a_day(h, 1, 6))
    cells = some_changes(h, period, days_near(h, 1, 8))
    h.say(f"In a draft of {period}, the head puts {cells_in_words(cells)}.")
    drafting.set_cells(h, period, cells)
    return True


@action(2)
def publish_a_draft(h):
    period = one_of(h, h.edits)
    h.say(f"The draft of {period} is published.")
    return drafting.publish_draft_in_hand(h, period)


@action()
def change_the_roster(h):
    period = a_published_period(h, a_day(h, -1, 5))
    return change(h, period, days_near(h, -2, 6))


@action()
def correct_a_closed_roster(h):
    period = one_of(h, [each for each in h.book.periods if each.frozen is not None][-3:])
    return change(h, period, period.days[-5:])


def change(h, period, days):
    if period in h.edits:
        raise NoOccasion
    cells = some_changes(h, period, days)
    h.say(f"The head publishes {period} with {cells_in_words(cells)}.")
    return drafting.publish_at_once(h, period, cells)


@action()
def restore_a_version(h):
    periods = (each for each in h.book.periods if each.is_published and each.last > h.today and each not in h.edits)
    period = one_of(h, (each for each in periods if h.version(each) > 1))
    earlier = h.chance.randrange(1, h.version(period))
    h.say(f"The head restores version {earlier} of {period}.")
    answer = h.send(head_of(period.ward), h.url("restore", period, earlier))
    number = drafting.key_in(answer, "rosters")
    cells = drafting.drafted(h, period, number)
    for staff, states in h.roster("version-roster-file", period, earlier).items():
        for day, state in states.items():
            name, code = h.name_of(period.ward, staff), drafting.states_of(period.ward).get(state)
            if h.book.contract(name, period.ward, day) and can_be_rostered(h.book, name, period.ward, day):
                assert cells.get((name, day), code) == code, f"{name} had {state} on {on(day)}"
    return drafting.publish(h, period, number, cells)


@action(deck=SLOW)
def make_a_roster(h):
    period = one_of(h, (each for each in h.book.periods if not each.is_published and each.first - h.today < 21 * DAY))
    h.say(f"The solver makes {period}, and the head publishes it.")
    return solve(h, period, h.send(head_of(period.ward), h.url("make-roster", period), time_limit=60))


@action(deck=SLOW)
def repair_a_roster(h):
    periods = (each for each in h.book.periods if each.is_published and each not in h.edits)
    period = one_of(h, (p for p in periods if h.book.gaps(p.ward, [day for day in p.days if day > h.today])))
    h.say(f"The solver repairs {period}, and the head publishes it.")
    number = drafting.key_in(h.send(head_of(period.ward), h.url("change", period)), "rosters")
    return solve(h, period, h.send(head_of(period.ward), h.url("repair", period, number)))


def solve(h, period, answer):
    number = drafting.key_in(answer, "rosters")
    solves = h.stored(period.ward).periods.get(start=period.first).solves.filter(draft__number=number)
    solves.update(time_limit=limits.SECONDS)  # so that the roster, and the story after it, is the same on any machine
    run_solve(solves.get().pk)
    assert solves.get().summary["status"] == "optimal"
    cells, before = drafting.drafted(h, period, number), h.book.worked(h.book.names, period.days, period.ward)
    kept = {(duty.entry.name, duty.entry.day) for duty in before}
    if taken := drafting.publish(h, period, number, cells):
        assert set(short_of_rest(h, period.ward, cells)) <= kept, "the solver leaves someone short of rest"
    return taken


# Sickness and leave


def enter(h, ward, absence, route, by=None, **more):
    kind = h.stored(ward).leave_kinds.get(name=absence.kind).pk
    days = {"first_day": absence.first, "last_day": absence.last}
    answer = h.send(
        by or head_of(ward), h.url(route, ward), nurse=h.nurse(absence.name, ward).pk, kind=kind, **days, **more
    )
    if answer:
        h.keys[absence] = Leave.objects.latest("pk").pk
    return answer


def is_there(h, name, first, last):
    """Whether they have no absence on those days."""
    return not any(each.first <= last and first <= each.last for each in h.book.absences[name])


def mark_absent(h, ward, absence, **more):
    if taken := enter(h, ward, absence, "mark-absent", **more):
        h.book.add_absence(absence)
    return taken


def whole_days_sick(h, days):
    entry = a_duty(h, days, lambda duty: is_there(h, duty.entry.name, duty.entry.day, duty.entry.day + 2 * DAY)).entry
    absence = Absence(entry.name, SICKNESS, entry.day, entry.day + DAY * h.chance.randint(0, 2))
    h.say(f"{entry.ward} marks {entry.name} sick from {on(absence.first)} to {on(absence.last)}.")
    return mark_absent(h, entry.ward, absence)


@action()
def ring_in_sick(h):
    return whole_days_sick(h, days_near(h, 1, 5))


@action()
def enter_sickness_late(h):
    closed = [each for each in h.book.periods if each.frozen is not None]
    days = one_of(h, closed[-3:]).days[-6:] if closed and h.chance.random() < 0.5 else days_near(h, -6, -1)
    return whole_days_sick(h, [day for day in days if day < h.today - DAY])


def sick_from(h, entry, moment):
    local = entry.ward.local(moment)
    absence = Absence(entry.name, SICKNESS, local.date(), local.date() + DAY * h.chance.randint(0, 2), moment)
    if not is_there(h, entry.name, absence.first, absence.last) or not 2 < local.hour < 23:
        raise NoOccasion
    h.say(f"{entry.ward} marks {entry.name} sick from {on(absence.first)} at {local:%H:%M} to {on(absence.last)}.")
    return mark_absent(h, entry.ward, absence, from_time=f"{local:%H:%M}")


@action()
def go_home_ill(h):
    duty = a_duty(h, days_near(h, -2, 0), lambda d: not d.is_night and d.start + 5 * HOUR < min(d.end, h.now))
    return sick_from(h, duty.entry, duty.start + HOUR * h.chance.choice([1.5, 3, 5]))


@action()
def go_home_ill_at_night(h):
    duty = a_duty(
        h, days_near(h, -3, -1), lambda d: (d.is_night or d.on_call) and not d.entry.is_extra and d.end < h.now
    )
    return sick_from(h, duty.entry, duty.entry.ward.moment(duty.entry.day + DAY, "04:30"))


@action()
def fall_ill_after_a_shift(h):
    duty = a_duty(h, days_near(h, -1, 0), lambda duty: duty.end + HOUR < h.now)
    return sick_from(h, duty.entry, duty.end + HOUR)


@action()
def be_sick_from_today(h):
    """Without a time it begins now, whether their shift is over, under way or to come."""
    entry = a_duty(h, days_near(h, -1, 0), lambda duty: duty.end.date() >= h.today).entry
    absence = Absence(entry.name, SICKNESS, h.today, a_day(h, 0, 1), h.now)
    if not is_there(h, entry.name, absence.first, absence.last):
        raise NoOccasion
    h.say(f"{entry.ward} marks {entry.name} sick from today to {on(absence.last)}.")
    return mark_absent(h, entry.ward, absence)


@action()
def fall_ill_on_leave(h):
    leave = an_absence(h, lambda each: each.kind != SICKNESS and each.last > h.today)
    absence = Absence(leave.name, SICKNESS, leave.last, leave.last + DAY, gives_back=h.chance.random() < 0.5)
    if not is_there(h, leave.name, absence.last, absence.last) or h.book.absence(leave.name, leave.last) != leave:
        raise NoOccasion
    h.say(
        f"{leave.name} is sick on {on(leave.last)}, in leave{', which it gives back' * absence.gives_back}, and after."
    )
    return mark_absent(h, a_home(h, leave), absence, **{"gives_back": "on"} if absence.gives_back else {})


def some_leave(h):
    first = a_day(h, 1, 12)
    last = first + DAY * h.chance.randint(0, 5)
    contract = a_contract(h, first, lambda each: each.has(last) and is_there(h, each.name, first, last))
    kind = h.chance.choice(["Annual leave", "Annual leave", "Study leave", UNPAID])
    return contract.ward, Absence(contract.name, kind, first, last)


def in_words(absence):
    return f"{absence.name}'s {absence.kind.lower()} from {on(absence.first)} to {on(absence.last)}"


@action()
def ask_for_leave(h):
    ward, leave = some_leave(h)
    status = h.chance.choice(["approved", "approved", "declined"])
    h.say(f"{in_words(leave)} is asked for on {ward}, and {status}.")
    if not enter(h, ward, leave, "leave", by=leave.name):
        return False
    ward = a_home(h, leave)  # either head decides for both
    assert h.send(head_of(ward), h.url("decide-leave", ward, h.keys[leave]), status=status)
    if status == "approved":
        h.book.add_absence(leave)
    return status == "approved"


@action()
def send_leave_from_hr(h):
    return send_leave(h, *some_leave(h))


def send_leave(h, ward, leave):
    h.say(f"The HR system sends {ward} {in_words(leave)}.")
    h.hr_paths[leave] = f"{h.in_hr(leave.name, ward)}/leave/{len(h.story)}"
    if taken := h.write("put", ward, h.hr_paths[leave], kind=leave.kind, first_day=leave.first, last_day=leave.last):
        h.keys[leave] = Leave.objects.latest("pk").pk
        h.book.add_absence(leave)
    return taken


def an_absence(h, fits):
    """Of someone who is on a ward's staff when it begins."""
    absences = (each for own in h.book.absences.values() for each in own)
    return one_of(h, (a for a in absences if fits(a) and h.book.homes(a.name, a.first)), lambda each: each.name)


def a_home(h, absence):
    return one_of(h, h.book.homes(absence.name, absence.first))


@action(2)
def cancel_an_absence(h):
    absence = an_absence(h, lambda each: each.first > h.today)
    ward = a_home(h, absence)
    if absence in h.hr_paths:
        h.say(f"The HR system cancels {in_words(absence)}, through {ward}.")
        assert h.write("delete", ward, h.hr_paths[absence])
    else:
        h.say(f"{ward} cancels {in_words(absence)}.")
        assert h.send(head_of(ward), h.url("decide-leave", ward, h.keys[absence]), status="cancelled")
    h.book.cancel_absence(absence)
    settle_clashes(h, absence.name, days_from(absence.first - DAY, absence.last + DAY))
    return True


def settle_clashes(h, name, days):
    """A shift that comes back may clash with one that was given meanwhile. Its head is asked, and takes them off."""
    while overlaps := h.book.overlaps(name, days):
        entry = next(duty.entry for duty in reversed(overlaps[0]) if not duty.entry.is_extra)
        url = h.url("periods", entry.ward)
        listed = markup.buttons(h.get(head_of(entry.ward), url).text, url, "settle")
        form = next(form for text, form in listed if f"{name} is in two places" in text and on(entry.day) in text)
        h.say(f"{entry.ward} is told of a clash, and takes {name} off on {on(entry.day)}.")
        assert h.send(head_of(entry.ward), form.url, **form.values | {"answer": "take-off"})
        h.book.plan(name, entry.ward, entry.day, None)


@action()
def shorten_an_absence(h):
    absence = an_absence(h, lambda each: each.last > max(each.first, h.today))
    ward, last = a_home(h, absence), max(absence.first, h.today)
    h.say(f"{ward} ends {in_words(absence)} on {on(last)}.")
    if taken := h.fill(head_of(ward), h.url("edit-leave", ward, h.keys[absence]), last_day=last):
        days = days_from(last, absence.last + DAY)
        h.book.shorten_absence(absence, last)
        settle_clashes(h, absence.name, days)
    return taken


@action()
def cancel_a_past_absence(h):
    absence = an_absence(h, lambda each: h.today - 30 * DAY < each.last < h.today and not each.since)
    ward = a_home(h, absence)
    h.say(f"{ward} corrects the past: {in_words(absence)} was a slip.")
    assert h.fill(head_of(ward), h.url("correct", ward, "cancellation", h.keys[absence]), reason="A slip", confirm="")
    h.book.cancel_absence(absence)
    return True


# What really happened


def record(h, name, ward, day, **fields):
    url = h.url("adjust-hours", h.book.period(ward, day), h.nurse(name, ward).pk)
    return h.send(head_of(ward), url, date=day, reason=f"Step {len(h.story)}", **fields)


def overrun(h, days, hours):
    entry = a_duty(
        h, days, lambda d: d.end < h.now and len(h.book.duties(d.entry.name, d.entry.day, d.entry.ward)) == 1
    ).entry
    if entry.overrun or (entry.is_extra and not entry.shift.code):
        raise NoOccasion
    what = "stayed late" if hours > 0 else "left early"
    h.say(f"{entry.name} {what} by {abs(hours)} h on {entry.ward} on {on(entry.day)}.")
    if taken := record(h, entry.name, entry.ward, entry.day, kind="late" if hours > 0 else "early", hours=abs(hours)):
        h.book.record_overrun(entry, hours)
    return taken and entry


@action()
def stay_late(h):
    return overrun(h, days_near(h, -2, 0), h.chance.choice([0.25, 1, 2.5]))


@action()
def leave_early(h):
    """And is sometimes sick for the rest of that day."""
    entry = overrun(h, days_near(h, -3, -1), -h.chance.choice([0.5, 2, 5]))
    if entry and h.chance.random() < 0.5 and is_there(h, entry.name, entry.day, entry.day):
        h.say(f"{entry.ward} marks {entry.name} sick on that day.")
        mark_absent(h, entry.ward, Absence(entry.name, SICKNESS, entry.day, entry.day))
    return entry


@action()
def correct_closed_hours(h):
    period = one_of(h, [each for each in h.book.periods if each.frozen is not None][-3:])
    return overrun(h, period.days[-5:], h.chance.choice([-1.5, 0.75]))


def extra(h, shifts_of):
    """It may clash with another of their duties, and must then be refused."""
    day = a_day(h, -3, 2)
    contract = a_contract(h, day, lambda each: is_there(h, each.name, day, day + DAY))
    name, ward = contract.name, contract.ward
    if name not in a_published_period(h, day, ward).rows:
        raise NoOccasion
    shift = one_of(h, shifts_of(ward))
    h.say(f"{name} has an extra duty on {ward} on {on(day)}, from {shift.start} to {shift.end}.")
    which = {"shift": h.shift(ward, shift.code)} if shift.code else {"start": shift.start, "end": shift.end}
    if taken := record(h, name, ward, day, kind="extra", **which):
        h.book.add_extra(name, ward, day, shift)
    return taken


@action()
def work_an_extra_shift(h):
    return extra(h, lambda ward: ward.shifts)


@action()
def be_called_back(h):
    times = [("02:45", "05:15"), ("10:00", "12:30"), ("16:00", "20:00"), ("20:30", "00:30")]
    return extra(h, lambda _ward: [Shift("", "Extra duty", *each) for each in times])


# Swaps, open shifts and loans


def day_in(h, text):
    return next(day for day in days_near(h, -1, 75) if re.search(rf"\b{on(day)}\b", text))


def exchanged(book, ward, pair, days, *, only_on_call):
    """The cells after two people have had each other's on these days."""
    cells = {}
    for day in days:
        for name, other in (pair, pair[::-1]):
            (own, _on_call), (shift, on_call) = (codes_in(book.state(each, ward, day)) for each in (name, other))
            cells[name, day] = state_of(own if only_on_call else shift, on_call)
    return cells


@action(2)
def offer_a_swap(h):
    """The colleague accepts at once. The head answers later, when much may have changed."""
    entry = a_duty(h, days_near(h, 2, 9), lambda duty: not (duty.entry.is_guest or duty.entry.is_extra)).entry
    name, ward, day = entry.name, entry.ward, entry.day
    page = h.get(name, h.url("my-day", ward, day)).text
    lists = ("exchanges", "give-aways", "on-call-exchanges", "on-call-give-aways")
    offered = {key: markup.elements(markup.element_with_id(page, key), "button", 'name="option"') for key in lists}
    key = one_of(h, filter(offered.get, lists))
    button = one_of(h, offered[key])
    colleague, _comma, in_return = markup.words(button).removeprefix("Offer : ").partition(", ")
    days = {day, day_in(h, in_return)} if in_return else {day}
    cells = exchanged(h.book, ward, (name, colleague), sorted(days), only_on_call=key.startswith("on-call"))
    h.say(f"On {ward}, {name} and {colleague} agree on {cells_in_words(cells)}.")
    if not (answer := h.send(name, h.url("offer-swap", ward, day), option=markup.attribute(button, "value"))):
        return False
    key = drafting.key_in(answer, "swaps")
    assert h.send(colleague, h.url("answer-swap", ward, key), status="accepted")
    h.waiting.append((ward, key, cells))
    return h.chance.random() < 0.5 or approve(h, *h.waiting.pop())


@action(2)
def answer_a_request(h):
    request = one_of(h, h.waiting)
    h.waiting.remove(request)
    return approve(h, *request)


def approve(h, ward, key, cells):
    h.say(f"{ward} approves {cells_in_words(cells)}.")
    url = h.url("swap", ward, key)
    if 'id="approval"' not in h.get(head_of(ward), url).text:
        h.story[-1] += " [It can no longer be approved.]"
        return False
    if taken := h.fill(head_of(ward), url, reason="Agreed"):
        booked(h, ward, cells)
    return taken


def booked(h, ward, cells):
    """The site has let them have these cells. No booking may cut anyone's rest short, on any ward."""
    for (name, day), code in cells.items():
        (h.book.fill if len(cells) == 1 else h.book.plan)(name, ward, day, code)
        h.book.bring_in(name, ward, day)
    assert not (tired := short_of_rest(h, ward, cells)), f"{tired} is short of rest"


def take_an_open_shift(h, name):
    url = reverse("own-shifts")
    offers = markup.buttons(h.get(name, url).text, url, "take-open-shift", "volunteer")
    text, form = one_of(h, [each for each in offers if "A second duty" not in each[0]][:4])
    ward = next((ward for ward in h.book.wards if ward.name in text), None) or h.book.homes(name, day_in(h, text))[0]
    day, shift = day_in(h, text), next(shift for shift in ward.covered if f": {shift.name}" in text)
    h.say(f"{name} offers to take the open {shift.name} on {ward} on {on(day)}.")
    assert (day, shift) in h.book.gaps(ward, [day]), "that shift is not open"
    answer = h.send(name, form.url, **form.values)
    assert answer, "what is offered can be taken"
    if "once the head" not in answer.said:
        booked(h, ward, {(name, day): shift.code})
        return True
    h.waiting.append((ward, h.newest_request(), {(name, day): shift.code}))
    return h.chance.random() < 0.3 or approve(h, *h.waiting.pop())


@action(2)
def volunteer(h):
    book = h.book
    periods = (each for each in book.periods if each.is_published and each.last > h.today)
    gaps = ((p.ward, *gap) for p in periods for gap in book.gaps(p.ward, [day for day in p.days if day > h.today]))
    ward, day, shift = one_of(h, list(gaps)[:8])
    able = (name for name in book.names if can_be_rostered(book, name, ward, day))
    able = (name for name in able if book.state(name, ward, day) in (shift.added_to or [None]))
    return take_an_open_shift(h, one_of(h, (n for n in able if is_rested(book, n, ward, day, shift)), str))


@action()
def book_the_bank(h):
    return take_an_open_shift(h, one_of(h, h.book.bank, str))


@action()
def give_a_bank_shift_back(h):
    entry = a_duty(h, days_near(h, 1, 30), lambda duty: duty.entry.name in h.book.bank).entry
    h.say(f"{entry.name} gives back the {entry.shift.name} on {entry.ward} on {on(entry.day)}.")
    url = reverse("own-shifts")
    listed = markup.buttons(h.get(entry.name, url).text, url, "give-back")
    (form,) = (form for text, form in listed if text.startswith(f"{on(entry.day)}: {entry.shift.name}"))
    if taken := h.send(entry.name, form.url, **form.values):
        h.book.plan_duty(entry.name, entry.ward, entry.day, None, is_added=entry.is_added)
    return taken


def lend(h, days):
    book, first = h.book, a_day(h, 1, 10)
    last = first + DAY * (days - 1)
    contract = a_contract(h, first, lambda each: each.has(last))
    name, home = contract.name, contract.ward
    host = one_of(h, (ward for ward in book.wards if all(each.ward != ward for each in book.contracts[name])))
    return make_loan(h, Loan(name, home, host, first, last), one_of(h, host.shifts) if days == 1 else None)


def make_loan(h, loan, shift, *, keeps_shift=False):
    book, (name, home, host, first, last) = h.book, (loan.name, loan.home, loan.host, loan.first, loan.last)
    which = f", for the {shift.name}{' as a second duty' * keeps_shift}" if shift else ""
    h.say(f"{home} lends {name} to {host} from {on(first)} to {on(last)}{which}.")
    offer = {"nurse": h.nurse(name, home).pk, "ward": h.keys[host], "first_day": first, "last_day": last}
    if not h.send(head_of(home), h.url("loans", home), **offer, keeps_shift="on" * keeps_shift):
        return None
    h.keys[loan] = h.stored(host).loans_in.latest("pk").pk
    url = h.url("answer-loan", host, h.keys[loan])
    fields = {"groups": ["RN"] if book.roles[name] else []} | ({"shift": h.shift(host, shift.code)} if shift else {})
    if not h.send(head_of(host), url, status="accepted", **fields):
        assert h.send(head_of(host), url, status="declined")
        return None
    book.loans.append(loan)
    if keeps_shift:
        book.add_extra(name, host, first, shift)
        return loan
    loan.given_up = book.lend(name, home, days_from(first, last))
    if shift and book.worked([name], [first]):  # a third ward has the day's cell, so it is a second duty
        book.add_extra(name, host, first, shift)
    elif shift:
        booked(h, host, {(name, first): shift.code})
    return loan


@action()
def lend_for_a_shift(h):
    return lend(h, 1)


@action()
def lend_for_some_days(h):
    if not (loan := lend(h, 4)):
        return False
    day, shift = one_of(h, days_from(loan.first, loan.last)), one_of(h, loan.host.shifts)
    period = h.book.period(loan.host, day)
    if period.is_published and period not in h.edits and can_be_rostered(h.book, loan.name, loan.host, day):
        h.say(f"{loan.host} publishes {period} with {loan.name} {shift.code} on {on(day)}.")
        drafting.publish_at_once(h, period, {(loan.name, day): shift.code})
    return True


@action()
def call_a_loan_off(h):
    loan = one_of(h, (each for each in h.book.loans if each.last > h.today), lambda each: each.name)
    ward = h.chance.choice([loan.home, loan.host])
    h.say(f"{ward} calls off the loan of {loan.name} from {on(loan.first)}.")
    assert h.send(head_of(ward), h.url("answer-loan", ward, h.keys[loan]), status="ended")
    h.book.call_off(loan, h.now)
    return True


@action()
def take_shifts_back_from_a_loan(h):
    def lost_days(loan):
        days = (day for day in loan.given_up if day > max(loan.last, h.today))
        return [
            d for d in days if can_be_rostered(h.book, loan.name, loan.home, d) and not h.book.worked([loan.name], [d])
        ]

    loan = one_of(h, filter(lost_days, h.book.loans))
    h.say(f"{loan.home} gives {loan.name} back the shifts that the loan took.")
    page, url = h.url("loans", loan.home), h.url("give-shifts-back", loan.home, h.keys[loan])
    assert url in h.get(head_of(loan.home), page).text, "the head is not offered them"
    if answer := h.send(head_of(loan.home), url):
        for day, code in loan.given_up.items():
            is_to_come = day > loan.last and loan.home.span(day, loan.home.shift(code))[0] > h.now
            is_free = can_be_rostered(h.book, loan.name, loan.home, day) and not h.book.worked([loan.name], [day])
            if is_to_come and is_free and f"break a rule: {on(day)}" not in answer.said:
                booked(h, loan.home, {(loan.name, day): code})
    return answer


# The staff


def is_settled(h, contract):
    """Whether it has begun, has no end, and is the only one that they have had. Sam stays, to be shared all year."""
    return contract.first < h.today and contract.last == date.max and len(h.book.contracts[contract.name]) == 1


def has_enough(h, ward):
    return sum(each.ward == ward and each.last == date.max for own in h.book.contracts.values() for each in own) > 3


@action()
def leave_the_hospital(h):
    contract = a_contract(h, h.today, lambda each: is_settled(h, each) and has_enough(h, each.ward))
    name, ward, last = contract.name, contract.ward, a_day(h, 0, 8)
    if h.chance.random() < 0.5:
        h.say(f"The HR system gives {name} of {ward} the last day {on(last)}.")
        assert h.write("put", ward, h.in_hr(name, ward), name=name, last_day=last)
    else:
        h.say(f"The admin gives {name} of {ward} the last day {on(last)}.")
        assert h.fill(ADMIN, h.url("nurse", ward, h.nurse(name, ward).pk), leaves_on=last)
    h.book.end_contract(contract, last)
    return True


@action()
def move_to_another_ward(h):
    old = a_contract(h, h.today, lambda each: is_settled(h, each) and has_enough(h, each.ward))
    name, ward, first = old.name, one_of(h, (each for each in h.book.wards if each != old.ward)), a_day(h, 1, 8)
    h.say(f"The admin moves {name} from {old.ward} to {ward}, from {on(first)}.")
    fields = {"ward": h.keys[ward], "first_day": first, "hours_a_week": 28, "groups": h.book.roles[name]}
    if taken := h.send(ADMIN, reverse("move-nurse", args=[h.nurse(name, old.ward).pk]), **fields):
        h.book.employ(Contract(name, ward, {date.min: 28}, first, follows=old))
    return taken


@action()
def join_the_hospital(h):
    staff = [each.ward for own in h.book.contracts.values() for each in own if each.last == date.max]
    ward, name, first = min(h.book.wards, key=staff.count), f"Joy{len(h.book.names)}", a_day(h, 0, 5)
    if staff.count(ward) > 4:
        raise NoOccasion
    h.say(f"The HR system adds {name} to {ward} from {on(first)}.")
    assert h.write("put", ward, h.in_hr(name, ward), name=name, groups=["RN"], hours_a_week=28, first_day=first)
    h.take_on(Contract(name, ward, {date.min: 28}, first))
    h.book.touch(name, first)
    return True


@action()
def change_a_contract(h):
    since = a_day(h, 0, 20)
    contract, weekly = a_contract(h, since), h.chance.choice([14, 21, 28, 35])
    h.say(f"The HR system gives {contract.name} {weekly} h a week on {contract.ward} from {on(since)}.")
    assert h.write(
        "put", contract.ward, f"{h.in_hr(contract.name, contract.ward)}/contracts/{since}", hours_a_week=weekly
    )
    h.book.change_contract(contract, since, weekly)
    return True


@action()
def correct_a_contract(h):
    since = h.today - timedelta(h.chance.randint(2, 40))
    contract = a_contract(h, since, lambda each: max(each.weekly) < since and each.has(h.today))
    name, ward, weekly = contract.name, contract.ward, contract.weekly_on(since) + h.chance.choice([-3.5, 3.5])
    h.say(f"The admin corrects the past: {name} has had {weekly} h a week on {ward} since {on(since)}.")
    url = h.url("correct", ward, "nurse", h.nurse(name, ward).pk)
    assert h.correct(url, hours_a_week=weekly, holds_from=since)
    h.book.change_contract(contract, since, weekly)
    return True


def count_working_days(h):
    """It comes once in every run. Sam is then on two wards that count differently."""
    since = h.today + DAY
    h.say(f"{ASH} counts contracts in a five-day week from {on(since)}.")
    assert h.fill(ADMIN, h.url("settings", ASH), counts_working_days="on", leave_week=5, holds_from=since)
    h.book.count_working_days(ASH, since)
    return True


@action(2)
def close_a_period(h):
    period = one_of(h, (p for p in h.book.periods if p.is_published and p.frozen is None and p.last <= h.today))
    h.say(f"The head closes {period}.")
    assert h.send(head_of(period.ward), h.url("close-period", period))
    h.book.close(period)
    return True
