"""The words that open a draft's sentence: whether it is good, and what is left to do."""

from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from grid.goal_bars import distance
from grid.headline import far_from_contract, off_their_aim, tolerances
from hours.accounts import HoursAccounts
from rosters.models import Draft, Solve
from rosters.snapshots import Snapshot
from solver.problem.case import Case
from solver.problem.traits import Topic
from solver.rules.rotation import Rotation
from solver.scoring.wanted_days import WANTED_GOALS


class Judgement(NamedTuple):
    text: str
    tone: str = ""
    """The CSS class: "good", "warn" or "bad". Only what the head should act on is "warn" or "bad"."""


def verdict(draft: Draft, breaches: int, hours_accounts: HoursAccounts, *, has_open_shifts: bool) -> Judgement:
    """`breaches` counts the hard breaches that are neither open shifts nor accepted."""
    if draft.published_as_id:
        return Judgement(_("As it was published"))
    if draft.origin == Draft.Origin.BLANK and (breaches or has_open_shifts):
        return Judgement(_("Pin what is settled, and “Make roster” fills in the rest"))
    if draft.is_as_worked:
        return Judgement(_("This period is over, so publish it as it was worked"))
    if breaches:
        text = ngettext("Mend %(number)s hard breach first", "Mend %(number)s hard breaches first", breaches)
        return Judgement(text % {"number": breaches}, "bad")
    if has_open_shifts:
        return Judgement(_("Fill the open shifts, or publish with them open"), "warn")
    if draft.is_only_begun and draft.origin == Draft.Origin.CHANGE:
        return Judgement(_("Nothing is changed yet"))
    if not any(rule.traits.topic is Topic.HOURS and rule.goal not in WANTED_GOALS for rule in draft.case.rules):
        return Judgement(_("No rule limits anyone's hours or gives them rest, so add some before you publish"), "warn")
    if is_off_contract(draft.snapshot, hours_accounts):
        return Judgement(_("Ready to publish"))
    if draft.is_as_solved and draft.solve.purpose == Solve.Purpose.MAKE:
        return as_least_moved(draft.solve) if has_fewest_moves(draft.solve, draft.case) else as_proven(draft.solve)
    return Judgement(_("Ready to publish"), "good")


def is_off_contract(now: Snapshot, hours_accounts: HoursAccounts) -> bool:
    """Whether the roster misses anyone's hours. In a ward without a rule on contracts, the balances tell."""
    if tolerances(now.case):
        return bool(off_their_aim(now.case, now.score))
    return bool(far_from_contract(now.case, hours_accounts))


def as_proven(solve: Solve) -> Judgement:
    """Praises a roster only as far as the search's lower bound bears it out."""
    found = distance(solve)
    if found and not found["gap"]:
        return Judgement(_("The best possible roster, ready to publish"), "good")
    if found and found["is_good"]:
        return Judgement(_("A good roster, ready to publish"), "good")
    if found and found["is_wide"]:
        return Judgement(_("Fit to publish, though a longer search may do much better"))
    return Judgement(_("Ready to publish"), "good")


def as_least_moved(solve: Solve) -> Judgement:
    if (found := distance(solve)) and not found["gap"]:
        return Judgement(_("The best possible roster, with the fewest moves, ready to publish"), "good")
    return Judgement(_("The fewest moves possible, ready to publish"), "good")


def has_fewest_moves(solve: Solve, case: Case) -> bool:
    """Whether a roster has moves, and it is proven that none which does as well on the earlier goals has fewer."""
    keys = {rule.goal for rule in case.rules if isinstance(rule, Rotation)}
    stages = [stage for stage, goals in enumerate(case.priorities) if any(goal.id in keys for goal in goals)]
    objective, bound = solve.summary.get("objective") or [], solve.summary.get("bound") or []
    if len(objective) != len(case.priorities) or not any(objective[stage] for stage in stages):
        return False
    # A goal that shares the priority may have been bought with a move.
    counts_only_moves = all(goal.id in keys and not goal.target for stage in stages for goal in case.priorities[stage])
    return counts_only_moves and objective[: stages[-1] + 1] == bound[: stages[-1] + 1]
