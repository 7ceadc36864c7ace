"""The form for an entry in an hours account: staying late, leaving early, an extra duty or settling a balance."""

from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.language import balance_in_words, hours_in_words, in_minutes
from hours import entries
from hours.accounts import HoursAccount
from hours.figures import hundredths
from rosters.models import Adjustment, Duty
from rosters.record.reading import EXTRA, WhoWorks, who_works
from rosters.record.work import Work, hours_added
from solver.problem.fields import exact
from solver.problem.shifts import MINUTE
from solver.problem.shifts import Shift as CaseShift
from wards.forms.asking import Asking
from wards.forms.hours import HoursField
from wards.forms.widgets import DateInput, TimeInput
from wards.models import Nurse, Period, WardMove

Kind = Adjustment.Kind
MOST_IN_A_DAY = 24
LONGEST_LIKELY = 16
"""The longest likely duty, in hours. A longer one with typed times may have its start and end the wrong way round."""


def fault(name: str | None, why: str) -> forms.ValidationError:
    return forms.ValidationError({name: why} if name else why)


class AdjustmentForm(Asking, forms.ModelForm):
    """Records an entry in someone's hours account. Lock the person first: it looks at their duties in every ward."""

    hours = HoursField(
        label=gettext_lazy("Hours"),
        help_text=gettext_lazy("Such as 0:45 or 1.5. Empty for the whole shift, or the whole balance."),
        required=False,
    )
    start = forms.TimeField(
        label=gettext_lazy("Start"),
        help_text=gettext_lazy("For an extra shift at other times, such as a call-back."),
        required=False,
        widget=TimeInput,
    )
    end = forms.TimeField(label=gettext_lazy("End"), required=False, widget=TimeInput)

    field_order = ["kind", "date", "hours", "shift", "start", "end", "reason"]

    class Meta:
        model = Adjustment
        fields = ["kind", "date", "hours", "shift", "reason"]
        widgets = {"date": DateInput}
        help_texts = {
            "shift": gettext_lazy("For an extra shift, or to say which of two on one day."),
            "reason": gettext_lazy("The nurse sees this."),
        }

    def __init__(self, data: Any, period: Period, nurse: Nurse, account: HoursAccount) -> None:
        today = min(max(period.ward.today, period.start), period.end)
        super().__init__(data, instance=Adjustment(nurse=nurse), initial={"date": today, "kind": Kind.LATE})
        self.period, self.nurse, self.account = period, nurse, account
        self.duty: Duty | None = None
        kinds = [each for each in Kind.choices if each[0] != Kind.CALL_OUT]  # a call-out has its own form
        self.fields["kind"].choices = kinds  # type: ignore[attr-defined]
        self.fields["shift"].queryset = period.ward.shifts.filter(on_call="")  # type: ignore[attr-defined]

    @property
    def when(self) -> date:
        return self.cleaned_data["date"]  # type: ignore[no-any-return]

    @cached_property
    def that_day(self) -> WhoWorks:
        return who_works([self.nurse], self.when, self.when)

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        if not self.period.start <= self.when <= self.period.end:
            raise fault("date", _("That day is not in %(period)s.") % {"period": self.period})
        if (kind := self.cleaned_data["kind"]) in Adjustment.SETTLING:
            self.check_settling()
        elif kind == Kind.EXTRA:
            self.check_extra()
        else:
            self.check_other_end()

    def checked_hours(self, usual: float = 0) -> float:
        """The hours that were typed, or else `usual`. Raises ValidationError if they are out of range."""
        data = self.cleaned_data
        hours: float = usual if data["hours"] is None else data["hours"]
        if not hours or (hours < 0 and data["kind"] != Kind.WRITTEN_OFF):
            raise fault("hours", _("Give a number of hours above zero."))
        if hours > MOST_IN_A_DAY and data["kind"] not in Adjustment.SETTLING:
            raise fault("hours", _("That is more than a day has."))
        data["hours"] = hours
        return hours

    def check_new(self, **more: Any) -> None:
        same = {name: self.cleaned_data[name] for name in self.Meta.fields}
        if self.nurse.adjustments.filter(**same, **more).exists():
            raise fault(None, _("This is recorded already."))

    def check_settling(self) -> None:
        keeps_days = bool(self.account.owed.days) and not self.is_leaving()
        balance = float(self.account.beyond_owed if keeps_days else self.account.balance)
        self.cleaned_data["shift"] = None
        typed = self.cleaned_data["hours"]
        if typed and ":" in self["hours"].data and in_minutes(typed) == in_minutes(balance):
            self.cleaned_data["hours"] = balance  # the balance as the page shows it, which must leave nothing over
        if keeps_days and self.cleaned_data["kind"] == Kind.PAID_OUT:
            self.check_pays_no_owed_day(balance)
        hours = self.checked_hours(balance)
        self.check_new()
        if not min(0, in_minutes(balance)) <= in_minutes(hours) <= max(0, in_minutes(balance)):
            question = _("The balance is %(hours)s. Is that right?")
            if keeps_days:
                question = _("Without the owed days, the balance is %(hours)s. Is that right?")
            self.ask("hours", question % {"hours": balance_in_words(balance)})

    def is_leaving(self) -> bool:
        """Whether the nurse leaves the hospital by the period's end, and so will get no owed day back."""
        has_last_day = self.nurse.leaves_on is not None and self.nurse.leaves_on <= self.period.end
        return has_last_day and not WardMove.objects.filter(left=self.nurse).exists()

    def check_pays_no_owed_day(self, most: float) -> None:
        if in_minutes(most) <= 0 or in_minutes(self.cleaned_data["hours"] or 0) > in_minutes(most):
            why = _("%(owed)s of the balance will be given back as days off, so at most %(most)s can be paid out.")
            facts = {"owed": hours_in_words(self.account.owed.hours), "most": hours_in_words(max(0, most))}
            raise fault("hours", why % facts)

    def check_other_end(self) -> None:
        """Checks an entry of staying late or leaving early."""
        data, hours = self.cleaned_data, self.checked_hours()
        work = self.work_meant()
        self.duty, data["shift"] = work.duty, None
        self.check_new(duty=work.duty)
        if data["kind"] == Kind.LATE:
            self.check_free(work.end, work.end + timedelta(hours=hours))
        elif hundredths(exact(hours)) > hundredths(work.planned_hours + hours_added(work.adjustments)):
            raise fault("hours", _("That is more than was worked on that day."))
        if self.when > self.period.ward.today:
            self.ask("date", _("That day has not come yet. Is that right?"))

    def work_meant(self) -> Work:
        """The duty that the entry is about. Someone who is marked sick may have worked some of it, and left early."""
        data, works = self.cleaned_data, [work for work in self.that_day.duties if not work.is_call_out]
        if data["kind"] == Kind.EARLY:
            works = [work for work in works if work.is_worked or (work.absence and not work.absence.is_planned)]
        else:
            works = [work for work in works if work.is_worked and not work.is_missed]
        if works:
            moment = datetime.combine(self.when, data["start"], works[0].zone) if data["start"] else None
            return entries.duty_meant(works, data["shift"], moment)
        if self.that_day.days_away(self.nurse):
            raise fault("date", _("They are away on that day."))
        if data["kind"] == Kind.EARLY:
            raise fault("hours", _("That is more than was worked on that day."))
        raise fault("date", _("They have no shift on that day. Record it as an extra shift."))

    def check_extra(self) -> None:
        if not (self.nurse.is_guest or self.nurse.is_employed(self.when)):
            raise fault("date", _("They are not on the staff on that day."))
        if not (times := self.extra_times()):  # hours alone, which have no time of day
            self.checked_hours()
            self.check_new()
            if self.that_day.days_away(self.nurse):
                self.ask("date", _("They are away on that day. Is that right?"))
            return
        work = entries.extra_work(self.period, self.nurse, self.when, times, self.cleaned_data["shift"])
        self.duty = duty = work.duty
        is_typed, length = self.cleaned_data["hours"] is not None, (duty.end - duty.start) // MINUTE
        hours = self.checked_hours(float(work.planned_hours))
        if round(60 * hours) > max(length, round(60 * work.planned_hours)):
            raise fault("hours", _("That is more than the time from its start to its end."))
        if is_typed:  # a duty's hours are those of a day on which the clocks do not change
            duty.hours = max(0, hours - (length - times.span[1] + times.span[0]) / 60)
        self.check_new(duty__start=duty.start)
        if work.is_missed:
            raise fault("date", _("They are away on that day. Shorten their absence first."))
        self.check_free(duty.start, duty.end)
        if self.cleaned_data["end"] and length > 60 * LONGEST_LIKELY:
            self.ask("end", _("That lasts %(hours)s. Is that right?") % {"hours": hours_in_words(length / 60)})

    def extra_times(self) -> CaseShift | None:
        """The times of an extra duty: those that were typed, or else its shift's. None if it has only hours."""
        data = self.cleaned_data
        usual = CaseShift(**data["shift"].on(self.when).as_data()) if data["shift"] else None
        if not (data["start"] or data["end"]):
            return usual
        start, end = self.start_and_end(usual)
        own = CaseShift(code=EXTRA, start=f"{start:%H:%M}", end=f"{end:%H:%M}")
        if usual and usual.span == own.span:
            return usual
        if own.start == own.end and data["end"]:
            raise fault("end", _("It cannot end as it starts."))
        return own

    def start_and_end(self, usual: CaseShift | None) -> tuple[time, time]:
        """The times that were typed, with the hours or the `usual` shift standing in for one that is missing."""
        start, end = self.cleaned_data["start"], self.cleaned_data["end"]
        if not end and self.cleaned_data["hours"] is not None:
            end = (datetime.combine(self.when, start) + round(60 * self.checked_hours()) * MINUTE).time()
        if usual:
            start, end = start or time.fromisoformat(usual.start), end or time.fromisoformat(usual.end)
        if not (start and end):
            raise fault("end" if start else "start", _("Give both its start and its end."))
        return start, end

    def check_free(self, start: datetime, end: datetime) -> None:
        if other := entries.work_during(self.nurse, self.when, start, end):
            why = _("That would put them in two places at once: %(ward)s has them on %(shift)s.")
            raise fault(None, why % {"ward": other.nurse.ward, "shift": other})

    def save(self, commit: bool = True) -> Any:
        entries.record(self.instance, self.duty)
        return self.instance
