"""Which of this ward's shifts a shift on another ward counts as, for the rules on rest and hours."""

from collections.abc import Iterable, Mapping, Sequence

from rosters.snapshots import ELSEWHERE
from solver.problem.case import Case
from solver.problem.shifts import Shift
from solver.problem.traits import Topic
from solver.rules import KINDS
from solver.rules.naming import RuleData, with_states

Families = dict[str, list[str]]


def nearest(shift: Shift, among: Iterable[Shift]) -> str | None:
    """The code of the shift in `among` that is most like `shift`, if any. A day shift never counts as a night."""

    def distance(other: Shift) -> tuple[bool, int]:
        return other.is_night != shift.is_night, sum(abs(a - b) for a, b in zip(shift.span, other.span, strict=True))

    fitting = [other for other in among if not (other.manual or other.on_top_of) and shift.is_night >= other.is_night]
    return min(fitting, key=distance).code if fitting else None


def lookalikes(shifts: Iterable[Shift], among: Sequence[Shift]) -> Families:
    """For the code of each shift in `among`, the codes of the `shifts` that are most like it."""
    found: Families = {other.code: [] for other in among}
    for shift in shifts:
        if shift.is_work and (code := nearest(shift, among)):
            found[code].append(shift.code)
    return found


def widened(families: Mapping[str, Sequence[str]], own: Sequence[Shift], others: Sequence[Shift]) -> Families:
    """The ward's families, each with the shifts elsewhere that are like its own; and a family for each such shift."""
    alike = lookalikes(others, own)
    found = {name: [*codes, *(x for code in codes for x in alike.get(code, ()))] for name, codes in families.items()}
    for code, more in alike.items():
        if more:
            found.setdefault(code + ELSEWHERE, [code, *more])
    return found


def with_lookalikes(rule: RuleData, frame: Case) -> RuleData:
    """The rule, counting like shifts elsewhere too if it is on rest or hours: a night is a night on any ward."""
    kind = KINDS[rule["kind"]]
    if not frame.elsewhere or kind.traits.topic is not Topic.HOURS:
        return rule
    return with_states(rule["kind"], rule, lambda name: wide if (wide := name + ELSEWHERE) in frame.families else name)
