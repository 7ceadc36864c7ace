"""`python -m benchmarks.picking`: taps in one large self-rostered ward. It prints a Markdown table."""

# ruff: noqa: PLC0415 (Django reads the environment as it loads)
import argparse
import json
import os
import random
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from importlib import import_module
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from django.urls import reverse

from benchmarks.load import report
from benchmarks.site import own_database, running_site

if TYPE_CHECKING:
    from wards.models import Nurse, Period

MONTHS, DAYS, TAPS_EACH = 3, 42, 3


class Picker:
    """One nurse's browser."""

    def __init__(self, period: "Period", nurse: "Nurse", port: int) -> None:
        from benchmarks.hospital import sign_in
        from benchmarks.traffic import Visitor

        assert nurse.account
        self.period, self.nurse, self.visitor = period, nurse, Visitor(port, sign_in(nurse.account))
        self.chance = random.Random(nurse.code)
        self.sheet: dict[str, Any] = {}

    def send(self, route: str, *taps: dict[str, Any]) -> float:
        path = reverse(route, args=[self.period.ward_id, self.period.pk, self.nurse.pk])
        keyed = [tap | {"key": uuid4().hex, "made_at": int(time.time() * 1000)} for tap in taps]
        answer = self.visitor.request(path, account=self.nurse.account_id, receipt="r", taps=json.dumps(keyed))
        if route == "pick":
            self.sheet = json.loads(answer.text)["sheet"]
        return answer.seconds

    def score(self) -> float:
        day = str(self.chance.choice(self.period.dates))
        return self.send("score", {"kind": "score", "day": day, "state": "M", "score": self.chance.randint(1, 5)})

    def pick(self) -> float:
        """Picks a shift that the page offers, on a day that has none."""
        days = {day: shifts for day, shifts in self.sheet["days"].items() if day not in self.sheet["picks"]}
        offered = [(day, code) for day, shifts in days.items() for code in shifts if "why" not in shifts[code]]
        day, code = self.chance.choice(offered or [(str(self.period.start), "OFF")])
        return self.send("pick", {"kind": "pick", "day": day, "state": code})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", default="", metavar="URL", help="a server on which to make a database (SQLite)")
    parser.add_argument("--nurses", type=int, default=60)
    options = parser.parse_args()
    with own_database(options.postgres) as variables:
        os.environ.update(variables)
        import_module("roster_site.wsgi")
        import_module("roster_site.startup").migrate()
        period = build(options.nurses)
        with running_site() as (_process, port):
            times = measure([Picker(period, nurse, port) for nurse in period.nurses])
    print(f"| {'PostgreSQL' if options.postgres else 'SQLite'} | Times | Median, ms | 95th percentile, ms |")
    print("|---|--:|--:|--:|")
    for name, own in times.items():
        report(name, own)


def measure(pickers: list[Picker]) -> dict[str, list[float]]:
    times = defaultdict(list)
    times["The first request after a change to the ward"].append(pickers[0].send("pick"))
    for picker in pickers:
        times["Refreshing the counts"].append(picker.send("pick"))
        for _tap in range(TAPS_EACH):
            times["A score"].append(picker.score())
            times["A pick"].append(picker.pick())
    with ThreadPoolExecutor(len(pickers)) as pool:
        times["A score, from everyone in the same instant"] = list(pool.map(Picker.score, pickers))
        times["A pick, from everyone in the same instant"] = list(pool.map(Picker.pick, pickers))
    times["Finish my line"] = [picker.send("pick", {"kind": "finish"}) for picker in pickers]
    return times


def build(nurses: int) -> "Period":
    """Makes a ward with some published months, and a self-rostered period of six weeks after them."""
    from benchmarks import hospital
    from wards.models import Period

    hospital.lived_in_ward("Ward", nurses, MONTHS, [])
    period = Period.objects.latest("start")
    period.drafts.all().delete()
    period.end, period.deadline, period.is_self_rostered = period.start + timedelta(DAYS - 1), None, True
    period.save()
    hospital.settle()
    return period


if __name__ == "__main__":
    main()
