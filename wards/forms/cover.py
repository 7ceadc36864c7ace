"""The table of usual cover."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext as _

from core import limits
from core.guarding import SHOWN, Guarded, mark
from solver.problem.calendar import HOLIDAY, WEEKDAYS, WEEKEND
from spreadsheets.spelling import bare
from wards.models import Ward
from wards.rules.cover import ANYONE, DAYS, IN_CHARGE, USUAL, CoverTable, Numbers, TableCell, day_names
from wards.rules.references import groups_of
from wards.rules.skill_mix import keep_apart, kept_apart
from wards.rules.vocabulary import IN_CHARGE_WORDS, group_name
from wards.setup.presets.patterns import PATTERNS

MOST_ROLES = 8


def ticks(label: str, names: list[str], hint: str = "") -> forms.MultipleChoiceField:
    choices, widget = [(name, group_name(name)) for name in names], forms.CheckboxSelectMultiple
    return forms.MultipleChoiceField(label=label, choices=choices, widget=widget, required=False, help_text=hint)


class CoverForm(Guarded, forms.Form):
    def __init__(self, data: Any, ward: Ward) -> None:
        super().__init__(data)
        self.ward, self.table, self.roles = ward, CoverTable(ward), ward.staff_roles
        groups = list(dict.fromkeys([*self.roles, *groups_of(ward)]))
        self.groups, self.has_groups = groups, bool(groups)
        self.day_names = day_names()
        is_from_a_program = self.is_bound and SHOWN not in self.data  # which may not know of single weekdays
        for entry, bound, heading in self.cells():
            label = f"{self.table.shifts[entry.shift]}, {heading}, {self.day_names[entry.days]}"
            field = forms.IntegerField(label=label, required=False, min_value=0, max_value=limits.PEOPLE)
            field.widget.attrs["aria-label"] = label
            name = self.key(entry, bound)
            field.disabled = is_from_a_program and entry.days in WEEKDAYS and name not in self.data
            self.add(name, field, getattr(self.table.numbers(entry), bound))
        self.lay_out_in_charge(groups)
        self.lay_out_roles(groups)
        apart = ticks(_("At most one on a shift from"), groups, _("Such as those in their first year."))
        apart.disabled = is_from_a_program and "apart" not in self.data
        self.add("apart", apart, list(kept_apart(ward, groups)) if groups else [])

    def lay_out_in_charge(self, groups: list[str]) -> None:
        is_new = not any(each.definition.get("min") for each in self.table.rules.values())
        proposed = [name for name in groups if is_new and bare(name) in IN_CHARGE_WORDS]
        kind = PATTERNS.get(self.ward.kind)
        is_proposed = bool(proposed and kind and kind.has_charge_nurses)
        for code, shift in self.table.shifts.items():
            entry = TableCell(code, IN_CHARGE, USUAL)
            box = forms.BooleanField(label=_("%(shift)s has someone in charge") % {"shift": shift}, required=False)
            box.widget.attrs["aria-label"] = box.label
            self.add(self.key(entry), box, is_proposed or entry in self.table.rules)
        self.add("in_charge", ticks(_("Who may be in charge"), groups), self.table.who(IN_CHARGE) or proposed)

    def lay_out_roles(self, groups: list[str]) -> None:
        for role in self.roles:
            ticked = [name for name in self.table.who(role) if name != role]
            others = [name for name in dict.fromkeys([*self.roles, *ticked]) if name != role]
            label = _("A place for %(role)s may also be filled by") % {"role": group_name(role)}
            self.add(f"fill-{mark(role)}", ticks(label, others), ticked)
        hint = _("Each gets a column, and one person fills one place. Other groups are skills.")
        self.add("roles", ticks(_("The groups that are roles"), groups, hint), self.roles)

    def add(self, name: str, field: forms.Field, initial: object) -> None:
        self.fields[name], self.initial[name] = field, initial

    def key(self, entry: TableCell, bound: str = "least") -> str:
        return f"{bound}-{self.table.shifts[entry.shift].pk}-{entry.days}-{mark(entry.column)}"

    @property
    def columns(self) -> list[tuple[str, str, str]]:
        """The table's columns: each one's role or `ANYONE`, the bound that it holds, and its heading."""
        totals = (_("In all, at least"), _("In all, at most")) if self.roles else (_("At least"), _("At most"))
        roles = [(role, "least", group_name(role)) for role in self.roles]
        return [*roles, (ANYONE, "least", totals[0]), (ANYONE, "most", totals[1])]

    def cells(self) -> Iterator[tuple[TableCell, str, str]]:
        for days in DAYS:
            for code in self.table.shifts:
                yield from ((TableCell(code, column, days), bound, heading) for column, bound, heading in self.columns)

    def sections(self) -> Iterator[dict[str, Any]]:
        for days in DAYS:
            rows = []
            for code, shift in self.table.shifts.items():
                keys = [self.key(TableCell(code, column, days), bound) for column, bound, _heading in self.columns]
                box = self[self.key(TableCell(code, IN_CHARGE, USUAL))] if days == USUAL and self.has_groups else None
                rows.append((shift, [self[key] for key in keys], box))
            is_used = any(field.value() not in (None, "") for _shift, fields, _box in rows for field in fields)
            section = {"name": self.day_names[days], "rows": rows, "is_usual": days == USUAL, "is_used": is_used}
            yield section | {"days": days, "follows": WEEKEND if days in self.ward.weekend else USUAL}

    def also_filled_by(self) -> list[forms.BoundField]:
        return [self[f"fill-{mark(role)}"] for role in self.roles if len(self.roles) > 1]

    def inherited(self, entry: TableCell, numbers: dict[TableCell, Numbers]) -> Numbers:
        """The numbers that hold on a cell's days if it is empty. A holiday may be any day, so it has the usual ones."""
        earlier = [entry._replace(days=USUAL)] if entry.days == HOLIDAY else self.table.replaced_by(entry)
        return next((numbers[other] for other in reversed(earlier) if other in numbers), Numbers())

    def numbers(self) -> dict[TableCell, Numbers]:
        """The numbers of each cell that is filled in. An empty least or most is taken from the days it replaces."""
        data, found = self.cleaned_data, dict[TableCell, Numbers]()
        for entry in dict.fromkeys(entry for entry, _bound, _heading in self.cells()):
            own = Numbers(*(data.get(self.key(entry, bound)) for bound in Numbers._fields))
            usual = self.inherited(entry, found)
            filled = Numbers(*(other if one is None else one for one, other in zip(own, usual, strict=True)))
            if own != Numbers() and entry.column in (ANYONE, *data.get("roles", ())):
                found[entry] = filled
        ticked = (TableCell(code, IN_CHARGE, USUAL) for code in self.table.shifts)
        return found | {entry: Numbers(1) for entry in ticked if data.get(self.key(entry))}

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        numbers = self.numbers()

        def in_force(entry: TableCell) -> Numbers:
            return numbers.get(entry) or self.inherited(entry, numbers)

        for entry in dict.fromkeys(each._replace(column=ANYONE) for each in numbers):
            least, most = in_force(entry)
            places = max(least or 0, sum(in_force(entry._replace(column=role)).least or 0 for role in self.roles))
            if most is not None and places > most:
                why = _("%(places)s people are needed, which is more than this.")
                self.add_error(self.key(entry, "most"), why % {"places": places})
        if any(entry.column == IN_CHARGE for entry in numbers) and not self.cleaned_data["in_charge"]:
            self.add_error("in_charge", _("Choose at least one."))
        if len(self.cleaned_data["roles"]) > MOST_ROLES:
            self.add_error("roles", _("A ward is limited to %(most)s roles.") % {"most": MOST_ROLES})

    @transaction.atomic
    def save(self) -> None:
        data = self.cleaned_data
        who = {role: [role, *data[f"fill-{mark(role)}"]] for role in self.roles}
        self.table.store(self.numbers(), who | {IN_CHARGE: data["in_charge"]})
        keep_apart(self.ward, self.groups, data["apart"])
        self.ward.staff_roles = data["roles"]
        self.ward.save(update_fields=["staff_roles"])
