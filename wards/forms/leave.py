from datetime import date, timedelta
from typing import Any

from django import forms
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import Account
from core.alphabet import Alphabetical
from core.guarding import Guarded
from wards.forms.dated import DatedForm, PastKeepingForm
from wards.forms.hours import HoursField
from wards.forms.part_of_day import PART_FIELDS, WithPartOfDay
from wards.forms.widgets import DateInput
from wards.leave.absence import days_expected, views_of
from wards.leave.beginnings import begin_as_usual, begin_at, clock_of
from wards.leave.checks import check_leave
from wards.leave.notices import tell_of_change, tell_of_entries
from wards.leave.parts import share_time
from wards.locking import lock
from wards.models import Leave, LeaveKind, Loan, Nurse, OwnEntitlement, Ward
from wards.models.nurses import NurseQuerySet


class InDaysOrHours(forms.BaseForm):
    """A form whose amounts are in the unit that its field `unit` names. Only hours have minutes."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.amounts = {name: field for name, field in self.fields.items() if isinstance(field, HoursField)}
        for field in self.amounts.values():
            field.shows_minutes = self.initial.get("unit") == LeaveKind.Unit.HOURS

    def clean_unit(self) -> str:
        unit: str = self.cleaned_data["unit"]
        if unit != LeaveKind.Unit.HOURS and any(":" in str(self[name].data) for name in self.amounts):
            raise forms.ValidationError(_("Days have no minutes. Choose hours, or give a number such as 2.5."))
        return unit


class LeaveKindForm(InDaysOrHours, DatedForm):
    main_term = "entitlement"
    kept_if_absent = ("entitlement", "unit", "first_month", "carry_over")

    class Meta:
        model = LeaveKind
        fields = ["name", "is_paid", "is_planned", "entitlement", "unit", "first_month", "carry_over"]
        field_classes = {"entitlement": HoursField, "carry_over": HoursField}
        help_texts = {
            "is_planned": gettext_lazy("Rules about the eve of planned leave apply to it. Sickness is not planned."),
            "entitlement": gettext_lazy("A full-timer's. Part-timers and joiners have their part. Empty for no limit."),
            "carry_over": gettext_lazy("Into a year, by the figure that holds on that year's first day."),
        }

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if "name" in self.changed_data and self.instance.ward.leave_kinds.filter(name=name).exists():
            raise forms.ValidationError(_("There is a kind of leave called %(name)s already.") % {"name": name})
        return name


GUESTS_LISTED = timedelta(days=31)
"""How long after their last shift a guest can still be chosen for leave."""


class WithKind(forms.ModelForm):
    """A form with a kind of leave. It offers this ward's kinds. Choosing the stored kind's match changes nothing."""

    def offer_kinds(self, ward: Ward) -> None:
        field: Any = self.fields["kind"]
        field.queryset, field.empty_label = ward.leave_kinds.all(), None
        if self.instance.pk and (stored := self.instance.kind).ward_id != ward.pk:
            if match := next((kind for kind in field.queryset if kind.key == stored.key), None):
                self.initial["kind"] = match.pk
            else:
                field.queryset = LeaveKind.objects.filter(Q(ward=ward) | Q(pk=stored.pk))

    def clean_kind(self) -> LeaveKind:
        chosen: LeaveKind = self.cleaned_data["kind"]
        return self.instance.kind if self.instance.pk and self.instance.kind.key == chosen.key else chosen


class OwnEntitlementForm(Guarded, InDaysOrHours, WithKind):
    class Meta:
        model = OwnEntitlement
        fields = ["kind", "amount", "unit", "first_day"]
        field_classes = {"amount": HoursField}
        widgets = {"first_day": DateInput}
        labels = {"first_day": gettext_lazy("From when?")}
        help_texts = {
            "amount": gettext_lazy("As for a full-timer: a part-timer has their part. Empty to go back to the ward's."),
            "first_day": gettext_lazy("Empty for from the start."),
        }

    def __init__(self, *args: Any, ward: Ward, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer_kinds(ward)
        if not self.instance.pk and (usual := next((kind for kind in ward.leave_kinds.all() if kind.is_limited), None)):
            self.initial.update(kind=usual, unit=usual.unit)

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        data = self.cleaned_data
        for other in self.instance.nurse.entitlements.exclude(pk=self.instance.pk).filter(first_day=data["first_day"]):
            if other.kind.key != data["kind"].key:
                continue
            if not self.instance.pk and (other.amount, other.unit) == (data["amount"], data["unit"]):
                self.instance = other  # the form was sent a second time
            else:
                self.add_error("first_day", _("Another line begins then. Change that one, or choose another day."))
            return


def who_can_be_away(ward: Ward) -> NurseQuerySet:
    """The nurses for whom a ward can enter leave: its own staff, and guests with recent or coming shifts there."""
    since = ward.today - GUESTS_LISTED
    on_duty = ward.nurses.guests().filter(duties__date__gte=since, duties__status__in=["planned", "released"])
    on_loan = Loan.objects.accepted().touching(since).filter(ward=ward)
    listed = Q(source="") | Q(pk__in=on_duty.values("pk")) | Q(pk__in=on_loan.values("guest"))
    return ward.nurses.filter(listed).order_by(Alphabetical("person__name"), "pk")


class LeaveForm(PastKeepingForm, WithKind, WithPartOfDay):
    """A `nurse`'s request for leave; or, without `nurse`, the head's form to enter leave or to change an `entry`.

    What a head enters is approved at once. Whoever is concerned by an entry or a change is told, except the account
    `by`. `save` returns the leave as this ward sees it.
    """

    from_time = forms.TimeField(
        label=gettext_lazy("From what time on the first day?"),
        help_text=gettext_lazy("Optional. Without one, an absence that starts today begins now."),
        required=False,
        widget=forms.TimeInput({"type": "time"}, format="%H:%M"),
    )
    did_not_come = forms.BooleanField(label=gettext_lazy("They did not come at all on the first day"), required=False)

    field_order = ["nurse", "kind", "first_day", "last_day", "from_time", "did_not_come"]
    kept_if_absent = ("from_time", *PART_FIELDS)

    class Meta:
        model = Leave
        fields = ["nurse", "kind", "first_day", "last_day", *PART_FIELDS, "gives_back", "hours", "note"]
        field_classes = {"hours": HoursField}
        widgets = {"first_day": DateInput, "last_day": DateInput}
        help_texts = {
            "gives_back": gettext_lazy("For sickness during leave: those days of leave are given back."),
            "hours": gettext_lazy("Empty to count them in the ward's usual way."),
            "note": gettext_lazy("Optional. Colleagues never see it."),
        }

    def __init__(
        self,
        data: Any,
        *,
        ward: Ward,
        nurse: Nurse | None = None,
        entry: Leave | None = None,
        corrects: bool = False,
        by: Account | None = None,
    ) -> None:
        super().__init__(data, instance=entry.row if entry else Leave(nurse=nurse), corrects=corrects)
        self.membership = entry.nurse if entry else nurse
        self.nurse, self.by, self.is_blank = nurse, by, entry is None
        self.repeated: Leave | None = None
        """The leave that this form has stored already, if it is sent a second time."""
        self.offer_kinds(ward)
        if entry and entry.row.hours_by_place:
            self.initial["hours"] = entry.hours
        self.fields["nurse"].queryset = who_can_be_away(ward)  # type: ignore[attr-defined]
        self.fields["nurse"].empty_label = _("Choose…")  # type: ignore[attr-defined]
        if nurse:
            left_out = ["nurse", "gives_back", "hours", "from_time", "did_not_come"]
        else:
            left_out = ["nurse"] if entry else ["hours"]
        for name in left_out:
            del self.fields[name]
        if self.is_blank:
            self.fields["last_day"].required = False
            self.fields["last_day"].help_text = _("Empty for one day.")
        if self.as_stored:
            del self.fields["did_not_come"]
            self.initial["from_time"] = clock_of(self.as_stored)
            self.fields["from_time"].help_text = _("What was worked before then stays. Empty for the whole day.")

    def clean_last_day(self) -> date | None:
        last_day: date | None = self.cleaned_data["last_day"] or self.cleaned_data.get("first_day")
        return last_day

    @property
    def is_beginning_given(self) -> bool:
        return bool({"from_time", "did_not_come"}.intersection(self.changed_data))

    def settle_beginning(self) -> None:
        clock = self.cleaned_data.get("from_time")
        if self.instance.part:
            self.instance.begins_at = None
            if clock is not None and self.is_beginning_given:
                self.add_error("from_time", _("Give this time, or a part of the day, but not both."))
        elif clock is not None and self.cleaned_data.get("did_not_come"):
            self.add_error("from_time", _("Give a time, or tick that they did not come, but not both."))
        elif self.is_beginning_given:
            begin_at(self.instance, clock)
        else:
            begin_as_usual(self.instance, self.as_stored)

    def settle(self) -> None:
        entry = self.instance
        self.membership = membership = self.membership or entry.nurse
        lock(people=[membership.person_id])
        entry.person_id = membership.person_id
        self.settle_beginning()
        entry.gives_back &= not (entry.is_planned or entry.part)
        if entry.hours_by_place and "hours" not in self.changed_data:
            entry.hours = None
        else:
            entry.hours_by_place = {}
        if membership.is_guest:
            self.check_guest(membership)
        elif entry.nurse.is_guest:  # take it over, so that the host ward does not see their own ward's edits
            entry.nurse = membership
        if self.is_blank and (repeated := self.same_leave()):
            self.repeated = repeated
            return
        check = check_leave(entry, self.as_stored, is_own=self.nurse is not None)
        for name, fault in check.faults.items():
            self.add_error(name, fault)
        if not self.errors:
            self.check_overlap()
        if not self.errors:
            for name, doubt in check.doubts.items():
                self.ask(name, doubt)

    def check_guest(self, guest: Nurse) -> None:
        """Refuses a guest's leave that touches none of their shifts here, or that only their own ward may give."""
        entry = self.instance
        days = days_expected([guest.pk], entry.eve, entry.last_day)[guest.pk]
        if not (self.as_stored or any(entry.eve <= when <= entry.last_day for when in days)):
            self.add_error("first_day", _("%(name)s has no shift here on those days.") % {"name": guest})
        homes = guest.person.memberships.own().exclude(leaves_on__lt=entry.first_day)
        if entry.is_planned and homes:
            self.add_error("kind", _("Only their own ward can give %(name)s planned leave.") % {"name": guest})

    def seen_here(self, entry: Leave) -> Leave:
        return next(iter(views_of([entry], [self.membership or entry.nurse])), entry)

    def save(self, commit: bool = True) -> Leave:
        if self.repeated:
            return self.seen_here(self.repeated)
        entry, is_entered = self.instance, not (self.as_stored or self.nurse)
        if is_entered:
            entry.status, entry.decided_by, entry.decided_at = Leave.Status.APPROVED, self.by, timezone.now()
        super().save(commit)
        seen = self.seen_here(entry)
        if is_entered:
            tell_of_entries([seen], self.by)
        elif self.as_stored:
            tell_of_change(seen, self.seen_here(self.as_stored), self.by)
        return seen

    def same_leave(self) -> Leave | None:
        """The stored leave that this form repeats. For a head, a waiting request is no repeat: it needs a decision."""
        entry = self.instance
        own = entry.nurse.leave.standing() if self.nurse else entry.nurse.leave.approved()
        alike = {name: getattr(entry, name) for name in (*entry.timing, "gives_back", "note")}
        if self.is_beginning_given:
            alike["begins_at"] = entry.begins_at
        found = self.known_here(own.filter(hr_id="", **alike))
        return next((each for each in found if each.kind.key == entry.kind.key), None)

    def known_here(self, rows: Any) -> list[Leave]:
        here = (self.membership or self.instance.nurse).pk
        return [each for each in rows.select_related("kind") if here not in each.unseen_by]

    def check_overlap(self) -> None:
        entry = self.instance
        near = entry.nurse.leave.exclude(pk=entry.pk).standing().touching(entry.eve, entry.last_day + timedelta(1))
        others = (other for other in self.known_here(near) if share_time(entry, other))
        if other := next((other for other in others if not self.may_overlap(other)), None):
            facts = {"dates": other, "status": other.get_status_display().lower()}
            self.add_error("first_day", _("This overlaps the leave of %(dates)s (%(status)s).") % facts)
            if other.status == Leave.Status.ASKED and not self.nurse:
                self.add_error("first_day", _("Decide on that request first, on the Leave page."))

    def may_overlap(self, other: Leave) -> bool:
        """Whether this leave may overlap the other. Only an unplanned and a planned one may.

        One can fall ill on leave, and the leave can then still be changed. A nurse can report sickness while a request
        waits, but a head must first decide on the request. Part of a day counts as planned here, whatever its kind.
        """
        is_other_planned = other.is_planned or bool(other.part)
        if is_other_planned == (self.instance.is_planned or bool(self.instance.part)):
            return False
        if other.status == Leave.Status.ASKED and not (self.nurse or self.as_stored):
            return False
        return is_other_planned or self.as_stored is not None


class SicknessForm(LeaveForm):
    """A nurse's own report that they are ill: leave of a kind that is not planned, from today unless they say."""

    def __init__(self, data: Any, *, ward: Ward, nurse: Nurse, by: Account) -> None:
        super().__init__(data, ward=ward, nurse=nurse, by=by)
        for name in PART_FIELDS:
            del self.fields[name]
        kind: Any = self.fields["kind"]
        kind.queryset = ward.leave_kinds.filter(is_planned=False)
        kinds = list(kind.queryset)
        self.usual_kind = kinds[0] if kinds else None
        if len(kinds) == 1:
            kind.widget, self.initial["kind"] = forms.HiddenInput(), kinds[0].pk
        self.initial["first_day"] = ward.today
        self.fields["last_day"].help_text = _("As far as you can tell now. Empty for one day.")
