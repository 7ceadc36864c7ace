"""A Celery worker for one queue."""

import os
import warnings
from importlib import import_module

from roster_site.command.children import Child

WORKER = "worker --pool solo --loglevel warning --without-gossip --without-mingle --without-heartbeat"


def workers(count: int) -> list[Child]:
    """That many workers for rosters and, unless that is none, one for heads' short jobs and one for nurses'."""
    queues = ["rosters"] * count + ["questions", "nurses"] if count else []
    return [Child(__name__, queue) for queue in queues]


def companions(queue: str) -> list[Child]:
    """The extra workers that `wardroster worker` starts. One for rosters adds one for nurses, so no site lacks it."""
    return [Child(__name__, "nurses")] if queue == "rosters" else []


def run(queue: str) -> None:
    warnings.filterwarnings("ignore", "You're running the worker with superuser")  # it inherits the site's user
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # Django's checks would load every view, which doubles the time to start
    import_module("roster_site.wsgi")
    import_module("roster_site.chores").keep_showing_up(queue)
    if queue != "questions":
        os.nice(10)  # pages and heads' short jobs come first
    import_module("roster_site.celery").app.worker_main(["--quiet", *WORKER.split(), "--queues", queue])
