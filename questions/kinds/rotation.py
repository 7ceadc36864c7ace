"""The healthiest rotation for the ward's cover and rules; or why there is none, and what would do."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from typing_extensions import TypedDict

from accounts.models import Account
from core.language import all_of, any_of, quoted, spoken
from planning.inputs.data import digest_of
from questions.asking import queue_question
from questions.base import Answer, Asked, Askers, Completeness, Context, Kind, Query
from questions.rotations.brief import EACH_PERSON, Brief, Rotators, ordinary_case, standing_in, team_names
from questions.rotations.figures import CycleData, figures_of
from questions.rotations.words import brief_in_words, caveats_of, summary_of
from questions.solving import QuestionSolver
from rosters.models import Question
from rosters.snapshots import Snapshot
from solver import InputError
from solver.results.conflict import MOST_NAMES, PEOPLE, Conflict, ConflictData
from solver.whatif.rotations.layout import Teams
from solver.whatif.rotations.search import Design, Designer, best_of
from wards.models import Period

SECONDS_TO_DESIGN = 40
SECONDS_TO_EXPLAIN = 10
SECONDS_FOR_THE_NEAREST = 15
SECONDS_FOR_OTHER_WAYS = 25
SECONDS = SECONDS_TO_DESIGN + SECONDS_TO_EXPLAIN + SECONDS_FOR_THE_NEAREST + SECONDS_FOR_OTHER_WAYS


class RotationAsked(Asked):
    brief: Brief
    own_teams: list[str]
    team_names: list[str]
    weekly_hours: dict[str, float]


class ReasonData(TypedDict):
    lengths: list[int]
    conflict: ConflictData


class RotationAnswer(Answer, total=False):
    cycle: CycleData
    lengths: list[int]
    """The lengths that have been tried."""
    is_proven: bool
    """Whether none of those lengths has a better cycle; or, without a cycle, whether none has any."""
    has_none: bool
    """Whether the search has ended without a cycle that meets the cover. `cycle` is then the nearest to it."""
    reasons: list[ReasonData]
    too_small: dict[str, list[str]]
    """The teams that cannot meet a cover alone, by the rule's name."""
    other_ways: list[Brief]
    """Other briefs, for each of which a cycle was found."""


class RotationDesign(Kind):
    name = "rotation"
    title = gettext_lazy("A rotation for this ward")
    askers = Askers.HEADS
    section = "rotation"
    asked: RotationAsked
    answer: RotationAnswer

    @classmethod
    def ask(cls, period: Period, brief: Brief, by: Account | None) -> Question:
        ward, standing = period.ward, standing_in(period)
        case = ordinary_case(standing, period)
        hours = {nurse.code: float(nurse.weekly_hours(standing.ward)) for nurse in standing.nurses}
        asked = RotationAsked(brief=brief, own_teams=ward.teams, team_names=team_names(ward, case), weekly_hours=hours)
        now = Snapshot(case, {}, {shift.code: shift.pk for shift in standing.shifts}, {})
        return queue_question(cls, period, now, by, None, asked=asked, time_limit=SECONDS)

    @cached_property
    def rotators(self) -> Rotators:
        return Rotators(self.question.case, self.asked["own_teams"], self.asked["team_names"])

    @cached_property
    def new_teams(self) -> Teams:
        """The teams that the ward has to make for this rotation, if it does not have them."""
        number = self.asked["brief"]["teams"]
        return self.rotators.teams(number) if self.rotators.needs_new_teams(number) else {}

    def work(self, solving: QuestionSolver) -> Iterator[RotationAnswer]:
        designer = Designer(self.question.case, self.asked["weekly_hours"], **solving.options)
        layouts, designs, found = self.rotators.layouts(self.asked["brief"]), list[Design](), RotationAnswer()
        for design in designer.designs(layouts, solving.stretched(SECONDS_TO_DESIGN)):
            designs.append(design)
            found["lengths"] = [each.layout.days for each in designs]
            found["is_proven"] = len(designs) == len(layouts) and all(each.is_settled for each in designs)
            found |= self.best_cycle(designs)
            yield found
        if not best_of(designs):
            for more in self.without_a_cycle(designer, designs, solving):
                found |= more
                yield found

    def best_cycle(self, designs: Sequence[Design]) -> RotationAnswer:
        best = best_of(designs)
        return {"cycle": figures_of(best.ring, best.cycle, self.asked["weekly_hours"])} if best and best.cycle else {}

    def without_a_cycle(
        self, designer: Designer, designs: Sequence[Design], solving: QuestionSolver
    ) -> Iterator[RotationAnswer]:
        """Why there is none, the nearest that leaves places open, and the other briefs that have a cycle."""
        brief, refuted = self.asked["brief"], [each for each in designs if each.result.impossible]
        reasons: dict[tuple[str, ...], ReasonData] = {}
        for design in refuted:
            conflict = designer.conflict(design, solving.stretched(SECONDS_TO_EXPLAIN) / len(refuted))
            reason = reasons.setdefault(
                conflict.rules, {"lengths": [], "conflict": conflict.as_data(design.result.case)}
            )
            reason["lengths"].append(design.layout.days)
        too_small = refuted[0].ring.teams_too_small() if refuted and brief["teams"] != EACH_PERSON else {}
        at_fault = {name: teams for name, teams in too_small.items() if any(name in rules for rules in reasons)}
        yield {"has_none": True, "reasons": list(reasons.values()), "too_small": at_fault}

        layouts = self.rotators.layouts(brief, may_fall_short=True)
        yield self.best_cycle(list(designer.designs(layouts, solving.stretched(SECONDS_FOR_THE_NEAREST))))

        others, ways = list(self.rotators.other_briefs(brief)), []
        for other in others:
            seconds = solving.stretched(SECONDS_FOR_OTHER_WAYS) / len(others)
            if any(each.cycle for each in designer.designs(self.rotators.layouts(other), seconds, any_will_do=True)):
                ways.append(other)
                yield {"other_ways": ways}

    def judge(self) -> Completeness:
        is_proven, has_none = self.answer.get("is_proven", False), self.answer.get("has_none", False)
        return Completeness.of(is_missing=has_none and not is_proven, is_proven=is_proven)

    def has_changed(self) -> bool:
        period = self.question.period
        try:
            now = ordinary_case(standing_in(period), period)
        except InputError:
            return True
        is_same = digest_of(now.as_data()) == digest_of(self.question.case.as_data())
        return not is_same or period.ward.teams != self.asked["own_teams"]

    def page(self, query: Query) -> Context:
        brief, cycle, case = self.asked["brief"], self.answer.get("cycle"), self.question.case
        return {
            "asked_for": brief_in_words(brief),
            "lengths": any_of(map(str, self.answer.get("lengths", []))),
            "cycle": cycle,
            "summary": cycle and summary_of(cycle),
            "caveats": list(caveats_of(cycle)) if cycle else [],
            "new_teams": [
                (team, [case.person[key].name or key for key in own]) for team, own in self.new_teams.items()
            ],
            "outside": all_of(self.rotators.outside(brief["teams"]), MOST_NAMES),
            "reasons": list(self.reasons()),
            "other_ways": [(brief_in_words(other), other) for other in self.answer.get("other_ways", [])],
        }

    def reasons(self) -> Iterator[str]:
        every = self.answer.get("reasons", [])
        for reason in [each for each in every if each["conflict"]["narrowed"]] or every[:1]:
            conflict = Conflict.from_data(reason["conflict"])
            facts = {"lengths": any_of(map(str, reason["lengths"])), "rules": quoted(conflict.rules, 12)}
            if conflict.shortage:
                facts |= {"needed": spoken(conflict.shortage.needed), "available": spoken(conflict.shortage.available)}
            if conflict.shortage and conflict.shortage.unit == PEOPLE:
                yield _("Under %(rules)s, a day has %(needed)s places, and there are %(available)s people.") % facts
                continue
            words = ngettext(
                "In %(lengths)s days, %(rules)s cannot be kept.",
                "In %(lengths)s days, %(rules)s cannot be kept together.",
                len(conflict.rules),
            )
            doubt = (
                "" if conflict.is_narrowed else " " + _("There was no time to see whether all of these play a part.")
            )
            yield words % facts + doubt
        for name, teams in self.answer.get("too_small", {}).items():
            words = _("%(rule)s takes a second team when it falls to %(teams)s.")
            yield words % {"rule": quoted([name]), "teams": any_of(teams)}
