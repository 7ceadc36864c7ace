from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from wards.access import WardRequest, for_heads
from wards.calendar.periods import coming_period
from wards.rules.rule_sets import BASICS, RULE_SETS, RuleSet, cautions, rules_of, switch_off, switch_on
from wards.rules.vocabulary import Vocabulary
from wards.views.common import done, refused, ward_url


def card(request: WardRequest, rule_set: RuleSet, words: Vocabulary) -> dict[str, Any]:
    rows = [
        {
            "sentence": words.wording.sentence(rule.parsed()),
            "goal": rule.goal if rule.pk else each.goal and each.goal.name,
            "is_on": bool(rule.pk and rule.is_on),
        }
        for each, rule in rules_of(request.ward, rule_set)
    ]
    on = [row["is_on"] for row in rows]
    warnings = cautions(request.ward, rule_set)
    return {"set": rule_set, "rows": rows, "any_on": any(on), "all_on": all(on), "cautions": warnings}


def switch(request: WardRequest) -> HttpResponse:
    """Switches a set on or off. The button names the state that it wants, so a second click never turns it back."""
    for rule_set in RULE_SETS:
        if request.POST.get("on") == rule_set.key:
            switch_on(request.ward, rule_set)
            messages.success(request, _("Switched on: %(name)s.") % {"name": rule_set.title})
            if "guide" in request.GET and (period := coming_period(request.ward)):
                return redirect(f"{ward_url(request, 'period', period.pk)}?guide")
            return redirect(ward_url(request, "rule-sets"))
        if request.POST.get("off") == rule_set.key:
            switch_off(request.ward, rule_set)
            return done(request, _("Switched off: %(name)s.") % {"name": rule_set.title}, "rule-sets")
    return refused(request, _("There is no such set of rules."), "rule-sets")


@for_heads
def rule_sets(request: WardRequest) -> HttpResponse:
    if request.method == "POST":
        if not request.access.is_admin:
            raise PermissionDenied
        return switch(request)
    words = Vocabulary(request.ward)
    is_guided = "guide" in request.GET
    cards = [card(request, each, words) for each in ([BASICS] if is_guided else RULE_SETS)]
    return render(request, "wards/rule_sets.html", {"cards": cards, "is_guided": is_guided})
