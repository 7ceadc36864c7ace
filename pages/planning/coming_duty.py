"""Adding a second duty on the page of a person's day. One that is published and still to come is judged first."""

from dataclasses import replace
from typing import Any

from django import forms
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Account
from changes.booking.other_wards import OtherWards
from changes.booking.second_duties import SecondDuty
from changes.calls.doubling import book_second_duty, reviewed
from changes.calls.filling import BreaksRules, check_accepted
from changes.calls.vacancy import Vacancy
from hours import own_days
from pages.common import explained
from pages.planning.day_forms import SecondDutyForm
from planning.drafts.days import PersonsDay
from rosters.dated_shifts import DatedShift
from rosters.errors import Refused
from rosters.words import Words
from solver import InputError
from solver.scoring.checker import Finding, beyond
from wards.models.fields import validate_text


class JudgedDutyForm(SecondDutyForm):
    """A whole shift beside other work is booked as any second duty is. Other times keep the same limits."""

    seen = forms.CharField(required=False, widget=forms.HiddenInput)
    reason = forms.CharField(required=False, max_length=150, validators=[validate_text], widget=forms.HiddenInput)

    def __init__(self, data: Any, day: PersonsDay) -> None:
        super().__init__(data, day)
        self.vacancy: Vacancy | None = None
        """The shift to book, if the duty is a whole one beside other work."""
        self.breaches: list[str] = []

    def clean(self) -> None:
        super().clean()
        if self.errors or self.is_stored or not self.day.period.is_published:
            return
        day = self.day
        new = DatedShift(day.date, self.times, day.period.ward.on(day.date).zone)
        if new.start <= timezone.now():  # what has happened is recorded, whatever it breaks
            return
        try:
            breaches, words = self.judged(SecondDuty(day.nurse, new, OtherWards([day.nurse], [day.date])))
            check_accepted(breaches, words, self.cleaned_data["reason"], self.cleaned_data["seen"])
        except (Refused, InputError) as error:
            raise forms.ValidationError(explained(error)) from None
        except BreaksRules as objection:
            self.ask_for_reason(objection)
        else:
            self.breaches = list(map(words.breach, breaches))

    def judged(self, second: SecondDuty) -> tuple[list[Finding], Words]:
        """The breaches that a reason would let pass. Raises Refused for what no reason can."""
        day, shift = self.day, self.cleaned_data["shift"]
        if shift and second.others and self.times == shift.on(day.date).parsed():
            self.vacancy = Vacancy(shift, day.date)
            verdict = reviewed(self.vacancy, day.nurse)
            return list(verdict.overtime), verdict.words
        if not second.length.is_possible:
            raise Refused(second.why_too_long())
        if other := second.wards.objecting([second.step], but=day.nurse.ward, is_lent=True):
            raise Refused(_("That would break a rule of %(ward)s.") % {"ward": other})
        published = replace(day, draft=None)
        before = published.as_it_is_now()
        with transaction.atomic():  # a case takes other times from the record, so the duty is stored and taken back
            super().save()
            after = published.as_it_is_now()
            transaction.set_rollback(True)
        if not (before and after):
            raise Refused(_("That is no longer possible, because the roster has changed."))
        new = beyond(published.breaches_in(after), published.breaches_in(before))
        return [*second.long_day, *new], Words.of(after.case)

    def ask_for_reason(self, objection: BreaksRules) -> None:
        self.breaches = list(dict.fromkeys(map(objection.words.breach, objection.breaches)))
        self.data = {**dict(self.data.items()), self.add_prefix("seen"): objection.fingerprint}
        reason = self.fields["reason"]
        reason.widget, reason.label = forms.TextInput(), _("Why the broken rules are acceptable")
        self["reason"].label = reason.label
        self["reason"].help_text = (
            _("This stays with the version. Nurses do not see it.") if self.vacancy else _("The nurse sees this.")
        )
        self.add_error("reason", _("A hard breach needs a written reason."))

    def book(self, by: Account) -> None:
        assert self.vacancy
        book_second_duty(self.vacancy, self.day.nurse, by, self.cleaned_data["reason"], self.cleaned_data["seen"])

    def save(self) -> None:
        day, data = self.day, self.cleaned_data
        if not self.is_stored:
            reason = data["reason"] if self.breaches else ""
            own_days.add_second_duty(day.period, day.nurse, day.date, self.times, data["shift"], reason)
