import gzip
import io
import json
import random
import stat
import threading

import psycopg
import pytest
from django.contrib.sessions.models import Session
from django.db.backends.base.base import BaseDatabaseWrapper

from operations import backups, tables
from operations.backups import BackupError, restore_backup, write_backup
from tests.hospital import Reader, seeded
from tests.migrated import lay_sqlite
from tests.operations.everything import everything, readings, records
from tests.processes import ALONE, running_site, wardroster
from tests.servers import own_database
from wards.models import Ward


def backup():
    write_backup(file := io.BytesIO())
    return file.getvalue()


def restore(content):
    return restore_backup(io.BytesIO(content), replace=True)


def rewritten(content, change):
    return gzip.compress(
        b"\n".join(json.dumps(e).encode() for e in change(list(map(json.loads, gzip.decompress(content).splitlines()))))
    )


@pytest.fixture
def hospital(transactional_db):
    everything()
    return backup()


@pytest.mark.slow
def test_a_backup_has_every_kind_of_record_and_restores_them_whole(hospital):
    assert [table for table, rows in records(hospital).items() if not rows] == []
    before = readings()
    Ward.objects.update(name="Changed since")
    with pytest.raises(BackupError, match="add --replace"):
        restore_backup(io.BytesIO(hospital))
    restore(hospital)
    assert (records(backup()), readings()) == (records(hospital), before)
    assert not Session.objects.exists()
    assert Ward.objects.create(name="New").pk > max(ward["id"] for ward in records(hospital)["wards.ward"])


@pytest.mark.slow
def test_a_damaged_backup_changes_nothing(hospital):
    chance = random.Random(0)
    flipped = [
        hospital[:at] + bytes([hospital[at] ^ 16]) + hospital[at + 1 :]
        for at in chance.sample(range(20, len(hospital)), 3)
    ]
    no_ending, no_ward = (
        rewritten(hospital, lambda entries: entries[:-1]),
        rewritten(hospital, lambda entries: [e for e in entries if not (isinstance(e, list) and "Melati" in e)]),
    )
    Ward.objects.update(name="Changed since")
    now = records(backup())
    for content in (b"", b"text", gzip.compress(b"[]"), hospital[:-3], hospital[:9000], no_ending, no_ward, *flipped):
        with pytest.raises(BackupError, match="damaged or cut short"):
            restore(content)
    later = rewritten(hospital, lambda entries: [entries[0] | {"migrations": [["wards", "9999_later"]]}])
    with pytest.raises(BackupError, match="later release"):
        restore(later)
    assert records(backup()) == now


@pytest.mark.slow
def test_a_backup_from_before_a_migration_goes_through_it(hospital, monkeypatch):
    """As if imports had come later."""
    with monkeypatch.context() as earlier:
        earlier.setattr(tables, "applied", lambda alias: [key for key in tables.known() if key[0] != "imports"])
        old = backup()
    allow_scratch_database(monkeypatch)
    restore(old)
    assert records(backup()) == records(old) | {
        f"imports.{name}": [] for name in ("codemeaning", "namemeaning", "keptlayout")
    }


def allow_scratch_database(monkeypatch):
    """Django's tests refuse a connection to any database that they did not make."""
    patched = BaseDatabaseWrapper.ensure_connection

    def ensure_connection(self):
        return (self.connection or self.connect()) if self.alias == backups.SCRATCH else patched(self)

    monkeypatch.setattr(BaseDatabaseWrapper, "ensure_connection", ensure_connection)


def test_a_hospital_moves_from_sqlite_to_postgresql_while_both_sites_run(tmp_path):
    old, file = tmp_path / "old", tmp_path / "hospital.backup"
    facts, saved, is_done = seeded({"WARDROSTER_DATA_DIR": str(old)}), [], threading.Event()
    with running_site("web", old, *ALONE, DATABASE_URL="") as site:
        nurse = Reader(site.url, facts["nurse"])

        def keep_saving():
            while not is_done.wait(0.05):
                saved.append(
                    nurse.request(
                        facts["score"], {"day": "2099-06-01", "state": "M", "score": 1 + len(saved) % 5}
                    ).status
                )

        (saving := threading.Thread(target=keep_saving)).start()
        done = wardroster("backup", file, "--data-dir", old)
        is_done.set()
        saving.join()
    assert done.returncode == 0 and "wards: 4, nurses: 50, published versions: 2" in done.stderr
    assert set(saved) == {200} and stat.S_IMODE(file.stat().st_mode) == 0o600
    assert "exists already" in wardroster("backup", file, "--data-dir", old).stderr

    with own_database() as new, running_site("web", tmp_path / "new", *ALONE, SECRET_KEY="k" * 50, **new) as site:
        assert Reader(site.url).status("/healthz") == 200
        assert wardroster("restore", file, SECRET_KEY="k" * 50, **new).returncode == 0
        with psycopg.connect(new["DATABASE_URL"]) as database:  # without statistics, the pages crawl
            assert database.execute("SELECT 1 FROM pg_stats WHERE tablename = 'preferences_wish'").fetchone()
        assert wardroster("backup", tmp_path / "again", SECRET_KEY="k" * 50, **new).returncode == 0
        assert Reader(site.url, facts["top"]).status(facts["week"]) == 302  # to sign in again
    assert records((tmp_path / "again").read_bytes()) == records(file.read_bytes())


def test_every_kind_of_record_goes_from_sqlite_to_postgresql_and_back(hospital, tmp_path):
    """By the commands. The first backup is of this test's own database."""
    (file := tmp_path / "first").write_bytes(hospital)
    with own_database() as postgres:
        for name, variables in (("sqlite", {}), ("postgres", postgres), ("back", {})):
            location = ("--data-dir", tmp_path / name)
            if name != "back":  # which stays a restore into a folder that is not there yet
                lay_sqlite({"WARDROSTER_DATA_DIR": tmp_path / name, **variables})
            assert wardroster("restore", file, *location, **variables).returncode == 0
            assert wardroster("backup", file := tmp_path / f"{name}.backup", *location, **variables).returncode == 0
            assert records(file.read_bytes()) == records(hospital), name


@pytest.mark.parametrize("command", [("backup", "-"), ("restore", "-", "--replace"), ("health", "rosters")])
@pytest.mark.slow
def test_a_mistyped_folder_is_not_taken_for_a_hospital(tmp_path, command):
    done = wardroster(*command, "--data-dir", tmp_path / "mistyped")
    assert done.returncode == 2 and "there is no hospital in" in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_backup_in_a_later_format_or_without_one_table_changes_nothing(transactional_db):
    Ward.objects.create(name="Melati")
    whole = backup()

    def without_the_last_table(entries):
        return entries[: max(n for n, entry in enumerate(entries) if isinstance(entry, dict) and "columns" in entry)]

    Ward.objects.update(name="Changed since")
    with pytest.raises(BackupError, match="later release"):
        restore(rewritten(whole, lambda entries: [entries[0] | {"backup": backups.FORMAT + 1}, *entries[1:]]))
    with pytest.raises(BackupError, match="damaged or cut short"):
        restore(rewritten(whole, without_the_last_table))
    assert Ward.objects.get().name == "Changed since"


def test_a_database_that_was_never_set_up_gives_no_backup(transactional_db, monkeypatch):
    monkeypatch.setattr(tables, "applied", lambda alias: [])
    with pytest.raises(BackupError, match="no hospital in this database"):
        backup()
