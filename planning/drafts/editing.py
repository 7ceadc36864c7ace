"""Setting and pinning cells of a draft, with undo and redo."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _
from pydantic import StrictBool

from accounts.models import Account
from core.alphabet import alphabetical
from core.dates import day_name
from core.errors import quote
from planning.drafts.lifecycle import locked, store, up_to_date
from rosters.errors import Refused
from rosters.models import Draft
from rosters.models.schemas import Steps, write_steps
from rosters.snapshots import Cell, CellKey, Snapshot
from rosters.words import Words
from solver.problem.fields import LEAVE, OFF, Date, Name, Record
from solver.scoring.changes import Change


class CellEdit(Record):
    staff: Name
    date: Date
    was: Name
    """The state that the editor saw in the cell. The edit is refused if the cell has changed since."""
    state: Name | None = None
    pin: StrictBool | None = None

    @property
    def change(self) -> Change:
        return Change(self.staff, self.date, self.was, self.state or self.was)


@transaction.atomic
def edit_cells(draft: Draft, by: Account, edits: Iterable[CellEdit]) -> Draft:
    """Makes all of the edits as one step that can be undone, or raises Refused and makes none."""
    draft = locked(draft)
    now, steps = up_to_date(draft), {}
    for edit in edits:
        before = cell_as_expected(draft, now, (edit.staff, edit.date), edit.was)
        if (after := edited(now, edit, before)) != before:
            steps[edit.staff, edit.date] = before, after
    if steps:
        take(draft, now, steps)
        draft.edits.filter(by=by, is_undone=True).delete()
        draft.edits.create(by=by, revision=draft.revision, cells=write_steps(steps))
    return draft


def edited(now: Snapshot, edit: CellEdit, before: Cell) -> Cell:
    """What an edit makes of a cell. Raises Refused if the grid cannot make that change."""
    state, person, cell = edit.state or before.state, now.case.person[edit.staff], (edit.staff, edit.date)
    if LEAVE in (before.state, state):
        raise Refused(_("%(cell)s: leave and absence are changed on the Leave page.") % named(now, *cell))
    if ward := person.elsewhere.get(edit.date):
        raise Refused(_("%(cell)s: they are on %(ward)s that day.") % {**named(now, *cell), "ward": ward})
    if edit.date in person.elsewhere:
        raise Refused(_("%(cell)s: they are not booked here that day.") % named(now, *cell))
    if person.is_extra(edit.date, state):
        return Cell(state, True)
    was_extra = person.is_extra(edit.date, before.state)
    if was_extra and state == OFF:
        raise Refused(_("%(cell)s: an extra duty is removed under “Times”.") % named(now, *cell))
    if state not in now.case.all_states or state in now.case.elsewhere | now.case.extra:
        raise Refused(_("No shift has the code %(code)s.") % {"code": quote(state)})
    if state not in now.case.free_states:
        return Cell(state, True)  # pinned, or "Make roster" would remove a shift that it cannot assign
    was_pinned = before.is_pinned and before.state in now.case.free_states and not was_extra
    return Cell(state, was_pinned if edit.pin is None else edit.pin)


def step_back_or_forth(draft: Draft, by: Account, *, undo: bool) -> Draft:
    """Undoes or redoes the last edit of `by`. If its cells have changed since, deletes it and raises Refused."""
    with transaction.atomic():
        draft = locked(draft)
        own = draft.edits.filter(by=by, is_undone=not undo)
        if not (edit := own.last() if undo else own.first()):
            return draft
        now, steps = up_to_date(draft), {}
        try:
            for (staff, when), step in edit.steps.items():
                expected, wanted = reversed(step) if undo else step
                steps[staff, when] = cell_as_expected(draft, now, (staff, when), expected.state), wanted
                edited(now, CellEdit(staff=staff, date=when, was=expected.state, state=wanted.state), expected)
        except Refused as error:
            edit.delete()
            refusal = error
        else:
            take(draft, now, steps)
            edit.is_undone, edit.revision = undo, draft.revision
            edit.save()
            return draft
    raise refusal


def take(draft: Draft, now: Snapshot, steps: Steps) -> None:
    store(draft, now.with_cells({cell_key: after for cell_key, (_before, after) in steps.items()}))


def cell_as_expected(draft: Draft, now: Snapshot, cell_key: CellKey, expected: str) -> Cell:
    if not now.has(*cell_key):
        raise Refused(_("%(cell)s is not in this period's roster.") % named(now, *cell_key))
    cell = now.cell(*cell_key)
    if cell.state == expected:
        return cell
    facts = named(now, *cell_key) | {"state": Words.of(now.case).state(cell.state)}
    for edit in draft.edits.select_related("by").order_by("-revision") if cell.state != LEAVE else ():
        if edit.by and cell_key in edit.steps:
            why = _("%(name)s has just set %(cell)s to “%(state)s”, so your change was not made.")
            raise Refused(why % {**facts, "name": edit.by})
    raise Refused(_("%(cell)s has become “%(state)s” in the meantime, so your change was not made.") % facts)


def named(now: Snapshot, staff: str, when: date) -> dict[str, str]:
    return {"cell": f"{Words.of(now.case).person(staff)}, {day_name(when)}"}


def editors_since(draft: Draft, revision: int, but: Account) -> list[str]:
    others = draft.edits.filter(revision__gt=revision).exclude(by=but).exclude(by=None)
    return sorted(set(others.values_list("by__name", flat=True)), key=alphabetical)
