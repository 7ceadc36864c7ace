"""Ready-made wards. Each is a case file in this folder, made to fit the staff and the cover that the admin gives."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from importlib.resources import files
from typing import TYPE_CHECKING, Any, ClassVar

from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.dates import next_month, next_weekday
from core.watching import unwatched
from solver.io.cases import load_case
from solver.io.validation import parse_case
from solver.problem.case import Case
from wards.calendar.periods import open_period, usual_deadline
from wards.leave.absence import EVE_OF_LEAVE
from wards.models import Period, Ward
from wards.models.rules import COVER_KINDS
from wards.setup.creating import create_ward
from wards.setup.words import early_and_late, own_codes, recoded, translated_name

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Cover = Mapping[str, tuple[int | None, int | None]]
"""The least and the most people on each shift."""


@dataclass(frozen=True)
class Preset:
    key: str
    title: "StrOrPromise"
    description: "StrOrPromise"
    full_time: float | None = None
    """Full time in hours a week, for a preset whose rules do not imply it."""

    @cached_property
    def case(self) -> Case:
        return load_case((files(__name__) / f"{self.key}.json").read_bytes())

    @property
    def in_weeks(self) -> bool:
        return self.case.days % 7 == 0

    def first_start(self, today: date) -> date:
        return next_weekday(today, self.case.start.weekday()) if self.in_weeks else next_month(today)

    def for_reader(self) -> "Preset":
        """The preset as the site offers it. A paper's keeps the paper's codes."""
        return self

    def own_name(self, name: str) -> str:
        return translated_name(name)

    def translated_data(self) -> dict[str, Any]:
        data = self.case.as_data()
        for part in [*data["shifts"], *data.get("goals", ()), *data["rules"]]:
            if "name" in part:
                part["name"] = self.own_name(part["name"])
        return data

    def cover_rules(self, data: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
        """The rule that staffs each shift."""
        plain = (rule for rule in data["rules"] if rule["kind"] in COVER_KINDS and "who" not in rule)
        return {rule["of"][0]: rule for rule in plain if rule["of"][0] in self.case.shift}

    def proposed_cover(self, nurses: int) -> Cover:
        """The preset's own cover, scaled to this number of nurses."""
        ratio = nurses / len(self.case.staff)
        return {
            code: (max(1, math.floor(rule["min"] * ratio)), math.ceil(rule["max"] * ratio) if "max" in rule else None)
            for code, rule in self.cover_rules(self.case.as_data()).items()
        }

    def fitted(self, names: Sequence[str], cover: Cover) -> dict[str, Any]:
        """The preset's case as data, translated, with this staff and cover. Groups come from its staff, by position."""
        data, own = self.translated_data(), self.case.staff
        data["staff"] = []
        for index, name in enumerate(names):
            groups = own[index].groups if index < len(own) else ()
            data["staff"].append({"id": f"{own[0].id[0]}{index + 1:02}", "name": name, "groups": groups})
        for code, rule in self.cover_rules(data).items():
            rule["min"], rule["max"] = cover[code]
        return data

    @property
    def fewest_nurses(self) -> int:
        return max(3, *(index + 1 for index, person in enumerate(self.case.staff) if person.groups), 0)

    @transaction.atomic
    def set_up(self, ward: Ward, names: Sequence[str], cover: Cover, start: date) -> Period:
        create_ward(ward, parse_case(self.fitted(names, cover)), self.full_time)
        return open_period(ward, start, usual_deadline(ward, start))


class DefaultPreset(Preset):
    DAILY_SHARE = 0.55
    """The share of the staff that can be counted on every day, even in a short month full of holidays and leave."""
    HEAD: ClassVar = {"hours_a_week": 42, "share": 120}
    """The contract of the head of ward, who works six mornings a week."""

    def for_reader(self) -> Preset:
        return EarlyAndLatePreset(self.key, self.title, self.description, self.full_time)

    def proposed_cover(self, nurses: int) -> Cover:
        each, spare = divmod(math.floor(nurses * self.DAILY_SHARE), len(self.case.shifts))
        return {
            code: (max(1, each + (index < spare)), most)
            for index, (code, (_, most)) in enumerate(super().proposed_cover(nurses).items())
        }

    def fitted(self, names: Sequence[str], cover: Cover) -> dict[str, Any]:
        data = super().fitted(names, cover)
        for goal in data["goals"]:
            goal["target"] = round(goal.get("target", 0) * len(names) / len(self.case.staff))
        return data

    @transaction.atomic
    def set_up(self, ward: Ward, names: Sequence[str], cover: Cover, start: date) -> Period:
        period = super().set_up(ward, names, cover, start)
        with unwatched():
            ward.nurses.filter(code=ward.nurses.earliest("pk").code).update(**self.HEAD)
        forbid_nights_before_leave(ward, [shift.code for shift in ward.shifts.all() if shift.parsed().is_night])
        return period


class EarlyAndLatePreset(DefaultPreset):
    """The three-shift preset with the reader's codes and names. Its cover is still given by P, S and M."""

    def own_name(self, name: str) -> str:
        return early_and_late().get(name) or super().own_name(name)

    def fitted(self, names: Sequence[str], cover: Cover) -> dict[str, Any]:
        own = own_codes()
        return recoded(super().fitted(names, cover), {"P": own["E"], "S": own["L"], "M": own["N"]})


def forbid_nights_before_leave(ward: Ward, nights: list[str]) -> None:
    if nights:
        definition = {"sequence": [nights], "on": [EVE_OF_LEAVE]}  # a day that no case file can name
        with unwatched():  # it is part of the new ward, like its other rules
            ward.rules.create(kind="pattern", name=gettext("No night on the eve of leave"), definition=definition)


PRESETS = {
    preset.key: preset
    for preset in [
        DefaultPreset(
            "default",
            _("Three-shift ward"),
            _(
                "Early, late and night by the month, with the head of ward on early shifts. "
                "Made for real life: any size, leave, part-timers and holidays."
            ),
            full_time=35,
        ),
        Preset(
            "twelve-hour",
            _("Twelve-hour ward"),
            _("A textbook model: 13 nurses, four weeks, a weekend on Thursday and Friday, and no wishes."),
        ),
        Preset(
            "icu",
            _("Intensive care unit (Franita 2019)"),
            _("The paper's exact model: 20 nurses, a month, five goals."),
        ),
        Preset("laundry", _("Laundry (Medianto 2023)"), _("The paper's exact model: 15 workers, a week that repeats.")),
        Preset("prison", _("Prison guards (Pramutia)"), _("The paper's model: 47 guards, a month, forward rotation.")),
        Preset("security", _("Security guards (Pradjaningsih 2023)"), _("The paper's model: 54 guards, a month.")),
    ]
}
