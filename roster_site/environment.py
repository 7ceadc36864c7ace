"""Settings that are worked out from the environment."""

import os
import re
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

SQLITE_FILE = "wardroster.sqlite3"


def flag(name: str) -> bool:
    return os.environ.get(name, "").lower() in ("1", "true", "yes")


def words(name: str, default: str = "") -> list[str]:
    return (os.environ.get(name) or default).replace(",", " ").split()


def number(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not (text.isascii() and text.isdecimal() and int(text)):
        raise ImproperlyConfigured(f"{name} must be a whole number above 0, not {text!r}")
    return int(text)


def site_url() -> str:
    url = os.environ.get("SITE_URL", "").rstrip("/")
    if url and not re.fullmatch(r"https?://([\w.-]+|\[[0-9a-f:]+\])(:\d+)?", url):
        raise ImproperlyConfigured(f"SITE_URL must be such as https://roster.example.org, with no path, not {url!r}")
    return url


def host_of(url: str) -> list[str]:
    return [host] if (host := urlsplit(url).hostname) else []


def made(folder: Path) -> Path:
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
        except ValueError:  # its message could show the password
            why = "DATABASE_URL must be such as postgres://user:password@host/database; write a / in a password as %2F"
            raise ImproperlyConfigured(why) from None
    else:
        config = {"ENGINE": "django.db.backends.sqlite3", "NAME": made(data_dir) / SQLITE_FILE}
    if config["ENGINE"] == "django.db.backends.sqlite3":
        # Writers then wait for each other instead of failing, and readers wait for no one.
        config["OPTIONS"] = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"}
    else:
        config["OPTIONS"] = {"connect_timeout": 5, **config.get("OPTIONS", {})}
    # A new connection is slow at its first look at each table, so each thread keeps its own for long.
    return config | {"CONN_MAX_AGE": 3600, "CONN_HEALTH_CHECKS": True}


def broker(data_dir: Path) -> tuple[str, dict[str, Any]]:
    """Its address and its transport options."""
    if url := os.environ.get("BROKER_URL"):
        prefix = os.environ.get("BROKER_PREFIX", "")
        return url, {"socket_timeout": 2, "socket_connect_timeout": 2, "global_keyprefix": prefix}
    queue = str(made(data_dir / "queue"))
    return "filesystem://localhost", {"data_folder_in": queue, "data_folder_out": queue, "polling_interval": 0.1}
