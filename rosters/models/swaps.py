from collections.abc import Collection
from datetime import date
from typing import TYPE_CHECKING, Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Account
from core.columns import SchemaField
from core.language import all_of
from core.watching import Watched, WatchedQuerySet
from rosters.models.versions import Version
from rosters.words import Words
from solver.scoring.changes import Change, ChangeData
from wards.models import Nurse, Period

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class SwapQuerySet(WatchedQuerySet["Swap"]):
    def open(self) -> Self:
        return self.filter(status__in=[Swap.Status.OFFERED, Swap.Status.ACCEPTED])

    def between_nurses(self) -> Self:
        return self.exclude(colleague=None)

    def for_open_shifts(self) -> Self:
        return self.filter(colleague=None)

    def of(self, nurse: Nurse | None) -> Self:
        return self.among([nurse]) if nurse else self.none()

    def among(self, nurses: Collection[Nurse]) -> Self:
        return self.filter(Q(asker__in=nurses) | Q(colleague__in=nurses) | Q(third__in=nurses))

    def with_people(self) -> Self:
        return self.select_related(
            "period__ward", "asker__person", "colleague__person__account", "third__person__account"
        )


def can_answer(nurse: Nurse) -> bool:
    """Whether a nurse can sign in. If not, they give their answer to the head in person."""
    return bool(nurse.account and nurse.account.is_active and nurse.account.has_joined)


class Swap(Watched):
    """A change that a nurse asks for: to swap shifts with one or two colleagues, or to take an open shift."""

    class Status(models.TextChoices):
        OFFERED = "offered", _("Waiting for the colleague")
        ACCEPTED = "accepted", _("Waiting for the head of ward")
        APPROVED = "approved", _("Approved")
        DECLINED = "declined", _("Declined by the colleague")
        REFUSED = "refused", _("Declined by the head of ward")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", _("Lapsed, because someone is away, or a shift has been taken, has changed or has begun")

    period = models.ForeignKey(Period, models.CASCADE, related_name="swaps")
    asker = models.ForeignKey(Nurse, models.CASCADE, related_name="+")
    colleague = models.ForeignKey(Nurse, models.CASCADE, related_name="+", null=True)
    third = models.ForeignKey(Nurse, models.CASCADE, related_name="+", null=True)  # in a chain
    agreed = SchemaField(list[int], default=list)  # the ids of the colleagues who have accepted
    changes_data = SchemaField(list[ChangeData])  # some may lie in the next period
    shift_names = SchemaField(dict[str, str])  # by code, as they were when it was offered
    own_times = SchemaField(list[str], default=list)  # by change, as they were then; "" for the usual ones
    open_shift_key = models.PositiveBigIntegerField(null=True)  # an `OpenShift` id; that row is deleted once filled
    starts_at = models.DateTimeField()  # of its first shift
    status = models.CharField(max_length=10, choices=Status, db_index=True)
    asked_at = models.DateTimeField(default=timezone.now)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True)
    version = models.ForeignKey(Version, models.PROTECT, "+", null=True)

    objects = SwapQuerySet.as_manager()  # type: ignore[misc]

    watched = ("status",)
    is_undone = False
    """Whether a later version has changed one of the swap's cells. `mark_those_undone` finds that out for a page."""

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
    def timed_changes(self) -> list[tuple[Change, str]]:
        return list(zip(self.changes, self.own_times or [""] * len(self.changes), strict=True))

    @property
    def is_for_open_shift(self) -> bool:
        return self.colleague_id is None

    @property
    def nurses(self) -> list[Nurse]:
        return list(filter(None, [self.asker, self.colleague, self.third]))

    @property
    def awaited(self) -> list[Nurse]:
        """The colleagues who have yet to agree."""
        if self.status != self.Status.OFFERED:
            return []
        return [nurse for nurse in self.nurses[1:] if nurse.pk not in self.agreed]

    @property
    def lines(self) -> list[str]:
        words = Words(self.shift_names, {nurse.code: nurse.name for nurse in self.nurses})
        return [words.change(change, times) for change, times in self.timed_changes]

    @property
    def askers_lines(self) -> list[str]:
        return self.lines_of(self.asker)

    def lines_of(self, nurse: Nurse) -> list[str]:
        words = Words(self.shift_names, {})
        return [words.move(change, times) for change, times in self.timed_changes if change.staff == nurse.code]

    def dates_of(self, nurse: Nurse) -> list[date]:
        return [each.date for each in self.changes if each.staff == nurse.code]

    @property
    def is_open(self) -> bool:
        return self.status in (self.Status.OFFERED, self.Status.ACCEPTED)

    @property
    def in_person(self) -> list[Nurse]:
        """The colleagues who have yet to agree, and can only tell the head."""
        return [nurse for nurse in self.awaited if not can_answer(nurse)]

    @property
    def awaits_head(self) -> bool:
        return self.is_open and self.awaited == self.in_person

    @property
    def decliner(self) -> Nurse | None:
        if self.status != self.Status.DECLINED or not self.decided_by_id:
            return None
        return next((nurse for nurse in self.nurses[1:] if nurse.account_id == self.decided_by_id), None)

    def was_made(self, status: Status, by: Account) -> bool:
        """Whether that very person gave the swap this status."""
        return (self.status, self.decided_by_id) == (status, by.pk)

    def has_agreed(self, nurse: Nurse) -> bool:
        is_agreed_by_all = self.status in (self.Status.ACCEPTED, self.Status.APPROVED)
        return nurse in self.nurses[1:] and (is_agreed_by_all or nurse.pk in self.agreed) and nurse != self.decliner

    @property
    def standing(self) -> str:
        """The status in words, with names wherever "the colleague" would not be enough."""
        if self.is_undone:
            return str(_("Undone or changed by a later version"))
        if self.awaits_head and self.in_person:
            return _("Waiting for %(names)s to tell the head of ward") % {"names": all_of(map(str, self.in_person))}
        if self.third and self.awaited:
            return _("Waiting for %(names)s") % {"names": all_of(map(str, self.awaited))}
        if self.third and self.decliner:
            return _("Declined by %(name)s") % {"name": self.decliner}
        return self.get_status_display()

    @property
    def answers(self) -> list[tuple[Nurse, str]]:
        return [(nurse, str(self.answer_of(nurse))) for nurse in self.nurses[1:]]

    def answer_of(self, nurse: Nurse) -> "StrOrPromise":
        if nurse == self.decliner:
            return _("Declined")
        if self.has_agreed(nurse):
            return _("Accepted")
        return _("Has not answered yet") if self.is_open else _("No answer")
