"""A draft's page, and editing its grid."""

from collections import defaultdict
from http import HTTPStatus
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from changes.leave_effects import pins_lost
from core.language import all_of
from grid import goal_bars
from grid.verdict import verdict
from grid.wanted.warnings import about_wanted_days
from hours.accounts import HoursAccounts
from pages.changes.second_duties import offer_after
from pages.common import draft_of, explained, or_back_to
from pages.planning.drawing import compared, drawing, heading
from pages.planning.forms import EditForm
from planning.drafts import editing, lifecycle
from planning.inputs.period import Inputs
from planning.outlook.drift import drifts
from publishing.versions import Proposal
from questions.kinds.fixes import Fixes
from rosters.errors import Refused
from rosters.models import Draft, Solve
from rosters.words import Words
from solver import InputError
from solver.scoring.checker import beyond
from wards.access import WardRequest, for_heads, locks_for_itself
from wards.leave.absence import approved_leave
from wards.models import Period
from wards.views.common import done, ward_url

COMPARED = 8


@for_heads
def draft(request: WardRequest, period: Period, number: int) -> HttpResponse:
    shown = draft_of(period, number)
    if request.GET.get("part") == "changed":
        return render(request, "pages/planning/changed.html", {"period": period, "draft": shown, **behind(shown)})
    return draft_page(request, shown)


def draft_page(request: WardRequest, draft: Draft) -> HttpResponse:
    context = {
        **heading(draft.period, draft),
        **about(request, draft),
        **in_the_way(draft),
        **among_the_drafts(draft),
    }
    return render(request, "pages/planning/work.html" if request.htmx else "pages/planning/draft.html", context)


def about(request: WardRequest, draft: Draft) -> dict[str, Any]:
    """The context for the part of a draft's page that an edit can change."""
    period, solve = draft.period, getattr(draft, "solve", None)
    usual = None if draft.published_as_id else draft.base or draft.source
    own_edits = set(draft.edits.filter(by=request.user).values_list("is_undone", flat=True))
    drawn = drawing(draft, compared(request, period) or usual)
    return {
        **(checked(draft, drawn["grid"].hours_accounts) if draft.roster else {}),
        **drawn,
        "period": period,
        "draft": draft,
        "solve": solve,
        "distance": solve and goal_bars.distance(solve),
        "can_undo": False in own_edits,
        "can_redo": True in own_edits,
    }


def checked(draft: Draft, hours_accounts: HoursAccounts) -> dict[str, Any]:
    """The hard breaches that the checker finds in a draft, beside those that were published."""
    proposal, hard = Proposal(draft.snapshot, draft.published_as or draft.base), draft.snapshot.score.hard
    has_open_shifts = any(each.is_shortfall for each in hard)
    new_breaches = [each for each in proposal.new_breaches if not each.is_shortfall]
    return {
        "verdict": verdict(draft, len(new_breaches), hours_accounts, has_open_shifts=has_open_shifts),
        "drifts": drifts(draft.snapshot, hours_accounts),
        "breaches": proposal.accepted(""),
        "new_breaches": new_breaches,
        "has_only_open_shifts": all(each.is_shortfall for each in hard),
        "has_open_shifts": has_open_shifts,
        "spares_the_sick": has_open_shifts and any(person.lost for person in draft.case.staff),
    }


def in_the_way(draft: Draft) -> dict[str, Any]:
    """Why a roster has open shifts, or why there is none; and the question that looks for what would help."""
    solve = draft.solve if draft.is_as_solved else None
    if not (solve and (solve.status == Solve.Status.IMPOSSIBLE or solve.summary.get("hard"))):
        return {}
    fixing = draft.questions.filter(kind=Fixes.name).last()
    return {
        "conflicts": [conflict.sentence(solve.case, on_a_page=True) for conflict in solve.conflicts],
        "fixing": fixing if fixing and Fixes(fixing).may_have_fixes else None,
        "blaming": fixing if solve.has_roster else None,
    }


def among_the_drafts(draft: Draft) -> dict[str, Any]:
    """Whether a draft is the one being worked on, and how its goals compare with those of the latest drafts."""
    period = draft.period
    numbers = list(period.drafts.values_list("number", flat=True))
    beside = goal_bars.with_goals(period, {*numbers[-COMPARED:], draft.number}) if len(numbers) > 1 else []
    return {
        "is_working": draft.number == period.drafts.in_hand().values_list("number", flat=True).last(),
        "beside": beside,
        "comparison": goal_bars.comparison(beside),
        "older": [number for number in numbers[:-COMPARED] if number != draft.number],
    }


def behind(draft: Draft) -> dict[str, Any]:
    """What has changed since a draft was made or last edited, and what that breaks."""
    changed = list(map(_, Inputs(draft.period).changed_since(draft.inputs)))
    if draft.base_id and draft.base != draft.period.versions.last():
        changed.append(_("published roster"))
    try:
        now = lifecycle.up_to_date(draft) if changed and draft.is_editable else None
    except InputError:
        now = None
    return {
        **({"words": Words.of(draft.case, draft.period.ward)} if now else {}),
        "changed": all_of(changed),
        "lost_pins": lost_pins(draft) if changed else [],
        "broken": beyond(now.score.hard, draft.snapshot.score.hard) if now else [],
    }


def lost_pins(draft: Draft) -> list[str]:
    """A sentence on each of a draft's pins that leave has since taken the place of."""
    leave = defaultdict(list)
    for entry in approved_leave(draft.period):
        leave[entry.nurse].append(entry)
    return list(pins_lost(draft.period, draft.case, leave))


@for_heads
def grid(request: WardRequest, period: Period, number: int) -> HttpResponse:
    return render(request, "pages/planning/roster.html", about(request, draft_of(period, number)))


@for_heads
@locks_for_itself
@require_POST
def edit(request: WardRequest, period: Period, number: int) -> HttpResponse:
    """Edits cells, undoes or redoes. It answers with the draft's grid, whether or not the edit was taken."""
    draft, form, notes, status = draft_of(period, number), EditForm(request.POST), [], 200
    if not form.is_valid():
        why = " ".join(f"{field}: {errors[0]}" for field, errors in form.errors.items())
        return HttpResponse(why, status=422, content_type="text/plain")
    data = form.cleaned_data
    try:
        if data["step"]:
            draft = editing.step_back_or_forth(draft, request.user, undo=data["step"] == "undo")
        else:
            draft = editing.edit_cells(draft, request.user, data["cells"])
            notes += about_wanted_days(draft.case, [cell.change for cell in data["cells"]])
        if data["seen"] is not None and (names := editing.editors_since(draft, data["seen"], request.user)):
            others = {"names": ", ".join(names)}
            notes.append(_("Also editing this draft: %(names)s. You now see their changes too.") % others)
    except (Refused, InputError) as error:
        draft, notes, status = draft_of(period, number), [explained(error)], 409
    next_step = offer_after(draft, data["cells"]) if status == HTTPStatus.CONFLICT else None
    said = {"note": " ".join(notes), "next_step": next_step}
    return render(request, "pages/planning/roster.html", about(request, draft) | said, status=status)


@for_heads
@require_POST
@or_back_to("period")
def change(request: WardRequest, period: Period) -> HttpResponse:
    in_hand = lifecycle.working_draft(period)
    for sentence in lost_pins(in_hand) if in_hand else ():  # warn now: the update below drops these pins
        messages.warning(request, sentence)
    draft = lifecycle.draft_to_change(period, request.user, only_to_look=True)
    return redirect(ward_url(request, "gaps" if "gaps" in request.POST else "draft", period.pk, draft.number))


@for_heads
@require_POST
@or_back_to("period")
def take_in(request: WardRequest, period: Period, number: int) -> HttpResponse:
    return redirect(lifecycle.take_in_changes(draft_of(period, number)))


@for_heads
@require_POST
def set_aside(request: WardRequest, period: Period, number: int) -> HttpResponse:
    draft = draft_of(period, number)
    period.drafts.filter(pk=draft.pk).update(is_aside=True)
    told = _("%(draft)s is set aside. It stays in the list of drafts.") % {"draft": draft}
    return done(request, told, "period", period.pk)
