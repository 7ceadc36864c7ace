"""What a release stored opens whole: its backup, and its database where it lies, on SQLite and on PostgreSQL."""

import gzip
import json
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import datetime
from pathlib import Path

import psycopg
import pytest

from hours.upgrade import recounted
from rosters.record.writing import rebuild
from tests.hospital import ROOT, Reader
from tests.operations.everything import open_every_record, payrolls, readings, records
from tests.operations.test_backups import allow_scratch_database, backup, restore
from tests.processes import ALONE, environment, running_site, wardroster
from tests.releases.replies import api_replies, feed_events
from tests.rosters.record.test_record import stored_rows
from tests.servers import own_database
from wards.models import Period, Ward

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/hospital.backup"))
PART_TIMERS_LEAVE = ("143.00,18.00,161.00", "143.00,14.40,157.40")
"""0.1.0 paid a full-timer's leave to someone on 80%."""
RENAMED = {"duties": "fixed shifts", "sheets": "wishes", "history": "days before"}
"""What 0.2.0 called some inputs when they had changed, and what they are called."""
UNPUBLISHED_LEAVE = {"0.2.0": ("Version 20", "n07")}
"""Two days in an open period, which were approved after its last version and so credited nothing."""
KEY = {"SECRET_KEY": "k" * 50}


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture
def opens_whole(release, transactional_db, monkeypatch, time_machine):
    """Restores a backup that was made of the release's hospital, and holds it to all that the release recorded."""

    def opens_whole(content):
        allow_scratch_database(monkeypatch)
        restore(content)
        check_records(release)
        read = json.loads((release / "readings.json").read_text())
        for reading in read.values():
            reading["changed"] = [RENAMED.get(name, name) for name in reading["changed"]]
        if (path := release / "replies.json").exists():  # 0.1.0 had no API
            replies = json.loads(path.read_text())
            time_machine.move_to(datetime.fromisoformat(replies["at"]))
            count_outstanding_facts(replies, read)
            assert feed_events() == replies["feeds"]
            assert cut_to(replies["api"], api_replies(replies["token"])) == replies["api"]
        assert readings() == read
        check_payrolls(release)

    return opens_whole


def count_outstanding_facts(replies, read):
    """Corrects what 0.2.0 said where it overlooked an absence, because no roster had been published with it."""
    del replies["feeds"]["invented"]["583fd6ae-171a-57bb-ac04-af8ad86ccdf9"]  # a shift on a day of leave
    *_earlier, gwen = (row for row in replies["api"]["wards/8/hours"] if row["staff_id"] == "n07")
    gwen.update(credited=gwen["credited"] + 8, balance=gwen["balance"] + 8)
    read["Draft 21"]["changed"] += ["hours due"]  # the period after that leave


def cut_to(old, new):
    """`new` without the keys that have been added since `old`, at any depth."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: cut_to(old[key], new[key]) for key in old}
    if isinstance(old, list) and isinstance(new, list):
        return [cut_to(*pair) for pair in zip(old, new, strict=True)]
    return new


def check_records(release):
    """A migration that moves a value must say here where to."""
    now, then = records(backup()), records((release / "hospital.backup").read_bytes())
    put_copies_back(now, then)
    put_people_back(now, then)
    then.pop("rosters.hoursstamp", None)  # remembered sums, which are worked out again
    for table, rows in then.items():
        assert rows and [{key: new[key] for key in old} for old, new in zip(rows, now[table], strict=True)] == rows


def put_people_back(now, then):
    """A nurse's name and account went to their person, and whoever had no person got one."""
    people = {person["id"]: person for person in now["wards.person"]}
    known = {person["id"] for person in then.get("wards.person", ())}
    for nurse in now["wards.nurse"]:
        person = people[nurse["person_id"]]
        nurse.update(name=person["name"], account_id=None if nurse["source"] else person["account_id"])
        nurse["person_id"] = person["id"] if person["id"] in known else None
    kept = [person for key, person in people.items() if key in known]
    now["wards.person"] = [person if person["is_bank"] else person | {"account_id": None} for person in kept]


def put_copies_back(now, then):
    """Another ward's copy of a leave went into its original, which has its id. That ward sees it under its match."""
    wards = {nurse["id"]: nurse["ward_id"] for nurse in now["wards.nurse"]}
    names = {kind["id"]: kind["hospital_name"] for kind in now["wards.leavekind"]}
    matches = {(kind["ward_id"], kind["hospital_name"]): kind["id"] for kind in now["wards.leavekind"]}
    memberships = {entry["id"]: entry["nurse_id"] for entry in then["wards.leave"]}
    copies = []
    for entry in now["wards.leave"]:
        entry["original_id"] = None
        for key, hr_id in entry["former_ids"].items():
            membership = memberships[int(key)]
            own = {
                "id": int(key),
                "nurse_id": membership,
                "hr_id": hr_id,
                "hours": entry["hours_by_place"].get(str(membership)),
            }
            kind = matches[wards[membership], names[entry["kind_id"]]]
            copies.append(entry | own | {"kind_id": kind, "original_id": entry["id"]})
    now["wards.leave"] = sorted([*now["wards.leave"], *copies], key=lambda entry: entry["id"])


def check_payrolls(release):
    paid, today = json.loads((release / "payrolls.json").read_text().replace(*PART_TIMERS_LEAVE)), payrolls()
    assert paid
    changed = set()
    for version, rows in paid.items():
        pairs = zip(rows, today[version], strict=True)
        changed |= {(version, old.split(",")[1]) for old, new in pairs if new[: len(old)] != old}
    listed = set()
    for ward in Ward.objects.all():
        for recount, figures in recounted(ward):
            if not recount.is_held:
                listed |= {(f"Version {recount.period.versions.last().pk}", each.staff) for each in figures}
    assert changed == listed == {UNPUBLISHED_LEAVE.get(release.name)} - {None}


def contents(database):
    with closing(sqlite3.connect(database)) as connection:
        return list(connection.iterdump())


def test_each_release_is_kept():
    assert [path.name for path in RELEASES] == ["0.1.0", "0.2.0"]


@pytest.mark.slow
def test_its_backup(release, opens_whole):
    """The other ways are held to the same records, so each record's page is opened only here."""
    opens_whole((release / "hospital.backup").read_bytes())
    assert open_every_record() > 60
    migrated = stored_rows()
    for period in Period.objects.filter(is_published=True):
        rebuild(period)
    assert migrated and stored_rows() == migrated


def test_its_sqlite_database_is_copied_and_then_upgraded_in_place(release, opens_whole, tmp_path):
    (data := tmp_path / "data").mkdir()
    (database := data / "wardroster.sqlite3").write_bytes(
        gzip.decompress((release / "wardroster.sqlite3.gz").read_bytes())
    )
    before = contents(database)
    with running_site("web", data, *ALONE, DATABASE_URL="") as site:
        assert Reader(site.url).status("/healthz") == 200
    (copy,) = data.glob("before-upgrade-*")
    assert contents(copy) == before != contents(database) and str(copy) in site.log.read_text()
    assert wardroster("backup", tmp_path / "upgraded", "--data-dir", data).returncode == 0
    opens_whole((tmp_path / "upgraded").read_bytes())


def test_its_postgresql_database_is_upgraded_in_place_by_two_sites_at_once(release, opens_whole, tmp_path):
    with own_database(empty=True) as database:
        unpack = [sys.executable, "-m", "tests.releases.unpack", release / "hospital.backup"]
        subprocess.run(unpack, env=environment(**database, **KEY), cwd=ROOT, check=True)
        with (
            running_site("web", tmp_path / "one", *ALONE, **database, **KEY) as one,
            running_site("web", tmp_path / "other", *ALONE, **database, **KEY) as other,
            psycopg.connect(database["DATABASE_URL"]) as connection,
        ):
            assert [Reader(site.url).status("/healthz") for site in (one, other)] == [200, 200]
            own = "SELECT oid FROM pg_database WHERE datname = current_database()"
            locks = connection.execute(f"SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND database = ({own})")
            assert locks.fetchall() == []
        assert wardroster("backup", tmp_path / "upgraded", **database, **KEY).returncode == 0
    opens_whole((tmp_path / "upgraded").read_bytes())
