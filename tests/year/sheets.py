"""The year's actions on a period's sheets: wanted days and picks, up to the publishing of that period."""

import json

from tests.preferences.test_taps import tap
from tests.year import drafting, marks
from tests.year.actions import action, is_there, mark_absent, on, send_leave
from tests.year.book.asking import WANTED_DAYS
from tests.year.book.things import DAY, SICKNESS, Absence
from tests.year.choosing import REST, NoOccasion, a_day, a_published_period, a_roster, is_apart, one_of
from tests.year.hospital import head_of


def send(h, name, period, *taps):
    """Returns why each tap is refused, or None, and the sheet as the page then has it.

    Once the period is published, only the head can change it.
    """
    who = head_of(period.ward) if period.is_published else name
    url = h.url("pick" if period.is_self_rostered else "score", period, h.nurse(name, period.ward).pk)
    outbox = {"account": h.visitors[who].account.pk, "receipt": "r", "taps": json.dumps(taps)}
    answer = h.visitors[who].post(url, outbox).json()
    h.answered(who, list(answer["refused"].values()), "")
    return [answer["refused"].get(each["key"]) for each in taps], answer["sheet"]


def a_coming_period(h, fits=lambda period: True):
    if all(period.is_published for period in h.book.periods):
        drafting.open_period(h, one_of(h, h.book.wards))
    return one_of(h, (period for period in h.book.periods if not period.is_published and fits(period)))


def days_there(h, name, period):
    return [day for day in period.days if day > h.today and not h.book.is_off_duty(name, period.ward, day)]


def someone_in(h, period, fits=lambda sheet: True):
    names = (name for name in h.book.staff(period) if len(days_there(h, name, period)) > 2 * WANTED_DAYS)
    return one_of(h, (name for name in names if fits(h.book.sheets[name, period])), str)


# Wanted days


def want(h, name, period, number):
    """So many more days, among the first that are left. Those past the limit must be refused."""
    book, sheet = h.book, h.book.sheets[name, period]
    free = [day for day in days_there(h, name, period) if day not in sheet.wanted][:12]
    days = h.chance.sample(free, min(number, len(free)))
    h.say(f"{name} wants {', '.join(map(on, days))} off on {period.ward}.")
    refusals, shown = send(h, name, period, *(tap("wanted", str(day)) for day in days))
    for day, refusal in zip(days, refusals, strict=True):
        if len(book.wanted_days(name, period)) < WANTED_DAYS:
            assert not refusal
            book.want(name, period, day)
        else:
            assert f"The limit is {WANTED_DAYS}" in str(refusal), f"{on(day)} is one too many"
    assert shown["wanted"] == sorted(map(str, book.wanted_days(name, period)))
    sheet.is_handed_in &= shown["is_submitted"]  # a wanted day can spoil a pick
    return True


@action()
def want_a_day_too_many(h):
    period = a_coming_period(h)
    return want(h, someone_in(h, period), period, WANTED_DAYS + 1)


@action()
def get_a_wanted_day_back(h):
    """Leave covers it, so one more can be marked, and no second."""
    period = a_coming_period(h)
    name = someone_in(h, period)
    want(h, name, period, WANTED_DAYS)
    day = one_of(h, sorted(day for day in h.book.wanted_days(name, period) if day > h.today))
    return send_leave(h, period.ward, Absence(name, "Annual leave", day, day)) and want(h, name, period, 2)


@action()
def want_a_day_too_late(h):
    """The nurse sees it at once, and the grid with its next version."""
    period = a_published_period(h, a_day(h, 1, 6))
    name = someone_in(h, period, lambda sheet: len(sheet.wanted) < WANTED_DAYS)
    want(h, name, period, 1)
    marks.my_shifts(h, name, period)
    return True


@action()
def fall_ill_on_a_wanted_day(h):
    wanted = [(name, day, p) for p in h.book.periods for name, days in sorted(p.wanted.items()) for day in sorted(days)]
    name, day, period = one_of(h, (each for each in wanted if each[1] > h.today and each[2].has(each[1])))
    if h.book.is_off_duty(name, period.ward, day) or not is_there(h, name, day - DAY, day):
        raise NoOccasion
    h.say(f"{period.ward} marks {name} sick on {on(day)}, which is a wanted day.")
    if taken := mark_absent(h, period.ward, Absence(name, SICKNESS, day, day)):
        marks.everywhere(h, period, name)
    return taken


# Picks


def have_it_self_rostered(h, period):
    h.say(f"The head has the nurses pick their own shifts in {period}.")
    assert h.fill(head_of(period.ward), h.url("edit-period", period), is_self_rostered="True")
    period.is_self_rostered = True
    return period


@action()
def make_a_period_self_rostered(h):
    return have_it_self_rostered(h, a_coming_period(h, lambda period: not period.is_self_rostered))


def a_period_of_picks(h):
    return a_coming_period(h, lambda period: period.is_self_rostered)


def is_lawful(book, name, period, picks, day):
    """Whether one of these picks keeps clear of leave, other wards, wanted days and the rest around the others."""
    ward = period.ward
    spans = {each: ward.span(each, ward.shift(picks[each])) for each in (day - DAY, day, day + DAY) if each in picks}
    is_free = not (book.is_off_duty(name, ward, day) or book.is_elsewhere(name, ward, day))
    is_rested = is_apart(spans.pop(day), spans.values(), REST)
    return is_free and is_rested and not book.takes_a_wanted_day(name, period, day, picks[day])


def picks_in(shown, period):
    return {day: shown["picks"][str(day)] for day in period.days if str(day) in shown["picks"]}


@action()
def pick_shifts(h):
    """The late shift and then the early one on the next day, which leaves no rest; and a few more."""
    book, period = h.book, a_period_of_picks(h)
    name = someone_in(h, period, lambda sheet: not sheet.picks)
    sheet, days = book.sheets[name, period], days_there(h, name, period)
    (early, late), steps = period.ward.shifts, book.steps(period)
    eve = one_of(h, (day for day in days[:-1] if not (steps[name, day] or steps[name, day + DAY])))
    others = h.chance.sample([day for day in days if day not in (eve, eve + DAY)], 3)
    picks = {eve: late.code, eve + DAY: early.code} | {day: one_of(h, (early, late)).code for day in others}
    h.say(f"{name} picks {', '.join(f'{code} on {on(day)}' for day, code in picks.items())} on {period.ward}.")
    refusals, shown = send(h, name, period, *(tap("pick", str(day), code) for day, code in picks.items()))
    for (day, code), refusal in zip(picks.items(), refusals, strict=True):
        if not refusal:
            sheet.picks[day] = code
            assert is_lawful(book, name, period, sheet.picks, day), f"{code} on {on(day)} is not refused"
    assert picks_in(shown, period) == sheet.picks
    return not refusals[0] and "Rest" in refusals[1]


def finish(h, name, period, *, hands_in):
    """The site chooses the shifts that it adds. They must be lawful, and so must leave those picked that are."""
    book, sheet = h.book, h.book.sheets[name, period]
    h.say(f"{name} has their line in {period} finished{', and hands it in' * hands_in}.")
    sound = {day: code for day, code in sheet.picks.items() if is_lawful(book, name, period, sheet.picks, day)}
    refusals, shown = send(h, name, period, tap("finish"), *[tap("submit")] * hands_in)
    sheet.picks = picks_in(shown, period)
    assert all(is_lawful(book, name, period, sheet.picks, day) for day in sheet.picks), f"the line is {sheet.picks}"
    assert sound.items() <= sheet.picks.items(), f"the line has lost some of {sound}"
    sheet.is_handed_in = hands_in and not any(refusals)
    assert shown["is_submitted"] == sheet.is_handed_in
    return not any(refusals)


@action()
def finish_a_line_and_hand_it_in(h):
    period = a_period_of_picks(h)
    return finish(h, someone_in(h, period, lambda sheet: not sheet.is_handed_in), period, hands_in=True)


# Publishing


def fill_in(h, period):
    """So that every roster has something to keep: two nurses mark wanted days, and where they can, two pick."""
    names = [name for name in h.book.staff(period) if days_there(h, name, period)]
    names = [name for name in names if not (h.book.sheets[name, period].wanted or h.book.sheets[name, period].picks)]
    for number, name in enumerate(h.chance.sample(names, min(2, len(names)))):
        want(h, name, period, WANTED_DAYS)
        if period.is_self_rostered:
            finish(h, name, period, hands_in=not number)


@action()
def publish_a_period_of_picks(h):
    period = a_coming_period(h, lambda each: any(h.book.sheets[name, each].picks for name in h.book.names))
    if not h.book.period(period.ward, period.first - DAY).is_published:
        raise NoOccasion
    h.say(f"The head lays out {period} by hand, and publishes it.")
    cells = a_roster(h, period)
    if taken := drafting.publish(h, period, drafting.first_draft(h, period, cells).number, cells):
        marks.everywhere(h, period, one_of(h, (name for name in h.book.names if h.book.sheets[name, period].picks)))
    return taken
