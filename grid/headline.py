"""The clauses of the sentence above a grid: open shifts, moves, wishes, hours and weekends, each with its cells."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Sized
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.dates import day_name
from core.language import all_of, any_of, hours_and_minutes
from grid.moves.tally import MoveTally
from grid.wanted.marks import cells_of, clause_on, own_wanted_days
from hours.accounts import HoursAccounts
from hours.swing import balances_to_act_on
from rosters.cover.counts import Count, ShortTime, run_together
from rosters.cover.unasked import without_cover
from rosters.health import without_free_weekend
from rosters.posts.lineup import Lineup
from rosters.rotation_hours import with_fixed_hours
from rosters.unmoved import Unmoved
from rosters.words import Words, label_in_words
from solver.problem.case import Case
from solver.problem.fields import LEAVE
from solver.problem.frame import Roster
from solver.problem.traits import Breaks
from solver.rules.contract import Contract
from solver.rules.free_weekend import FreeWeekend
from solver.scoring.checker import Score
from solver.scoring.moves import steps_in

MOST_PARTS, MOST_TIMES = 4, 3
USUAL_TOLERANCE = 6

Spot = tuple[str | None, int]
"""A staff id and a day; or a day alone, for its cover."""


class Checked(NamedTuple):
    case: Case
    roster: Roster
    score: Score


class Highlight(NamedTuple):
    text: str
    light: str = ""
    cells: Sequence[Spot] = ()
    is_all_clear: bool = False
    """Whether the text says that the roster is fully staffed."""


def headline(now: Checked, counts: Sequence[Count], hours_accounts: HoursAccounts) -> list[Highlight]:
    return [
        *staffing(now, counts),
        *wanted(now),
        *moves(now),
        *wishes(now),
        *hours(now, hours_accounts),
        *weekends(now),
    ]


def staffing(now: Checked, counts: Sequence[Count]) -> Iterator[Highlight]:
    if gaps := [each for each in counts if each.open]:
        yield open_shifts(now, gaps)
    elif partly := [each for each in counts if each.short_times]:
        yield parts_of_shifts(now, partly)
    elif not without_cover(now.case):
        yield Highlight(_("fully staffed"), is_all_clear=True)


def parts_of_shifts(now: Checked, counts: list[Count]) -> Highlight:
    words, short_times = Words.of(now.case), defaultdict[tuple[int, str], list[ShortTime]](list)
    for count in sorted(counts, key=lambda count: count.day):
        shifts = any_of(words.state(code) for code in now.case.shift if code in count.line.shifts)
        short_times[count.day, shifts] += count.short_times
    parts = []
    for (day, shifts), own in short_times.items():
        times = ", ".join(each.times for each in run_together(own))
        parts.append(f"{shifts} {day_name(now.case.calendar.date(day))} {times}")
    text = ngettext(
        "staffed but for part of %(number)s shift", "staffed but for parts of %(number)s shifts", len(parts)
    )
    days = dict.fromkeys(day for day, _shifts in short_times)
    text = f"{text % {'number': len(parts)}} ({all_of(parts, MOST_TIMES)})"
    return Highlight(text, "gaps", [(None, day) for day in days], is_all_clear=True)


def open_shifts(now: Checked, gaps: list[Count]) -> Highlight:
    words, alike = Words.of(now.case), Counter[str]()
    for gap in gaps:
        shifts = any_of(words.state(code) for code in now.case.shift if code in gap.line.shifts)
        alike[", ".join(filter(None, [shifts, label_in_words(gap.line.label)]))] += int(gap.open + 0.999)
    parts = all_of((f"{number} × {name}" for name, number in alike.most_common()), MOST_PARTS)
    if len(alike) == 1:
        (parts,) = alike
    text = ngettext("%(number)s open shift (%(parts)s)", "%(number)s open shifts (%(parts)s)", alike.total())
    return Highlight(text % {"number": alike.total(), "parts": parts}, "gaps", [(None, gap.day) for gap in gaps])


def unfilled_posts(case: Case, lineups: Sequence[Lineup]) -> Highlight | None:
    """The places that are unfilled on the shifts that are not over."""
    short = [lineup for lineup in lineups if lineup.open_posts and not lineup.dated_shift.is_over]
    places = Counter[str]()
    for lineup in short:
        places.update({post.name: lineup.unfilled(post) for post in lineup.open_posts})
    if not places:
        return None
    text = ngettext("%(number)s unfilled post (%(names)s)", "%(number)s unfilled posts (%(names)s)", places.total())
    facts = {"number": places.total(), "names": all_of(places, MOST_PARTS)}
    return Highlight(text % facts, "posts", [(None, case.calendar.day(lineup.date)) for lineup in short])


def wanted(now: Checked) -> Iterator[Highlight]:
    """How many wanted days are kept. It lights those that are lost, or all if none is."""
    if days := own_wanted_days(now.case, now.roster):
        lit = [each for each in days if each.lost_on] or days
        cells = [(staff, now.case.calendar.day(when)) for each in lit for staff, when in cells_of(each)]
        yield Highlight(clause_on(days), "wanted", cells)


def moves(now: Checked) -> Iterator[Highlight]:
    tally = MoveTally(steps_in(now.case, now.roster))
    for text, moved in tally.clauses():
        yield Highlight(text, "moves" if moved else "", [(move.staff, move.day) for move in moved])


def wishes(now: Checked) -> Iterator[Highlight]:
    """How many wishes are met. A wish is a day on which someone has scored anything, and is not away."""
    case = now.case
    if not any(rule.traits.breaks is Breaks.A_WISH for rule in case.rules):
        return
    asked = sum(
        any(scores.values()) and person.fixed.get(when) != LEAVE
        for person in case.staff
        for when, scores in person.penalties.items()
    )
    findings = (each for each in now.score.penalties if each.breaks is Breaks.A_WISH)
    unmet = list({(each.staff, case.calendar.day(each.dates[0])) for each in findings})
    if asked:
        text = ngettext("%(met)s of %(asked)s wish met", "%(met)s of %(asked)s wishes met", asked)
        yield Highlight(text % {"met": max(0, asked - len(unmet)), "asked": asked}, "wishes" if unmet else "", unmet)


def tolerances(case: Case) -> dict[str, float]:
    """How many hours each person may end from their contract, for those whom a rule holds to it."""
    return {staff: rule.within for rule in case.rules if isinstance(rule, Contract) for staff in rule.due}


def far_from_contract(case: Case, hours_accounts: HoursAccounts) -> list[str]:
    """Everyone whose balance is beyond their own tolerance; or beyond the widest, if they have none."""
    within = tolerances(case)
    widest = max(within.values(), default=USUAL_TOLERANCE)
    balances = balances_to_act_on(case, hours_accounts)
    return [staff for staff in case.person if abs(float(balances.get(staff, 0))) > within.get(staff, widest)]


def off_their_aim(case: Case, score: Score) -> set[str]:
    """Everyone in whose hours the checker finds fault. These are the people behind the goal's figure."""
    names = {rule.name for rule in case.rules if isinstance(rule, Contract)}
    return {each.staff for each in (*score.hard, *score.penalties) if each.rule in names and each.staff}


def hours(now: Checked, hours_accounts: HoursAccounts) -> Iterator[Highlight]:
    """Who is far from their contract, told apart from who only has a balance that no roster of this period can mend.

    Such a balance comes of a day that is owed, overtime, fixed shifts, or more than one period may make up.
    """
    if not any(isinstance(rule, Contract) for rule in now.case.rules):
        return
    within, far = tolerances(now.case), set(far_from_contract(now.case, hours_accounts))
    widest = max(within.values(), default=USUAL_TOLERANCE)
    facts = {"hours": hours_and_minutes(widest)}

    def about(people: set[str], text: str, light: str) -> Highlight:
        lit = [staff for staff in now.case.person if light and staff in people]
        cells = [(staff, day) for staff in lit for day in now.case.calendar.days]
        least = min((within[staff] for staff in people & within.keys()), default=widest)
        return Highlight(text % {"number": len(people), "hours": hours_and_minutes(least)}, light, cells)

    if off := off_their_aim(now.case, now.score):
        off |= far - within.keys()
    if rotating := now.case.derived(with_fixed_hours).keys() & within.keys():
        yield from (about(*clause) for clause in hours_on_a_rotation(rotating, off, far))
        return
    if off:
        text = ngettext(
            "%(number)s person more than %(hours)s from contract",
            "%(number)s people more than %(hours)s from contract",
            len(off),
        )
        yield about(off, text, "hours")
    elif not far:
        yield Highlight(_("everyone within %(hours)s of contract") % facts)
    elif far.isdisjoint(within):
        names = all_of((person.name or person.id for person in now.case.staff if person.id in far), MOST_PARTS)
        yield Highlight(_("everyone but %(names)s within %(hours)s of contract") % (facts | {"names": names}))
        return
    if left := far - off:
        text = ngettext(
            "%(number)s balance beyond %(hours)s left for a later period",
            "%(number)s balances beyond %(hours)s left for a later period",
            len(left),
        )
        yield about(left, text, "balances")


def hours_on_a_rotation(rotating: set[str], off: set[str], far: set[str]) -> Iterator[tuple[set[str], str, str]]:
    """The people, words and light of each clause. None speaks of everyone's balance, which the rotation moves."""
    if moved := off & rotating:
        text = ngettext(
            "%(number)s person more than %(hours)s from the rotation's hours",
            "%(number)s people more than %(hours)s from the rotation's hours",
            len(moved),
        )
        yield moved, text, "hours"
    if others := off - rotating:
        text = ngettext(
            "%(number)s person outside the rotation more than %(hours)s from contract",
            "%(number)s people outside the rotation more than %(hours)s from contract",
            len(others),
        )
        yield others, text, "hours-outside" if moved else "hours"
    if not off:
        yield rotating, _("the rotation's hours kept to within %(hours)s"), ""
    if left := far - off:
        text = ngettext(
            "%(number)s balance left for a later period that is not the rotation's doing",
            "%(number)s balances left for a later period that are not the rotation's doing",
            len(left),
        )
        yield left, text, "balances"


def weekends(now: Checked) -> Iterator[Highlight]:
    """Who lacks a free weekend: as the ward's rule and its goal count it, or else within the period.

    It leaves out those whom the rotation itself gives none, as no roster that keeps to it would.
    """
    if rules := [rule for rule in now.case.rules if isinstance(rule, FreeWeekend)]:
        yield from weekends_by_rule(now, rules)
        return
    unmoved, everyone = now.case.derived(Unmoved), without_free_weekend(now.case, now.roster)
    anyway = unmoved.settled.keys() & without_free_weekend(now.case, unmoved.roster) if unmoved.settled else set()
    if busy := {staff: days for staff, days in everyone.items() if staff not in anyway}:
        text = ngettext(
            "%(number)s person with no free weekend in the period",
            "%(number)s people with no free weekend in the period",
            len(busy),
        )
        cells = [(staff, day) for staff, days in busy.items() for day in days]
        yield Highlight(besides(text % {"number": len(busy)}, everyone.keys() - busy), "weekends", cells)


def weekends_by_rule(now: Checked, rules: Sequence[FreeWeekend]) -> Iterator[Highlight]:
    names = {rule.name for rule in rules}
    anyway = {breach.person for rule in rules for breach in now.case.derived(Unmoved).breaches(rule)}
    found = [each for each in (*now.score.hard, *now.score.penalties) if each.rule in names]
    findings = [each for each in found if not (each.goal and each.staff in anyway)]
    if busy := {each.staff for each in findings}:
        text = ngettext(
            "%(number)s person with no free weekend in %(weekends)s running",
            "%(number)s people with no free weekend in %(weekends)s running",
            len(busy),
        )
        cells = dict.fromkeys((each.staff, now.case.calendar.day(when)) for each in findings for when in each.dates)
        facts = {"number": len(busy), "weekends": min(rule.every for rule in rules)}
        yield Highlight(besides(text % facts, {each.staff for each in found} - busy), "weekends", list(cells))


def besides(clause: str, left_out: Sized) -> str:
    if not left_out:
        return clause
    return _("%(clause)s (besides %(number)s by the rotation itself)") % {"clause": clause, "number": len(left_out)}
