"""A designed rotation in the ward's words."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.language import all_of, hours_in_words, in_minutes, quoted, spoken
from questions.rotations.brief import EACH_PERSON, Brief
from questions.rotations.figures import CycleData
from rosters.health import TRAITS


def brief_in_words(brief: Brief) -> str:
    if brief["teams"] == EACH_PERSON:
        return _("Each person on one line") if brief["is_shared"] else _("A line for each person")
    words = _("%(teams)s teams on one line") if brief["is_shared"] else _("A line for each of %(teams)s teams")
    return words % {"teams": brief["teams"]}


def between(hours: Sequence[float]) -> str:
    return " – ".join(dict.fromkeys(map(hours_in_words, hours)))


def cover_sentences(cycle: CycleData) -> Iterator[str]:
    if not cycle["short_days"]:
        yield _("The cover is met on every day.")
    for name, days in cycle["short_days"].items():
        words = ngettext(
            "%(rule)s is short on %(days)s day in %(all)s.", "%(rule)s is short on %(days)s days in %(all)s.", days
        )
        yield words % {"rule": quoted([name]), "days": days, "all": cycle["span"]}


def hours_sentences(cycle: CycleData) -> Iterator[str]:
    least, most = cycle["misses"]
    facts = {"hours": between(cycle["hours"]), "miss": between(sorted((abs(least), abs(most))))}
    if not (in_minutes(least) or in_minutes(most)):
        yield _("It has %(hours)s a week, just as the contract does.") % facts
    elif least > 0:
        yield _("It has %(hours)s a week, which is %(miss)s over the contract.") % facts
    elif most < 0:
        yield _("It has %(hours)s a week, which is %(miss)s short of the contract.") % facts
    else:
        facts["miss"] = hours_in_words(max(-least, most))
        yield _("It has %(hours)s a week, within %(miss)s of the contract.") % facts


def health_sentences(cycle: CycleData) -> Iterator[str]:
    health = cycle["health"]
    facts = {key: spoken(value) for key, value in health.items()} | {"weekends": cycle["span"] // 7}
    if "recovery" in health:
        facts["recovery"] = hours_in_words(health["recovery"])
        yield _("Nights in a row are at most %(nights)s, with at least %(recovery)s off after them.") % facts
    if "days" not in health:
        yield _("Some never have a day off.")
    elif health.get("free"):
        yield _("Days in a row are at most %(days)s, and free weekends at least %(free)s in %(weekends)s.") % facts
    else:
        yield _("Days in a row are at most %(days)s, and some never have a free weekend.") % facts


def summary_of(cycle: CycleData) -> str:
    return " ".join([*cover_sentences(cycle), *hours_sentences(cycle), *health_sentences(cycle)])


def caveats_of(cycle: CycleData) -> Iterator[str]:
    """What a head should know before she uses the cycle."""
    if cycle["limits_passed"]:
        yield _("Its hours are further from the contract than %(rules)s allows.") % {
            "rules": quoted(cycle["limits_passed"])
        }
    traits = [trait for trait in TRAITS if trait.key in cycle["not_green"]]
    if figures := [f"{_(trait.title)} ({trait.in_words(cycle['health'][trait.key])})" for trait in traits]:
        yield _("Not green in the health report: %(traits)s.") % {"traits": all_of(figures)}
    if number := cycle["other_contracts"]:
        words = ngettext(
            "%(number)s person has another contract than the one that their line is made for.",
            "%(number)s people have other contracts than the one that their line is made for.",
            number,
        )
        yield words % {"number": number}
    if cycle["left_out"]:
        yield _("Each period’s roster has to see to %(rules)s, which a line cannot.") % {
            "rules": quoted(cycle["left_out"], 8)
        }
