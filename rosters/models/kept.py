from functools import cached_property

from django.db import models

from rosters.snapshots import Snapshot
from solver.case import Case
from solver.validation import parse_case


class KeptRoster(models.Model):
    """A stored snapshot. It has its own case, so that changing a rule never rewrites it."""

    case_data = models.JSONField()
    roster = models.JSONField(null=True)
    shift_ids = models.JSONField()
    inputs = models.JSONField()

    class Meta:
        abstract = True

    @cached_property
    def case(self) -> Case:
        return parse_case(self.case_data)

    @cached_property
    def snapshot(self) -> Snapshot:
        return Snapshot(self.case, self.roster or {}, self.shift_ids, self.inputs)

    def hold(self, snapshot: Snapshot) -> None:
        self.case_data, self.roster = snapshot.case.as_data(), snapshot.roster or None
        self.shift_ids, self.inputs = snapshot.shift_ids, snapshot.inputs
        self.case, self.snapshot = snapshot.case, snapshot
