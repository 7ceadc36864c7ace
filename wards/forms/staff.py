"""A nurse's name, contract, groups and spells on the staff."""

from itertools import count
from typing import Any

from django import forms
from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import limits
from core.alphabet import alphabetical
from core.guarding import Guarded
from core.language import hours_in_words
from core.phones import PhoneField
from wards.forms.asking import ask_about_week
from wards.forms.dated import DatedForm
from wards.forms.hours import HoursField
from wards.forms.names import alike, offer, typed_names, validate_code
from wards.forms.widgets import DateInput, same_order
from wards.models import Nurse
from wards.models.fields import validate_text
from wards.rules.references import groups_of
from wards.terms import settle_contract, settle_spells


class PhoneForm(Guarded, forms.Form):
    phone = PhoneField()


class NurseForm(DatedForm):
    name = forms.CharField(label=_("Name"), max_length=limits.NAME_LENGTH, validators=[validate_text])
    phone = PhoneField()
    groups = forms.MultipleChoiceField(label=_("Groups"), required=False, widget=forms.CheckboxSelectMultiple)
    new_groups = forms.CharField(
        label=_("New groups"),
        help_text=_("Such as senior, with commas between several. Rules can apply to a group."),
        required=False,
        validators=[validate_text],
    )

    field_order = ["name", "code", "phone", "hours_a_week", "share", "groups", "new_groups", "holds_from"]
    kept_if_absent = ("phone", "hours_a_week", "share")
    main_term = "hours_a_week"

    class Meta:
        model = Nurse
        fields = ["code", "groups", "new_groups", "hours_a_week", "share", "joins_on", "leaves_on"]
        field_classes = {"hours_a_week": HoursField}
        widgets = {"joins_on": DateInput, "leaves_on": DateInput}
        help_texts = {
            "code": _("Names the nurse in downloaded files. It cannot be changed later."),
            "share": _("In place of hours: 50 for a half-timer."),
            "joins_on": _("Only for someone who is joining, or coming back."),
            "leaves_on": _("Only for someone who is leaving."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial.setdefault("name", self.instance.name)
        if self.instance.has_left:  # this ward has no more reason to ring them
            del self.fields["phone"]
        elif self.instance.person_id:
            self.initial["phone"] = self.instance.person.phone
        self.codes = set(self.instance.ward.nurses.values_list("code", flat=True))
        lines = self.lines.values() if self.as_stored else ()
        once_in = (group for terms in lines for group in terms.get("groups", ()))
        self.known_groups = sorted({*groups_of(self.instance.ward), *once_in}, key=alphabetical)
        offer(self.fields["groups"], self.known_groups)
        self.order_fields(self.field_order)
        full_time = hours_in_words(self.instance.ward.on(self.initial.get("holds_from") or self.today).full_time_hours)
        self.fields["hours_a_week"].help_text = gettext("Full time is %(hours)s.") % {"hours": full_time}
        self.fields["share"].required = False
        if self.instance.pk:
            del self.fields["code"]
        else:
            codes = (f"n{serial:02}" for serial in count(len(self.codes) + 1))
            self.initial["code"] = next(code for code in codes if code not in self.codes)

    @property
    def term_fields(self) -> tuple[str, ...]:
        return (*super().term_fields, "new_groups")

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        validate_code(code)
        if taken := alike(code, [*self.codes, *self.known_groups]):
            why = _("A nurse or a group of this ward is already called %(code)s.")
            raise forms.ValidationError(why % {"code": taken})
        return code

    def clean_share(self) -> int:
        share: int | None = self.cleaned_data["share"]
        return self.instance.share if share is None else share

    def clean_new_groups(self) -> list[str]:
        groups = typed_names(self.cleaned_data["new_groups"], self.known_groups)
        if taken := self.codes.intersection(groups):
            why = _("%(name)s is a nurse's staff id, and cannot name a group.")
            raise forms.ValidationError(why % {"name": taken.pop()})
        return groups

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if data.get("name", self.instance.name) != self.instance.name:
            self.instance.name = data["name"]
        groups = list(dict.fromkeys(data.get("groups", []) + data.get("new_groups", [])))
        self.instance.groups = data["groups"] = same_order(groups, self.instance.groups)
        if not self.instance.pk and len(self.codes) >= limits.PEOPLE:
            self.add_error(None, _("A ward is limited to %(most)s people.") % {"most": intcomma(limits.PEOPLE)})

    def settle(self) -> None:
        nurse = self.instance
        when = self.cleaned_data.get("holds_from") or self.line or max(self.today, nurse.joins_on or self.today)
        settle_contract(nurse, self.as_shown, when)
        settle_spells(nurse, self.as_stored)
        if nurse.joins_on and nurse.leaves_on and nurse.leaves_on < nurse.joins_on:
            self.add_error("leaves_on", _("The last day is before the first."))
        self.ask_about_namesake()
        if not self.as_shown or "share" in nurse.terms_unlike(self.as_shown):
            name = "share" if nurse.hours_a_week is None else "hours_a_week"
            if name == "hours_a_week" or nurse.share > 100:  # a long full time is queried in Settings
                ask_about_week(self, name, float(nurse.weekly_hours(nurse.ward.on(when))))
        super().settle()

    def save(self, commit: bool = True) -> Nurse:
        nurse: Nurse = super().save(commit)
        if "phone" in self.changed_data:
            nurse.person.set_phone(self.cleaned_data["phone"])
        return nurse

    def ask_about_namesake(self) -> None:
        nurse = self.instance
        if self.as_stored and alike(nurse.name, [self.as_stored.name]):
            return
        others = dict(nurse.ward.nurses.own().exclude(pk=nurse.pk).values_list("person__name", "code"))
        if name := alike(nurse.name, others):
            question = _("%(name)s is on the staff already, with the id %(code)s. Is this someone else?")
            self.ask("name", question % {"name": name, "code": others[name]})
