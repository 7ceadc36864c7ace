from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from core.columns import SchemaField
from solver.problem.calendar import WEEKDAYS
from wards.models import Nurse, Period, Shift


class Sheet(models.Model):
    """One nurse's scores for one period. Planning uses them as soon as they are saved, submitted or not."""

    period = models.ForeignKey(Period, models.CASCADE, related_name="sheets")
    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="sheets")
    submitted_at = models.DateTimeField(null=True, blank=True)
    entered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True, blank=True)
    credit = models.PositiveSmallIntegerField(default=0)  # picks that its nurse moved to where there were too few

    class Meta:
        constraints = [models.UniqueConstraint(fields=["period", "nurse"], name="one_sheet_a_period")]

    def __str__(self) -> str:
        return f"{self.nurse}, {self.period}"


class Wish(models.Model):
    """A score above 0, on a shift or, without one, on the day off."""

    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="wishes")
    date = models.DateField()
    shift = models.ForeignKey(Shift, models.CASCADE, "wishes", null=True, blank=True)
    score = models.FloatField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["sheet", "date", "shift"], name="one_score_a_shift"),
            models.UniqueConstraint(fields=["sheet", "date"], condition=Q(shift=None), name="one_score_a_day_off"),
        ]

    def __str__(self) -> str:
        return f"{self.date}, {self.shift or 'day off'}: {self.score:g}"


class WantedDay(models.Model):
    """One of a nurse's few days off that come before every goal."""

    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="wanted_days")
    date = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sheet", "date"], name="a_day_is_wanted_once")]

    def __str__(self) -> str:
        return str(self.date)


class Pick(models.Model):
    """A shift that a nurse has put themselves down for, in a period that is self-rostered."""

    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="picks")
    date = models.DateField()
    shift = models.ForeignKey(Shift, models.CASCADE, related_name="picks")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sheet", "date"], name="one_pick_a_day")]

    def __str__(self) -> str:
        return f"{self.date}, {self.shift}"


class SheetChange(models.Model):
    """One tap on a sheet, or one import into it, with each score before and after.

    The sheet's scores are its `Wish` rows. Its changes serve to tell a repeated or late tap from a new one, to undo a
    tap, and to show the nurse what someone else did.
    """

    class Kind(models.TextChoices):
        SCORE = "score"
        WANT_OFF = "want_off"
        UNWANT_OFF = "unwant_off"
        WANTED = "wanted"
        UNWANTED = "unwanted"
        PICK = "pick"
        COPY = "copy"
        UNDO = "undo"
        SUBMIT = "submit"
        IMPORT = "import"

    WANTED_KEY = 0
    """In `cells`, in place of a shift's key: the mark of a wanted day, which is 1 or 0."""

    sheet = models.ForeignKey(Sheet, models.CASCADE, related_name="changes")
    key = models.CharField(max_length=32)  # chosen by the browser, which sends a tap until it is answered
    kind = models.CharField(max_length=10, choices=Kind)
    day = models.CharField(max_length=10, blank=True)  # the date or the weekday that was tapped
    undoes = models.CharField(max_length=32, blank=True)  # the key of another change
    cells = SchemaField(list[tuple[str, int | None, float, float]], default=list)  # day, shift's key, before, after
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True)
    is_own = models.BooleanField()  # made by the sheet's nurse
    made_at = models.DateTimeField()  # long before `stored_at`, if the browser was offline
    stored_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["sheet", "key"], name="a_tap_counts_once")]

    def __str__(self) -> str:
        return f"{self.sheet}: {self.kind} {self.day}"

    @property
    def is_to_many_days(self) -> bool:
        return self.kind == self.Kind.COPY or self.day in WEEKDAYS

    @property
    def is_of_picks(self) -> bool:
        """Whether its cells are picks, and not scores. Handing in a line logs the whole of it."""
        return self.kind == self.Kind.PICK or (self.kind == self.Kind.SUBMIT and bool(self.cells))
