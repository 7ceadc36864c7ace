"""A database's tables as its own migrations left them, whichever release that was."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from django.core.management.color import no_style
from django.db import connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Field, JSONField, Model

Migration = tuple[str, str]
Table = type[Model]

PASSING = ("auth", "contenttypes", "operations", "sessions")
"""The apps that no backup has, because their rows come back by themselves, such as sessions and workers."""
BATCH = 200


def applied(alias: str) -> list[Migration]:
    return sorted(key for key in MigrationLoader(connections[alias]).applied_migrations if key[0] not in PASSING)


def known() -> list[Migration]:
    return sorted(key for key in MigrationLoader(None).graph.nodes if key[0] not in PASSING)


def migrate(alias: str, migrations: list[Migration]) -> None:
    """Applies migrations, forward only. Django gets only the last ones as targets: it would roll back to any other."""
    executor = MigrationExecutor(connections[alias])
    graph = executor.loader.graph
    last = [key for key in migrations if not any(child.key in migrations for child in graph.node_map[key].children)]
    executor.migrate([key for key in last if key not in executor.loader.applied_migrations])


def create(alias: str, migrations: list[Migration]) -> None:
    """Makes the tables that these migrations lead to in an empty database, without going through each of them."""
    executor = MigrationExecutor(connections[alias])
    with connections[alias].schema_editor() as editor:
        for model in executor.loader.project_state(migrations).apps.get_models():
            editor.create_model(model)
    needed = {key for migration in migrations for key in executor.loader.graph.forwards_plan(migration)}
    executor.recorder.ensure_schema()
    with transaction.atomic(alias):
        for app, name in needed:
            executor.recorder.record_applied(app, name)


def tables_at(migrations: Collection[Migration]) -> dict[str, Table]:
    models = MigrationLoader(None).project_state(list(migrations)).apps.get_models(include_auto_created=True)
    return {model._meta.label_lower: model for model in models if model._meta.app_label not in PASSING}


def columns(table: Table) -> list[str]:
    return [field.attname for field in table._meta.concrete_fields]


def rows(table: Table, alias: str) -> Iterator[tuple[Any, ...]]:
    return table._base_manager.using(alias).order_by("pk").values_list(*columns(table)).iterator(BATCH)


@contextmanager
def snapshot(alias: str) -> Iterator[None]:
    """Reads the database as it is at one moment, and holds up no one who writes."""
    connection = connections[alias]
    connection.ensure_connection()
    mode = vars(connection).get("transaction_mode")  # SQLite's, which would take the lock for writing
    vars(connection)["transaction_mode"] = None
    try:
        with transaction.atomic(alias):
            if connection.vendor == "postgresql":
                connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    finally:
        vars(connection)["transaction_mode"] = mode


@contextmanager
def emptied(alias: str, tables: Collection[Table]) -> Iterator[None]:
    """Empties tables for a `with` block to fill. Others see the old rows until it ends, and an error restores them."""
    connection = connections[alias]
    names = [connection.ops.quote_name(table._meta.db_table) for table in tables]
    with transaction.atomic(alias), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(f"LOCK TABLE {', '.join(names)} IN EXCLUSIVE MODE")
        for name in names:
            cursor.execute(f"DELETE FROM {name}")
        yield
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables)):
            cursor.execute(statement)
        analyse(alias, [table._meta.db_table for table in tables])


def analyse(alias: str, names: Iterable[str]) -> None:
    """Updates PostgreSQL's statistics of these tables, or it would scan every wish to find one ward's."""
    if (connection := connections[alias]).vendor == "postgresql":
        connection.cursor().execute(f"ANALYZE {', '.join(map(connection.ops.quote_name, names))}")


def fill(table: Table, alias: str, new: Iterable[Iterable[Any]]) -> int:
    """Inserts rows into a table, and returns how many. It makes no object of a row, because a hospital has millions."""
    connection, fields = connections[alias], table._meta.concrete_fields
    quoted, converters = connection.ops.quote_name, [converter(field, alias) for field in fields]
    target = f"{quoted(table._meta.db_table)} ({', '.join(quoted(field.column or '') for field in fields)})"
    stored = ([convert(value) for convert, value in zip(converters, row, strict=True)] for row in new)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in stored:
                    copy.write_row(row)
        else:
            insert = f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(fields))})"
            cursor.executemany(insert, stored)  # type: ignore[arg-type]  # any iterable will do
        return max(0, int(cursor.rowcount))


def converter(field: Field, alias: str) -> Callable[[Any], Any]:
    """A function from a backup's value to the database's. It is cached, because most columns repeat a few values."""
    connection = connections[alias]

    def convert(value: Any) -> Any:
        return field.get_db_prep_save(field.to_python(value), connection)

    return convert if isinstance(field, JSONField) else lru_cache(maxsize=4096, typed=True)(convert)
