"""A hospital's processes, started by the commands and with the variables of docker-compose.yml."""

import json
import os
import re
import shlex
import subprocess
import sys
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import psutil
import yaml

from tests.migrated import lay_sqlite
from tests.processes import BIN, apart, children, environment, kill, wait_for
from tests.servers import free_port

ROOT = Path(__file__).parent.parent
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
SERVICES = COMPOSE["services"]
DOT_ENV = {"SECRET_KEY": "for-tests-only-" + "0123456789" * 4, "POSTGRES_PASSWORD": "p@ss/word"}
INSTALLED = Path(os.environ.get("TEST_INSTALLED", BIN))
"""CI also names the programs of a plain install here, which has none of the tests' packages."""
CSRF = "x" * 32


def interpolated(text, variables):
    def value(match):
        assert match[1] in variables or match[2] == "-", match[3]
        return variables.get(match[1], match[3])

    return re.sub(r"\$\{(\w+):([-?])(.*?)\}", value, text)


class Hospital:
    """Only the addresses differ from a container's: `servers` stands in for the hosts named postgres and redis."""

    def __init__(self, folder, servers, site_url=None, **variables):
        self.folder, self.port, self.processes = folder, free_port(), {}
        self.url = f"http://127.0.0.1:{self.port}"
        dot_env = DOT_ENV | {"SITE_URL": site_url or self.url}
        own = {name: interpolated(text, dot_env) for name, text in COMPOSE["x-app"]["environment"].items()}
        self.variables = own | servers | variables

    def command(self, words):
        program, *rest = (word.replace("8000", str(self.port)).replace("0.0.0.0", "127.0.0.1") for word in words)
        return [INSTALLED / program, *rest]

    def run(self, *command, **options):
        env = environment(**self.variables, PYTHONPATH=str(ROOT))
        return subprocess.run(command, env=env, cwd=self.folder, capture_output=True, text=True, timeout=300, **options)

    def start(self, service, name=None):
        command = self.command(shlex.split(SERVICES[service]["command"]))
        with (self.folder / f"{name or service}.log").open("a") as log:
            started = psutil.Popen(command, env=environment(**self.variables), cwd=self.folder, **apart(log))
        self.processes[name or service] = started
        if service == "web":
            wait_for(lambda: self.answers(started))

    def answers(self, process):
        assert process.poll() is None, self.log("web")
        return f"running at {self.url}" in self.log("web") and Reader(self.url).status("/healthz") == 200

    def is_healthy(self, service):
        return self.run(*self.command(SERVICES[service]["healthcheck"]["test"][1:])).returncode == 0

    def kill(self, name):
        """kill -9, of that process alone."""
        process = self.processes.pop(name)
        process.kill()
        process.wait()

    def close(self):
        for name, process in list(self.processes.items()):
            kill(children(process.pid) if process.poll() is None else ())
            self.kill(name)

    def log(self, name="*"):
        return "".join(path.read_text() for path in self.folder.glob(f"{name}.log"))

    def seed(self):
        return seeded(self.variables)


def seeded(variables):
    """Fills a database with tests/seed.py, and returns what that says of it."""
    lay_sqlite(variables)
    command, env = [sys.executable, "-m", "tests.seed"], environment(**variables)
    done = subprocess.run(command, env=env, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@dataclass
class Reader:
    """Someone at a browser, without the browser."""

    url: str
    session: str = ""

    def request(self, path, data=None, **headers):
        connection = HTTPConnection(urlsplit(self.url).netloc, timeout=120)
        own = {"Cookie": f"sessionid={self.session}; csrftoken={CSRF}", "X-CSRFToken": CSRF}
        own["Content-Type"] = "application/x-www-form-urlencoded"
        body = None if data is None else urlencode(data, doseq=True)
        try:
            connection.request("GET" if data is None else "POST", path, body, own | headers)
            response = connection.getresponse()
            response.text = response.read().decode()
        finally:
            connection.close()
        return response

    def status(self, path):
        try:
            return self.request(path).status
        except ConnectionError:
            return None

    def read(self, path):
        response = self.request(path)
        assert response.status == 200, (path, response.status)
        return response.text

    def wait_for(self, words, path):
        """Until the page has them. It asks seldom, because drawing a page takes time from the work that is awaited."""
        wait_for(lambda: words in self.read(path), pause=0.5)

    def send(self, path, **data):
        """Returns the address that it leads to."""
        response = self.request(path, data)
        assert response.status in (200, 302), (path, response.status)
        return response.getheader("Location")

    def seen(self, path):
        """What a form says its reader has seen."""
        return re.search(r'name="seen" value="(\w+)"', self.read(path))[1]
