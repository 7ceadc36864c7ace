"""Real processes, for tests that need them."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from tests.migrated import lay_sqlite
from tests.servers import own_database

BIN = Path(sys.executable).parent
PATIENCE = int(os.environ.get("TEST_PATIENCE", 120_000)) / 1000
SETTINGS = ("WARDROSTER_", "DJANGO_", "DATABASE_URL", "BROKER_", "SECRET_KEY", "SITE_URL")
SENT = (signal.SIGHUP, signal.SIGINT, signal.SIGTERM)
ALONE = ("--web-processes", "1")
"""For a site whose test has no use for a second process that serves pages."""


def environment(**variables):
    return {key: value for key, value in os.environ.items() if not key.startswith(SETTINGS)} | variables


def apart(log):
    """In a session of its own, or a worker, which gives way to others, would get no time beside the tests."""
    return {"stdout": log, "stderr": log, "start_new_session": True}


@contextmanager
def signals_heard():
    """A process started within this hears the signals that tests send, however the tests themselves were started.

    `nohup` and a script's `&` leave signals ignored, and a child inherits that. It does not inherit a handler, so one
    that does nothing keeps this process deaf and gives the child the default.
    """
    ignored = [each for each in SENT if signal.getsignal(each) == signal.SIG_IGN]
    for each in ignored:
        signal.signal(each, lambda *_: None)
    blocked = signal.pthread_sigmask(signal.SIG_UNBLOCK, SENT)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
        for each in ignored:
            signal.signal(each, signal.SIG_IGN)


def wardroster(*arguments, **variables):
    command, env = [BIN / "wardroster", *map(str, arguments)], environment(**variables)
    return subprocess.run(command, capture_output=True, text=True, env=env, timeout=300, check=False)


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


def wait_for(condition, seconds=PATIENCE, pause=0.1):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)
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
def running_site(command, data_dir, *arguments, under=(), first_start=False, **variables):
    """With TEST_DATABASE=postgres, on a database of its own there, unless `DATABASE_URL` says otherwise.

    A new database is migrated already, unless this is to be a real first start.
    """
    log = data_dir.with_suffix(".log")
    needs_one = os.environ.get("TEST_DATABASE") == "postgres" and "DATABASE_URL" not in variables
    with own_database(empty=first_start) if needs_one else nullcontext({}) as database:
        if not first_start:
            lay_sqlite({"WARDROSTER_DATA_DIR": data_dir, **database, **variables})
        with log.open("w") as output, signals_heard():
            line = [*under, BIN / "wardroster", command, "--port", "0", "--data-dir", data_dir, *arguments]
            process = subprocess.Popen(line, env=environment(**database, **variables), **apart(output))
        try:
            yield Site(process, log)
        finally:
            process.send_signal(signal.SIGTERM)
            process.wait(30)
    assert "Traceback" not in log.read_text(), log.read_text()
