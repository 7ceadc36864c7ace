"""`python -m tests.releases.unpack BACKUP`: makes the empty database of DATABASE_URL what that release had."""

import roster_site.wsgi  # noqa: F401  # isort: skip (before any model)

import gc
import gzip
import json
import sys

from operations import backups, tables
from solver.runtime.process import OBJECTS_BETWEEN_COLLECTIONS
from solver.runtime.stack import on_a_roomy_stack


def main(path):
    with gzip.open(path) as lines:
        entries = map(json.loads, lines)
        migrations = backups.manifest_of(next(entries))
        tables.migrate("default", migrations)
        backups.load(entries, migrations, "default")


if __name__ == "__main__":
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    on_a_roomy_stack(main, *sys.argv[1:])
