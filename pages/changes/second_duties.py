"""The page on which a head confirms a second duty. The gaps and the grid lead to it."""

from collections.abc import Sequence
from datetime import date

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from changes.booking.second_duties import already_works
from changes.calls.doubling import book_second_duty, reviewed
from changes.calls.filling import BreaksRules
from changes.calls.vacancy import Vacancy
from pages.changes.forms import SecondDutyReasonForm
from pages.common import or_back_to
from planning.drafts.editing import CellEdit
from rosters.errors import Refused
from rosters.models import Draft
from rosters.snapshots import ELSEWHERE
from wards.access import WardRequest, for_heads
from wards.models import Nurse
from wards.views.common import done, posted


@for_heads
@or_back_to("today")
def confirm(request: WardRequest, when: date, shift_id: int, nurse_id: int) -> HttpResponse:
    nurse = get_object_or_404(request.ward.nurses, pk=nurse_id)
    vacancy = Vacancy(get_object_or_404(request.ward.shifts, pk=shift_id), when)
    form = SecondDutyReasonForm(posted(request))
    context: dict[str, object] = {"nurse": nurse, "vacancy": vacancy}
    try:
        if form.is_valid() and is_booked(request, vacancy, nurse, form):
            said = _("Booked: %(name)s, %(shift)s.") % {"name": nurse, "shift": vacancy}
            return done(request, said, "period", vacancy.period.pk)
        verdict = reviewed(vacancy, nurse)
    except Refused as error:
        return render(request, "pages/changes/second_duty.html", context | {"refusal": str(error)})
    assert verdict.second_duty
    form.ask_about(BreaksRules(verdict.overtime, verdict.words))
    context |= {
        "form": form,
        "already_works": already_works(verdict.second_duty.others),
        "breaches": list(map(verdict.words.breach, verdict.overtime)),
    }
    return render(request, "pages/changes/second_duty.html", context)


def is_booked(request: WardRequest, vacancy: Vacancy, nurse: Nurse, form: SecondDutyReasonForm) -> bool:
    """Books the duty, unless it breaks rules for which the form has no reason. Raises Refused."""
    try:
        book_second_duty(vacancy, nurse, request.user, form.cleaned_data["reason"], form.cleaned_data["seen"])
    except BreaksRules:
        form.add_error("reason", _("A hard breach needs a written reason."))
        return False
    return True


def offer_after(draft: Draft, edits: Sequence[CellEdit]) -> dict[str, str]:
    """The link that the grid offers when one shift is typed over another ward's."""
    ward = draft.period.ward
    if len(edits) != 1 or not (edit := edits[0]).was.startswith(ELSEWHERE):
        return {}
    nurse, shift = ward.nurses.filter(code=edit.staff).first(), ward.shifts.filter(code=edit.state or "").first()
    if not (nurse and shift) or shift.added_to:
        return {}
    if draft.period.is_published:
        url = reverse("book-second-duty", args=[ward.pk, edit.date, shift.pk, nurse.pk])
    else:  # nothing can be booked yet, but the page of the day's times plans one
        query = {"staff": nurse.code, "draft": draft.number, "next": draft.get_absolute_url()}
        url = reverse("own-times", args=[ward.pk, edit.date], query=query)
    return {"text": _("Book a second duty…"), "url": url}
