import re

from tests.steps import grant_leave


def links(page, level):
    """The labels of one level of the navigation, with a star for the one that is marked."""
    nav = re.search(rf'<nav class="{level}".*?</nav>', page, re.DOTALL)
    found = re.findall(r"<a ([^>]*)>\s*<span>(.*?)</span>", nav[0] if nav else "")
    return ", ".join(label + "*" * ("aria-current" in attributes) for attributes, label in found)


def test_each_reader_has_their_places_and_within_them_what_they_may_open(cast):
    head, admin, nurse = cast.head, cast.admin, cast.nurse
    assert links(head.read("rules"), "tabs") == "Today, Roster, People, Requests, Settings*"
    assert links(nurse.read("swaps"), "tabs") == "My shifts, Ward, Wishes, Requests*"
    for reader, page, expected in (
        (head, "rules", "Cover, Rules and goals*, History"),
        (admin, "settings", "Cover, Rules and goals, Shifts, Holidays, Ward*, History"),
        (head, "fairness", "Staff, Fairness*"),
        (admin, "people", "Staff, Accounts*, Fairness"),
        (head, "periods", "Periods*, My shifts, My wishes"),
        (admin, "periods", ""),
        (head, "leave", "Leave*, Swaps"),
        (nurse, "report-sick", "Leave, Swaps, Report sick*"),
    ):
        assert links(reader.read(page), "subtabs") == expected
    assert links(head.read("period", cast.period), "subtabs") == ""


def test_what_waits_is_counted_on_the_way_to_it(cast):
    leave = grant_leave(cast.nurses[1], cast.period.start, cast.period.start)
    cast.nurses[1].leave.filter(pk=leave.pk).update(status="asked")
    badges = re.findall(r"<span>(\w+)</span>\s*<span class=\"badge.*?</span>(\d+)", cast.head.read("swaps"))
    assert badges == [("Today", "1"), ("Requests", "1"), ("Leave", "1")]
