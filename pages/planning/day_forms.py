"""The forms on the page of one person's day: the times of their shift, and a second duty."""

from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.guarding import Guarded
from core.language import hours_in_words
from hours import entries, own_days
from planning.drafts.days import PersonsDay
from rosters.record.cuts import LONGEST_WITHOUT_BREAK
from rosters.record.work import Work, hours_added
from solver.problem.shifts import Shift as CaseShift
from wards.forms.asking import CONFIRMED, Asking
from wards.forms.own_times import BreakField, TimeOfDayField, check_times, question_on_length
from wards.models import Shift


def in_two_places(other: Work) -> str:
    why = _("That would put them in two places at once: %(ward)s has them on %(shift)s.")
    return why % {"ward": other.nurse.ward, "shift": other}


def check_free(day: PersonsDay, start: datetime, end: datetime, *, but_main: bool = False) -> None:
    if other := day.overlapping(start, end, but_main=but_main):
        raise forms.ValidationError(in_two_places(other))


def fields_of(shift: CaseShift) -> dict[str, Any]:
    """A shift's start, end and break. Its break is whatever of its length is not paid, and on-call has none."""
    unpaid = shift.span[1] - shift.span[0] - round(60 * shift.credited_hours) if shift.working_hours is None else 0
    return {"start": shift.start, "end": shift.end, "break_minutes": max(0, unpaid)}


def likely_break(own: CaseShift, usual: CaseShift) -> int:
    """The minutes of break in a duty with these times: the usual ones, unless it has become too short for a break."""
    length, usual_length = (each.span[1] - each.span[0] for each in (own, usual))
    is_too_short = length < usual_length and length <= 60 * LONGEST_WITHOUT_BREAK
    return 0 if is_too_short else int(fields_of(usual)["break_minutes"])


class OwnTimesForm(Guarded, Asking, forms.Form):
    start = TimeOfDayField(label=gettext_lazy("Start"))
    end = TimeOfDayField(label=gettext_lazy("End"))

    unguarded = (CONFIRMED,)

    def __init__(self, data: Any, day: PersonsDay, work: Work) -> None:
        initial = fields_of(work.shift)
        if initial["break_minutes"] == likely_break(work.shift, day.usual):
            initial["break_minutes"] = None  # so that it follows the times, unless the head types one
        super().__init__(data, initial=initial)
        self.day, self.work = day, work
        field = self.fields["break_minutes"] = BreakField()
        field.disabled = work.is_on_call
        if minutes := fields_of(day.usual)["break_minutes"]:
            hint = _("Empty for the usual %(minutes)s min, or for none if you shorten the shift to %(hours)s or less.")
            field.help_text = hint % {"minutes": minutes, "hours": hours_in_words(LONGEST_WITHOUT_BREAK)}

    def visible_fields(self) -> list[forms.BoundField]:
        return [each for each in super().visible_fields() if not each.field.disabled]

    @property
    def times(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.initial}

    def clean(self) -> None:
        if self.errors:
            return
        work, data = self.work, self.cleaned_data
        if self["break_minutes"].data in (None, ""):
            data["break_minutes"] = likely_break(own_days.typed_times(data["start"], data["end"]), self.day.usual)
        own = check_times(**self.times, usual=work.as_rostered)
        start, end = own.moments(work.date, work.zone)
        end += timedelta(hours=float(hours_added(work.adjustments)))
        if end <= start:
            raise forms.ValidationError(_("They are recorded as having left early by more than that lasts."))
        check_free(self.day, start, end, but_main=True)
        if question := question_on_length(own, work.shift):
            self.ask("end", question)

    def save(self) -> None:
        day = self.day
        if self.times == fields_of(day.usual):
            own_days.clear_own_times(day.nurse, day.date, day.shift)
        else:
            own_days.set_own_times(day.nurse, day.date, day.shift, **self.times)


class SecondDutyForm(Asking, forms.Form):
    prefix = "second"

    shift = forms.ModelChoiceField(
        Shift.objects.none(), label=gettext_lazy("Shift"), empty_label=gettext_lazy("Other times"), required=False
    )
    start = TimeOfDayField(label=gettext_lazy("Start"), required=False)
    end = TimeOfDayField(label=gettext_lazy("End"), required=False)

    def __init__(self, data: Any, day: PersonsDay) -> None:
        super().__init__(data)
        self.day, self.is_stored = day, False
        self.fields["shift"].queryset = day.period.ward.shifts.filter(on_call="")  # type: ignore[attr-defined]
        self.fields["shift"].help_text = _("With a shift, leave the times empty unless they differ.")
        self.fields["break_minutes"] = BreakField()

    def clean(self) -> None:
        if self.errors:
            return
        day, self.times = self.day, self.times_meant()
        if not (day.nurse.is_guest or day.nurse.is_employed(day.date)):
            raise forms.ValidationError(_("They are not on the staff on that day."))
        work = entries.extra_work(day.period, day.nurse, day.date, self.times, self.cleaned_data["shift"])
        if work.is_missed:
            raise forms.ValidationError(_("They are away on that day. Shorten their absence first."))
        self.is_stored = any(
            (each.start, each.end, each.hours) == (work.start, work.end, work.hours) for each in day.extras
        )
        if self.is_stored:  # the form was sent a second time
            return
        check_free(day, work.start, work.end)
        if self.cleaned_data["end"] and (question := question_on_length(self.times)):
            self.ask("end", question)

    def times_meant(self) -> CaseShift:
        """The times that were typed, with the shift's for any that is missing."""
        data = self.cleaned_data
        usual = data["shift"].on(self.day.date).parsed() if data["shift"] else None
        start, end = data["start"] or (usual and usual.start), data["end"] or (usual and usual.end)
        if not (start and end):
            raise forms.ValidationError({"end" if start else "start": _("Choose a shift, or give a start and an end.")})
        if usual and (start, end) == (usual.start, usual.end) and not self["break_minutes"].data:
            return usual  # type: ignore[no-any-return]
        check_times(start, end, data["break_minutes"], usual)
        return own_days.typed_times(start, end, data["break_minutes"])

    def save(self) -> None:
        day = self.day
        if not self.is_stored:
            own_days.add_second_duty(day.period, day.nurse, day.date, self.times, self.cleaned_data["shift"])
