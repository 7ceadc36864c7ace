from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from changes.calls.filling import BreaksRules
from changes.sharing.fitting import Fit, fit_of
from changes.sharing.loans import work_in_the_way
from core.alphabet import Alphabetical
from wards.forms.names import offer
from wards.forms.widgets import DateInput
from wards.models import Loan, Nurse, Shift, Ward
from wards.models.fields import validate_text
from wards.people.memberships import roles_in

LONGEST_LOAN = 366


class LoanForm(forms.ModelForm):
    class Meta:
        model = Loan
        fields = ["nurse", "ward", "first_day", "last_day", "keeps_shift"]
        widgets = {"first_day": DateInput, "last_day": DateInput}
        help_texts = {"last_day": gettext_lazy("Empty for one shift, which the other head chooses.")}

    def __init__(self, data: Any, home: Ward) -> None:
        super().__init__(data)
        self.home, self.fields["last_day"].required = home, False
        staff, wards = home.nurses.own().exclude(leaves_on__lt=home.today), Ward.objects.exclude(pk=home.pk)
        for name, rows in (("nurse", staff.order_by(Alphabetical("name"))), ("ward", wards)):
            self.fields[name].queryset, self.fields[name].empty_label = rows, _("Choose…")  # type: ignore[attr-defined]

    def clean(self) -> None:
        data = self.cleaned_data
        if self.errors:
            return
        nurse, host, first = data["nurse"], data["ward"], data["first_day"]
        last = data["last_day"] = data["last_day"] or first
        if last < first:
            self.add_error("last_day", _("The last day is before the first."))
        elif first < self.home.today:
            self.add_error("first_day", _("That day is past."))
        elif (last - first).days >= LONGEST_LOAN:
            self.add_error("last_day", _("A loan lasts at most a year."))
        elif data["keeps_shift"] and last > first:
            self.add_error("keeps_shift", _("That is only for a loan of one day."))
        else:
            self.check_free(nurse, host, first, last)

    def check_free(self, nurse: Nurse, host: Ward, first: date, last: date) -> None:
        again = nurse.loans.offered_like(Loan(ward=host, first_day=first, last_day=last))
        if not (nurse.is_employed(first) and nurse.is_employed(last)):
            self.add_error("nurse", _("They are not on the staff on those days."))
        elif any(each.ward == host and not (each.is_guest or each.has_left) for each in nurse.other_memberships):
            self.add_error("ward", _("%(name)s is on the staff of %(ward)s already.") % {"name": nurse, "ward": host})
        elif other := nurse.loans.standing().touching(first, last).exclude(pk__in=again).first():
            self.add_error("first_day", _("This overlaps the loan of %(dates)s.") % {"dates": other.when})
        elif any(each.covers(first) and each.covers(last) for each in nurse.leave.approved().touching(first, last)):
            self.add_error("first_day", _("They are on leave then."))
        elif in_the_way := work_in_the_way(nurse, host, first, last):
            self.add_error("first_day", in_the_way)
        else:
            self.check_fit(Loan(nurse=nurse, ward=host, first_day=first, last_day=last))

    def check_fit(self, loan: Loan) -> None:
        loan.keeps_shift = self.cleaned_data["keeps_shift"]
        if (fit := fit_of(loan)) and not fit.shifts:
            self.add_error("keeps_shift" if loan.keeps_shift else "first_day", str(fit))


class AcceptanceForm(forms.Form):
    shift: "forms.ModelChoiceField[Shift]" = forms.ModelChoiceField(None, label=gettext_lazy("Shift"), empty_label=None)
    groups = forms.MultipleChoiceField(
        label=gettext_lazy("Roles here"), required=False, widget=forms.CheckboxSelectMultiple
    )

    reason = forms.CharField(
        label=gettext_lazy("Why so long a day is acceptable"),
        help_text=gettext_lazy("This stays with the version. Nurses do not see it."),
        required=False,
        validators=[validate_text],
    )

    def __init__(self, data: Any, loan: Loan, fit: Fit | None = None) -> None:
        known = roles_in(loan.ward)
        earlier = next((each for each in loan.nurse.other_memberships if each.ward == loan.ward), loan.nurse)
        groups = [group for group in earlier.groups if group in known]
        super().__init__(data, auto_id=f"loan-{loan.pk}-%s", initial={"groups": groups})
        offer(self.fields["groups"], known)
        self.fields["shift"].queryset = loan.ward.shifts.filter(is_manual=False, on_call="")  # type: ignore[attr-defined]
        if fit and fit.shifts:
            self.initial["shift"] = fit.shifts[0]
        if data is None and not (fit and fit.long):
            del self.fields["reason"]
        if not loan.is_for_a_shift:
            del self.fields["shift"]


class SecondDutyReasonForm(forms.Form):
    seen = forms.CharField(required=False, widget=forms.HiddenInput)
    reason = forms.CharField(
        label=gettext_lazy("Why the broken rules are acceptable"),
        help_text=gettext_lazy("This stays with the version. Nurses do not see it."),
        required=False,
        validators=[validate_text],
    )

    def ask_about(self, objection: BreaksRules) -> None:
        """Ties the reason to the breaches that the page shows now. Without any, no reason is asked for."""
        self.initial["seen"] = objection.fingerprint
        self.data = {**dict(self.data.items()), "seen": objection.fingerprint}
        if objection.breaches:
            self.fields["reason"].required = True
        else:
            del self.fields["reason"]


class AgencyForm(forms.Form):
    agency = forms.CharField(label=gettext_lazy("Agency"), validators=[validate_text])
    open = forms.RegexField(r"^[0-9]{1,9} [0-9]{1,4}$")
    """The open shift's id, a space, and how many people it lacked when the page was drawn."""
