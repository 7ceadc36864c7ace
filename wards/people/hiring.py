"""People who are hired for days or for nights. Each is a group, which a rule keeps to its shifts."""

from collections.abc import Iterable
from enum import Enum

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from spreadsheets.spelling import bare
from spreadsheets.vocabulary import among
from wards.models import Ward


class HiredFor(Enum):
    """Each value has the words by which a staff list says it, and by which a group is known."""

    DAYS = among("days day dayshift daystaff siang dinassiang")
    NIGHTS = among("nights night nightshift nightstaff noc malam dinasmalam")
    EITHER = among("either both any rotating daysandnights daynight keduanya")


LETTERS = {"d": HiredFor.DAYS, "n": HiredFor.NIGHTS}


def hired_for(text: str) -> HiredFor | None:
    return next((each for each in HiredFor if bare(text) in each.value), LETTERS.get(bare(text)))


def is_hiring_group(name: str) -> bool:
    return bare(name) in HiredFor.DAYS.value | HiredFor.NIGHTS.value


def group_for(hired: HiredFor, ward: Ward, groups: Iterable[str]) -> str:
    """The name of the group for days or for nights: one of the ward's `groups`, or else a new one."""
    with ward.in_own_language():
        new = pgettext("hired for", "Nights") if hired is HiredFor.NIGHTS else pgettext("hired for", "Days")
    return next((name for name in groups if bare(name) in hired.value), new)


def keep_to_their_shifts(ward: Ward, hired: HiredFor, group: str) -> str:
    """Adds the rule that keeps a group to days or to nights, unless one is there. Returns a new rule's name, or "".

    Night staff are also left out of the fair share of nights.
    """
    is_night, shifts = hired is HiredFor.NIGHTS, list(ward.shifts.filter(is_manual=False))
    own = [shift.code for shift in shifts if not shift.added_to and shift.parsed().is_night == is_night]
    if not own or any(group in rule.definition.get("who", ()) for rule in ward.rules.filter(kind="confined")):
        return ""
    for rule in ward.rules.filter(kind="share") if is_night else ():
        if rule.definition["of"] == own and "on" not in rule.definition:
            rule.definition = rule.definition | {"except_who": [*rule.definition.get("except_who", ()), group]}
            rule.save(update_fields=["definition"])
    with ward.in_own_language():
        name = _("Hired for nights") if is_night else _("Hired for days")
    on_top = [shift.code for shift in shifts if shift.added_to]
    ward.rules.create(kind="confined", name=name, definition={"who": [group], "of": [*own, *on_top]})
    return name
