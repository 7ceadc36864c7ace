"""A ward's turns and its groups' weekends in words, for its history and the trail."""

from collections.abc import Callable, Iterable
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from core.dates import span
from core.language import all_of
from wards.models.schemas import GroupWeekend, HolidayTurns, WeekendTurns
from wards.models.ward import WEEK_STARTS
from wards.rules.vocabulary import group_name


def weekend_in_words(weekend: Iterable[str]) -> str:
    return all_of(str(WEEK_STARTS[day]) for day in weekend)


def groups_in_words(groups: Iterable[str]) -> str:
    return all_of(map(group_name, groups))


def order_in_words(turns: WeekendTurns | HolidayTurns) -> str:
    firmness = _("May give way") if turns["gives_way"] else _("Hard rule")
    return f"{' → '.join(map(groups_in_words, turns['groups']))} ({firmness.lower()})"


def group_weekends_in_words(weekends: list[GroupWeekend]) -> str:
    return "; ".join(f"{group_name(each['group'])}: {weekend_in_words(each['weekend'])}" for each in weekends)


def weekend_turns_in_words(turns: WeekendTurns) -> str:
    first = date.fromisoformat(turns["first"])
    return f"{order_in_words(turns)}; {span(first, first)}: {groups_in_words(turns['groups'][0])}"


def holiday_turns_in_words(turns: HolidayTurns) -> str:
    words = [order_in_words(turns)]
    for each in turns["holidays"]:
        words.append(f"{each['name']} {each['year']}: {groups_in_words(turns['groups'][each['turn']])}")
    return "; ".join(words)


IN_WORDS: dict[str, Callable[[Any], str]] = {
    "group_weekends": group_weekends_in_words,
    "weekend_turns": weekend_turns_in_words,
    "holiday_turns": holiday_turns_in_words,
    "kept_holidays": ", ".join,
}
"""What puts each of these terms of a ward into words, by the term's name."""
