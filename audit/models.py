from typing import NotRequired

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from pydantic import JsonValue
from typing_extensions import TypedDict

from core.columns import SchemaField
from wards.models import Ward

CellData = TypedDict("CellData", {"staff": str, "date": str, "from": str, "to": str, "pins": NotRequired[list[bool]]})


class EntryFacts(TypedDict, total=False):
    """What an entry of the trail knows of its change, as `audit.recording` writes it."""

    before: dict[str, JsonValue]  # by the names of the record's columns
    after: dict[str, JsonValue]
    period: tuple[str, str]
    draft: int
    origin: str
    version: int
    why: str
    has_phone: bool  # after a change to the number, which itself is never kept
    token: str  # the name of the API token with which another system made the change
    cells: list[CellData]
    people: dict[str, str]  # the name behind each staff id in the entry, as it was then
    shifts: dict[str, str]  # the name behind each shift's code in the entry, as it was then


class Entry(models.Model):
    """One change to one record, stored as data that `audit.words` puts into each reader's language."""

    class Action(models.TextChoices):
        ADDED = "added", _("Added")
        CHANGED = "changed", _("Changed")
        REMOVED = "removed", _("Removed")
        ANONYMISED = "anonymised", _("Anonymised")

    ward = models.ForeignKey(Ward, models.CASCADE, "trail", null=True)  # none for a hospital admin's account
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True)
    at = models.DateTimeField(default=timezone.now)
    thing = models.CharField(max_length=20)  # a key of `audit.things.THINGS`
    action = models.CharField(max_length=10, choices=Action)
    name = models.TextField(blank=True)  # as it was then
    facts = SchemaField(EntryFacts, default=dict)
    # Whose record it is. Not foreign keys, because an entry outlasts what it is about.
    nurse_key = models.BigIntegerField(null=True, db_index=True)
    account_key = models.BigIntegerField(null=True, db_index=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.thing} {self.action}, {self.at}"
