from functools import cached_property

from django.db import models
from django.db.models import Q

from core import limits
from core.columns import SchemaField
from rosters.models.drafts import Draft
from rosters.models.jobs import ACTIVE, LONGER, LONGEST_SECONDS, SHORT_SECONDS, Job
from rosters.models.schemas import CaseData, Summary
from solver.io.validation import parse_case
from solver.problem.case import Case
from solver.results.conflict import Conflict
from solver.results.result import credit
from wards.models import Period


class Solve(Job):
    """One press of "Make roster" or "Repair": the job, its case and its verdict. The roster goes to its draft."""

    class Purpose(models.TextChoices):
        MAKE = "make"
        REPAIR = "repair"

    task = "rosters.make_roster"

    period = models.ForeignKey(Period, models.CASCADE, related_name="solves")
    draft = models.OneToOneField(Draft, models.CASCADE, related_name="solve")
    purpose = models.CharField(max_length=10, choices=Purpose, default=Purpose.MAKE)
    case_data = SchemaField(CaseData)
    has_roster = models.BooleanField(default=False)
    summary = SchemaField(Summary, default=dict)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["period", "purpose"], condition=Q(status__in=ACTIVE), name="one_active_solve"
            ),
        ]

    def __str__(self) -> str:
        return f"Solve {self.pk}"

    @cached_property
    def case(self) -> Case:
        return parse_case(self.case_data)

    @property
    def is_short(self) -> bool:
        return self.purpose == self.Purpose.REPAIR and self.time_limit <= SHORT_SECONDS

    @property
    def is_unfinished_repair(self) -> bool:
        """Whether this is a repair that ended with no proof, either of the fewest changes or of being impossible."""
        if self.purpose != self.Purpose.REPAIR or self.is_active or self.status == self.Status.IMPOSSIBLE:
            return False
        return not self.summary.get("fewest_changes")

    @property
    def ran_out(self) -> bool:
        """Whether this is a repair that reached its time limit, and was not stopped by a person or a fault."""
        return self.is_unfinished_repair and not (self.stop_asked or self.fault)

    @property
    def next_time_limit(self) -> int:
        """The time limit for going on with this repair."""
        return min(LONGER * self.time_limit, LONGEST_SECONDS) if self.ran_out else self.time_limit

    @property
    def may_fill_more(self) -> bool:
        """Whether this made a roster without proving that its open shifts must stay open."""
        has_proof = self.is_proven or self.summary.get("fewest_open")
        return self.purpose == self.Purpose.MAKE and self.status == self.Status.DONE and not has_proof

    @property
    def longer_search(self) -> int:
        """The time limit for making this roster again. A search that was cut short has not used its own."""
        return self.time_limit if self.stop_asked or self.fault else min(LONGER * self.time_limit, limits.SECONDS)

    @property
    def is_proven(self) -> bool:
        return bool(self.summary.get("status") == "optimal")

    @property
    def credit(self) -> str:
        return credit(self.summary.get("found_by"), self.summary.get("bound_by", ()))

    @property
    def conflicts(self) -> list[Conflict]:
        return list(map(Conflict.from_data, self.summary.get("conflicts", ())))
