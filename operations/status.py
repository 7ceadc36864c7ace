"""What an admin needs to know of the workers, the queue and the jobs that went wrong."""

import shutil
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

from celery import current_app
from django.db import connection
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core import storage
from notices.models import Device, Notice
from operations.models import Process
from rosters.models import ACTIVE, Question, Solve

LOOK_BACK = timedelta(days=30)
MOST_JOBS = 100
FEW_MEGABYTES, FEW_CONNECTIONS = 200, 10
JOB_FIELDS = ("status", "attempt", "queued_at", "started_at", "ended_at", "fault")
FIELDS = (*JOB_FIELDS, "period__start", "period__end", "period__ward__name")


@dataclass(frozen=True)
class JobEntry:
    job: Solve | Question
    kind: str
    url: str


def entries(wanted: Q) -> list[JobEntry]:
    solves = (
        Solve.objects.filter(wanted).select_related("period__ward", "draft").only(*FIELDS, "purpose", "draft__number")
    )
    questions = Question.objects.filter(wanted).select_related("period__ward").only(*FIELDS, "kind")
    found = [JobEntry(each, str(each), each.get_absolute_url()) for each in questions.reverse()[:MOST_JOBS]]
    for solve in solves.reverse()[:MOST_JOBS]:
        url = reverse("draft", args=[solve.period.ward_id, solve.period_id, solve.draft.number])
        kind = _("A repair") if solve.purpose == Solve.Purpose.REPAIR else _("Make roster")
        found.append(JobEntry(solve, kind, url))
    return sorted(found, key=lambda entry: entry.job.queued_at)


def broker_fault() -> str:
    """Why the broker cannot be reached, in its library's words. Empty if it can."""
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
    except Exception as error:  # each transport has errors of its own
        return str(error) or type(error).__name__
    return ""


def connections_used() -> tuple[int, int]:
    """How many connections PostgreSQL has open, to any database, and how many it allows to all but superusers."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*), current_setting('max_connections')::int "
            "- current_setting('superuser_reserved_connections')::int FROM pg_stat_activity WHERE datid IS NOT NULL"
        )
        used, most = cursor.fetchone()
    return used, most


def has_wal_race(version: tuple[int, ...]) -> bool:
    """Whether an SQLite version has the "WAL-reset bug" of sqlite.org/wal.html. 3.44.6 and 3.50.7 have the fix too."""
    return version < (3, 51, 3) and not ((3, 44, 6) <= version < (3, 45) or (3, 50, 7) <= version < (3, 51))


class StatusPage:
    @property
    def old_sqlite(self) -> str:
        """SQLite's version if it should be upgraded, or else empty."""
        is_affected = connection.vendor == "sqlite" and has_wal_race(sqlite3.sqlite_version_info)
        return sqlite3.sqlite_version if is_affected else ""

    @cached_property
    def is_disk_full(self) -> bool:
        return storage.is_disk_full()

    @property
    def warnings(self) -> Iterator[str]:
        """A sentence for each thing that is about to run out."""
        if (database := storage.database_file()) and not self.is_disk_full:
            megabytes = shutil.disk_usage(database.parent).free // 2**20
            if megabytes < FEW_MEGABYTES:
                yield _("The disk has only %(megabytes)s MB left.") % {"megabytes": megabytes}
        if connection.vendor == "postgresql":
            used, most = connections_used()
            if most - used < FEW_CONNECTIONS:
                why = _("PostgreSQL has %(used)s of its %(most)s connections in use. Raise its max_connections.")
                yield why % {"used": used, "most": most}

    @cached_property
    def processes(self) -> list[tuple[Process, bool]]:
        alive = set(Process.objects.alive())
        return [(process, process in alive) for process in Process.objects.all()]

    @cached_property
    def queue(self) -> list[JobEntry]:
        return entries(Q(status__in=ACTIVE))

    @cached_property
    def failed(self) -> list[JobEntry]:
        return entries(~Q(fault="") & Q(ended_at__gt=timezone.now() - LOOK_BACK))[::-1]

    @cached_property
    def troubles(self) -> list[str]:
        if self.is_disk_full:  # the workers then cannot say that they are alive, and are not to blame
            found = [_("The disk is full. Everything can be read, but nothing can be saved until there is room on it.")]
        else:
            found = list(self._missing_processes())
        if fault := broker_fault():
            found.append(f"{_('The queue does not answer. Jobs are kept, and start when it is back.')} ({fault})")
        if waiting := Notice.objects.filter(mail_due__isnull=False, mail_attempts__gt=1).count():
            told = _("Mails that the mail server has not taken yet: %(count)s.") % {"count": waiting}
            found.append(f"{told} {_('A test mail can show why.')}")
        if waiting := Device.objects.filter(push_due__isnull=False, push_attempts__gt=1).count():
            told = _("Devices whose push service has not taken a push yet: %(count)s. The log says why.")
            found.append(told % {"count": waiting})
        return found

    def _missing_processes(self) -> Iterator[str]:
        present = {process.role for process, is_alive in self.processes if is_alive}
        if Process.Service.ROSTERS not in present:
            yield _("No worker for rosters is running. “Make roster” waits until one starts.")
        if Process.Service.QUESTIONS not in present:
            yield _("No worker for repairs is running. Repairs and “Why not?” wait until one starts.")
        if Process.Service.NURSES not in present:
            yield _("No worker for nurses' questions is running. They wait until one starts.")
        if Process.Service.SCHEDULER not in present:
            yield _("No scheduler is running. Mail and reminders wait, and lost jobs are not noticed.")
