"""Where the compiled kernels are kept."""

import hashlib
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent
KERNELS = ("kernels", "layout", "gauges", "paths", "beam", "routing", "pools", "mixing")


@cache
def folder() -> Path | None:
    """One for each state of the sources: numba itself would miss a change in a kernel that another file calls."""
    sources = [(path.name, path.stat().st_mtime_ns) for path in sorted(PACKAGE.glob("*.py")) if path.stem in KERNELS]
    name = f"kernels-{hashlib.sha256(repr([sys.version, sources]).encode()).hexdigest()[:12]}"
    for base in (os.environ.get("NUMBA_CACHE_DIR"), PACKAGE / "__pycache__", "~/.cache/wardroster"):
        with suppress(OSError, RuntimeError):
            if base:
                path = Path(base).expanduser() / name
                path.mkdir(parents=True, exist_ok=True)
                if os.access(path, os.W_OK):
                    return path
    return None


def is_compiled() -> bool:
    path = folder()
    return bool(path and any(path.rglob("*.add_lines-*.nbc")))
