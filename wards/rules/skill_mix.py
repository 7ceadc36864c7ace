"""The groups of which a shift may have only one, such as first-years. Each is an ordinary rule of the kind `apart`."""

from collections.abc import Collection

from django.utils.translation import gettext as _

from core import limits
from solver.problem.fields import WORK
from wards.models import Rule, Ward
from wards.rules.vocabulary import group_name


def kept_apart(ward: Ward, groups: Collection[str]) -> dict[str, Rule]:
    """The hard rule that says no more than "never two of this group on a shift", for each group that has one."""
    found = {}
    for rule in ward.rules.filter(kind="apart", is_on=True, goal=None):
        own = {"of": [WORK]} | {key: value for key, value in rule.definition.items() if value}
        for group in groups:
            if own == {"of": [WORK], "who": [group]}:
                found[group] = rule
    return found


def keep_apart(ward: Ward, groups: Collection[str], ticked: Collection[str]) -> None:
    """Gives each of the ticked groups such a rule, and takes it from the others."""
    stored = kept_apart(ward, groups)
    for group in groups:
        if group in stored and group not in ticked:
            stored[group].delete()
        elif group in ticked and group not in stored:
            with ward.in_own_language():
                name = _("%(group)s: one on a shift at most") % {"group": group_name(group)}
            ward.rules.create(kind="apart", name=name[: limits.NAME_LENGTH].strip(), definition={"who": [group]})
