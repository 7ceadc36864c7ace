from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.invitations import create_account
from accounts.models import Account
from core.alphabet import Alphabetical
from core.guarding import Guarded
from core.phones import PhoneField
from hospital.models import Token
from rosters.models import Approval
from wards.forms.hours import HoursField
from wards.forms.names import typed_names
from wards.forms.widgets import DateInput
from wards.models import Nurse, Person, Role, Ward
from wards.models.fields import validate_text, validate_year
from wards.models.nurses import NurseQuerySet
from wards.models.ward import WEEK_HOURS
from wards.people import memberships
from wards.people.moving import Transfer
from wards.rules.references import groups_of
from wards.rules.vocabulary import group_name

CLEARED = "*"
"""The choice that clears someone for a ward without a role. Choosing any role implies it."""


class MembershipField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.name} ({obj.ward})"


def on_a_staff() -> NurseQuerySet:
    return Nurse.objects.select_related("ward").order_by(Alphabetical("person__name"), "pk")


class LinkForm(forms.Form):
    one = MembershipField(on_a_staff().own(), label=gettext_lazy("This record"), empty_label=gettext_lazy("Choose…"))
    other = MembershipField(
        on_a_staff().filter(source__in=["", Nurse.Source.BANK]),
        label=gettext_lazy("is the same person as"),
        empty_label=gettext_lazy("Choose…"),
    )

    def clean(self) -> None:
        one, other = map(self.cleaned_data.get, ("one", "other"))
        if one and other and one.person_id != other.person_id:
            memberships.check_linkable(one, other)


class ChoiceOfNurseForm(forms.Form):
    nurse = MembershipField(on_a_staff().own(), label=gettext_lazy("Nurse"), empty_label=gettext_lazy("Choose…"))


class ClearanceForm(Guarded, forms.Form):
    """Sets the wards in which someone can take open shifts. Without a `nurse`, it adds someone new to the bank."""

    name = forms.CharField(label=gettext_lazy("Name"), validators=[validate_text])
    phone = PhoneField()

    def __init__(self, data: Any, nurse: Nurse | None) -> None:
        super().__init__(data, initial={"name": nurse.name, "phone": nurse.person.phone} if nurse else {})
        self.fields["phone"].disabled = self.is_bound and "phone" not in self.data
        if nurse and not nurse.person.is_bank:
            del self.fields["phone"]
        self.nurse, known = nurse, memberships.memberships_with(nurse) if nurse else []
        current = [membership for membership in known if not membership.has_left]
        self.guests = {membership.ward_id: membership for membership in current if membership.is_guest}
        homes = [membership.ward_id for membership in current if not membership.is_guest]
        self.wards = {f"ward-{ward.pk}": ward for ward in Ward.objects.exclude(pk__in=homes)}
        if any(not membership.is_guest for membership in known):
            del self.fields["name"]
        for key, ward in self.wards.items():
            roles = [(group, group_name(group)) for group in memberships.roles_in(ward) if group != CLEARED]
            self.fields[key] = forms.MultipleChoiceField(
                label=ward.name,
                choices=[(CLEARED, _("Cleared")), *roles],
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )
            self.initial[key] = [CLEARED, *self.guests[ward.pk].groups] if ward.pk in self.guests else []

    def clean(self) -> None:
        super().clean()
        if self.nurse:
            return
        if not (self.errors or any(map(self.cleaned_data.get, self.wards))):
            self.add_error(None, _("Clear them for at least one ward."))
        elif Nurse.objects.filter(source=Nurse.Source.BANK, person__name=self.cleaned_data.get("name")).exists():
            why = _("%(name)s is on the bank already. Give a namesake a fuller name.")
            self.add_error("name", why % self.cleaned_data)

    @transaction.atomic
    def save(self) -> Person:
        person = self.nurse.person if self.nurse else Person.objects.create(is_bank=True)
        if name := self.cleaned_data.get("name", ""):
            person.name = name
            person.save(update_fields=["name"])
        for key, ward in self.wards.items():
            chosen = self.cleaned_data[key]
            if chosen and set(chosen) | {CLEARED} != set(self.initial[key]):
                memberships.clear(person, ward, [group for group in chosen if group != CLEARED])
            elif not chosen and ward.pk in self.guests:
                memberships.end_clearance(self.guests[ward.pk])
        if "phone" in self.changed_data:
            person.set_phone(self.cleaned_data["phone"])
        return person


class MoveForm(forms.Form):
    """Moves someone onto a ward's staff: a nurse of another ward, or a bank nurse by any of their memberships."""

    ward = forms.ModelChoiceField(
        Ward.objects.all(), label=gettext_lazy("To the ward"), empty_label=gettext_lazy("Choose…")
    )
    first_day = forms.DateField(label=gettext_lazy("First day there"), widget=DateInput, validators=[validate_year])
    hours_a_week = HoursField(label=gettext_lazy("Hours a week"), required=False, min_value=0, max_value=WEEK_HOURS)
    groups = forms.CharField(
        label=gettext_lazy("Groups"),
        help_text=gettext_lazy("With commas between several. Empty for those of theirs that the ward has too."),
        required=False,
        validators=[validate_text],
    )

    def __init__(self, data: Any, nurse: Nurse) -> None:
        super().__init__(data)
        self.person, self.left = nurse.person, None if nurse.is_guest else nurse
        self.fields["ward"].queryset = Ward.objects.exclude(pk=nurse.ward_id if self.left else 0)  # type: ignore[attr-defined]
        usual = _("Empty for the hours that they have now.") if self.left else _("Empty for full time.")
        self.fields["hours_a_week"].help_text = usual

    def clean_groups(self) -> list[str]:
        if not (ward := self.cleaned_data.get("ward")):
            return []
        groups = list(dict.fromkeys(typed_names(self.cleaned_data["groups"], groups_of(ward))))
        if taken := ward.nurses.filter(code__in=groups).first():
            why = _("%(name)s is a nurse's staff id, and cannot name a group.")
            raise forms.ValidationError(why % {"name": taken.code})
        return groups

    @property
    def transfer(self) -> Transfer:
        return Transfer(self.person, self.left, **self.cleaned_data)


class ManagerForm(Guarded, forms.Form):
    name = forms.CharField(label=gettext_lazy("Name"), required=False, validators=[validate_text])
    username = forms.CharField(label=gettext_lazy("Username, if they already have an account"), required=False)
    wards = forms.ModelMultipleChoiceField(
        Ward.objects.all(),
        label=gettext_lazy("Wards"),
        help_text=gettext_lazy("They read these and approve their rosters, and can change nothing."),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, data: Any, account: Account | None) -> None:
        own = Role.objects.filter(account=account, kind=Role.Kind.MANAGER) if account else Role.objects.none()
        super().__init__(data, initial={"wards": list(own.values_list("ward", flat=True))})
        self.account, self.is_new = account, account is None
        if account:
            del self.fields["name"], self.fields["username"]

    def clean_username(self) -> str:
        if username := Account.normalize_username(self.cleaned_data["username"]):
            self.account = Account.objects.filter(username=username, is_erased=False).first()
            if not self.account:
                raise forms.ValidationError(_("No account has this username. Leave it empty to invite someone new."))
        return username

    def clean(self) -> None:
        super().clean()
        if self.errors or not self.is_new:
            return
        name = self.cleaned_data["name"]
        if not (self.account or name):
            self.add_error("name", _("Give a name, or a username."))
        elif not self.cleaned_data["wards"]:
            self.add_error("wards", _("Choose at least one ward."))
        elif not self.account and Role.objects.filter(kind=Role.Kind.MANAGER, account__name=name).exists():
            why = _("%(name)s is a nursing manager already. Give a namesake a fuller name.")
            self.add_error("name", why % {"name": name})

    @transaction.atomic
    def save(self) -> Account:
        account, wards = self.account or create_account(self.cleaned_data["name"]), self.cleaned_data["wards"]
        for ward in wards:
            ward.access_levels.get_or_create(account=account, kind=Role.Kind.MANAGER)
        if not self.is_new:
            account.access_levels.filter(kind=Role.Kind.MANAGER).exclude(ward__in=wards).delete()
        return account


class TokenForm(forms.ModelForm):
    class Meta:
        model = Token
        fields = ["name", "wards", "can_write"]
        widgets = {"wards": forms.CheckboxSelectMultiple}
        help_texts = {"name": gettext_lazy("Of the system that will use it. The history shows it beside each change.")}

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if Token.objects.filter(name=name, is_revoked=False).exists():
            raise forms.ValidationError(_("A token in use is called %(name)s already.") % {"name": name})
        return name


class VerdictForm(forms.Form):
    status = forms.ChoiceField(choices=[(each, each) for each in (Approval.Status.APPROVED, Approval.Status.RETURNED)])
    note = forms.CharField(
        label=gettext_lazy("Note for the head of ward"),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
    )

    def clean(self) -> None:
        if self.cleaned_data.get("status") == Approval.Status.RETURNED and not self.cleaned_data.get("note"):
            self.add_error("note", _("Say what should change."))
