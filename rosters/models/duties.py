"""The rows of the record. `rosters.record` writes and reads them."""

from django.db import models

from core.columns import SchemaField
from rosters.models.postings import Posting
from wards.models import Nurse, Period, Shift


class Duty(models.Model):
    """One person's stretch of work on one ward: a cell of a published roster, or an extra duty beside it.

    It says what was planned. Whether it is worked depends on the facts too, so read it through `who_works`.
    On-call that is added to a cell has a row of its own.
    A cell keeps each row through every version, so that what is recorded about it stays with it.
    """

    class Status(models.TextChoices):
        PLANNED = "planned"
        RELEASED = "released", "The version in force has them away, so it does not come back if the absence ends"
        WITHDRAWN = "withdrawn", "The version in force gives them the day off"

    class Posted(models.TextChoices):
        """How someone came by their post. Where too many have one post, the earlier in this list keep it."""

        CHOSEN = "chosen", "The head gave it to them"
        IN_TURN = "", "It was their turn"
        STANDING_IN = "stand-in", "They took it over when someone else was taken off the shift"

    period = models.ForeignKey(Period, models.CASCADE, related_name="duties")
    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="duties", db_index=False)
    date = models.DateField()  # on which it starts
    shift = models.ForeignKey(Shift, models.RESTRICT, related_name="+", null=True)  # an extra duty may have none
    clock_start = models.CharField(max_length=5)  # by the wall clock, as in a case
    clock_end = models.CharField(max_length=5)
    start = models.DateTimeField()
    end = models.DateTimeField()
    hours = models.FloatField(null=True)  # the paid hours, if they differ from its length
    working_hours = models.FloatField(null=True)  # what it counts as working time. Only on-call has it
    is_added = models.BooleanField(default=False)  # on-call on top of the cell's shift or day off
    source = models.CharField(max_length=10, choices=Nurse.Source, blank=True)  # whose staff they were
    is_in_charge = models.BooleanField(default=False)
    posting = models.ForeignKey(Posting, models.SET_NULL, "duties", null=True, blank=True)  # see `rosters.posts`
    posted = models.CharField(max_length=10, choices=Posted, blank=True, default="")
    is_extra = models.BooleanField(default=False)
    status = models.CharField(max_length=10, choices=Status, default=Status.PLANNED)

    class Meta:
        verbose_name_plural = "duties"
        indexes = [models.Index(fields=["nurse", "date"], name="duties_of_a_nurse")]
        constraints = [
            models.UniqueConstraint(
                fields=["nurse", "date", "is_added"], condition=models.Q(is_extra=False), name="one_duty_for_a_cell"
            )
        ]

    def __str__(self) -> str:
        return f"{self.date}, {self.clock_start}–{self.clock_end}"

    @property
    def post(self) -> str:
        """The name of the duty's post, or nothing. A post is of one shift, and does not follow the cell to another."""
        return self.posting.name if self.posting and self.posting.shift_id == self.shift_id else ""


class RosterRow(models.Model):
    """A nurse's row in the version in force, with what it says of their days without a duty. Days count from 0."""

    period = models.ForeignKey(Period, models.CASCADE, related_name="roster_rows")
    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="roster_rows")
    days_away = SchemaField(list[int], default=list)
    never_planned = SchemaField(list[int], default=list)  # the days on which every version has had them away

    class Meta:
        constraints = [models.UniqueConstraint(fields=["period", "nurse"], name="one_row_for_a_nurse")]

    def __str__(self) -> str:
        return f"{self.nurse}, {self.period}"
