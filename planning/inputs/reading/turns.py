"""Reads people's own weekends, and what the weekends and holidays that go in turn ask of them."""

from datetime import date, timedelta

from planning.inputs.reading.people import PeriodPeople
from wards.models import Limit, Nurse
from wards.people.limits import groups_on
from wards.turns.asking import TurnDay, turns_on
from wards.turns.holidays import holiday_dates
from wards.turns.weekends import own_weekend


class PeriodTurns:
    """The turns of the ward's own staff. A guest takes none, and someone who shadows takes their mentor's."""

    def __init__(self, people: PeriodPeople) -> None:
        self.people, self.period = people, people.period

    def groups(self, nurse: Nurse, when: date) -> list[str]:
        own = self.people.limits_of[nurse]
        shadowing = (each for each in own if each.kind == Limit.Kind.SHADOW and each.covers(when))
        mentors = (each.mentor for each in shadowing if each.mentor and each.mentor.is_employed(when))
        leader = next(mentors, nurse)
        return groups_on(when, leader.on(when).groups, self.people.limits_of.get(leader, ()))

    def weekends(self) -> dict[str, list[str]]:
        """The weekend of each person who has their own: by the terms of the first day, and the groups of the last."""
        terms = self.period.ward.on(self.period.start)
        staff = self.people.staff if terms.group_weekends else ()
        found = {nurse.code: own_weekend(self.groups(nurse, self.period.end), terms) for nurse in staff}
        return {code: weekend for code, weekend in found.items() if weekend}

    def turns(self) -> dict[str, list[TurnDay]]:
        period, found = self.period, dict[str, list[TurnDay]]()
        terms = period.ward.daily(period.dates)
        has_holidays = any(each.holiday_turns for each in terms.values())
        holidays = holiday_dates(period.ward, period.start, period.end + timedelta(1)) if has_holidays else {}
        for when, then in terms.items():
            for nurse in self.people.staff if then.weekend_turns or then.holiday_turns else ():
                if own := turns_on(when, self.groups(nurse, when), then, holidays):
                    found.setdefault(nurse.code, []).extend(own)
        return found
