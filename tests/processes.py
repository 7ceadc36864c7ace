"""Real processes, for tests that need them."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

BIN = Path(sys.executable).parent
SETTINGS = ("WARDROSTER_", "DJANGO_", "DATABASE_URL", "BROKER_", "SECRET_KEY")


def environment(**variables):
    return {key: value for key, value in os.environ.items() if not key.startswith(SETTINGS)} | variables


def wardroster(*arguments):
    command = [BIN / "wardroster", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment(), timeout=300, check=False)


def children(pid=None):
    return set(psutil.Process(pid).children(recursive=True))


def kill(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return found


@dataclass
class Site:
    process: subprocess.Popen
    log: Path

    def printed(self, pattern):
        def found():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(pattern, self.log.read_text())

        return wait_for(found)[1]

    @property
    def url(self):
        return self.printed(r"running at (\S+)/")


@contextmanager
def running_site(command, data_dir, *arguments, **variables):
    log = data_dir.with_suffix(".log")
    with log.open("w") as output:
        line = [BIN / "wardroster", command, "--port", "0", "--data-dir", data_dir, *arguments]
        process = subprocess.Popen(line, stdout=output, stderr=output, env=environment(**variables))
    try:
        yield Site(process, log)
    finally:
        process.send_signal(signal.SIGTERM)
        process.wait(30)
    assert "Traceback" not in log.read_text()
