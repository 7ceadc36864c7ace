"""Runs a solving method in a fresh process, which can be ended at any moment and never outlives its parent."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from queue import Queue
from typing import IO

from solver.case import Case
from solver.result import Report


@dataclass(frozen=True)
class Task:
    case: Case
    deadline: float
    """By `time.monotonic`, which all processes of a machine share."""
    threads: int
    seed: int

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()


@dataclass(frozen=True)
class Ended:
    fault: str


Reporter = Callable[[Report], None]


class MethodProcess:
    """Calls `run(task, report)` of a module. Its reports, and then `Ended`, arrive in `inbox`."""

    def __init__(self, module: str, task: Task, inbox: Queue[Report | Ended]) -> None:
        self.process = python_command(f"from {__name__} import serve; serve({module!r})", stdout=subprocess.PIPE)
        self.listener = threading.Thread(target=self._converse, args=(pickle.dumps(task), inbox), daemon=True)
        self.listener.start()

    def _converse(self, task: bytes, inbox: Queue[Report | Ended]) -> None:
        assert self.process.stdin and self.process.stdout
        with suppress(OSError, EOFError, pickle.UnpicklingError), self.process.stdin, self.process.stdout:
            self.process.stdin.write(task)
            self.process.stdin.flush()
            while not isinstance(message := pickle.load(self.process.stdout), Ended):
                inbox.put(message)
            inbox.put(message)
            return
        inbox.put(Ended(f"the solver's process was ended from outside (status {self.process.wait()})"))

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        self.listener.join()


def python_command(code: str, stdout: int | None = None) -> subprocess.Popen[bytes]:
    """Starts a Python that imports what this one does, and whose standard input closes when this one ends."""
    return subprocess.Popen(
        [sys.executable, "-P", "-c", code],
        stdin=subprocess.PIPE,
        stdout=stdout,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C is for the parent to deal with
    )


def serve(module: str) -> None:
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # whatever a library prints must not be taken for a report
    task = pickle.load(sys.stdin.buffer)
    threading.Thread(target=end_with_parent, args=(sys.stdin.buffer,), daemon=True).start()

    def send(message: Report | Ended) -> None:
        pickle.dump(message, channel)
        channel.flush()

    try:
        import_module(module).run(task, send)
    except MemoryError:
        send(Ended("the solver ran out of memory"))
    except Exception as error:
        send(Ended(f"the solver broke down: {error!r}"))
    else:
        send(Ended(""))
    os._exit(0)


def end_with_parent(pipe: IO[bytes]) -> None:
    pipe.read()
    os._exit(0)
