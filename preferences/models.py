from django.conf import settings
from django.db import models
from django.db.models import Q

from wards.models import Nurse, Period, Shift


class Sheet(models.Model):
    """One nurse's scores for one period. They count as soon as they are saved, submitted or not."""

    period = models.ForeignKey(Period, models.CASCADE, related_name="sheets")
    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="sheets")
    submitted_at = models.DateTimeField(null=True, blank=True)
    entered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True, blank=True)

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
