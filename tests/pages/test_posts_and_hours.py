"""Where posts, the leader and a sick call meet skills, own times, loans and leavers."""

import pytest

from audit.anonymising import Plan, anonymise
from audit.leavers import Leaver
from planning.drafts.lifecycle import draft_to_change
from publishing.versions import publish_draft
from rosters.cover.charge import in_charge_of
from rosters.models import Swap
from tests.changes.calls.conftest import CallingWard, names
from tests.changes.swaps.test_swaps import offer
from tests.hospital_wide.conftest import TwoWards
from tests.hospital_wide.test_loans import SHORT, accept, lend
from tests.pages.test_posts import COVER, Theatres, at
from tests.pages.test_today import IN_CHARGE
from tests.small_ward import RULES, day
from tests.steps import grant_leave
from wards.calendar.periods import open_period
from wards.models import Limit

pytestmark = pytest.mark.slow
LEADER = IN_CHARGE | {"of": ["D"]}


@pytest.fixture
def ward(db, time_machine):
    return Theatres(time_machine)


def give_hours(ward, code, start="09:00", end="13:00"):
    ward.nurses[code].limits.create(kind=Limit.Kind.HOURS, shifts=["D"], start=start, end=end)


def leaves_at_eleven(ward, code, number):
    leave = grant_leave(ward.nurses[code], day(number), day(number), status="asked")
    ward.nurses[code].leave.update(part="second")
    ward.head.send("decide-leave", leave, status="approved")


def test_whoever_is_offered_or_booked_a_shift_is_shown_with_their_own_times(db, time_machine):
    ward = CallingWard(time_machine)
    ward.it_is(1, 5)
    ann, fay = ward.as_nurse("ann"), ward.as_nurse("fay")
    give_hours(ward, "fay")  # she is under contract, and so would be first
    offer(ann, 4, "fay")
    assert Swap.objects.get().lines[1].endswith("(09:00–13:00)")
    assert "09:00–13:00" in fay.account.notices.get(about="swap_offered").body
    ward.sick("ann", 2)
    assert names(ward.people(2, "D").own)[-1] == "Fay"
    assert "only 09:00–13:00" in ward.head.read("find-cover", *ward.at(2, "D"))
    ward.head.send("ask-everyone", *ward.at(2, "D"))
    assert "09:00–13:00" in fay.account.notices.get(about="shifts_open").body
    assert "09:00–13:00" in fay.read("my-shifts").split('id="openings"')[-1].split("Open shifts that")[-1]
    draft = draft_to_change(ward.period, None)
    able = ward.head.get(ward.head.url("gaps", ward.period, draft.number)).context["rows"][0][1]
    assert (able[-1].change.staff, able[-1].presence.times) == ("fay", "09:00–13:00")
    assert ", 09:00–13:00." in ward.book("Fay", 2, "D").text
    assert fay.account.notices.get(about="roster_changed").body.endswith("09:00–13:00")


def test_the_list_ranks_by_the_vacated_post_and_a_booking_makes_the_exchange(ward):
    post = at(ward.on(2), "ann")
    ward.sick("ann", 2)
    people = ward.people(2, "D")
    assert people.open_posts == [f"{post} (needs Scrub)"]
    assert [(row.contact.nurse.name, row.skills, row.about_posts) for row in people.own] == [
        ("Eve", ["Scrub"], f"Can take {post}."),
        ("Fay", [], f"{post} would stay unfilled."),
    ]
    cal = ward.as_nurse("cal")
    ward.nurses["cal"].limits.create(kind=Limit.Kind.SKILL, group="Scrub")
    assert f"Cal could move from Float to {post}." in ward.head.read("today")
    assert "would free a colleague" in ward.people(2, "D").own[1].about_posts
    said = ward.book("Fay", 2, "D").text
    assert f"Cal takes {post}." in said and "Fay takes Float." in said
    assert (ward.on(2)[post], ward.on(2)["Float"]) == ("cal", "fay")
    assert cal.account.notices.get(about="post_changed").body.endswith(post)


def test_a_post_that_is_unfilled_in_some_days_is_on_today_and_in_the_headline(ward):
    post = at(ward.on(6), "ann")
    ward.sick("ann", 6)
    assert f"Unfilled: {post}." in ward.book("Fay", 6, "D").text
    today = ward.head.get(ward.head.url("today"))
    (section,) = today.context["sections"]
    assert section.title == "Unfilled posts" and section.items[0].text.endswith(post)
    assert ward.head.url("by-post", ward.period) in today.text
    assert f"1 unfilled post ({post})" in ward.head.read("version", ward.period, 2)


def test_shorter_hours_get_the_last_post_or_none_and_whoever_steps_in_is_told(ward):
    ward.ward.posts.update(skill="")
    give_hours(ward, "ann")
    period = open_period(ward.ward, day(8), None)
    draft = ward.draft(period, eve="DD.....")
    board = ward.board(None, "draft-by-post", period, draft.number)
    assert (board["No post"][:2], board["Theatre 2"][2:]) == (["ann"] * 2, ["ann"] * 4)

    publish_draft(ward.draft(ward.period, "change", eve="..D...."), None)
    assert ward.on(3)["No post"] == "ann"
    ann = ward.as_nurse("ann")
    post = at(ward.on(3), "bea")
    ward.sick("bea", 3)
    assert ann.account.notices.get(about="post_changed").body.endswith(post)


def test_a_published_drafts_pages_lead_to_the_posts_and_other_shifts_have_a_row(ward):
    response = ward.head.get(ward.head.url("draft-by-post", ward.period, 1), follow=True)
    ((shift, cells),) = response.context["shown"][0].others
    assert shift.shift.code == "N" and [[h.nurse.code for h in c.hands] for c in cells] == [["dev"]] * 4 + [[]] * 2
    response = ward.head.get(ward.head.url("draft-leaders", ward.period, 1, day(3)), follow=True)
    assert response.context["lineups"] and not response.context["is_draft"]


def test_a_leader_is_named_under_a_cover_that_came_after_publishing_and_outlasts_a_booking(ward):
    definition = {key: value for key, value in LEADER.items() if key not in ("kind", "name")}
    ward.ward.rules.create(kind="cover", name="Leader", definition=definition)
    ward.head.send("leaders", ward.period, day(3), staff="bea")
    ward.sick("cal", 3)
    ward.book("Eve", 3, "D")
    assert ward.period.versions.last().in_charge == {"bea": [2]}
    assert "no one on it may be in charge" in ward.head.read("leaders", ward.period, day(7))


def test_someone_who_misses_part_of_a_shift_is_not_proposed_to_lead_it_nor_stays_so_in_silence(db, time_machine):
    ward = Theatres(time_machine, [*COVER, LEADER | {"on": COVER[0]["on"]}, RULES[2]])
    leader = ward.period.duties.get(date=day(4), is_in_charge=True).nurse
    leaves_at_eleven(ward, leader.code, 4)
    (section,) = ward.head.get(ward.head.url("today")).context["sections"]
    assert section.items[0].text.endswith(f"{leader} is in charge, but is there only 07:00–11:00.")
    assert "only 07:00–11:00" in ward.head.read("leaders", ward.period, day(4))
    ward.head.send("settle", ward.period, item=section.items[0].key, answer="keep")
    assert not ward.head.get(ward.head.url("today")).context["sections"]

    draft = ward.draft(open_period(ward.ward, day(8), None), bea="DDDDD..", eve=".....D.")
    assert "ann" in in_charge_of(draft)
    give_hours(ward, "ann")
    assert publish_draft(draft, None).in_charge == {"bea": [0, 1, 2, 3, 4]}
    assert "no one is in charge" in ward.head.read("today")


def test_a_loan_leaves_the_post_open_at_home_and_takes_one_abroad(db):
    two = TwoWards()
    for one in (two.north, two.south):
        one.ward.posts.create(name="Bay", shifts=["D"])
    two.north.publish()
    two.south.publish(gus="...D.DD", **SHORT)
    lend(two, "eve", 5)
    accept(two, "D")
    assert [duty.post for duty in two.south.period.duties.filter(date=day(5), nurse__code="g01")] == ["Bay"]
    sections = two.north.head.get(two.north.head.url("today")).context["sections"]
    assert [(item.date, item.size) for each in sections if each.kind == "post" for item in each.items] == [(day(5), 1)]


def test_a_leavers_past_posts_stay_without_their_name(ward):
    before, cal = ward.board(), ward.nurses["cal"]
    ward.it_is(9, 5)
    cal.name, cal.leaves_on = "Cal Okonkwo", day(7)
    cal.save()
    plan = Plan(Leaver.of(cal), ward.admin.account)
    placeholder = anonymise(plan, [each.key for each in plan.texts])
    cal.refresh_from_db()
    assert ward.board() == before | {"Float": [cal.code] * 6}
    page = ward.head.read("by-post", ward.period)
    assert page.count(placeholder) == 6 and "Okonkwo" not in page
