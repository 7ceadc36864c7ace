from functools import cached_property

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from solver.case import Case
from solver.result import credit
from solver.team import Engine
from solver.validation import parse_case
from wards.models import Period

ACTIVE = ("queued", "running")


class Solve(models.Model):
    """One press of "Make roster": the job, its case and its result."""

    class Status(models.TextChoices):
        QUEUED = "queued", "Queued"
        RUNNING = "running", "Running"
        DONE = "done", "Done"
        IMPOSSIBLE = "impossible", "Cannot be staffed"
        OUT_OF_TIME = "out_of_time", "No roster in time"
        STOPPED = "stopped", "Stopped"
        FAILED = "failed", "Failed"

    period = models.ForeignKey(Period, models.CASCADE, related_name="solves")
    number = models.PositiveIntegerField()
    asked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True)
    asked_at = models.DateTimeField(default=timezone.now)
    time_limit = models.PositiveIntegerField()
    engine = models.CharField(max_length=10, default=Engine.AUTO.value)
    case_data = models.JSONField()
    inputs = models.JSONField()  # a digest of each thing that the case was built from

    status = models.CharField(max_length=20, choices=Status, default=Status.QUEUED, db_index=True)
    attempt = models.PositiveIntegerField(default=0)
    stop_asked = models.BooleanField(default=False)
    sent_at = models.DateTimeField(null=True)
    started_at = models.DateTimeField(null=True)
    heartbeat_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)
    fault = models.TextField(blank=True)

    roster = models.JSONField(null=True)
    revision = models.PositiveIntegerField(default=0)  # counts the better rosters, so that a page knows when to redraw
    summary = models.JSONField(default=dict)  # what `wardroster solve --json` would print

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["period", "number"], name="solves_are_numbered"),
            models.UniqueConstraint(fields=["period"], condition=Q(status__in=ACTIVE), name="one_active_solve"),
        ]

    def __str__(self) -> str:
        return f"Roster {self.number}"

    @cached_property
    def case(self) -> Case:
        return parse_case(self.case_data)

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
