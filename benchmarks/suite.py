"""What is measured, and what it has to reach."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "examples"
WARDS = ("laundry", "twelve-hour", "security", "security-as-printed", "prison", "prison-as-printed")
ICUS = ("icu", "icu-dense", "icu-lived-in", "icu-tired")
LONGEST_SHORT = 84
"""An instance of more days than this gets ten minutes, and one seed."""

ENGINE, HIGHS, CP_SAT = SOLVERS = "engine", "highs", "cp-sat"


@dataclass(frozen=True)
class Work:
    path: Path
    seconds: int
    peer_seconds: int
    seeds: int = 3
    best_known: float | None = None

    @property
    def name(self) -> str:
        return self.path.stem


def suite(instances: Path | None, wards: list[Path]) -> Iterator[Work]:
    yield from (Work(EXAMPLES / f"{name}.json", 10, 100) for name in (*WARDS, *ICUS))
    yield from (Work(path, 30, 30) for path in wards)
    yield Work(EXAMPLES / "icu-200.json", 60, 60)
    if instances:
        with (instances / "best-known.csv").open() as file:
            for row in csv.DictReader(file):
                if (path := instances / f"{row['instance']}.txt").exists():
                    seconds, seeds = (60, 3) if int(row["days"]) <= LONGEST_SHORT else (600, 1)
                    yield Work(path, seconds, seconds, seeds, float(row["best_known"]))
