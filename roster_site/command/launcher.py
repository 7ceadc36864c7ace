"""`wardroster demo` and `wardroster serve`: the site, its workers and its chores, started and stopped together."""

import gc
import os
import signal
import socket
import sys
from argparse import Namespace
from pathlib import Path

import waitress

from roster_site.command.workers import Workers

USUAL_PORTS = range(8000, 8050)
EVERY_ADDRESS = ("0.0.0.0", "::")


def demo(options: Namespace) -> int:
    return launch(options, is_demo=True, workers=1)


def serve(options: Namespace) -> int:
    return launch(options, is_demo=False, workers=options.workers)


def launch(options: Namespace, *, is_demo: bool, workers: int) -> int:
    data_dir = Path(options.data_dir or os.environ.get("WARDROSTER_DATA_DIR") or options.default_data_dir).resolve()
    os.environ.update(
        DJANGO_SETTINGS_MODULE="roster_site.settings", WARDROSTER_DATA_DIR=str(data_dir), WARDROSTER_DEMO=str(is_demo)
    )
    os.environ.setdefault("ALLOWED_HOSTS", "*" if options.host in EVERY_ADDRESS else options.host)
    try:
        listener = listen(options.host, options.port)
    except OSError as error:
        return refuse(f"cannot listen on {options.host}, port {options.port}: {error.strerror}")
    address = address_of(options.host, listener.getsockname()[1])
    os.environ["SITE_URL"] = os.environ.get("SITE_URL") or address
    try:
        from roster_site import startup  # noqa: PLC0415 (Django reads the environment as it loads)
    except OSError as error:
        return refuse(f"cannot keep the data in {data_dir}: {error.strerror}")
    try:
        first_admin_path = startup.prepare()
    except startup.StartError as error:
        return refuse(str(error))

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    server = waitress.create_server(startup.application, sockets=[listener], threads=8, max_request_body_size=2**26)
    startup.chores.start()
    gc.freeze()  # or every full collection walks all that was loaded, and a page waits for it
    with Workers(workers):
        print(f"wardroster is running at {address}/\nIts data is in {data_dir}. Ctrl-C stops it.")
        if first_admin_path:
            print(f"\nOpen this link to make the admin's account. It works once:\n  {address}{first_admin_path}")
        sys.stdout.flush()
        server.run()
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


def refuse(why: str) -> int:
    print(f"wardroster: {why}", file=sys.stderr)
    return 2
