from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.guarding import refusal
from core.language import quoted
from solver.problem.traits import Topic
from solver.rules import KINDS
from wards.access import WardRequest, for_admins, for_heads
from wards.forms.rules import ForceForm, GoalForm, GoalTable, RuleForm, new_goal
from wards.models import Rule
from wards.rotations.storing import is_in_table, rotations_in, table_rules
from wards.rules.cover import CoverTable
from wards.rules.cover_summary import summary_of
from wards.rules.kinds import EDITOR_KINDS, by_topic, described
from wards.rules.rule_sets import lacks_healthy_goals
from wards.rules.vocabulary import Vocabulary
from wards.views.common import done, form_page, posted, refused, ward_url

RULES_ON_A_PAGE = 100


def row(rule: Rule, words: Vocabulary) -> dict[str, Any]:
    parsed = rule.parsed()
    parts, is_named = list(words.wording.parts(parsed)), rule.name != words.wording.sentence(parsed)
    force = ForceForm(None, rule, words)["force"]
    return {"rule": rule, "parts": parts, "is_named": is_named, "force": force, "in_editor": parsed.in_editor}


def names_in(rows: list[dict[str, Any]]) -> str:
    return " · ".join(each["rule"].name for each in rows)


def answer_with_row(request: WardRequest, rule: Rule, note: str = "") -> HttpResponse:
    if not request.htmx:
        return done(request, _("Saved: %(name)s.") % {"name": rule}, "rules")
    return render(request, "wards/rule.html", {"row": row(rule, Vocabulary(request.ward)), "note": note})


@for_heads
def rules(request: WardRequest) -> HttpResponse:
    if request.method == "POST" and not request.access.is_admin:
        raise PermissionDenied
    goals = GoalTable(request.ward, posted(request))
    if request.method == "POST" and goals.save():
        return done(request, _("The goals are saved. The next roster will use them."), "rules")
    table, words = CoverTable(request.ward), Vocabulary(request.ward)
    lines = table_rules(request.ward) if request.ward.has_rotation else []
    in_cells = [rule.pk for rule in (*table.rules.values(), *lines)]
    sentences = by_topic(request.ward.rules.exclude(pk__in=in_cells).select_related("goal"))
    page = Paginator(sentences, RULES_ON_A_PAGE).get_page(request.GET.get("page"))
    subjects: dict[Topic, list[dict[str, Any]]] = {Topic.COVER: []} if page.number == 1 else {}
    for rule in page:
        subjects.setdefault(KINDS[rule.kind].traits.topic, []).append(row(rule, words))
    context = {
        "goals": goals,
        "page": page,
        "subjects": [(_(topic.value), rows, names_in(rows)) for topic, rows in subjects.items()],
        "cover": summary_of(table),
        "rotations": [each for each in rotations_in(lines) if (each.last or date.max) >= request.ward.today],
        "has_hard_rules": request.ward.rules.filter(is_on=True, goal=None).exists(),
        "lacks_healthy_goals": bool(table.shifts) and lacks_healthy_goals(request.ward),
    }
    return render(request, "wards/rules.html", context)


def rule_to_edit(request: WardRequest, rule_id: int | None, kind: str) -> Rule:
    """The stored rule, or else a new one of that kind. Raises Http404 for a kind that cannot be added there."""
    if rule_id:
        return get_object_or_404(request.ward.rules, pk=rule_id)
    if kind not in EDITOR_KINDS:
        raise Http404
    return Rule(ward=request.ward, kind=kind)


@for_admins
def edit_rule(request: WardRequest, rule_id: int | None = None, kind: str = "") -> HttpResponse:
    rule = rule_to_edit(request, rule_id, kind)
    if rule.kind not in EDITOR_KINDS:
        return redirect(ward_url(request, "rotation" if is_in_table(rule) else "rules"))
    if not request.ward.shifts.exists():  # a sentence would have nothing to name
        return redirect(ward_url(request, "shifts"))
    if request.htmx and "cancel" in request.GET:
        return answer_with_row(request, rule)
    form = RuleForm(posted(request), rule, Vocabulary(request.ward))
    if form.is_valid():
        return answer_with_row(request, form.save(), _("Saved"))
    template = "wards/rule_form.html" if request.htmx else "wards/rule_page.html"
    return render(request, template, {"form": form, "kind": described(rule.kind)})


@for_admins
@require_POST
def set_force(request: WardRequest, rule_id: int) -> HttpResponse:
    rule = get_object_or_404(request.ward.rules, pk=rule_id)
    words = Vocabulary(request.ward)
    form = ForceForm(request.POST, rule, words)
    if form.is_valid():
        return answer_with_row(request, form.save(), _("Saved"))
    if not form.is_overtaken:
        return HttpResponse(_("That goal is gone. Load the page again."), status=409, content_type="text/plain")
    if not request.htmx:
        return refused(request, refusal(form), "rules")
    return render(request, "wards/rule.html", {"row": row(rule, words), "refusal": refusal(form)})


@for_admins
@require_POST
def remove_rule(request: WardRequest, rule_id: int) -> HttpResponse:
    rule = get_object_or_404(request.ward.rules, pk=rule_id)
    rule.delete()
    return done(request, _("Removed: %(name)s.") % {"name": rule}, "rules")


@for_admins
def add_goal(request: WardRequest) -> HttpResponse:
    form = GoalForm(posted(request), instance=new_goal(request.ward))
    return form_page(request, form, _("Add a goal"), ward_url(request, "rules"), section="rules")


@for_admins
@require_POST
def remove_goal(request: WardRequest, goal_id: int) -> HttpResponse:
    goal = get_object_or_404(request.ward.goals, pk=goal_id)
    if names := list(dict.fromkeys(rule.name for rule in goal.rules.filter(is_on=True))):
        why = _("These rules still count toward %(goal)s: %(rules)s.")
        return refused(request, why % {"goal": goal, "rules": quoted(names, 20)}, "rules")
    goal.rules.update(goal=None)
    goal.delete()
    return done(request, _("Removed: %(name)s.") % {"name": goal}, "rules")
