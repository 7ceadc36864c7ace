"""Sixty nurses pick the same shifts at once, and two of them from two tabs."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from django.db import connections

from preferences.models import Pick, SheetChange
from tests.picking.steps import REST, PickingWard, pick
from tests.racing import other_tab
from tests.roster_site.test_two_at_once import postgresql  # noqa: F401
from tests.steps import member

THREADS = 6


def test_sixty_nurses_picking_at_once_lose_nothing(postgresql):  # noqa: F811
    ward = PickingWard(REST, staff=[f"n{number:02}" for number in range(60)])
    requests = []
    for staff, nurse in ward.nurses.items():
        visitor, taps = ward.visitors.get(staff) or member(ward.ward, staff, nurse=nurse), [pick(1), pick(2)]
        requests.append((visitor, nurse, taps))
        if staff in ward.visitors:
            requests.append((other_tab(visitor), nurse, [*taps, pick(3)]))

    def send(request):
        visitor, nurse, taps = request
        fields = {"account": nurse.account_id, "receipt": "r1", "taps": json.dumps(taps)}
        return visitor.send("pick", ward.period, nurse, **fields).json()["refused"]

    def send_all(own):
        with closing(connections["default"]):
            return list(filter(None, map(send, own)))

    with ThreadPoolExecutor(THREADS) as pool:
        assert not any(list(pool.map(send_all, [requests[first::THREADS] for first in range(THREADS)])))
    assert Pick.objects.count() == SheetChange.objects.count() == 2 * 60 + 2
    assert ward.shown(1, "D", of="n00")["others"] == 59
