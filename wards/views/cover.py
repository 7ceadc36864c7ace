"""The ward's usual cover, and a period's changes to it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from wards.access import WardRequest, for_heads
from wards.calendar.periods import coming_period
from wards.forms.cover import CoverForm
from wards.forms.cover_changes import CoverChangeForm
from wards.models import CoverChange, Period
from wards.rules.cover import CoverTable, no_cover_for
from wards.rules.cover_changes import alike_changes
from wards.rules.cover_summary import summary_of
from wards.rules.vocabulary import Vocabulary
from wards.setup.first_cover import first_cover
from wards.views.common import done, posted, ward_url


def warning_for(table: CoverTable) -> str:
    return no_cover_for([shift.name for shift in table.shifts_without_cover()])


@for_heads
def usual_cover(request: WardRequest) -> HttpResponse:
    form = CoverForm(posted(request), request.ward)
    if form.is_valid():
        form.save()
        if "guide" in request.GET and (period := coming_period(request.ward)):
            messages.warning(request, warning_for(CoverTable(request.ward)))  # the guide skips the page that shows it
            return redirect(f"{ward_url(request, 'period', period.pk)}?guide")
        return done(request, _("The cover is saved. The next roster will use it."), "usual-cover")
    wording = Vocabulary(request.ward).wording
    proposal = first_cover(form.table).items()
    context = {
        "form": form,
        "sections": list(form.sections()),
        "others": [(rule, wording.sentence(rule.parsed())) for rule in form.table.others],
        "warning": warning_for(form.table),
        "proposal": [(form.table.shifts[entry.shift], form.key(entry), least) for entry, least in proposal],
    }
    return render(request, "wards/usual_cover.html", context)


@for_heads
def period_cover(request: WardRequest, period: Period) -> HttpResponse:
    form = CoverChangeForm(posted(request), instance=CoverChange(period=period))
    if form.is_valid():
        form.save()
        return done(request, _("The cover is changed for this period."), "cover", period.pk)
    wording = Vocabulary(request.ward).wording
    context = {
        "period": period,
        "form": form,
        "cover": summary_of(form.table),
        "others": [(rule, wording.sentence(rule.parsed())) for rule in form.table.others[:100]],
        "changes": alike_changes(period),
    }
    return render(request, "wards/cover.html", context)


@for_heads
@require_POST
def undo_cover_change(request: WardRequest, period: Period, change_id: int) -> HttpResponse:
    """Undoes one change; or with `alike`, all that the page shows in one line with it."""
    change = get_object_or_404(period.cover_changes, pk=change_id)
    line = next(each for each in alike_changes(period) if change in each) if "alike" in request.POST else [change]
    for each in line:
        each.delete()
    return done(request, _("The change is undone."), "cover", period.pk)
