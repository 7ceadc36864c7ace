"""Picking the people, days and shifts that an action is about. All of it is near today, so that actions collide."""

from datetime import timedelta

from tests.year.book.things import DAY, days_from

REST = timedelta(hours=11)


class NoOccasion(Exception):  # noqa: N818
    """The action has nothing to act on just now."""


def one_of(hospital, things, name_of=None):
    """With `name_of`, it mostly picks one that is about someone whom the last steps were about."""
    if not (things := list(things)):
        raise NoOccasion
    if name_of is None:
        return hospital.chance.choice(things)
    familiar = [each for each in things if name_of(each) in (*hospital.lately[-2:], "Sam")]
    chosen = hospital.chance.choice(familiar if familiar and hospital.chance.random() < 0.6 else things)
    hospital.lately.append(name_of(chosen))
    return chosen


def days_near(hospital, first, last):
    return days_from(hospital.today + DAY * first, hospital.today + DAY * last)


def a_day(hospital, first, last):
    return one_of(hospital, days_near(hospital, first, last))


def a_contract(hospital, day, fits=lambda contract: True):
    contracts = (each for own in hospital.book.contracts.values() for each in own)
    return one_of(hospital, (each for each in contracts if each.has(day) and fits(each)), lambda each: each.name)


def a_duty(hospital, days, fits=lambda duty: True):
    """One that is worked whole, in a published period."""
    book = hospital.book
    duties = (duty for duty in book.worked(book.names, days) if duty.is_cover and fits(duty))
    published = (duty for duty in duties if book.period(duty.entry.ward, duty.entry.day).is_published)
    return one_of(hospital, published, lambda duty: duty.entry.name)


def a_published_period(hospital, day, ward=None):
    periods = (each for each in hospital.book.periods if each.is_published and each.has(day))
    return one_of(hospital, (each for each in periods if ward in (None, each.ward)))


def can_be_rostered(book, name, ward, day):
    """Whether the head can set that cell: it is hers to give, and no other fact stands in it."""
    loan = book.loan(name, day)
    is_hers = loan.host == ward if loan else book.contract(name, ward, day)
    duties = book.duties(name, day)
    is_taken = any(d.absence or d.entry.is_extra or (d.is_worked and d.entry.ward != ward) for d in duties)
    return bool(is_hers and book.homes(name, day)) and not (is_taken or book.absence(name, day))


def is_rested(book, name, ward, day, shift, also=(), rest=REST):
    """Whether the shift keeps its distance from their duties on the days around, and from the spans in `also`."""
    start, end = ward.span(day, shift)
    spans = [(duty.start, duty.end) for duty in book.worked([name], [day - DAY, day + DAY])]
    return all(start - other_end >= rest or other_start - end >= rest for other_start, other_end in [*spans, *also])


def short_of_rest(hospital, ward, cells):
    """Those of these cells, on days to come, whose shift is too near one of another day."""
    shifts = ((name, day, ward.shift(code)) for (name, day), code in cells.items() if code and day > hospital.today)
    return [(name, day) for name, day, shift in shifts if not is_rested(hospital.book, name, ward, day, shift)]


def a_roster(hospital, period):
    """As a head might type it: nearly every shift has someone, and some have two."""
    book, ward, cells, last_shift = hospital.book, period.ward, {}, {}
    for day in period.days:
        free = [n for n in book.names if can_be_rostered(book, n, ward, day) and not book.worked([n], [day])]
        hospital.chance.shuffle(free)
        wanted = [*ward.shifts, *(shift for shift in ward.shifts if hospital.chance.random() < 0.15)]
        for shift in wanted:
            able = (name for name in free if shift.role in ("", book.roles[name]))
            rested = (name for name in able if is_rested(book, name, ward, day, shift, last_shift.get(name, ())))
            if name := next(rested, None):
                free.remove(name)
                cells[name, day], last_shift[name] = shift.code, [ward.span(day, shift)]
    return cells
