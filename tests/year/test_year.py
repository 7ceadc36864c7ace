"""A year in the life of a hospital: whatever its people do, every page agrees with a book that is kept apart.

CONTRIBUTING.md says how to run many seeds, and how to add an action.
"""

import ast
import os
import sys
from pathlib import Path

import pytest

from tests.year import book
from tests.year.actions import ACTIONS, SLOW
from tests.year.hospital import Hospital
from tests.year.living import Life

YEAR_OF_STEPS = 72
FIRST_SEED, STEPS = int(os.environ.get("TEST_FIRST_SEED", 1)), int(os.environ.get("TEST_STEPS", 12))
SEEDS = range(FIRST_SEED, FIRST_SEED + int(os.environ.get("TEST_SEEDS", 0)))
"""None unless they are asked for, as the whole year runs the same code."""


@pytest.fixture
def live(transactional_db, time_machine, settings):
    settings.SESSION_COOKIE_AGE = 2 * 366 * 24 * 3600

    def live(seed, steps):
        """Returns how often the site took each action."""
        hospital = Hospital(seed, time_machine)
        life = Life(hospital, is_thorough="TEST_THOROUGH" in os.environ)
        try:
            life.live(steps, is_whole=steps >= YEAR_OF_STEPS)
        except Exception as error:
            again = f"TEST_FIRST_SEED={seed} TEST_SEEDS=1 TEST_STEPS={steps} pytest tests/year -k any_seed"
            error.add_note("\n".join([f"\nThe story of seed {seed}:", *hospital.story, f"To hear it again: {again}"]))
            raise
        return life.done

    return live


@pytest.mark.slow
def test_a_whole_year_takes_every_action(live):
    done = live(0, YEAR_OF_STEPS)
    assert {each.__name__ for each in (*ACTIONS, *SLOW) if not done[each.__name__]} == set()


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_any_seed_agrees_with_the_book(live, seed):
    live(seed, STEPS)


test_any_seed_agrees_with_the_book.__test__ = bool(SEEDS)  # or every run would report a skip


def test_the_book_imports_nothing_but_python_itself():
    files = Path(book.__file__).parent.glob("*.py")
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_bytes()))]
    modules = [each.name for node in nodes if isinstance(node, ast.Import) for each in node.names]
    modules += ["." * node.level + (node.module or "") for node in nodes if isinstance(node, ast.ImportFrom)]
    others = {name.split(".")[0] for name in modules if not name.startswith(f"{book.__name__}.")}
    assert others and others <= sys.stdlib_module_names - {"importlib"}
