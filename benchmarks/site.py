"""A site of the benchmark's own."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

WARDROSTER = str(Path(sys.executable).with_name("wardroster"))


@contextmanager
def empty_hospital() -> Iterator[None]:
    """Sets Django up. It reads the environment as it loads, so whatever has models is imported after this."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WARDROSTER_DATA_DIR"] = folder
        import_module("roster_site.wsgi")
        import_module("roster_site.startup").migrate()
        if import_module("wards.models").Ward.objects.exists():
            sys.exit("The database is not empty.")
        yield


@contextmanager
def running_site(*options: str) -> Iterator[tuple[subprocess.Popen[str], int]]:
    """Its process and its port."""
    with subprocess.Popen([WARDROSTER, "serve", "--port", "0", *options], stdout=subprocess.PIPE, text=True) as site:
        try:
            assert site.stdout
            yield site, int(re.findall(r":(\d+)/", site.stdout.readline())[0])
        finally:
            site.terminate()
