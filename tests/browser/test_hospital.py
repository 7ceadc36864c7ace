"""An empty hospital on PostgreSQL and Redis, run by the commands of docker-compose.yml."""

import os
import secrets
import shlex
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
import redis
import yaml
from playwright.sync_api import expect

from tests.processes import BIN, environment, running_site

POSTGRES = os.environ.get("TEST_POSTGRES_URL", "postgres://postgres@127.0.0.1/postgres")
REDIS = os.environ.get("TEST_REDIS_URL", "redis://127.0.0.1:6379/0")
SERVICES = yaml.safe_load((Path(__file__).parents[2] / "docker-compose.yml").read_text())["services"]


@pytest.fixture
def hospital():
    """The variables for a database and a queue of this test's own."""
    name, broker = f"wardroster_test_{secrets.token_hex(6)}", redis.Redis.from_url(REDIS)
    try:
        broker.ping()
        server = psycopg.connect(POSTGRES, autocommit=True)
    except (psycopg.OperationalError, redis.ConnectionError) as error:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs PostgreSQL and Redis: {error}")
    with server:
        server.execute(f"CREATE DATABASE {name}")
        database = urlsplit(POSTGRES)._replace(path=name).geturl()
        yield {"DATABASE_URL": database, "BROKER_URL": REDIS, "BROKER_PREFIX": name, "SECRET_KEY": name * 2}
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")
    for key in broker.scan_iter(f"{name}*"):
        broker.delete(key)


def test_from_the_first_run_to_a_roster(open_page, hospital, tmp_path):
    assert SERVICES["web"]["command"].endswith("--workers 0")
    with running_site("serve", tmp_path / "data", "--workers", "0", **hospital) as site:
        page = open_page(site.printed(r"(http\S+/join/\S+)"))
        page.get_by_label("Your name").fill("Invented Admin")
        page.get_by_label("Username").fill("admin")
        page.get_by_label("Password", exact=True).fill("quiet-ward-at-night")
        page.get_by_label("Password again").fill("quiet-ward-at-night")
        page.get_by_role("button", name="Save and sign in").click()
        page.get_by_role("link", name="Set up a ward").click()
        page.get_by_role("link", name="Laundry").click()
        page.get_by_label("Name of the ward").fill("Laundry")
        page.get_by_role("button", name="Set up the ward").click()
        page.get_by_role("link", name="Rosters").click()
        page.locator("tbody a").click()
        page.get_by_role("button", name="Make roster").click()
        expect(page.locator("#progress")).to_contain_text("Waiting for a free worker")

        program, *arguments = shlex.split(SERVICES["worker"]["command"])
        worker = subprocess.Popen([BIN / program, *arguments], env=environment(**hospital), cwd=tmp_path)
        try:
            expect(page.locator("#outcome")).to_contain_text("Every goal is met")
            expect(page.locator(".grid tbody tr")).to_have_count(15)
        finally:
            worker.kill()
            worker.wait()
    assert not (tmp_path / "data").exists()
