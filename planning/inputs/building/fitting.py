"""Fits a ward's standing rules to one period: to who is there, who is away, and the cover that the head has set."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from planning.inputs.building.dating import held_to
from planning.inputs.building.totals import Presence, Scaling
from planning.inputs.data import OwnCover
from solver.problem.calendar import DAY_LABELS
from solver.problem.case import Case, Rule
from solver.problem.fields import HOURS, WORKING_HOURS, tidy
from solver.rules import KINDS, parse_rule
from solver.rules.naming import RuleData, with_days, with_people
from solver.rules.total import Total
from wards.leave.absence import EVE_OF_LEAVE
from wards.rules.kinds import is_a_ceiling


def fit_rule(
    data: RuleData,
    frame: Case,
    presences: Mapping[str, Presence],
    changes: Iterable[OwnCover] = (),
    *,
    is_own: bool = False,
) -> Iterator[RuleData]:
    """The case's rules for one standing rule. `frame` is the case without its rules."""
    data = without_strangers(data, frame)
    data = with_contracts(data, frame, presences)
    for covered in with_cover_changes(data, changes):
        for dated in with_eves(covered, frame, presences):
            has_no_days = [] in (dated.get("on"), dated.get("during"))
            if not has_no_days:
                for scaled in with_totals_scaled(dated, frame, presences, is_own):
                    yield with_working_time(scaled, frame)


def with_working_time(data: RuleData, frame: Case) -> RuleData:
    """Makes a limit such as 48 hours a week count on-call by its working time, and not as the contract does."""
    has_on_call = any(shift.working_hours is not None for shift in frame.shifts)
    return data | {"of": WORKING_HOURS} if has_on_call and data.get("of") == HOURS and is_a_ceiling(data) else data


def without_strangers(data: RuleData, frame: Case) -> RuleData:
    """Leaves out the people, groups and dates that this period does not have."""

    def known_day(label: str) -> str | None:
        return label if label in (*DAY_LABELS, EVE_OF_LEAVE) or frame.calendar.matching([label]) else None

    present = with_people(data["kind"], data, lambda name: name if name in frame.members else None)
    return with_days(data["kind"], present, known_day)


def with_contracts(data: RuleData, frame: Case, presences: Mapping[str, Presence]) -> RuleData:
    """Gives a fair rule each person's part of full time, because a part-timer is due only that part of a share."""
    if not KINDS[data["kind"]].is_fair:
        return data
    stored = data.get("contracts", {})
    own = {person.id: float(presences[person.id].part) for person in parse_rule(data).people(frame)}
    contracts = stored | {person: tidy(stored.get(person, 1) * part) for person, part in own.items()}
    return data | {"contracts": {person: part for person, part in contracts.items() if part != 1}}


def with_cover_changes(data: RuleData, changes: Iterable[OwnCover]) -> Iterator[RuleData]:
    dates = []
    for change in changes:
        changed = data | {"min": change.min, "max": change.max}
        if change.date:
            dates.append(str(change.date))
            yield changed | {"on": dates[-1:], "except_on": []}
        else:
            data = changed
    yield data | {"except_on": [*data.get("except_on", []), *dates]} if dates else data


def with_eves(data: RuleData, frame: Case, presences: Mapping[str, Presence]) -> Iterator[RuleData]:
    fields = [key for key in ("on", "except_on") if EVE_OF_LEAVE in data.get(key, ())]
    if not fields:
        yield data
        return

    def own_days(person: str) -> RuleData:
        eves = list(map(str, frame.calendar.dates(sorted(presences[person].eves))))
        return {key: [label for label in data[key] if label != EVE_OF_LEAVE] + eves for key in fields}

    yield from by_person(data, ((person.id, own_days(person.id)) for person in parse_rule(data).people(frame)))


def with_totals_scaled(
    data: RuleData, frame: Case, presences: Mapping[str, Presence], is_own: bool
) -> Iterator[RuleData]:
    rule = parse_rule(data)
    if not isinstance(rule, Total):
        yield data
        return
    people = rule.people(frame)
    one_of_each = {person.weekend: person for person in people}
    scales = {weekend: Scaling(rule, frame, is_own, person) for weekend, person in one_of_each.items()}
    own = {person.id: scales[person.weekend].fields_for(presences[person.id]) for person in people}
    changed = {person: fields for person, fields in own.items() if fields}
    if not changed:
        yield data
    elif len(changed) < len(own):
        yield data | {"except_who": [*rule.except_who, *changed]}
    yield from by_person(data, ((person, fields) for person, each in changed.items() for fields in each))


def can_be_waived(rule: Rule) -> bool:
    """Whether a rule is hard, concerns each person alone, and looks back at their history."""
    return rule.is_personal and not rule.goal and rule.reach > 0


def with_waivers(data: RuleData, last_days: Mapping[str, date], frame: Case) -> Iterator[RuleData]:
    """The rule without the people in `last_days`, and for each of them a rule that begins after their last day."""
    if not last_days or not can_be_waived(rule := parse_rule(data)):
        yield data
        return
    excused = [person.id for person in rule.people(frame) if person.id in last_days]
    yield data | {"except_who": [*rule.except_who, *excused]}
    for staff in excused:
        later = held_to(range(frame.calendar.day(last_days[staff]) + 1, frame.days), data, frame)
        if later["during"]:
            yield data | later | {"who": [staff], "except_who": []}


def by_person(data: RuleData, own: Iterable[tuple[str, RuleData]]) -> Iterator[RuleData]:
    """One rule for each set of people whose own fields are alike."""
    alike: dict[str, RuleData] = {}
    for person, fields in own:
        alike.setdefault(repr(fields), data | fields | {"who": [], "except_who": []})["who"].append(person)
    yield from alike.values()
