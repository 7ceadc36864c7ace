from datetime import date
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import limits
from core.dates import day_name, weeks_in_words
from core.guarding import Guarded, Replacing
from wards.calendar.periods import last_day, open_period
from wards.forms.widgets import DateInput, check_bounds
from wards.models import CoverChange, Period


class DeadlineForm(Guarded, forms.ModelForm):
    class Meta:
        model = Period
        fields = ["deadline"]
        widgets = {"start": DateInput, "deadline": DateInput}
        help_texts = {
            "deadline": gettext_lazy("After this day only you can change anyone's wishes. Empty for no deadline.")
        }


class PeriodForm(DeadlineForm):
    class Meta(DeadlineForm.Meta):
        fields = ["start", "deadline"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        weeks = self.instance.ward.period_weeks
        length = weeks_in_words(weeks) if weeks else _("a month")
        self.fields["start"].help_text = _("The period runs for %(length)s from this day.") % {"length": length}

    def clean_start(self) -> date:
        ward, start = self.instance.ward, self.cleaned_data["start"]
        if start.year in limits.YEARS:
            if other := ward.periods.filter(start__lte=last_day(ward, start), end__gte=start).first():
                raise forms.ValidationError(_("This would overlap the period %(period)s.") % {"period": other})
            if (then := ward.on(start)).cyclic and start.weekday() != then.first_weekday:
                why = _("A roster that repeats starts on a %(weekday)s.")
                raise forms.ValidationError(why % {"weekday": then.get_week_start_display()})
        return start  # type: ignore[no-any-return]

    def save(self, commit: bool = True) -> Period:
        return open_period(self.instance.ward, self.instance.start, self.instance.deadline)


class CoverChangeForm(Replacing, forms.ModelForm):
    date = forms.TypedChoiceField(label=gettext_lazy("On"), required=False, coerce=date.fromisoformat, empty_value=None)

    identity = ("rule", "date")

    class Meta:
        model = CoverChange
        fields = ["rule", "date", "min", "max"]
        labels = {"rule": gettext_lazy("Cover")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        period, fields = self.instance.period, self.fields
        fields["rule"].queryset = period.ward.rules.covering()  # type: ignore[attr-defined]
        fields["rule"].empty_label = None  # type: ignore[attr-defined]
        if period.ward.rules.covering().filter(definition__has_key="preferred").exists():
            fields["max"].help_text = _("A rule's preferred number stays as it is, unless this is lower.")
        days = ((str(when), day_name(when)) for when in period.dates)
        fields["date"].choices = [("", _("All of its days")), *days]  # type: ignore[attr-defined]

    def listed(self) -> Any:
        return self.instance.period.cover_changes.all()

    def clean(self) -> None:
        super().clean()
        check_bounds(self, "min", "max")

    @transaction.atomic
    def save(self, commit: bool = True) -> Any:
        self.instance.period.cover_changes.filter(rule=self.instance.rule, date=self.instance.date).delete()
        return super().save()
