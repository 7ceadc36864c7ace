"""Two people at once, on a real site of two processes, with each database."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial
from itertools import cycle
from types import SimpleNamespace

import pytest

from tests.hospital import Reader, seeded
from tests.processes import ALONE, running_site
from tests.servers import own_database


@pytest.fixture(scope="module", params=["SQLite", "PostgreSQL"])
def site(request, tmp_path_factory):
    data = tmp_path_factory.mktemp("site") / "data"
    # By its address, because a second server may not use a data folder's own database.
    sqlite = nullcontext({"DATABASE_URL": f"sqlite:///{data.with_name('races.sqlite3')}"})
    with own_database() if request.param == "PostgreSQL" else sqlite as database:
        facts = seeded({"WARDROSTER_DATA_DIR": str(data), **database})
        (same := data.with_name("same")).symlink_to(data)  # for a log of its own
        with (
            running_site("web", data, *ALONE, **database) as one,
            running_site("web", same, *ALONE, **database) as other,
        ):
            readers = {name: Reader(one.url, facts[name]) for name in ("head", "nurse", "top")}
            readers["deputy"] = Reader(other.url, facts["deputy"])
            yield SimpleNamespace(urls=cycle([one.url, other.url]), **facts | readers)


def at_once(*calls):
    barrier = threading.Barrier(len(calls))

    def when_all_are_ready(call):
        barrier.wait()
        return call()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(when_all_are_ready, calls))


def versions(site, period):
    return [number for number in range(1, 6) if site.head.status(f"{period}versions/{number}/") == 200]


def test_of_two_clashing_swaps_one_is_approved(site):
    heads = zip((site.head, site.deputy), site.swaps, strict=True)
    posts = [partial(head.request, swap, {"seen": head.seen(swap)}) for head, swap in heads]
    assert {answer.status for answer in at_once(*posts)} <= {200, 302}
    pages = [site.head.read(swap) for swap in site.swaps]
    assert sorted("Approved" in page for page in pages) == [False, True]
    assert any("Days in a row" in page for page in pages)
    assert versions(site, site.week) == [1, 2]


def test_two_people_publish_at_once_and_there_is_one_version(site):
    period = site.weeks[0]
    draft = site.head.send(f"{period}change/").partition("?")[0]
    form = {"seen": site.head.seen(f"{draft}publish/"), "reason": "Nearly empty"}
    answers = at_once(
        *(lambda head=head: head.request(f"{draft}publish/", form) for head in [site.head, site.deputy] * 2)
    )
    assert versions(site, period) == [1]
    assert all(answer.status in (200, 302) for answer in answers)
    assert "This draft was published as version 1" in site.deputy.read(draft)


def test_scores_saved_at_once_are_all_kept(site):
    days = [f"2099-06-{day:02}" for day in range(1, 25)]
    at_once(*(lambda day=day: site.nurse.send(site.score, day=day, state="S", score=4) for day in days))
    draft = site.top.send(f"{site.month}change/").partition("?")[0]
    scores = json.loads(site.top.read(f"{draft}case.json"))["staff"][1]["penalties"]
    assert [scores[day]["S"] for day in days] == [4] * 24


def test_two_heads_who_publish_at_once_cannot_both_book_one_person(site):
    heads = [(Reader(next(site.urls), session), page) for session, page in site.publishers]
    posts = [partial(head.request, page, {"seen": head.seen(page), "reason": "Short"}) for head, page in heads]
    assert sorted(answer.status for answer in at_once(*posts)) == [200, 302]
    head, page = next((head, page) for head, page in heads if head.status(page) == 200)
    assert "two places at once" in head.request(page, {"seen": head.seen(page), "reason": "Short"}).text


def test_of_three_who_take_an_open_shift_at_once_one_gets_it_and_the_others_are_told(site):
    takers = [Reader(next(site.urls), session) for session in site.takers]
    answers = at_once(*(partial(each.request, "/my-shifts/take/", {"number": site.open_shift}) for each in takers))
    cookies = (
        f"sessionid={each.session}; {answer.getheader('Set-Cookie')}"
        for each, answer in zip(takers, answers, strict=True)
    )
    pages = [each.request("/my-shifts/", Cookie=cookie).text for each, cookie in zip(takers, cookies, strict=True)]
    found = sorted(("The shift is yours." in page, "Next shift" in page, "just been taken" in page) for page in pages)
    assert found == [(False, False, True), (False, False, True), (True, True, False)]
