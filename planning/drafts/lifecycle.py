"""Starting drafts, and updating them when the ward's rules, leave or published roster change."""

from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from accounts.models import Account
from planning.inputs.period import Inputs
from rosters.cover.charge import in_charge_of
from rosters.errors import Refused
from rosters.models import Draft, Version
from rosters.snapshots import CellKey, Snapshot
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF
from wards.models import Period


def working_draft(period: Period) -> Draft | None:
    return period.drafts.in_hand().select_related("solve").defer("solve__case_data").last()


@transaction.atomic
def start_draft(period: Period, origin: Draft.Origin, snapshot: Snapshot, by: Account | None, **fields: Any) -> Draft:
    period.lock()
    last = period.drafts.aggregate(number=Max("number"))["number"] or 0
    if last and origin not in (Draft.Origin.CHANGE, Draft.Origin.RESTORE):  # those start from what is published
        fields = choices_in_hand(period) | fields
    draft = Draft(period=period, number=last + 1, origin=origin, made_by=by, base=period.versions.last(), **fields)
    draft.hold(snapshot)
    draft.save()
    return draft


def choices_in_hand(period: Period) -> dict[str, Any]:
    """The leaders and posts that a head has chosen in the draft that is being worked on, for the next to keep."""
    return dict(period.drafts.in_hand().values("chosen_leaders", "chosen_posts").last() or {})


@transaction.atomic
def draft_to_change(period: Period, by: Account | None, *, only_to_look: bool = False) -> Draft:
    """The draft in which changes are being gathered, so that two heads work on one; or else a new one.

    With `only_to_look`, a new one becomes the period's page only once it is edited.
    """
    period.lock()
    draft, version = working_draft(period), period.versions.last()
    if draft and not (draft.roster or draft.is_being_made) and draft.source and draft.source.is_edited:
        # A repair that came to nothing must not hide the changes that it began from.
        draft = take_up(draft.source) if draft.source.is_editable else draft
    if draft and draft.is_editable and (not version or draft.origin in (Draft.Origin.CHANGE, Draft.Origin.REPAIR)):
        return take_in_changes(draft)
    origin = Draft.Origin.CHANGE if version else Draft.Origin.BLANK
    earlier = version or draft
    begun = begin(period, origin, Inputs(period).carry(earlier.snapshot if earlier else None), by)
    return begun if only_to_look else take_up(begun)


def begin(period: Period, origin: Draft.Origin, snapshot: Snapshot, by: Account | None, why: str = "") -> Draft:
    """Starts a draft that is set aside until it is edited, or reuses one so begun. The period must be locked."""
    draft = period.drafts.only_begun().filter(origin=origin, why=why, base=period.versions.last()).last()
    if not draft or period.drafts.in_hand().filter(number__gt=draft.number).exists():
        return start_draft(period, origin, snapshot, by, why=why, is_aside=True)
    if (snapshot.inputs, snapshot.roster) != (draft.inputs, draft.roster):
        draft.hold(snapshot)
        draft.save()
    return draft


def import_pins(period: Period, case: Case, by: Account) -> None:
    pins = {p.id: {when: state for when, state in p.fixed.items() if state != LEAVE} for p in case.staff}
    if any(pins.values()):
        start_draft(period, Draft.Origin.BLANK, Inputs(period).filled({}, pins), by)


@transaction.atomic
def restore(version: Version, by: Account) -> Draft:
    period = version.period
    period.lock()
    with period.ward.in_own_language():
        why = _("Restores version %(number)s") % {"number": version.number}
    return begin(period, Draft.Origin.RESTORE, Inputs(period).carry(version.snapshot), by, why)


def up_to_date(draft: Draft) -> Snapshot:
    """A draft under today's rules and leave, with what was published since wherever the draft made no change."""
    inputs, latest = Inputs(draft.period), draft.period.versions.last()
    own = inputs.carry(draft.snapshot)
    if not (draft.base_id and latest and draft.base_id != latest.pk):
        return own
    assert draft.base
    then, now = inputs.carry(draft.base.snapshot), inputs.carry(latest.snapshot)
    cell_keys = ((staff, when) for staff in own.roster for when in draft.period.dates)
    return own.with_cells({at: now.cell(*at) for at in cell_keys if own.cell(*at) == then.cell(*at) != now.cell(*at)})


def set_aside_the_overtaken(version: Version) -> None:
    """Sets aside the drafts of changes that add nothing to a new version, so the period's page shows that version."""
    changing = version.period.drafts.in_hand().filter(origin__in=(Draft.Origin.CHANGE, Draft.Origin.REPAIR))
    for draft in changing.exclude(base=None).select_related("solve", "base"):
        if draft.is_editable and not adds_to(draft, version):
            draft.is_aside = True
            draft.save(update_fields=["is_aside"])


def adds_to(draft: Draft, version: Version) -> bool:
    """Whether a draft has a cell or a pin of its own that the version lacks. Leave is a fact, and none of its own."""
    assert draft.base
    own, base = draft.snapshot, draft.base.snapshot
    unpublished = {(each.staff, each.date) for each in own.differences_from(version.snapshot)}
    for change in own.differences_from(base):
        is_of_leave = change.after == LEAVE or (change.before, change.after) == (LEAVE, OFF)
        if not is_of_leave and (change.staff, change.date) in unpublished:
            return True
    return not pins_of(own) <= pins_of(base)


def is_left_behind(draft: Draft, version: Version) -> bool:
    """Whether a draft is out of date, and holds nothing that a head did by hand."""
    if not draft.is_editable or has_handiwork(draft, version):
        return False
    return draft.base_id != version.pk or bool(Inputs(draft.period).changed_since(draft.inputs))


def has_handiwork(draft: Draft, version: Version) -> bool:
    if not draft.is_as_solved:
        return not draft.base_id or adds_to(draft, version)
    has_own_pins = not pins_of(draft.snapshot) <= pins_of(version.snapshot)
    return has_own_pins or bool(draft.source and has_handiwork(draft.source, version))


def pins_of(snapshot: Snapshot) -> set[CellKey]:
    pins = set()
    for person in snapshot.planned.case.staff:
        for when, state in person.fixed.items():
            if state != LEAVE and when not in person.elsewhere:
                pins.add((person.id, when))
    return pins


def locked(draft: Draft) -> Draft:
    """Locks a draft until the transaction ends, and reads it again. Raises Refused if it cannot be changed."""
    draft.period.lock()
    draft = draft.period.drafts.select_related("solve").get(pk=draft.pk)
    check_editable(draft)
    return draft


def check_editable(draft: Draft) -> None:
    if draft.published_as:
        why = _("This draft has been published as version %(number)s. Open that version to change it.")
        raise Refused(why % {"number": draft.published_as.number})
    if not draft.is_editable:
        raise Refused(_("This draft has no finished roster."))


def store(draft: Draft, snapshot: Snapshot) -> None:
    """Saves an up-to-date snapshot in a locked draft, as an edit."""
    draft.in_charge = in_charge_of(draft)
    draft.hold(snapshot)
    draft.base, draft.is_edited, draft.is_aside = draft.period.versions.last(), True, False
    draft.save()


@transaction.atomic
def take_in_changes(draft: Draft) -> Draft:
    draft = locked(draft)
    snapshot = up_to_date(draft)
    if (snapshot.inputs, snapshot.roster) != (draft.inputs, draft.roster) or draft.base != draft.period.versions.last():
        store(draft, snapshot)
    return draft


@transaction.atomic
def take_up(draft: Draft) -> Draft:
    """Makes a draft the one that is being worked on."""
    draft = locked(draft)
    draft.period.drafts.filter(number__gt=draft.number).update(is_aside=True)
    draft.period.drafts.filter(pk=draft.pk).update(is_aside=False)
    draft.is_aside = False
    return draft
