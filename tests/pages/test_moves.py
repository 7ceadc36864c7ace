"""Moved cells say why: to the head in the grid, and to each nurse on My shifts."""

import html
import re

import pytest

from planning.worker import run_solve
from preferences.models import Pick, Sheet, WantedDay
from publishing.versions import publish_draft
from rosters.models import Swap
from tests.questions.test_questions import answered
from tests.small_ward import WEEK, day
from tests.solver.cases import states
from tests.steps import grant_leave
from wards.rules.moves import rotation_goal

COVERED = {"ann": "DDD....", "bea": "...DDDD"}
"""The rows in which Bea takes Ann's Thursday."""


@pytest.fixture
def rotating(small):
    goal = rotation_goal(small.ward)
    for staff, row in WEEK.items():
        definition = {"who": [staff], "cycle": [[state] for state in states(row)], "from": str(day(1))}
        small.ward.rules.create(kind="rotation", name="Rotation", goal=goal, definition=definition)
    return small


def pick(small, **rows):
    small.period.is_self_rostered = True
    small.period.save()
    shifts = {shift.code: shift for shift in small.ward.shifts.all()}
    for staff, row in (WEEK | rows).items():
        sheet = Sheet.objects.create(period=small.period, nurse=small.nurses[staff], submitted_at="2020-01-01T00:00Z")
        picked = [(number, code) for number, code in enumerate(row, 1) if code in shifts]
        Pick.objects.bulk_create(Pick(sheet=sheet, date=day(number), shift=shifts[code]) for number, code in picked)


def text_of(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def section_of(page, tag, key):
    return text_of(re.search(f'(?s)<{tag} id="{key}".*?</{tag}>', page)[0])


def reasons_in(page):
    return [html.unescape(why) for why in re.findall(r'<td class="[^"]*moved[^"]*" title="[^"]*Why: ([^"]*)"', page)]


def test_a_roster_without_moves_says_so_only_where_there_is_a_rotation(rotating):
    assert "follows the rotation" in rotating.head.read("draft", rotating.period, rotating.draft().number)
    rotating.ward.rules.filter(kind="rotation").delete()
    page = rotating.head.read("draft", rotating.period, rotating.draft().number)
    assert 'id="moves"' not in page
    assert "follows the rotation" not in page


def test_the_head_reads_who_is_away_and_what_was_changed_by_hand(rotating):
    grant_leave(rotating.nurses["ann"], day(4), day(4))
    rotating.draft(**COVERED)
    page = rotating.edit(rotating.head, ("cal", 6, "OFF", "D")).text
    expected = ["Day would be 0 of 1: Ann (Annual leave) is away.", "Changed by hand."]
    assert reasons_in(page) == expected
    assert "2 cells moved from the rotation (at most 1 for anyone)" in page
    assert f"Bea {day(4):%a %-d %b}: Day off → Day . Day would be 0 of 1" in text_of(page)
    assert reasons_in(rotating.press_publish().text) == expected


def test_picks_are_counted_by_shift_and_a_knock_on_move_names_its_root(small):
    small.ward.rules.create(kind="total", name="Three a week", definition={"who": ["bea"], "of": ["work"], "max": 3})
    pick(small, bea="D....DD")
    page = small.head.read("draft", small.period, small.draft().number)
    assert "13 of 14 picks kept" in page
    short, monday, friday = "No one picked Day that day.", f"{day(1):%a %-d %b}", f"{day(5):%a %-d %b}"
    room = f"It began on {friday}: {short} “Three a week”: it makes room for Day on {friday}."
    assert reasons_in(page) == [room, short]
    assert section_of(page, "details", "moves") == f"What moved, and why Bea Day: {monday} → {friday} . {short}"
    assert "Picks moved 1 lost, 1 added" in text_of(page)
    small.publish()
    own = section_of(small.bea.read("my-shifts"), "section", "own-moves")
    assert own.startswith(
        f"2 of your 3 picks were kept Day: {monday} → {friday} Day would have been short of staff. Why"
    )
    assert own.count("→") == 1


def test_the_shifts_that_finish_a_line_are_marked_and_told(small):
    pick(small, bea=".....DD")
    Sheet.objects.filter(nurse=small.nurses["bea"]).update(submitted_at=None)
    small.publish()
    friday = f"{day(5):%a %-d %b}"
    assert "You have 1 shift on a day that you left free." in small.told()["bea"]
    page = small.bea.read("my-shifts")
    assert section_of(page, "section", "own-moves").endswith(f"these shifts were filled in: {friday}: Day")
    assert re.findall(r"filled-in\" href=\S*/([0-9-]{10})/", page) == [str(day(5))]
    page = small.head.read("period", small.period)
    assert section_of(page, "details", "moves").endswith(f"Bea Filled in, to finish their line: {friday}.")
    assert page.count("Not picked: it finishes their line.") == 1


def test_a_wanted_day_a_limit_and_the_last_period_are_named(rotating):
    rotating.ward.wanted_days = 1
    rotating.ward.save()
    rotating.publish(ann="DDDD..N", dev="...NNN.")
    period = rotating.next_week()
    WantedDay.objects.create(sheet=Sheet.objects.create(period=period, nurse=rotating.nurses["cal"]), date=day(10))
    rotating.nurses["dev"].limits.create(kind="nights", most=3)
    draft = rotating.draft(period, ann=".DDD...", cal="N......", dev="...NNN.")
    first, *others = reasons_in(rotating.head.read("draft", period, draft.number))
    assert first.startswith("After the end of the last period, keeping it would break “Rest”")
    assert others == [
        "It would run into a wanted day.",
        "A wanted day.",
        "Their own limit: “Nights in a period: at most 3”.",
    ]


def test_a_swap_is_the_reason_for_both_its_cells(rotating):
    version = rotating.publish(ann="DDD....", bea="...DDDD")
    cells = [("ann", "D", "OFF"), ("bea", "OFF", "D")]
    Swap.objects.create(
        period=rotating.period,
        asker=rotating.nurses["ann"],
        colleague=rotating.nurses["bea"],
        changes_data=[{"staff": staff, "date": str(day(4)), "from": was, "to": now} for staff, was, now in cells],
        shift_names={},
        starts_at=version.published_at,
        status=Swap.Status.APPROVED,
        version=version,
    )
    assert reasons_in(rotating.head.read("period", rotating.period)) == ["Swapped."] * 2
    assert "You swapped it." in rotating.ann.read("my-shifts")


def test_a_nurse_reads_why_a_day_moved_and_nothing_of_who_is_away(rotating):
    grant_leave(rotating.nurses["ann"], day(4), day(4))
    rotating.publish(**COVERED)
    told = rotating.told()
    assert told["bea"].endswith("1 day differs from your rotation.\nMy shifts says why.")
    assert told["cal"].endswith("is published")
    page = rotating.bea.read("my-shifts")
    section = section_of(page, "section", "own-moves")
    assert section.startswith(
        f"1 day differs from your rotation {day(4):%a %-d %b}: Day off → Day Day would have been short of staff. Why"
    )
    assert re.findall(r"moved\" href=\S*/([0-9-]{10})/", page) == [str(day(4))]
    assert "own-moves" not in rotating.cal.read("my-shifts")


def test_a_nurse_is_told_how_many_picks_were_kept(small):
    small.ward.rules.create(kind="cover", name="No crowd", definition={"of": ["D"], "max": 1})
    pick(small, bea="D....DD")
    small.publish()
    told = small.told()
    assert "1 of your picks moved.\nYou have 1 shift on a day that you left free." in told["bea"]
    assert told["ann"].endswith("All your picks were kept.")
    page = text_of(small.bea.read("my-shifts"))
    assert "2 of your 3 picks were kept" in page
    assert f"{day(1):%a %-d %b}: Too many picked Day that day. {day(5):%a %-d %b}: Day would have been short" in page
    assert "That is remembered in your favour next period." in page
    assert "4 of your 4 picks were kept" in text_of(small.ann.read("my-shifts"))


def test_why_not_says_what_putting_a_day_back_would_take(rotating):
    grant_leave(rotating.nurses["ann"], day(4), day(4))
    rotating.publish(**COVERED)
    assert "does not differ from the rotation" in rotating.bea.send("own-why-not", day(5), about="move").text
    rotating.bea.send("own-why-not", day(4), about="move")
    page = answered(rotating, rotating.bea)
    assert f"You have “Day” on {day(4):%A %-d %B}, where your rotation has “Day off”." in page
    assert "Day would have been short of staff." in page
    assert f"{day(4):%a %-d %b}: Day → Day off" in page
    assert re.search(r"Colleagues would lose \d days that they picked, or that their rotation gives them", page)
    assert not re.search("Ann|Cal|Dev|scored", page)


def test_a_goal_that_judges_no_one_has_no_tile(small):
    for name, left_out in (("Split for some", ["ann"]), ("Split for none", list(WEEK))):
        goal = small.ward.goals.create(code=name.replace(" ", "_"), name=name)
        small.ward.rules.create(kind="whole_weekends", name=name, goal=goal, definition={"except_who": left_out})
    tiles = re.findall('goal-name">([^<]*)', small.head.read("draft", small.period, small.draft().number))
    assert "Split for some" in tiles and "Split for none" not in tiles


def test_a_day_off_both_the_rotation_and_the_picks_is_listed_once_after_a_repair(rotating):
    pick(rotating)
    rotating.publish()
    grant_leave(rotating.nurses["ann"], day(4), day(4))
    period = rotating.period
    rotating.head.send("change", period)
    rotating.head.send("repair", period, period.drafts.last().number)
    run_solve(period.solves.last().pk)
    publish_draft(period.drafts.last(), None, "Ann is away")
    page = rotating.head.read("period", period)
    listed = section_of(page, "details", "moves")
    assert "Version 2" in page and "Ann (Annual leave) is away" in listed
    assert listed.count(f"{day(4):%a %-d %b}:") == 1


def test_why_not_names_the_reason_the_change_and_the_shift_that_it_would_crowd(small):
    goal = small.ward.goals.create(code="crowds", name="Crowded shifts")
    small.ward.rules.create(kind="cover", name="No crowd", goal=goal, definition={"of": ["D"], "max": 1})
    pick(small, bea="...DDDD")
    small.draft(bea="...DDDD")
    small.edit(small.head, ("bea", 4, "D", "OFF"))
    small.press_publish()
    small.bea.send("own-why-not", day(4), about="move")
    page = answered(small, small.bea)
    assert "Too many picked Day that day." in page
    assert f"{day(4):%a %-d %b}: Day off → Day" in page
    assert re.search(f"No crowd: [^:]*{day(4):%-d %b}", page)
