"""Changes to two published periods at once. Each is checked against the other as it would be, not as it is."""

from collections.abc import Sequence
from dataclasses import replace

from rosters.inputs.data import Ahead
from rosters.snapshots import Snapshot
from rosters.swaps.options import SwapMarket
from solver.scoring.changes import Change


def beside(market: SwapMarket, changes: Sequence[Change]) -> Snapshot:
    """The market's roster, still unchanged, in a case that has those of the changes that lie outside its period."""
    data, period = market.inputs.data, market.period
    history = {key: list(line) for key, line in data.history.items()}
    ahead = {key: list(line) for key, line in (data.ahead.lines if data.ahead else ())}
    for change in changes:
        back, later = (change.date - period.start).days, (change.date - period.end).days - 1
        if -len(history.get(change.staff, ())) <= back < 0:
            history[change.staff][back] = change.after
        elif 0 <= later < len(ahead.get(change.staff, ())):
            ahead[change.staff][later] = change.after
    patched = replace(data, history=history, ahead=data.ahead and Ahead(list(ahead.items()), data.ahead.excused))
    return market.now if patched == data else market.inputs.but(patched).carry(market.version.snapshot)
