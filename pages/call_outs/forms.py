from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from changes.call_outs.deciding import period_of
from changes.call_outs.times import as_worked, date_within, objections_to
from core.guarding import Guarded
from rosters.errors import Refused
from rosters.models import CallOut
from wards.forms.asking import Asking
from wards.forms.widgets import TimeInput


class CallOutForm(Guarded, Asking, forms.ModelForm):
    """A call-out's times, whose date follows from its on-call. `changes.call_outs.deciding` saves the instance."""

    start = forms.TimeField(label=gettext_lazy("From"), widget=TimeInput)
    end = forms.TimeField(label=gettext_lazy("Until"), widget=TimeInput)

    class Meta:
        model = CallOut
        fields = ["start", "end", "reason"]
        labels = {"reason": gettext_lazy("What for?")}
        help_texts = {"reason": gettext_lazy("A few words, if you like. Name no patient.")}

    def __init__(self, data: Any, call_out: CallOut, *, confirms: bool) -> None:
        """With `confirms`, it is a head's form, and the call-out counts as soon as it is saved."""
        super().__init__(data, instance=call_out)
        self.on_call, self.confirms = as_worked(call_out.on_call), confirms
        self.repeated: CallOut | None = None
        """The call-out with these times that is logged already, as after a second tap."""

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        data, call_out = self.cleaned_data, self.instance
        if not (when := date_within(self.on_call, data["start"])):
            why = _("That is outside the on-call, which is from %(start)s to %(end)s.")
            planned = self.on_call.shift
            raise forms.ValidationError({"start": why % {"start": planned.start, "end": planned.end}})
        data["start"], data["end"] = f"{data['start']:%H:%M}", f"{data['end']:%H:%M}"
        call_out.date, call_out.start, call_out.end = when, data["start"], data["end"]
        if not call_out.pk:
            standing = call_out.on_call.call_outs.filter(status__in=CallOut.STANDING)
            self.repeated = standing.filter(start=call_out.start, end=call_out.end).first()
        if not self.repeated:
            self.check_times()

    def check_times(self) -> None:
        if not (self.confirms or self.on_call.is_worked or self.on_call.is_missed):
            raise forms.ValidationError(_("The roster no longer has you on call then. Tell the head of ward."))
        for objection in objections_to(self.instance, self.on_call):
            if not objection.is_question:
                raise forms.ValidationError({objection.field: objection.text})
            self.ask(objection.field, objection.text)
        if self.confirms:
            try:
                period_of(self.instance)
            except Refused as refusal:
                raise forms.ValidationError(str(refusal)) from None
