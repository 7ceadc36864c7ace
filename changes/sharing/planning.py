"""“Fill the gaps”: the best use of those who are free, across every ward's open shifts at once."""

from collections.abc import Callable, Sequence
from functools import cache

from django.db import transaction
from django.db.models import Max

from accounts.models import Account, lock_hospital
from changes.booking.market import guest_prospects, market_of
from changes.booking.offers import Exchange, Offer
from changes.booking.own_lines import ShiftChange
from planning.jobs.queueing import queue
from rosters.models import ACTIVE, GapPlan, OpenShift, Version
from rosters.models.plans import PlanData
from solver.scoring.changes import ChangeScorer
from solver.scoring.checker import beyond
from wards.models import Nurse, Period

SECONDS = 60
COSTS = {"": 0, Nurse.Source.BORROWED: 1, Nurse.Source.BANK: 2}
"""What each source of staff costs. Of two plans that fill as many, the one with more own staff is better."""


def newest_version() -> int:
    return Version.objects.aggregate(newest=Max("pk"))["newest"] or 0


@transaction.atomic
def ask_for_plan(by: Account) -> GapPlan:
    """Queues a plan and returns it, unless one is being made: a plan is the whole hospital's, so there is only one."""
    lock_hospital()
    if not (plan := GapPlan.objects.filter(status__in=ACTIVE).first()):
        plan = GapPlan(by=by, time_limit=SECONDS)
        queue(plan)
    return plan


class Planner:
    def __init__(self) -> None:
        self.open_shifts = list(OpenShift.objects.ahead())
        wards = {each.period.ward_id for each in self.open_shifts}
        memberships = Nurse.objects.filter(ward__in=wards, source__in=COSTS)
        self.exchange = Exchange(self.open_shifts, memberships.select_related("ward"))
        self.offers: list[Offer] = []
        self.fit, self.trial = cache(self._fit), cache(self._trial)

    def gather(self, membership: Nurse) -> None:
        for offer in self.exchange.offers(membership):
            is_plain = not (offer.option.overtime or offer.option.beside) and is_one_shift_on_a_day_off(offer)
            if is_plain and self.exchange.is_free_for(offer) and self.fit_one_day([offer]):
                self.offers.append(offer)

    def _trial(self, period: Period) -> ChangeScorer:
        """A scorer of changes to the period's roster, with all of its ward's guests in the case."""
        guests = [each.pk for each in self.exchange.memberships if each.is_guest and each.ward_id == period.ward_id]
        dates = {each.date for each in self.open_shifts if each.period == period}
        now = market_of(period, guest_prospects(guests, dates)).now
        return ChangeScorer(now.case, now.roster)

    def plan(self, seconds: float, beat: Callable[[], object] = lambda: None) -> PlanData:
        from solver.whatif.packing import Item, pack  # noqa: PLC0415 (Pyomo is slow to load, and pages never need it)

        room = {slot_of(each): each.short for each in self.open_shifts}
        items = []
        for offer in self.offers:
            day = offer.open_shift.period_id, offer.dated_shift.date
            items.append(Item(slot_of(offer.open_shift), (who(offer), day), COSTS[offer.membership.source]))

        def fits(some: Sequence[int]) -> bool:
            beat()
            return self.fit(frozenset(some))

        chosen, is_proven = pack(items, room, fits, seconds)
        pairs = [(self.offers[n].open_shift.pk, self.offers[n].membership.pk) for n in chosen]
        return {"pairs": sorted(pairs), "open": sum(room.values()), "is_proven": is_proven}

    def _fit(self, some: frozenset[int]) -> bool:
        """Whether the offers at these indexes fit together. They are all one person's, or all of one ward's day."""
        offers = [self.offers[n] for n in sorted(some)]
        if len({(who(each), each.dated_shift.date) for each in offers}) < len(offers):
            return False
        if len(set(map(who, offers))) == 1:
            steps = [ShiftChange(each.membership, each.dated_shift) for each in offers]
            return not self.exchange.wards.objecting(steps)
        return self.fit_one_day(offers)

    def fit_one_day(self, offers: Sequence[Offer]) -> bool:
        """Whether one day's offers break no rule, and each fills a place that the others leave open.

        Someone in charge fills an ordinary place too.
        """
        trial = self.trial(offers[0].open_shift.period)
        changes = [each.option.changes[0] for each in offers]
        hard = trial.effect(changes).after.hard
        without = (trial.effect([other for other in changes if other is not one]).after.hard for one in changes)
        return not beyond(hard, trial.score.hard) and all(beyond(each, hard) for each in without)


def is_one_shift_on_a_day_off(offer: Offer) -> bool:
    return offer.option.changes[0].after == offer.dated_shift.shift.code


def who(offer: Offer) -> int:
    return offer.membership.person_id


def slot_of(open_shift: OpenShift) -> tuple[object, ...]:
    """Names the gap that an open shift fills. A cover of several shifts has a row for each, and any one fills it."""
    return open_shift.period_id, open_shift.date, open_shift.rule, open_shift.label
