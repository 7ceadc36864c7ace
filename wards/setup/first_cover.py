"""A first guess at a new ward's cover, from its kind and its staff's hours."""

from wards.rules.cover import ANYONE, USUAL, CoverTable, TableCell
from wards.setup.presets.patterns import PATTERNS

ON_THE_WARD = 0.78
"""The share of the contracts' hours that is left for cover, after leave, sickness and study."""


def first_cover(table: CoverTable) -> dict[TableCell, int]:
    """The least for each shift, in the kind's proportions, that the hours can bear. Empty once cover is asked for."""
    ward, pattern = table.ward, PATTERNS.get(table.ward.kind)
    if not pattern or not table.asks_for_no_one:
        return {}
    mix = pattern.mix_in(ward)
    weekly = sum(nurse.weekly_hours(ward) for nurse in ward.nurses.own() if not nurse.leaves_on)
    if not (mix and weekly):
        return {}
    hours = {code: max(1.0, float(table.shifts[code].paid_hours)) for code in mix}
    people = dict.fromkeys(mix, 1)
    spare = ON_THE_WARD * float(weekly) / pattern.days_open - sum(hours.values())
    while True:
        thinnest = min(mix, key=lambda code: (people[code] + 0.5) / mix[code])
        spare -= hours[thinnest]
        if spare < 0:
            return {TableCell(code, ANYONE, USUAL): least for code, least in people.items()}
        people[thinnest] += 1
