"""Requests that meet in the middle, from threads that share the test's database."""

import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from copy import deepcopy

import dj_database_url
from django.db import connection, connections, transaction

from tests.processes import wait_for
from tests.steps import Visitor


@contextmanager
def shared_database(folder):
    """SQLite's test database is in memory, where writers fail instead of waiting. A file locks as on a real site."""
    own = connections["default"]
    if own.vendor != "sqlite":
        yield
        return
    own.ensure_connection()
    with closing(sqlite3.connect(folder / "shared.sqlite3")) as file:
        own.connection.backup(file)
    with other_database(own.settings_dict | {"NAME": folder / "shared.sqlite3"}):
        yield


@contextmanager
def on_postgresql(url):
    """Whatever database the other tests use. The one at that address is from `own_database`."""
    with other_database(connection.settings_dict | {"OPTIONS": {}} | dj_database_url.parse(url)):
        yield


@contextmanager
def other_database(settings):
    """In place of the test's own, for every thread."""
    own = connections["default"]
    connections.settings["default"] = settings
    connections["default"] = connections.create_connection("default")
    try:
        yield
    finally:
        connection.close()
        connections.settings["default"], connections["default"] = own.settings_dict, own


@contextmanager
def racers(count):
    """Gives an `at_once` whose threads keep their connections: a connection's first query on each table is slow."""
    threads = [ThreadPoolExecutor(1) for _racer in range(count)]

    def race(*calls):
        meeting = threading.Barrier(count, timeout=60)
        running = [thread.submit(after_meeting, meeting, call) for thread, call in zip(threads, calls, strict=True)]
        wait(running)
        return [each.result() for each in running]

    try:
        yield race
    finally:
        for thread in threads:
            thread.submit(connections.close_all)
            thread.shutdown()


def after_meeting(meeting, call):
    has_met = False

    def meet(execute, sql, *rest):
        nonlocal has_met
        if not has_met and (not sql.startswith("SELECT") or sql.endswith(" UPDATE")):
            has_met = True
            with suppress(threading.BrokenBarrierError):
                meeting.wait()
        return execute(sql, *rest)

    try:
        with connection.execute_wrapper(meet):
            return call()
    finally:
        meeting.abort()  # or the others would wait for one that writes nothing


def at_once(*calls):
    """Each waits for the others before it first locks or writes, so all act on whatever they read without a lock."""
    with racers(len(calls)) as race:
        return race(*calls)


def other_tab(visitor):
    """With the same session."""
    tab = Visitor(visitor.ward)
    tab.cookies = deepcopy(visitor.cookies)
    return tab


def all_rows():
    tables = sorted(connection.introspection.django_table_names())
    queries = [f"SELECT * FROM {table} ORDER BY 1" for table in tables]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":  # in one exchange with the server
            found = [cursor.execute(";".join(queries)).fetchall()]
            while cursor.nextset():
                found.append(cursor.fetchall())
        else:
            found = [cursor.execute(query).fetchall() for query in queries]
    return dict(zip(tables, found, strict=True))


@contextmanager
def undone(before=None):
    """Puts every row back afterwards, which a rollback cannot do for other threads. `before` is from `all_rows`."""
    before = before or all_rows()
    try:
        yield
    finally:
        changed = [table for table, rows in all_rows().items() if rows != before[table]]
        with transaction.atomic(), connection.cursor() as cursor:
            for table in changed:
                cursor.execute(f"DELETE FROM {table}")
                if rows := before[table]:
                    cursor.executemany(f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(rows[0]))})", rows)


class Holder:
    """A transaction on PostgreSQL that has done its work and not committed, and so holds all its locks."""

    def __init__(self, pool, call):
        self.pool, self.has_worked, self.may_commit = pool, threading.Event(), threading.Event()
        self.running = self.start(lambda: self.hold(call))
        wait_for(lambda: self.has_worked.is_set() or (self.running.done() and self.running.result()))

    def hold(self, call):
        with transaction.atomic():
            call()
            self.has_worked.set()
            self.may_commit.wait()

    def start(self, call):
        def run():
            with closing(connections["default"]):
                return call()

        return self.pool.submit(run)

    def beside(self, call):
        """Starts it in another thread, and returns its future once it has ended or waits for a lock."""
        already, future = waiting_for_locks(), self.start(call)
        wait_for(lambda: future.done() or waiting_for_locks() > already)
        return future


def waiting_for_locks():
    with connection.cursor() as cursor:
        here = "datname = current_database() AND wait_event_type = 'Lock'"
        return cursor.execute(f"SELECT count(*) FROM pg_stat_activity WHERE {here}").fetchone()[0]


@contextmanager
def uncommitted(call):
    """It commits at the end of the block. So what has ended inside the block did not wait for it."""
    with ThreadPoolExecutor(8) as pool:
        holder = Holder(pool, call)
        try:
            yield holder
        finally:
            holder.may_commit.set()
        holder.running.result()
