"""Asking a question, reading its answer, and acting on it."""

from datetime import date

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.guarding import refusal
from pages.changes.leave import leave_or_404, visible_leave
from pages.common import draft_of, explained, or_back_to
from pages.forms import hidden_number
from pages.questions.trials import period_to_try
from planning.drafts import lifecycle
from planning.jobs import queueing
from questions import asking
from questions.base import Kind, kind_of
from questions.kinds.fixes import Fixes
from questions.kinds.leave import LeaveCost
from questions.kinds.need import Need
from questions.kinds.rules import RuleCosts
from questions.kinds.standby import Standby
from questions.kinds.targets import Targets
from questions.kinds.weeks import EasyWeeks
from questions.kinds.why_not import WhyNot
from questions.period_kind import PeriodKind
from questions.rule_steps import with_rules
from rosters.errors import Refused
from rosters.models.questions import KINDS, Question
from rosters.models.versions import current_versions
from solver import InputError
from wards.access import WardRequest, for_admins, for_heads, for_members, for_nurses, own_nurse, ward_view
from wards.forms.rules import TargetForm
from wards.models import Leave, Period
from wards.views.common import done, refused, ward_url


class CellForm(forms.Form):
    staff = forms.CharField()
    date = forms.DateField(input_formats=["%Y-%m-%d"])
    draft = hidden_number()


@for_members
@require_POST
def ask(request: WardRequest, period: Period, kind_name: str) -> HttpResponse:
    """Asks any kind of question that needs nothing but a period. The kind's `may_ask` decides who is allowed."""
    kind = KINDS.get(kind_name)
    if not (kind and issubclass(kind, PeriodKind)):
        raise Http404
    if not kind.may_ask(request.access):
        raise PermissionDenied
    try:
        return redirect(kind.ask(period, request.user))
    except (Refused, InputError) as error:
        if request.access.manages:
            return refused(request, explained(error), "period", period.pk)
        return refused(request, explained(error), "my-shifts")


def is_about_a_move(request: WardRequest) -> bool:
    return request.POST.get("about") == "move"


@for_heads
@require_POST
@or_back_to("period")
def ask_why_not(request: WardRequest, period: Period) -> HttpResponse:
    form = CellForm(request.POST)
    if not form.is_valid():
        raise Refused(_("Choose a cell first."))
    data = form.cleaned_data
    about = draft_of(period, data["draft"]) if data["draft"] else period.versions.last()
    if not (about and about.roster):
        raise Refused(_("This draft has no finished roster."))
    return redirect(WhyNot.ask(about, data["staff"], data["date"], request.user, of_move=is_about_a_move(request)))


@for_nurses
@require_POST
@or_back_to("my-shifts")
def ask_own_why_not(request: WardRequest, when: date) -> HttpResponse:
    version = get_object_or_404(current_versions(request.ward), period__start__lte=when, period__end__gte=when)
    staff, of_move = own_nurse(request).code, is_about_a_move(request)
    return redirect(WhyNot.ask(version, staff, when, request.user, by_nurse=True, of_move=of_move))


@ward_view(Need.may_ask)
@require_POST
@or_back_to("periods")
def ask_for_need(request: WardRequest, period: Period | None = None) -> HttpResponse:
    return redirect(Need.ask(period or period_to_try(request), request.user))


@ward_view(RuleCosts.may_ask)
@require_POST
@or_back_to("rules")
def ask_about_rules(request: WardRequest) -> HttpResponse:
    """Asks about the period of the draft on which the question arose, or else about the coming one."""
    named = [each for each in request.ward.periods.all() if str(each.pk) == request.POST.get("period")]
    return redirect(RuleCosts.ask(named[0] if named else period_to_try(request), request.user))


@ward_view(Standby.may_ask)
@require_POST
@or_back_to("period")
def ask_for_standby(request: WardRequest, period: Period, number: int) -> HttpResponse:
    return redirect(Standby.ask(draft_of(period, number), request.user))


@ward_view(LeaveCost.may_ask)
@require_POST
@or_back_to("leave")
def ask_about_leave(request: WardRequest, leave_id: int) -> HttpResponse:
    question = LeaveCost.ask(leave_or_404(request, leave_id), request.user, further="further" in request.POST)
    return redirect(LeaveCost(question).shown_at(request.access))


@ward_view(EasyWeeks.may_ask)
@require_POST
@or_back_to("leave")
def ask_for_easy_weeks(request: WardRequest) -> HttpResponse:
    EasyWeeks.ask(own_nurse(request), request.user)
    return redirect(f"{ward_url(request, 'leave')}#weeks")


@for_members
def leave_answers(request: WardRequest) -> HttpResponse:
    """The parts of the page of leave that show the reader's latest question about each request, or about weeks."""
    own = Question.objects.filter(period__ward=request.ward, by=request.user)
    own = own.select_related("period").only("kind", "asked", "period")
    latest = {each.asked["leave"]: each for each in own.filter(kind=LeaveCost.name)}
    to_come = Leave.objects.waiting().whole_days().filter(last_day__gte=request.ward.today)
    waiting = visible_leave(request, to_come) if request.access.manages else []
    context = {
        "waiting": [(entry, latest.get(entry.pk)) for entry in waiting if entry.is_planned],
        "weeks": own.filter(kind=EasyWeeks.name).last(),
    }
    return render(request, "pages/questions/beside_leave.html", context)


def visible_question(request: WardRequest, period: Period, question_id: int) -> Kind:
    """A question that the reader may see: any for a head, and for a nurse one that she asked and may still read."""
    if request.access.manages:
        return kind_of(get_object_or_404(period.questions, pk=question_id))
    kind = kind_of(get_object_or_404(period.questions, pk=question_id, draft=None, by=request.user))
    if not kind.is_open_to(own_nurse(request)):
        raise Http404
    return kind


@for_members
def question(request: WardRequest, period: Period, question_id: int) -> HttpResponse:
    """A question's page; or, for htmx, its panel, which polls this view until the work has ended."""
    kind = visible_question(request, period, question_id)
    question = kind.question
    if request.htmx and question.is_active and request.GET.get("seen") == question.stage:
        return HttpResponse(status=204)
    context = {"period": period, "question": question, "kind": kind}
    if request.GET.get("part") == "rules":
        obstacles = with_rules(question, question.answer.get("obstacles", []))
        return render(request, "pages/questions/beside_outcome.html", {**context, "obstacles": obstacles})
    context["answer_html"] = render_to_string(kind.template(), context | kind.page(request.GET), request)
    return render(request, "pages/questions/panel.html" if request.htmx else "pages/questions/page.html", context)


@for_members
@require_POST
def look_longer(request: WardRequest, period: Period, question_id: int) -> HttpResponse:
    """Asks a question again with more time, and goes back to where its answer is shown."""
    kind = visible_question(request, period, question_id)
    try:
        if kind.is_stale:
            raise Refused(_("Something has changed since this was worked out. Please ask again."))
        kind = kind_of(asking.look_longer(kind.question, request.user))
    except (Refused, InputError) as error:
        messages.error(request, explained(error))
    return redirect(kind.shown_at(request.access))


@for_heads
@require_POST
def stop(request: WardRequest, period: Period, question_id: int) -> HttpResponse:
    question = get_object_or_404(period.questions, pk=question_id)
    queueing.stop(question)
    return redirect(question)


def chosen(request: WardRequest) -> int:
    """The number of the button that was pressed, or -1 if the form has none."""
    number = request.POST.get("choice", "")
    return int(number) if number.isdecimal() and len(number) < 9 else -1


@for_heads
@require_POST
@or_back_to("period")
def grant_wish(request: WardRequest, period: Period, question_id: int) -> HttpResponse:
    question = get_object_or_404(period.questions, pk=question_id, kind=WhyNot.name)
    draft = WhyNot(question).grant(chosen(request), request.user)
    if question.asked.get("of_move"):
        return done(request, _("The cell is put back. Undo moves it again."), "draft", period.pk, draft.number)
    return done(request, _("The wish is granted. Undo takes that back."), "draft", period.pk, draft.number)


@for_heads
@require_POST
@or_back_to("period")
def take_fix(request: WardRequest, period: Period, question_id: int) -> HttpResponse:
    found = Fixes(get_object_or_404(period.questions, pk=question_id, kind=Fixes.name))
    fix = next((each for each in found.fixes if each.key == request.POST.get("choice")), None)
    if not fix:
        raise Refused(_("Choose one of the fixes."))
    if fix.needs_admin and not request.access.is_admin:
        raise PermissionDenied(_("Only an admin can change the standing rules."))
    draft = found.take(fix, request.user)
    return done(request, _("Done: %(fix)s.") % {"fix": fix}, "draft", period.pk, draft.number)


@for_admins
@require_POST
def set_target(request: WardRequest, period: Period, question_id: int) -> HttpResponse:
    question = get_object_or_404(period.questions, pk=question_id, kind=Targets.name)
    goal = request.ward.goals.filter(code=request.POST.get("goal", "").replace("\0", "")).first()
    if goal and (best := question.answer.get("goals", {}).get(goal.code, {}).get("best")) is not None:
        form = TargetForm(request.POST.dict() | {"target": best}, instance=goal)
        if form.is_valid():
            form.save()
        else:
            messages.error(request, f"{goal}. {refusal(form)}")
    return redirect(question)


@for_heads
@require_POST
@or_back_to("period")
def take_up(request: WardRequest, period: Period, number: int) -> HttpResponse:
    return redirect(lifecycle.take_up(draft_of(period, number)))
