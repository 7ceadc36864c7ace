from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import limits
from core.dates import weeks_in_words
from core.guarding import Guarded
from wards.calendar.periods import last_day, open_period
from wards.forms.widgets import DateInput
from wards.models import Period


class DeadlineForm(Guarded, forms.ModelForm):
    is_self_rostered = forms.TypedChoiceField(
        label=gettext_lazy("How nurses ask for shifts"),
        choices=[
            (False, gettext_lazy("They score their wishes")),
            (True, gettext_lazy("They pick their own shifts (self-rostering)")),
        ],
        coerce=lambda value: value == "True",
        empty_value=None,
        required=False,
        help_text=gettext_lazy("You can switch later. Wishes and picks are both kept."),
    )

    class Meta:
        model = Period
        fields = ["deadline", "is_self_rostered"]
        widgets = {"start": DateInput, "deadline": DateInput}
        help_texts = {
            "deadline": gettext_lazy("After this day only you can change anyone's wishes. Empty for no deadline.")
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        period = self.instance
        if period.is_published or (period.ward.cyclic and not period.is_self_rostered):
            del self.fields["is_self_rostered"]

    def clean_is_self_rostered(self) -> bool:
        chosen = self.cleaned_data["is_self_rostered"]
        return bool(self.instance.is_self_rostered if chosen is None else chosen)


class PeriodForm(DeadlineForm):
    class Meta(DeadlineForm.Meta):
        fields = ["start", "deadline", "is_self_rostered"]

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
        period = self.instance
        return open_period(period.ward, period.start, period.deadline, is_self_rostered=period.is_self_rostered)
