"""Who has the coming weekends and holidays, and whether those people are enough for the cover."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from core.alphabet import alphabetical
from core.dates import dates_between
from planning.inputs.building.turns import names_for
from solver.problem.case import Case, Rule
from solver.problem.frame import Person
from solver.problem.supply import Demand, States, Supply
from solver.rules import parse_rule
from wards.calendar.holidays import holidays_between, names_for_reader
from wards.models import Limit, Nurse, Ward
from wards.models.shifts import families_of
from wards.people.limits import UNCOUNTED, groups_on, rule_of
from wards.turns.asking import has_turn, turns_on
from wards.turns.holidays import holiday_dates, turn_in
from wards.turns.weekends import first_day_of_weekend, own_weekend, weekend_turn
from wards.turns.words import groups_in_words

YEARS = 4
FEWEST_WEEKENDS = 4
KINDS_COUNTED = ("cover", "confined", "reserved", "pattern")


class Shortfall(NamedTuple):
    date: date
    cover: str
    people: int
    needed: int


class Occasion(NamedTuple):
    """A weekend or a holiday, with the groups whose turn it is."""

    first: date
    last: date
    who: str
    shortfalls: list[Shortfall]


class HolidayRow(NamedTuple):
    name: str
    years: list[Occasion | None]
    """None for a year in which the holiday is past, or has no known date."""


class TurnsAhead:
    """A ward's turns from today on. They are checked by counting people, as if no one had leave."""

    def __init__(self, ward: Ward) -> None:
        self.ward, self.today = ward, ward.today
        self.years = range(self.today.year, self.today.year + YEARS)

    def weekends(self) -> list[Occasion]:
        """Each turn's next weekend, and more if the turns are few."""
        if not (turns := self.ward.weekend_turns):
            return []
        days = dates_between(self.today, self.today + timedelta(7 * max(FEWEST_WEEKENDS, len(turns["groups"])) - 1))
        found = []
        for first in (when for when in days if first_day_of_weekend(when, self.ward.weekend) == when):
            week = dates_between(first - timedelta(3), first + timedelta(3))
            last = max(when for when in week if first_day_of_weekend(when, self.ward.weekend) == first)
            who = groups_in_words(turns["groups"][weekend_turn(turns, first)])
            found.append(Occasion(first, last, who, self.shortfalls(week[0], week[-1])))
        return found

    def holidays(self) -> list[HolidayRow]:
        if not (turns := self.ward.holiday_turns):
            return []
        spoken, rows = names_for_reader(self.ward), []
        for holiday in turns["holidays"]:
            dates = [when for when, names in self.holiday_dates.items() if holiday["name"] in names]
            years: list[Occasion | None] = []
            for year in self.years:
                own = [when for when in dates if when.year == year and when >= self.today]
                who = groups_in_words(turns["groups"][turn_in(year, holiday, turns)])
                days = [when for when in own if (when - own[0]).days < 7]
                short = self.shortfalls(days[0] - timedelta(1), days[-1]) if days else []
                years.append(Occasion(days[0], days[-1], who, short) if days else None)
            rows.append(HolidayRow(spoken.get(holiday["name"], holiday["name"]), years))
        return rows

    def without_a_turn(self, order: list[list[str]]) -> list[str]:
        """The names of the people who count toward cover, and are in none of these groups."""
        people = self.people_on(self.today)
        return sorted((each.name for each in people if has_turn(each.groups, order, 0) is None), key=alphabetical)

    @cached_property
    def last_day(self) -> date:
        return date(self.years[-1], 12, 31) + timedelta(7)

    @cached_property
    def holiday_dates(self) -> dict[date, list[str]]:
        return holiday_dates(self.ward, self.today, self.last_day) if self.ward.holiday_turns else {}

    @cached_property
    def nurses(self) -> dict[Nurse, list[Limit]]:
        """The ward's own staff, each with their limits that have not ended."""
        limits = defaultdict(list)
        for limit in self.limits:
            limits[limit.nurse_id].append(limit)
        return {nurse: limits[nurse.pk] for nurse in self.ward.nurses.own()}

    @cached_property
    def limits(self) -> list[Limit]:
        own = Limit.objects.filter(nurse__ward=self.ward).touching(self.today, self.last_day)
        return list(own.select_related("nurse__person", "mentor__person"))

    def people_on(self, when: date) -> list[Person]:
        found = []
        for nurse, limits in self.nurses.items():
            groups = groups_on(when, nurse.on(when).groups, limits)
            if nurse.is_employed(when) and UNCOUNTED not in groups:
                weekend = tuple(own_weekend(groups, self.ward) or ()) or None
                found.append(Person.model_construct(id=nurse.code, name=nurse.name, groups=groups, weekend=weekend))
        return found

    @cached_property
    def frame(self) -> Case:
        """A case with the shifts, the cover and the rules on who may work what. It has no days and no staff."""
        ward, shifts = self.ward, list(self.ward.shifts.all())
        stored = ward.rules.filter(is_on=True, kind__in=KINDS_COUNTED).select_related("goal")
        own = filter(None, (rule_of(limit, shifts) for limit in self.limits))
        rules: list[Rule] = [parse_rule(rule) for rule in (*(each.as_data() for each in stored), *own)]
        return Case.model_construct(
            start=self.today,
            days=0,
            weekend=tuple(ward.weekend),
            holidays=tuple(holidays_between(ward, self.today, self.last_day)),
            shifts=tuple(shift.parsed() for shift in shifts),
            families=families_of(shifts),
            staff=(),
            rules=tuple(rule for rule in rules if rule.kind in KINDS_COUNTED),
        )

    @cached_property
    def allowed(self) -> dict[str, States]:
        return {ask: self.frame.states(names) for ask, names in names_for(self.frame).items()}

    def shortfalls(self, first: date, last: date) -> list[Shortfall]:
        """Where the turns leave too few people for the cover. Days on which they ask nothing are passed over."""
        dates, found = dates_between(first, last), list[Shortfall]()
        case = self.frame.but(start=first, days=len(dates), staff=tuple(self.people_on(last)))
        supply = Supply(case)
        for day, when in enumerate(dates):
            open_states = {key: row[day] for key, row in supply.open.items()}
            asked = [(each, turns_on(when, each.groups, self.ward, self.holiday_dates)) for each in case.staff]
            for person, turns in asked:
                for turn in turns:
                    open_states[person.id] &= self.allowed[turn.ask]
            if any(turns for _person, turns in asked):
                found += too_few(when, supply.needs.get(day, ()), open_states)
        return found


def too_few(when: date, needs: Sequence[Demand], open_states: dict[str, States]) -> Iterator[Shortfall]:
    """The needs that too few people can meet; or else, those of different shifts that the same people must share."""

    def able(some: Sequence[Demand]) -> int:
        return len({key for need in some for key in need.people if need.states & open_states[key]})

    by_people: dict[frozenset[str], list[Demand]] = defaultdict(list)
    for need in needs:
        if all(need.states.isdisjoint(other.states) for other in by_people[need.people]):
            by_people[need.people].append(need)
    alone = [[need] for need in needs if able([need]) < need.min]
    for some in alone or by_people.values():
        if able(some) < (needed := int(sum(need.min for need in some))):
            yield Shortfall(when, " + ".join(need.rule for need in some), able(some), needed)
