"""Holding the marks of moves and wanted days, and the counts of them, to the book."""

import re

from tests.year import markup
from tests.year.hospital import head_of

MOVED, KEPT, LOST = "moved", "wanted-kept", "wanted-lost"


def marked(period, cells):
    """The days and marks of one row's cells."""
    classes = (markup.attribute(cell, "class").split() for cell in cells)
    days = zip(period.days, classes, strict=True)
    return {(str(day), mark) for day, own in days for mark in (MOVED, KEPT, LOST) if mark in own}


def expected(period, moved, kept):
    hearts = {(str(day), KEPT if is_kept else LOST) for day, is_kept in kept.items() if period.has(day)}
    return {(str(day), MOVED) for day in moved} | hearts


def compare(shown, wanted, what):
    assert shown == wanted, f"{what} lacks {sorted(wanted - shown)}, and should not have {sorted(shown - wanted)}"


def announced_days(h, name, period):
    return h.book.kept(name, period, period.wanted.get(name, ()))


def numbers(pattern, text):
    found = re.search(pattern, text)
    return found and tuple(int(each) for each in found.groups() if each)


def check_grid(h, period, page):
    shown = {name: set() for name in h.book.names}
    for staff, cells in markup.cells_by_staff(page, period).items():
        shown[h.name_of(period.ward, staff)] |= marked(period, cells)
    tallies = {name: h.book.tally(name, period) for name in shown}
    kept = {name: announced_days(h, name, period) for name in shown}
    for name, own in shown.items():
        compare(own, expected(period, tallies[name].moved, kept[name]), f"{name}'s row in the grid of {period}")
    days = [is_kept for own in kept.values() for is_kept in own.values()]
    check_headline(markup.words(page.partition('data-part="grid"')[0]), tallies.values(), days, period)


def check_headline(text, tallies, wanted, period):
    moves, what = [len(each.off_rotation) for each in tallies], f"in the headline of {period}"
    counted = (sum(moves), max(moves))[: sum(moves)] or None
    assert numbers(r"(\d+) cells? moved from the rotation(?: \(at most (\d+))?", text) == counted, f"the moves {what}"
    assert ("follows the rotation" in text) == (any(each.has_rotation for each in tallies) and not counted), what
    picks, lost = sum(len(each.picked) for each in tallies), [len(each.lost_picks) for each in tallies]
    counted = (picks - sum(lost), picks, *[max(lost)] * (sum(lost) > 1)) if picks else None
    assert numbers(r"(\d+) of (\d+) picks? kept(?: \(no one lost more than (\d+))?", text) == counted, f"picks {what}"
    counted = (*[sum(wanted)] * (not all(wanted)), len(wanted)) if wanted else None
    assert numbers(r"(?:(\d+) of )?(\d+) wanted days? kept", text) == counted, f"the wanted days {what}"


def check_my_shifts(h, name, period, page):
    """It has the wanted days that are marked now, even if that was after the roster was made."""
    tally, what = h.book.tally(name, period), f"{name}'s My shifts in {period}"
    kept = h.book.kept(name, period, h.book.sheets[name, period].wanted)
    links = markup.elements(markup.elements(page, "table", 'class="month"')[0], "a")
    compare(marked(period, links), expected(period, tally.moved, kept), what)
    moves, lost = (markup.element_with_id(page, key) for key in ("own-moves", "lost-days"))
    counted = (len(tally.picked - tally.lost_picks), len(tally.picked)) if tally.picked else None
    assert numbers(r"(\d+) of your (\d+) pick", moves) == counted, f"the picks in {what}"
    reasons = [markup.words(each) for each in markup.elements(moves + lost, "div", 'class="muted"')]
    days = len(reasons) + moves.count('class="two-days"')
    assert days == len(tally.moved) + list(kept.values()).count(False) and all(reasons), f"reasons in {what}"
    colleagues = set(re.findall(r"\w+", " ".join(reasons))).intersection(h.book.names) - {name}
    assert not colleagues, f"a reason in {what} names {colleagues}"


def printout(h, period):
    """The notice board has the hearts, and no moves."""
    page, cells = h.get(head_of(period.ward), h.url("published-printout", period)).text, {}
    for row in markup.elements(page, "tr"):
        name = markup.words("".join(markup.elements(row, "span")[:1]))
        if name in period.rows:
            cells.setdefault(name, []).extend(c for c in markup.elements(row, "td") if not re.search("total|tally", c))
    for name in period.rows:
        rows = [cells[name][first:][: len(period.days)] for first in range(0, len(cells[name]), len(period.days))]
        shown = set().union(*(marked(period, row) for row in rows))
        compare(shown, expected(period, (), announced_days(h, name, period)), f"{name}'s row in the print of {period}")


def my_shifts(h, name, period):
    if name in period.rows:
        check_my_shifts(h, name, period, h.get(name, h.url("my-shifts-in", period)).text)


def everywhere(h, period, name):
    check_grid(h, period, h.get(head_of(period.ward), h.url("version", period, h.version(period))).text)
    my_shifts(h, name, period)
    printout(h, period)
