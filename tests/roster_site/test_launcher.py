import os
import shlex
import signal
import socket
import subprocess
import sys
from urllib.request import urlopen

import psutil
import pytest

from roster_site.command.launcher import address_of, only_server
from roster_site.command.site import StartError
from tests.hospital import ROOT, Reader, seeded
from tests.processes import ALONE, PATIENCE, children, environment, is_alive, kill, running_site, wait_for, wardroster


def test_an_empty_hospital_answers_and_the_demo_will_not_take_it_over(tmp_path):
    with running_site(
        "serve", tmp_path / "data", *ALONE, "--workers", "0", first_start=True, DATABASE_URL="", SECRET_KEY="short"
    ) as site:
        assert urlopen(f"{site.url}/healthz").status == 200
        assert "SECRET_KEY is weak" in site.log.read_text()
        assert urlopen(f"{site.url}/static/css/site.css").status == 200
        assert "Try as" not in urlopen(site.url).read().decode()
        assert "Make the admin" in urlopen(site.printed(r"(http\S+/join/\S+)")).read().decode()
    done = wardroster("demo", "--port", 0, "--data-dir", tmp_path / "data")
    assert done.returncode == 2 and "belongs to a real hospital" in done.stderr


def test_a_second_server_on_one_data_folder_is_refused_until_the_first_is_gone(tmp_path):
    data, alias = tmp_path / "data", tmp_path / "alias"
    alias.symlink_to(data)
    with running_site("web", data, *ALONE, DATABASE_URL="") as site:
        assert site.url
        for command, folder in (("serve", data), ("demo", data), ("web", alias)):
            done = wardroster(command, "--port", 0, "--data-dir", folder)
            assert done.returncode == 2 and f"another server is already running on {data};" in done.stderr
        site.process.kill()
    with only_server(data):
        pass


@pytest.mark.parametrize("entry", ["-c 'import roster_site.command'", "manage.py check"])
def test_windows_is_told_in_one_sentence_what_to_use(tmp_path, entry):
    """A Python without fcntl stands in for it."""
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['fcntl'] = None")
    command, env = [sys.executable, *shlex.split(entry)], environment(PYTHONPATH=str(tmp_path))
    done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, check=False)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2 and "on Windows, use WSL or Docker" in line


@pytest.mark.slow
def test_a_backup_that_powershell_saved_as_text_is_called_that(tmp_path):
    (tmp_path / "hospital.backup").write_text("\x1f‹\x08", encoding="utf-16")
    done = wardroster("restore", tmp_path / "hospital.backup", "--data-dir", tmp_path / "data")
    assert done.returncode == 2 and "saved as text, as > in Windows PowerShell does" in done.stderr


def test_a_second_process_serves_while_the_first_is_busy_and_is_started_again_if_it_dies(tmp_path):
    with running_site("web", tmp_path / "data") as site:
        health, first = f"{site.url}/healthz", psutil.Process(site.process.pid)
        kill(dead := wait_for(first.children))
        wait_for(lambda: set(first.children()).difference(dead))
        first.suspend()
        try:
            assert urlopen(health, timeout=PATIENCE).status == 200
        finally:
            first.resume()


def test_a_data_folder_that_cannot_be_made_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StartError, match="cannot keep the data in"), only_server(tmp_path / "file" / "data"):
        pass


def test_the_printed_address_is_one_that_a_browser_takes():
    printed = [address_of(host, 8000) for host in ("0.0.0.0", "::1", "127.0.0.1")]
    assert printed == ["http://localhost:8000", "http://[::1]:8000", "http://127.0.0.1:8000"]


@pytest.mark.slow
def test_a_port_in_use_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = wardroster("demo", "--port", taken.getsockname()[1], "--data-dir", tmp_path)
    assert done.returncode == 2 and "cannot listen on 127.0.0.1" in done.stderr


@pytest.mark.slow
def test_a_bad_variable_ends_a_command_and_its_password_is_not_shown(tmp_path):
    done = wardroster("scheduler", "--data-dir", tmp_path, DATABASE_URL="postgres://me:se/cret@127.0.0.1/db")
    assert done.returncode == 2 and "DATABASE_URL must be such as" in done.stderr and "cret" not in done.stderr


def solvers_of(site):
    found = children(site.process.pid)
    return any("solver.runtime.process" in " ".join(each.cmdline()) for each in found if is_alive(each)) and found


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGHUP, signal.SIGINT])
def test_the_demo_leaves_no_process_behind_when_stopped_as_it_starts(tmp_path, how):
    with running_site("demo", tmp_path / "data") as site:
        started = wait_for(lambda: solvers_of(site))
        site.process.send_signal(how)
        site.process.wait(60)
        wait_for(lambda: not any(map(is_alive, started)))


def test_under_nohup_the_site_outlives_a_hang_up(tmp_path):
    with running_site("serve", tmp_path / "data", under=["nohup"]) as site:
        health = f"{site.url}/healthz"
        assert urlopen(health, timeout=PATIENCE).status == 200
        started = psutil.Process(site.process.pid).children()
        os.killpg(site.process.pid, signal.SIGHUP)  # as a shell does to its jobs when the terminal closes
        assert urlopen(health, timeout=PATIENCE).status == 200
        assert site.process.poll() is None and started and all(map(is_alive, started))


def test_a_site_that_is_killed_in_mid_solve_leaves_no_process_and_keeps_the_roster(tmp_path):
    data, own = tmp_path / "data", {"DATABASE_URL": "", "WARDROSTER_SILENCE_SECONDS": "6"}
    facts = seeded({"WARDROSTER_DATA_DIR": str(data)})
    with running_site("serve", data, **own) as site:
        top = Reader(site.url, facts["top"])
        page = top.send(f"{facts['month']}rosters/", time_limit=3600)
        top.wait_for("Best so far", page)
        started = solvers_of(site)
        site.process.kill()
        wait_for(lambda: not any(map(is_alive, started)))
    assert len(started) >= 3
    with running_site("serve", data, *ALONE, "--workers", "0", **own) as site:
        top = Reader(site.url, facts["top"])
        top.wait_for("the worker was stopped or broke down; this is the best", page)
        assert len(top.read(f"{page}roster.csv").splitlines()) == 31
