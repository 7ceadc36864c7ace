from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.columns import SchemaField
from core.dates import dates_between, span
from core.language import hours_in_words
from core.watching import Watched, WatchedQuerySet
from solver.problem.shifts import Shift as CaseShift
from wards.models.dated import Dated, Terms
from wards.models.fields import AMOUNT, text_field, validate_year
from wards.models.nurses import Nurse
from wards.models.people import Person
from wards.models.schemas import EarlierLeaveKind, terms_in
from wards.models.ward import Ward


class LeaveKind(Dated):
    """One ward's kind of leave. Kinds of several wards are matched if they have the same `hospital_name`."""

    class Unit(models.TextChoices):
        DAYS = "days", _("Days")
        HOURS = "hours", _("Hours")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="leave_kinds")
    name = text_field(_("name"))
    is_paid = models.BooleanField(_("paid"), default=True)
    is_planned = models.BooleanField(_("planned ahead"), default=True)
    entitlement = models.FloatField(_("entitlement for a year"), null=True, blank=True, validators=AMOUNT)
    unit = models.CharField(_("counted in"), max_length=5, choices=Unit, default=Unit.DAYS)
    first_month = models.PositiveSmallIntegerField(_("the leave year starts in"), choices=MONTHS, default=1)
    carry_over = models.FloatField(_("most that is carried over"), default=0, validators=AMOUNT)
    earlier = SchemaField(list[EarlierLeaveKind], default=list, blank=True)
    hospital_name = text_field(_("the hospital's name for it"), blank=True)  # empty while it matches no other

    dated = terms_in(EarlierLeaveKind)
    watched = ("name", *dated, "earlier", "hospital_name")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["ward", "hospital_name"], condition=~Q(hospital_name=""), name="one_kind_for_a_hospital_name"
            )
        ]

    def __str__(self) -> str:
        return (_("%(kind)s (paid)") if self.is_paid else _("%(kind)s (unpaid)")) % {"kind": self.name}

    def save(self, **options: Any) -> None:
        if self._state.adding and not self.hospital_name:
            self.hospital_name = self.first_match(LeaveKind.objects.all())
        super().save(**options)

    def first_match(self, known: Iterable["LeaveKind"]) -> str:
        """The `hospital_name` for a new kind, or "" to leave the kind unmatched.

        The kind is matched with a known one of the same name that is paid and planned alike. If no known kind has its
        name, it takes its own. A ward can use each hospital name only once.
        """
        matched, name = [kind for kind in known if kind.hospital_name], self.name.casefold()
        namesakes = [kind for kind in matched if name in (kind.name.casefold(), kind.hospital_name.casefold())]
        if namesakes:
            found = next((kind.hospital_name for kind in namesakes if kind.past_terms == self.past_terms), "")
        else:
            found = self.name
        in_this_ward = {kind.hospital_name for kind in matched if kind.ward_id == self.ward_id}
        return "" if found in in_this_ward else found

    @property
    def key(self) -> str | int:
        """An identifier that matched kinds share, and no others."""
        return self.hospital_name or self.pk

    @property
    def past_terms(self) -> Terms:
        """The terms that a published day depends on. An entitlement is not one of them, because it only warns."""
        return {"is_paid": self.is_paid, "is_planned": self.is_planned}

    @property
    def is_limited(self) -> bool:
        """Whether the kind has an entitlement at any time in its history."""
        return any(stretch.terms.entitlement is not None for stretch in self.stretches())


class Personal(Watched):
    """A record that is a `person`'s, and holds in all their wards. `nurse` is the membership where it was entered."""

    person_id: int
    nurse: Any
    kind: Any

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        """Saves the record, and fills in `person` from `nurse`, or `nurse` from `person` and the kind's ward."""
        if not self.serializable_value("nurse"):
            self.nurse = Nurse.objects.filter(person=self.person_id, ward=self.kind.ward_id).earliest("source")
        self.person_id = self.person_id or self.nurse.person_id
        super().save(**options)


class OwnEntitlement(Personal):
    """One person's entitlement in place of the kind's. It holds from its first day until their next such line."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="entitlements")
    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="entitlements_entered")
    kind = models.ForeignKey(LeaveKind, models.CASCADE, related_name="+", verbose_name=_("kind"))
    amount = models.FloatField(_("entitlement for a year"), null=True, blank=True, validators=AMOUNT)
    unit = models.CharField(_("counted in"), max_length=5, choices=LeaveKind.Unit, default=LeaveKind.Unit.DAYS)
    first_day = models.DateField(_("first day"), null=True, blank=True, validators=[validate_year])

    watched = ("kind", "amount", "unit", "first_day")

    class Meta:
        ordering = ["kind", models.F("first_day").asc(nulls_first=True)]

    def __str__(self) -> str:
        return f"{self.nurse}, {self.kind.name}"


class LeaveQuerySet(WatchedQuerySet["Leave"]):
    def of_ward(self, ward: Ward) -> Self:
        """The leave that was entered in the ward, and any other that its own staff have while they are on it."""
        staff = ward.nurses.own().filter(
            Q(leaves_on=None) | Q(leaves_on__gte=OuterRef("first_day")),
            Q(joins_on=None) | Q(joins_on__lte=OuterRef("last_day")) | ~Q(earlier_spells=[]),
            person=OuterRef("person"),
        )
        return self.filter(Q(nurse__ward=ward) | Exists(staff), person__in=ward.nurses.values("person"))

    def known_as(self, key: int) -> Self:
        """The leave with this id, or else the leave into which the entry with this id was merged."""
        own = self.filter(pk=key)
        return own if own.exists() else self.filter(former_ids__has_key=str(key))

    def touching(self, first: date, last: date) -> Self:
        return self.filter(first_day__lte=last, last_day__gte=first)

    def whole_days(self) -> Self:
        return self.filter(part="")

    def approved(self) -> Self:
        return self.filter(status=Leave.Status.APPROVED)

    def waiting(self) -> Self:
        return self.filter(status=Leave.Status.ASKED)

    def standing(self) -> Self:
        return self.filter(status__in=[Leave.Status.ASKED, Leave.Status.APPROVED])


class Leave(Personal):
    """One absence of one person. `wards.leave.absence` gives it as each of their wards sees it.

    One with a `part` takes no whole day: it `covers` none and has no `dates`. `rosters.record.part_days` applies it.
    """

    class Part(models.TextChoices):
        FIRST = "first", _("First half")
        SECOND = "second", _("Second half")
        HOURS = "hours", _("Some hours")

    class Status(models.TextChoices):
        ASKED = "asked", _("Waiting")
        APPROVED = "approved", _("Approved")
        DECLINED = "declined", _("Declined")
        CANCELLED = "cancelled", _("Cancelled")

    person = models.ForeignKey(Person, models.CASCADE, related_name="leave")
    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="leave_entered", verbose_name=_("nurse"))
    kind = models.ForeignKey(LeaveKind, models.RESTRICT, related_name="leave", verbose_name=_("kind"))
    first_day = models.DateField(_("first day"), validators=[validate_year])
    last_day = models.DateField(_("last day"), validators=[validate_year])
    begins_at = models.DateTimeField(null=True, blank=True)  # in its first day or that night; earlier work stays
    part = models.CharField(_("part of the day"), max_length=6, choices=Part, blank=True)
    # For some hours, by the ward's clock, as "10:00". An end before the start is on the next day.
    part_start = models.CharField(_("away from"), max_length=5, blank=True)
    part_end = models.CharField(_("away until"), max_length=5, blank=True)
    note = text_field(_("note"), blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.ASKED)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True, blank=True)
    decided_at = models.DateTimeField(null=True, blank=True)
    shrinks_totals = models.BooleanField(default=True)  # False for a case file's leave: its totals allow for it
    hours = models.FloatField(_("hours in all"), null=True, blank=True, validators=AMOUNT)  # the head's own figure
    gives_back = models.BooleanField(_("it takes the place of leave on the same days"), default=False)
    hr_id = text_field(_("id in the HR system"), blank=True)
    # The next three are filled in when two records of one person are linked. Each key or item is an id.
    unseen_by = SchemaField(list[int], default=list, blank=True)  # memberships that this past leave is hidden from
    # The hours that each ward's head had typed, by membership id. They are used while `hours` is None.
    hours_by_place = SchemaField(dict[str, float], default=dict, blank=True)
    former_ids = SchemaField(dict[str, str], default=dict, blank=True)  # merged entries, with their HR ids

    objects = LeaveQuerySet.as_manager()  # type: ignore[misc]

    timing = ("first_day", "last_day", "part", "part_start", "part_end")
    """The fields that say which days, or which part of a day, the leave is for."""
    watched = ("kind", *timing, "begins_at", "status", "hours", "gives_back")
    seen_in_place_of: "Leave | None" = None
    """The stored entry, if this object is only one ward's view of that entry."""

    class Meta:
        ordering = ["first_day", "pk"]

    def __str__(self) -> str:
        days = span(self.first_day, self.last_day)
        return f"{days} ({self.part_in_words})" if self.part else days

    def save(self, **options: Any) -> None:
        if self.seen_in_place_of:
            raise TypeError("This is one ward's view of a leave. Save its `row`.")
        super().save(**options)

    @property
    def row(self) -> "Leave":
        """The stored entry: this object, or the one of which it is a ward's view."""
        return self.seen_in_place_of or self

    def reaches(self, membership: Nurse) -> bool:
        """Whether the leave applies to this membership of its person. A guest is away whenever the person is."""
        if membership.pk == self.row.nurse_id:
            return True
        return membership.pk not in self.unseen_by and (
            membership.is_guest or membership.is_employed(self.first_day, self.last_day)
        )

    @property
    def days(self) -> int:
        """How many whole days the leave takes."""
        return 0 if self.part else (self.last_day - self.first_day).days + 1

    @property
    def dates(self) -> list[date]:
        return [] if self.part else dates_between(self.first_day, self.last_day)

    @property
    def when(self) -> dict[str, Any]:
        """The values of `timing`."""
        return {name: getattr(self, name) for name in self.timing}

    @property
    def is_half(self) -> bool:
        return self.part in (Leave.Part.FIRST, Leave.Part.SECOND)

    @property
    def times(self) -> CaseShift:
        """The times of a leave for some hours, as a shift."""
        return CaseShift(code="-", start=self.part_start, end=self.part_end)

    @property
    def part_in_words(self) -> str:
        return self.get_part_display().lower() if self.is_half else f"{self.part_start}–{self.part_end}"

    @property
    def is_planned(self) -> bool:
        return self.kind.on(self.first_day).is_planned

    @property
    def is_standing(self) -> bool:
        return self.status in (Leave.Status.ASKED, Leave.Status.APPROVED)

    @property
    def hours_in_words(self) -> str:
        if self.hours is None:
            return gettext("the usual hours")
        return hours_in_words(self.hours)

    @property
    def title(self) -> str:
        """Whose leave it is, and when."""
        return f"{self.nurse}, {self}"

    @property
    def eve(self) -> date:
        return self.first_day - timedelta(1)

    @property
    def may_cut_a_night(self) -> bool:
        """Whether the leave has a time of its own, which may lie in a night that began on its eve."""
        return self.begins_at is not None or self.part == Leave.Part.HOURS

    def covers(self, when: date) -> bool:
        """Whether the leave takes the whole of that day."""
        return not self.part and self.falls_on(when)

    def falls_on(self, when: date) -> bool:
        """Whether the leave is for that day, or for a part of it."""
        return self.first_day <= when <= self.last_day
