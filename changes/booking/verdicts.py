"""Judging whether some changes to a roster are allowed. Every kind of booking is checked here."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.utils.translation import gettext as _

from changes.booking.day_length import is_clear_of_extra_duties
from changes.booking.market import Market, guest_prospects, market_of
from changes.booking.other_wards import OtherWards
from changes.booking.own_lines import ShiftChange
from changes.booking.second_duties import SecondDuty, with_changes
from rosters.dated_shifts import dated_shift, duties_in, whole_day
from rosters.second_duties import all_hard_findings
from rosters.snapshots import Snapshot
from rosters.states import duty_added, is_second_duty
from rosters.words import Words
from solver.problem.fields import LEAVE, OFF
from solver.scoring.changes import Change, applied, hard_findings, is_overtime
from solver.scoring.checker import FIXED_CELLS, Finding, beyond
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
    second_duty: SecondDuty | None = None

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
    if any(map(is_second_duty, changes)):
        (change,) = changes  # a second duty is booked by itself
        return judge_second_duty(markets[0], nurses[change.staff], change, is_lent=is_lent)

    breaches, after, steps = list[Finding](), {}, list[ShiftChange]()
    for each in markets:
        own = each.within(changes)
        for change in own:
            if why := hindrance(each, nurses[change.staff], change):
                return BookingVerdict(changes, markets, why)
        now, changed = each.now, each.beside(changes)
        present = codes & now.roster.keys()
        after[each.period] = all_hard_findings(changed.case, applied(changed.case, changed.roster, own), present)
        new = beyond(after[each.period], all_hard_findings(now.case, now.roster, present))
        new = [finding for finding in new if not is_own_booking(finding, own, nurses)]
        breaches += new if each.version else [finding for finding in new if finding.staff in codes]
        steps += steps_of(now, ward, own, nurses)

    obstacles, overtime = sorted_out(breaches, changes, nurses)
    obstacles = obstacles or OtherWards(nurses.values(), dates).objections(steps, is_lent=is_lent)
    return BookingVerdict(changes, markets, "", obstacles, overtime, after)


def judge_second_duty(market: Market, nurse: Nurse, change: Change, *, is_lent: bool) -> BookingVerdict:
    now, when = market.now, change.date
    if not market.version:
        return BookingVerdict([change], [market], _("A second duty can be booked once that day is published."))
    if not (shift := dated_shift(now.case, when, change.after, market.ward)):
        return BookingVerdict([change], [market], _("That is no longer possible, because the roster has changed."))
    second = SecondDuty(nurse, shift, OtherWards([nurse], [when]))
    if why := second.hindrance or (_("This shift has begun.") if shift.has_begun else ""):
        return BookingVerdict([change], [market], why)
    if not now.has(nurse.code, when):
        return BookingVerdict(
            [change], [market], _("%(name)s is on leave or on another ward that day.") % {"name": nurse}
        )
    changed = with_changes(now, [change])
    of_the_ward = hard_findings(changed.case, changed.roster, ())
    own = [*second.long_day, *second.breaches(market)]
    breaches = [*own, *beyond(of_the_ward, hard_findings(now.case, now.roster, ()))]
    obstacles, overtime = sorted_out(breaches, [change], {nurse.code: nurse})
    obstacles = obstacles or second.wards.objections([second.step], is_lent=is_lent)
    after = {market.period: [*hard_findings(changed.case, changed.roster, [nurse.code]), *own]}
    return BookingVerdict([change], [market], "", obstacles, overtime, after, second)


def is_own_booking(finding: Finding, changes: Sequence[Change], nurses: Mapping[str, Nurse]) -> bool:
    """Whether a finding is only that a guest adds on-call to a day. What a guest is booked for is a fixed cell."""
    cells = {(each.staff, (each.date,)) for each in changes if nurses[each.staff].is_guest and duty_added(each)}
    return finding.rule == FIXED_CELLS and (finding.staff, finding.dates) in cells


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
    if not is_clear_of_extra_duties(now.case, change.staff, duties_in(now.case, change.date, change.after, ward)):
        return _("%(name)s has an extra duty at that time.") % {"name": nurse}
    differing = set(now.case.parts(change.before)) ^ set(now.case.parts(change.after))
    shifts = (dated_shift(now.case, change.date, code, ward) for code in differing)
    return _("This shift has begun.") if any(each and each.has_begun for each in shifts) else ""


def sorted_out(
    breaches: Sequence[Finding], changes: Sequence[Change], nurses: Mapping[str, Nurse]
) -> tuple[list[Finding], list[Finding]]:
    """Splits breaches into obstacles and overtime. Only own staff may go past a total, and only for extra shifts."""
    is_extra = all(duty_added(each) and not nurses[each.staff].is_guest for each in changes)
    overtime = [each for each in breaches if is_extra and is_overtime(each)]
    return [each for each in breaches if each not in overtime], overtime


def steps_of(now: Snapshot, ward: Ward, changes: Sequence[Change], nurses: Mapping[str, Nurse]) -> list[ShiftChange]:
    found = []
    for change in changes:
        for state, is_taken in ((change.before, False), (change.after, True)):
            if shift := whole_day(now.case, change.date, state, ward):
                found.append(ShiftChange(nurses[change.staff], shift, is_taken, is_second_duty(change)))
    return found
