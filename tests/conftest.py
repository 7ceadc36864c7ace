"""The fixed cast: a small ward with a nurse, her colleague, a head and an admin, and another ward with its own."""

import gc
import sqlite3
from contextlib import closing
from types import SimpleNamespace

import psycopg
import pytest
from _pytest import runner
from django.db import connection

import roster_site.celery  # noqa: F401
from accounts.invitations import create_account
from solver.runtime.process import NURSERIES, OBJECTS_BETWEEN_COLLECTIONS, warm_starts
from solver.runtime.stack import on_a_roomy_stack
from tests.migrated import postgresql_template, sqlite_template
from tests.quick import markers_for
from tests.servers import POSTGRES
from tests.small_ward import SmallWard
from tests.steps import Visitor, member, set_up_ward


def pytest_itemcollected(item):
    for name in markers_for(item):
        item.add_marker(name)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_protocol(item, nextitem):
    return on_a_roomy_stack(runner.pytest_runtest_protocol, item, nextitem)


def pytest_collection_finish():
    gc.freeze()  # or every full collection walks all that was imported
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings):
    """Has pytest-django find its database migrated."""
    if connection.vendor == "postgresql":
        with psycopg.connect(POSTGRES, autocommit=True) as server:
            connection.settings_dict["TEST"]["TEMPLATE"] = postgresql_template(server, POSTGRES)
        yield
        return
    with closing(sqlite3.connect(connection.creation._get_test_db_name(), uri=True)) as in_memory:
        with closing(sqlite3.connect(sqlite_template())) as template:
            template.backup(in_memory)
        yield  # it lasts while a connection is open


@pytest.fixture(scope="session", autouse=True)
def solves_start_warm():
    with warm_starts():
        yield


@pytest.fixture(scope="module", autouse=True)
def marked_solves_start_cold(request, solves_start_warm):
    token = NURSERIES.set(None if request.node.get_closest_marker("cold") else NURSERIES.get(None))
    yield
    NURSERIES.reset(token)


@pytest.fixture
def cast(db):
    period = set_up_ward()
    ward = period.ward
    nurses = list(ward.nurses.all())
    return SimpleNamespace(
        ward=ward,
        period=period,
        nurses=nurses,
        head=member(ward, "head", "head", nurses[0]),
        nurse=member(ward, "nurse", nurse=nurses[1]),
        colleague=member(ward, "colleague", nurse=nurses[2]),
        admin=member(ward, "admin", "admin"),
        hospital_admin=Visitor(ward, create_account("top", username="top", is_hospital_admin=True)),
    )


@pytest.fixture
def small(db):
    return SmallWard()
