from datetime import date
from functools import cached_property

from django.db import models
from django.db.models import Q
from django.utils import timezone

from rosters.models.drafts import Draft
from rosters.models.versions import finding_data, parse_finding
from solver.case import Case
from solver.easing import Keep
from solver.result import credit
from solver.team import Engine
from solver.validation import parse_case
from wards.models import Period

ACTIVE = ("queued", "running")


class Solve(models.Model):
    """One press of "Make roster" or "Repair": the job, its case and its verdict. The roster goes to its draft."""

    class Purpose(models.TextChoices):
        MAKE = "make"
        REPAIR = "repair"

    class Status(models.TextChoices):
        QUEUED = "queued", "Queued"
        RUNNING = "running", "Running"
        DONE = "done", "Done"
        IMPOSSIBLE = "impossible", "Cannot be staffed"
        OUT_OF_TIME = "out_of_time", "No roster in time"
        STOPPED = "stopped", "Stopped"
        FAILED = "failed", "Failed"

    period = models.ForeignKey(Period, models.CASCADE, related_name="solves")
    draft = models.OneToOneField(Draft, models.CASCADE, related_name="solve")
    purpose = models.CharField(max_length=10, choices=Purpose, default=Purpose.MAKE)
    time_limit = models.PositiveIntegerField()
    engine = models.CharField(max_length=10, default=Engine.AUTO.value)
    case_data = models.JSONField()
    keep_data = models.JSONField(null=True)

    status = models.CharField(max_length=20, choices=Status, default=Status.QUEUED, db_index=True)
    attempt = models.PositiveIntegerField(default=0)
    stop_asked = models.BooleanField(default=False)
    sent_at = models.DateTimeField(null=True)
    started_at = models.DateTimeField(null=True)
    heartbeat_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)
    fault = models.TextField(blank=True)
    has_roster = models.BooleanField(default=False)
    summary = models.JSONField(default=dict)  # what `wardroster solve --json` would print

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
    def keep(self) -> Keep | None:
        if not (data := self.keep_data):
            return None
        since, accepted = date.fromisoformat(data["since"]), tuple(map(parse_finding, data["accepted"]))
        return Keep(data["roster"], since, frozenset(data["begun"]), accepted, self.purpose == self.Purpose.MAKE)

    @keep.setter
    def keep(self, keep: Keep | None) -> None:
        self.keep_data = keep and {
            "roster": keep.roster,
            "since": str(keep.since),
            "begun": sorted(keep.begun),
            "accepted": list(map(finding_data, keep.accepted)),
        }

    @property
    def queue(self) -> str:
        return "rosters" if self.purpose == self.Purpose.MAKE else "questions"

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @property
    def is_proven(self) -> bool:
        return bool(self.summary.get("status") == "optimal")

    @property
    def credit(self) -> str:
        return credit(self.summary.get("found_by"), self.summary.get("bound_by", ()))

    @property
    def seconds_run(self) -> int:
        return round(((self.ended_at or timezone.now()) - self.started_at).total_seconds()) if self.started_at else 0

    @property
    def seconds_left(self) -> int:
        return max(0, self.time_limit - self.seconds_run)
