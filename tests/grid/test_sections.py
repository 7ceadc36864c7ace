"""The grid and the printout by team or role, the rest after a night, and six weeks on one sheet."""

import re

import pytest
from django.utils import translation

from exports.editions import Edition
from exports.paper import PaperLine, room_for_days, stretches
from exports.pdf import dump_pdf
from exports.printout import PrintOptions, dealt_under_headings, printout
from grid.cells import rest_sign
from tests.small_ward import day

GROUPS = {"ann": ["RN", "B"], "bea": ["HCA", "A"], "cal": ["RN", "A"], "dev": ["RN"]}
BY_TEAM, BY_ROLE = "A Bea Cal B Ann Others Dev", "RN Ann Cal Dev HCA Bea"


def set_up(small, **fields):
    for code, groups in GROUPS.items():
        small.ward.nurses.filter(code=code).update(groups=groups)
    type(small.ward).objects.filter(pk=small.ward.pk).update(**fields)
    small.ward.refresh_from_db()


def in_grid(visitor):
    body = visitor.read("ward-roster").partition("<tbody>")[2].partition("<tfoot>")[0]
    return " ".join(re.findall(r"<th .*?>(?:<span>)?([^<>]+)</", body, re.DOTALL))


def on_paper(small, visitor, **query):
    paper = visitor.get(visitor.url("published-printout", small.period), query).context["paper"]
    return " ".join(line.name for line in paper.pages[0].lines)


@pytest.mark.parametrize(
    ("fields", "order"),
    [({"signers": []}, "Ann Bea Cal Dev"), ({"teams": ["A", "B"]}, BY_TEAM), ({"staff_roles": ["RN", "HCA"]}, BY_ROLE)],
)
def test_a_ward_with_one_way_to_group_gets_it_without_a_control(small, fields, order):
    set_up(small, **fields)
    small.publish()
    assert in_grid(small.ann) == on_paper(small, small.ann) == order
    assert "group-by" not in small.ann.read("ward-roster")
    assert 'name="group"' not in small.ann.read("published-printout", small.period)


def test_a_ward_with_both_has_a_choice_that_the_printout_follows(small):
    set_up(small, teams=["A", "B"], staff_roles=["RN", "HCA"])
    small.publish()
    assert 'id="group-by"' in small.ann.read("ward-roster")
    assert in_grid(small.ann) == on_paper(small, small.ann, group="nonsense") == BY_TEAM
    small.ann.cookies["group_by"] = "role"
    assert in_grid(small.ann) == on_paper(small, small.ann) == BY_ROLE
    assert on_paper(small, small.ann, group="team") == BY_TEAM


def test_day_staff_stand_apart_from_night_staff_and_guests_come_last(small):
    set_up(small, teams=["A", "B"])
    for who, shift in ((["ann", "bea"], "D"), (["cal", "dev"], "N")):
        small.ward.rules.create(name=shift, kind="confined", definition={"who": who, "of": [shift]})
    small.publish()
    assert in_grid(small.head) == "Days: A Bea Days: B Ann Nights: A Cal Nights: Others Dev"
    small.ward.nurses.filter(code="bea").update(source="bank")
    assert in_grid(small.head).endswith("Dev From outside the ward Bea")


@pytest.mark.parametrize(("sizes", "pages"), [([20, 8, 19], [21, 29]), ([40, 5], [24, 24])])
def test_a_page_ends_with_a_group_where_that_fits(sizes, pages):
    lines = [PaperLine("", [], is_heading=not number) for size in sizes for number in range(size + 1)]
    found = list(dealt_under_headings(lines))
    assert [len(page) for page in found] == pages
    assert all(page[0].is_heading for page in found)


def test_the_night_staff_begin_a_page_where_that_fits():
    lines = [PaperLine("", [], is_heading=at in (0, 25, 28), begins_side=at in (0, 28)) for at in range(50)]
    assert [len(page) for page in dealt_under_headings(lines)] == [28, 22]


def test_six_weeks_stay_on_one_sheet_unless_the_totals_leave_no_room():
    assert len(stretches(42, room_for_days(5))) == 1
    assert len(stretches(42, room_for_days(6))) == len(stretches(56, room_for_days(3))) == 2


@pytest.mark.parametrize(("last", "is_told"), [(["OFF"], True), ([], False)])
def test_a_whole_rotation_tells_rest_after_a_night_from_a_day_off_everywhere(small, last, is_told):
    cycle = [["N"]] * 3 + [["OFF"]] * 3 + [last]
    small.ward.rules.create(name="R", kind="rotation", definition={"who": ["cal"], "cycle": cycle, "from": str(day(1))})
    version = small.publish()
    signs = "NNNz···" if is_told else "NNN····"
    paper = printout(Edition(version), PrintOptions())
    assert "".join(mark.text for mark in paper.pages[0].lines[2].marks) == signs
    assert ("Rest after a night" in [key.meaning for key in paper.pages[0].legend]) == is_told
    weeks = small.cal.get(small.cal.url("my-shifts")).context["weeks"]
    assert "".join(each.sign for week in weeks for each in week if each) == signs
    for page in (small.cal.read("ward-roster"), small.cal.read("my-shifts"), small.cal.read("my-day", day(4))):
        assert ("Rest after a night" in page) == is_told
    assert not is_told or dump_pdf(paper, "").startswith(b"%PDF")


def test_the_head_stands_first_unless_she_is_in_a_team(small):
    set_up(small, teams=["A", "B"])
    small.ward.nurses.filter(code="dev").update(groups=["head"])
    small.ward.nurses.filter(code="ann").update(groups=["head", "B"])
    small.publish()
    assert in_grid(small.ann) == on_paper(small, small.ann) == "Head of ward Dev A Bea Cal B Ann"
    small.ward.nurses.filter(code="dev").update(groups=["Kepala ruang"])
    small.publish(ann="DDD.D..", bea="...D.DD")
    assert on_paper(small, small.ann) == "Kepala ruang Dev A Bea Cal B Ann"


def test_the_sign_for_rest_is_the_languages_own_unless_the_ward_has_that_code():
    with translation.override("id"):
        assert (rest_sign(["P", "S", "M"]), rest_sign(["P", "Lp"])) == ("LP", "z")
