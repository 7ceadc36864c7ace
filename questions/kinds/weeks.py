"""The coming weeks in which a nurse could be away without leaving a shift open."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Max
from django.urls import reverse
from django.utils.translation import gettext_lazy

from accounts.models import Account
from core.dates import dates_between, next_weekday, span
from planning.inputs.period import Inputs
from questions.asking import as_planned, period_for, queue_question
from questions.base import Answer, Askers, Completeness, Context, Kind, Query
from questions.leave_trials import AskedOfLeave, DaysAway, Trials, leave_state
from questions.solving import QuestionSolver
from rosters.models import Question
from wards.access import Access
from wards.leave.absence import leave_in
from wards.models import Leave, Nurse, Ward

SECONDS = 60
WEEKS = 12


class WeeksAsked(AskedOfLeave):
    staff: str


class WeeksAnswer(Answer, total=False):
    weeks: list[str]
    """The first day of each easy week."""
    until: str
    """The last day that was looked at."""


class EasyWeeks(Kind):
    name = "weeks"
    title = gettext_lazy("When could I take a week off?")
    askers = Askers.NURSES
    section = "leave"
    asked: WeeksAsked
    answer: WeeksAnswer

    @classmethod
    def ask(cls, nurse: Nurse, by: Account | None) -> Question:
        period, asked = period_for(nurse.ward, date.max), WeeksAsked(staff=nurse.code, state=leave_state(nurse.ward))
        return queue_question(cls, period, as_planned(Inputs(period)), by, None, asked=asked, time_limit=SECONDS)

    def is_open_to(self, nurse: Nurse) -> bool:
        return self.asked["staff"] == nurse.code  # the account may have been another nurse's

    def work(self, solving: QuestionSolver) -> Iterator[WeeksAnswer]:
        ward = self.question.period.ward
        nurse, first = ward.nurses.get(code=self.asked["staff"]), first_unpublished_week(ward)
        asked = Leave.objects.waiting().whole_days()
        waiting = leave_in(ward, asked.touching(first, first + timedelta(weeks=WEEKS)))
        trials = Trials(solving, granted=list(map(DaysAway.of, waiting)))  # whoever waits has asked first
        own, found = list(nurse.leave.standing()), []
        for week in range(WEEKS):
            spell = DaysAway(nurse.pk, first, first + timedelta(6)).later(7 * week)
            dates = dates_between(spell.first, spell.last)
            is_away = any(entry.falls_on(when) for entry in own for when in dates)
            trials.is_sure = True
            if all(map(nurse.is_employed, dates)) and not is_away and trials.fits([spell]):
                found.append(str(spell.first))
            elif not trials.has_time:
                solving.ran_out = True
                return
            elif not trials.is_sure:
                solving.ran_out = True
            yield {"weeks": found, "until": str(spell.last)}

    def judge(self) -> Completeness:
        return Completeness.of(is_missing="until" not in self.answer)

    def has_changed(self) -> bool:
        return self.asked["state"] != leave_state(self.question.period.ward) or super().has_changed()

    def shown_at(self, access: Access) -> str:
        if access.manages:
            return super().shown_at(access)
        return reverse("leave", args=[self.question.period.ward_id], fragment="weeks")

    def page(self, query: Query) -> Context:
        runs: list[list[date]] = []  # the first days of easy weeks in a row
        for first in map(date.fromisoformat, self.answer.get("weeks", ())):
            if runs and first - runs[-1][-1] == timedelta(weeks=1):
                runs[-1].append(first)
            else:
                runs.append([first])
        until = self.answer.get("until")
        return {
            "weeks": [(span(run[0], run[-1] + timedelta(6)), len(run) > 1) for run in runs],
            "until": until and date.fromisoformat(until),
        }


def first_unpublished_week(ward: Ward) -> date:
    """The first day of the first whole week that is neither past nor published."""
    published = ward.periods.filter(is_published=True).aggregate(last=Max("end"))["last"]
    last_settled = published or ward.periods.earliest("start").start - timedelta(1)
    return next_weekday(max(ward.today, last_settled), ward.first_weekday)
