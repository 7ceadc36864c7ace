import fcntl
import os
import re
import shutil
import time
from datetime import datetime
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.serving import own_server
from tests.markup import FullWard
from tests.processes import running_site
from tests.servers import lacking

NOW = datetime.fromisoformat("2036-05-12T05:00+07:00")  # its month ends in the middle of a weekend
PATIENCE = int(os.environ.get("TEST_PATIENCE", 120_000))  # milliseconds; these tests time nothing
POLICY_BROKEN = re.compile("Content.Security.Policy")
# Each page is soon left, so V8's optimising compilers and its small first heap cost more than they give back.
FOR_SHORT_VISITS = "--js-flags=--no-opt --no-maglev --min-semi-space-size=32"
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def browser():
    """The machine's own Chromium or Chrome. CI must have one."""
    names = (os.environ.get("CHROMIUM", "chromium-headless-shell"), "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if not path:
        lacking("Chromium: install it, or name it in CHROMIUM")
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")  # or Django takes Playwright's loop for asynchronous code
        yield playwright.chromium.launch(executable_path=path, args=[FOR_SHORT_VISITS])


@pytest.fixture
def violations():
    """Of the content security policy, on any page that a test opens."""
    found = []
    yield found
    assert found == []


@pytest.fixture
def open_page(browser, violations):
    contexts, errors = [], []

    def open_page(url, *, phone=False, locale="en-GB", cookies=()):
        size = {"width": 375, "height": 740} if phone else {"width": 1366, "height": 768}
        contexts.append(browser.new_context(viewport=size, has_touch=phone, locale=locale))
        contexts[-1].add_cookies([{"name": each.key, "value": each.value, "url": url} for each in cookies])
        contexts[-1].on("console", lambda said: POLICY_BROKEN.search(said.text) and violations.append(said.text))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


def clock(later=0):
    """The morning of a fixed day, because what can be swapped or repaired depends on the date."""
    ahead = NOW.timestamp() + later - time.time()
    return {"PYTHONPATH": str(Path(__file__).parent / "clock"), "TEST_CLOCK_AHEAD": str(ahead)}


@pytest.fixture(scope="session")
def sample_hospital(tmp_path_factory):
    """Made once for all of pytest's processes, because that takes solves."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "sample"
    folder.mkdir(exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "made").exists():
            with running_site("demo", folder / "data", DATABASE_URL="", **clock()) as site:
                assert site.url
            (folder / "made").touch()
    return folder / "data"


def running_demo(request, folder):
    if os.environ.get("TEST_DATABASE") != "postgres":
        shutil.copytree(request.getfixturevalue("sample_hospital"), folder / "data")
    return running_site("demo", folder / "data", **clock(later=600))


@pytest.fixture
def demo(request, tmp_path):
    with running_demo(request, tmp_path) as site:
        yield site


@pytest.fixture
def live_server(transactional_db, tmp_path):
    with own_server(tmp_path) as server:
        yield server


@pytest.fixture
def full(transactional_db):
    return FullWard("id")


@pytest.fixture
def visit(full, live_server, open_page):
    """On a server in this process, which starts sooner than the demo and has no workers."""

    def visit(persona, path, **options):
        cookies = full.visitors[persona].cookies.values()
        page = open_page(f"{live_server}/healthz", cookies=cookies, **options)
        page.goto(live_server + path)
        return page

    return visit
