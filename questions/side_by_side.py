"""Several rosters of one period, a column each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from core.language import hours_in_words, spoken
from grid.goal_figures import figures
from planning.outlook.fairness import spreads
from rosters.models import Draft, Question
from rosters.snapshots import Snapshot
from solver.problem.fields import tidy


@dataclass(frozen=True)
class RosterColumn:
    title: str
    snapshot: Snapshot
    draft: Draft | None = None

    @property
    def over_target(self) -> float:
        return tidy(sum(self.snapshot.score.objective))


Row = tuple[str, list[dict[str, Any] | None]]


@dataclass(frozen=True)
class SideBySide:
    columns: Sequence[RosterColumn]

    @property
    def has_drafts(self) -> bool:
        return any(column.draft for column in self.columns)

    def goals(self) -> Iterator[Row]:
        found = [figures(column.snapshot.case, column.snapshot.score) for column in self.columns]
        for key, name in {key: own[key].name for own in found for key in own}.items():
            row = [own.get(key) for own in found]
            amounts = {each.amount for each in row if each}
            least = min(amounts) if len(amounts) > 1 else None
            yield name, [{"figure": each, "is_least": each.amount == least} if each else None for each in row]

    def spreads(self) -> Iterator[Row]:
        found = [spreads(column.snapshot) for column in self.columns]
        for name in found[0]:
            if any(ranges := [own[name] for own in found]):
                said = hours_in_words if name == _("Hours for one nurse") else spoken
                yield name, [{"least": said(each[0]), "most": said(each[1])} if each else None for each in ranges]

    def differing(self) -> list[int]:
        """How many cells of each later column differ from the first's."""
        return [len(column.snapshot.differences_from(self.columns[0].snapshot)) for column in self.columns[1:]]


def beside_the_roster_in_hand(question: Question, numbers: Sequence[int]) -> SideBySide | None:
    """The roster that a question was asked about, and the drafts with these numbers. None if there are no drafts."""
    drafts = question.period.drafts.filter(number__in=numbers)
    columns = [RosterColumn(_("The roster in hand"), question.snapshot)] if question.roster else []
    columns += [RosterColumn(draft.get_origin_display(), draft.snapshot, draft) for draft in drafts]
    return SideBySide(columns) if drafts else None
