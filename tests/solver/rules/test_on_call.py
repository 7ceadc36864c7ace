"""Duties that are added to a shift or a day off: worked examples, refusals, files, and brute force."""

import io
import itertools
import random
from datetime import date

import pytest
from openpyxl import load_workbook

from roster_site.command import main
from solver import InputError, check
from solver.infeasibility.counting import Counting
from solver.io.cases import dump_case, load_case
from solver.io.rosters import dump_roster, load_roster
from solver.io.workbook import dump_workbook
from solver.mip import highs
from solver.portfolio import one_core
from solver.problem.dead_ends import dead_ends
from solver.problem.next_period import rules_ahead
from solver.repair.fewest_changes import repair_roster
from solver.repair.settled import Keep
from solver.results.result import Status
from solver.rules import KINDS, parse_rule
from solver.rules.sentences import Wording
from solver.scoring.changes import differences
from solver.scoring.clause_rules import clause_rule
from solver.whatif.need import NeedSearch, with_more
from solver.whatif.standby import with_stand_ins
from solver.whatif.thin import thin_shifts
from solver.whatif.why_not import Verdict, why_not
from tests.solver.cases import best_rank, case_with_on_call, example, make_case
from tests.solver.portfolio.test_methods import assert_true_reports, result_of
from tests.solver.repair.test_fewest_changes import random_roster, rosters
from tests.solver.whatif.test_hard_questions import all_rosters, has_roster

EARLY = {"code": "F", "name": "Früh", "start": "07:15", "end": "15:27", "hours": 7.7}
LATE = {"code": "S", "name": "Spät", "start": "11:48", "end": "20:00", "hours": 7.7}
ON_SITE = {"code": "B", "start": "20:00", "end": "07:15", "hours": 6.75, "working_hours": 11.25}
AT_HOME = {"code": "R", "start": "15:30", "end": "07:15", "hours": 0}
SHIFTS = [EARLY, LATE, ON_SITE | {"on_top_of": ["S", "OFF"]}, AT_HOME | {"on_top_of": ["F", "OFF"]}]
MONDAY = date(2024, 1, 1)
REST = {"kind": "rest", "min_hours": 11}


def ward(*rules, people="a", shifts=SHIFTS, **fields):
    return make_case(*rules, **{"shifts": shifts, "staff": [{"id": key} for key in people], **fields})


def cover(code, **bounds):
    return {"kind": "cover", "name": code, "of": [code], "min": 1, **bounds}


def findings(rule, *rows, shifts=SHIFTS, **person):
    roster = dict(zip("ab", map(str.split, rows), strict=False))
    staff = [{"id": key, **person} for key in roster]
    score = check(ward(rule, shifts=shifts, days=len(roster["a"]), staff=staff), roster)
    return [*score.hard, *score.penalties]


def size(rule, *rows, **options):
    return sum(each.size for each in findings(rule, *rows, **options))


def total(of, row, **options):
    return size({"kind": "total", "of": of, "max": 0}, row, **options)


@pytest.mark.parametrize(
    ("row", "working", "contract"), [("S+B", 18.95, 14.45), ("F F F F S+B OFF OFF", 49.75, 45.25), ("F+R", 7.7, 7.7)]
)
def test_working_time_and_the_contract_count_their_own_figures(row, working, contract):
    assert (total("working_hours", row), total("hours", row)) == (working, contract)
    assert size({"kind": "average", "max": 0, "weeks": 1}, row) == working
    assert size({"kind": "contract", "within": 0, "due": {"a": 0}}, row) == contract


def test_a_week_with_on_call_on_site_is_over_48_hours():
    rule = {"kind": "total", "name": "Week", "of": "working_hours", "max": 48, "per": "week"}
    assert size(rule, "F F F F S+B OFF OFF") == 1.75
    assert Wording({}).sentence(parse_rule(rule)).startswith("At most 48 hours of working time in a week")


def test_on_call_that_stands_alone_is_a_shift_with_two_figures():
    assert [total(of, "B", shifts=[ON_SITE]) for of in ("working_hours", "hours")] == [11.25, 6.75]


def test_rest_begins_when_on_call_on_site_ends_and_ignores_on_call_at_home():
    assert [each.detail for each in findings(REST, "S+B S OFF+B F")] == [
        "4.55 hours from B to S",
        "0 hours from B to F",
    ]
    assert not findings(REST, "F+R F OFF+R F")
    assert ward().nights == {"S+B", "OFF+B"}


def test_a_call_out_is_work_and_cuts_into_the_rest():
    shifts = [*SHIFTS, {"code": "X", "start": "12:00", "end": "12:00", "hours": 0, "extra": True}]
    stint = {"date": "2024-01-02", "shift": "X", "start": "02:00", "end": "04:00", "hours": 2, "extra": True}
    called = {"shifts": shifts, "stints": [stint]}
    assert [total(of, "F+R OFF", **called) for of in ("working_hours", "hours")] == [9.7, 9.7]
    assert [each.detail for each in findings(REST, "F+R F", **called)] == ["3.25 hours from an extra duty to F"]


def test_other_times_change_the_shift_and_leave_the_duty_on_top():
    stint = {"date": "2024-01-01", "shift": "S", "start": "14:00", "end": "18:00", "hours": 4}
    assert total("working_hours", "S+B", stints=[stint]) == 15.25
    assert not findings(REST, "S+B", stints=[stint])


@pytest.mark.parametrize(
    ("rule", "rows", "expected"),
    [
        (cover("S"), ["S+B OFF+B"], 1),
        (cover("B"), ["S+B OFF+B S"], 1),
        ({"kind": "total", "of": ["S", "B"], "max": 0}, ["S+B"], 1),
        ({"kind": "total", "of": ["OFF"], "max": 0}, ["OFF OFF+B OFF+R"], 3),
        ({"kind": "total", "of": ["rest"], "max": 0}, ["OFF OFF+B OFF+R"], 2),
        ({"kind": "total", "of": {"S": 1, "B": 10, "F+R": 100, "F": 1000}, "max": 0}, ["S+B F+R"], 111),
        ({"kind": "total", "of": {"work": 1}, "max": 0}, ["S+B OFF+B OFF+R F+R"], 3),
        ({"kind": "pattern", "sequence": [["B"], ["F"]]}, ["S+B F+R"], 1),
        ({"kind": "pattern", "sequence": [["S alone"]]}, ["S+B S"], 1),
        ({"kind": "run", "of": ["work"], "max": 2}, ["F F OFF+R F F OFF+B"], 1),
        ({"kind": "weekends", "max": 0}, ["F F F F F OFF+R OFF", "F F F F F OFF OFF+B"], 1),
        ({"kind": "free_weekend", "every": 1}, ["F F F F F OFF+R OFF", "F F F F F OFF OFF+B"], 1),
        ({"kind": "whole_weekends"}, ["F F F F F OFF+B OFF+B", "F F F F F F OFF+R"], 1),
        ({"kind": "steady"}, ["S S+B S+B F+R F"], 1),
        ({"kind": "forward"}, ["F+R F S+B S F+R"], 1),
        ({"kind": "recovery", "of": ["B"], "days_off": 1}, ["S+B S+B OFF+R S+B S"], 1),
        ({"kind": "block_rest", "of": ["B"], "min_hours": 25}, ["S+B OFF+R F"], 1),
        ({"kind": "confined", "of": ["S", "R"]}, ["S S+B OFF+R F+R"], 2),
        ({"kind": "reserved", "of": ["B"], "who": ["a"]}, ["S+B S", "S OFF+B"], 1),
        ({"kind": "apart"}, ["S+B S+B F", "S OFF+B S"], 2),
        ({"kind": "together", "of": ["S"], "who": ["a"], "partners": ["b"]}, ["S+B S S+B", "S S+B OFF+B"], 1),
    ],
)
def test_a_cell_is_in_both_of_its_states(rule, rows, expected):
    assert size(rule, *rows) == expected


@pytest.mark.parametrize(
    ("of", "cell", "expected"),
    [(["work", "OFF"], "S+B", 23), (["work", "OFF"], "OFF+R", 12), (["B"], "S+B", 22), (["OFF"], "OFF+B", 4)],
)
def test_wishes_count_the_scores_of_both(of, cell, expected):
    sheet = {"2024-01-01": {"S": 1, "B": 2, "OFF": 4, "R": 8, "S+B": 20}}
    assert size({"kind": "wishes", "of": of, "goal": "g"}, cell, penalties=sheet) == expected


def test_the_cover_that_shares_and_spares_go_by_has_the_shift_and_the_duty_on_top():
    rules = cover("S"), cover("B"), {"kind": "share", "of": "hours", "goal": "g"}, {"kind": "spare", "goal": "g"}
    case = ward(*rules, people="ab", days=2, shifts=[LATE, ON_SITE | {"on_top_of": ["S"]}])
    assert [part.share for part in case.rules[2].parts(case)] == [14.45, 14.45]
    assert min(part.max for part in case.rules[3].parts(case) if part.of == ("S",)) == 2
    case = ward(*rules, people="ab", days=2)
    assert [part.share for part in case.rules[2].parts(case)] == [14.45, 14.45]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ([{"on_top_of": ["S"]}], r'shifts\[4\] "Q", on_top_of: 16:00 to 22:00 overlaps "S", 11:48 to 20:00'),
        (
            [{"on_top_of": ["F"], "earlier": [{"until": "2024-01-02", "start": "15:00", "end": "22:00"}]}],
            'overlaps "F", 07:15 to 15:27, until 2024-01-02',
        ),
        ([{"on_top_of": ["B"]}], '"B" is an added duty itself'),
        ([{"on_top_of": ["LEAVE"]}], "no duty can be added to LEAVE"),
        ([{"on_top_of": ["Z"]}], 'unknown shift "Z"'),
        ([{"on_top_of": []}], "needs at least one shift"),
        ([{"on_top_of": ["F"], "elsewhere": True}], "cannot be given together"),
        ([{"elsewhere": True}, {"code": "P", "on_top_of": ["Q"]}], '"Q" is not one of this ward'),
        ([{"code": "S+B"}], r'"B" on top of "S" is written "S\+B", and so is the shift "S\+B"'),
        ([{"code": f"Q{n}", "on_top_of": ["F", "OFF"]} for n in range(30)], "66 states, which is past the limit of 64"),
    ],
)
def test_an_added_duty_that_makes_no_sense_is_refused(more, message):
    with pytest.raises(InputError, match=message):
        ward(shifts=[*SHIFTS, *({"code": "Q", "start": "16:00", "end": "22:00"} | each for each in more)])


def test_an_added_duty_is_refused_where_it_would_stand_alone():
    with pytest.raises(InputError, match=r'fixed.2024-01-01: "B" is an added duty.*"S\+B", "OFF\+B"'):
        ward(staff=[{"id": "a", "fixed": {"2024-01-01": "B"}}])
    with pytest.raises(InputError, match=r'"a" on 2024-01-02: "B" is an added duty'):
        load_roster(ward(days=2), b"staff,2024-01-01,2024-01-02\na,S,B\n")
    with pytest.raises(InputError, match="compares only the shifts"):
        ward({"kind": "steady", "of": ["B"]})
    with pytest.raises(InputError, match="cannot have other times"):
        total("hours", "S", stints=[{"date": "2024-01-01", "shift": "B", "start": "20:00", "end": "23:00", "hours": 3}])


def test_a_code_with_a_plus_is_still_one_shift():
    assert total(["S"], "S+B S", shifts=[LATE, EARLY | {"code": "S+B"}]) == 1


def test_files_keep_the_added_duties(tmp_path, capsys):
    case = ward(people="ab", families={"days": ["F"]}, shifts=[*SHIFTS[:3], AT_HOME | {"on_top_of": ["days", "OFF"]}])
    roster = {"a": ("S+B", "OFF", "F+R", "F", "S", "OFF+B", "OFF+R"), "b": ("S", *["F"] * 6)}
    assert load_case(dump_case(case).encode()).as_data() == case.as_data()
    assert load_roster(case, dump_roster(case, roster).encode()) == roster
    book = dump_workbook(case, roster)
    assert load_roster(case, book) == roster
    rows = {row[0]: row for row in load_workbook(io.BytesIO(book)).active.values}
    assert (rows["a"][9:], rows["Total Spät"][2], rows["Total B"][2]) == ((2, 2, 2, 2, 3, 0, 44.3), 2, 1)

    (path := tmp_path / "case.json").write_text(dump_case(case))
    (tmp_path / "roster.csv").write_text(dump_roster(case, roster))
    assert main(["check", str(path), str(tmp_path / "roster.csv")]) == 0
    assert "on B 1 0 0 0 0 1 0" in " ".join(capsys.readouterr().out.split())
    assert main(["model", str(path), "--out", str(tmp_path / "model.lp")]) == 0


def test_each_kinds_clauses_find_as_much_as_its_checker():
    kinds = set()
    for seed in range(60):
        case, chance = case_with_on_call(seed, sizes=((2, 7), (3, 4))), random.Random(seed)
        kinds |= {rule.kind for rule in case.rules}
        samples = [case.lines(random_roster(case, chance)) for _roster in range(3)]
        for rule in case.plain_rules:
            both = rule, clause_rule("clauses", list(rule.clauses(case)))
            for lines in samples:
                one, other = (sum(breach.size for breach in each.breaches(case, lines)) for each in both)
                assert one == pytest.approx(other), (seed, rule.kind)
    assert kinds == set(KINDS)


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.slow
def test_the_optimum_is_that_of_brute_force(seed):
    case = case_with_on_call(seed)
    best = best_rank(case)
    assert_true_reports(case, best)
    assert not (best and Counting(case).conflicts())
    for run in (highs.run, one_core.run):
        result = result_of(run, case)
        assert result.status == (Status.OPTIMAL if best else Status.INFEASIBLE)
        assert result.rank == pytest.approx(best or ())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_a_repair_has_the_fewest_changes_and_then_the_best_goals(seed):
    case = case_with_on_call(3 * seed + 1, sizes=((1, 3), (2, 2)))
    case = case.but(staff=tuple(person.but(fixed={}, lost={}) for person in case.staff))
    kept = random_roster(case, random.Random(seed))
    scores = ((len(differences(case, kept, roster)), check(case, roster)) for roster in rosters(case))
    best = min(((count, score.objective) for count, score in scores if not score.hard), default=None)
    result = repair_roster(case, Keep(kept), time_limit=120)
    assert (result.roster and (len(result.changes), result.score.objective)) == best


@pytest.mark.slow
def test_on_call_can_still_be_added_to_a_shift_that_has_begun():
    staff = [{"id": "a", "fixed": {"2024-01-01": "LEAVE"}}, {"id": "b"}, {"id": "c"}]
    case = ward(cover("F", min=2), cover("R"), days=1, staff=staff, shifts=[EARLY, AT_HOME | {"on_top_of": ["F"]}])
    keep = Keep({"a": ["F+R"], "b": ["F"], "c": ["OFF"]}, MONDAY, begun=frozenset("F"))
    assert [(each.staff, each.after) for each in repair_roster(case, keep, time_limit=120).changes] == [("b", "F+R")]


@pytest.mark.slow
def test_too_few_for_the_on_call_is_counted_left_open_and_made_up():
    case = ward(cover("S"), cover("B"), {"kind": "total", "name": "Few", "of": ["B"], "max": 1}, people="ab", days=3)
    (conflict,) = Counting(case).conflicts()
    assert (set(conflict.rules), conflict.shortage.needed, conflict.shortage.available) == ({"B", "Few"}, 3, 2)
    closest = repair_roster(case, closest=True, spread=True, explain=False, time_limit=120)
    assert [each.rule for each in closest.score.hard] == ["B"]
    assert NeedSearch(case, 120).fewest(["a"]).more == {"a": 1}


@pytest.mark.slow
def test_why_not_takes_away_the_on_call_and_leaves_the_shift():
    staff = [{"id": "a", "penalties": {"2024-01-01": {"B": 3}}}, {"id": "b"}]
    case = ward(cover("S", min=2), cover("B"), {"kind": "wishes", "of": ["work"], "goal": "g"}, days=1, staff=staff)
    answer = why_not(case, Keep({"a": ["S+B"], "b": ["S"]}), "a", MONDAY, time_limit=120)
    assert [(each.staff, each.after) for each in answer.ways[0].changes] == [("a", "S"), ("b", "S+B")]
    assert why_not(case, Keep({"a": ["S"], "b": ["S+B"]}), "a", MONDAY, time_limit=1).verdict == Verdict.NOTHING_BETTER


def on_call_ward(seed, days):
    """Two people with a random need for shifts and on-call, and a random limit."""
    chance = random.Random(seed)
    limits = [
        REST,
        {"kind": "total", "of": "working_hours", "max": 20},
        {"kind": "run", "of": ["B", "R"], "max": 1},
        {"kind": "pattern", "sequence": [["B"], ["work"]]},
    ]
    covers = [cover(code) for code in (chance.choice("FS"), chance.choice("BR"))]
    sheet = {"2024-01-01": {code: chance.randint(0, 2) for code in ("F", "S", "B", "R", "OFF")}}
    wishes = {"kind": "wishes", "of": ["work", "OFF"], "goal": "g"}
    staff = [{"id": "a", "penalties": sheet}, {"id": "b"}]
    return ward(*covers, *chance.sample(limits, 2), wishes, days=days, staff=staff)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.slow
def test_the_fewest_more_people_are_those_of_brute_force(seed):
    case = on_call_ward(seed, days=3)
    case = case.but(staff=case.staff[:1])
    fewest = next(more for more in range(6) if has_roster(with_more(case, {"a": more}, ())))
    assert NeedSearch(case, 120).fewest(["a"]).more == {"a": fewest}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_why_not_finds_the_fewest_changes_of_brute_force(seed):
    case = next(filter(has_roster, (on_call_ward(10 * seed + attempt, days=2) for attempt in range(10))))
    sheet = case.person["a"].penalties[MONDAY]
    costs = {state: sum(sheet[part] for part in state.split("+")) for state in case.free_states}
    lawful = [roster for roster in all_rosters(case) if not check(case, roster).hard]
    kept = max(lawful, key=lambda roster: costs[roster["a"][0]])
    granting = [roster for roster in lawful if costs[roster["a"][0]] == min(costs.values())]
    answer = why_not(case, Keep(kept), "a", MONDAY, time_limit=120)
    assert answer.verdict == (Verdict.POSSIBLE if granting else Verdict.FORBIDDEN)
    if granting:
        assert len(answer.ways[0].changes) == min(len(differences(case, kept, roster)) for roster in granting)


@pytest.mark.slow
def test_a_stand_in_is_kept_for_on_call():
    shifts = [LATE, ON_SITE | {"on_top_of": ["S"]}]
    case = ward(cover("B", on=["mon"]), REST, people="ab", days=2, shifts=shifts)
    kept = {"a": ["S+B", "OFF"], "b": ["OFF", "S"]}
    assert [(each.day, each.shift) for each in thin_shifts(case, kept)] == [(0, "S+B")]
    roster = with_stand_ins(case, Keep(kept), 600)
    assert not check(case, roster).hard and not list(thin_shifts(case, roster))


@pytest.mark.parametrize(
    "rule",
    [
        REST,
        {"kind": "run", "of": ["rest"], "max": 2},
        {"kind": "pattern", "sequence": [["S alone"], ["R"]]},
        {"kind": "total", "of": "working_hours", "max": 30, "per": "week"},
    ],
    ids=lambda rule: rule["kind"],
)
def test_rules_ahead_forbid_what_one_long_period_would(rule):
    chance, verdicts = random.Random(1), set()
    first, second, both = ward(rule, days=2), ward(rule, days=2, start="2024-01-03"), ward(rule, days=4)
    for _ in range(150):
        early, late = random_roster(first, chance), random_roster(second, chance)
        if not check(first, early).hard and not check(second, late).hard:
            bound = first.but(rules=tuple(map(parse_rule, rules_ahead(first, late, ""))))
            is_broken = bool(check(both, {"a": early["a"] + late["a"]}).hard)
            assert bool(check(bound, early).hard) == is_broken
            verdicts.add(is_broken)
    assert verdicts == {True, False}


def test_on_call_on_site_before_a_fixed_early_shift_is_a_dead_end():
    later = {"id": "a", "history": ["OFF"] * 3, "fixed": {"2024-01-08": "F"}}
    endings = dead_ends(ward(REST), ward(REST, start="2024-01-08", staff=[later]))["a"]
    assert {last for ending in endings for last in itertools.product(*ending)} == {("S+B",), ("OFF+B",)}


def test_the_theatres_example_gives_each_a_share_of_all_the_on_call():
    case = example("theatres")
    for rule in (rule for rule in case.rules if rule.kind == "share"):
        assert sum(part.share for part in rule.parts(case)) == pytest.approx(case.days)
