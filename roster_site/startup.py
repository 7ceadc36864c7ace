"""Making the database ready, before the site answers."""

from django.conf import settings
from django.core.management import call_command
from django.db import connection

from accounts.invitations import invite_first_admin
from accounts.models import Account
from operations import tables
from roster_site.command.site import StartError
from roster_site.demo import hospital

MIGRATING = 7_267_726
"""Any number that names this lock."""


def migrate() -> None:
    if connection.vendor == "postgresql":  # several sites may start at once
        connection.cursor().execute("SELECT pg_advisory_lock(%s)", [MIGRATING])
    try:
        if set(tables.applied(connection.alias)).difference(tables.known()):
            raise StartError("this database is from a later release of wardroster; upgrade, or restore a backup")
        call_command("migrate", verbosity=0)
    finally:
        connection.close()


def prepare() -> str | None:
    """Returns the path of the first-run step, while there is no admin."""
    migrate()
    if not settings.DEMO:
        return invite_first_admin()
    if hospital.accounts().exists():
        return None
    if Account.objects.exists():
        raise StartError("this database belongs to a real hospital; give the demo a --data-dir of its own")
    hospital.create()
    return None
