from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.columns import SchemaField
from accounts.watching import Watched, WatchedQuerySet
from rosters.models.versions import Version
from rosters.words import Words
from solver.language import all_of
from solver.scoring.changes import Change, ChangeData
from wards.dates import day_name
from wards.models import Nurse, Period


class SwapQuerySet(WatchedQuerySet["Swap"]):
    def open(self) -> Self:
        return self.filter(status__in=[Swap.Status.OFFERED, Swap.Status.ACCEPTED])

    def of(self, nurse: Nurse | None) -> Self:
        return self.filter(Q(asker=nurse) | Q(colleague=nurse) | Q(third=nurse)) if nurse else self.none()


class Swap(Watched):
    """An exchange or a give-away among two or three nurses; without a colleague, an offer for an open shift."""

    class Status(models.TextChoices):
        OFFERED = "offered", _("Waiting for the colleague")
        ACCEPTED = "accepted", _("Waiting for the head of ward")
        APPROVED = "approved", _("Approved")
        DECLINED = "declined", _("Declined by the colleague")
        REFUSED = "refused", _("Declined by the head of ward")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", _("Lapsed, because a shift has been taken, has changed or has begun")

    period = models.ForeignKey(Period, models.CASCADE, related_name="swaps")
    asker = models.ForeignKey(Nurse, models.CASCADE, related_name="+")
    colleague = models.ForeignKey(Nurse, models.CASCADE, related_name="+", null=True)
    third = models.ForeignKey(Nurse, models.CASCADE, related_name="+", null=True)  # in a chain
    agreed = SchemaField(list[int], default=list)  # the ids of the colleagues who have, while it waits for another
    changes_data = SchemaField(list[ChangeData])  # some may lie in the next period
    shift_names = SchemaField(dict[str, str])  # by code, as they were when it was offered
    starts_at = models.DateTimeField()  # of its first shift
    status = models.CharField(max_length=10, choices=Status, db_index=True)
    asked_at = models.DateTimeField(default=timezone.now)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True)
    version = models.ForeignKey(Version, models.PROTECT, "+", null=True)

    objects = SwapQuerySet.as_manager()  # type: ignore[misc]

    watched = ("status",)

    class Meta:
        ordering = ["starts_at", "pk"]

    def __str__(self) -> str:
        if self.third:
            return _("Swap among %(names)s") % {"names": all_of(map(str, self.nurses))}
        if self.colleague:
            return _("Swap between %(one)s and %(other)s") % {"one": self.asker, "other": self.colleague}
        return _("%(name)s takes an open shift") % {"name": self.asker}

    def get_absolute_url(self) -> str:
        return reverse("swap", args=[self.period.ward_id, self.pk])

    @property
    def changes(self) -> list[Change]:
        return list(map(Change.from_data, self.changes_data))

    @property
    def nurses(self) -> list[Nurse]:
        return list(filter(None, [self.asker, self.colleague, self.third]))

    @property
    def awaited(self) -> list[Nurse]:
        """Those who have yet to agree."""
        return (
            [nurse for nurse in self.nurses[1:] if nurse.pk not in self.agreed]
            if self.status == self.Status.OFFERED
            else []
        )

    @property
    def lines(self) -> list[str]:
        words = Words(self.shift_names, {nurse.code: nurse.name for nurse in self.nurses})
        return list(map(words.change, self.changes))

    @property
    def askers_lines(self) -> list[str]:
        state, own = Words(self.shift_names, {}).state, (c for c in self.changes if c.staff == self.asker.code)
        return [f"{day_name(each.date)}: {state(each.before)} → {state(each.after)}" for each in own]

    @property
    def is_open(self) -> bool:
        return self.status in (self.Status.OFFERED, self.Status.ACCEPTED)

    @property
    def awaits_head(self) -> bool:
        """A colleague without an account tells the head in person."""
        return self.is_open and not any(nurse.account_id for nurse in self.awaited)
