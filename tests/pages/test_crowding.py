"""What the head reads where many want one day, or are on one shift."""

import html
import re

from tests.pages import test_moves
from tests.pages.test_moves import reasons_in, text_of
from tests.planning.inputs.test_wanted_days import want
from tests.small_ward import day
from tests.solver.cases import states

rotating = test_moves.rotating


def test_the_head_sees_the_shifts_that_wanted_days_take_from_the_rotation(rotating):
    want(rotating, ann=[2, 6], cal=[4])
    page = text_of(rotating.head.get(rotating.head.url("tightness-in", rotating.period), {"part": "wanted"}).text)
    assert "Tue 2 Jun : wanted by Ann. By the rotation, Day on Tue 2 Jun would be 0 of 1." in page
    assert "Thu 4 Jun : wanted by Cal. By the rotation, Night on Wed 3 Jun would be 0 of 1." in page
    assert "6 Jun" not in page and "Too few others" not in page


def test_a_rule_speaks_once_in_a_cell_and_after_the_reason_for_its_move(rotating):
    rotating.ward.rules.create(kind="spare", name="Even", goal=rotating.ward.goals.first(), definition={})
    draft = rotating.draft(bea="D..NDDD", cal="DNN....", dev="D..NNNN")
    page = html.unescape(rotating.head.read("draft", rotating.period, draft.number))
    assert '"Monday 1 June; Night cover: 0 there, 1 short of 1; Even: 4 there, 2 more than 2"' in page
    assert re.search(r'title="Night; In the rotation: Day off. Why: [^"]*[^.]; Rest: ', page)


def test_a_move_names_all_whose_place_it_fills(rotating):
    rotating.ward.rules.filter(kind="rotation", definition__who=["bea"]).update(
        definition={"who": ["bea"], "cycle": [[state] for state in states("D....DD")], "from": str(day(1))}
    )
    want(rotating, ann=[1], bea=[1])
    draft = rotating.draft(ann=".DDD...", bea=".....DD", dev="D..NNNN")
    (why,) = [why for why in reasons_in(rotating.head.read("draft", rotating.period, draft.number)) if "0 of 1" in why]
    assert "Day would be 0 of 1: Ann and Bea were moved off it." in why
