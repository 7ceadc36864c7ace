"""Forms that ask before they save something unlikely."""

from django import forms
from django.utils.translation import gettext as _

from core.language import hours_in_words

CONFIRMED = "confirmed"
QUESTION = "question"
LONGEST_USUAL_WEEK = 60


class Asking(forms.BaseForm):
    """A form that can ask a question. The question is an error until the form is sent again with a box ticked."""

    @property
    def is_only_asking(self) -> bool:
        """Whether the form's only errors are questions."""
        return {error.code for own in self.errors.as_data().values() for error in own} == {QUESTION}

    def ask(self, name: str | None, question: str) -> None:
        """Asks a question at the named field, unless the box is ticked. Call it in `clean` or later."""
        box = self.fields[CONFIRMED] = forms.BooleanField(label=_("Yes, that is meant"), required=False)
        if not box.to_python(self[CONFIRMED].data):
            self.add_error(name, forms.ValidationError(question, QUESTION))


def ask_about_week(form: Asking, name: str, hours: float) -> None:
    """Asks whether unusually many hours a week are meant, since they are probably a fortnight's or a month's."""
    if hours > LONGEST_USUAL_WEEK:
        form.ask(name, _("That is %(hours)s in every week. Is that right?") % {"hours": hours_in_words(hours)})
