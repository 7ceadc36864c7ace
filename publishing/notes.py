"""Writing a note on a cell or a day, and telling the nurse whose cell it is."""

from django.urls import reverse

from accounts.models import Account
from notices.models import Notice
from notices.telling import notify
from rosters.models import Note


def write_note(note: Note, text: str, audience: str, by: Account) -> None:
    """Stores a note, or removes it if the text is empty."""
    if (text, audience) == (note.text, note.audience):
        return
    if note.pk:  # its notice quotes it, and must not outlast what everyone may read
        Notice.objects.filter(about="note_written", occasion=occasion_of(note)).delete()
    if text:
        note.text, note.audience = text, audience
        note.save()
        tell_the_nurse(note, by)
    elif note.pk:
        note.delete()


def tell_the_nurse(note: Note, by: Account) -> None:
    nurse = note.nurse
    if nurse and note.date >= note.ward.today and Note.objects.published().filter(pk=note.pk).exists():
        period = note.ward.periods.get(start__lte=note.date, end__gte=note.date)
        path = reverse("own-shifts") if nurse.is_guest else reverse("my-shifts-in", args=[note.ward_id, period.pk])
        notify([nurse.reader], "note_written", path, but=by, occasion=occasion_of(note), note=note)


def occasion_of(note: Note) -> str:
    return f"note {note.pk}"
