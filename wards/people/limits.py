"""What personal limits mean: in words, and as the rules, fixed shifts and groups of a case."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date

from django.utils.translation import gettext as _

from core import limits as bounds
from core.dates import span
from core.language import all_of, any_of
from solver.problem.calendar import THROUGH, WEEKDAYS
from solver.problem.fields import OFF, WORK
from solver.rules.naming import RuleData
from solver.rules.sentences import DAY_NAMES
from wards.histories import stretch_in_words
from wards.models import Limit, Period, Shift

Kind = Limit.Kind

UNCOUNTED = "(not counted)"
"""The group of the people who do not count toward cover."""


def limits_in(period: Period) -> list[Limit]:
    own = Limit.objects.filter(nurse__ward=period.ward).touching(period.start, period.end)
    return list(own.select_related("nurse__person"))


def in_words(limit: Limit, shifts: Iterable[Shift]) -> str:
    names = [shift.name for shift in shifts if shift.code in limit.shifts]
    facts = {
        "shifts": any_of(names),
        "days": all_of(_(DAY_NAMES[day]) for day in WEEKDAYS if day in limit.weekdays),
        "most": limit.most,
        "group": limit.group,
        "name": limit.mentor,
        "times": f"{limit.start}–{limit.end}",
    }
    sentences: dict[str, str] = {
        Kind.NEVER_ON: _("Never on %(days)s"),
        Kind.ONLY: _("Only %(shifts)s"),
        Kind.NEVER: _("Never %(shifts)s"),
        Kind.PATTERN: _("%(shifts)s on %(days)s, and off on other days"),
        Kind.NIGHTS: _("Nights in a period: at most %(most)s"),
        Kind.NUMBER: _("Shifts in a period: %(most)s"),
        Kind.UNCOUNTED: _("Does not count toward cover"),
        Kind.SHADOW: _("Shadows %(name)s"),
        Kind.DUTY: _("%(shifts)s on %(days)s") if limit.weekdays else "%(shifts)s",
        Kind.SKILL: _("Counts as %(group)s"),
        Kind.HOURS: _("%(shifts)s at %(times)s on %(days)s") if limit.weekdays else _("%(shifts)s at %(times)s"),
    }
    sentence = sentences[limit.kind] % facts
    if limit.break_minutes:
        return f"{sentence}, {_('with a break of %(minutes)s min') % {'minutes': limit.break_minutes}}"
    return f"{sentence}, {_('off on holidays')}" if limit.off_on_holidays else sentence


def dates_in_words(limit: Limit) -> str:
    if limit.last_day:
        return stretch_in_words(limit.first_day, limit.last_day)
    if limit.first_day:
        return _("From %(day)s until further notice") % {"day": span(limit.first_day, limit.first_day)}
    return _("Until further notice")


def rule_of(limit: Limit, shifts: Sequence[Shift]) -> RuleData | None:
    """The hard rule that a limit stands for, if any. The rule's name omits the person, whom a breach names anyway."""
    nights = [shift.code for shift in shifts if shift.parsed().is_night]
    dates = f"{limit.first_day or ''}{THROUGH}{limit.last_day or ''}"
    fields: dict[str, RuleData] = {
        Kind.NEVER_ON: {"kind": "pattern", "sequence": [[WORK]], "on": limit.weekdays},
        Kind.NEVER: {"kind": "pattern", "sequence": [limit.shifts]},
        Kind.ONLY: {"kind": "confined", "of": limit.shifts},
        Kind.NIGHTS: {"kind": "total", "of": nights, "max": limit.most} if nights else {},
        Kind.NUMBER: {"kind": "total", "of": [WORK], "min": limit.most, "max": limit.most},
        # A stored case outlives a mentor who is erased, so this rule's name leaves theirs out.
        Kind.SHADOW: {"kind": "together", "partners": [limit.mentor.code], "name": str(limit)} if limit.mentor else {},
    }
    if not (rule := fields.get(limit.kind)):
        return None
    if dates != THROUGH:
        rule["during" if "on" in rule else "on"] = [dates]
    return {"name": in_words(limit, shifts)[: bounds.NAME_LENGTH].strip(), "who": [limit.nurse.code], **rule}


def fixed_shifts_of(own: Iterable[Limit], dates: Sequence[date], holidays: Collection[date]) -> dict[date, str]:
    """The state that one person's limits fix on each date.

    A study day overrides a weekly pattern's shift, and that overrides another pattern's day off.
    """
    off, shifts = {}, {}
    fixing = [limit for limit in own if limit.kind in (Kind.PATTERN, Kind.DUTY)]
    for limit in sorted(fixing, key=lambda limit: limit.kind == Kind.DUTY):
        for when in filter(limit.covers, dates):
            is_its_day = not limit.weekdays or WEEKDAYS[when.weekday()] in limit.weekdays
            if is_its_day and not (limit.off_on_holidays and when in holidays):
                shifts[when] = limit.shifts[0]
            elif limit.kind == Kind.PATTERN:
                off[when] = OFF
    return dict(sorted((off | shifts).items()))


def groups_on(when: date, groups: list[str], own: Iterable[Limit]) -> list[str]:
    """A person's own groups, with those that their limits give them on that day."""
    giving = (Kind.SKILL, Kind.UNCOUNTED, Kind.SHADOW)
    given = (each.group or UNCOUNTED for each in own if each.kind in giving and each.covers(when))
    return list(dict.fromkeys([*groups, *given]))
