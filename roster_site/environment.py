"""Settings that are worked out from the environment. An empty variable counts as unset, as Compose passes it so.

django-environ does not fit: it takes a value that begins with $, as a password may, for another variable's name.
"""

import os
import re
import secrets
from contextlib import suppress
from email.utils import quote, unquote
from ipaddress import IPv6Address
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured
from django.http.request import split_domain_port

SQLITE_FILE = "wardroster.sqlite3"
USUAL_PORT = {"http": 80, "https": 443}
CERTIFICATE_CHECKS = {"required", "optional", "none", "CERT_REQUIRED", "CERT_OPTIONAL", "CERT_NONE"}
"""The spellings of ssl_cert_reqs that Kombu knows. It takes any other for "none"."""


def flag(name: str) -> bool:
    return os.environ.get(name, "").lower() in ("1", "true", "yes")


def words(name: str) -> list[str]:
    return os.environ.get(name, "").replace(",", " ").split()


def number(name: str, default: int, least: int = 1) -> int:
    text = os.environ.get(name) or str(default)
    if not (text.isascii() and text.isdecimal() and int(text) >= least):
        raise ImproperlyConfigured(f"{name} must be a whole number from {least} up, not {text!r}")
    return int(text)


def site_url() -> str:
    """SITE_URL, spelt as a browser spells a page's origin, because every form is checked against it."""
    if not (url := os.environ.get("SITE_URL", "").strip().rstrip("/")):
        return ""
    parts = re.fullmatch(r"(https?)://([\w.-]+|\[[0-9a-f:.]+\])(?::([0-9]+))?", url.lower())
    if not parts:
        raise ImproperlyConfigured(f"SITE_URL must be such as https://roster.example.org, with no path, not {url!r}")
    scheme, host, port = parts[1], site_host(parts[2]), int(parts[3] or USUAL_PORT[parts[1]])
    if not 0 < port < 2**16:
        raise ImproperlyConfigured(f"SITE_URL has the port {port}, but ports go from 1 to 65535")
    return f"{scheme}://{host}" if port == USUAL_PORT[scheme] else f"{scheme}://{host}:{port}"


def site_host(host: str) -> str:
    """SITE_URL's host, in the ASCII that a browser sends for it."""
    if "_" in host:
        raise ImproperlyConfigured(f"SITE_URL cannot have an underscore in its host, {host!r}; use a hyphen")
    try:
        return f"[{IPv6Address(host[1:-1])}]" if host.startswith("[") else host.encode("idna").decode()
    except ValueError:
        raise ImproperlyConfigured(f"SITE_URL has the host {host!r}, which is neither a name nor an address") from None


def host_of(url: str) -> list[str]:
    """A list of the URL's host, if any, as Django matches it: IPv6 in brackets, and a name without a final dot."""
    return [split_domain_port(urlsplit(url).netloc)[0]] if url else []


def sender() -> str:
    """EMAIL_FROM, with its name in quotes. Without them, a comma in the name would make two addresses of it."""
    text = os.environ.get("EMAIL_FROM", "").strip()
    if named := re.fullmatch(r"([^<>]+?)\s*<([^<>]+)>", text):
        return f'"{quote(unquote(named[1]))}" <{named[2]}>'
    return text


def push_services() -> list[str]:
    """PUSH_SERVICES: further hosts to which a push may go, each with its port unless that is 443."""
    listed = [word.lower().removesuffix(":443") for word in words("PUSH_SERVICES")]
    for host in listed:
        if not re.fullmatch(r"[a-z0-9-]+(\.[a-z0-9-]+)+(:[0-9]{1,5})?", host):
            raise ImproperlyConfigured(f"PUSH_SERVICES must list hosts, such as push.example.org:8443, not {host!r}")
    return listed


def made(folder: Path) -> Path:
    """Makes a folder that only its owner can open, unless it is there, and returns it."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret_key(data_dir: Path) -> str:
    """SECRET_KEY, or else one that is made on the first start and kept with the data."""
    if key := os.environ.get("SECRET_KEY"):
        return key
    path = made(data_dir) / "secret-key"
    with suppress(FileExistsError), os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
        file.write(secrets.token_urlsafe(50))
    return path.read_text()


def database(data_dir: Path) -> dict[str, Any]:
    config: dict[str, Any]
    if url := os.environ.get("DATABASE_URL"):
        try:
            config = dict(dj_database_url.parse(url))
        except ValueError:  # whose message could show the password
            why = "DATABASE_URL must be such as postgres://user:password@host/database; write a / in a password as %2F"
            raise ImproperlyConfigured(why) from None
    else:
        config = {"ENGINE": "django.db.backends.sqlite3", "NAME": made(data_dir) / SQLITE_FILE}
    if config["ENGINE"] == "django.db.backends.sqlite3":
        # Writers then wait for each other instead of failing, and readers wait for no one.
        config["OPTIONS"] = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"}
    else:
        config["OPTIONS"] = {"connect_timeout": 5, **config.get("OPTIONS", {})}
    # A connection's first query on each table is slow, so each thread keeps its connection for an hour.
    return config | {"CONN_MAX_AGE": 3600, "CONN_HEALTH_CHECKS": True}


def broker(data_dir: Path) -> tuple[str, dict[str, Any]]:
    """The broker's address and its transport options."""
    if url := os.environ.get("BROKER_URL"):
        if not CERTIFICATE_CHECKS.issuperset(parse_qs(url.partition("?")[2]).get("ssl_cert_reqs", [])):
            raise ImproperlyConfigured("ssl_cert_reqs in BROKER_URL must be required, optional or none")
        # A page tries the broker once, briefly. The job is already stored, and the sweeper sends it again.
        patience = {"max_retries": 0, "socket_timeout": 2, "socket_connect_timeout": 1}
        return url, {**patience, "global_keyprefix": os.environ.get("BROKER_PREFIX", "")}
    queue = str(made(data_dir / "queue"))
    return "filesystem://localhost", {"data_folder_in": queue, "data_folder_out": queue, "polling_interval": 0.1}
