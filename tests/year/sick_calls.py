"""The year's actions that go through Today: a sick call, and going home ill with a relief."""

from tests.year.actions import action, booked, is_there, on
from tests.year.book.things import DAY, HOUR, SICKNESS, Absence
from tests.year.choosing import NoOccasion, a_duty, days_near, one_of
from tests.year.hospital import head_of
from wards.models import Leave


def an_only_duty(h, days, fits):
    """A planned duty of someone who has no other that day, and no absence then or just after."""

    def is_plain(duty):
        name, day = duty.entry.name, duty.entry.day
        is_alone = len(h.book.worked([name], [day])) == 1 and not (duty.entry.is_extra or duty.entry.overrun)
        return is_alone and is_there(h, name, day, day + 2 * DAY) and fits(duty)

    return a_duty(h, days, is_plain)


def report(h, entry, absence, **more):
    duty = h.nurse(entry.name, entry.ward).duties.filter(date=entry.day, is_extra=False).first()
    if not duty:
        raise NoOccasion
    if answer := h.send(head_of(entry.ward), h.url("how-long", entry.ward, duty.pk), last_day=absence.last, **more):
        h.keys[absence] = Leave.objects.latest("pk").pk
        h.book.add_absence(absence)
    return answer


def someone_to_ring(h, entry, answer):
    """One of those whom the page proposes, if the shift is short and anyone is free."""
    people = h.get(head_of(entry.ward), answer.url).context.get("people")
    assert bool(people) == ((entry.day, entry.shift) in h.book.gaps(entry.ward, [entry.day]))
    rows = [*people.own, *people.guests] if people else []
    rows = [row for row in rows if not h.book.worked([row.contact.nurse.name], [entry.day])]
    return one_of(h, rows) if rows else None


@action()
def take_a_sick_call(h):
    entry = an_only_duty(h, days_near(h, 0, 3), lambda duty: duty.start > h.now).entry
    absence = Absence(entry.name, SICKNESS, entry.day, entry.day + DAY * h.chance.randint(0, 1))
    h.say(f"{entry.name} rings {entry.ward}, sick from {on(absence.first)} to {on(absence.last)}.")
    if (answer := report(h, entry, absence)) and (row := someone_to_ring(h, entry, answer)):
        h.say(f"{entry.ward} books {row.contact.nurse} in their place.")
        assert h.send(head_of(entry.ward), f"{answer.url}book/", option=row.option), "who is proposed can be booked"
        booked(h, entry.ward, {(row.contact.nurse.name, entry.day): entry.shift.code})
    return answer


@action()
def send_home_and_relieve(h):
    duty = an_only_duty(h, [h.today], lambda duty: not duty.is_night and duty.start < h.now < duty.end - HOUR)
    entry = duty.entry
    left, comes = (f"{entry.ward.local(h.now + later):%H:%M}" for later in (0 * HOUR, HOUR / 2))
    h.say(f"{entry.name} goes home ill from {entry.ward} at {left}.")
    answer = report(h, entry, Absence(entry.name, SICKNESS, entry.day, entry.day, h.now), left_at=left)
    if answer and (row := someone_to_ring(h, entry, answer)):
        h.say(f"{row.contact.nurse} comes in at {comes}.")
        assert h.send(head_of(entry.ward), f"{answer.url}book/", option=row.option, comes_at=comes)
        counts_as_the_shift = 2 * (duty.end - h.now - HOUR / 2) >= duty.end - duty.start
        rest = entry.shift._replace(code=entry.shift.code * counts_as_the_shift, start=comes, unpaid_break=0)
        h.book.add_extra(row.contact.nurse.name, entry.ward, entry.day, rest, relieves=entry.shift)
    return answer
