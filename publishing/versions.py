"""Freezing a roster as the next version, and telling those whom it affects."""

import hashlib
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property, partial

from django.db import transaction
from django.dispatch import Signal
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Account
from grid.moves.tally import outcomes_of
from grid.wanted.telling import LostDays
from hours.differences import Difference, differences, past_lines
from hours.rostered import Rota
from notices.telling import notify
from planning.drafts.lifecycle import locked, up_to_date
from planning.inputs.balances import ledger_of, with_agreed_moves_left_out
from planning.inputs.period import Inputs
from planning.inputs.reading.rules import has_past, write_standing
from publishing.approvals import check_approved
from publishing.posts import keep_posts
from publishing.shared_staff import check_no_clash, planned_times
from rosters.cover.charge import InCharge, in_charge_of, name_in_charge, still_proposed
from rosters.dated_shifts import Move, moves_of
from rosters.errors import Refused
from rosters.models import Approval, Draft, Version
from rosters.models.schemas import Accepted, LedgerData, PostChoiceData, write_accepted
from rosters.record.writing import write_version
from rosters.snapshots import CellKey, Snapshot
from rosters.states import shifts_in
from solver.problem.fields import LEAVE
from solver.scoring.changes import Change
from solver.scoring.checker import Finding, beyond
from wards.locking import lock
from wards.models import Nurse, Period

version_published = Signal()
"""Sent with `version`, inside the transaction that publishes it."""


@dataclass(frozen=True)
class Proposal:
    """What would be published, beside the version that it would follow."""

    snapshot: Snapshot
    latest: Version | None
    revision: int | None = None
    """The revision of the draft that the proposal was made from."""
    leaders: InCharge = field(default_factory=dict)
    """Those whom the draft shows in charge."""
    chosen: InCharge = field(default_factory=dict)
    """Those whom a head now puts in charge, in the place of the published leaders."""

    @property
    def number(self) -> int:
        return self.latest.number + 1 if self.latest else 1

    @cached_property
    def changes(self) -> list[Change]:
        return self.snapshot.differences_from(self.latest.snapshot) if self.latest else []

    @cached_property
    def new_breaches(self) -> list[Finding]:
        return beyond(self.snapshot.score.hard, self.latest.breaches if self.latest else ())

    @cached_property
    def balances(self) -> LedgerData:
        ledger = ledger_of(self.snapshot)
        if self.latest:
            ledger = with_agreed_moves_left_out(ledger, self.latest)
        return {subject: dict(balances) for subject, balances in ledger.items()}

    @cached_property
    def in_charge(self) -> dict[str, list[int]]:
        return name_in_charge(self.snapshot, self.chosen, self.latest.in_charge if self.latest else {}, self.leaders)

    @property
    def booked(self) -> set[str]:
        """The staff ids of those to whom the proposal gives a shift that they did not have."""
        ids = self.snapshot.shift_ids
        if not self.latest:
            return {staff for staff, states in self.snapshot.roster.items() if any(shifts_in(s, ids) for s in states)}
        return {change.staff for change in self.changes if shifts_in(change.after, ids)}

    def work_out(self) -> None:
        """Works out the proposal's slow parts at once, so that no lock is held for them."""
        for name in ("changes", "new_breaches", "balances", "in_charge"):
            getattr(self, name)

    @property
    def has_only_open_shifts(self) -> bool:
        return all(finding.is_shortfall for finding in self.new_breaches)

    @property
    def is_only_short(self) -> bool:
        """Whether there are breaches, old or new, and each is a shortfall of cover."""
        hard = self.snapshot.score.hard
        return bool(hard) and all(finding.is_shortfall for finding in hard)

    @property
    def is_nothing_new(self) -> bool:
        now, latest = self.snapshot, self.latest
        return latest is not None and (now.roster, now.case.as_data()) == (latest.roster, latest.case_data)

    @property
    def fingerprint(self) -> str:
        """A fingerprint of the proposal. It goes with the form, so that what is published is what the head saw."""
        seen = self.number, sorted(self.snapshot.roster.items()), [each.message for each in self.new_breaches]
        return hashlib.sha256(repr(seen).encode()).hexdigest()[:16]

    def accepted(self, reason: str) -> list[Accepted]:
        """Each hard breach as accepted: with the reason that an earlier version gave, or else with this one."""

        def with_reason(finding: Finding) -> Accepted:
            for old in self.latest.accepted if self.latest else ():
                if finding.is_within(old.finding):
                    return Accepted(finding, old.reason, old.version)
            return Accepted(finding, reason, self.number)

        return list(map(with_reason, self.snapshot.score.hard))


def past_differences(proposal: Proposal) -> list[Difference]:
    """The past hours that publishing a proposal would correct."""
    if not proposal.latest or not has_past(period := proposal.latest.period):
        return []
    before, after = (past_lines(period, Rota.of(each)) for each in (proposal.latest.snapshot, proposal.snapshot))
    return list(differences(before, after))


def propose(draft: Draft) -> Proposal:
    now = up_to_date(draft)
    leaders = still_proposed(now, in_charge_of(draft), draft.chosen_leaders)
    return Proposal(now, draft.period.versions.last(), draft.revision, leaders)


def lock_those_booked(period: Period, proposal: Proposal) -> None:
    lock(people=period.ward.nurses.filter(code__in=proposal.booked).values_list("person", flat=True))


def under_lock(draft: Draft, earlier: Proposal) -> Proposal:
    """Locks the people whom `earlier` books. Returns it, or a new proposal if the draft, version or inputs changed."""
    period = draft.period
    period.refresh_from_db()
    lock_those_booked(period, earlier)
    has_same_rosters = (earlier.revision, earlier.latest) == (draft.revision, period.versions.only("period").last())
    return earlier if has_same_rosters and earlier.snapshot.inputs == Inputs(period).data.digests else propose(draft)


@transaction.atomic
def publish_draft(
    draft: Draft,
    by: Account | None,
    why: str = "",
    reason: str = "",
    seen: str | None = None,
    prepared: Proposal | None = None,
) -> Version:
    """Publishes a draft, or raises Refused. `prepared` is its proposal, if that was worked out before any lock."""
    draft = locked(draft)
    proposal = under_lock(draft, prepared) if prepared else propose(draft)
    if seen not in (None, proposal.fingerprint):
        raise Refused(_("This changed while you were looking, and is not published. Please look again."))
    if proposal.is_nothing_new:
        raise Refused(_("Nothing differs from the published version."))
    version = publish(draft.period, proposal, by, why, reason, posts=draft.chosen_posts)
    draft.hold(proposal.snapshot)
    draft.published_as = version
    draft.save()
    draft.period.drafts.update(is_aside=True)
    return version


@transaction.atomic
def publish(
    period: Period,
    proposal: Proposal,
    by: Account | None,
    why: str,
    reason: str,
    *,
    told: Collection[CellKey] = (),
    posts: Collection[PostChoiceData] = (),
) -> Version:
    """Makes a proposal a locked period's next version, and tells the nurses. Raises Refused.

    `told` has the cells whose nurses hear of them in another way, and `posts` a draft's choices of posts.
    """
    if proposal.new_breaches and not reason.strip():
        raise Refused(_("A hard rule is broken. Write down why that is acceptable."))
    lock_those_booked(period, proposal)
    approval = check_approved(period, proposal.snapshot)
    version = Version(period=period, number=proposal.number, published_by=by, why=why)
    version.hold(proposal.snapshot)
    version.changes_data = [change.as_data() for change in proposal.changes]
    version.accepted_data = list(map(write_accepted, proposal.accepted(reason)))
    version.balances, version.standing = proposal.balances, write_standing(period)
    version.in_charge = proposal.in_charge
    version.save()
    if approval:
        period.approvals.filter(pk=approval.pk).update(version=version)
    period.approvals.filter(status=Approval.Status.ASKED).update(status=Approval.Status.REPLACED)
    before = planned_times(period)
    write_version(version)
    check_no_clash(period, planned_times(period) - before, is_first=not proposal.latest)
    mark_published(version)
    tell_nurses(version, proposal.latest, told)
    if period.ward.has_posts:
        keep_posts(version, by, posts)
    version_published.send(Version, version=version)
    return version


def mark_published(version: Version) -> None:
    period, ward, roster = version.period, version.period.ward, version.snapshot.roster
    period.is_published = True
    period.save(update_fields=["is_published"])
    ward.nurses.filter(code__in=roster).update(is_published=True)
    used = {code for state in set().union(*roster.values()) for code in version.case.parts(state)}
    ward.shifts.filter(code__in=used).update(is_published=True)


def tell_nurses(version: Version, earlier: Version | None, told: Collection[CellKey]) -> None:
    period, by = version.period, version.published_by
    path = reverse("my-shifts-in", args=[period.ward_id, period.pk])
    rostered = {*version.snapshot.roster, *((earlier and earlier.roster) or ())}
    guests = period.ward.nurses.guests().filter(code__in=rostered)
    lost = LostDays(version, version.snapshot)
    if not earlier:
        outcomes, alike = outcomes_of(version.snapshot), defaultdict(list)
        for nurse in period.nurses.select_related("person__account"):
            alike[outcomes.get(nurse.code), nurse.code if nurse.code in lost.losers else ""].append(nurse.account)
        for (outcome, loser), accounts in alike.items():
            lost_days = partial(lost.of, loser)
            notify(accounts, "roster_published", path, but=by, period=period, outcome=outcome, lost_days=lost_days)
        notify([guest.reader for guest in guests], "roster_published", reverse("own-shifts"), but=by, period=period)
        return
    for nurse in [*period.ward.nurses.own().exclude(person__account=None).select_related("person__account"), *guests]:
        own_path = reverse("own-shifts") if nurse.is_guest else path
        moves = partial(untold_moves, nurse, earlier, version, told)  # put into words in the reader's language
        if changed := {move.date for move in moves()}:
            lost_days = partial(lost.of, nurse.code, changed)
            notify([nurse.reader], "roster_changed", own_path, but=by, period=period, moves=moves, lost_days=lost_days)
        if days := set(version.in_charge.get(nurse.code, ())).difference(earlier.in_charge.get(nurse.code, ())):
            dates = [period.dates[day] for day in sorted(days)]
            notify([nurse.reader], "in_charge", own_path, but=by, period=period, dates=dates)


def untold_moves(nurse: Nurse, earlier: Version, version: Version, told: Collection[CellKey]) -> list[Move]:
    """The changes that a nurse has yet to hear of. They were told of each absence when it was entered."""
    cells = zip(version.period.dates, version.snapshot.roster.get(nurse.code, ()), strict=False)
    away = {when for when, state in cells if state == LEAVE}
    moves = moves_of(nurse, earlier, version)
    return [move for move in moves if move.date not in away and (nurse.code, move.date) not in told]
