"""`wardroster demo` and `serve`: the site, its workers and its chores, started and stopped together; and `web`."""

import os
import signal
import socket
import sys
from argparse import Namespace
from contextlib import suppress

from django.conf import settings

from roster_site.command.children import Children
from roster_site.command.pages import further_servers, serve_pages
from roster_site.command.site import StartError, load_django, place_of, without_traceback
from roster_site.command.workers import workers

USUAL_PORTS = range(8000, 8050)
SECRET_KEY_LENGTH = 50
EVERY_ADDRESS = ("0.0.0.0", "::")


def demo(options: Namespace) -> int:
    os.environ["WARDROSTER_DEMO"] = "true"
    return launch(options)


def serve(options: Namespace) -> int:
    os.environ["WARDROSTER_DEMO"] = "false"
    return launch(options)


@without_traceback
def launch(options: Namespace) -> int:
    if not os.environ.get("SITE_URL"):
        os.environ.setdefault("ALLOWED_HOSTS", "*" if options.host in EVERY_ADDRESS else options.host)
    try:
        listener = listen(options.host, options.port)
    except OSError as error:
        raise StartError(f"cannot listen on {options.host}, port {options.port}: {error.strerror}") from None
    address = address_of(options.host, listener.getsockname()[1])
    os.environ["SITE_URL"] = os.environ.get("SITE_URL") or address
    load_django(options)
    from roster_site import chores, startup  # noqa: PLC0415 (Django reads the environment as it loads)

    if len(settings.SECRET_KEY) < SECRET_KEY_LENGTH:
        print(f"wardroster: SECRET_KEY is weak; give it {SECRET_KEY_LENGTH} random characters or more", file=sys.stderr)
    first_admin_path = startup.prepare()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if options.with_chores:
        chores.start()
    with Children([*workers(options.workers), *further_servers(listener, options.web_processes - 1)]):
        print(f"wardroster is running at {address}/\nIts data is in {place_of(options)}. Ctrl-C stops it.")
        if first_admin_path:
            print(
                f"\nOpen this link to make the admin's account. It works once:\n  {settings.SITE_URL}{first_admin_path}"
            )
        sys.stdout.flush()
        with suppress(KeyboardInterrupt):
            serve_pages(listener)
    return 0


def listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in USUAL_PORTS if port is None else ():
        try:
            return socket.create_server((host, candidate), family=family)
        except OSError:
            continue
    return socket.create_server((host, port or 0), family=family)


def address_of(host: str, port: int) -> str:
    shown = "localhost" if host in EVERY_ADDRESS else f"[{host}]" if ":" in host else host
    return f"http://{shown}:{port}"
