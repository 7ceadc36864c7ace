import pytest
from django.template.loader import render_to_string

from grid.goal_bars import distance
from grid.verdict import as_proven
from rosters.models import Solve


@pytest.mark.parametrize(
    ("objective", "bound", "words"),
    [
        ([0], [0], "Every goal is met."),
        ([3, 5], [3, 5], "That is the best possible."),
        ([100], [90], "On the goals, it is within 10% of the best possible."),
        ([100, 7], [90, 0], "On the most important goals that it may still improve on, it is within 10% of the"),
        ([0, 500], [0, 90], "A much better one may exist."),
    ],
)
def test_the_page_claims_what_is_proven_and_says_a_wide_gap(objective, bound, words):
    solve = Solve(summary={"objective": objective, "bound": bound})
    assert render_to_string("pages/planning/distance.html", {"distance": distance(solve)}).strip().startswith(words)


@pytest.mark.parametrize(
    ("objective", "bound", "words"),
    [
        ([3, 5], [3, 5], "The best possible roster, ready to publish"),
        ([0, 100], [0, 90], "A good roster, ready to publish"),
        ([0, 100], [0, 89], "Ready to publish"),
        ([100, 7], [99, 0], "Ready to publish"),
        ([100], [50], "Fit to publish, though a longer search may do much better"),
    ],
)
def test_a_roster_is_praised_only_as_far_as_is_proven(objective, bound, words):
    assert as_proven(Solve(summary={"objective": objective, "bound": bound})).text == words
