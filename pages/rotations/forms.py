"""The forms that enter a rotation, and end it."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import limits
from core.dates import span
from core.guarding import SHOWN, Guarded, mark
from pages.rotations.drawing import messages_of
from planning.outlook.repeat import WardOnADay
from planning.outlook.rotation import RotationCheck
from solver import InputError
from wards.calendar.periods import next_start
from wards.forms.asking import CONFIRMED, Asking
from wards.forms.dated import past_refusal
from wards.forms.widgets import DateInput
from wards.models import Ward
from wards.models.fields import validate_year
from wards.people.teams import MOST_TEAMS
from wards.rotations.lines import RotationLine, WardRotation
from wards.rotations.reading import TypedTable
from wards.rotations.storing import end_rotations, first_unpublished_day, store_rotation
from wards.rotations.words import NameWords, is_called_a_team, text_of
from wards.terms import published_past

SOFT, HARD = "soft", "hard"
TEAMS, PEOPLE = "teams", "people"
LONGEST_TEXT = 100_000


def refuse_the_past(ward: Ward, first_changed: date) -> None:
    if when := next((day for day in published_past(ward) if day >= first_changed), None):
        raise forms.ValidationError(f"{past_refusal(when)} {_('Choose a later date.')}")


def coming_start(ward: Ward) -> date:
    """The first day of the next period that is to be planned."""
    waiting = ward.periods.filter(is_published=False, end__gte=ward.today).first()
    return waiting.start if waiting else next_start(ward)


def example_for(ward: Ward) -> str:
    codes = [shift.code for shift in ward.shifts.all() if not (shift.is_manual or shift.on_call)][:3]
    cycle = [code for code in (*codes, "-") for _twice in range(2)]
    teams = ward.teams[:2] or [_("Team %(number)s") % {"number": number} for number in (1, 2)]
    return "\n".join(f"{team}: {' '.join(cycle[2 * at :] + cycle[: 2 * at])}" for at, team in enumerate(teams))


class RotationForm(Guarded, Asking, forms.Form):
    """Edits the ward's latest rotation. Once it is cleaned it has the `table` as typed, and the `check` if any."""

    lines = forms.CharField(
        label=gettext_lazy("Lines"),
        help_text=gettext_lazy(
            "Type or paste a line for each team or person, or one line that all step through. "
            "Write - for a day off, ? for any, and a / between shifts for either."
        ),
        max_length=LONGEST_TEXT,
        strip=False,  # a blank between tabs is a day off
        widget=forms.Textarea({"rows": 6, "wrap": "off", "spellcheck": "false", "autocapitalize": "off"}),
    )
    first_day = forms.DateField(label=gettext_lazy("Date of day 1"), widget=DateInput, validators=[validate_year])
    holds_from = forms.DateField(
        label=gettext_lazy("From when?"),
        help_text=gettext_lazy("Leave it empty to begin on day 1, or after the last published roster."),
        required=False,
        widget=DateInput,
        validators=[validate_year],
    )
    force = forms.ChoiceField(
        label=gettext_lazy("Where leave or cover get in its way"),
        choices=[
            (SOFT, gettext_lazy("It may give way, in as few cells as can be")),
            (HARD, gettext_lazy("It is hard, and shifts stay open")),
        ],
        required=False,
        widget=forms.RadioSelect,
    )
    among = forms.ChoiceField(
        label=gettext_lazy("Who steps through it"),
        choices=[(TEAMS, gettext_lazy("Each team")), (PEOPLE, gettext_lazy("Each person"))],
        required=False,
    )
    apart = forms.IntegerField(
        label=gettext_lazy("Days apart"),
        help_text=gettext_lazy("Empty to spread them evenly."),
        required=False,
        min_value=0,
        max_value=limits.DAYS,
    )

    unguarded = ("holds_from", "among", "apart", CONFIRMED)
    table: TypedTable | None = None
    check: RotationCheck | None = None

    def __init__(self, data: Any, ward: Ward, latest: WardRotation | None) -> None:
        initial = {
            "lines": text_of(latest, NameWords(ward)) if latest else "",
            "first_day": latest.day_one if latest else coming_start(ward),
            "force": HARD if latest and not latest.gives_way else SOFT,
        }
        if data is not None:
            data = data.copy()
            for name in ("first_day", "force"):
                data.setdefault(name, str(initial[name]))
        super().__init__(data, initial=initial)
        self.ward, self.latest = ward, latest
        self.fields["lines"].widget.attrs["placeholder"] = example_for(ward)
        if not ward.teams:
            del self.fields["among"]
        if not (latest or ward.has_published):
            del self.fields["holds_from"]

    def clean_holds_from(self) -> date | None:
        when: date | None = self.cleaned_data["holds_from"]
        if when:
            refuse_the_past(self.ward, when)
        return when

    def clean(self) -> None:
        self.table = self.check = None
        if "lines" not in self.cleaned_data:
            return
        self.table = TypedTable(self.ward, self.cleaned_data["lines"])
        for message in messages_of(self.table.faults):
            self.add_error(None, message)
        if self.errors:
            return
        first = self.first()
        if not (lines := self.lines_from(self.table, first)):
            raise forms.ValidationError(_("This ward has no staff yet."))
        self.rotation = WardRotation(tuple(lines), first, gives_way=self.cleaned_data["force"] != HARD)
        try:
            self.check = RotationCheck(self.ward, self.rotation, max(first, self.ward.today))
            self.refuse_faults(self.check)
        except InputError as error:
            raise forms.ValidationError(error.problems) from None

    def first(self) -> date:
        """The first day on which the rotation holds. By default, a change begins no earlier than what it changes."""
        day_one: date = self.cleaned_data["first_day"]
        dates = [day_one, first_unpublished_day(self.ward)]
        if self.latest and day_one == self.latest.day_one:
            dates.append(self.latest.first)
        return self.cleaned_data.get("holds_from") or max(filter(None, dates))

    def lines_from(self, table: TypedTable, first: date) -> list[RotationLine]:
        data = self.cleaned_data
        if not table.is_shared:
            return table.lines(data["first_day"])
        each = self.ward.teams
        if not each or data.get("among") == PEOPLE:
            standing = WardOnADay(self.ward, max(first, self.ward.today))
            free = (nurse for nurse in standing.nurses if not standing.has_fixed_days(nurse))
            each = [nurse.code for nurse in free if "head" not in nurse.groups]
        return table.shared_lines(data["first_day"], each, data["apart"])

    def refuse_faults(self, check: RotationCheck) -> None:
        """A hard rotation must keep every hard rule. One that gives way can be saved against one, if that is meant."""
        if check.doubles or not self.rotation.gives_way:
            for message in messages_of(check.doubles or [*check.breaches, *check.clashes]):
                self.add_error(None, message)
        elif check.breaches:
            question = _(
                "The rules come first, so every roster would differ from the lines there. Save it all the same?"
            )
            for message in (*messages_of(check.breaches), question):
                self.ask(None, message)

    def save(self) -> bool:
        """Stores the rotation, unless the ward's latest says the same already. Returns whether it did."""
        new, old = self.rotation, self.latest
        if old and not old.last and new.first and old.holds_on(new.first) and old.says_the_same(new):
            return False
        store_rotation(self.ward, new)
        if not self.ward.teams:
            people = NameWords(self.ward).people
            teams = [line.who for line in new.lines if is_called_a_team(line.who) and line.who not in people]
            Ward.objects.filter(pk=self.ward.pk).update(teams=teams[:MOST_TEAMS])
        return True


class EndForm(Guarded, forms.Form):
    """Ends the ward's rotations. Its guard has a mark of each, so that no one ends one unseen."""

    last_day = forms.DateField(label=gettext_lazy("Its last day"), widget=DateInput, validators=[validate_year])

    def __init__(self, data: Any, ward: Ward, rotations: list[WardRotation]) -> None:
        proposed = first_unpublished_day(ward) or (rotations[0].first if rotations else None) or ward.today
        super().__init__(data, initial={"last_day": proposed - timedelta(1)})
        self.ward, self.rotations = ward, rotations

    def marks(self) -> list[str]:
        return [mark(rotation.lines) for rotation in self.rotations]

    def changed_since(self) -> list[str]:
        return []

    def clean_last_day(self) -> date:
        when: date = self.cleaned_data["last_day"]
        if SHOWN in self.data and not self.marks_sent.issuperset(self.marks()):
            raise forms.ValidationError(_("The rotation was changed after you opened the page. Look at it first."))
        refuse_the_past(self.ward, when + timedelta(1))
        return when

    def save(self) -> str:
        """Ends the rotations, and says so."""
        last = self.cleaned_data["last_day"]
        end_rotations(self.ward, last + timedelta(1))
        if all(rotation.first and rotation.first > last for rotation in self.rotations):
            return _("The rotation is removed.")
        return _("There is no rotation after %(day)s.") % {"day": span(last, last)}
