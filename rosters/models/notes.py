from datetime import date
from typing import Self

from django.db import models
from django.db.models import Exists, F, OuterRef, Q
from django.utils.translation import gettext_lazy as _

from core.dates import day_name
from core.watching import Watched, WatchedQuerySet
from wards.models import Nurse, Period, Ward


class NoteQuerySet(WatchedQuerySet["Note"]):
    def between(self, first: date, last: date) -> Self:
        return self.filter(date__range=(first, last)).select_related("nurse__person")

    def for_everyone(self) -> Self:
        return self.filter(audience=Note.Audience.EVERYONE)

    def published(self) -> Self:
        """The notes that nurses may read: those for everyone, on the days of a published period."""
        day = OuterRef("date")
        periods = Period.objects.filter(ward=OuterRef("ward"), is_published=True, start__lte=day, end__gte=day)
        return self.for_everyone().filter(Exists(periods))


class Note(Watched):
    """A few words on one person's day, or on the ward's. It belongs to the date, so it outlasts drafts and versions."""

    class Audience(models.TextChoices):
        HEAD = "head", _("The head alone")
        EVERYONE = "everyone", _("Everyone on the ward")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="notes")
    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="notes", null=True)  # None for the ward's day
    date = models.DateField(_("date"))
    text = models.TextField(_("note"))
    audience = models.CharField(_("who sees it"), max_length=10, choices=Audience, default=Audience.HEAD)

    objects = NoteQuerySet.as_manager()  # type: ignore[misc]
    watched = ("date", "text", "audience")

    class Meta:
        ordering = ["date", F("nurse_id").asc(nulls_first=True)]
        constraints = [
            models.UniqueConstraint(fields=["nurse", "date"], name="one_note_on_a_cell"),
            models.UniqueConstraint(fields=["ward", "date"], condition=Q(nurse=None), name="one_note_on_a_day"),
        ]

    def __str__(self) -> str:
        return f"{self.place}: {self.text}"

    @property
    def whose(self) -> str:
        return self.nurse.name if self.nurse else ""

    @property
    def staff(self) -> str | None:
        return self.nurse.code if self.nurse else None

    @property
    def place(self) -> str:
        return ", ".join(filter(None, [day_name(self.date), self.whose]))

    @property
    def is_for_everyone(self) -> bool:
        return self.audience == self.Audience.EVERYONE
