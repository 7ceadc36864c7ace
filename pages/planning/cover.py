"""The ward's usual cover, and a period's changes to it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from changes.attention.listing import live_periods
from changes.attention.survey import PeriodSurvey
from core.language import all_of
from rosters.models import Version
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
from wards.setup.next_step import lacks_first_rules
from wards.views.common import posted, ward_url


def warning_for(table: CoverTable) -> str:
    return no_cover_for([shift.name for shift in table.shifts_without_cover()])


def troubles(periods: Iterable[Period]) -> tuple[Counter[tuple[int, str]], set[tuple[int, str]]]:
    """The open places and the new breaches of these published periods, by the period's id and the item's key."""
    places, breaches = Counter[tuple[int, str]](), set[tuple[int, str]]()
    for period in periods:
        survey = PeriodSurvey(Version.objects.filter(period=period).latest("number"))
        places.update({(period.pk, item.key): int(item.size) for item in survey.gaps()})
        breaches.update((period.pk, item.key) for item in survey.breaches())
    return places, breaches


@contextmanager
def telling_what_it_opens(request: WardRequest, **which: int) -> Iterator[None]:
    """Warns of what a change of cover, made inside it, opens or breaks in the ward's published rosters."""
    periods = list(live_periods(request.ward).filter(**which))
    old_places, old_breaches = troubles(periods)
    yield
    places, breaches = troubles(periods)
    opened, broken, sentences = places - old_places, breaches - old_breaches, []
    if opened:
        text = ngettext(
            "This opens %(number)s shift in what is published for %(periods)s.",
            "This opens %(number)s shifts in what is published for %(periods)s.",
            opened.total(),
        )
        sentences.append(text % {"number": opened.total(), "periods": named(periods, opened)})
    if broken:
        text = _("What is published for %(periods)s now breaks a rule.")
        sentences.append(text % {"periods": named(periods, broken)})
    if sentences:
        link = ward_url(request, "today"), _("Settle it under Today")
        messages.warning(request, format_html('{} <a href="{}">{}</a>', " ".join(sentences), *link))
    elif periods:
        messages.success(request, _("It opens no shift in a published roster."))


def named(periods: list[Period], keys: Iterable[tuple[int, str]]) -> str:
    touched = {period_id for period_id, _key in keys}
    return all_of(str(period) for period in periods if period.pk in touched)


@for_heads
def usual_cover(request: WardRequest) -> HttpResponse:
    form = CoverForm(posted(request), request.ward)
    if form.is_valid():
        is_guided = "guide" in request.GET
        if not is_guided:
            messages.success(request, _("The cover is saved."))
        with telling_what_it_opens(request):
            form.save()
        if is_guided and (period := coming_period(request.ward)):
            messages.warning(request, warning_for(CoverTable(request.ward)))  # the guide skips the page that shows it
            if lacks_first_rules(request.ward):
                return redirect(f"{ward_url(request, 'rule-sets')}?guide")
            return redirect(f"{ward_url(request, 'period', period.pk)}?guide")
        return redirect(ward_url(request, "usual-cover"))
    wording = Vocabulary(request.ward).wording
    proposal = first_cover(form.table).items()
    context = {
        "form": form,
        "sections": list(form.sections()),
        "others": [(rule, wording.sentence(rule.parsed())) for rule in form.table.others],
        "published": all_of(map(str, live_periods(request.ward))),
        "warning": warning_for(form.table),
        "proposal": [(form.table.shifts[entry.shift], form.key(entry), least) for entry, least in proposal],
    }
    return render(request, "wards/usual_cover.html", context)


@for_heads
def period_cover(request: WardRequest, period: Period) -> HttpResponse:
    form = CoverChangeForm(posted(request), instance=CoverChange(period=period))
    if form.is_valid():
        messages.success(request, _("The cover is changed for this period."))
        with telling_what_it_opens(request, pk=period.pk):
            form.save()
        return redirect(ward_url(request, "cover", period.pk))
    wording = Vocabulary(request.ward).wording
    context = {
        "period": period,
        "form": form,
        "cover": summary_of(form.table),
        "others": [(rule, wording.sentence(rule.parsed())) for rule in form.table.others[:100]],
        "published": all_of(map(str, live_periods(request.ward).filter(pk=period.pk))),
        "changes": alike_changes(period),
    }
    return render(request, "wards/cover.html", context)


@for_heads
@require_POST
def undo_cover_change(request: WardRequest, period: Period, change_id: int) -> HttpResponse:
    """Undoes one change; or with `alike`, all that the page shows in one line with it."""
    change = get_object_or_404(period.cover_changes, pk=change_id)
    line = next(each for each in alike_changes(period) if change in each) if "alike" in request.POST else [change]
    messages.success(request, _("The change is undone."))
    with telling_what_it_opens(request, pk=period.pk):
        for each in line:
            each.delete()
    return redirect(ward_url(request, "cover", period.pk))
