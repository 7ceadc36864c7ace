"""Storing a roster that has been read: as a draft, or as a period's history."""

from collections import Counter
from collections.abc import Mapping
from datetime import date, timedelta
from itertools import takewhile

from django.utils.translation import gettext as _

from core.dates import day_name
from core.language import all_of, dates_in_words
from grid import goal_bars
from grid.cells import sign_of
from grid.layout import Grid
from hours.accounts import live
from hours.rostered import Rota
from imports.days.day import ReadDay
from imports.days.facts import check_overlaps, enter_facts
from imports.days.keeping import keep_details
from imports.previews import Import
from planning.drafts.lifecycle import start_draft, take_in_changes, take_up
from planning.inputs import reading
from planning.inputs.period import Inputs
from rosters.models import Draft
from rosters.snapshots import Snapshot
from rosters.words import Words
from solver.problem.fields import LEAVE, OFF
from spreadsheets.charts.blocks.body import ChartEntry
from wards.models import Nurse, Period

Rows = Mapping[Nurse, Mapping[date, ReadDay]]
MOST_HISTORY = 62


def takes_history(period: Period) -> bool:
    return not (period.ward.cyclic or reading.published(period.previous))


def store_history(period: Period, rows: Rows) -> int:
    """Stores each nurse's days before a period as its history, over any it has. Returns the most stored for a nurse."""
    period.lock()
    period.refresh_from_db(fields=["history"])
    longest = 0
    for nurse, row in rows.items():
        dates = list(takewhile(row.__contains__, (period.start - timedelta(back + 1) for back in range(MOST_HISTORY))))
        if states := [row[when].state for when in reversed(dates)]:
            period.history[nurse.code] = [*period.history.get(nurse.code, [])[: -len(states)], *states]
            longest = max(longest, len(states))
    period.save(update_fields=["history"])
    return longest


def store_draft(form: Import, period: Period, rows: Rows, day_notes: Mapping[date, ChartEntry]) -> Draft:
    """Stores a roster as a draft, with all that its cells say. An unpublished import of the same roster is reused."""
    days = [day for row in rows.values() for when, day in row.items() if period.start <= when <= period.end]
    if any(day.has_details for row in rows.values() for when, day in row.items() if when < period.start):
        form.report.warnings.append(only_shifts())
    facts = enter_facts(form, period, days)
    given = {nurse.code: {when: day.state for when, day in row.items()} for nurse, row in rows.items()}
    snapshot = Inputs(period).imported(given)
    check_overlaps(period, snapshot, facts.days)
    report_on(form, period, rows, snapshot)
    draft = draft_of(form, period, snapshot)
    keep_details(form, draft, days, day_notes, facts)
    return draft


def only_shifts() -> str:
    return _("Of the days before the period only the shifts are kept, without own times, posts or notes.")


def draft_of(form: Import, period: Period, snapshot: Snapshot) -> Draft:
    for draft in period.drafts.filter(origin=Draft.Origin.IMPORT, published_as=None).select_related("solve"):
        if draft.roster == snapshot.roster:
            return take_in_changes(take_up(draft))
    return start_draft(period, Draft.Origin.IMPORT, snapshot, form.by)


def report_on(form: Import, period: Period, rows: Rows, snapshot: Snapshot) -> None:
    case, score, warnings = snapshot.case, snapshot.score, form.report.warnings
    if missing := [nurse.name for nurse in period.nurses if nurse not in rows]:
        why = _("The file has no row for %(names)s, who will have no shifts.")
        warnings.append(why % {"names": all_of(missing, 12)})
    for nurse, row in rows.items():
        kept = dict(zip(period.dates, snapshot.roster.get(nurse.code, ()), strict=False))
        if lost := [d for d in period.dates if d in row and row[d].is_duty and kept.get(d, LEAVE) == LEAVE]:
            why = _("%(name)s is on leave or not on the staff on %(dates)s, so the file's shifts there are not taken.")
            warnings.append(why % {"name": nurse, "dates": dates_in_words(lost)})
        person = case.person.get(nurse.code)
        if person and (left := [when for when, own in person.duties.items() if person.fixed.get(when) != own]):
            why = _("The file departs from the fixed shifts of %(name)s on %(dates)s. Other days keep them.")
            warnings.append(why % {"name": nurse, "dates": dates_in_words(left)})
    form.report.roster = {
        "period": str(period),
        "shown": form.upload.name,
        "grid": Grid(case, snapshot.roster, score, hours_accounts=live(period, Rota.of(snapshot))),
        "score": score,
        "bars": list(goal_bars.bars(case, score)),
        "words": Words.of(case),
    }


def count_cells(form: Import, rows: Rows, dates: list[date]) -> None:
    states = Counter(row[when].state for row in rows.values() for when in dates if when in row)
    size = {"people": len(rows), "days": len(dates), "cells": states.total()}
    parts = {"shifts": states.total() - states[OFF] - states[LEAVE], "off": states[OFF], "leave": states[LEAVE]}
    text = _(
        "%(people)s people and %(days)s days make %(cells)s cells: %(shifts)s shifts, %(off)s off, %(leave)s away."
    )
    form.report.facts.append(text % (size | parts))


def show_rows(form: Import, rows: Rows, dates: list[date]) -> None:
    form.report.headings = [_("Name"), *map(day_name, dates)]
    for nurse, row in rows.items():
        form.report.rows.append([nurse.name, *(sign_of(row[when].state if when in row else OFF) for when in dates)])
    if any(day.has_details for row in rows.values() for day in row.values()):
        form.report.warnings.append(only_shifts())
