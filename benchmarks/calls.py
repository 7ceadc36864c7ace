"""`python -m benchmarks.calls`: sick calls in one large ward with a large bank. It prints a Markdown table."""

# ruff: noqa: PLC0415 (Django reads the environment as it loads)
import argparse
import os
import random
from collections import defaultdict
from datetime import date, timedelta
from importlib import import_module
from typing import TYPE_CHECKING, Any

from benchmarks.load import report
from benchmarks.site import own_database, running_site

if TYPE_CHECKING:
    from benchmarks.traffic import Staff
    from wards.models import Ward

MONTHS, CALLS = 3, 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", default="", metavar="URL", help="a server on which to make a database (SQLite)")
    parser.add_argument("--nurses", type=int, default=60)
    parser.add_argument("--bank", type=int, default=200)
    options = parser.parse_args()
    with own_database(options.postgres) as variables:
        os.environ.update(variables)
        import_module("roster_site.wsgi")
        from benchmarks.traffic import Staff

        ward = build(options.nurses, options.bank)
        with running_site() as (_process, port):
            staff, times = Staff(ward, port), defaultdict(list)
            first, *others = days_of_calls(ward)
            take_call(staff, first)  # a process compiles a page's templates at its first visit
            for when in others:
                for name, seconds in take_call(staff, when).items():
                    times[name].append(seconds)
    print(f"| {'PostgreSQL' if options.postgres else 'SQLite'} | Times | Median, ms | 95th percentile, ms |")
    print("|---|--:|--:|--:|")
    for name, own in times.items():
        report(name, own)


def days_of_calls(ward: "Ward") -> list[date]:
    return [ward.today + timedelta(number + 1) for number in range(CALLS + 1)]


def build(nurses: int, bank: int) -> "Ward":
    """Makes a published ward whose mornings have no one to spare, with a bank that is free on seven days in ten."""
    from benchmarks import hospital
    from roster_site.startup import migrate
    from rosters.record.reading import who_works
    from wards.models import FreeDay, Ward

    migrate()
    people = [hospital.bank_nurse(f"Invented bank nurse {number + 1}") for number in range(bank)]
    hospital.lived_in_ward("Ward", nurses, MONTHS, people)
    ward, chance = Ward.objects.get(), random.Random(0)
    rule = next(each for each in ward.rules.covering() if each.definition.get("of") == ["P"])
    for when in days_of_calls(ward):
        there = sum(work.shift.code == "P" for work in who_works(ward.nurses.all(), when, when).worked)
        ward.periods.get(start__lte=when, end__gte=when).cover_changes.create(
            rule=rule, date=when, min=there, max=there
        )
        FreeDay.objects.bulk_create(FreeDay(person=person, date=when) for person in people if chance.random() < 0.7)
    hospital.settle()
    return ward


def take_call(staff: "Staff", when: date) -> dict[str, float]:
    """Has someone call in sick for that morning, and books the first who is proposed. Gives each step's seconds."""
    from rosters.record.reading import who_works

    def morning() -> list[Any]:
        return [work.duty for work in who_works(staff.ward.nurses.all(), when, when).worked if work.shift.code == "P"]

    head, before = staff.head, morning()
    duty = before[-1]
    path = staff.url("find-cover", when, duty.shift_id)
    times = {
        "/healthz": head.request("/healthz").seconds,
        "Today": head.request(staff.url("today")).seconds,
        "How long?": head.request(staff.url("how-long", duty)).seconds,
        "Marking them sick": head.request(staff.url("how-long", duty), last_day=when).seconds,
        "Whom to ring": (page := head.request(path)).seconds,
        "The same, with the whole bank": head.request(f"{path}?everyone").seconds,
        "A chain of moves": head.request(f"{path}chain/").seconds,
        "Booking": head.request(f"{path}book/", option=page.value_of("option")).seconds,
        "The published roster, to compare": head.request(staff.url("period", duty.period_id)).seconds,
    }
    if duty in (after := morning()) or len(after) != len(before):
        raise RuntimeError("the absence or the booking was refused")
    return times


if __name__ == "__main__":
    main()
