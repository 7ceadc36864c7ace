"""An upgrade is whole or not at all. `tests/releases/` has the upgrades themselves."""

import ast
import re
import sqlite3
from contextlib import closing, contextmanager

import dj_database_url
import pytest
from django.db import connection, migrations, models
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from operations import tables
from operations.backups import BackupError
from operations.upgrading import UpgradeError, safety_copy, upgraded_database
from roster_site import startup
from tests.migrated import ROOT, lay_sqlite
from tests.operations.test_backups import allow_scratch_database, backup, restore
from tests.racing import all_rows, on_postgresql, other_database
from tests.servers import own_database
from tests.small_ward import SmallWard
from wards.models import Nurse


def run(database, statement):
    with closing(sqlite3.connect(database)) as own, own:
        return own.execute(statement).fetchall()


@pytest.fixture
def database(tmp_path):
    """With a row that is still in the log, because a connection is open."""
    with closing(sqlite3.connect(path := tmp_path / "wardroster.sqlite3")) as other:
        other.executescript("PRAGMA journal_mode=WAL; CREATE TABLE nurse (name); INSERT INTO nurse VALUES ('Ann')")
        yield path


def test_the_copy_has_the_latest_changes(database):
    with safety_copy(database) as copy:
        run(database, "DELETE FROM nurse")
    assert (run(copy, "SELECT * FROM nurse"), run(database, "SELECT * FROM nurse")) == ([("Ann",)], [])


def test_an_upgrade_that_fails_leaves_the_database_as_it_was(database, transactional_db):
    def fail_half_way():
        run(database, "DROP TABLE nurse")
        run(database, "no statement")

    with pytest.raises(sqlite3.OperationalError, match="syntax"), safety_copy(database):
        fail_half_way()
    assert run(database, "SELECT * FROM nurse") == [("Ann",)] and not list(database.parent.glob("before-*"))


def test_without_a_copy_there_is_no_upgrade(tmp_path):
    (damaged := tmp_path / "wardroster.sqlite3").write_text("no database " * 100)
    with pytest.raises(UpgradeError, match="cannot copy the database"), safety_copy(damaged):
        pytest.fail("it went on")
    assert list(tmp_path.iterdir()) == [damaged]


def test_a_database_that_is_up_to_date_is_not_copied_and_a_later_one_is_refused(db):
    with upgraded_database() as copy:
        assert copy is None
    MigrationRecorder(connection).record_applied("wards", "9999_later")
    with pytest.raises(UpgradeError, match="later release"), upgraded_database():
        pass


def add_a_nurse(apps, editor):
    """On PostgreSQL, the check of her ward waits for the commit."""
    alias = editor.connection.alias
    ward = apps.get_model("wards", "Ward").objects.using(alias).create(name="New")
    person = apps.get_model("wards", "Person").objects.using(alias).create(name="Zoe")
    apps.get_model("wards", "Nurse").objects.using(alias).create(ward=ward, person=person, code="zoe")


def fail(apps, editor):
    raise ValueError("a fault in a migration")


SOUND = [migrations.RunPython(add_a_nurse), migrations.AddField("nurse", "later", models.IntegerField(null=True))]


@pytest.fixture
def later_release(monkeypatch):
    """Adds a migration for each of some operations."""

    def add(operations):
        loader = MigrationLoader(None)
        found, (last,) = loader.disk_migrations, loader.graph.leaf_nodes("wards")
        for number, operation in enumerate(operations):
            added = migrations.Migration(f"900{number}_later", "wards")
            added.dependencies, added.operations, last = [last], [operation], ("wards", added.name)
            found[last] = added
        known = {name: vars(loader)[name] for name in ("disk_migrations", "migrated_apps", "unmigrated_apps")}
        monkeypatch.setattr(MigrationLoader, "load_disk", lambda self: vars(self).update(known))

    return add


@contextmanager
def postgresql():
    with own_database() as variables, on_postgresql(variables["DATABASE_URL"]):
        yield


@pytest.fixture(params=["SQLite", pytest.param("PostgreSQL", marks=pytest.mark.server)])
def hospital(request, transactional_db, tmp_path):
    lay_sqlite({"WARDROSTER_DATA_DIR": tmp_path})
    file = connection.settings_dict | dj_database_url.parse(f"sqlite:///{tmp_path}/wardroster.sqlite3")
    with other_database(file | {"OPTIONS": {}}) if request.param == "SQLite" else postgresql():
        SmallWard()
        yield


def whole_database():
    """`SELECT *` shows a new column too."""
    return all_rows(), tables.applied("default")


@pytest.mark.slow
def test_a_release_is_applied_whole_or_not_at_all(hospital, later_release, monkeypatch):
    before = whole_database()
    later_release([*SOUND, migrations.RunPython(fail)])
    with pytest.raises(ValueError, match="a fault in a migration"):
        startup.migrate()
    assert whole_database() == before
    monkeypatch.undo()
    later_release(SOUND)
    with pytest.raises(BackupError, match="damaged"), startup.migrated():
        restore(b"no backup")
    assert whole_database() == before
    startup.migrate()
    assert Nurse.objects.filter(code="zoe").exists() and ("wards", "9001_later") in tables.applied("default")


@pytest.mark.slow
def test_a_backup_whose_upgrade_fails_changes_nothing_and_is_not_called_damaged(
    transactional_db, later_release, monkeypatch
):
    small = SmallWard()
    old = backup()
    small.publish()
    before = whole_database()
    later_release([migrations.RunPython(fail)])
    allow_scratch_database(monkeypatch)
    with pytest.raises(BackupError, match="whole, but upgrading it failed"):
        restore(old)
    assert whole_database() == before


IN_A_SCHEMA = re.compile(
    r"core\.alphabet\.Alphabetical|accounts\.languages\.current_language"
    r"|wards\.models\.(fields\.validate_\w+|ward\.usual_weekend|posts\.every_day)"
)
"""What a column may name: an order, a validator or a default."""


def logic_used_by(source):
    """The product's names in a migration, but for those with which its class describes a column."""
    own, found = {path.parent.name for path in ROOT.glob("*/__init__.py")}, set()
    for part in ast.parse(source).body:
        for node in ast.walk(part):
            if isinstance(node, ast.ImportFrom) and (node.level or node.module.split(".")[0] in own):
                found.add(node.module)
            elif isinstance(node, ast.Import):
                found |= {each.name for each in node.names if each.asname and each.name.split(".")[0] in own}
        if not isinstance(part, ast.Import):
            names = {ast.unparse(node) for node in ast.walk(part) if isinstance(node, ast.Attribute)}
            imported = set(re.findall(r"^\s*import ([\w.]+)", source, re.MULTILINE))
            used = {name for name in names if name.split(".")[0] in own and name.rpartition(".")[0] in imported}
            found |= {name for name in used if not (isinstance(part, ast.ClassDef) and IN_A_SCHEMA.fullmatch(name))}
    return found


def test_no_migration_calls_the_product_or_leaves_its_transaction():
    assert logic_used_by("from wards.calendar.holidays import named_holidays") == {"wards.calendar.holidays"}
    assert logic_used_by("import core.dates\ndef step(): core.dates.span()") == {"core.dates.span"}
    for path in ROOT.glob("*/migrations/0*.py"):
        assert logic_used_by(path.read_text()) == set(), path
    assert all(each.atomic for each in MigrationLoader(None).disk_migrations.values())
