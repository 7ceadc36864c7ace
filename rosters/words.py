"""Cells, changes and breaches in the ward's words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Self

from django.utils.translation import gettext as _

from core.dates import day_name, span
from core.language import spoken, spoken_on_a_page
from rosters.states import is_second_duty
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF
from solver.problem.shifts import Shift
from solver.scoring.changes import Change
from solver.scoring.checker import Finding
from wards.models import Ward
from wards.rules.cover import IN_CHARGE
from wards.rules.vocabulary import group_name

CHARGE_MARK = "\x01"
"""The stored form of the NUL that begins `IN_CHARGE`, which PostgreSQL refuses. No name can hold either."""


@dataclass(frozen=True)
class Words:
    shifts: Mapping[str, str]
    people: Mapping[str, str]
    elsewhere: Mapping[tuple[str, date], str] = field(default_factory=dict)
    """The ward that has each day on which someone is not this ward's."""

    @classmethod
    def of(cls, case: Case, ward: Ward | None = None) -> Self:
        """The words for a case's shifts and people; and, given the ward, for those that have come since."""
        shifts, people = {s.code: shift_name(s) for s in case.shifts}, {p.id: p.name or p.id for p in case.staff}
        for state, (base, added) in case.combined.items():
            shifts[state] = f"{shifts.get(base, _('Day off'))} + {shifts[added]}"
        elsewhere = {(person.id, when): name for person in case.staff for when, name in person.elsewhere.items()}
        if not ward:
            return cls(shifts, people, elsewhere)
        return cls(
            dict(ward.shifts.values_list("code", "name")) | shifts,
            dict(ward.nurses.values_list("code", "person__name")) | people,
            elsewhere,
        )

    def state(self, state: str) -> str:
        if state in self.shifts:
            return self.shifts[state]
        return {OFF: _("Day off"), LEAVE: _("Away")}.get(state, state)

    def person(self, staff: str) -> str:
        return self.people.get(staff, staff)

    def after(self, change: Change) -> str:
        """What a change leaves in its cell. A day that another ward has is no day off."""
        if change.after == OFF and (ward := self.elsewhere.get((change.staff, change.date))):
            return _("On %(ward)s") % {"ward": ward}
        return self.state(change.after)

    def change(self, change: Change, times: str = "") -> str:
        return f"{self.person(change.staff)}, {self.move(change, times)}"

    def move(self, change: Change, times: str = "") -> str:
        """A change without its person's name. `times` are their own for the new shift, if they have any."""
        if is_second_duty(change):
            return f"{day_name(change.date)}: " + _("%(shift)s, as a second duty") % {"shift": self.state(change.after)}
        text = f"{day_name(change.date)}: {self.state(change.before)} → {self.state(change.after)}"
        return f"{text} ({times})" if times else text

    def where(self, finding: Finding) -> str:
        dates = span(min(finding.dates), max(finding.dates))
        return f"{self.person(finding.staff)}, {dates}" if finding.staff else dates

    @cached_property
    def names(self) -> dict[str, str]:
        return {**self.shifts, OFF: _("a day off"), LEAVE: _("leave")}

    def detail(self, finding: Finding) -> str:
        return spoken_on_a_page(finding.detail, self.names)

    def breach(self, finding: Finding) -> str:
        return f"{spoken(finding.rule)}: {self.where(finding)}: {self.detail(finding)}"


def shift_name(shift: Shift, ward: str = "") -> str:
    if not shift.elsewhere:
        return shift.name or shift.code
    facts = {"ward": ward or _("another ward"), "start": shift.start, "end": shift.end}
    return _("on %(ward)s, %(start)s to %(end)s") % facts


def storable(label: str) -> str:
    return label.replace("\0", CHARGE_MARK)


def label_in_words(label: str) -> str:
    """The label of a line of cover, in the reader's language."""
    return _("in charge") if label.replace(CHARGE_MARK, "\0") == IN_CHARGE else group_name(label)
