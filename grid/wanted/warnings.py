"""What to say before a change takes someone's wanted day."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from core.dates import day_name
from rosters.words import Words
from solver.problem.case import Case
from solver.scoring.changes import Change
from solver.scoring.wanted_days import all_taken_by


def about_wanted_days(case: Case, changes: Iterable[Change]) -> list[str]:
    """A sentence for each wanted day that these changes would take."""
    sentences = []
    for day in all_taken_by(case, changes):
        if day.is_lost_to_a_night:
            text = _("%(day)s is a wanted day of %(name)s, and the night before runs into it.")
        else:
            text = _("%(day)s is a wanted day of %(name)s.")
        sentences.append(text % {"day": day_name(day.date), "name": Words.of(case).person(day.staff)})
    return sentences
