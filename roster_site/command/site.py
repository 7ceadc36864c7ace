"""What the commands that use the database share."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from django.db import Error as DatabaseError

Command = Callable[[Namespace], int]


class StartError(Exception):
    pass


def data_dir_of(options: Namespace) -> Path:
    return Path(options.data_dir or os.environ.get("WARDROSTER_DATA_DIR") or options.default_data_dir).resolve()


def load_django(options: Namespace) -> None:
    """It reads the environment as it loads, so whatever has models is imported after this."""
    data_dir = data_dir_of(options)
    os.environ.update(DJANGO_SETTINGS_MODULE="roster_site.settings", WARDROSTER_DATA_DIR=str(data_dir))
    try:
        import_module("roster_site.wsgi")
    except OSError as error:
        raise StartError(f"cannot keep the data in {data_dir}: {error.strerror}") from None


def without_traceback(command: Command) -> Command:
    @wraps(command)
    def guarded(options: Namespace) -> int:
        try:
            return command(options)
        except (StartError, ImproperlyConfigured, DatabaseError) as error:
            cause = "cannot use the database: " * isinstance(error, DatabaseError) + str(error).partition("\n")[0]
            print(f"wardroster: {cause}", file=sys.stderr)
            return 2

    return guarded
