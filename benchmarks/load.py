"""`python -m benchmarks.load`: a hospital at work, on the loopback address.

It uses SQLite, or the database and the broker that DATABASE_URL and BROKER_URL name. That database must be empty.
"""

# ruff: noqa: PLC0415 (Django reads the environment as it loads)
import argparse
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median, quantiles
from typing import TYPE_CHECKING

from benchmarks.site import WARDROSTER, empty_hospital, running_site

if TYPE_CHECKING:
    from benchmarks.traffic import Staff

PARTS = ["pages", "sheets", "grid", "manager", "solves"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hospital", type=Path, default=Path("hospital.backup"), help="made first, if it is not there")
    parser.add_argument("--wards", type=int, default=50)
    parser.add_argument("--months", type=int, default=24)
    parser.add_argument("--seconds", type=int, default=60, help="of browsing, alone and beside a solve")
    parser.add_argument("--time-limit", type=int, default=10, help="of each of the solves at once")
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS)
    options = parser.parse_args()
    with empty_hospital():
        fill_database(options.hospital, options.wards, options.months)
        with running_site() as (_process, port):
            measure(port, options)


def fill_database(backup: Path, wards: int, months: int) -> None:
    from benchmarks.hospital import build

    command = "restore" if backup.exists() else "backup"
    for ward in build(wards, months) if command == "backup" else ():
        print(f"Made {ward}", file=sys.stderr)
    started = time.monotonic()
    subprocess.run([WARDROSTER, command, backup], check=True)
    print(f"{command}: {time.monotonic() - started:.0f} s, {backup.stat().st_size / 2**20:.0f} MB\n")


def p95(times: Sequence[float]) -> float:
    return quantiles(times, n=20, method="inclusive")[-1]


def in_ms(times: Sequence[float]) -> str:
    return f"{1000 * median(times):.0f} / {1000 * p95(times):.0f}"


def measure(port: int, options: argparse.Namespace) -> None:
    from benchmarks import traffic
    from operations.models import Process
    from wards.models import Ward

    *wards, large = (traffic.Staff(ward, port) for ward in Ward.objects.order_by("pk"))
    traffic.wait_until(lambda: Process.objects.count() == len(Process.Role))
    traffic.warm_up(wards[-1])
    if "pages" in options.only:
        runs = [browse(wards, options.seconds) for browse in (traffic.browse, traffic.browse_while_solving)]
        print("| Page, median / 95th percentile in ms | Alone | While a solve runs |\n|---|---|---|")
        for name in runs[0]:
            print(f"| {name} | {' | '.join(in_ms(run[name]) for run in runs)} |")
        pooled = [[each for name, times in run.items() if name != "/healthz" for each in times] for run in runs]
        print(f"| **All {len(pooled[0])} pages** | {' | '.join(map(in_ms, pooled))} |\n")
    if "sheets" in options.only:
        times, kept = traffic.save_sheets(wards)
        print(f"Scores saved in a minute: {len(times)}, of which {kept} are kept; {in_ms(times)} ms\n")
    if "grid" in options.only:
        times = [large.head.request(large.url("period", large.coming))[0] for _ in range(10)]
        print(f"Grid of {large.ward.nurses.count()}: median {median(times):.2f} s, longest {max(times):.2f} s\n")
    if "manager" in options.only:
        time_the_managers_page(port)
    if "solves" in options.only:
        solve_all_at_once(wards, options.time_limit)


def time_the_managers_page(port: int) -> None:
    """Beside /healthz, once the scheduler has counted every period."""
    from accounts.invitations import create_account
    from benchmarks import traffic
    from benchmarks.hospital import sign_in
    from hospital import digests
    from wards.models import Nurse, Role, Ward

    account, started = create_account("Invented manager"), time.monotonic()
    Role.objects.bulk_create(Role(ward=ward, account=account, kind=Role.Kind.MANAGER) for ward in Ward.objects.all())
    traffic.wait_until(lambda: not digests.outdated().exists())
    print(
        f"{Ward.objects.count()} wards, {Nurse.objects.count()} nurses; counted in {time.monotonic() - started:.0f} s"
    )
    manager = traffic.Visitor(port, sign_in(account))
    for path in ("/hospital/", "/healthz"):
        print(f"{path}: {in_ms([manager.request(path)[0] for _ in range(40)])} ms")


def solve_all_at_once(wards: Sequence["Staff"], time_limit: int) -> None:
    from benchmarks import traffic
    from rosters.models import Solve

    def ask(when: str, staff: "Staff") -> None:
        for name, question in (("A repair", traffic.ask_for_repair), ("Why not?", traffic.ask_why_not)):
            print(
                "{}, {}: starts after {:.1f} s, ends after {:.1f} s".format(name, when, *traffic.waits(question(staff)))
            )

    ask("alone", wards[0])
    started = time.monotonic()
    solves = Solve.objects.filter(pk__in=[staff.make_roster(time_limit).pk for staff in wards])
    ask("behind the solves", wards[1])
    print(f"Solves that were still waiting then: {solves.filter(status=Solve.Status.QUEUED).count()}")
    traffic.wait_until(traffic.is_quiet)
    done = solves.filter(status=Solve.Status.DONE, has_roster=True, fault="").count()
    print(f"{done} of {len(wards)} solves have a roster after {time.monotonic() - started:.0f} s")


if __name__ == "__main__":
    main()
