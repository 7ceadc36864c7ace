"""A whole hospital in one file, which any later release restores into SQLite or PostgreSQL.

It is JSON lines, gzipped: a manifest; then for each table its name and columns, a list for each row, and their count.
"""

import gzip
import io
import json
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, DataError, IntegrityError, connections, transaction
from django.utils import timezone

from accounts.models import Account
from hours.upgrade import finish_upgrade
from operations import tables
from wards.models import Ward

FORMAT = 1
SCRATCH = "restoring"
LONGEST_LINE = 2**28
ENCODER = json.JSONEncoder(default=str, separators=(",", ":"))

Counts = dict[str, int]
Tell = Callable[[str], object]


class BackupError(Exception):
    pass


def write_backup(file: IO[bytes], alias: str = DEFAULT_DB_ALIAS) -> Counts:
    """Writes the whole hospital to a file, and returns each table's number of rows. Raises BackupError."""
    counts: Counts = {}
    with tables.snapshot(alias), io.BufferedWriter(gzip.GzipFile("", "wb", 6, file, mtime=0)) as packed:

        def put(entry: Any) -> None:
            packed.write(ENCODER.encode(entry).encode() + b"\n")

        if not (migrations := tables.applied(alias)):
            raise BackupError("there is no hospital in this database")
        check_known(migrations, "this database")
        release = version("wardroster")
        put({"backup": FORMAT, "wardroster": release, "made_at": timezone.now(), "migrations": migrations})
        for name, table in sorted(tables.tables_at(migrations).items()):
            put({"table": name, "columns": tables.columns(table)})
            counts[name] = 0
            for row in tables.rows(table, alias):
                put(row)
                counts[name] += 1
            put({"rows": counts[name]})
    return counts


def restore_backup(file: IO[bytes], *, replace: bool = False, tell: Tell = str) -> Counts:
    """Reads a backup, all or nothing, into an up-to-date database. Returns its rows' counts. Raises BackupError.

    `tell` gets each line of the list of hours that change, if the backup is from an earlier release.
    """
    if not replace and (Ward.objects.exists() or Account.objects.exclude(last_login=None).exists()):
        raise BackupError("this database has a hospital in it; add --replace to put the backup in its place")
    try:
        with gzip.open(file) as unpacked:
            entries = map(json.loads, iter(lambda: unpacked.readline(LONGEST_LINE), b""))
            migrations = manifest_of(next(entries))
            if migrations != tables.known():
                return upgrade(entries, migrations, tell)
            with transaction.atomic():
                Session.objects.all().delete()  # an id may now be someone else's
                return load(entries, migrations, DEFAULT_DB_ALIAS)
    except (
        *(gzip.BadGzipFile, EOFError, zlib.error, StopIteration, RecursionError),
        *(ValueError, LookupError, TypeError, ValidationError, IntegrityError, DataError),
    ) as error:
        raise BackupError(f"this is no backup, or it is damaged or cut short ({type(error).__name__})") from None


def manifest_of(entry: Any) -> list[tables.Migration]:
    """The migrations that a backup's first entry lists. Raises BackupError if it is from a later release."""
    if entry["backup"] != FORMAT:
        raise BackupError("this backup is from a later release of wardroster; upgrade first")
    migrations = sorted((app, name) for app, name in entry["migrations"])
    check_known(migrations, "this backup")
    return migrations


def check_known(migrations: list[tables.Migration], what: str) -> None:
    if set(migrations).difference(tables.known()):
        raise BackupError(f"{what} is from a later release of wardroster; upgrade first")


def load(entries: Iterator[Any], migrations: list[tables.Migration], alias: str) -> Counts:
    wanted, counts = tables.tables_at(migrations), {}
    with tables.emptied(alias, wanted.values()):
        for heading in entries:
            table = wanted[heading["table"]]
            indexes = [heading["columns"].index(column) for column in tables.columns(table)]
            rows = rows_of_a_table(entries)
            counts[heading["table"]] = tables.fill(table, alias, ([row[index] for index in indexes] for row in rows))
        if counts.keys() != wanted.keys():
            raise EOFError
    return counts


def rows_of_a_table(entries: Iterator[Any]) -> Iterator[list[Any]]:
    for count, entry in enumerate(entries):
        if entry == {"rows": count}:
            return
        yield entry
    raise EOFError


def upgrade(entries: Iterator[Any], migrations: list[tables.Migration], tell: Tell) -> Counts:
    """Restores an earlier release's backup, by way of a scratch database that goes through the later migrations."""
    with scratch_database() as folder, (folder / "upgraded").open("w+b") as file:
        tables.create(SCRATCH, migrations)
        load(entries, migrations, SCRATCH)
        with step_of_upgrade():
            tables.migrate(SCRATCH, tables.known())
        write_backup(file, SCRATCH)
        file.seek(0)
        with transaction.atomic():
            counts = restore_backup(file, replace=True)
            with step_of_upgrade():
                changed_hours = finish_upgrade()
    for line in changed_hours:
        tell(line)
    return counts


@contextmanager
def step_of_upgrade() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # the backup is sound, and must not be thrown away as damaged
        raise BackupError(f"this backup is whole, but upgrading it failed ({error!r})") from error


@contextmanager
def scratch_database() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        own = {"ENGINE": "django.db.backends.sqlite3", "NAME": Path(folder) / "scratch.sqlite3", "OPTIONS": {}}
        connections.settings[SCRATCH] = connections.settings[DEFAULT_DB_ALIAS] | own
        try:
            yield Path(folder)
        finally:
            connections[SCRATCH].close()
            del connections[SCRATCH], connections.settings[SCRATCH]
