"""Whom the head could give a gap to, in a draft."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from changes.booking.other_wards import OtherWards
from changes.booking.verdicts import steps_of
from hours.accounts import HoursAccount, HoursAccounts
from hours.swing import net_balance
from planning.drafts.gaps import Gap
from rosters.dated_shifts import DatedShift
from rosters.record.presence import TimeThere, presence_in
from rosters.snapshots import Snapshot
from rosters.states import duty_added, with_duty
from solver.problem.fields import LEAVE, OFF
from solver.scoring.changes import Change, ChangeScorer, Effect
from solver.scoring.checker import Finding
from solver.scoring.wanted_days import Wanted, taken_by
from wards.models import Period


@dataclass(frozen=True)
class Candidate:
    change: Change
    effect: Effect
    breaches: Sequence[Finding]
    """The hard breaches that the change would bring, here or in another of the nurse's wards."""
    hours_account: HoursAccount
    """The nurse's hours account, without the change."""
    presence: TimeThere
    net_balance: Decimal
    wanted: Wanted | None
    """The wanted day that the change would take."""

    @property
    def order(self) -> tuple[object, ...]:
        """The key to sort by: most of the shift; the best goals; off rather than moved; the lowest balance."""
        return (
            self.presence.missed,
            self.effect.after.rank,
            self.change.before != OFF,
            self.net_balance,
            self.hours_account.figures.worked,
        )


class Candidates:
    def __init__(self, period: Period, now: Snapshot, hours_accounts: HoursAccounts) -> None:
        self.ward, self.now, self.hours_accounts = period.ward, now, hours_accounts
        self.trial = ChangeScorer(now.case, now.roster)
        self.shared = {nurse.code: nurse for nurse in self.ward.nurses.shared()}
        self.others = OtherWards(self.shared.values(), period.dates)

    def of(self, gap: Gap) -> list[Candidate]:
        """Everyone who might be asked to fill the gap, best first."""
        return sorted(map(self.candidate, self.changes(gap)), key=lambda candidate: candidate.order)

    def changes(self, gap: Gap) -> Iterator[Change]:
        case, when = self.now.case, gap.dated_shifts[0].date
        wanted = [each.shift.code for each in gap.dated_shifts]
        for staff in gap.people:
            state = self.now.cell(staff, when).state
            if not {LEAVE, *wanted}.isdisjoint(case.parts(state)) or when in case.person[staff].elsewhere:
                continue
            shift = case.shift.get(case.parts(state)[0])
            is_at_work = shift and DatedShift(when, shift, self.ward.zone).has_begun
            for code in wanted:
                if (code in case.added or not is_at_work) and (after := with_duty(case, state, code)):
                    yield Change(staff, when, state, after)

    def candidate(self, change: Change) -> Candidate:
        effect = self.trial.effect([change])
        breaches = effect.breaches
        if not breaches and change.staff in self.shared:
            breaches = self.others.objections(steps_of(self.now, self.ward, [change], self.shared), is_lent=True)
        code = duty_added(change) or self.now.case.parts(change.after)[0]
        presence = presence_in(self.now.case, change.staff, change.date, code)
        account = self.hours_accounts[change.staff]
        balance, wanted = net_balance(self.now.case, change.staff, account), taken_by(self.now.case, change)
        return Candidate(change, effect, breaches, account, presence, balance, wanted)
