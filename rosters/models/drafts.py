from typing import Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.columns import SchemaField
from core.watching import Watched, WatchedQuerySet
from rosters.models.jobs import Job
from rosters.models.kept import KeptRoster
from rosters.models.schemas import PostChoiceData, Steps, StepsData, Summary, read_steps
from rosters.models.versions import Version
from rosters.snapshots import Snapshot
from solver.problem.fields import tidy
from wards.models import Period


class DraftQuerySet(WatchedQuerySet["Draft"]):
    def in_hand(self) -> Self:
        """The drafts that a period's page can show: not set aside, and not stopped before a roster was found."""
        return self.filter(is_aside=False).exclude(solve__status=Job.Status.STOPPED)

    def only_begun(self) -> Self:
        return self.filter(is_aside=True, is_edited=False, published_as=None, origin__in=Draft.BY_HAND)


class Draft(KeptRoster, Watched):
    """A roster that only the head sees. Its pins are the fixed cells of its case."""

    class Origin(models.TextChoices):
        MADE = "made", _("Made by the solver")
        REPAIR = "repair", _("A repair")
        CHANGE = "change", _("Changes to the published roster")
        RESTORE = "restore", _("An earlier version")
        BLANK = "blank", _("Begun by hand")
        IMPORT = "import", _("Imported")
        CLOSEST = "closest", _("The closest roster")
        WISHES = "wishes", _("Best for wishes")
        FAIR = "fair", _("Fairest")
        PATTERNS = "patterns", _("Best patterns of work")
        STANDBY = "standby", _("Someone can step in")
        OTHER = "other", _("Another arrangement")

    BY_HAND = (Origin.CHANGE, Origin.RESTORE, Origin.BLANK)

    period = models.ForeignKey(Period, models.CASCADE, related_name="drafts")
    number = models.PositiveIntegerField()
    origin = models.CharField(max_length=10, choices=Origin)
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True)
    made_at = models.DateTimeField(default=timezone.now)
    source = models.ForeignKey("self", models.SET_NULL, "+", null=True)  # the draft that it repairs
    base = models.ForeignKey(Version, models.PROTECT, "+", null=True)  # the latest version merged into it
    why = models.TextField(blank=True)  # the note that is proposed for the version when this is published

    revision = models.PositiveIntegerField(default=0)  # counts its changes, so that a page knows when it is behind
    is_edited = models.BooleanField(default=False)
    is_aside = models.BooleanField(default=False)
    published_as = models.OneToOneField(Version, models.PROTECT, related_name="+", null=True)
    in_charge = SchemaField(dict[str, list[int]], default=dict)  # who led before its last edit; they stay if they can
    chosen_leaders = SchemaField(dict[str, list[int]], default=dict)  # those of them whom a head chose
    chosen_posts = SchemaField(list[PostChoiceData], default=list)
    summary = SchemaField(Summary, default=dict)  # its objective and goals, for lists

    objects = DraftQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["period", "number"], name="drafts_are_numbered")]

    def __str__(self) -> str:
        return _("Roster %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("draft", args=[self.period.ward_id, self.period_id, self.number])

    def hold(self, snapshot: Snapshot) -> None:
        super().hold(snapshot)
        if snapshot.roster:
            self.summary, self.revision = snapshot.score.as_data(), self.revision + 1

    @property
    def over_target(self) -> float:
        return tidy(sum(self.summary.get("objective", ())))

    @property
    def is_being_made(self) -> bool:
        return hasattr(self, "solve") and self.solve.is_active

    @property
    def is_editable(self) -> bool:
        return bool(self.roster) and not self.published_as_id and not self.is_being_made

    @property
    def is_only_begun(self) -> bool:
        """Whether the draft is opened and not yet changed. It stays aside till then, so backing out leaves no trace."""
        return self.is_aside and not self.is_edited and not self.published_as_id and self.origin in self.BY_HAND

    @property
    def is_as_worked(self) -> bool:
        """Whether it is the import of a period that is over and was never published. Its breaches cannot be mended."""
        return self.origin == self.Origin.IMPORT and not self.base_id and self.period.end < self.period.ward.today

    @property
    def is_as_solved(self) -> bool:
        return hasattr(self, "solve") and not self.is_edited


class Edit(Watched):
    """One change to a draft's cells, which its maker can undo."""

    draft = models.ForeignKey(Draft, models.CASCADE, related_name="edits")
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True)
    revision = models.PositiveIntegerField()  # the draft's, when this was last done or undone
    cells = SchemaField(StepsData)
    is_undone = models.BooleanField(default=False)

    watched = ("is_undone",)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.draft}, edit {self.pk}"

    @property
    def steps(self) -> Steps:
        return read_steps(self.cells)
