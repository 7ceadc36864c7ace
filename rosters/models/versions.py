from collections import defaultdict
from functools import cached_property

from django.conf import settings
from django.db import models
from django.db.models import OuterRef, QuerySet, Subquery
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core.columns import SchemaField
from core.watching import Watched
from rosters.models.kept import KeptRoster
from rosters.models.schemas import Accepted, AcceptedData, LedgerData, StandingRulesData, read_accepted
from rosters.snapshots import Snapshot
from solver.problem.traits import Breaks
from solver.scoring.changes import Change, ChangeData
from solver.scoring.checker import Finding
from solver.scoring.moves import moved_days
from wards.models import Period, Ward

BULKY = ("case_data", "roster", "inputs", "changes_data", "accepted_data", "balances", "standing")
"""The columns that grow with the ward. A page about one nurse defers them."""


class Version(KeptRoster, Watched):
    """A published roster. It is never changed: a change is the next version."""

    period = models.ForeignKey(Period, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    published_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True)
    published_at = models.DateTimeField(default=timezone.now)
    why = models.TextField(blank=True)
    changes_data = SchemaField(list[ChangeData], default=list)  # the cells that differ from the version before
    accepted_data = SchemaField(list[AcceptedData], default=list)
    balances = SchemaField(LedgerData, default=dict)
    in_charge = SchemaField(dict[str, list[int]], default=dict)  # by staff id: the days, from 0
    unmet_wishes = SchemaField(dict[str, list[int]], null=True)  # as `in_charge`; an earlier release did not keep them
    moved_days = SchemaField(dict[str, list[int]], default=dict)  # likewise, for everyone with a rotation or picks
    standing = SchemaField(StandingRulesData, null=True)  # the ward's rules and cover when published, for past days

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["period", "number"], name="versions_are_numbered")]

    def __str__(self) -> str:
        return _("Version %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("version", args=[self.period.ward_id, self.period_id, self.number])

    def hold(self, snapshot: Snapshot) -> None:
        super().hold(snapshot)
        self.unmet_wishes = unmet_in(snapshot)
        self.moved_days = moved_days(snapshot.case, snapshot.roster)

    @cached_property
    def is_in_force(self) -> bool:
        return not self.period.versions.filter(number__gt=self.number).exists()

    @property
    def changes(self) -> list[Change]:
        return list(map(Change.from_data, self.changes_data))

    @cached_property
    def accepted(self) -> list[Accepted]:
        return list(map(read_accepted, self.accepted_data))

    @property
    def breaches(self) -> list[Finding]:
        return [each.finding for each in self.accepted]


def unmet_in(snapshot: Snapshot) -> dict[str, list[int]]:
    """The days, counted from 0, on which the checker finds a wish that is not met, by staff id."""
    found = defaultdict(set)
    for finding in snapshot.score.penalties:
        if finding.breaks is Breaks.A_WISH and finding.staff:
            found[finding.staff].add(snapshot.case.calendar.day(finding.dates[0]))
    return {staff: sorted(days) for staff, days in found.items()}


def in_force() -> QuerySet[Version]:
    """The latest version of each period, in the order of the periods."""
    latest = Version.objects.filter(period=OuterRef("period")).order_by("-number").values("pk")[:1]
    return Version.objects.filter(pk=Subquery(latest)).select_related("period__ward").order_by("period__start")


def current_versions(ward: Ward) -> QuerySet[Version]:
    return in_force().filter(period__ward=ward)
