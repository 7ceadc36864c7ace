"""What the commands that use the database share."""

import gc
import os
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from django.db import Error as DatabaseError

from core.storage import means_full_disk
from roster_site.environment import SQLITE_FILE
from solver.runtime.process import OBJECTS_BETWEEN_COLLECTIONS

Command = Callable[[Namespace], int]


class StartError(Exception):
    """A command cannot go on. The text says why, for the terminal."""


def data_dir_of(options: Namespace) -> Path:
    return Path(options.data_dir or os.environ.get("WARDROSTER_DATA_DIR") or options.default_data_dir).resolve()


def location_of(options: Namespace) -> str:
    return "the database that DATABASE_URL names" if os.environ.get("DATABASE_URL") else str(data_dir_of(options))


def need_hospital(options: Namespace) -> None:
    """Refuses a data folder that has no hospital, or a forgotten --data-dir would make a new one in silence."""
    if not (os.environ.get("DATABASE_URL") or (data_dir_of(options) / SQLITE_FILE).exists()):
        raise StartError(f"there is no hospital in {data_dir_of(options)}; give its --data-dir, or set DATABASE_URL")


def load_django(options: Namespace) -> None:
    """Sets Django up on the data folder. Whatever has models must be imported after this."""
    data_dir = data_dir_of(options)
    os.environ.update(DJANGO_SETTINGS_MODULE="roster_site.settings", WARDROSTER_DATA_DIR=str(data_dir))
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        import_module("roster_site.wsgi")
    except OSError as error:
        raise StartError(f"cannot keep the data in {data_dir}: {error.strerror}") from None
    gc.freeze()  # or every full collection walks all that was loaded, and Python makes several as it ends


def without_traceback(command: Command) -> Command:
    @wraps(command)
    def guarded(options: Namespace) -> int:
        try:
            return command(options)
        except (StartError, ImproperlyConfigured, DatabaseError) as error:
            print(f"wardroster: {cause_of(error)}", file=sys.stderr)
            return 2

    return guarded


def cause_of(error: Exception) -> str:
    text = str(error).partition("\n")[0]
    if means_full_disk(error):
        return f"the disk is full, so the database cannot be used: {text}"
    return f"cannot use the database: {text}" if isinstance(error, DatabaseError) else text
