from datetime import date
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from core.columns import SchemaField
from core.watching import Watched
from solver.problem.calendar import HOLIDAY, WEEKDAYS
from wards.models.fields import text_field
from wards.models.ward import Ward

MOST_POSTS = 60
MOST_AT_A_POST = 20


def every_day() -> list[str]:
    return [*WEEKDAYS, HOLIDAY]


class Post(Watched):
    """A place of work within a shift, such as a theatre, a bay or recovery.

    Its terms hold for the shifts to come. A published day keeps its own copy of them, as a `rosters.Posting`.
    """

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="posts")
    name = text_field(_("name"))
    skill = text_field(_("skill that it needs"), blank=True)  # a group, or empty if anyone may take it
    shifts = SchemaField(list[str], verbose_name=_("shifts"), default=list)
    weekdays = SchemaField(list[str], verbose_name=_("days"), default=every_day)  # a holiday is a day of its own
    people = models.PositiveSmallIntegerField(
        _("people at a post"), default=1, validators=[MinValueValidator(1), MaxValueValidator(MOST_AT_A_POST)]
    )
    order = models.PositiveIntegerField(default=0)
    is_retired = models.BooleanField(_("retired"), default=False)

    watched = ("name", "skill", "shifts", "weekdays", "people", "is_retired")

    class Meta:
        ordering = ["order", "pk"]

    def __str__(self) -> str:
        return self.name

    @transaction.atomic(savepoint=False)
    def save(self, **options: Any) -> None:
        super().save(**options)
        if not self.ward.has_posts:
            self.ward.has_posts = True
            self.ward.save(update_fields=["has_posts"])

    def is_staffed(self, shift_code: str, when: date, *, is_holiday: bool) -> bool:
        day = HOLIDAY if is_holiday else WEEKDAYS[when.weekday()]
        return not self.is_retired and shift_code in self.shifts and day in self.weekdays
