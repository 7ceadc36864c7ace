"""Views that take the rules page's forms and, without saving, try the change on a copy of the coming period."""

from collections.abc import Callable

from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from pages.common import or_back_to
from questions.asking import period_for
from questions.kinds.targets import Targets
from questions.kinds.trial import Trial
from wards.access import WardRequest, for_admins, ward_view
from wards.calendar.periods import coming_period
from wards.forms.rules import GoalTable, RuleForm
from wards.models import Period
from wards.rules.kinds import EDITOR_KINDS
from wards.rules.vocabulary import Vocabulary
from wards.views.common import ward_url
from wards.views.rules import rule_to_edit


@ward_view(Trial.may_ask)
@require_POST
@or_back_to("rules")
def try_goals(request: WardRequest) -> HttpResponse:
    goals, home = GoalTable(request.ward, request.POST), ward_url(request, "rules")
    if not all(row.is_valid() for row in goals.rows if row.is_bound):
        return redirect(home, preserve_request=True)  # that page shows the form's errors
    return tried(request, goals.save, home, "")


@ward_view(Trial.may_ask)
@require_POST
@or_back_to("rules")
def try_rule(request: WardRequest, rule_id: int | None = None, kind: str = "") -> HttpResponse:
    rule = rule_to_edit(request, rule_id, kind)
    if rule.kind not in EDITOR_KINDS:
        raise Http404
    home = ward_url(request, "rule", rule_id) if rule_id else ward_url(request, "add-rule", kind)
    form = RuleForm(request.POST, rule, Vocabulary(request.ward))
    if not form.is_valid():
        return redirect(home, preserve_request=True)
    return tried(request, form.save, home, form.cleaned_data["name"])


def tried(request: WardRequest, save: Callable[[], object], home: str, title: str) -> HttpResponse:
    """Queues a trial of what `save` changes, and goes to its page. The form is kept, to be sent to `home` later."""
    fields = [[key, value] for key, values in request.POST.lists() if key != "csrfmiddlewaretoken" for value in values]
    form = {"url": home, "fields": [[text.replace("\0", "") for text in pair] for pair in fields], "title": title}
    url = Trial.ask(period_to_try(request), request.user, save, form).get_absolute_url()
    return HttpResponseClientRedirect(url) if request.htmx else redirect(url)


@for_admins
@require_POST
@or_back_to("rules")
def suggest_targets(request: WardRequest) -> HttpResponse:
    return redirect(Targets.ask(period_to_try(request), request.user))


def period_to_try(request: WardRequest) -> Period:
    return coming_period(request.ward) or period_for(request.ward, request.ward.today)
