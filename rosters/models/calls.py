from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.watching import Watched
from wards.models import Nurse, Shift


class Call(Watched):
    """How it last went when someone was rung to cover one shift."""

    class Outcome(models.TextChoices):
        NO_ANSWER = "no_answer", _("No answer")
        SAID_NO = "said_no", _("Said no")
        BOOKED = "booked", _("Booked")

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="calls")
    date = models.DateField(_("date"))  # the shift's
    shift = models.ForeignKey(Shift, models.CASCADE, related_name="+", verbose_name=_("shift"))
    outcome = models.CharField(_("answer"), max_length=10, choices=Outcome)
    rung_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True)
    rung_at = models.DateTimeField(default=timezone.now)

    watched = ("date", "shift", "outcome")

    class Meta:
        ordering = ["rung_at", "pk"]
        constraints = [models.UniqueConstraint(fields=["shift", "date", "nurse"], name="one_call_for_a_shift")]

    def __str__(self) -> str:
        return f"{self.nurse}: {self.get_outcome_display()}"
