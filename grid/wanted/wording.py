"""Why a wanted day was lost, in words. Its cells are freed, and the checker says what would then be wrong."""

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.language import spoken
from grid.moves.wording import MoveWording
from solver.problem.fields import OFF, tidy
from solver.rules.cover import Cover
from solver.scoring.moves import AskedCell
from solver.scoring.reasons import Ground, Obstacle, Reason
from solver.scoring.wanted_days import WANTED_GOAL, Wanted, night_into, overnight_codes, wanted_dates


def why_lost(wanted: Wanted, wording: MoveWording) -> str:
    """`wording` is the head's or the nurse's, and so decides how much is told."""
    if stint := night_into(wording.case.person[wanted.staff], wanted.date):
        is_elsewhere = stint.shift in wording.case.elsewhere
        return _("It is a shift on another ward.") if is_elsewhere else _("It is an extra duty.")
    steps = steps_to_free(wanted, wording)
    for step in steps:
        if settled := why_settled(step, wording):
            return settled
    found = wording.reasons.in_the_way(steps)
    if not found:
        return wording.plain(Reason(steps[0], Ground.NOTHING))
    check, finding = min(found, key=lambda each: not each[1].is_shortfall)
    obstacle = Obstacle(check, finding)
    if isinstance(check.rule, Cover) and finding.is_shortfall:
        return of_cover(wanted, check.rule, obstacle, wording)
    return str(capfirst(wording.of_rule(Reason(steps[0], Ground.OBSTACLE, obstacle), obstacle)))


def steps_to_free(wanted: Wanted, wording: MoveWording) -> list[AskedCell]:
    """The cells that stand in a wanted day's way, each with the state that would not: its own, and its eve's."""
    case, line = wording.case, wording.reasons.lines[wanted.staff]
    day, late, freed = case.calendar.day(wanted.date), overnight_codes(case), {}
    if day < case.days and line[day] != OFF:
        freed[day] = OFF
    eve = (day - 1) % case.days if case.cyclic else day - 1
    if eve >= case.days - len(line) and not late.isdisjoint(parts := case.parts(line[eve])):
        freed[eve] = OFF if parts[0] in late else parts[0]  # the shift beneath an on-call can stay
    return [
        AskedCell(wanted.staff, each, (state,), frozenset([state]), line[each], WANTED_GOAL, is_away=False)
        for each, state in freed.items()
    ]


def why_settled(step: AskedCell, wording: MoveWording) -> str:
    """Why a cell was not the solver's to choose. Empty if it was."""
    case, person = wording.case, wording.case.person[step.staff]
    when = case.calendar.date(step.day)
    if step.day < 0:
        return _("The last period ends with a night.")
    if when in person.elsewhere:
        return _("It is a shift on another ward.")
    if person.is_extra(when, step.state):
        return _("It is an extra duty.")
    if person.duties.get(when) == step.state:
        return _("It is a fixed shift.")
    ground = wording.reasons.settled(step) or wording.reasons.made.get((step.staff, step.day))
    return wording.plain(Reason(step, ground)) if ground else ""


def of_cover(wanted: Wanted, cover: Cover, obstacle: Obstacle, wording: MoveWording) -> str:
    case, least = wording.case, cover.bounds(wording.case)[0] or 0
    shift = wording.rule_name(obstacle) if cover.who else wording.shifts_of(cover) or wording.rule_name(obstacle)
    facts = {"shift": shift, "there": spoken(tidy(least - obstacle.finding.size)), "needed": spoken(tidy(least))}
    count = capfirst(_("%(shift)s would be %(there)s of %(needed)s") % facts)
    if obstacle.finding.dates[0] != wanted.date:
        count = _("%(count)s on the day before") % {"count": count}
    people = sum(wanted.date in own for own in case.derived(wanted_dates).values())
    if people == 1:
        return f"{count}."
    text = ngettext(
        "%(count)s, and %(people)s person wanted this day.", "%(count)s, and %(people)s people wanted this day.", people
    )
    return text % {"count": count, "people": people}
