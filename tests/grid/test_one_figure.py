"""The sentence above a grid, its tiles and its rows of cover agree."""

from grid.goal_figures import figures
from grid.headline import Checked, weekends
from grid.layout import Grid
from solver import check
from tests.solver.cases import make_case, states


def test_the_sentence_counts_those_without_a_free_weekend_as_the_goal_does():
    """A has a free weekend in the period, and then works two running."""
    case = make_case({"kind": "free_weekend", "every": 2, "goal": "g"}, staff=[{"id": "a"}, {"id": "b"}], days=21)
    roster = {"a": states("......." + ".....D." * 2), "b": states(".....D." * 3)}
    score = check(case, roster)
    (clause,) = weekends(Checked(case, roster, score))
    assert (clause.text, str(figures(case, score)["g"])) == ("2 people with no free weekend in 2 running", "2 people")


def test_a_shift_that_lacks_only_its_senior_is_marked_on_both_rows():
    cover = {"kind": "cover", "of": ["N"], "on": ["mon"]}
    staff = [{"id": "a", "groups": ["senior"]}, {"id": "b"}]
    case = make_case(cover | {"min": 2}, cover | {"min": 1, "who": ["senior"]}, staff=staff)
    roster = {"a": states("......."), "b": states("N......")}
    cells = [cell for row in Grid(case, roster, check(case, roster)).cover() for cell in row.cells]
    assert [cell.text for cell in cells if "short" in cell.classes.split()] == ["1/2", "0/1"]
