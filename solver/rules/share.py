import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Annotated, Any

from pydantic import InstanceOf, PlainValidator, StrictBool

from core.errors import quote
from core.language import Phrase, about_hours, gettext_noop, phrase
from solver.problem.calendar import WEEKEND
from solver.problem.case import Breach, Case, Problem, Rule
from solver.problem.clauses import Tally
from solver.problem.fields import AS_IS, HOURS, LEAVE, name, tidy
from solver.problem.frame import Lines, Person
from solver.problem.left_over import left_over
from solver.problem.supply import supply_of
from solver.problem.traits import Holds, Usual
from solver.rules.base import Composite, Figures, OnDays, by_weekend, state_problems
from solver.rules.fair import FAIRNESS, Balance, Fair, rises, rising_cost
from solver.rules.total import dated_values, values_of, with_stints

HALVINGS = 50


def parse_shared(value: Any) -> str | tuple[str, ...]:
    if isinstance(value, list | tuple):
        return tuple(map(name, value))
    if value != HOURS:
        raise ValueError(f'expected "hours" or a list of states, not {quote(value)}')
    return HOURS


class Share(Composite, Fair, OnDays):
    """Shares out shifts or hours. Shares are fixed from the cover before the solve, so each line is scored alone."""

    title = gettext_noop("Fair share")
    purpose = gettext_noop("Share out nights, weekend days, holidays or hours by contract and days available")
    sentence = gettext_noop("Share out {shared} fairly, counted {days}, among {who}")
    traits = FAIRNESS

    of: Annotated[str | tuple[str, ...], PlainValidator(parse_shared), AS_IS, Holds.STATES]
    due: Figures = {}
    """What each person is due by contract. Only the difference between their sum and the cover is then shared out."""
    net: Annotated[StrictBool, Holds.UNSEEN] = False
    """Whether the shares add up to what is left once those outside the rule have worked their own totals."""

    @classmethod
    def starting_values(cls, usual: Usual) -> dict[str, Any]:
        return {"of": usual.nights, **usual.but_the_head}

    def values(self, case: Case) -> dict[str, float]:
        return values_of(self.of, case) | uncounted(case)

    def pools(self, case: Case) -> list["Share"]:
        """The rule for each set of people who count the same days. Night staff share their own weekend."""
        names_weekends = WEEKEND in (*(self.on or ()), *self.except_on)
        return list(by_weekend(self, case).values()) if names_weekends else [self]

    def counted(self, case: Case) -> tuple[int, ...]:
        """The period's days that count, for a rule that is one of the `pools`."""
        anyone = next(iter(self.people(case)), None)
        return tuple(sorted(day for day in self.days(case, anyone) if day >= 0))

    def balances(self, case: Case, lines: Lines) -> dict[str, Balance]:
        found: dict[str, Balance] = {}
        for pool in self.pools(case):
            found |= Fair.balances(pool, case, lines)
        return found

    def most(self, case: Case) -> dict[str, list[float]]:
        """The most that each person can have on each counted day."""
        values, days = self.values(case), self.counted(case)
        supply = supply_of(case.derived(before_sickness))
        return {person.id: supply.most(person.id, values, days) for person in self.people(case)}

    def claims(self, case: Case) -> dict[str, float]:
        return self.claims_to(self.most(case))

    def claims_to(self, most: Mapping[str, list[float]]) -> dict[str, float]:
        return {key: self.contracts.get(key, 1) * sum(map(bool, own)) for key, own in most.items()}

    def borne(self, case: Case, lines: Lines) -> dict[str, float]:
        worth, found = self.worth(case), {}
        for person in self.people(case):
            found[person.id] = sum(added(self.own_worth(worth, case, person), lines[person.id], case.lost(person)))
        return found

    def own_worth(self, worth: Tally, case: Case, person: Person) -> Tally:
        own = with_stints(worth, self.of, case, person)
        return replace(own, dated={day: each for day, each in own.dated.items() if day in worth.days})

    def worth(self, case: Case) -> Tally:
        """The rule's days and values, as a tally for no one in particular."""
        days, dated = self.counted(case), dated_values(self.of, case)
        own = {day: dated[day] | uncounted(case) for day in days if day in dated}
        return Tally("", days, self.values(case), None, None, dated=own)

    def load(self, case: Case) -> int:
        """An estimate of the load. The parts cannot be counted, as they depend on all the other rules."""
        return 2 * Rule.load(self, case)

    def parts(self, case: Case) -> Iterator["Portion"]:
        for pool in self.pools(case):
            yield from pool.portions(case)

    def portions(self, case: Case) -> Iterator["Portion"]:
        worth, most, supply = self.worth(case), self.most(case), supply_of(case.derived(before_sickness))
        claims = {key: claim for key, claim in self.claims_to(most).items() if claim}
        lost, head_starts, caps = {}, {}, {}
        for key in claims:
            lost[key] = sum(added(worth, [LEAVE] * case.days, case.lost(case.person[key])))
            due = self.due[key] + lost[key] if key in self.due else 0
            head_starts[key] = due - self.carried.get(key, 0)
            caps[key] = sum(most[key])
        if self.net:
            surely, likely = left_over(supply, claims, worth.values, worth.days)
            least_shares = divided(surely, claims, head_starts, caps)
            shares = divided(likely, claims, head_starts, caps)
        else:
            pot = supply.expected(claims, worth.values, worth.days) - sum(head_starts.values())
            least_shares = shares = {
                key: min(max(0, pot * claim / sum(claims.values()) + head_starts[key]), caps[key])
                for key, claim in claims.items()
            }
        step = math.ceil(min((worth.values[state] for state in case.free_states if worth.values[state]), default=1))
        given = None if self.due else GivenOut(worth, claims, sum(lost.values()))
        alike = {"kind": self.kind, "step": step, "given": given, "except_who": (), "is_hours": self.of == HOURS}
        for key in claims:
            figures = {"share": tidy(shares[key]), "least_share": tidy(least_shares[key]), "lost": lost[key]}
            own_worth = self.own_worth(worth, case, case.person[key])
            yield self.part(Portion, who=(key,), worth=own_worth, **figures, **alike)

    def netted(self, case: Case) -> "Share":
        """The rule with `net` set if that changes anyone's share, and else the rule itself."""

        def shares(rule: Share) -> list[tuple[float, tuple[int, int]]]:
            return [(round(part.share, 3), part.band) for part in rule.parts(case)]

        net = self.but(net=True)
        return self if self.net or shares(net) == shares(self) else net

    def problems(self, case: Case) -> Iterator[Problem]:
        yield from super().problems(case)
        if self.of != HOURS:
            yield from state_problems(case, "of", self.of)


def divided(
    total: float, claims: Mapping[str, float], head_starts: Mapping[str, float], caps: Mapping[str, float]
) -> dict[str, float]:
    """Shares that add up to the total. Each is its head start and the same multiple of its claim, from 0 to its cap."""

    def shares_at(level: float) -> dict[str, float]:
        return {key: min(max(0, head_starts[key] + level * claim), caps[key]) for key, claim in claims.items()}

    low = min((-head_starts[key] / claim for key, claim in claims.items()), default=0)
    high = max(((caps[key] - head_starts[key]) / claim for key, claim in claims.items()), default=0)
    for _halving in range(HALVINGS):
        middle = (low + high) / 2
        if sum(shares_at(middle).values()) < total:
            low = middle
        else:
            high = middle
    return {key: round(share, 6) for key, share in shares_at(high).items()}


class GivenOut:
    """Each person's share of what a roster really gives out, as `Fair.balances` has it."""

    def __init__(self, worth: Tally, claims: Mapping[str, float], lost: float) -> None:
        self.worth, self.claims, self.lost = worth, claims, lost
        self._latest: tuple[Lines, float] | None = None

    def share(self, person: str, lines: Lines) -> float | None:
        """A person's share; or None if some people's lines are missing, as when a change to one line is scored."""
        if not self.claims.keys() <= lines.keys():
            return None
        latest = self._latest  # the checker asks about the same lines for each person
        if not latest or latest[0] is not lines:
            total = self.lost + sum(sum(added(self.worth, lines[key], {})) for key in self.claims)
            latest = self._latest = lines, total / sum(self.claims.values())
        return latest[1] * self.claims[person]


def uncounted(case: Case) -> dict[str, float]:
    return dict.fromkeys([LEAVE, *case.elsewhere], 0)


def before_sickness(case: Case) -> Case:
    """The case without the leave that sickness has fixed, so that falling ill moves no one's share."""
    if not any(person.lost for person in case.staff):
        return case
    kept = ({when: state for when, state in each.fixed.items() if when not in each.lost} for each in case.staff)
    return case.but(staff=tuple(each.but(fixed=own, lost={}) for each, own in zip(case.staff, kept, strict=True)))


def added(worth: Tally, line: Sequence[str], lost: Mapping[int, str]) -> list[float]:
    """What each counted day adds."""
    return [worth.values_on(day)[lost.get(day) or line[day]] for day in worth.days]


class Portion(Rule):
    """Holds one person to their share. Less than one step from it is fair, and a step is one shift."""

    traits = FAIRNESS

    worth: InstanceOf[Tally]
    share: float
    least_share: float
    """The person's share if people outside the rule take all that they can. Only less than this is too little."""
    given: InstanceOf[GivenOut] | None
    lost: float
    """How much of the share was lost to sickness, and counts as had."""
    step: int
    is_hours: bool

    @property
    def band(self) -> tuple[int, int]:
        return math.floor(self.least_share - self.step) + 1, math.ceil(self.share + self.step) - 1

    def breaches(self, case: Case, lines: Lines) -> Iterator[Breach]:
        low, high = self.band
        for person in self.people(case):
            each = added(self.worth, lines[person.id], {})
            found = tidy(self.lost + sum(each))
            if (excess := max(low - found, found - high)) > 0:
                detail = self.in_words(found, person.id, lines)
                if self.is_hours:
                    detail = about_hours(detail)
                days = list(compress(self.worth.days, each)) or self.worth.days
                yield Breach(person.id, days, rising_cost(excess, self.step), detail)

    def in_words(self, found: float, person: str, lines: Lines) -> Phrase:
        """A breach's detail. It names the share, or a limit of `band` if past periods or spare shifts moved that."""
        low, high = self.band
        share = self.given.share(person, lines) if self.given else self.share
        if share is not None and low - self.step < share < high + self.step:
            return phrase("%(found)s in all, where %(share)s would be fair", found=found, share=tidy(round(share, 1)))
        if found > high:
            facts = {"found": found, "most": high}
            return phrase("%(found)s in all, where the cover and earlier periods call for at most %(most)s", **facts)
        facts = {"found": found, "least": low}
        return phrase("%(found)s in all, where the cover and earlier periods call for at least %(least)s", **facts)

    def clauses(self, case: Case) -> Iterator[Tally]:
        low, high = self.band
        for person in self.people(case):
            for further, slope in rises(self.step):
                least = low - further - self.lost if low > further else None
                yield replace(self.worth, person=person.id, min=least, max=high + further - self.lost, size=slope)
