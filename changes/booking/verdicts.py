"""Judging whether some changes to a roster are allowed. Every kind of booking is checked here."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.utils.translation import gettext as _

from changes.booking.market import Market, guest_prospects, market_of
from changes.booking.other_wards import OtherWards
from changes.booking.own_lines import ShiftChange
from rosters.dated_shifts import dated_shift, whole_day
from rosters.snapshots import Snapshot
from rosters.words import Words
from solver.problem.fields import LEAVE, OFF
from solver.scoring.changes import Change, applied, hard_findings, is_overtime
from solver.scoring.checker import Finding, beyond
from wards.models import Nurse, Period, Ward


@dataclass(frozen=True)
class BookingVerdict:
    """Whether some changes can be made. Breaches that the roster has already are no obstacle."""

    changes: Sequence[Change]
    markets: Sequence[Market]
    """The markets of the periods that the changes lie in, in order."""
    hindrance: str = ""
    """Why the changes cannot be made at all, if so: someone is not free, or a shift has begun or is not theirs."""
    obstacles: Sequence[Finding] = ()
    """Breaches that no booking may make."""
    overtime: Sequence[Finding] = ()
    """Breaches that the head may accept, with a reason."""
    after: Mapping[Period, Sequence[Finding]] = field(default_factory=dict)
    """The breaches, old and new, that the changed people and the ward as a whole would have in each period."""

    @property
    def is_allowed(self) -> bool:
        return not (self.hindrance or self.obstacles)

    @property
    def words(self) -> Words:
        return Words.of(self.markets[0].now.case)

    @property
    def refusal(self) -> str:
        """Why the changes are not allowed, in words for the head."""
        if self.hindrance:
            return self.hindrance
        return _("That would break a hard rule. %(breach)s") % {"breach": self.words.breach(self.obstacles[0])}


def judge(
    ward: Ward, changes: Sequence[Change], market: Callable[[Period], Market] = market_of, *, is_lent: bool = False
) -> BookingVerdict:
    """Judges changes by the record and today's rules, in this ward and in each person's others. Raises InputError.

    A borrowed nurse is refused until their own ward has published the day, unless its head has agreed (`is_lent`).
    """
    dates, codes = {each.date for each in changes}, {each.staff for each in changes}
    nurses = {each.code: each for each in ward.nurses.filter(code__in=codes)}
    markets = markets_for(ward, dates, [each.pk for each in nurses.values() if each.is_guest], market)
    if codes - nurses.keys() or sum(len(each.within(changes)) for each in markets) < len(changes):
        return BookingVerdict(changes, markets, _("That is no longer possible, because the roster has changed."))

    breaches, after, steps = list[Finding](), {}, list[ShiftChange]()
    for each in markets:
        own = each.within(changes)
        for change in own:
            if why := hindrance(each, nurses[change.staff], change):
                return BookingVerdict(changes, markets, why)
        now, changed = each.now, each.beside(changes)
        present = codes & now.roster.keys()
        after[each.period] = hard_findings(changed.case, applied(changed.case, changed.roster, own), present)
        new = beyond(after[each.period], hard_findings(now.case, now.roster, present))
        breaches += new if each.version else [finding for finding in new if finding.staff in codes]
        steps += steps_of(now, ward, own, nurses)

    obstacles, overtime = sorted_out(breaches, changes, nurses)
    obstacles = obstacles or OtherWards(nurses.values(), dates).objections(steps, is_lent=is_lent)
    return BookingVerdict(changes, markets, "", obstacles, overtime, after)


def markets_for(ward: Ward, dates: set[date], guests: list[int], market: Callable[[Period], Market]) -> list[Market]:
    """The market of each period that has one of the dates. If there are `guests`, by id, each is built with them."""
    near = ward.periods.filter(start__lte=max(dates), end__gte=min(dates))
    periods = [period for period in near if dates.intersection(period.dates)]
    return [market_of(period, guest_prospects(guests, dates)) if guests else market(period) for period in periods]


def hindrance(market: Market, nurse: Nurse, change: Change) -> str:
    """Why this change cannot be made, whatever the rules say. Empty if nothing hinders it."""
    now, ward = market.now, market.ward
    away = _("%(name)s is on leave or on another ward that day.") % {"name": nurse}
    if not now.has(change.staff, change.date) or change.date in now.case.person[change.staff].elsewhere:
        return away
    state = now.cell(change.staff, change.date).state
    if state == LEAVE:
        return away
    if state != change.before and change.before == OFF:
        return _("%(name)s has a shift here that day already.") % {"name": nurse}
    if state != change.before or change.after not in now.case.all_states:
        return _("That is no longer possible, because the roster has changed.")
    differing = set(now.case.parts(change.before)) ^ set(now.case.parts(change.after))
    shifts = (dated_shift(now.case, change.date, code, ward) for code in differing)
    return _("This shift has begun.") if any(each and each.has_begun for each in shifts) else ""


def sorted_out(
    breaches: Sequence[Finding], changes: Sequence[Change], nurses: Mapping[str, Nurse]
) -> tuple[list[Finding], list[Finding]]:
    """Splits breaches into obstacles and overtime. Only own staff may go past a total, and only for extra shifts."""
    is_extra = all(each.before == OFF and not nurses[each.staff].is_guest for each in changes)
    overtime = [each for each in breaches if is_extra and is_overtime(each)]
    return [each for each in breaches if each not in overtime], overtime


def steps_of(now: Snapshot, ward: Ward, changes: Sequence[Change], nurses: Mapping[str, Nurse]) -> list[ShiftChange]:
    found = []
    for change in changes:
        for state, is_taken in ((change.before, False), (change.after, True)):
            if shift := whole_day(now.case, change.date, state, ward):
                found.append(ShiftChange(nurses[change.staff], shift, is_taken))
    return found
