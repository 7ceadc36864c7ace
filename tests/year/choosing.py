"""Picking the people, days and shifts that an action is about. All of it is near today, so that actions collide."""

from datetime import timedelta

from tests.year.book.things import DAY, days_from, state_of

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
    spans = [(duty.start, duty.end) for duty in book.worked([name], [day - DAY, day + DAY])]
    return is_apart(ward.span(day, shift), [*spans, *also], rest)


def is_apart(span, others, rest):
    return all(span[0] - end >= rest or start - span[1] >= rest for start, end in others)


def short_of_rest(hospital, ward, cells):
    """Those of these cells, on days to come, whose working time is too near that of another day."""

    def spans(name, days, ward=None):
        duties = hospital.book.worked([name], days, ward)
        return {duty.entry: (duty.start, duty.end) for duty in duties if duty.entry.shift.is_work}

    found = []
    for name, day in (cell for cell, state in cells.items() if state and cell[1] > hospital.today):
        own = [span for entry, span in spans(name, [day], ward).items() if not entry.is_extra]
        if not all(is_apart(span, spans(name, [day - DAY, day + DAY]).values(), REST) for span in own):
            found.append((name, day))
    return found


def a_roster(hospital, period):
    """As a head might type it: nearly every shift and on-call has someone, and some shifts have two.

    Most get the shift that their rotation or pick asks for.
    """
    book, ward, cells, last_shift = hospital.book, period.ward, {}, {}
    steps = book.steps(period)
    for day in period.days:
        free = [n for n in book.names if can_be_rostered(book, n, ward, day) and not book.worked([n], [day])]
        hospital.chance.shuffle(free)
        free.sort(key=lambda name: bool(steps[name, day]))
        asked = {name: book.asked_shift(steps[name, day]) for name in free if hospital.chance.random() < 0.95}
        for shift in ward.shifts:
            rested = [name for name in free if is_rested(book, name, ward, day, shift, last_shift.get(name, ()))]
            own = [name for name in rested if asked.get(name) == shift.code]
            able = [name for name in rested if shift.role in ("", book.roles[name])]
            spare = [name for name in able if not asked.get(name)]
            lacking = set(own).isdisjoint(able) + (not own and hospital.chance.random() < 0.15)
            for name in (*own, *spare[:lacking]):
                free.remove(name)
                cells[name, day], last_shift[name] = shift.code, [ward.span(day, shift)]
        if ward.on_call:
            add_on_call(hospital, ward, day, cells, last_shift)
    return cells


def add_on_call(hospital, ward, day, cells, last_shift):
    book, on_call = hospital.book, ward.on_call
    free = [n for n in book.names if can_be_rostered(book, n, ward, day) and not book.worked([n], [day])]
    able = [name for name in free if cells.get((name, day)) in on_call.added_to]
    if able := [name for name in able if is_rested(book, name, ward, day, on_call, rest=REST * on_call.is_work)]:
        name = hospital.chance.choice(able)
        cells[name, day] = state_of(cells.get((name, day)), on_call.code)
        if on_call.is_work:
            last_shift[name] = [ward.span(day, on_call)]
