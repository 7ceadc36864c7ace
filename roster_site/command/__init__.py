"""The `wardroster` command."""

import argparse
import os
import sys
import time
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

STARTED = time.monotonic()


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    options.started = STARTED
    # Each command loads only what it needs: `solve` no Django, and `check` no Pyomo.
    module, _, function = options.run.partition(":")
    try:
        return int(getattr(import_module(f"roster_site.command.{module}"), function)(options))
    except BrokenPipeError:  # as in `wardroster solve … | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="wardroster", description="Makes a ward's roster from its rules and wishes.")
    top.add_argument("--version", action="version", version=f"wardroster {version('wardroster')}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: str, purpose: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        sub.set_defaults(run=run)
        return sub

    solve = command("solve", "cases:solve", "make the roster for a case")
    check = command("check", "cases:check", "score a roster against a case")
    model = command("model", "cases:model", "write the goal programme of the first priority, for any solver")
    for sub in (solve, check, model):
        sub.add_argument("case", type=Path, metavar="CASE", help="a case file, or a benchmark instance")
    check.add_argument("roster", type=Path, metavar="ROSTER", help="a roster, as CSV")
    model.add_argument("--out", type=Path, required=True, metavar="FILE", help="an .lp or .mps file")
    solve.add_argument("--time-limit", type=float, default=60, metavar="SECONDS", help="for the whole command (60)")
    solve.add_argument("--threads", type=between(1, 1024), metavar="N", help="cores to use (all)")
    solve.add_argument("--seed", type=between(0, 2**31 - 1), default=0, metavar="N", help="for random choices (0)")
    solve.add_argument("--engine", choices=["auto", "pyomo"], default="auto", help="pyomo: the goal programme alone")
    solve.add_argument("--out", type=Path, metavar="ROSTER", help="write the roster to this .csv or .xlsx file")
    solve.add_argument("--keep", type=Path, metavar="ROSTER", help="repair this roster with the fewest changes")
    solve.add_argument("--from", dest="since", metavar="DATE", help="with --keep: earlier days stay as they are")
    solve.add_argument("--closest", action="store_true", help="if no roster exists, the one least short of cover")
    for sub in (solve, check):
        sub.add_argument("--json", action="store_true", help="print one JSON object")

    demo = command("demo", "launcher:demo", "run the site with a sample hospital")
    serve = command("serve", "launcher:serve", "run the site for your own hospital")
    for sub, folder in ((demo, "wardroster-demo"), (serve, "wardroster-data")):
        sub.add_argument("--port", type=between(0, 65535), metavar="N", help="8000, or the next that is free")
        sub.add_argument("--host", default="127.0.0.1", help="the address to listen on (127.0.0.1)")
        sub.add_argument("--data-dir", type=Path, metavar="DIR", help=f"where the data is kept (./{folder})")
        sub.set_defaults(default_data_dir=folder)
    serve.add_argument("--workers", type=between(0, 64), default=1, metavar="N", help="Celery workers to start (1)")
    return top


def between(low: int, high: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not text.isdecimal() or not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(f"expected a whole number from {low} to {high}, not {text!r}")
        return int(text)

    return whole_number
