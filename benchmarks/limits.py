"""Runs the command on awkward input, and prints what came of each, with its time and memory."""

import resource
import subprocess
import sys
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

import psutil

from benchmarks import awkward
from solver.search.running import compile_kernels

WARDROSTER = str(Path(sys.executable).with_name("wardroster"))
SOLVE = ["solve", "case", "--time-limit", "3"]
CHECK = ["check", "case", "roster"]
OUTCOMES = {0: "Done", 1: "Done", 2: "Refused", 3: "Cannot be staffed", 4: "No roster in time"}
SECONDS, MEGABYTES = 5, 500
ENDED_AFTER = 2
"""Times what is promised, in seconds or in memory."""


class Run(NamedTuple):
    outcome: str
    seconds: float
    cpu_seconds: float
    megabytes: int
    message: str

    @property
    def is_as_promised(self) -> bool:
        return self.outcome in OUTCOMES.values() and self.seconds <= SECONDS and self.megabytes <= MEGABYTES


def trials() -> Iterator[tuple[str, list[str], awkward.Makers]]:
    """Each with its name, its command and its files."""
    usual: awkward.Makers = {"case": awkward.case, "roster": partial(awkward.csv, awkward.ROSTER)}
    yield "An ordinary case, checked", CHECK, usual
    yield "An ordinary case, solved", SOLVE, usual
    yield "A time limit of 3,601 s", [*SOLVE[:-1], "3601"], usual
    yield from ((name, SOLVE, {"case": make}) for name, make in (awkward.CASES | awkward.RULES).items())
    yield "2,000 totals, checked", CHECK, usual | {"case": awkward.RULES["2,000 totals with awkward values"]}
    yield from ((name, CHECK, usual | {"roster": make}) for name, make in awkward.SPREADSHEETS.items())


def run(command: list[str], folder: str) -> Run:
    """Memory is that of all its processes together."""
    started, cpu_before, peak = time.monotonic(), cpu_seconds(), 0
    with TemporaryFile("w+") as errors:
        process = subprocess.Popen([WARDROSTER, *command], cwd=folder, stdout=subprocess.DEVNULL, stderr=errors)
        while process.poll() is None:
            with suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                family = [parent, *parent.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family) // awkward.MB)
                if peak > ENDED_AFTER * MEGABYTES or time.monotonic() - started > ENDED_AFTER * SECONDS:
                    for each in family:
                        each.kill()
            time.sleep(0.03)
        errors.seek(0)
        message = errors.read()
    outcome = "Crashed" if "Traceback" in message else OUTCOMES.get(process.returncode, "Ended")
    return Run(outcome, time.monotonic() - started, cpu_seconds() - cpu_before, peak, message)


def cpu_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only the inputs with one of these in their names")
    parser.add_argument("--messages", action="store_true", help="show how each refusal begins")
    options, misses = parser.parse_args(), 0
    compile_kernels()
    print("| Input | Outcome | Seconds | CPU seconds | MB |\n|---|---|--:|--:|--:|")
    for name, command, files in trials():
        if options.words and not any(word in name for word in options.words):
            continue
        with TemporaryDirectory() as folder:
            for file, make in files.items():
                Path(folder, file).write_bytes(make())
            done = run(command, folder)
        misses += not done.is_as_promised
        outcome = done.outcome if done.is_as_promised else f"**{done.outcome}, past the promise**"
        if options.messages and done.outcome == "Refused":
            outcome += ": " + done.message.splitlines()[0].removeprefix("wardroster: ")[:150]
        print(f"| {name} | {outcome} | {done.seconds:.1f} | {done.cpu_seconds:.1f} | {done.megabytes} |", flush=True)
    return bool(misses)


if __name__ == "__main__":
    sys.exit(main())
