"""Holding the site to the book. To add a page, write a function and put it in one of the lists."""

import re
from collections import Counter, defaultdict
from datetime import date, datetime

import pytest
from django.urls import reverse

from notices.models import Notice
from tests.year import marks, markup, posts
from tests.year.book.hours import Figures
from tests.year.book.things import DAY, SICKNESS, UNPAID, days_from, state_of
from tests.year.hospital import MANAGER, SECRET, head_of

BANDS = ("Ordinary", "Night", "Weekend", "Weekend night", "Holiday", "Holiday night")
ON_CALL = {
    "on_call": "On call, hours",
    "on_call_counted": "On call, counted",
    "working_time": "Working time",
    "called_out": "Call-outs, hours",
}
CLOCK = r"\d\d:\d\d–\d\d:\d\d"


def about(figure):
    """Two sums that are each rounded to a hundredth."""
    return pytest.approx(figure, abs=0.021)


def same(shown, expected, what):
    """For two collections. It names only what differs."""
    shown, expected = Counter(shown), Counter(expected)
    assert shown == expected, f"{what} lacks {list(expected - shown)}, and should not have {list(shown - expected)}"


def a_nurse_of(h, period):
    return min(name for name in period.rows if h.book.contracts[name][-1].ward == period.ward or name == "Sam")


# A published period


def api_shifts(h, period):
    items, shown, expected = h.read(period.ward, "shifts", period), [], []
    for each in items:
        each["name"] = h.name_of(period.ward, each["staff_id"])
        hours = each["hours"], each["working_hours"], each["hours_on_call"]
        shown.append((each["name"], each["date"], *moments(each), *hours, each["is_call_out"], each["source"] != "own"))
    for duty in h.book.worked(h.book.names, period.days, period.ward):
        entry, hours = duty.entry, (round(each, 2) for each in (duty.hours, duty.working_time, duty.on_call))
        times = map(str, (entry.day, duty.start, duty.end))
        expected.append((entry.name, *times, *hours, entry.is_call_out, entry.is_guest))
    same(shown, expected, f"the API's list of shifts for {period}")
    if period.ward.posts:
        posts.check_posts(h, period, items)


def moments(item):
    return (str(datetime.fromisoformat(item[key])) for key in ("start", "end"))


def payroll(h, period):
    response = h.get(head_of(period.ward), h.url("version-hours-csv", period, h.version(period)))
    rows = defaultdict(Counter)
    for row in markup.table(response):
        rows[row["Name"]].update({key: float(text) for key, text in list(row.items())[2:]})
    for name in h.book.names:
        row, what = rows[name], f"hours.csv of {period}, for {name}"
        nights = sum(row[band] for band in BANDS if "ight" in band)
        days = row["Paid leave, days"] + row["Unpaid leave, days"]
        shown = Figures(row["Contracted"], row["Hours worked"], nights, row["Credited"], row["On other wards"], days)
        shown = shown._replace(**{field: row[column] for field, column in ON_CALL.items()})
        expected = h.book.figures(name, period)._replace(as_guest=0, brought=0)
        if not period.ward.on_call:
            expected = expected._replace(working_time=0)
        assert tuple(shown) == about(tuple(expected)), f"{what} has {shown}, and not {expected}"
        assert row["Balance"] == about(h.book.balance(name, period)), f"the balance in {what}"
        in_bands = shown.worked - shown.on_call_counted
        assert sum(row[band] for band in BANDS) == about(in_bands), f"the bands in {what}"
        assert row["Hours to pay"] == about(shown.worked + shown.credited), f"the hours to pay in {what}"
        if not any(h.book.corrections(name, period)) and period.frozen is None:
            assert min(*shown[1:], *(row[band] for band in BANDS)) >= 0, f"{what} has hours below zero"
        if (kind := period.ward.owes) and period.frozen is None and name in period.rows:
            days, owed = (
                (row[f"{kind.name}, {each}"] for each in ("given back", "still owed")),
                h.book.owed(name, period),
            )
            assert tuple(days) == (len(owed.given), owed.left), f"the owed days in {what}, which are {owed}"
    if period.frozen is not None:
        assert h.frozen.setdefault(period, response.content) == response.content, f"hours.csv of {period} has moved"


def api_hours(h, period):
    rows = defaultdict(Counter)
    for each in h.read(period.ward, "hours", period):
        assert each["is_closed"] == (period.frozen is not None)
        figures = {key: each[key] for key in ("contracted", "worked", "credited", "on_other_wards", "balance")}
        name = h.name_of(period.ward, each["staff_id"])
        rows[name].update(figures | {key: each[key] for key in ("on_call", "called_out")})
        for kind in each["owed_days"]:
            owed = h.book.owed(name, period)
            shown = [kind[key] for key in ("brought", "earned", "given_on", "left", "nights_left")]
            expected = [owed.brought, len(owed.earned), list(map(str, owed.given)), owed.left, owed.nights]
            assert shown == expected, f"the API's owed days of {name} in {period}"
    for name in h.book.names:
        own, balance = h.book.figures(name, period), h.book.balance(name, period)
        expected = own.contracted, own.worked, own.credited, own.elsewhere, balance, own.on_call, own.called_out
        assert (tuple(rows[name].values()) or (0,) * 7) == about(expected), f"the API's hours of {name} in {period}"


def api_leave(h, period):
    """On the days on which they are on the ward's staff."""
    book, shown = h.book, []
    for each in h.read(period.ward, "leave", period):
        days = days_from(date.fromisoformat(each["first_day"]), date.fromisoformat(each["last_day"]))
        shown += [(h.name_of(period.ward, each["staff_id"]), day) for day in days]
    expected = [
        (name, day) for name in book.names for each in book.absences[name] for day in days_from(each.first, each.last)
    ]
    shown, expected = (
        [(name, str(day)) for name, day in each if period.has(day) and book.contract(name, period.ward, day)]
        for each in (shown, [*expected, *book.parts])
    )
    same(shown, expected, f"the API's list of leave for {period}")


def api_notes(h, period):
    items = h.read(period.ward, "notes", period)
    shown = [
        (each["staff_id"] and h.name_of(period.ward, each["staff_id"]), each["date"], each["text"]) for each in items
    ]
    notes = ((name, day, text) for (ward, name, day), text in h.notes.items() if ward == period.ward)
    expected = [(name, str(day), text) for name, day, text in notes if period.has(day) and SECRET not in text]
    same(shown, expected, f"the API's list of notes for {period}")


def states_allowed(book, name, ward, day):
    """What one state can say of their day. `»` stands for any shift on another ward."""
    duties = book.duties(name, day, ward)
    elsewhere = {"»"} if any(duty.entry.ward != ward for duty in book.worked([name], [day])) else set()
    if planned := {d.entry.is_added: d.entry.shift.code for d in duties if d.is_cover and not d.entry.is_extra}:
        return {state_of(planned.get(False), planned.get(True))} | {"LEAVE" for duty in duties if duty.absence}
    if extra := {duty.entry.shift.code or "(+)" for duty in duties if duty.is_cover}:
        return extra | elsewhere | {"LEAVE" for duty in duties if duty.absence}
    if not book.contract(name, ward, day) or book.loan(name, day) or name not in book.period(ward, day).rows:
        return {"OFF", "LEAVE", *elsewhere}
    if book.absence_from(name, ward, day):
        return {"LEAVE", *elsewhere}
    return elsewhere | ({"LEAVE", "OFF"} if book.absence(name, day) else set()) or {"OFF"}


def check_states(h, period, rows, what):
    """`rows` has a list of states for each staff id. Someone who has been a guest and on the staff has two rows."""
    book, ward, by_name = h.book, period.ward, defaultdict(list)
    for staff, states in rows.items():
        by_name[h.name_of(ward, staff)].append([re.sub("».*", "»", state) for state in states])
    at_work = {duty.entry.name for duty in book.worked(book.names, period.days, ward) if duty.is_cover}
    assert by_name.keys() >= period.rows | at_work, f"{what} of {period} lacks someone"
    for name, own in by_name.items():
        for day, *states in zip(period.days, *own, strict=True):
            allowed = states_allowed(book, name, ward, day)
            is_right = allowed & set(states) and set(states) <= allowed | {"LEAVE", "OFF", "»"}
            assert is_right, f"{what} of {period} has {states} for {name} on {day}, and not {allowed}"


def check_cover(h, period, cover, what):
    counts = {day: h.book.counts(period.ward, day) for day in period.days}
    for shift in period.ward.covered:
        cells = next(row for title, row in cover.items() if title.startswith(shift.name) and shift.role in title)
        for day, cell in zip(period.days, cells, strict=True):
            there = counts[day][shift]
            shown = markup.words(cell).split()[0], "short" in markup.attribute(cell, "class").split()
            assert shown == (f"{there}/1", not there), f"the cover of {shift.name} on {day} in {what} of {period}"


def heads_grid(h, period):
    page = h.get(head_of(period.ward), h.url("version", period, h.version(period))).text
    rows, cover = markup.grid(page, period)
    check_states(h, period, {staff: states for staff, (states, _totals) in rows.items()}, "the head's grid")
    check_cover(h, period, cover, "the head's grid")
    marks.check_grid(h, period, page)
    totals = defaultdict(Counter)
    for staff, (_states, (balance, hours, *_counts)) in rows.items():
        totals[h.name_of(period.ward, staff)].update(balance=balance, hours=hours)
    for name, own in totals.items():
        balance = h.book.balance(name, period) if name in period.rows else 0  # a guest's row has none
        expected = balance, h.book.figures(name, period).worked
        assert tuple(own.values()) == about(expected), f"the balance and hours of {name} in the grid of {period}"
    gaps = h.book.gaps(period.ward, period.days)
    is_staffed = bool(re.search("fully staffed|staffed, but with a clash|staffed but for part", page))
    assert is_staffed == (not gaps), f"the headline of {period}, whose gaps are {gaps}"


def nurses_roster(h, period):
    page = h.get(a_nurse_of(h, period), h.url("ward-roster-in", period)).text
    rows, cover = markup.grid(page, period)
    check_states(h, period, {staff: states for staff, (states, _totals) in rows.items()}, "the nurses' roster")
    check_cover(h, period, cover, "the nurses' roster")
    assert not re.search(f"{SICKNESS}|Study leave|{UNPAID}", page), "the nurses' roster says why someone is away"
    for cells in markup.cells_by_staff(page, period).values():
        assert not marks.marked(period, cells), "the nurses' roster shows moves or wanted days"


def roster_file(h, period):
    rows = h.roster("version-roster-file", period, h.version(period))
    check_states(h, period, {staff: list(states.values()) for staff, states in rows.items()}, "roster.csv")


def replaced_versions(h, period):
    """The first, and the last that has been replaced."""
    for number in {1, h.version(period) - 1} - {0, h.version(period)}:
        content = h.get(head_of(period.ward), h.url("version-roster-file", period, number)).content
        assert h.frozen.setdefault((period, number), content) == content, f"version {number} of {period} has moved"


def api_open_shifts(h, period):
    ward = period.ward
    items = (each for each in h.read(ward, "open-shifts") if period.has(date.fromisoformat(each["date"])))
    gaps = h.book.gaps(ward, period.days)
    expected = [(str(day), shift.code, 1) for day, shift in gaps if ward.span(day, shift)[0] > h.now]
    same(
        [(each["date"], each["code"], each["short"]) for each in items], expected, f"the API's open shifts of {period}"
    )


OF_A_PERIOD = [
    api_shifts,
    payroll,
    heads_grid,
    api_open_shifts,
    nurses_roster,
    roster_file,
    api_hours,
    api_leave,
    api_notes,
    posts.by_post,
    marks.printout,
    replaced_versions,
]


# A person


def feed(h, name):
    """An event keeps its UID for as long as its duty lasts, and its SEQUENCE rises when it changes."""
    events, duties = markup.events(h.feed(name)), h.book.all_worked_by(name)
    expected = {(d.start, d.end, d.entry.ward.name): d for d in duties if d.entry.day >= h.today - 366 * DAY}
    accounts = (h.book.owed(name, each) for each in h.book.periods if each.is_published and each.ward.owes)
    given_back = [day for account in accounts for day in account.given if day >= h.today - 366 * DAY]
    same([event for _sequence, event in events.values()], [*expected, *given_back], f"{name}'s feed")
    for uid, (sequence, event) in events.items():
        if not (duty := expected.get(event)):
            continue
        old_uid, old_sequence, old_event = h.events.get(duty.entry, (uid, sequence, event))
        assert uid == old_uid, f"{duty} has a new UID"
        assert sequence >= old_sequence + (event != old_event), f"the SEQUENCE of {duty} has not risen"
        h.events[duty.entry] = uid, sequence, event


def my_shifts(h, name):
    book = h.book
    homes = [contract.ward for contract in book.contracts[name] if contract.has(h.today)]
    period = homes and book.period(homes[-1], h.today)
    if not (period or name in book.bank):
        return
    page = h.get(name, h.url("my-shifts-in", period) if period else reverse("own-shifts")).text
    coming = [duty for duty in book.all_worked_by(name) if duty.end > h.now]
    shown = markup.words(markup.element_with_id(page, "next"))
    expected = [f"{coming[0].entry.day.day} {coming[0].entry.day:%B}", *coming[0].clocks] if coming else ["no further"]
    assert all(part in shown for part in expected), f"{name}'s next shift is “{shown}”, and not {expected}"
    if not period:
        listed = re.findall(CLOCK, markup.element_with_id(page, "bookings"))
        same(listed, [clock for duty in coming[1:] for clock in duty.clocks], f"{name}'s list of shifts")
    elif name in period.rows:
        my_month(h, name, period, page)
        marks.check_my_shifts(h, name, period, page)


def my_month(h, name, period, page):
    month = markup.elements(page, "table", 'class="month"')[0]
    for day, link in zip(period.days, markup.elements(month, "a"), strict=True):
        shown = re.findall(CLOCK, markup.attribute(link, "aria-label"))
        expected = [clock for duty in h.book.worked([name], [day]) for clock in duty.clocks]
        same(shown, expected, f"{day} in {name}'s My shifts")
        note = h.notes.get((period.ward, name, day), SECRET)
        assert SECRET in note or note in page, f"{name}'s My shifts lacks the note on {day}"
    hours = markup.words(page.partition('id="hours"')[2])
    if worked := re.search(rf"({markup.HOURS}) rostered", hours):
        expected = h.book.figures(name, period).worked, h.book.balance(name, period)
        shown = markup.hours(worked[1]), markup.hours(re.search(r"Balance: (.*?)\.", hours)[1])
        assert shown == about(expected), f"the hours and balance in {name}'s My shifts"
    else:  # a line for each of their wards
        for ward in h.book.wards:
            worked = sum(h.book.earned(name, ward, day).worked for day in period.days)
            if not any(each.frozen is not None and each.last >= period.first for each in h.book.published(ward)):
                line = re.search(rf"{ward.name} \S+ (\S+)", hours)
                assert (markup.hours(line[1]) if line else 0) == about(worked), f"{name}'s hours on {ward}"


OF_A_PERSON = [feed, my_shifts]


# The hospital


def managers_page(h):
    book, page = h.book, h.get(MANAGER, reverse("overview")).text
    days = days_from(h.today, h.today + 27 * DAY)
    rows = markup.elements(markup.element_with_id(page, "heat"), "tr")[1:]
    tiles = {
        markup.words(markup.elements(each, "strong")[0]): each for each in markup.elements(page, "details", "card")
    }
    for ward, row in zip(book.wards, rows, strict=True):
        for day, cell in zip(days, markup.elements(row, "td"), strict=True):
            period, short = book.period(ward, day), len(book.gaps(ward, [day]))
            expected = "–" if not (period and period.is_published) else f"−{short}" if short else "✓"
            assert markup.words(cell) == expected, f"the manager's page, for {ward} on {day}"
        shown = re.findall(r"\w+", " ".join(map(markup.words, markup.elements(tiles[ward.name], "p"))))
        duties = book.worked(book.names, [h.today], ward)
        on_duty = {duty.entry.name for duty in duties if duty.is_cover and duty.entry.shift.code}
        came = {duty.entry.name for duty in duties}
        assert on_duty <= set(shown) & set(book.names) <= came, f"the manager's page has {shown} on {ward} today"
    assert not re.search(f"{SICKNESS}|Study leave|{UNPAID}", page), "the manager's page says why someone is away"


def one_place_at_a_time(h, name, days):
    assert not (found := h.book.overlaps(name, days)), f"{name} is in two places: {found}"


def shifts_to_come(h):
    """Who has which, where: what a notice must tell of any change to."""
    days = days_from(h.today - DAY, max(period.last for period in h.book.periods))
    duties = (duty for duty in h.book.worked(h.book.names, days) if duty.is_cover and duty.end > h.now)
    # Staying late does not make a shift that is over into a new one.
    duties = (duty for duty in duties if duty.entry.ward.span(duty.entry.day, duty.entry.shift)[1] > h.now)
    return {(duty.entry.name, duty.entry.ward, duty.entry.day, duty.entry.shift.code) for duty in duties}


def newest_notice():
    return Notice.objects.values_list("pk", flat=True).first() or 0


def notices(h, before, since):
    """Whoever lost or gained a shift is told, and so is a head who lost one through someone else."""
    after, new = shifts_to_come(h), list(Notice.objects.filter(pk__gt=since))
    told = {
        who for who, visitor in h.visitors.items() for each in new if getattr(visitor, "account", None) == each.account
    }
    for name, ward, day, code in before ^ after:
        assert name in told | {h.sender}, f"{name} is not told of the change to {code} on {ward} on {day}"
    for name, ward, day, code in before - after:
        if (day, ward.shift(code) if code else None) in h.book.gaps(ward, [day]) and h.book.period(
            ward, day
        ).is_published:
            assert head_of(ward) in told | {h.sender}, f"the head of {ward} is not told that {name} is off on {day}"
    assert not any(SECRET in each.title + each.body for each in new), "a notice has a note for the head alone"
    for notice in (each for each in new if each.is_for_heads):
        assert not re.search(f"{SICKNESS}|Study leave|{UNPAID}", notice.title + notice.body), f"“{notice}” says why"
