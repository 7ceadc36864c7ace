"""A Celery worker for one queue."""

import os
import warnings
from importlib import import_module

from roster_site.command.children import Child

WORKER = "worker --pool solo --loglevel warning --without-gossip --without-mingle --without-heartbeat"


def workers(count: int) -> list[Child]:
    """That many for rosters, and one more for short questions alone."""
    return [Child(__name__, queue) for queue in ["rosters"] * count + ["questions"] * bool(count)]


def run(queue: str) -> None:
    warnings.filterwarnings("ignore", "You're running the worker with superuser")  # as whoever started the site
    import_module("roster_site.wsgi")
    import_module("roster_site.chores").keep_showing_up(queue)
    if queue == "rosters":
        os.nice(10)  # pages and short questions come first
    import_module("roster_site.celery").app.worker_main(["--quiet", *WORKER.split(), "--queues", queue])
