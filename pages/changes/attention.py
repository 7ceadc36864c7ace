"""Answering an item of the list of what needs attention."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from changes.attention.answering import NeedsReason, answer
from changes.attention.items import Reply
from pages.common import or_back_to
from wards.access import WardRequest, for_heads
from wards.models import Period
from wards.views.common import done, ward_url


@for_heads
@require_POST
@or_back_to("today")
def settle(request: WardRequest, period: Period) -> HttpResponse:
    if (reply := request.POST.get("answer", "")) not in list(Reply):
        return HttpResponseBadRequest()
    outcome = answer(period, request.POST.get("item", ""), Reply(reply), request.user)
    if isinstance(outcome, NeedsReason):
        messages.warning(request, _("That would break a hard rule, so it is not published yet."))
        return redirect(ward_url(request, "publish", period.pk, outcome.draft.number))
    return done(request, outcome, "today")
