import os
import shutil
import time
from datetime import datetime
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.processes import running_site

NOW = datetime.fromisoformat("2036-05-12T05:00+07:00")  # its month ends in the middle of a weekend
PATIENCE = int(os.environ.get("TEST_PATIENCE", 120_000))  # milliseconds; these tests time nothing
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def browser():
    """The machine's own Chromium or Chrome. CI must have one."""
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium: install it, or name it in CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def open_page(browser):
    contexts, errors = [], []

    def open_page(url, *, phone=False):
        size = {"width": 375, "height": 740} if phone else {"width": 1366, "height": 768}
        contexts.append(browser.new_context(viewport=size, has_touch=phone))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def demo(tmp_path):
    """On the morning of a fixed day, because what can be swapped or repaired depends on the date."""
    clock = {"PYTHONPATH": str(Path(__file__).parent / "clock"), "TEST_CLOCK_AHEAD": str(NOW.timestamp() - time.time())}
    with running_site("demo", tmp_path / "data", **clock) as site:
        yield site
