"""The names that a ward's rules can use, as words and as choices."""

from functools import cached_property

from solver.sentences import DAY_NAMES, ONE_DAY, Wording
from wards.fitting import EVE_OF_LEAVE
from wards.models import Ward
from wards.references import groups_of

DAYS = {**DAY_NAMES, EVE_OF_LEAVE: "the eve of planned leave"}


class Vocabulary:
    def __init__(self, ward: Ward) -> None:
        self.ward = ward

    @cached_property
    def shifts(self) -> dict[str, str]:
        return dict(self.ward.shifts.values_list("code", "name"))

    @property
    def states(self) -> dict[str, str]:
        return self.shifts | ONE_DAY

    @cached_property
    def people(self) -> dict[str, str]:
        groups = {group: "the head" if group == "head" else f"the {group} group" for group in groups_of(self.ward)}
        return groups | dict(self.ward.nurses.values_list("code", "name"))

    @cached_property
    def goals(self) -> dict[int, str]:
        return dict(self.ward.goals.values_list("pk", "name"))

    @cached_property
    def wording(self) -> Wording:
        return Wording(self.shifts, self.people, DAYS)
