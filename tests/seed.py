"""Puts wards into the database that the environment names, and prints their addresses and their people's sessions."""

import roster_site.wsgi  # noqa: F401  # isort: skip (before any model)

import gc
import json
import random
from datetime import timedelta

from django.conf import settings

from accounts.invitations import create_account
from changes.swaps.deciding import answer, market_of, offer_swap
from roster_site.demo.hospital import fill_sheets
from roster_site.startup import migrate
from solver.runtime.process import OBJECTS_BETWEEN_COLLECTIONS
from solver.runtime.stack import on_a_roomy_stack
from tests.hospital_wide.conftest import TwoWards
from tests.small_ward import SmallWard, day
from tests.steps import JUNE, Visitor, grant_leave, member, set_score, set_up_ward


def session(visitor):
    return visitor.cookies["sessionid"].value


def busy_ward():
    """Its first roster comes well before its best."""
    period = set_up_ward(nurses=30)
    nurses = list(period.nurses)
    fill_sheets(period, nurses, random.Random(1))
    grant_leave(nurses[3], JUNE + timedelta(4), JUNE + timedelta(8))
    return period


def accepted_swap(small, asker, number, colleague):
    options = market_of(small.period).swaps(asker, day(number))
    option = next(each for each in options if each.colleague == colleague and not each.in_return)
    swap = offer_swap(small.period, small.nurses[asker], day(number), option.key)
    answer(swap, "accepted", small.nurses[colleague].account)
    return swap.get_absolute_url()


def shared_people():
    """Each draft is allowed alone. Together they would have Ann on a night and the morning that it runs into."""
    two = TwoWards()
    later = [(one, one.next_week()) for one in (two.north, two.south)]
    two.south.set(head_start=0, confirms_volunteers=False)
    two.south.publish(gus="...D.DD", reason="Short")
    drafts = [one.draft(period, ann=row) for (one, period), row in zip(later, ["...N...", "....D.."], strict=True)]
    return {
        "takers": [session(each) for each in (two.kit, two.bank_nurse("Lee"), two.bank_nurse("Max"))],
        "open_shift": two.south.period.open_shifts.get().pk,
        "publishers": [
            (session(one.head), f"{draft.get_absolute_url()}publish/")
            for (one, _week), draft in zip(later, drafts, strict=True)
        ],
    }


def main():
    settings.ALLOWED_HOSTS.append("testserver")
    migrate()
    small, month = SmallWard(), busy_ward()
    small.publish()
    set_score(small.period, small.nurses["ann"], small.head.account, [day(2)], ["D"], 4)
    grant_leave(small.nurses["bea"], day(1), day(1))
    # Each is allowed alone. Together they would have Bea work five days in a row.
    swaps = [accepted_swap(small, "ann", 4, "bea"), accepted_swap(small, "ann", 3, "bea")]
    later = [small.next_week() for _ in range(12)]
    top = create_account("Top", username="top", is_hospital_admin=True)
    facts = {
        "top": session(Visitor(small.ward, top)),
        "head": session(small.head),
        "deputy": session(small.deputy),
        "nurse": session(member(month.ward, "nurse", nurse=month.nurses[1])),
        "month": Visitor(month.ward).url("period", month),
        "score": Visitor(month.ward).url("score", month, month.nurses[1]),
        "week": small.head.url("period", small.period),
        "weeks": [small.head.url("period", period) for period in later[2::2]],
        "swaps": swaps,
        **shared_people(),
    }
    print(json.dumps(facts))


if __name__ == "__main__":
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    on_a_roomy_stack(main)
