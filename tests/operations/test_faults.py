"""Real processes, broken while they work. One hospital goes through it all, on servers of its own."""

import json
import re
import shutil
import time
from contextlib import suppress

import psutil
import psycopg
import pytest

from tests.hospital import Hospital, Reader
from tests.processes import children, is_alive, kill, wait_for
from tests.servers import OwnPostgres, OwnRedis

SILENCE = 6
KEPT = ("preferences_wish", "preferences_sheet", "wards_leave", "rosters_version", "rosters_edit")


def is_solver(process):
    with suppress(psutil.NoSuchProcess):
        return "solver." in " ".join(process.cmdline())
    return False


class Broken(Hospital):
    def sql(self, query, *values):
        with psycopg.connect(self.postgres.url, autocommit=True) as connection:
            cursor = connection.execute(query, values)
            return cursor.fetchall() if cursor.description else None

    def job(self, field):
        return self.sql(f"SELECT {field} FROM rosters_solve ORDER BY id DESC LIMIT 1")[0][0]

    def roster(self):
        return self.job("(SELECT roster FROM rosters_draft WHERE id = draft_id)")

    def kept(self):
        return {table: self.sql(f"SELECT * FROM {table} ORDER BY id") for table in KEPT}

    def press(self, period=None, seconds=3600):
        return self.top.send(f"{period or self.facts['weeks'].pop()}rosters/", time_limit=seconds)

    def solvers(self):
        """The worker's children, but for the worker for nurses' questions."""
        return {each for each in children(self.processes["worker"].pid) if is_solver(each)}

    def in_mid_solve(self):
        """The solver is held still once it has a roster, so that it cannot finish before the fault."""
        page = self.press(self.facts["month"])
        wait_for(lambda: self.job("has_roster"))
        for solver in self.solvers():
            solver.suspend()
        assert self.job("status") == "running"
        return page

    def ended(self, page):
        wait_for(lambda: self.job("status") not in ("queued", "running"), pause=0.3)
        return self.top.read(page)

    def stopped(self, page):
        self.top.send(f"{page}stop/")
        return self.ended(page)


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hospital")
    postgres, redis = OwnPostgres(), OwnRedis(folder)
    servers = {"DATABASE_URL": postgres.url, "BROKER_URL": redis.url}
    hospital = Broken(folder, servers, WARDROSTER_SILENCE_SECONDS=str(SILENCE))
    hospital.postgres, hospital.redis = postgres, redis
    postgres.start()
    redis.start()
    try:
        hospital.facts = hospital.seed()
        hospital.top = Reader(hospital.url, hospital.facts["top"])
        for service in ("worker", "scheduler", "web"):
            hospital.start(service)
        yield hospital
    finally:
        hospital.close()
        redis.stop()
        postgres.stop()
        shutil.rmtree(postgres.folder)


@pytest.fixture
def hospital(running):
    """Just before each fault a score and an edit are confirmed. After it, nothing is lost and nothing hangs."""
    facts, count = running.facts, running.sql("SELECT count(*) FROM rosters_edit")[0][0]
    Reader(running.url, facts["nurse"]).send(facts["score"], day=f"2099-06-{count + 1:02}", state="M", score=5)
    cell = {"staff": "ann", "date": "2099-06-01", "was": "D", "pin": count % 2 == 0}
    draft = running.top.send(f"{facts['week']}change/").partition("?")[0]
    running.top.send(f"{draft}edit/", cells=json.dumps([cell]))
    before = running.kept()
    assert len(before["rosters_edit"]) == count + 1
    yield running
    assert running.kept() == before
    assert running.sql("SELECT id FROM rosters_solve WHERE status IN ('queued', 'running')") == []


def test_the_solver_is_killed(hospital):
    page = hospital.in_mid_solve()
    kill(hospital.solvers())
    assert "ended from outside, perhaps for lack of memory" in hospital.ended(page)
    assert (hospital.job("status"), len(hospital.roster())) == ("done", 30)
    assert "ended from outside" in hospital.top.read("/status/")


def test_the_solver_runs_out_of_memory(hospital):
    page = hospital.in_mid_solve()

    def starved():
        for solver in hospital.solvers():
            with suppress(psutil.NoSuchProcess):
                solver.rlimit(psutil.RLIMIT_CORE, (0, 0))
                solver.rlimit(psutil.RLIMIT_AS, (2**24, 2**24))
                solver.resume()
        return hospital.job("status") != "running"

    wait_for(starved)
    # A compiled library that is refused memory may die or exit, and the page then gives how, and its last words.
    cause = r"([^;]* memory|crashed \(status (-6;|-11;|1; OpenBLAS error: Memory allocation))"
    assert re.search(f"The search ended early because the solver {cause}", hospital.ended(page))
    assert len(hospital.roster()) == 30


def test_the_worker_is_killed(hospital):
    page, solvers = hospital.in_mid_solve(), hospital.solvers()
    hospital.kill("worker")
    for solver in solvers:
        solver.resume()
    wait_for(lambda: not any(map(is_alive, solvers)))
    best = hospital.roster()
    assert "because the worker was stopped or broke down; this is the best" in hospital.ended(page)
    assert hospital.roster() == best and len(solvers) > 0
    hospital.top.wait_for("No worker for rosters is running", "/status/")
    assert not hospital.is_healthy("worker")
    hospital.start("worker")


def test_the_worker_is_killed_before_it_has_a_roster(hospital):
    page = hospital.press(hospital.facts["month"])
    wait_for(lambda: [solver.suspend() for solver in hospital.solvers()])
    solvers = hospital.solvers()
    hospital.kill("worker")
    kill(solvers)
    hospital.top.wait_for("Its worker was lost, so it starts again.", page)
    hospital.start("worker")
    wait_for(lambda: hospital.job("has_roster"))
    assert "Every hard rule holds" in hospital.stopped(page) and hospital.job("attempt") == 2


def test_the_web_process_is_killed(hospital):
    page = hospital.in_mid_solve()
    hospital.kill("web")
    hospital.start("web")
    assert "Best so far" in hospital.top.read(page)
    assert "Every hard rule holds" in hospital.stopped(page) and hospital.job("fault") == ""


def test_the_database_is_restarted(hospital):
    page = hospital.in_mid_solve()
    hospital.postgres.stop()
    try:
        refusal = Reader(hospital.url, hospital.facts["nurse"]).request(
            hospital.facts["score"], {}, **{"HX-Request": "true"}
        )
        assert (refusal.status, refusal.text[:28]) == (503, "The database does not answer")
        assert "All that was saved before is safe" in hospital.top.request(page).text
        assert hospital.top.status("/healthz") == 503
    finally:
        hospital.postgres.start()
    wait_for(lambda: hospital.top.status("/healthz") == 200)
    beat = hospital.job("heartbeat_at")
    wait_for(lambda: hospital.job("heartbeat_at") > beat)
    assert "Every hard rule holds" in hospital.stopped(page)


def test_a_solve_goes_on_after_the_database_was_away_for_longer_than_a_worker_may_be_silent(hospital):
    """The worker is held until the sweeper has had its turn, which is the order that would end the solve."""
    page, worker = hospital.in_mid_solve(), hospital.processes["worker"]
    hospital.postgres.stop()
    worker.suspend()
    try:
        time.sleep(SILENCE + 1)
        hospital.postgres.start()
        back_at = hospital.sql("SELECT now()")[0][0]
        wait_for(lambda: hospital.job("heartbeat_at") > back_at or hospital.job("status") != "running")
    finally:
        worker.resume()
    assert "Every hard rule holds" in hospital.stopped(page)
    assert (hospital.job("fault"), hospital.job("attempt")) == ("", 1)


def test_a_solve_that_ends_while_the_database_is_away_waits_for_it(hospital):
    page = hospital.in_mid_solve()
    hospital.postgres.stop()
    try:
        kill(solvers := hospital.solvers())
        wait_for(lambda: not any(solver.is_running() for solver in solvers))
    finally:
        hospital.postgres.start()
    assert "because the solver&#x27;s process was ended" in hospital.ended(page)


def test_redis_is_down_at_the_click(hospital):
    hospital.redis.stop()
    try:
        page = hospital.press()
        assert "The queue does not answer just now. It starts by itself" in " ".join(hospital.top.read(page).split())
        assert "The queue does not answer. Jobs are kept" in hospital.top.read("/status/")
    finally:
        hospital.redis.start()
    assert "Every goal is met" in hospital.ended(page)


def test_redis_is_emptied_while_jobs_wait(hospital):
    hospital.kill("worker")
    first, second = hospital.press(), hospital.press()
    assert "Ahead of it in the queue: 1." in hospital.top.read(second)
    assert hospital.redis.client.llen("rosters") >= 2
    hospital.redis.client.flushall()
    hospital.start("worker")
    for page in (first, second):
        hospital.top.wait_for("Every goal is met", page)


def test_two_workers_race_for_a_message_that_is_delivered_many_times(hospital):
    hospital.kill("worker")
    page, queue = hospital.press(), hospital.redis.client
    message = queue.lindex("rosters", 0)
    hospital.kill("scheduler")  # which would send it again
    queue.delete("rosters")
    for name in ("worker", "rival"):
        hospital.start("worker", name)
    # Each has a second worker with it, for nurses' questions.
    wait_for(lambda: sum(client["cmd"] == "brpop" for client in queue.client_list()) == 4)
    queue.lpush("rosters", *[message] * 6)
    assert "Every goal is met" in hospital.ended(page)
    wait_for(lambda: queue.llen("rosters") == 0)
    assert hospital.job("attempt") == 1
    hospital.kill("rival")
    hospital.start("scheduler")
