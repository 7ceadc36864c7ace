from datetime import date, timedelta
from typing import Self

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.watching import Watched, WatchedQuerySet
from wards.dates import span
from wards.models.fields import text_field, validate_year
from wards.models.ward import Nurse, Ward


class LeaveKind(Watched):
    ward = models.ForeignKey(Ward, models.CASCADE, related_name="leave_kinds")
    name = text_field(_("name"))
    is_paid = models.BooleanField(_("paid"), default=True)
    is_planned = models.BooleanField(_("planned ahead"), default=True)

    watched = ("name", "is_paid", "is_planned")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return (_("%(kind)s (paid)") if self.is_paid else _("%(kind)s (unpaid)")) % {"kind": self.name}


class LeaveQuerySet(WatchedQuerySet["Leave"]):
    def touching(self, first: date, last: date) -> Self:
        return self.filter(first_day__lte=last, last_day__gte=first)

    def approved(self) -> Self:
        return self.filter(status=Leave.Status.APPROVED)

    def waiting(self) -> Self:
        return self.filter(status=Leave.Status.ASKED)

    def standing(self) -> Self:
        return self.filter(status__in=[Leave.Status.ASKED, Leave.Status.APPROVED])


class Leave(Watched):
    class Status(models.TextChoices):
        ASKED = "asked", _("Waiting")
        APPROVED = "approved", _("Approved")
        DECLINED = "declined", _("Declined")
        CANCELLED = "cancelled", _("Cancelled")

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="leave", verbose_name=_("nurse"))
    kind = models.ForeignKey(LeaveKind, models.RESTRICT, related_name="leave", verbose_name=_("kind"))
    first_day = models.DateField(_("first day"), validators=[validate_year])
    last_day = models.DateField(_("last day"), validators=[validate_year])
    note = text_field(_("note"), blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.ASKED)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True, blank=True)
    decided_at = models.DateTimeField(null=True, blank=True)
    shrinks_totals = models.BooleanField(default=True)  # a case file's totals already allow for the leave in it

    objects = LeaveQuerySet.as_manager()  # type: ignore[misc]

    watched = ("kind", "first_day", "last_day", "status")

    class Meta:
        ordering = ["first_day", "pk"]

    def __str__(self) -> str:
        return span(self.first_day, self.last_day)

    @property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1

    @property
    def eve(self) -> date:
        return self.first_day - timedelta(1)

    def covers(self, when: date) -> bool:
        return self.first_day <= when <= self.last_day
