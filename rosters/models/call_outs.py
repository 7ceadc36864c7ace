from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.dates import day_name
from core.watching import Watched
from rosters.models.duties import Duty
from rosters.models.hours import Adjustment
from wards.models import Nurse
from wards.models.fields import text_field


class CallOut(Watched):
    """Work during an on-call at home, as it was logged. It counts once it is confirmed, through its `entry`."""

    class Status(models.TextChoices):
        LOGGED = "logged", _("Waiting for the head of ward")
        CONFIRMED = "confirmed", pgettext_lazy("call-out", "Confirmed")
        DECLINED = "declined", _("Declined")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    STANDING = (Status.LOGGED, Status.CONFIRMED)

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="call_outs")
    on_call = models.ForeignKey(Duty, models.CASCADE, related_name="call_outs")
    date = models.DateField(_("date"))  # on which it starts: after midnight, the day after the on-call's
    start = models.CharField(_("start"), max_length=5)  # by the wall clock, like a duty's
    end = models.CharField(_("end"), max_length=5)
    reason = text_field(_("reason"), blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.LOGGED)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True, blank=True)
    entry = models.OneToOneField(Adjustment, models.SET_NULL, related_name="call_out", null=True, blank=True)

    watched = ("date", "start", "end", "reason", "status")

    class Meta:
        ordering = ["date", "start", "pk"]

    def __str__(self) -> str:
        return f"{day_name(self.date)}, {self.start}–{self.end}"

    def get_absolute_url(self) -> str:
        """The head's page."""
        return reverse("call-out", args=[self.nurse.ward_id, self.pk])

    @property
    def is_waiting(self) -> bool:
        return self.status == self.Status.LOGGED

    @property
    def is_confirmed(self) -> bool:
        return self.status == self.Status.CONFIRMED

    @property
    def seen(self) -> str:
        """What a button sends back, so that no one confirms times that they have not seen."""
        return f"{self.date} {self.start} {self.end}"
