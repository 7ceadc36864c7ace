"""Balances as charts, and how evenly a roster spreads the load."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from core.alphabet import alphabetical
from core.language import in_minutes
from hours.carrying import totals_so_far
from hours.figures import Figures
from planning.inputs.balances import MOVES, subject, takes_dues
from planning.inputs.reading.ledger import ledger_before
from rosters.snapshots import Snapshot
from solver.problem.calendar import WEEKEND
from solver.problem.fields import HOURS, WORK, tidy
from solver.rules import Rule, kinds_that
from solver.rules.burden import Burden
from solver.rules.fair import Balance, Fair
from solver.rules.moves import Moves
from solver.rules.share import Share
from wards.models import Nurse, Ward

SHORTEST_AXIS = 3
"""The shortest that a chart's axis may be, in shifts, so that half a night does not fill the chart."""


@dataclass(frozen=True)
class BalanceBar:
    nurse: Nurse
    had: float
    share: float
    excess: float
    x: str
    width: str


@dataclass(frozen=True)
class BalanceChart:
    name: str
    is_wishes: bool
    is_hours: bool
    is_moves: bool
    bars: list[BalanceBar]
    """One bar for each nurse, starting with whoever is furthest over their share."""

    @classmethod
    def of(cls, name: str, rule: Rule, balances: Mapping[Nurse, Balance]) -> "BalanceChart":
        is_hours = isinstance(rule, Share) and rule.of == HOURS
        axis = max(SHORTEST_AXIS * (8 if is_hours else 1), *(abs(each.excess) for each in balances.values()))
        bars = []
        for nurse, balance in balances.items():
            if is_hours:
                had, excess = in_minutes(balance.had) / 60, in_minutes(balance.excess) / 60
                share = had - excess  # so that the three agree to the minute
            else:
                had, share, excess = (tidy(round(figure, 1)) for figure in (*balance, balance.excess))
            width = 50 * abs(balance.excess) / axis
            left = 50 - width if excess < 0 else 50
            bars.append(BalanceBar(nurse, had, share, excess, f"{left:.1f}%", f"{width:.1f}%"))
        bars.sort(key=lambda bar: (-bar.excess, alphabetical(bar.nurse.name)))
        return cls(name, isinstance(rule, Burden), is_hours, isinstance(rule, Moves), bars)


def charts(ward: Ward) -> Iterator[BalanceChart]:
    """A chart for each thing that the ward shares out, over all published periods, of those still on the staff."""
    ledger = ledger_before(ward)
    nurses, shift_ids = ward.nurses.own().exclude(leaves_on__lt=ward.today), dict(ward.shifts.values_list("code", "pk"))
    rules = ward.rules.filter(is_on=True, kind__in=kinds_that(lambda kind: kind.is_fair and kind is not Moves))
    for key, rule in {subject(rule.parsed(), shift_ids): rule for rule in rules.select_related("goal")}.items():
        if takes_dues(rule.as_data()):
            totals = totals_so_far(ward)
            balances = {nurse: against_contract(totals[nurse.pk]) for nurse in nurses if nurse.pk in totals}
        else:
            balances = {nurse: ledger[key][nurse.code] for nurse in nurses if nurse.code in ledger.get(key, ())}
        if balances:
            yield BalanceChart.of(rule.name, rule.parsed(), balances)
    on_lines = [nurse for nurse in nurses if nurse.code in ledger[MOVES]] if MOVES in ledger else []
    if moves := {nurse: ledger[MOVES][nurse.code] for nurse in on_lines}:
        yield BalanceChart.of(_("Days moved from the rotation or picks"), Moves.model_construct(), moves)


def against_contract(figures: Figures) -> Balance:
    return Balance(float(figures.contracted + figures.change), float(figures.contracted))


def spreads(now: Snapshot) -> dict[str, tuple[float, float] | None]:
    """The least and the most nights, weekend days, hours and unmet wishes, among those who can have any."""
    case, lines = now.case, now.case.lines(now.roster)
    nights = tuple(shift.code for shift in case.shifts if shift.is_night and not shift.elsewhere)
    on_duty = (WORK, *(shift.code for shift in case.shifts if not (shift.is_work or shift.elsewhere)))
    rules: dict[str, Fair] = {
        _("Nights for one nurse"): Share.model_construct(kind="", name="", of=nights),
        _("Weekend days for one nurse"): Share.model_construct(kind="", name="", of=on_duty, on=(WEEKEND,)),
        _("Hours for one nurse"): Share.model_construct(kind="", name="", of=HOURS),
        _("Points of unmet wishes for one nurse"): Burden.model_construct(kind="", name="", max=0),
    }
    had = {name: [each.had for each in rule.balances(case, lines).values()] for name, rule in rules.items()}
    return {name: (min(each), max(each)) if each else None for name, each in had.items()}
