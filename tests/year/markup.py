"""What the site's answers say, as plain values."""

import csv
import html
import io
import re
from datetime import UTC, date, datetime

from tests.filling import forms_in

HOURS = r"−?(?:\d+ h(?: \d+ min)?|\d+ min)"


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def elements(markup, tag, attribute=""):
    """The markup of each. It is for elements that do not hold one of their own kind."""
    return re.findall(rf"<{tag}\b[^>]*{attribute}[^>]*>.*?</{tag}>", markup, re.DOTALL)


def element_with_id(markup, key):
    found = re.search(rf'<(\w+)[^>]* id="{key}".*?</\1>', markup, re.DOTALL)
    return found[0] if found else ""


def attribute(markup, name):
    return html.unescape(re.search(rf'\s{name}="([^"]*)"', markup)[1])


def buttons(markup, url, *routes):
    """The words of each entry of a list that has a form for one of these routes, with that form."""
    found = []
    for entry in (each for each in elements(markup, "li") if "<form" in each):
        forms = [form for form in forms_in(entry, url) if form.route in routes]
        found += [(words(entry), form) for form in forms[-1:]]
    return found


def table(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def figure(text):
    return float(text.replace("−", "-").replace(",", ""))


def total(text):
    """A count, or hours such as "−3:08"."""
    whole, _colon, minutes = text.lstrip("+−").partition(":")
    return (int(whole) + int(minutes or 0) / 60) * (-1 if text.startswith("−") else 1)


def cells_by_staff(markup, period):
    """The cells of a grid's rows, on the period's own days."""
    days = re.findall(r'<th[^>]* data-date="([\d-]+)"', markup)
    own = slice(days.index(str(period.first)), len(days))
    return {attribute(row, "data-staff"): elements(row, "td")[own] for row in elements(markup, "tr", "data-staff")}


def grid(markup, period):
    """The states and the totals of each row by its staff id, and the cells of each row of cover."""
    days = re.findall(r'<th[^>]* data-date="([\d-]+)"', markup)
    history, rows = days.index(str(period.first)), {}
    for row in elements(markup, "tr", "data-staff"):
        cells = elements(row, "td")
        states = [attribute(cell, "data-state") for cell in cells[history : len(days)]]
        rows[attribute(row, "data-staff")] = states, [total(words(cell)) for cell in cells[len(days) :]]
    foot = elements(elements(elements(markup, "table", 'data-part="grid"')[0], "tfoot")[0], "tr")
    return rows, {words(elements(row, "th")[0]): elements(row, "td")[history : len(days)] for row in foot}


def hours(text):
    """The number in "3 h 8 min short", "45 min" or "−3:08"."""
    whole, minutes = (re.search(each, text) for each in (r"(\d+)(?: h|:)", r"(\d+) min|:(\d\d)"))
    assert whole or minutes, f"“{text}” is not in hours and minutes"
    size = (int(whole[1]) if whole else 0) + (int(minutes[1] or minutes[2]) if minutes else 0) / 60
    return -size if "−" in text or "short" in text else size


def events(calendar):
    """Those of a feed, by UID: the SEQUENCE, and the start, end and ward, or the date of a whole day."""
    found = {}
    for text in re.findall(r"BEGIN:VEVENT\r\n(.*?)\r\nEND:VEVENT", calendar.replace("\r\n ", ""), re.DOTALL):
        event = dict(line.split(":", 1) for line in text.split("\r\n"))
        assert event["UID"] not in found, f"two events have the UID {event['UID']}"
        if whole_day := event.get("DTSTART;VALUE=DATE"):
            found[event["UID"]] = int(event["SEQUENCE"]), date.fromisoformat(whole_day)
            continue
        start, end = (datetime.fromisoformat(event[key]).astimezone(UTC) for key in ("DTSTART", "DTEND"))
        found[event["UID"]] = int(event["SEQUENCE"]), (start, end, event["LOCATION"])
    return found
