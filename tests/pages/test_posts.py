"""Posts: listing them, who takes which, and what that outlasts."""

import io
from collections import Counter
from datetime import timedelta

import pytest
from icalendar import Calendar
from openpyxl import load_workbook

from hospital.api.reading import shifts
from planning.drafts.lifecycle import draft_to_change, restore, start_draft
from planning.drafts.solving import make_roster
from planning.inputs.period import Inputs
from publishing.feeds import calendar_of, open_feed, own_feed
from publishing.posts import give_posts
from publishing.versions import publish_draft
from rosters.cover.charge import in_charge_of
from rosters.posts.sheet import lineups_of
from tests.changes.calls.conftest import CallingWard
from tests.changes.swaps.test_swaps import offer
from tests.imports.steps import Preview
from tests.pages.test_today import IN_CHARGE
from tests.small_ward import RULES, day
from tests.solver.cases import states
from tests.steps import grant_leave, member
from wards.calendar.periods import open_period
from wards.models.posts import every_day

pytestmark = pytest.mark.slow
WEEK = {"ann": "DDDDDD.", "bea": "DDDDDD.", "cal": "DDDDDD.", "dev": "NNNN...", "eve": ".......", "fay": "......."}
COVER = [{"kind": "cover", "name": "Days", "of": ["D"], "min": 3, "on": ["mon", "tue", "wed", "thu", "fri", "sat"]}]
SKILLS = {"ann": ["Scrub", "Sister"], "bea": ["Scrub", "Sister"], "eve": ["Scrub"]}


class Theatres(CallingWard):
    """Three are on days, for two theatres and a float. Ann, Bea and Eve can scrub."""

    def __init__(self, clock, rules=(*COVER, RULES[2])):
        super().__init__(clock, WEEK, rules, SKILLS)
        self.admin = self.visitors["admin"] = member(self.ward, "Admin", "admin")
        self.add("Float")
        self.add("Theatre 1\n\n Theatre  2 ", skill="Scrub")
        self.ward.refresh_from_db()
        self.it_is(2, 5)

    def add(self, names, **terms):
        return self.admin.send(
            "posts", **{"names": names, "shifts": ["D"], "people": 1, "weekdays": every_day()} | terms
        )

    def post(self, name):
        return self.ward.posts.get(name=name)

    def board(self, by=None, route="by-post", *parts):
        """The page's table, as the names in each post's cells."""
        by = by or self.head
        weeks = by.get(by.url(route, *(parts or [self.period])), {"week": "all"}).context["shown"]
        rows = (row for week in weeks for shift in week.shifts for row in shift.rows)
        return {
            name: [" ".join([*(h.nurse.code for h in c.hands), *"?" * c.unfilled]) for c in cells]
            for name, cells in rows
        }

    def on(self, number):
        return {name: cells[number - 1] for name, cells in self.board().items() if cells[number - 1]}

    def choose(self, number, post, holder, taker, *draft):
        keys = {code: nurse.pk for code, nurse in self.nurses.items()}
        fields = {"shift": self.at(number, "D")[1].pk, "post": self.post(post).pk, "holder": keys.get(holder, "")}
        route, parts = ("draft-leaders", draft) if draft else ("leaders", [self.period])
        return self.head.send(route, *parts, day(number), taker=keys.get(taker, taker), **fields).text

    def draft(self, period, origin="made", **rows):
        roster = Inputs(period).filled({key: states(row) for key, row in (WEEK | rows).items()}, {})
        return start_draft(period, origin, roster, None)


@pytest.fixture
def ward(db, time_machine):
    return Theatres(time_machine)


def at(posts, code):
    return next(name for name, holder in posts.items() if holder == code)


def test_the_list_refuses_what_makes_no_sense_and_people_take_its_posts_in_turn(ward):
    assert "Line 2: “bay” is there twice" in ward.add("Bay\nbay").text
    assert "“Float” is a post on that shift already" in ward.add("float").text
    assert "Line 1: " in ward.add("x" * 201).text
    assert ward.add("Bay", people=0).context["form"].errors.keys() == {"people"}
    board = ward.board()
    assert board["Float"] == ["cal"] * 6  # though it is first in the list, it takes no one who can scrub
    assert {tuple(board["Theatre 1"]), tuple(board["Theatre 2"])} == {("ann", "bea") * 3, ("bea", "ann") * 3}
    ward.admin.send("move-post", ward.post("Theatre 1"), above=ward.post("Float").pk)
    assert list(ward.board().items()) == [(name, board[name]) for name in ("Theatre 1", "Float", "Theatre 2")]


def test_renaming_and_retiring_leave_past_days_alone(ward):
    before, terms = ward.board(), {"shifts": ["D"], "people": 1, "weekdays": every_day(), "skill": "Scrub"}
    ward.it_is(3, 5)
    ward.admin.send("post", ward.post("Theatre 1"), name="<b>Robot</b>", **terms)
    ward.admin.send("retire-post", ward.post("Float"))
    board = ward.board()
    assert board["Theatre 1"][:2] + board["<b>Robot</b>"][2:] == before["Theatre 1"]
    assert (board["Float"], board["No post"]) == (["cal"] * 2 + [""] * 4, [""] * 2 + ["cal"] * 4)
    assert "&lt;b&gt;Robot" in ward.head.get(ward.head.url("by-post", ward.period)).text
    assert "its posts stay as they were" in ward.choose(2, "Float", "cal", "ann")
    assert ward.board() == board


def test_a_sickness_moves_only_the_replacement_and_only_with_the_skill(ward):
    before, post = ward.board(), at(ward.on(2), "ann")
    ward.sick("ann", 2, until=3)
    assert f"Unfilled: {post}" in ward.head.read("today")
    assert f"Unfilled: {post}" in ward.head.read("print-day", day(2))
    ward.book("Eve", 2, "D")
    ward.book("Fay", 3, "D")
    before[post][1] = "eve"
    before[at({name: cells[2] for name, cells in before.items()}, "ann")][2] = "?"
    assert ward.board() == before | {"No post": ["", "", "fay", "", "", ""]}


def test_someone_without_a_post_stands_in_until_the_sickness_is_undone(ward):
    publish_draft(ward.draft(ward.period, "change", eve=".D....."), None)
    before = ward.on(2)
    assert before["No post"] == "eve"
    ward.sick("ann", 2)
    assert ward.on(2)[at(before, "ann")] == "eve"
    ward.head.send("undo-sick-call", ward.nurses["ann"].leave.get())
    assert ward.on(2) == before


def test_a_relief_after_midnight_and_a_guest_take_the_nights_post(db, time_machine):
    ward = Theatres(time_machine, [*COVER, RULES[1]])
    ward.add("Desk", shifts=["N"])
    ward.on_the_bank("Kit")
    ward.it_is(3, 1)
    ward.sick("dev", 2)
    assert ward.board()["Desk"] == ["dev", "?", "dev", "dev", "?", "?", "?"]
    ward.book("Eve", 2, "N", comes_at="02:00")
    ward.book("Kit", 5, "N")
    assert ward.board()["Desk"] == ["dev", "eve", "dev", "dev", ward.nurses["kit"].code, "?", "?"]
    assert (ward.nurses["eve"].duties.get().post, ward.duty("dev", 2).post) == ("Desk", "Desk")


def test_the_heads_choice_exchanges_two_tells_them_and_outlasts_later_versions(ward):
    ann, cal, post = ward.as_nurse("ann"), ward.as_nurse("cal"), at(ward.on(2), "ann")
    open_feed(ward.nurses["cal"], cal.account)

    def event():
        own = Calendar.from_ical(calendar_of(own_feed(ward.nurses["cal"]))).walk("VEVENT")[1]
        return str(own["summary"]).split(": ")[1], int(own["sequence"])

    before, (old_post, sequence) = ward.board(), event()
    for _click in range(2):
        assert f"{post} needs Scrub, which Cal does not have" in ward.choose(2, post, "ann", "cal")
    before[post][1], before["Float"][1] = "cal", "ann"
    assert ward.board() == ward.board(cal) == before
    assert (old_post, event()[0]) == ("Float", post) and event()[1] > sequence
    for visitor, now in ((cal, post), (ann, "Float")):
        assert visitor.account.notices.get(about="post_changed").body.endswith(now)
        assert f"Post: {now}" in visitor.read("my-shifts")
    assert "was changed after you opened" in ward.choose(2, post, "ann", "bea")
    assert "only someone who is on this shift" in ward.choose(2, post, "cal", "dev")
    assert "Choose who takes" in ward.choose(2, post, "cal", "x")

    first = ward.period.versions.get()
    publish_draft(ward.draft(ward.period, "change", ann="DDDDD..", eve=".....D."), None)
    assert "eve" in ward.on(6).values() and "No post" not in ward.on(6)
    publish_draft(restore(first, None), None)
    assert ward.board() == before

    in_the_api = {row["staff_id"]: row["post"] for row in shifts(ward.ward, day(2), day(2))}
    assert (in_the_api["cal"], in_the_api["dev"]) == (post, None)
    book = load_workbook(io.BytesIO(ward.head.get(ward.head.url("version-workbook", ward.period, 3)).content))
    assert (day(2), post, "Cal") in [(row[0].date(), *row[2:4]) for row in book["Posts"].iter_rows(5, values_only=True)]
    assert "Post: Float" in cal.get(cal.url("ward-roster")).text


def test_a_closed_post_is_not_unfilled_and_frees_its_holder_for_an_open_one(ward):
    ward.sick("ann", 2)
    open_post, other = at(ward.on(2), "?"), at(ward.on(2), "bea")
    ward.choose(2, other, "bea", "closed")
    assert ward.on(2) == {"Float": "cal", open_post: "bea"}
    assert "Unfilled" not in ward.head.read("today")


def test_a_drafts_choices_outlast_make_roster_and_are_published(db, time_machine):
    ward = Theatres(time_machine, [*COVER, IN_CHARGE | {"of": ["D"]}])
    period, cal = open_period(ward.ward, day(8), None), ward.as_nurse("cal")
    draft = ward.draft(period)
    before, leader = ward.board(None, "draft-by-post", period, 1), "bea" if 1 in in_charge_of(draft)["ann"] else "ann"
    assert before["Theatre 1"][0] != ward.board()["Theatre 1"][-1]  # the turns go on from the last period
    ward.choose(9, "Theatre 1", before["Theatre 1"][1], "cal", period, 1)
    ward.head.send("draft-leaders", period, 1, day(9), staff=leader)
    before["Float"][1], before["Theatre 1"][1] = before["Theatre 1"][1], "cal"
    assert ward.board(None, "draft-by-post", period, 1) == before
    assert cal.get(cal.url("by-post", period)).status_code == 404

    made = make_roster(period, ward.head.account, 1)
    period.solves.update(status="done")
    made.hold(draft.snapshot)  # as if the solver had found the same roster
    made.save()
    version = publish_draft(made, None, reason="As it is")
    assert ward.board(cal, "by-post", period) == before and 1 in version.in_charge[leader]
    assert not cal.account.notices.filter(about="post_changed")
    change = draft_to_change(period, None)
    assert "Change its posts there" in ward.choose(9, "Theatre 1", "cal", "closed", period, change.number)


def test_imported_posts_are_kept_for_past_days_and_none_are_invented(ward):
    period = open_period(ward.ward, day(8), None)
    ward.it_is(10, 5)
    draft, people, theatre = ward.draft(period, "import"), ward.nurses, ward.post("Theatre 2")
    unfit = [(people["dev"], day(8), theatre), (people["bea"], day(8), theatre)]
    assert give_posts(draft, [(people["cal"], day(8), theatre), *unfit]) == unfit
    lineups = lineups_of(publish_draft(draft, None))
    assert [lineup.date for lineup in lineups] == [day(8), *(day(10) + timedelta(n) for n in range(4))]
    assert [duty.post for duty in period.duties.filter(date=day(8)).order_by("nurse")] == ["", "", "Theatre 2", ""]


def test_the_turns_of_earlier_periods_count(ward):
    ward.ward.nurses.filter(code="cal").update(groups=["Scrub"])
    turns = Counter()
    for week in range(1, 4):
        period = open_period(ward.ward, day(1 + 7 * week), None)
        publish_draft(ward.draft(period, **dict.fromkeys(("ann", "bea", "cal"), "D......")), None, reason="As it is")
        turns.update((duty.nurse_id, duty.post) for duty in period.duties.exclude(posting=None))
    floated = {code: turns[ward.nurses[code].pk, "Float"] for code in ("ann", "bea", "cal")}
    assert floated["cal"] == 0 and sorted(floated.values()) == [0, 1, 2]  # Cal floated all through the first week


def test_a_swap_hands_the_post_over_and_half_a_days_leave_keeps_it(ward):
    before, bea, eve = ward.board(), ward.as_nurse("bea"), ward.as_nurse("eve")
    before[at(ward.on(4), "bea")][3] = "eve"
    swap = offer(bea, 4, "eve")
    eve.send("answer-swap", swap, status="accepted")
    ward.head.send("swap", swap)
    leave = grant_leave(ward.nurses["ann"], day(3), day(3), status="asked")
    ward.nurses["ann"].leave.update(part="second")
    ward.head.send("decide-leave", leave, status="approved")
    assert ward.board() == before
    assert "07:00–11:00" in ward.head.read("by-post", ward.period)


def test_the_workbook_with_posts_imports_again_unchanged(ward):
    book = ward.head.get(ward.head.url("version-workbook", ward.period, 1)).content
    Preview(ward.head, "roster", book, "roster.xlsx").confirm()
    draft = ward.period.drafts.last()
    assert (draft.origin, draft.roster) == ("import", ward.period.versions.get().roster)
