"""What the launcher does inside Django. Importing this sets Django up."""

from roster_site.wsgi import application  # isort: skip (before any model)

from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError

from accounts.invitations import invite_first_admin
from accounts.models import Account
from roster_site import chores
from roster_site.demo import hospital

__all__ = ["StartError", "application", "chores", "prepare"]


class StartError(Exception):
    pass


def prepare() -> str | None:
    """Brings the database up to date. Returns the path of the first-run step, while there is no admin."""
    try:
        call_command("migrate", verbosity=0)
    except DatabaseError as error:
        raise StartError(f"cannot use the database: {error}") from None
    if not settings.DEMO:
        return invite_first_admin()
    if hospital.accounts().exists():
        return None
    if Account.objects.exists():
        raise StartError("this database belongs to a real hospital; give the demo a --data-dir of its own")
    hospital.create()
    return None
