from datetime import date
from typing import Self

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.columns import SchemaField
from core.dates import dates_between, span
from core.watching import Watched, WatchedQuerySet
from wards.models.fields import validate_year
from wards.models.nurses import Nurse
from wards.models.shifts import Shift
from wards.models.ward import Ward


class LoanQuerySet(WatchedQuerySet["Loan"]):
    def touching(self, first: date, last: date = date.max) -> Self:
        return self.filter(first_day__lte=last, last_day__gte=first)

    def accepted(self) -> Self:
        return self.filter(status=Loan.Status.ACCEPTED)

    def offered_like(self, loan: "Loan") -> Self:
        """The waiting offers to the same ward for the same days."""
        return self.filter(status=Loan.Status.OFFERED, ward=loan.ward, first_day=loan.first_day, last_day=loan.last_day)

    def standing(self) -> Self:
        return self.filter(status__in=[Loan.Status.OFFERED, Loan.Status.ACCEPTED])


class Loan(Watched):
    """One head lends a nurse to another: for one shift, or for a span of dates in which the other rosters them."""

    class Status(models.TextChoices):
        OFFERED = "offered", _("Waiting for the other ward")
        ACCEPTED = "accepted", _("Accepted")
        DECLINED = "declined", _("Declined")
        ENDED = "ended", _("Called off")
        LAPSED = "lapsed", _("Lapsed, because it was not answered by its first day, or the nurse is away")

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="loans", verbose_name=_("nurse"))
    ward = models.ForeignKey(Ward, models.CASCADE, related_name="loans_in", verbose_name=_("to the ward"))
    first_day = models.DateField(_("first day"), validators=[validate_year])
    last_day = models.DateField(_("last day"), validators=[validate_year])
    status = models.CharField(max_length=10, choices=Status, default=Status.OFFERED)
    guest = models.ForeignKey(Nurse, models.CASCADE, related_name="stays", null=True)  # their membership of `ward`
    shift = models.ForeignKey(Shift, models.CASCADE, "+", null=True)  # set only in a loan for one shift
    keeps_shift = models.BooleanField(
        _("they also work their shift here"),
        default=False,
        help_text=_("For one day. The other ward's shift is then a second duty, and must not overlap it."),
    )
    given_up = SchemaField(dict[str, int], default=dict)  # by date: the id of the shift that they had on their own ward
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True)  # at first, the lender

    objects = LoanQuerySet.as_manager()  # type: ignore[misc]
    watched = ("ward", "first_day", "last_day", "status")

    class Meta:
        ordering = ["first_day", "pk"]

    def __str__(self) -> str:
        facts = {"name": self.nurse, "home": self.nurse.ward, "ward": self.ward, "dates": self.when}
        return _("%(name)s, from %(home)s to %(ward)s, %(dates)s") % facts

    @property
    def when(self) -> str:
        return span(self.first_day, self.last_day)

    @property
    def dates(self) -> list[date]:
        return dates_between(self.first_day, self.last_day)

    @property
    def is_for_a_shift(self) -> bool:
        return self.first_day == self.last_day
