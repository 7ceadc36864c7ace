"""Keeping a file's posts, leaders and notes with its draft, and saying in a line what is kept."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.errors import quote
from core.language import all_of, dates_in_words, quoted
from hours.accounts import owed_days_of
from imports.days.day import ReadDay
from imports.days.facts import Facts
from imports.previews import Import
from pages.planning.notes import LONGEST
from publishing.notes import write_note
from publishing.posts import give_posts
from rosters.cover.charge import in_charge_of
from rosters.models import Draft, Note
from solver import InputError
from solver.problem.calendar import HOLIDAY, WEEKDAYS
from spreadsheets.charts.blocks.body import ChartEntry
from spreadsheets.spelling import fold
from wards.models import Nurse, Post
from wards.models.posts import MOST_AT_A_POST, MOST_POSTS, every_day


def keep_details(
    form: Import, draft: Draft, days: Sequence[ReadDay], day_notes: Mapping[date, ChartEntry], facts: Facts
) -> None:
    report, period = form.report, draft.period
    report.warnings += facts.warnings
    notes = [(day.nurse, day.date, day.note, day.cell.location) for day in days if day.note]
    on_days = [
        (None, when, it.text, it.location) for when, it in day_notes.items() if period.start <= when <= period.end
    ]
    kept = facts.kept + Counter(
        on_call=sum(1 for day in days if day.on_call and is_in(draft, day)),
        posts=keep_posts(form, draft, [day for day in days if day.posts]),
        notes=keep_notes(form, [*notes, *on_days]),
        owed=check_owed(form, draft, days),
    )
    keep_leaders(form, draft, [day for day in days if day.cell.is_in_charge])
    if facts.left_out.total():
        why = _("The period is published, so these are left out unless you choose to enter them: %(things)s.")
        report.warnings.append(why % {"things": all_of(list(in_words(facts.left_out)))})
    if form.only_checks:
        return
    if kept.total():
        report.facts.append(_("Also kept: %(things)s.") % {"things": all_of(list(in_words(kept)))})
    if facts.new_days_of_leave:
        report.facts.append(_("Days of leave that are new to the ward: %(days)s.") % {"days": facts.new_days_of_leave})
    if (facts.new_days_of_leave or facts.new["part"]) and period.ward.nurses.exclude(person__account=None).exists():
        report.facts.append(_("New leave counts at once, and its nurses are told."))


def is_in(draft: Draft, day: ReadDay) -> bool:
    snapshot = draft.snapshot
    return day.nurse.code in snapshot.roster and snapshot.cell(day.nurse.code, day.date).state == day.state


def in_words(counts: Counter[str]) -> Iterator[str]:
    names = {
        "on_call": ngettext("%(count)s on-call", "%(count)s on-calls", counts["on_call"]),
        "times": ngettext("%(count)s day with own times", "%(count)s days with own times", counts["times"]),
        "second": ngettext("%(count)s second duty", "%(count)s second duties", counts["second"]),
        "part": ngettext("%(count)s part-day leave", "%(count)s part-day leaves", counts["part"]),
        "posts": ngettext("%(count)s post", "%(count)s posts", counts["posts"]),
        "notes": ngettext("%(count)s note", "%(count)s notes", counts["notes"]),
        "owed": ngettext("%(count)s owed day", "%(count)s owed days", counts["owed"]),
    }
    return (words % {"count": counts[kind]} for kind, words in names.items() if counts[kind])


def keep_posts(form: Import, draft: Draft, days: Sequence[ReadDay]) -> int:
    """Adds the new posts, and gives each day's to its nurse. Returns how many are given."""
    if not days:
        return 0
    add_posts(form, draft, days)
    given = [(day.nurse, day.date, post) for day in days for post in day.posts if post.pk]
    left_out = set(give_posts(draft, given))
    lost = [(day, post) for day in days for post in day.posts if not post.pk or (day.nurse, day.date, post) in left_out]
    for day, post in lost:
        why = _("%(post)s is left out: their shift has no such post on that day, or its places are taken.")
        form.report.warnings.append(day.about(why % {"post": quote(post.name)}))
    return sum(len(day.posts) for day in days) - len(lost)


def add_posts(form: Import, draft: Draft, days: Sequence[ReadDay]) -> None:
    """Saves each new post for the shifts and weekdays that the file has it on, with as many places as it ever has."""
    ward, holidays = draft.period.ward, draft.case.holidays
    new: dict[str, Post] = {}
    taken: dict[str, Counter[tuple[date, str]]] = defaultdict(Counter)
    for day in days:
        for post in day.posts:
            if not post.pk and (shift := day.shift or day.on_call):
                new[post.name] = post
                taken[post.name][day.date, shift.code] += 1
    if not new:
        return
    if ward.posts.filter(is_retired=False).count() + len(new) > MOST_POSTS:
        raise InputError(_("A ward can have %(most)s posts. Keep some of these words as notes.") % {"most": MOST_POSTS})
    last = ward.posts.aggregate(last=Max("order"))["last"] or 0
    for order, name in enumerate(sorted(new, key=lambda name: (len(name), name)), last + 1):
        post, places = new[name], taken[name]
        weekdays = {HOLIDAY if when in holidays else WEEKDAYS[when.weekday()] for when, _code in places}
        post.ward, post.order, post.people = ward, order, min(max(places.values()), MOST_AT_A_POST)
        post.shifts = sorted({code for _when, code in places})
        post.weekdays = [each for each in every_day() if each in weekdays]
        post.save()
    form.report.facts.append(_("New posts: %(names)s.") % {"names": quoted(sorted(new), 12)})


def keep_leaders(form: Import, draft: Draft, days: Sequence[ReadDay]) -> None:
    if not days:
        return
    start, chosen = draft.period.start, defaultdict(list)
    for day in days:
        chosen[day.nurse.code].append((day.date - start).days)
    draft.chosen_leaders = dict(chosen)
    draft.save(update_fields=["chosen_leaders"])
    named = in_charge_of(draft)
    if lost := {day.date for day in days if (day.date - start).days not in named.get(day.nurse.code, ())}:
        why = _("Who is in charge on %(dates)s is not kept: the cover or the published roster says otherwise.")
        form.report.warnings.append(why % {"dates": dates_in_words(lost)})


def keep_notes(form: Import, notes: Sequence[tuple[Nurse | None, date, str, str]]) -> int:
    """Stores notes for the head alone, each with its location. A note that the ward has is never written over."""
    if not notes:
        return 0
    dates, kept = [when for _nurse, when, _text, _location in notes], 0
    stored = {(note.nurse, note.date): note.text for note in form.ward.notes.between(min(dates), max(dates))}
    for nurse, when, text, location in notes:
        if stored.get((nurse, when), text[:LONGEST]) != text[:LONGEST]:
            why = _("%(location)s: that day has another note already, so %(text)s is left out.")
            form.report.warnings.append(why % {"location": location, "text": quote(text)})
            continue
        if len(text) > LONGEST:
            why = _("%(location)s: the note is cut to %(most)s characters.")
            form.report.warnings.append(why % {"location": location, "most": LONGEST})
        if (nurse, when) not in stored:
            write_note(Note(ward=form.ward, nurse=nurse, date=when), text[:LONGEST], Note.Audience.HEAD, form.by)
        kept += 1
    return kept


def check_owed(form: Import, draft: Draft, days: Sequence[ReadDay]) -> int:
    """How many cells keep an owed day's code. The ward's own count gives the codes, so the others are named."""
    ward, kept = draft.period.ward, 0
    codes = {fold(kind.code) for kind in ward.owed_kinds.all()} if ward.owes_days else set()
    coded = [day for day in days if not day.meaning and fold(day.cell.pieces[0].code) in codes]
    book = owed_days_of(draft) if coded else None
    for day in coded:
        kind = book.given(day.nurse.code).get(day.date) if book else None
        if kind and fold(kind.code) == fold(day.cell.pieces[0].code):
            kept += 1
        else:
            why = _("It is kept as a day off. By the ward’s count of owed days, this one does not get that code.")
            form.report.warnings.append(day.about(why))
    return kept
