"""Celery workers that live exactly as long as the process that started them."""

import os
import subprocess
import sys
import threading
import warnings
from importlib import import_module

from solver.process import end_with_parent, python_command

WORKER = "worker --pool solo --loglevel warning --without-gossip --without-mingle --without-heartbeat"


class Workers:
    """Keeps a number of workers running, and one more for short questions alone. Starts again any that dies."""

    def __init__(self, count: int) -> None:
        self.queues = ["rosters"] * count + ["questions"] * bool(count)
        self.closing = threading.Event()

    def __enter__(self) -> None:
        self.processes = [start(queue) for queue in self.queues]
        self.keeper = threading.Thread(target=self._keep, daemon=True)
        self.keeper.start()

    def _keep(self) -> None:
        while not self.closing.wait(1):
            running = zip(self.processes, self.queues, strict=True)
            self.processes = [process if process.poll() is None else start(queue) for process, queue in running]

    def __exit__(self, *_: object) -> None:
        self.closing.set()
        self.keeper.join()
        for process in self.processes:
            process.kill()  # a solve's best roster so far is already stored
            process.wait()


def start(queue: str) -> subprocess.Popen[bytes]:
    return python_command(f"from {__name__} import work_for_parent; work_for_parent({queue!r})")


def work_for_parent(queue: str) -> None:
    threading.Thread(target=end_with_parent, args=(sys.stdin.buffer,), daemon=True).start()
    work(queue)


def work(queue: str) -> None:
    warnings.filterwarnings("ignore", "You're running the worker with superuser")  # as whoever started the site
    import_module("roster_site.wsgi")
    import_module("roster_site.chores").keep_showing_up(queue)
    if queue == "rosters":
        os.nice(10)  # pages and short questions come first
    import_module("roster_site.celery").app.worker_main(["--quiet", *WORKER.split(), "--queues", queue])
