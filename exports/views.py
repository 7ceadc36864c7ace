from datetime import date
from functools import partial
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from changes.attention.closing import unconfirmed_call_outs
from exports.duties import duties_as_csv, write_duties
from exports.editions import Edition
from exports.fonts import can_show
from exports.forms import PayrollOptionsForm, PrintOptionsForm
from exports.hours_table import HoursTable
from exports.paper import Paper
from exports.paper_sheet import paper_sheet
from exports.pdf import dump_pdf
from exports.posts import write_posts
from exports.printout import printout
from grid.duty_list import duty_lines
from grid.sections import choices_of, remembered
from hours import closing, upgrade
from hours.figures import to_the_minute
from pages.planning.files import attachment, kept_roster
from planning.outlook.drift import drifts
from rosters.models import Version
from solver.io.workbook import MEDIA_TYPE, NamedDayOff, dump_workbook
from wards.access import WardRequest, for_heads, for_members
from wards.models import Period
from wards.views.common import ward_url

MEDIA_TYPES = {"csv": "text/csv; charset=utf-8", "pdf": "application/pdf", "xlsx": MEDIA_TYPE}


@for_heads
def workbook(request: WardRequest, period: Period, number: int, *, published: bool) -> HttpResponse:
    edition = edition_of(period, number, published)
    case, roster = edition.shown.snapshot.case, edition.shown.snapshot.roster
    worked = dict.fromkeys(roster, 0.0)
    worked |= {staff: float(own.figures.worked) for staff, own in edition.hours_accounts.items()}
    facts: dict[str, Any] = {"name": edition.name, "status": edition.status, "holidays": edition.holidays}
    duties = duty_lines(edition.shown, edition.notes)
    notes = [f"{work.nurse}, {work}" for works in edition.shown.unusual_days.values() for work in works]
    notes += [each.correction for each in edition.hours_accounts.values() if each.correction]
    comments = {(note.staff, note.date): note.text for note in edition.notes}
    facts["named_days_off"] = given_back(edition)
    tabs = facts["more_tabs"] = {}
    if lineups := edition.shown.lineups:
        tabs[_("Posts")] = partial(write_posts, lineups)
    if any(line.says_more for line in duties):
        tabs[_("Duties")] = partial(write_duties, duties)
    content = dump_workbook(case, roster, hours=worked, other_times=notes, comments=comments, **facts)
    return download(content, period, edition.stamp, "xlsx")


@for_heads
def duties_file(request: WardRequest, period: Period, number: int, *, published: bool) -> HttpResponse:
    edition = edition_of(period, number, published)
    content = duties_as_csv(duty_lines(edition.shown, edition.notes))
    return download(content, period, f"{edition.stamp} {_('Duties')}", "csv")


def given_back(edition: Edition) -> dict[tuple[str, date], NamedDayOff]:
    found = {}
    if owed := edition.shown.owed:
        for staff in owed.accounts:
            for when, kind in owed.given(staff).items():
                found[staff, when] = NamedDayOff(kind.code, kind.name)
    return found


@for_heads
def roster_page(request: WardRequest, period: Period, number: int, *, published: bool) -> HttpResponse:
    edition = edition_of(period, number, published)
    back, pdf = edition.kept.get_absolute_url(), own_url(request, edition, "pdf")
    return printout_page(request, edition, back, pdf)


@for_heads
def roster_pdf(request: WardRequest, period: Period, number: int, *, published: bool) -> HttpResponse:
    return pdf_of(request, edition_of(period, number, published))


@for_members
def published_page(request: WardRequest, period: Period) -> HttpResponse:
    back, pdf = (ward_url(request, name, period.pk) for name in ("ward-roster-in", "published-pdf"))
    return printout_page(request, current(period), back, with_options(request, pdf))


@for_members
def published_pdf(request: WardRequest, period: Period) -> HttpResponse:
    return pdf_of(request, current(period))


@for_members
def sheet_page(request: WardRequest, period: Period) -> HttpResponse:
    back = ward_url(request, "sheets", period.pk) if request.access.manages else ward_url(request, "my-sheet")
    return paper_page(request, paper_sheet(period), period, back, ward_url(request, "paper-sheet-pdf", period.pk))


@for_members
def sheet_pdf(request: WardRequest, period: Period) -> HttpResponse:
    return download(dump_pdf(paper_sheet(period), period.ward.country), period, _("Form for wishes"), "pdf")


@for_heads
def hours(request: WardRequest, period: Period, number: int, *, published: bool) -> HttpResponse:
    edition = edition_of(period, number, published)
    form = PayrollOptionsForm(request.GET)
    context = {
        "edition": edition,
        "form": form,
        "was_upgraded": request.access.is_admin and bool(upgrade.recounted(period.ward)),
        "drifts": drifts(edition.shown.snapshot, edition.hours_accounts),
        "unconfirmed": unconfirmed_call_outs(period) if edition.is_in_force else "",
        "can_close": edition.is_in_force and not closing.obstacle(period),
        "table": HoursTable(edition, form.options, to_the_minute) if form.is_valid() else None,
        "files": {ending: own_url(request, edition, f"hours-{ending}") for ending in ("xlsx", "csv")},
    }
    return render(request, "exports/hours.html", context)


@for_heads
def hours_file(request: WardRequest, period: Period, number: int, *, published: bool, ending: str) -> HttpResponse:
    edition = edition_of(period, number, published)
    form = PayrollOptionsForm(request.GET)
    if not form.is_valid():
        return redirect(own_url(request, edition, "hours"))  # that page shows the form's errors
    table = HoursTable(edition, form.options)
    content = table.as_csv() if ending == "csv" else table.as_workbook()
    return download(content, period, f"{edition.stamp} {_('Hours')}", ending)


def edition_of(period: Period, number: int, published: bool) -> Edition:
    if not (kept := kept_roster(period, number, published)).roster:
        raise Http404
    return Edition(kept)


def current(period: Period) -> Edition:
    return Edition(get_object_or_404(period.versions.reverse()[:1]))


def own_url(request: WardRequest, edition: Edition, name: str) -> str:
    """The address of another export of the same draft or version, with the same options."""
    name = f"{'version' if isinstance(edition.kept, Version) else 'draft'}-{name}"
    return with_options(request, ward_url(request, name, edition.period.pk, edition.kept.number))


def with_options(request: WardRequest, url: str) -> str:
    return f"{url}?{request.GET.urlencode()}" if request.GET else url


def paper_page(
    request: WardRequest, paper: Paper, period: Period, back: str, pdf: str, form: PrintOptionsForm | None = None
) -> HttpResponse:
    context = {"paper": paper, "period": period, "back": back, "pdf": pdf, "form": form}
    return render(request, "exports/paper.html", context)


def print_form(request: WardRequest) -> PrintOptionsForm:
    usual_group = remembered(request) if choices_of(request.ward) else None
    return PrintOptionsForm(request.GET, may_see_hours=request.access.manages, usual_group=usual_group)


def printout_page(request: WardRequest, edition: Edition, back: str, pdf: str) -> HttpResponse:
    form = print_form(request)
    return paper_page(request, printout(edition, form.options), edition.period, back, pdf, form)


def pdf_of(request: WardRequest, edition: Edition) -> HttpResponse:
    content = dump_pdf(printout(edition, print_form(request).options, can_show), edition.period.ward.country)
    return download(content, edition.period, edition.stamp, "pdf")


def download(content: bytes, period: Period, what: str, ending: str) -> HttpResponse:
    return HttpResponse(content, content_type=MEDIA_TYPES[ending], headers=attachment(period, what, ending))
