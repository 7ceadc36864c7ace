"""Why a wish is not met, and how it could be: for the head with names and figures, and for a nurse without."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Literal, NotRequired

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from typing_extensions import TypedDict

from accounts.models import Account
from changes.swaps.deciding import market_of
from grid.goal_figures import FigureMove, Unit, moves_of
from grid.moves.tally import is_picked
from grid.moves.wording import ForTheNurse, asked_in_words
from grid.wanted.warnings import about_wanted_days
from planning.drafts.editing import CellEdit, edit_cells
from planning.drafts.lifecycle import draft_to_change, locked, up_to_date
from planning.drafts.solving import as_it_stands
from planning.inputs.period import Inputs
from questions.asking import queue_question
from questions.base import Answer, Asked, Askers, Completeness, Context, Kind, Query
from questions.solving import QuestionSolver
from rosters.errors import Refused
from rosters.models import Draft, Question, Version
from rosters.models.jobs import LONGER
from rosters.models.versions import in_force
from rosters.words import Words
from solver import InputError, check
from solver.problem.fields import tidy
from solver.problem.frame import Roster
from solver.repair.settled import Keep
from solver.results.conflict import Conflict, ConflictData
from solver.scoring.changes import Change, ChangeData, Effect, applied
from solver.scoring.moves import AskedCell, moves_in
from solver.whatif.why_not import Verdict, lost_at, why_not
from wards.models import Nurse

SECONDS = 8


class WhyNotAsked(Asked):
    staff: str
    date: str
    score: NotRequired[float]
    """The score that the sheet gives to the cell's state, before any scaling."""
    by_nurse: NotRequired[bool]
    of_move: NotRequired[bool]
    """Whether the question is why the cell differs from its rotation or pick."""


class WayData(TypedDict):
    changes: list[ChangeData]
    is_proven: bool


class WhyNotAnswer(Answer, total=False):
    verdict: str
    ways: list[WayData]
    conflicts: list[ConflictData]


@dataclass(frozen=True)
class CostedWay:
    """A way to grant a wish, with what it does to the goals."""

    changes: list[Change]
    is_proven: bool
    moves: list[FigureMove]
    cost: float
    """How much further over target the roster would be, in weighted points."""
    colleagues: set[str]
    more_moves: int
    """How many more of the colleagues' cells would differ from their rotation or picks."""
    about_wanted_days: list[str]
    """A sentence for each wanted day that it would take. They name colleagues, and so are for the head."""

    @property
    def worse(self) -> list[str]:
        """The names of the goals that would do worse."""
        return [move.name for move in self.moves if move.is_worse]


class WhyNot(Kind):
    name = "why_not"
    title = gettext_lazy("Why not?")
    askers = Askers.HEADS | Askers.NURSES
    asked: WhyNotAsked
    answer: WhyNotAnswer

    @classmethod
    def ask(
        cls,
        about: Draft | Version,
        staff: str,
        when: date,
        by: Account,
        *,
        by_nurse: bool = False,
        of_move: bool = False,
    ) -> Question:
        period, draft = about.period, about if isinstance(about, Draft) else None
        inputs = Inputs(period)
        now = up_to_date(draft) if draft else inputs.carry(about.snapshot)
        if not now.has(staff, when):
            raise Refused(_("That cell is not in this period's roster."))
        if period.is_published and when < period.ward.today:
            raise Refused(_("That day is past."))
        keep = as_it_stands(period, now) if period.is_published else Keep(now.roster)
        on_the_sheet = dict(inputs.data.sheets.scores.get(staff, {}).get(when.toordinal(), ()))
        score = on_the_sheet.get(now.cell(staff, when).state, 0)
        asked = WhyNotAsked(staff=staff, date=str(when), score=score, by_nurse=by_nurse)
        if of_move:
            if (staff, now.case.calendar.day(when)) not in moves_in(now.case, now.roster):
                raise Refused(_("That day does not differ from the rotation or the picks as they are now."))
            asked["of_move"] = True
        return queue_question(cls, period, now, by, keep, draft=draft, asked=asked, time_limit=SECONDS)

    @property
    def staff(self) -> str:
        return self.asked["staff"]

    @property
    def when(self) -> date:
        return date.fromisoformat(self.asked["date"])

    @cached_property
    def move(self) -> AskedCell | None:
        """The move that is asked about, if the question is not about a wish."""
        if not self.asked.get("of_move"):
            return None
        now = self.question.snapshot
        return moves_in(now.case, now.roster)[self.staff, now.case.calendar.day(self.when)]

    @property
    def queue(self) -> Literal["rosters", "questions", "nurses"]:
        if self.asked.get("by_nurse"):
            return "nurses"
        return "questions" if self.question.stretch <= LONGER else "rosters"

    def is_open_to(self, nurse: Nurse) -> bool:
        return self.staff == nurse.code  # a former head may have asked about a colleague

    def work(self, solving: QuestionSolver) -> Iterator[WhyNotAnswer]:
        question, case = self.question, self.question.case
        assert question.keep
        found = why_not(
            case,
            question.keep,
            self.staff,
            self.when,
            time_limit=question.time_limit,
            watch=solving.watch,
            of_move=bool(self.move),
        )
        ways = [WayData(changes=list(map(Change.as_data, way.changes)), is_proven=way.is_proven) for way in found.ways]
        yield {"verdict": found.verdict, "ways": ways, "conflicts": [each.as_data(case) for each in found.conflicts]}

    def judge(self) -> Completeness:
        has_fewest = all(way["is_proven"] for way in self.answer.get("ways", [])[:1])
        is_proven = has_fewest and all(each["narrowed"] for each in self.answer.get("conflicts", ()))
        return Completeness.of(is_missing=self.answer.get("verdict") == Verdict.UNKNOWN, is_proven=is_proven)

    def has_changed(self) -> bool:
        return super().has_changed() or self.has_another_roster()

    def page(self, query: Query) -> Context:
        case, now = self.question.case, self.question.snapshot
        wanted = None if self.move else lost_at(case, now.roster, self.staff, self.when)
        lost_on = wanted.lost_on if wanted and wanted.lost_on else self.when
        cell = now.cell(self.staff, max(lost_on, case.start))
        conflicts = list(map(Conflict.from_data, self.answer.get("conflicts", ())))
        counts_as = case.person[self.staff].penalties.get(self.when, {}).get(cell.state, 0)
        return {
            "words": Words.of(case),
            "cell": cell,
            "wanted": wanted,
            "is_before_period": lost_on < case.start,
            "moved_from": self.move and asked_in_words(self.move, Words.of(case)),
            "own_changes": self.own_changes(),
            "why_moved": self.why_moved(),
            "worse_cover": self.worse_cover(),
            "is_picked": self.move and is_picked(self.move),
            "score": tidy(self.asked.get("score", counts_as)),
            "counts_as": counts_as,  # less than the score, if the sheet spends more than its points
            "sentences": [conflict.sentence(case, on_a_page=True) for conflict in conflicts],
            "own_rules": self.rules_for_the_nurse(conflicts),
        }

    def rules_for_the_nurse(self, conflicts: list[Conflict]) -> list[str]:
        """The rules in the way, as a nurse may see them. The name of a rule about colleagues may reveal too much."""
        case, person = self.question.case, self.question.case.person[self.staff]
        names = [name for conflict in conflicts for name in conflict.rules]
        own = {rule.name for rule in case.rules if person in rule.people(case) and not rule.traits.reveals_colleagues}
        return list(dict.fromkeys(f"“{name}”" if name in own else _("a rule about colleagues") for name in names))

    @cached_property
    def ways(self) -> list[CostedWay]:
        now, ways = self.question.snapshot, []
        for way in self.answer.get("ways", ()):
            changes = list(map(Change.from_data, way["changes"]))
            roster = applied(now.case, now.roster, changes)
            after = check(now.case, roster)
            moves = moves_of(now.case, Effect(now.score, after))
            cost = tidy(sum(after.objective) - sum(now.score.objective))
            colleagues = {each.staff for each in changes} - {self.staff}
            more_moves = self.colleagues_moves(roster) - self.colleagues_moves(now.roster)
            taken = about_wanted_days(now.case, changes)
            ways.append(CostedWay(changes, way["is_proven"], moves, cost, colleagues, more_moves, taken))
        return ways

    def own_changes(self) -> list[str]:
        """What the first way would change on the nurse's own days."""
        words, changes = Words.of(self.question.case), self.ways[0].changes if self.ways else []
        return [words.move(each) for each in changes if each.staff == self.staff]

    def why_moved(self) -> str:
        """The reason that My shifts gives, if a nurse asks about a move."""
        if not (self.move and self.asked.get("by_nurse")):
            return ""
        version = in_force().get(period=self.question.period)
        return ForTheNurse(version, self.question.snapshot).why(self.move)

    def worse_cover(self) -> list[str]:
        """The shifts that the first way would crowd or leave short. A nurse can see the cover, so may be told."""
        words, found = Words.of(self.question.case), list[str]()
        for move in self.ways[0].moves if self.ways else ():
            if move.is_worse and move.after.unit is Unit.DAYS:
                found += [words.breach(each) for each in move.after.findings if each not in move.before.findings]
        return found

    def colleagues_moves(self, roster: Roster) -> int:
        return sum(staff != self.staff for staff, _day in moves_in(self.question.case, roster))

    @cached_property
    def can_swap(self) -> bool:
        """Whether the nurse could swap that day in the published roster."""
        try:
            return market_of(self.question.period).can_swap(self.staff, self.when)
        except InputError:
            return False

    @transaction.atomic
    def grant(self, number: int, by: Account) -> Draft:
        """Applies the way with this index to the draft, as an edit. Raises Refused if the answer is out of date."""
        question = self.question
        draft = locked(question.draft or draft_to_change(question.period, by))
        now = up_to_date(draft)
        if number not in range(len(self.ways)) or (now.roster, now.inputs) != (question.roster, question.inputs):
            raise Refused(_("The roster or the rules have changed since this was worked out. Please ask again."))
        changes = self.ways[number].changes
        edits = (CellEdit(staff=each.staff, date=each.date, was=each.before, state=each.after) for each in changes)
        return edit_cells(draft, by, edits)
