"""The steps by which a head gets from a period to its next version."""

import json
import re

from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs
from publishing.versions import publish_draft
from tests.filling import form_in
from tests.year import markup
from tests.year.book.things import DAY, Period, codes_in, state_of
from tests.year.choosing import can_be_rostered, short_of_rest
from tests.year.hospital import head_of


def key_in(answer, before):
    return int(re.search(rf"/{before}/(\d+)/", answer.url)[1])


def open_period(hospital, ward):
    """The ward's next one. Months in which the story does not look at the hospital get none.

    It is self-rostered if the one before is, as the form proposes.
    """
    earlier = [period for period in hospital.book.periods if period.ward == ward][-1:]
    lately = hospital.today - DAY * 4
    first = max(
        [
            *(each.last + DAY for each in earlier),
            lately - DAY * lately.weekday() if ward.weeks else lately.replace(day=1),
        ]
    )
    end = first + DAY * 7 * ward.weeks if ward.weeks else (first + DAY * 31).replace(day=1)
    period = Period(ward, first, end - DAY, is_self_rostered=any(each.is_self_rostered for each in earlier))
    answer = hospital.fill(head_of(ward), hospital.url("open-period", ward), start=first, deadline="")
    assert answer
    hospital.keys[period] = key_in(answer, "periods")
    hospital.book.periods.append(period)
    return period


def first_draft(hospital, period, cells):
    stored, ward = hospital.stored(period.ward).periods.get(start=period.first), period.ward
    roster = {}
    for name in {name for name, _day in cells}:
        roster[hospital.nurse(name, ward).code] = [cells.get((name, day), "OFF") for day in period.days]
    head = hospital.visitors[head_of(ward)].account
    return start_draft(stored, "blank", Inputs(stored).filled(roster, {}), head)


def publish_first(hospital, period, cells):
    """A period's first roster is only the stage for the actions, so it is put up without the pages."""
    head = hospital.visitors[head_of(period.ward)].account
    publish_draft(first_draft(hospital, period, cells), head, reason="Agreed")
    hospital.book.publish(period, cells)


def set_cells(hospital, period, cells):
    """In the draft in hand, which then waits to be published. A cell is a name and a day, and has a code or None."""
    head = head_of(period.ward)
    number = key_in(hospital.send(head, hospital.url("change", period)), "rosters")
    roster, edits = hospital.roster("roster-file", period, number), []
    codes = {name: hospital.nurse(name, period.ward).code for name in {name for name, _day in cells}}
    for (name, day), code in cells.items():
        edits.append({"staff": codes[name], "date": str(day), "was": roster[codes[name]][day], "state": code or "OFF"})
    assert hospital.send(head, hospital.url("edit", period, number), cells=json.dumps(edits))
    _number, earlier = hospital.edits.get(period, (number, {}))
    hospital.edits[period] = number, earlier | cells


def states_of(ward):
    """What a roster's file can have in a cell that the head has set, and the same as the book has it."""
    added = [state_of(code, ward.on_call.code) for code in ward.on_call.added_to] if ward.on_call else []
    return {"OFF": None} | {state: state for state in (*(shift.code for shift in ward.shifts), *added)}


def drafted(hospital, period, number):
    """The cells of a draft that are the head's to set, as she sees them."""
    book, ward, cells = hospital.book, period.ward, {}
    codes = states_of(ward)
    for staff, states in hospital.roster("roster-file", period, number).items():
        name = hospital.name_of(ward, staff)
        for day, state in states.items():
            if state in codes and (can_be_rostered(book, name, ward, day) or is_booked(book, name, ward, day)):
                cells[name, day] = codes[state]
    return cells


def is_booked(book, name, ward, day):
    cell = book.cell(name, ward, day)
    return cell and cell.is_guest and not book.absence_from(name, ward, day)


def is_planned(book, ward, cell, code):
    name, day = cell
    return {*codes_in(code)} <= {None, *(duty.entry.shift.code for duty in book.worked([name], [day], ward))}


def publish(hospital, period, number, cells):
    """Says whether it is published. A draft that is refused is set aside."""
    head, url = head_of(period.ward), hospital.url("publish", period, number)
    hospital.edits.pop(period, None)
    page, book = hospital.get(head, url).text, hospital.book
    new = {cell: code for cell, code in cells.items() if code and not is_planned(book, period.ward, cell, code)}
    if answer := hospital.send(head, url, **form_in(page, url).values | {"why": "A change", "reason": "Agreed"}):
        book.publish(period, cells)
        tired = short_of_rest(hospital, period.ward, new)
        assert not tired or "Rest" in markup.element_with_id(page, "breaches"), f"no warning of the rest of {tired}"
    else:
        assert re.search("two places|Nothing differs", answer.said)
        hospital.send(head, hospital.url("set-aside", period, number))
    return bool(answer)


def publish_at_once(hospital, period, cells):
    if period in hospital.edits:
        publish_draft_in_hand(hospital, period)
    set_cells(hospital, period, cells)
    return publish(hospital, period, *hospital.edits[period])


def publish_draft_in_hand(hospital, period):
    """Whatever has happened since may have overruled an edit. No other cell may change."""
    number, edited = hospital.edits[period]
    assert hospital.send(head_of(period.ward), hospital.url("take-in", period, number))
    cells = drafted(hospital, period, number)
    return publish(hospital, period, number, {cell: cells[cell] for cell in edited if cell in cells})
