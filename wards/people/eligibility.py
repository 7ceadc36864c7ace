"""The shifts that someone could be given in a period."""

from solver.problem.case import Case
from solver.problem.frame import Person
from solver.problem.supply import Supply
from solver.problem.traits import Concerns
from solver.rules import kinds_that, parse_rule
from wards.calendar.holidays import holidays_between
from wards.models import Nurse, Period
from wards.models.shifts import families_of
from wards.people.limits import fixed_shifts_of, groups_on, rule_of


def possible_shifts(period: Period, nurse: Nurse) -> set[str]:
    """The codes of the shifts that neither a nurse's limits nor a hard rule bars outright in a period.

    Shifts that only the head gives out are left out.
    """
    ward, shifts = period.ward, list(period.ward.shifts.all())
    own = list(nurse.limits.touching(period.start, period.end))
    holidays = holidays_between(ward, period.start, period.end)
    personal = kinds_that(lambda kind: kind.traits.concerns is Concerns.ONE_PERSON)
    hard = [rule.as_data() for rule in ward.rules.filter(is_on=True, goal=None, kind__in=personal)]
    rules = tuple(map(parse_rule, [*hard, *filter(None, (rule_of(limit, shifts) for limit in own))]))
    fixed_shifts = fixed_shifts_of(own, period.dates, holidays)
    each_day = (groups_on(when, then.groups, own) for when, then in nurse.daily(period.dates).items())
    found: set[str] = set()
    for groups in set(map(tuple, each_day)):
        case = Case.model_construct(
            start=period.start,
            days=period.days,
            weekend=tuple(ward.on(period.start).weekend),
            holidays=tuple(holidays),
            shifts=tuple(shift.parsed() for shift in shifts),
            families=families_of(shifts),
            staff=(Person.model_construct(id=nurse.code, groups=groups, fixed=fixed_shifts),),
            rules=rules,
        )
        for states in Supply(case).row(nurse.code):
            found.update(*map(case.parts, states))
    return found & {shift.code for shift in shifts if not shift.is_manual}
