"""One personal limit. Each kind shows only the fields that it needs."""

from datetime import date
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext as _

from solver.problem.calendar import WEEKDAYS
from wards.forms.dated import PastKeepingForm, past_refusal
from wards.forms.own_times import BreakField, TimeOfDayField, check_times, question_on_length
from wards.forms.widgets import DateInput
from wards.models import Limit
from wards.models.ward import WEEK_STARTS
from wards.people.limits import dates_in_words, in_words
from wards.rules.references import groups_of
from wards.terms import published_past

Kind = Limit.Kind

FIELDS: dict[str, tuple[str, ...]] = {
    Kind.NEVER_ON: ("weekdays",),
    Kind.ONLY: ("shifts",),
    Kind.NEVER: ("shifts",),
    Kind.PATTERN: ("shifts", "weekdays", "off_on_holidays"),
    Kind.NIGHTS: ("most",),
    Kind.NUMBER: ("most",),
    Kind.UNCOUNTED: (),
    Kind.SHADOW: ("mentor",),
    Kind.DUTY: ("shifts", "weekdays"),
    Kind.SKILL: ("group",),
    Kind.HOURS: ("shifts", *Limit.TIMES, "weekdays"),
}
DATES = ("first_day", "last_day")
SHORTEST_MONTH = 28


class LimitForm(PastKeepingForm):
    class Meta:
        model = Limit
        fields = ["shifts", "weekdays", "off_on_holidays", "most", "group", "mentor", *Limit.TIMES, *DATES]
        widgets = dict.fromkeys(DATES, DateInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        limit, fields = self.instance, self.fields
        self.ward, self.gives_a_shift = limit.nurse.ward, limit.kind in (Kind.PATTERN, Kind.DUTY, Kind.HOURS)
        is_fixed_shift = limit.kind == Kind.DUTY
        self.lay_out_shifts()
        fields["weekdays"] = forms.MultipleChoiceField(
            label=_("Weekdays"), choices=WEEK_STARTS, widget=forms.CheckboxSelectMultiple, required=not is_fixed_shift
        )
        fields["most"].required = fields["group"].required = True
        fields["group"].help_text = _("The ward has: %(groups)s.") % {"groups": ", ".join(groups_of(self.ward)) or "–"}
        if is_fixed_shift:
            fields["weekdays"].help_text = _("Only for a fixed shift that comes every week.")
            fields["first_day"].required = True
            fields["last_day"].help_text = _("Empty for that one day.")
        else:
            fields["first_day"].help_text = _("Empty for from now.")
            fields["last_day"].help_text = _("Empty for until further notice.")
        if limit.kind == Kind.HOURS:
            self.lay_out_times()
        elif limit.kind == Kind.NUMBER:
            self.lay_out_number()
        elif limit.kind == Kind.SHADOW:
            self.lay_out_mentor()
        self.fields = {name: fields[name] for name in (*FIELDS[limit.kind], *DATES)}
        if limit.kind == Kind.PATTERN and not limit.pk:
            working_days = [day for day in WEEKDAYS if day not in self.ward.weekend]
            self.initial.update(weekdays=working_days, off_on_holidays=True)

    def lay_out_times(self) -> None:
        fields = self.fields
        fields["shifts"].help_text = _("Whenever they have this shift, their rest and hours go by these times.")
        fields["start"], fields["end"] = TimeOfDayField(label=_("Start")), TimeOfDayField(label=_("End"))
        fields["break_minutes"] = BreakField()
        fields["weekdays"].required, fields["weekdays"].help_text = False, _("None for every day.")

    def lay_out_number(self) -> None:
        hint = _("It takes the place of their hours as the aim, and of the ward's days off. Leave lowers it.")
        most = 7 * self.ward.period_weeks or SHORTEST_MONTH
        self.fields["most"] = forms.IntegerField(
            label=_("Shifts in each period"), help_text=hint, min_value=1, max_value=most
        )

    def lay_out_mentor(self) -> None:
        limit = self.instance
        is_there = Q(leaves_on=None) | Q(leaves_on__gte=self.ward.today) | Q(pk=limit.mentor_id)
        colleagues = self.ward.nurses.own().filter(is_there).exclude(pk=limit.nurse_id)
        hint = _("They work only that colleague's shifts, unless the colleague is away, and do not count toward cover.")
        self.fields["mentor"] = forms.ModelChoiceField(colleagues, label=_("Colleague"), help_text=hint)

    def lay_out_shifts(self) -> None:
        shifts, chosen = list(self.ward.shifts.all()), self.instance.shifts
        if self.gives_a_shift:
            choices = [(shift.code, shift.name) for shift in shifts if not shift.added_to]
            self.fields["shifts"] = forms.ChoiceField(label=_("Shift"), choices=choices)
            manual_shifts = [shift.code for shift in shifts if shift.is_manual and self.instance.kind == Kind.DUTY]
            self.initial["shifts"] = next(iter([*chosen, *manual_shifts]), None)
        else:
            choices = [(shift.code, shift.name) for shift in shifts if not shift.is_manual or shift.code in chosen]
            widget = forms.CheckboxSelectMultiple
            self.fields["shifts"] = forms.MultipleChoiceField(label=_("Shifts"), choices=choices, widget=widget)

    def clean_shifts(self) -> Any:
        return [self.cleaned_data["shifts"]] if self.gives_a_shift else self.cleaned_data["shifts"]

    def clean_group(self) -> str:
        typed = self.cleaned_data["group"]
        if self.ward.nurses.filter(code=typed).exists():
            raise forms.ValidationError(_("%(name)s is a nurse's staff id, and cannot name a group.") % {"name": typed})
        return str(next((name for name in groups_of(self.ward) if name.casefold() == typed.casefold()), typed))

    def clean(self) -> None:
        super().clean()
        if self.instance.kind == Kind.HOURS and not self.errors:
            self.check_own_times()

    def check_own_times(self) -> None:
        data, shifts = self.cleaned_data, list(self.ward.shifts.all())
        since = data["first_day"] or self.ward.today
        usual = next(shift for shift in shifts if shift.code in data["shifts"]).on(since).parsed()
        own = check_times(data["start"], data["end"], data["break_minutes"], usual)
        for on_call in (shift.on(since).parsed() for shift in shifts if usual.code in shift.added_to):
            if on_call.is_work and own.span[0] < on_call.span[1] and on_call.span[0] < own.span[1]:
                why = _("That overlaps %(shift)s, %(start)s to %(end)s, which one person can have on the same day.")
                raise forms.ValidationError(why % {"shift": on_call.name, "start": on_call.start, "end": on_call.end})
        if question := question_on_length(own, usual):
            self.ask("end", question)

    def settle(self) -> None:
        limit, past = self.instance, list(published_past(self.ward))
        if not (limit.pk or limit.first_day) and past:
            limit.first_day = self.ward.today
        if limit.kind == Kind.DUTY and not limit.weekdays:
            limit.last_day = limit.last_day or limit.first_day
        others = limit.nurse.limits.exclude(pk=limit.pk).filter(first_day=limit.first_day, last_day=limit.last_day)
        if limit.first_day and limit.last_day and limit.last_day < limit.first_day:
            self.add_error("last_day", _("The last day is before the first."))
        elif any(other.terms == limit.terms for other in others):
            self.add_error(None, _("This is recorded already."))
        elif limit.kind == Kind.NUMBER and has_another_number(limit):
            self.add_error(None, _("They have a set number of shifts on those days already. End that one first."))
        elif limit.kind == Kind.HOURS and (other := rival_hours(limit)):
            why = _("They have other standing hours on those days: %(hours)s (%(dates)s). Change or end those first.")
            facts = {"hours": in_words(other, self.ward.shifts.all()), "dates": dates_in_words(other)}
            self.add_error(None, why % facts)
        elif not limit.pk and (when := next(filter(limit.covers, past), None)):
            self.add_error("first_day", past_refusal(when))


def rival_hours(limit: Limit) -> Limit | None:
    """Other standing hours for the same shift and some of the same days, unless one is an exception to the other."""
    others = limit.nurse.limits.own_times().exclude(pk=limit.pk)
    for other in others.touching(limit.first_day or date.min, limit.last_day or date.max):
        loser, winner = sorted((limit, other), key=lambda each: each.precedence)
        if other.shifts == limit.shifts and weekdays_of(other) & weekdays_of(limit) and not is_exception(winner, loser):
            return other
    return None


def is_exception(winner: Limit, loser: Limit) -> bool:
    """Whether the hours that win leave the others their place: on other weekdays, or once they are over."""
    ends_sooner = (winner.last_day or date.max) < (loser.last_day or date.max)
    return winner.is_for_one_day or ends_sooner or weekdays_of(winner) < weekdays_of(loser)


def weekdays_of(limit: Limit) -> set[str]:
    return set(limit.weekdays or WEEKDAYS)


def has_another_number(limit: Limit) -> bool:
    others = limit.nurse.limits.filter(kind=Kind.NUMBER).exclude(pk=limit.pk)
    return others.touching(limit.first_day or date.min, limit.last_day or date.max).exists()
