"""What a request for leave would cost, which rival requests can be granted too, and which dates would cost less."""

import time
from collections.abc import Iterator
from datetime import date, timedelta

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import Account
from core.dates import day_name, span
from core.language import all_of, any_of
from planning.inputs.period import Inputs
from questions.asking import as_planned, period_for, queue_question
from questions.base import Answer, Askers, Completeness, Context, Kind, Query
from questions.leave_options import FURTHEST, GrantedData, NearestData, most_granted, nearest_dates, on_the_same_days
from questions.leave_trials import AskedOfLeave, CostData, DaysAway, NoRosterError, Trials, leave_state
from questions.solving import QuestionSolver
from rosters.errors import Refused
from rosters.models import Question
from rosters.words import Words, label_in_words
from solver.whatif.why_not import Verdict
from wards.access import Access
from wards.leave.absence import leave_in
from wards.models import Leave

SECONDS = 90
PATIENCE = 9
"""The seconds after which no other dates are tried unless the head asks, so as not to keep her or others waiting."""
FURTHEST_AHEAD = timedelta(days=400)
MOST_NAMED = 6


class LeaveAsked(AskedOfLeave):
    leave: int
    further: bool
    """Whether the search for other dates gets all of the question's time."""


class LeaveAnswer(Answer, NearestData, total=False):
    cost: CostData
    together: GrantedData
    verdict: str
    """Why there is no cost: the rules forbid the leave, or time ran out."""


class LeaveCost(Kind):
    name = "leave"
    title = gettext_lazy("Can I approve this leave?")
    askers = Askers.HEADS
    section = "leave"
    asked: LeaveAsked
    answer: LeaveAnswer

    @classmethod
    def ask(cls, entry: Leave, by: Account | None, *, further: bool = False) -> Question:
        ward = entry.nurse.ward
        if not entry.is_planned:
            raise Refused(_("An absence such as sickness cannot be refused or moved. Find cover under Today."))
        if entry.part:
            raise Refused(_("Part of a day changes no one’s shifts, so there is nothing to try."))
        period = period_for(ward, max(entry.first_day, ward.today))
        if not max(ward.today, period.start) <= entry.last_day <= max(ward.today, period.end) + FURTHEST_AHEAD:
            raise Refused(_("Those days are past, before the first period, or more than a year ahead."))
        asked = LeaveAsked(leave=entry.pk, further=further, state=leave_state(ward))
        return queue_question(cls, period, as_planned(Inputs(period)), by, None, asked=asked, time_limit=SECONDS)

    def work(self, solving: QuestionSolver) -> Iterator[LeaveAnswer]:
        waiting = leave_in(self.question.period.ward, Leave.objects.waiting().filter(pk=self.asked["leave"]))
        if not waiting:
            return
        entry = waiting[0]
        trials, patience_ends = Trials(solving), time.monotonic() + solving.stretched(PATIENCE)
        try:
            cost = trials.cost([DaysAway.of(entry)])
        except NoRosterError as fault:
            yield {"verdict": fault.verdict}
            return
        found = LeaveAnswer(cost=cost)
        yield found
        rivals = on_the_same_days(entry)
        if len(rivals) > 1:
            found["together"] = most_granted(trials, rivals)
            yield found
        if cost["open"] or cost["wishes"]:
            if not self.asked["further"]:
                trials.deadline = patience_ends
            for nearest in nearest_dates(trials, entry, cost):
                yield {**found, **nearest}

    def judge(self) -> Completeness:
        cost, together = self.answer.get("cost"), self.answer.get("together")
        if not cost:
            return Completeness.of(is_missing=self.answer.get("verdict") == Verdict.UNKNOWN)
        is_proven = cost["is_proven"] and cost["are_wishes_proven"] and (not together or together["is_proven"])
        return Completeness.of(is_missing=not are_wishes_clear(cost), is_proven=is_proven)

    def has_changed(self) -> bool:
        question = self.question
        return (
            self.asked["state"] != leave_state(question.period.ward)
            or super().has_changed()
            or (as_planned(self.inputs).roster or None) != question.roster
            or question.period.versions.filter(published_at__gt=question.queued_at).exists()
        )

    def shown_at(self, access: Access) -> str:
        return reverse("leave", args=[self.question.period.ward_id], fragment=f"leave-{self.asked['leave']}")

    def page(self, query: Query) -> Context:
        if not (cost := self.answer.get("cost")):
            return {}
        ward, together = self.question.period.ward, self.answer.get("together")
        words = Words.of(self.question.case, ward)
        rivals, granted = (together["asked"], together["granted"]) if together else ([], [])
        named = Leave.objects.filter(pk__in=[self.asked["leave"], *rivals])
        entries = {each.pk: each for each in leave_in(ward, named)}
        lost = [f"{words.person(staff)} ({day_name(date.fromisoformat(when))})" for staff, when in cost["unmet"]]
        shown = {
            "cost": cost,
            "are_wishes_clear": are_wishes_clear(cost),
            "gaps": gaps_in_words(cost, words),
            "opened": shifts_in_words(cost.get("opened", []), words),
            "lost": all_of(lost, MOST_NAMED),
            "rivals": [(entries[key], key in granted) for key in rivals if key in entries],
            "can_look_further": bool(cost["open"] or cost["wishes"]) and self.has_untried_dates,
        }
        if entry := entries.get(self.asked["leave"]):
            shown["other_wards"] = all_of(str(each.ward) for each in entry.nurse.other_memberships if not each.is_guest)
            shown["nearest"], shown["best"] = self.other_dates(entry, "open"), self.other_dates(entry, "nothing")
        return shown

    @property
    def has_untried_dates(self) -> bool:
        """Whether the short search for other dates ended before it found free ones, or had tried them all."""
        is_over = "nothing" in self.answer.get("nearest", {}) or self.answer.get("reach", 0) >= FURTHEST
        return not is_over and not self.asked["further"]

    def other_dates(self, entry: Leave, key: str) -> str | None:
        """The leave's dates in words, moved by the days that the answer's `nearest` has under that key."""
        days = self.answer.get("nearest", {}).get(key)
        return span(entry.first_day + timedelta(days), entry.last_day + timedelta(days)) if days else None


def are_wishes_clear(cost: CostData) -> bool:
    """Whether the cost in wishes can be trusted: it is proven, or it lists wishes that a published roster loses."""
    return cost["are_wishes_proven"] or bool(cost["unmet"])


def gaps_in_words(cost: CostData, words: Words) -> str:
    """The open shifts that the leave brings. If other open shifts have moved too, only their roles are named."""
    if len(cost["gaps"]) > cost["open"]:
        return all_of(filter(None, dict.fromkeys(label_in_words(label) for _when, _shifts, label in cost["gaps"])))
    return shifts_in_words(cost["gaps"], words)


def shifts_in_words(gaps: list[tuple[str, list[str], str]], words: Words) -> str:
    named = []
    for when, shifts, label in gaps:
        parts = [day_name(date.fromisoformat(when)), any_of(map(words.state, shifts)), label_in_words(label)]
        named.append(" ".join(filter(None, parts)))
    return all_of(named, MOST_NAMED)
