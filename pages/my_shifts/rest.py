"""Which of a nurse's days off are only the rest after a night."""

from datetime import date, timedelta

from grid.after_nights import earning_rest
from pages.my_shifts.own_days import OwnDays
from rosters.models import Version


def days_of_rest(version: Version, days: OwnDays) -> set[date]:
    """Those of a period, by the record. The case is read only of a version fetched with a true `may_tell_rest`."""
    if not vars(version).get("may_tell_rest"):
        return set()
    case, period = version.case, version.period
    tiring = earning_rest(case)
    shifts = {key for code, key in version.shift_ids.items() if code in tiring}
    eves = {work.date for work in days.record.worked if work.duty.shift_id in shifts and not work.duty.is_extra}
    person = case.person.get(days.nurse.code)
    if person and tiring.intersection(person.history[-1:]):
        eves.add(period.start - timedelta(1))
    after = (days.on(when) for when in period.dates if when - timedelta(1) in eves)
    return {day.date for day in after if not (day.duties or day.is_away or day.lent_to)}
