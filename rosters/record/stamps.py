"""Renewing the stamp of each published period that a change may affect.

Every change to a `Watched` record renews stamps, unless its model is in `UNSTAMPED`. The periods are found from the
record's own keys: to a ward, a period, a nurse or a person. So a new model needs no line here.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache
from typing import Any

from django.db import transaction
from django.db.models import F, Model, Q, QuerySet
from django.dispatch import Signal, receiver
from django.utils import timezone

from core.watching import changed, differ
from rosters.models import Duty, Stamp
from wards.models import LeaveKind, Limit, Nurse, Period, Person, Ward

restamped = Signal()
"""Sent when stamps are renewed, with the ids of their `periods`. Read the record only once that is committed."""

UNSTAMPED = {
    *("accounts.Account", "accounts.Identity", "accounts.Invitation", "hospital.Token", "wards.Role"),  # access
    *("rosters.Approval", "rosters.Draft", "rosters.Edit", "rosters.Swap"),  # plans count once they are published
    "wards.Person",  # `changed` is sent for each of their memberships
    "rosters.Call",  # a booking that comes of it renews the stamps itself
    "rosters.CallOut",  # it counts through its entry, once it is confirmed
    "rosters.Note",  # words alone, from which nothing is worked out
    "rosters.Correction",  # only the reason for another change
    "rosters.Version",  # it counts once its duties are written, and `write_version` renews the stamps then
}
STARTS = {"wards.Leave": "first_day", "wards.Loan": "first_day", "rosters.Adjustment": "date"}
"""For each model whose records affect nothing before some date, the field that holds the date."""
FROM_TODAY = {"wards.Goal", "wards.Post", "wards.Rule"}
"""The models whose changes count from today, since a day that is past keeps the rules that it had."""
PERSONAL = {"wards.Leave", "wards.Nurse"}
"""The models whose changes renew the stamps of a ward where someone is a guest only if the guest has duties there."""


@dataclass
class Reach:
    """The wards and people that some changes affect, by their ids, and the first date that is affected."""

    since: date = date.max
    wards: set[int] = field(default_factory=set)
    """The wards in which anyone's work may have changed."""
    nurses: set[int] = field(default_factory=set)
    people: set[int] = field(default_factory=set)
    hosts: set[int] = field(default_factory=set)
    """The wards in which only the work of `nurses` and `people` has changed."""

    def add(self, record: Any) -> None:
        label, keys = record._meta.label, keys_of(record)
        self.since = min(self.since, first_day_of(record))
        if isinstance(record, LeaveKind):  # shared people's other wards credit it too, as itself or as its match
            self.people |= set(record.ward.nurses.shared().values_list("person", flat=True))
        if not (keys[Nurse] or keys[Person]):
            self.wards |= keys[Ward] | {period.ward_id for period in periods_of(record)}
            return
        self.nurses |= keys[Nurse]
        self.people |= keys[Person]
        if label not in PERSONAL:
            self.hosts |= keys[Ward] | set(Nurse.objects.filter(pk__in=keys[Nurse]).values_list("ward", flat=True))
        elif isinstance(record, Nurse) and not record.is_guest:
            self.hosts.add(record.ward_id)

    def stamps(self) -> QuerySet[Stamp]:
        """The stamps of the wards, of the home wards of the people concerned, and of periods where they are guests."""
        eve = max(self.since, date.min + timedelta(1)) - timedelta(1)  # the eve's night runs into `since`
        duties = Duty.objects.filter(date__gte=eve)
        nurses = Nurse._base_manager.order_by()
        named = Q(pk__in=self.nurses)
        if self.wards:
            named |= Q(ward__in=self.wards, pk__in=duties.filter(period__ward__in=self.wards).values("nurse"))
        people = {*self.people, *nurses.filter(named).values_list("person", flat=True)}
        wards, guests = self.wards | self.hosts, []
        for key, ward, is_guest in nurses.filter(person__in=people).values_list("pk", "ward", "source"):
            if is_guest:
                guests.append(key)
            else:
                wards.add(ward)
        reached = Q(period__ward__in=wards)
        if guests:
            reached |= Q(period__in=duties.filter(nurse__in=guests).values("period"))
        return Stamp.objects.filter(reached, period__end__gte=eve)


@cache
def key_fields(model: type[Model]) -> list[tuple[Any, str]]:
    """The model's keys to a ward, period, nurse or person, as (model, attribute). With none, no stamp is found."""
    keys = [(each.related_model, each.attname) for each in model._meta.concrete_fields if each.is_relation]
    return [(target, name) for target, name in [(model, "pk"), *keys] if target in (Ward, Period, Nurse, Person)]


def keys_of(record: Model) -> dict[Any, set[int]]:
    found: dict[Any, set[int]] = {Ward: set(), Period: set(), Nurse: set(), Person: set()}
    for target, name in key_fields(type(record)):
        if key := getattr(record, name):
            found[target].add(key)
    return found


def periods_of(record: Model) -> list[Period]:
    if isinstance(record, Period):
        return [record]
    names = [name.removesuffix("_id") for target, name in key_fields(type(record)) if target is Period]
    return [period for name in names if (period := getattr(record, name))]


def first_day_of(record: Model) -> date:
    if name := STARTS.get(record._meta.label):
        return record._meta.get_field(name).to_python(getattr(record, name))  # type: ignore[union-attr,no-any-return]
    if isinstance(record, Limit) and record.kind == Limit.Kind.HOURS and record.first_day:
        return record.first_day
    if record._meta.label in FROM_TODAY:
        return timezone.now().date() - timedelta(1)  # so that it is today or earlier in every time zone
    return min((period.start for period in periods_of(record)), default=date.min)


@receiver(changed)
def follow_change(sender: Any, pairs: list[tuple[Any, Any]], **_signal: object) -> None:
    if sender._meta.label not in UNSTAMPED:
        renew_for(record for pair in pairs if differ(*pair) for record in pair if record)


def renew_for(records: Iterable[Model]) -> None:
    """Renews the stamps that these records affect. Call it after a change that sends no `changed` signal."""
    reach = Reach()
    for record in records:
        reach.add(record)
    if reach.since < date.max:
        renew(reach.stamps())


@transaction.atomic(savepoint=False)
def renew(stamps: QuerySet[Stamp]) -> None:
    """Renews the stamps. It locks their rows in one order, so that two changes cannot wait for each other."""
    locked = stamps.order_by("pk").select_for_update(of=["self"], no_key=True)
    if periods := list(locked.values_list("period", flat=True)):
        anew = {"token": Stamp.new_token(), "number": F("number") + 1, "renewed_at": timezone.now(), "sums": None}
        Stamp.objects.filter(period__in=periods).update(**anew)
        restamped.send(Stamp, periods=periods)
