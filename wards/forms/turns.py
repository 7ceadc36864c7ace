"""The form for weekends and holidays in turn, and for groups' own weekends."""

from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from django import forms
from django.db import transaction
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from core.guarding import Guarded, mark
from solver.problem.calendar import WEEKDAYS
from spreadsheets.spelling import bare
from wards.calendar.holidays import holidays_between, names_for_reader
from wards.forms.widgets import DateInput
from wards.models import Ward
from wards.models.dated import Terms
from wards.models.fields import validate_year
from wards.models.schemas import GroupWeekend, HolidayInTurn, HolidayTurns, WeekendTurns
from wards.rotations.storing import drop_idle_goal
from wards.rules.moves import rotation_goal, turns_give_way
from wards.rules.references import groups_of
from wards.rules.vocabulary import IN_CHARGE_WORDS, group_name
from wards.terms import save_terms
from wards.turns.holidays import holiday_dates, turn_in
from wards.turns.weekends import first_day_of_weekend, own_weekend
from wards.turns.words import weekend_in_words

MOST_TURNS = 8
WEEKENDS, HOLIDAYS, OWN = "weekends", "holidays", "own"


class GroupRow(NamedTuple):
    name: str
    fields: list[forms.BoundField]


def key(subject: str, name: str) -> str:
    return f"{subject}-{mark(name)}"


def turn_field(label: str, without: str) -> forms.Field:
    choices = [("", without), *((turn, _("Turn %(number)s") % {"number": turn}) for turn in range(1, MOST_TURNS + 1))]
    return forms.TypedChoiceField(label=label, choices=choices, coerce=int, required=False)


class TurnsForm(Guarded, forms.Form):
    def __init__(self, data: Any, ward: Ward) -> None:
        super().__init__(data)
        self.ward = ward
        for group in self.groups:
            self.lay_out_group(group)
        self.lay_out_first_weekend()
        self.lay_out_holidays()
        for subject, label in ((WEEKENDS, _("Weekends are a hard rule")), (HOLIDAYS, _("Holidays are a hard rule"))):
            turns = self.stored_turns(subject)
            hint = _("Otherwise a turn gives way where cover or rest needs it, and that counts as a move.")
            field = forms.BooleanField(label=label, help_text=hint, required=False)
            self.add(f"hard_{subject}", field, bool(turns and not turns["gives_way"]))

    def add(self, name: str, field: forms.Field, initial: object) -> None:
        self.fields[name], self.initial[name] = field, initial
        # A group or a holiday that is newer than the page keeps its value.
        field.disabled = self.is_bound and name not in self.data and isinstance(field, forms.ChoiceField)

    def stored_turns(self, subject: str) -> Any:
        return self.ward.weekend_turns if subject == WEEKENDS else self.ward.holiday_turns

    def stored_order(self, subject: str) -> list[list[str]]:
        return turns["groups"] if (turns := self.stored_turns(subject)) else []

    @cached_property
    def groups(self) -> list[str]:
        """The teams, and then the other groups. Roles and the like are listed only if they are in use here."""
        ward, unlikely = self.ward, {"head", *self.ward.staff_roles}
        others = [name for name in groups_of(ward) if name not in unlikely and bare(name) not in IN_CHARGE_WORDS]
        in_turn = [name for subject in (WEEKENDS, HOLIDAYS) for turn in self.stored_order(subject) for name in turn]
        return list(dict.fromkeys([*ward.teams, *others, *in_turn, *(each["group"] for each in ward.group_weekends)]))

    def lay_out_group(self, group: str) -> None:
        name = group_name(group)
        for subject, label in ((WEEKENDS, _("Weekends")), (HOLIDAYS, _("Holidays"))):
            turns = (turn for turn, names in enumerate(self.stored_order(subject), 1) if group in names)
            self.add(key(subject, group), turn_field(f"{name}, {label}", "–"), next(turns, None))
        own = own_weekend([group], self.ward) or []
        pairs = [[WEEKDAYS[day - 1], WEEKDAYS[day]] for day in range(len(WEEKDAYS))]
        weekends = {" ".join(days): weekend_in_words(days) for days in (*pairs, own) if days}
        field = forms.ChoiceField(
            label=f"{name}, {_('Own weekend')}", choices={"": _("The ward’s")} | weekends, required=False
        )
        self.add(key(OWN, group), field, " ".join(own))
        for subject in (WEEKENDS, HOLIDAYS, OWN):
            added = self.fields[key(subject, group)]
            added.widget.attrs["aria-label"] = added.label

    def lay_out_first_weekend(self) -> None:
        field = forms.DateField(
            label=_("Turn 1 works the weekend of"), widget=DateInput(), required=False, validators=[validate_year]
        )
        turns = self.ward.weekend_turns
        self.add("first", field, date.fromisoformat(turns["first"]) if turns else None)

    @cached_property
    def next_dates(self) -> dict[str, date | None]:
        """The next date of each holiday that the ward keeps or has in turn, by its lasting name."""
        ward, found = self.ward, dict[str, date | None]()
        first, last = ward.today, ward.today + timedelta(366)
        kept = holidays_between(ward, first - timedelta(3), last)
        for when, names in holiday_dates(ward, first, last).items():
            for name in names:
                is_moved = ward.moved_holidays == "moved" and (not ward.kept_holidays or name in ward.kept_holidays)
                is_kept = when in kept and (not ward.kept_holidays or len(names) == 1 or name in ward.kept_holidays)
                if is_kept or is_moved or name in self.stored_holidays:
                    found.setdefault(name, when)
        return found | {name: None for name in self.stored_holidays if name not in found}

    @cached_property
    def stored_holidays(self) -> dict[str, HolidayInTurn]:
        turns = self.ward.holiday_turns
        return {each["name"]: each for each in turns["holidays"]} if turns else {}

    def next_year_of(self, name: str) -> int:
        return (self.next_dates[name] or self.ward.today).year

    def lay_out_holidays(self) -> None:
        spoken = names_for_reader(self.ward)
        for name, when in self.next_dates.items():
            label = f"{spoken.get(name, name)}, {date_format(when, 'j M Y') if when else self.next_year_of(name)}"
            stored = self.stored_holidays.get(name)
            turn = turn_in(self.next_year_of(name), stored, self.ward.holiday_turns) + 1 if stored else None
            self.add(key("holiday", name), turn_field(label, _("Not in turn")), turn)

    def rows(self) -> list[GroupRow]:
        subjects = (WEEKENDS, HOLIDAYS, OWN)
        return [GroupRow(group_name(group), [self[key(each, group)] for each in subjects]) for group in self.groups]

    def holidays(self) -> list[forms.BoundField]:
        return [self[key("holiday", name)] for name in self.next_dates]

    def clean(self) -> None:
        if not self.errors:
            weekends = self.own_weekends()
            turns = {"weekend_turns": self.weekend_turns(weekends), "holiday_turns": self.holiday_turns()}
            self.terms: Terms = {"group_weekends": weekends, **turns}

    def own_weekends(self) -> list[GroupWeekend]:
        chosen = {group: self.cleaned_data[key(OWN, group)] for group in self.groups}
        return [{"group": group, "weekend": days.split()} for group, days in chosen.items() if days]

    def order(self, subject: str) -> list[list[str]]:
        """The groups of each turn. Adds an error if a turn is left out, or there is only one."""
        chosen = {group: turn for group in self.groups if (turn := self.cleaned_data[key(subject, group)])}
        if not chosen:
            return []
        last = max(chosen, key=chosen.__getitem__)
        turns = range(1, max(2, chosen[last]) + 1)
        order = [[group for group in chosen if chosen[group] == turn] for turn in turns]
        if [] in order:
            why = _("No group has turn %(number)s. Give it to one, or number the turns from 1 with no gap.")
            self.add_error(key(subject, last), why % {"number": order.index([]) + 1})
        return order

    def weekend_turns(self, own_weekends: list[GroupWeekend]) -> WeekendTurns | None:
        if not (order := self.order(WEEKENDS)):
            return None
        first, weekends = self.cleaned_data["first"], [self.ward.weekend, *(each["weekend"] for each in own_weekends)]
        if not first:
            self.add_error("first", _("Give a date in a weekend that turn 1 works."))
        elif not any(first_day_of_weekend(first, weekend) for weekend in weekends):
            why = _("%(day)s is not in a weekend.")
            self.add_error("first", why % {"day": date_format(first, "l j F Y")})
        return {"groups": order, "first": str(first), "gives_way": not self.cleaned_data["hard_weekends"]}

    def holiday_turns(self) -> HolidayTurns | None:
        if not (order := self.order(HOLIDAYS)):
            if any(self.cleaned_data[field.name] and field.name in self.changed_data for field in self.holidays()):
                self.add_error(None, _("Give the groups their turns under Holidays too."))
            return None
        turns: HolidayTurns = {"groups": order, "holidays": [], "gives_way": not self.cleaned_data["hard_holidays"]}
        chosen = {name: turn for name in self.next_dates if (turn := self.cleaned_data[key("holiday", name)])}
        if not chosen:
            self.add_error(None, _("Say which turn works the next of at least one holiday."))
        for name, turn in chosen.items():
            if turn > len(order):
                self.add_error(key("holiday", name), _("No group has turn %(number)s.") % {"number": turn})
            year, stored = self.next_year_of(name), self.stored_holidays.get(name)
            is_as_stored = stored and stored["turn"] < len(order) and turn_in(year, stored, turns) == turn - 1
            new: HolidayInTurn = {"name": name, "year": year, "turn": turn - 1}
            turns["holidays"].append(stored if stored and is_as_stored else new)
        return turns

    @transaction.atomic
    def save(self) -> None:
        save_terms(self.ward, self.terms)
        if turns_give_way(self.ward):
            rotation_goal(self.ward)
        drop_idle_goal(self.ward)
