import pytest

from planning.inputs.period import Inputs
from solver.io.cases import dump_case
from tests.solver.cases import case_of_real_rules, example, random_case
from tests.wards.editing import as_shown, edit, in_case
from wards.forms.rules import RuleForm
from wards.models import Ward
from wards.rules.vocabulary import Vocabulary
from wards.setup.creating import create_ward


def test_rules_read_as_sentences(cast):
    assert "<b>At most 2</b> <b>Night shifts</b> in a row, for <b>everyone but the head</b>" in cast.admin.read("rules")


@pytest.mark.slow
def test_saving_a_rule_untouched_keeps_its_meaning(db):
    examples = map(example, ["icu-fair", "icu-lived-in", "twelve-hour", "security"])
    for case in [*examples, case_of_real_rules(), *map(random_case, range(25))]:
        create_ward(ward := Ward(name="W"), case)
        words = Vocabulary(ward)
        for rule, original in zip(ward.rules.all(), case.rules, strict=True):
            if not original.in_editor:
                continue
            form = RuleForm(as_shown(RuleForm(None, rule, words)), rule, words)
            assert form.is_valid(), form.errors
            saved = form.save().parsed()
            worked_out = {"due", "past_hours", "past_days"} & original.as_data().keys()  # by the site, for each period
            saved = saved.but(**{key: getattr(original, key) for key in worked_out})
            assert (saved.name, saved.goal, list(saved.clauses(case))) == (
                original.name,
                original.goal,
                list(original.clauses(case)),
            )


@pytest.mark.slow
def test_a_changed_rule_reaches_the_next_case(cast):
    edit(cast, "Nights in a row", max=3, except_who=["head", "n02"])
    assert [(rule.max, rule.except_who) for rule in in_case(cast, "Nights in a row")] == [(3, ("head", "n02"))]


@pytest.mark.slow
def test_a_name_does_not_keep_a_number_that_the_rule_has_lost(cast):
    edit(cast, "Nights in a row", name="At most 2 nights")
    assert edit(cast, "At most 2 nights", max=3)[0].name == "At most 3 Night shifts in a row, for everyone but the head"


BAD_EDITS = [
    ("Nights in a row", {"min": 3}, "3 is above the most, 2"),
    ("Nights in a row", {"max": ""}, "Give the least, the most or both"),
    ("Nights in a row", {"max": 2.5}, "Enter a whole number"),
    ("Nights in a row", {"of": []}, "Choose at least one"),
    ("Night cover", {"on": ["dates"], "on_dates": "1/6/2099"}, "write it as YYYY-MM-DD"),
    ("Night cover", {"on": ["dates"], "on_dates": "2099-06-09..2099-06-02"}, "ends before it begins"),
    ("Night cover", {"on": ["dates"], "on_dates": ".."}, "write it as YYYY-MM-DD"),
    ("Nights shared fairly", {"measure": "points"}, "Select a valid choice"),
    ("No one bears too many unmet wishes", {"max": ""}, "Give the points"),
    ("Most hours", {"max_on": ["sun"]}, "not both"),
    ("Most hours", {"per": "window"}, "Give the number of days"),
    ("Most hours", {"max": "inf"}, "Enter a number"),
    ("Unwanted shifts", {"force": "hard"}, "Select a valid choice"),
]


@pytest.mark.slow
def test_a_bad_rule_is_explained_and_not_saved(cast):
    before = dump_case(Inputs(cast.period).build_case())
    for name, changes, message in BAD_EDITS:
        assert message in edit(cast, name, **changes)[1], (name, changes)
    assert dump_case(Inputs(cast.period).build_case()) == before


@pytest.mark.slow
def test_a_rule_is_hard_under_a_goal_or_off(cast):
    rule, goal = cast.ward.rules.get(name="Nights in a row"), cast.ward.goals.get(code="lone_days_off")
    for force, expected in [(goal.pk, ["lone_days_off"]), ("off", []), ("hard", [None])]:
        cast.admin.send("set-force", rule, force=force)
        assert [each.goal for each in in_case(cast, rule.name)] == expected


@pytest.mark.slow
def test_a_dated_rule_applies_only_to_the_period_of_its_dates(cast):
    fields = {"force": "hard", "penalty": 1, "step_0": ["work"], "who": ["n03"], "on": ["dates"]}
    cast.admin.send("add-rule", "pattern", name="Now", on_dates="2099-06-05, 2099-07-05", **fields)
    cast.admin.send("add-rule", "pattern", name="Later", on_dates="2099-07-05", **fields)
    assert [rule.on for rule in in_case(cast, "Now")] == [("2099-06-05",)]
    assert in_case(cast, "Later") == []


@pytest.mark.slow
def test_a_range_of_dates_applies_to_each_period_that_it_touches(cast):
    dates = "2099-05-01..2099-05-09, 2099-06-29 .. 2099-07-10 2099-06-05"
    rule, _ = edit(cast, "Night cover", on=["dates"], on_dates=dates)
    assert rule.definition["on"] == ["2099-05-01..2099-05-09", "2099-06-29..2099-07-10", "2099-06-05"]
    assert in_case(cast, rule.name)[0].days(Inputs(cast.period).build_case()) == {4, 28, 29}
    assert edit(cast, rule.name)[0].definition == rule.definition


def test_saving_keeps_the_figures_that_the_editor_does_not_show(cast):
    figures = {"contracts": {"n02": 0.8}, "carried": {"n03": -1.5}}
    cast.ward.rules.filter(name="Nights shared fairly").update(definition={"of": ["M"], **figures})
    assert edit(cast, "Nights shared fairly", measure="hours")[0].definition == {"of": "hours", **figures}


@pytest.mark.slow
def test_a_true_day_off_is_told_from_the_day_after_a_night(cast):
    _, page = edit(cast, "A day off for each Sunday and holiday", not_after=["M"])
    assert "but not on the day after Night" in page
    assert [rule.not_after for rule in in_case(cast, "A day off for each Sunday and holiday")] == [("M",)]


def test_a_rule_for_no_one_is_not_widened_to_everyone_by_saving(cast):
    cast.ward.rules.create(kind="weekends", name="Own", definition={"max": 0, "who": ["n12"]})
    cast.admin.send("remove-nurse", cast.nurses[11])
    rule, page = edit(cast, "Own")
    assert "Choose at least one person or group" in page and rule.definition["who"] == []


@pytest.mark.slow
def test_goals_are_saved_together_or_not_at_all(cast):
    first, second = cast.ward.goals.all()[:2]

    def save(second_weight):
        rows = {first: ("A", 1, 2.5, 4), second: ("B", 3, second_weight, 0)}
        keys = ("name", "priority", "weight", "target")
        data = {
            f"goal-{goal.pk}-{key}": value for goal, row in rows.items() for key, value in zip(keys, row, strict=True)
        }
        cast.admin.send("rules", **data)
        return [(g.priority, g.weight, g.target) for g in Inputs(cast.period).build_case().goals[:2]]

    assert save(-1) == [(1, 1, 0), (2, 1, 12)]
    assert save(7) == [(1, 2.5, 4), (3, 7, 0)]


@pytest.mark.slow
def test_a_goal_goes_only_when_no_rule_counts_toward_it(cast):
    goal = cast.ward.goals.get(code="shift_wishes")
    assert "still count toward" in cast.admin.send("remove-goal", goal).text
    cast.admin.send("set-force", goal.rules.get(), force="off")
    assert "Removed: Unwanted shifts" in cast.admin.send("remove-goal", goal).text
    assert "shift_wishes" not in Inputs(cast.period).build_case().goal
