"""The page on which a head writes, changes or removes the note on a cell or a day."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import format_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.guarding import Guarded
from pages.common import next_page
from publishing.notes import write_note
from rosters.models import Note
from wards.access import WardRequest, for_heads
from wards.views.common import posted

LONGEST = 150
"""A footnote of this length fits one line of the printed month."""


class NoteForm(Guarded, forms.Form):
    text = forms.CharField(
        label=gettext_lazy("Note"),
        help_text=format_lazy(gettext_lazy("At most {most} characters."), most=LONGEST),
        max_length=LONGEST,
        required=False,
        widget=forms.Textarea({"rows": 3, "autofocus": True}),
    )
    audience = forms.ChoiceField(
        label=gettext_lazy("Who sees it"),
        help_text=gettext_lazy(
            "“The head alone” is this ward's heads and admins, and is never printed. A note for everyone is on the "
            "printouts, and the nurses see it once the roster is published."
        ),
        choices=Note.Audience.choices,
        widget=forms.RadioSelect,
    )

    def __init__(self, data: QueryDict | None, note: Note) -> None:
        sent: Any = data
        if data and "remove" in data:  # as a change to no note at all, so that the guard covers it
            sent = data.dict() | {"text": "", "audience": Note.Audience.HEAD}
        super().__init__(sent, initial={"text": note.text, "audience": note.audience})

    def clean_text(self) -> str:
        return " ".join(self.cleaned_data["text"].split())


@for_heads
def note(request: WardRequest, when: date) -> HttpResponse:
    """`?staff=` names whose cell it is; without that, the note is on the ward's day."""
    ward, staff, back = request.ward, request.GET.get("staff"), next_page(request)
    nurse = get_object_or_404(ward.nurses, code=staff, is_erased=False) if staff else None
    kept = ward.notes.filter(nurse=nurse, date=when).first() or Note(ward=ward, nurse=nurse, date=when)
    form = NoteForm(posted(request), kept)
    if form.is_valid():
        write_note(kept, by=request.user, **form.cleaned_data)
        messages.success(request, outcome(kept))
        return redirect(back)
    return render(request, "pages/planning/note.html", {"form": form, "note": kept, "back": back})


def outcome(kept: Note) -> str:
    if not kept.pk:
        words = _("%(place)s has no note now.")
    elif kept.is_for_everyone:
        words = _("%(place)s: the note is saved, for everyone on the ward.")
    else:
        words = _("%(place)s: the note is saved, for the head alone.")
    return words % {"place": kept.place}
