"""The scheduler's periodic chores. Each has its own thread, so that a slow mail server holds up no other chore."""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db import InterfaceError, OperationalError, close_old_connections, connection

from changes.attention.keeping import catch_up
from changes.sharing.loans import lapse_unanswered
from changes.swaps.closing import lapse_started
from changes.swaps.open_shifts import ask_those_whose_turn_has_come
from hospital import digests
from notices import mail
from notices.push.sending import push_due
from operations import presence
from operations.models import Process
from picking.handing_in import review_lines
from planning.jobs import queueing, sweeping
from preferences.editing import forget_old_changes
from preferences.reminders import remind_of_deadlines
from publishing.approvals import tell_of_outdated
from wards.people.phones import forget_leavers_phones

logger = logging.getLogger(__name__)

SECONDS_TO_RETRY = 2
sweeper = sweeping.Sweeper(try_writing=partial(presence.show_up, Process.Service.SCHEDULER))
SECONDS_APART: dict[Callable[[], None], int] = {
    sweeper.sweep: sweeping.SECONDS_APART,
    mail.send_due: 3,
    push_due: 3,
    catch_up: 5,
    digests.refresh: 5,
    lapse_started: 60,
    ask_those_whose_turn_has_come: 60,
    review_lines: 120,
    tell_of_outdated: 120,
    lapse_unanswered: 600,
    remind_of_deadlines: 600,
    queueing.forget_old_questions: 3600,
    forget_old_changes: 3600,
    forget_leavers_phones: 3600,
    presence.forget_the_gone: 600,
    SessionStore.clear_expired: 3600,
}


def start() -> None:
    keep_showing_up(Process.Service.SCHEDULER)
    for chore, seconds in SECONDS_APART.items():
        threading.Thread(target=repeat, args=(chore, seconds), name=chore.__name__, daemon=True).start()


def keep_showing_up(service: str) -> None:
    """Starts a thread that keeps noting that this process is alive."""
    chore = partial(presence.show_up, service)
    threading.Thread(target=repeat, args=(chore, settings.SILENCE_SECONDS / 4), name="show_up", daemon=True).start()


def repeat(chore: Callable[[], None], seconds: float) -> None:
    """Does a chore for ever, that many seconds apart, or sooner while the database is away."""
    name = threading.current_thread().name
    was_waiting = False
    while True:
        is_waiting = False
        try:
            close_old_connections()
            chore()
        except (OperationalError, InterfaceError) as error:
            is_waiting = True
            if not was_waiting:  # once for each outage, since the log may be on the disk that is full
                logger.warning("%s waits for the database: %s", name, str(error).partition("\n")[0])
        except Exception:
            logger.exception("%s failed, and will be tried again", name)
        if seconds > 10:
            connection.close()  # or each idle chore would hold a connection
        time.sleep(min(seconds, SECONDS_TO_RETRY) if is_waiting else seconds)
        was_waiting = is_waiting
