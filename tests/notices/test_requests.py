"""Every kind of request, and every way for it to end: who is told, and what a second press does."""

from collections.abc import Callable
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime

import pytest
from django.apps import apps
from django.contrib.messages import ERROR, get_messages
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from changes.sharing.loans import lapse_unanswered
from changes.swaps.chains import Ways, key_of
from changes.swaps.closing import lapse_started
from changes.swaps.options import SwapMarket
from notices.models import Notice
from rosters.models import Approval, CallOut, OpenShift, Swap
from tests.filling import forms_in, open_form
from tests.hospital_wide.conftest import TwoWards, offered
from tests.on_call import CALLED, past_on_call
from tests.small_ward import day
from tests.steps import member
from wards.models import Leave, Loan, Role


class Hospital:
    """Two wards. Without heads, the hospital's admin runs both."""

    def __init__(self, has_heads):
        self.two = two = TwoWards()
        self.north, self.south = two.north, two.south
        self.people = {"ann": two.ann, "eve": two.eve, "kit": two.kit, "manager": two.manager, "admin": two.top}
        for code in ("bea", "cal", "dev"):
            self.people[code] = member(self.north.ward, code, nurse=self.north.nurse(code))
        if has_heads:
            self.people |= {"head": self.north.head, "other head": self.south.head}
        else:
            Role.objects.filter(kind="head").delete()
        self.names = {"head": "head" if has_heads else "admin", "other head": "other head" if has_heads else "admin"}

    def __getitem__(self, part):
        return self.people[self.names.get(part, part)]

    def press(self, part, route, /, *args, at=None, **values):
        """The button, which can be pressed any number of times, and who presses it."""
        url = route if "/" in route else reverse(route, args=[(at or self.north).ward.pk, *args])
        return part, lambda: self[part].post(url, values)

    def told(self):
        """The notices since this was last asked, by reader."""
        found = {name: list(visitor.account.notices.all()) for name, visitor in self.people.items()}
        Notice.objects.all().delete()
        return {name: notices for name, notices in found.items() if notices}

    def readers(self, parts, but):
        return {self.names.get(part, part) for part in parts} - {self.names.get(but, but)}


def absence(kind):
    def ask(hospital):
        chosen = hospital.north.ward.leave_kinds.get(name=kind)
        return hospital.press("eve", "leave", kind=chosen.pk, first_day=day(5), last_day=day(6))

    return ask


def decide_leave(part, status):
    return lambda hospital: hospital.press(part, "decide-leave", Leave.objects.get().pk, status=status)


def move_leave(hospital):
    form = open_form(hospital["head"], hospital["head"].url("edit-leave", Leave.objects.get()))
    return hospital.press("head", form.url, **form.filled(last_day=day(5)))


def log_call_out(hospital):
    return hospital.press(
        "eve", reverse("own-call-outs", args=[past_on_call(hospital.north.nurse("eve")).pk]), **CALLED
    )


def decide_call_out(status):
    return lambda hospital: hospital.press("head", "decide-call-out", CallOut.objects.get().pk, status=status)


def withdraw_call_out(hospital):
    return hospital.press("eve", reverse("own-call-out", args=[CallOut.objects.get().pk]), status="withdrawn")


def offer_to_ann(hospital):
    options = SwapMarket(hospital.north.publish()).swaps("eve", day(5))
    key = next(each.key for each in options if each.colleague == "ann" and not each.in_return)
    return hospital.press("eve", "offer-swap", day(5), option=key)


def answer(part, status):
    return lambda hospital: hospital.press(part, "answer-swap", Swap.objects.get().pk, status=status)


def approve(**values):
    return lambda hospital: hospital.press("head", "swap", Swap.objects.get().pk, **values)


def after(*steps):
    """The last step, once those before it are taken."""

    def prepare(hospital):
        for step in steps[:-1]:
            step(hospital)[1]()
        return steps[-1](hospital)

    return prepare


def without_an_account(hospital):
    hospital.north.ward.nurses.filter(code="ann").update(account=None)
    return offer_to_ann(hospital)


def offer_chain(hospital):
    hospital.north.publish()
    ways = Ways(hospital.north.period, hospital.north.nurse("eve"), day(5))
    chains = ways.verified(ways.chains(), most=None)
    chain = next(each for each in chains if {nurse.code for nurse in each.nurses} == {"eve", "ann", "bea"})
    return hospital.press("eve", "other-ways", day(5), option=key_of(chain))


def leave_friday_open(hospital):
    hospital.north.set(head_start=0, confirms_volunteers=True)
    hospital.north.publish(eve=".......", reason="Too few staff")


def volunteer(hospital):
    leave_friday_open(hospital)
    key = offered(hospital["eve"])["North", 5, "D"].option.key
    return hospital.press("eve", "volunteer", hospital.north.period.pk, option=key)


def take_from_the_bank(hospital):
    leave_friday_open(hospital)
    return hospital.press("kit", reverse("take-open-shift"), number=OpenShift.objects.get().pk)


def withdraw_offer(part):
    return lambda hospital: hospital.press(part, reverse("withdraw-offer"), number=Swap.objects.get().pk)


def lend(hospital):
    days = {"first_day": day(4), "last_day": day(6)}
    return hospital.press("head", "loans", nurse=hospital.north.nurse("eve").pk, ward=hospital.south.ward.pk, **days)


def answer_loan(part, status):
    def prepare(hospital):
        ward = hospital.north if part == "head" else hospital.south
        return hospital.press(part, "answer-loan", Loan.objects.get().pk, at=ward, status=status)

    return prepare


def ask_the_manager(hospital):
    hospital.north.set(needs_approval=True)
    return hospital.press("head", "publish", hospital.north.period.pk, hospital.north.draft().number, ask=1)


def verdict(status):
    return lambda hospital: hospital.press(
        "manager", Approval.objects.get().get_absolute_url(), status=status, note="Hm"
    )


def clock(chore):
    """No one answers, until the days are past."""

    def prepare(hospital):
        hospital.time_machine.move_to(datetime(2099, 6, 8, tzinfo=UTC))
        return None, chore

    return prepare


@dataclass
class Kind:
    model: type
    ask: Callable
    deciders: list[str]
    before: str
    endings: dict[str, tuple[Callable, list[str]]]
    """Each with those whom it concerns, beside whoever ends it."""


LEAVE_ENDINGS = {
    "approved": (decide_leave("head", "approved"), ["eve"]),
    "declined": (decide_leave("head", "declined"), ["eve"]),
    "withdrawn": (decide_leave("eve", "cancelled"), ["head"]),
}
FOR_THE_HEAD = "Before: Waiting for the head of ward"


def heads_endings(*nurses, withdraw=None, **approval):
    return {
        "approved": (approve(**approval), [*nurses]),
        "refused": (answer("head", "refused"), [*nurses]),
        "withdrawn": (withdraw or answer(nurses[0], "withdrawn"), [*nurses, "head"]),
        "lapsed": (clock(lapse_started), [*nurses, "head"]),
    }


KINDS = {
    "leave": Kind(Leave, absence("Annual leave"), ["head"], "Jun 2099", LEAVE_ENDINGS),
    "sickness": Kind(Leave, absence("Sickness"), ["head"], "Jun 2099", LEAVE_ENDINGS),
    "leave to move": Kind(
        Leave, absence("Annual leave"), ["head"], "Changed from “5", {"moved": (move_leave, ["eve"])}
    ),
    "swap": Kind(
        Swap,
        offer_to_ann,
        ["ann"],
        "Before: Waiting for the colleague",
        {
            "accepted": (answer("ann", "accepted"), ["eve", "head"]),
            "declined": (answer("ann", "declined"), ["eve"]),
            "withdrawn": (answer("eve", "withdrawn"), ["ann"]),
            "lapsed": (clock(lapse_started), ["eve", "ann"]),
        },
    ),
    "accepted swap": Kind(
        Swap, after(offer_to_ann, answer("ann", "accepted")), ["head"], FOR_THE_HEAD, heads_endings("eve", "ann")
    ),
    "swap in person": Kind(
        Swap, without_an_account, ["head"], "Before: Waiting for Ann to tell", heads_endings("eve", has_agreed="on")
    ),
    "chain": Kind(
        Swap,
        offer_chain,
        ["ann", "bea"],
        "Before: Waiting for ",
        {
            "accepted by one": (answer("ann", "accepted"), ["eve", "bea"]),
            "declined": (answer("bea", "declined"), ["eve", "ann"]),
        },
    ),
    "accepted chain": Kind(
        Swap,
        after(offer_chain, answer("ann", "accepted"), answer("bea", "accepted")),
        ["head"],
        FOR_THE_HEAD,
        heads_endings("eve", "ann", "bea"),
    ),
    "volunteer": Kind(Swap, volunteer, ["head"], FOR_THE_HEAD, heads_endings("eve", withdraw=withdraw_offer("eve"))),
    "bank": Kind(
        Swap, take_from_the_bank, ["head"], FOR_THE_HEAD, heads_endings("kit", withdraw=withdraw_offer("kit"))
    ),
    "loan": Kind(
        Loan,
        lend,
        ["other head"],
        "Before: Waiting for the other ward",
        {
            "accepted": (answer_loan("other head", "accepted"), ["head", "eve"]),
            "declined": (answer_loan("other head", "declined"), ["head"]),
            "withdrawn": (answer_loan("head", "ended"), ["other head"]),
            "lapsed": (clock(lapse_unanswered), ["head", "other head"]),
        },
    ),
    "call-out": Kind(
        CallOut,
        log_call_out,
        ["head"],
        "02:00–04:00",
        {
            "confirmed": (decide_call_out("confirmed"), ["eve"]),
            "declined": (decide_call_out("declined"), ["eve"]),
            "withdrawn": (withdraw_call_out, ["head"]),
        },
    ),
    "approval": Kind(
        Approval,
        ask_the_manager,
        ["manager"],
        "Before: Waiting for the nursing manager",
        {"approved": (verdict("approved"), ["head"]), "sent back": (verdict("returned"), ["head"])},
    ),
}


def press_twice(hospital, step):
    """Returns who pressed, and who was told. Both presses must read as a success, and the second tell no one."""
    part, press = step(hospital)
    hospital.told()
    told = []
    for _press in range(2):
        if answer := press():
            assert answer.status_code == 302
            assert [str(each) for each in get_messages(answer.wsgi_request) if each.level >= ERROR] == []
            answer.client.cookies.pop("messages", None)  # as the next page would
        told.append(hospital.told())
    assert told[1] == {}
    return part, told[0]


def test_every_table_of_requests_is_walked():
    decided = {model for model in apps.get_models() if hasattr(model, "decided_by")}
    assert decided == {kind.model for kind in KINDS.values()}


@pytest.mark.slow
@pytest.mark.parametrize("has_heads", [True, False], ids=["with heads", "only an admin"])
def test_a_request_tells_who_can_decide_and_its_end_tells_whom_it_concerns(db, time_machine, subtests, has_heads):
    hospital = Hospital(has_heads)
    hospital.time_machine = time_machine
    for name, kind in KINDS.items():
        with subtests.test(name), taken_back(hospital):
            asker, told = press_twice(hospital, kind.ask)
            deciders = hospital.readers(kind.deciders, but=asker)
            assert deciders <= told.keys() and told.keys().isdisjoint(["cal", "dev"])
            assert kind.model.objects.count() == 1
            for decider in deciders:
                (notice,) = told[decider]
                page = hospital[decider].get(notice.path)
                forms = forms_in(page.text, notice.path)
                if name == "sickness":
                    assert hospital.north.head.url("accept-report", Leave.objects.get()) in [form.url for form in forms]
                else:
                    assert any("status" in form.values for form in forms)
            for ending, (step, concerned) in kind.endings.items():
                with subtests.test(f"{name}, {ending}"), taken_back(hospital):
                    ender, told = press_twice(hospital, step)
                    assert told.keys() == hospital.readers(concerned, but=ender)
                    for notices in told.values():
                        assert sum(kind.before in f"{notice.title} {notice.body}" for notice in notices) == 1


@contextmanager
def taken_back(hospital):
    """Puts the database and the clock back, so that one hospital serves every request."""
    now = timezone.now()
    with transaction.atomic():
        try:
            yield
        finally:
            transaction.set_rollback(True)
            hospital.time_machine.move_to(now)
    hospital.north.ward.refresh_from_db()
    hospital.north.period.refresh_from_db()
