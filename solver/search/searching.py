"""The search's plan: which aim to work on next, and whether on the whole roster or on a part of the best one."""

from dataclasses import dataclass

import numpy as np

from solver.process import Link, Task
from solver.result import Floor, Found, Impossible, Method, best_floor
from solver.search import passes
from solver.search.aims import STAFFING, Aim, Aims, Rank
from solver.search.demands import Demands
from solver.search.layout import Lines, lay_out
from solver.search.relaxation import Draft, Relaxation, E
from solver.search.routing import new_router

import sys,time
PATIENCE = 6
"""After this many passes in vain, an aim shares its time with the later ones, and the tie-break is given up."""


@dataclass
class Effort:
    """The work on one aim."""

    root: Relaxation
    is_settled: bool = False
    dives: int = 0
    in_vain: int = 0
    credit: int = 0
    """The work that parts of the roster may have, before the whole has its turn again."""


class Search:
    def __init__(self, task: Task, link: Link) -> None:
        """Raises Unsuited."""
        self.task, self.link, self.chance = task, link, np.random.default_rng(task.seed)
        demands = Demands(task.case)
        self.number, self.layout = demands.number, lay_out(demands)
        self.aims, self.router = Aims(demands.accounts, self.layout), new_router(self.layout)
        self.tie_break = len(task.case.priorities)
        self.efforts: dict[int, Effort] = {}
        self.floors: list[Floor] = []
        self.lines: Lines | None = None
        self.rank: Rank = ()
        self.told: Rank = ()
        self.is_impossible = False

    def work(self, patience: float = np.inf) -> bool:
        """Makes passes until that many in a row were in vain. Returns whether anything is left to do."""
        in_vain = 0
        while self.task.seconds_left > 0 and (stage := self.next_stage()) is not None:
            if in_vain >= patience:
                return True
            before = self.rank
            self.make_pass(stage)
            in_vain = in_vain + 1 if self.rank == before else 0
        return False

    def next_stage(self) -> int | None:
        self.listen()
        if self.is_impossible:
            return None
        if self.lines is None:
            return STAFFING if self.dives(STAFFING) < self.dives(0) else 0
        stages = [s for s in range(self.tie_break + 1) if best_floor(self.floors, self.rank, s) < self.rank[s]]
        if self.tie_break in stages and not self.aims.targets.any():
            stages.pop()  # without targets it is the sum of the priorities
        if not stages:
            return None
        for stage in stages[:-1]:
            if self.in_vain(stage) < PATIENCE / 2 or self.chance.random() < 0.7:
                return stage
        return None if stages == [self.tie_break] and self.in_vain(self.tie_break) >= PATIENCE else stages[-1]

    def dives(self, stage: int) -> int:
        return self.efforts[stage].dives if stage in self.efforts else 0

    def in_vain(self, stage: int) -> int:
        effort = self.efforts.get(stage)
        return effort.in_vain if effort and effort.root.aim.given == self.rank[:stage] else 0

    def make_pass(self, stage: int) -> None:
        effort, before = self.effort_on(stage), self.rank
        if effort is None:
            return
        if self.lines is not None and effort.credit > 0:
            part = effort.root.around(self.lines, passes.neighbourhood(self.lines.shape, self.chance))
            passes.relax(part, int(E("NR",20)), self.task.deadline)
            self.dive(part, growth=E("NG",1.06))
            effort.credit -= part.work
        else:
            self.relax(effort)
            if self.is_impossible or self.is_proven(stage):
                return
            whole = effort.root.branch()
            self.dive(whole, growth=1 + 0.12 / min(2**effort.dives, 2 ** self.chance.uniform(1, 3)))
            effort.dives += 1
            effort.credit += whole.work * (effort.dives > 2) * E("CR",1)
        effort.in_vain = effort.in_vain + 1 if self.rank[: stage + 1] == before[: stage + 1] else 0

    def effort_on(self, stage: int) -> Effort | None:
        aim, effort = self.aims.aim(stage, self.rank), self.efforts.get(stage)
        if effort:
            if effort.root.aim.exchange != aim.exchange or effort.root.aim.given != aim.given:
                effort.is_settled, effort.in_vain = False, self.in_vain(stage)
            effort.root.aim = aim
            return effort
        if stage > 0 and aim.given[-1] and stage - 1 in self.efforts:
            root = self.efforts[stage - 1].root.branch()
            root.aim = aim
            root.scale_duals(aim.exchange[-1])
        else:
            root = Relaxation(self.layout, self.router, aim, self.chance)
            if self.lines is None:
                passes.find_first_lines(root, self.task.deadline)
                if not root.pools.sizes.all():  # someone's graph has no path at all
                    return self.give_up()
                self.consider(root.draft())
            else:
                root.start_from(self.lines)
        return self.efforts.setdefault(stage, Effort(root))

    def relax(self, effort: Effort) -> None:
        root, aim = effort.root, effort.root.aim
        if effort.is_settled or (effort.dives > 4 and effort.dives % 4):
            return
        passes.relax(root, int(E("R0",30)) << min(effort.dives, 3), self.task.deadline)
        self.weigh(aim, self.aims.rank(root.market.totals))
        known = best_floor(self.floors, self.rank, aim.stage) if aim.stage != STAFFING else 0
        floor = passes.prove(root, known)
        if E("V",0): print(f"{time.monotonic()-T0:.2f} relax",aim.stage,root.cost-np.dot(aim.exchange,aim.given),floor,file=sys.stderr)
        effort.is_settled = root.cost - np.dot(aim.exchange, aim.given) < floor + 0.01 * aim.small and effort.dives > 0
        if floor > known and aim.stage == STAFFING:
            self.give_up()
        elif floor > known:
            self.floors.append(Floor(aim.given, floor, Method.SEARCH))
            self.link.report(self.floors[-1])

    def dive(self, relaxation: Relaxation, growth: float) -> None:
        aim = relaxation.aim
        for n, draft in enumerate(passes.dive(relaxation, growth, self.task.deadline)):
            self.consider(draft)
            if aim.stage == STAFFING and self.lines is not None:
                break
        self.tell()
        if E("V",0): print(f"{time.monotonic()-T0:.2f} dive",aim.stage,len(relaxation.people),relaxation.layout is self.layout,n,draft.totals[:2],self.aims.rank(draft.totals),self.rank,file=sys.stderr)

    def weigh(self, aim: Aim, relaxed: Rank) -> None:
        """Makes an earlier priority dearer if even the mixes give up some of it."""
        for earlier, given in enumerate(aim.given):
            if given and relaxed[earlier] > given + self.aims.sizes(earlier)[0] / 10:
                self.aims.caution[earlier] *= 3

    def consider(self, draft: Draft) -> None:
        """A roster that is only as good as the best is taken too, which moves the search across a plateau."""
        if draft.is_valid and ((rank := self.aims.rank(draft.totals)) <= self.rank or self.lines is None):
            self.lines, self.rank = draft.lines, rank
            if not self.told:
                self.tell()

    def tell(self) -> None:
        if self.lines is not None and self.rank != self.told:
            case, self.told = self.task.case, self.rank
            rows = np.array(case.all_states, dtype=object)[self.lines].tolist()
            self.link.report(Found(dict(zip(case.person, rows, strict=True)), Method.SEARCH, self.rank))

    def give_up(self) -> None:
        self.is_impossible = True
        self.link.report(Impossible(Method.SEARCH))

    def is_proven(self, stage: int) -> bool:
        return stage != STAFFING and bool(self.rank) and best_floor(self.floors, self.rank, stage) >= self.rank[stage]

    def listen(self) -> None:
        for report in self.link.news():
            match report:
                case Found(roster, _, rank) if self.lines is None or rank < self.rank:
                    rows = [[self.number[state] for state in roster[person]] for person in self.task.case.person]
                    self.lines, self.rank, self.told = np.array(rows, dtype=np.int8), rank, rank
                case Floor():
                    self.floors.append(report)
                case Impossible():
                    self.is_impossible = True
T0=time.monotonic()
