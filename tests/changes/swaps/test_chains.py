import itertools

import pytest

from changes.swaps.chains import Ways, key_of
from rosters.models import Swap
from solver import check
from solver.scoring.changes import Change, applied
from solver.scoring.checker import beyond
from tests.small_ward import RULES, WEEK, day, now_broken
from tests.solver.cases import make_case
from tests.steps import JUNE

SECOND = {"ann": ".DDD...", "bea": "D...DDD", "cal": "NN...NN", "dev": "..NNN.."}


@pytest.fixture
def fortnight(small):
    small.ward.rules.filter(kind="total").delete()
    small.publish(dev="...NNN.", cal="NNN...N")
    small.publish(small.next_week(), **SECOND)
    return small


def whole(small):
    """Both weeks as one case, for a judge that knows nothing of periods."""
    case = make_case(*RULES[:4], start=str(JUNE), days=14, staff=[{"id": key} for key in WEEK])
    weeks = [period.versions.last().roster for period in small.ward.periods.all()]
    return case, {key: weeks[0][key] + weeks[1][key] for key in WEEK}


def allowed(case, roster, moves):
    """The changes that these moves make, or None if they break a rule."""
    changes = [
        Change(key, day(n + 1), roster[key][n], state) for (key, n), state in moves.items() if state != roster[key][n]
    ]
    return (
        None
        if beyond(check(case, applied(case, roster, changes)).hard, check(case, roster).hard)
        else frozenset(changes)
    )


def found(small, key, number, sort):
    ways = Ways(small.ward.periods.get(start__lte=day(number), end__gte=day(number)), small.nurses[key], day(number))
    return ways.verified(getattr(ways, sort)(), most=None)


@pytest.mark.slow
@pytest.mark.parametrize(("key", "number"), [("ann", 4), ("cal", 7), ("bea", 8)])
def test_each_sort_equals_brute_force(fortnight, key, number):
    (case, roster), mine, others = whole(fortnight), number - 1, sorted(set(WEEK) - {key})
    shifts = {each: [n for n in range(14) if roster[each][n] != "OFF"] for each in WEEK}
    chains, blocks, across = set(), set(), set()
    for second, third in itertools.permutations(others, 2):
        for passed, back in itertools.product(shifts[second], [None, *shifts[third]]):
            gifts = [(key, second, mine), (second, third, passed), *([(third, key, back)] if back is not None else [])]
            left = {(giver, n): "OFF" for giver, _taker, n in gifts}
            taken = {(taker, n): roster[giver][n] for giver, taker, n in gifts}
            if all(
                roster[who][n] == "OFF" or ((who, n) in left and roster[who][n] != new)
                for (who, n), new in taken.items()
            ):
                chains.add(allowed(case, roster, left | taken))

    def runs(each):
        return [
            {n for _index, n in run}
            for _gap, run in itertools.groupby(enumerate(shifts[each]), lambda at: at[1] - at[0])
        ]

    def exchanged(other, days):
        return allowed(
            case, roster, {(one, n): roster[two][n] for n in days for one, two in ((key, other), (other, key))}
        )

    def pieces(each):
        alike = [
            set(part) for run in runs(each) for _, part in itertools.groupby(sorted(run), roster[each].__getitem__)
        ]
        return runs(each) + alike

    stretches = [set(range(first, last + 1)) for first in range(mine + 1) for last in range(mine, 14)]
    for other in (each for each in others if roster[each][mine] != roster[key][mine]):
        blocks |= {exchanged(other, days) for days in stretches if 1 < len(days) <= 7}
        for own, run in itertools.product(pieces(key), [set(), *pieces(other)]):
            if mine in own and max(len(own), len(run)) > 1:
                blocks.add(exchanged(other, own | run))
        theirs = (n for n in shifts[other] if n // 7 != mine // 7 and roster[key][n] == "OFF" == roster[other][mine])
        across |= {exchanged(other, {mine, n}) for n in theirs}
    for sort, expected in (("chains", chains), ("blocks", blocks), ("across", across)):
        assert {frozenset(swap.changes) for swap in found(fortnight, key, number, sort)} == expected - {None}, sort
    assert chains - {None} and blocks - {None}


def test_a_pair_inside_a_block_is_exchanged_where_no_single_shift_can_be_and_the_rules_are_named(small):
    small.ward.rules.filter(name__in=["Rest", "Days in a row", "Hours"]).delete()
    in_pairs = {"of": ["N"], "min": 2}
    small.ward.rules.create(kind="run", name="Nights in pairs", definition=in_pairs)
    small.ward.rules.create(kind="run", name="Bea's own", definition=in_pairs | {"who": ["bea"]})
    small.ward.rules.create(kind="total", name="Four days", definition={"of": ["work"], "min": 4, "max": 4})
    small.publish(reason="Short", ann="DDNN...", bea=".DDDD..", cal="NN...DD", dev="...DNNN")
    page = small.ann.get(small.ann.url("my-day", day(3)))
    assert page.context["in_the_way"].startswith("“Nights in pairs”") and "s own" not in page.text
    assert 'hx-trigger="load" open' in page.text
    swap = Ways(small.period, small.nurses["ann"], day(3)).found()["Several days together"][0]
    assert swap.colleague.code == "bea"
    assert [(each.date, each.after) for each in swap.changes if each.staff == "ann"] == [(day(3), "D"), (day(4), "D")]


def offer(small, key, number, sort, fits=bool):
    swap = next(filter(fits, found(small, key, number, sort)))
    getattr(small, key).send("other-ways", day(number), option=key_of(swap))
    return Swap.objects.get()


@pytest.mark.slow
def test_all_three_agree_and_then_the_head(fortnight):
    assert "Among three" in fortnight.ann.read("other-ways", day(4))
    swap = offer(small := fortnight, "ann", 4, "chains")
    second, third = (getattr(small, nurse.code) for nurse in swap.nurses[1:])
    assert all("offers you a swap" in each.read("my-shifts") for each in (second, third))
    for _click in range(2):
        second.send("answer-swap", swap, status="accepted")
    small.head.send("swap", swap, has_agreed="on")
    assert Swap.objects.get().status == "offered" and "offers you a swap" not in second.read("my-shifts")
    third.send("answer-swap", swap, status="accepted")
    small.head.send("swap", swap)
    _case, roster = whole(small)
    assert all(roster[each.staff][(each.date - JUNE).days] == each.after for each in swap.changes)


def test_a_swap_across_the_end_changes_both_periods_or_neither(fortnight):
    swap = offer(small := fortnight, "bea", 8, "blocks", lambda each: each.changes[0].date < day(8))
    getattr(small, swap.colleague.code).send("answer-swap", swap, status="accepted")
    later = small.ward.periods.last()
    small.ward.rules.create(kind="cover", name="New", definition={"of": ["D"], "min": 2, "on": [str(day(14))]})
    small.told()
    small.head.send("swap", swap)
    assert [each.rule for each in now_broken(later.versions.last())] == ["New"]  # it neither blocks nor is accepted
    small.ward.rules.filter(name="New").delete()
    assert [(each.versions.count(), now_broken(each.versions.last())) for each in (small.period, later)] == [
        (2, [])
    ] * 2
    assert not check(*whole(small)).hard and "swap" not in small.told().get("Head", "")


def test_it_lapses_when_the_later_period_changes_under_it(fortnight):
    swap = offer(fortnight, "ann", 4, "across")
    fortnight.publish(fortnight.ward.periods.last(), "Short", **dict.fromkeys(WEEK, "......."))
    assert Swap.objects.get(pk=swap.pk).status == "lapsed"


def test_a_way_is_checked_again_and_is_only_its_own_nurses(fortnight):
    key = key_of(found(fortnight, "ann", 4, "chains")[0])
    assert "no longer possible" in fortnight.bea.send("other-ways", day(5), option=key).text
    fortnight.publish(reason="Short", ann="DDD....")
    assert (
        "no longer possible" in fortnight.ann.send("other-ways", day(4), option=key).text and not Swap.objects.exists()
    )
