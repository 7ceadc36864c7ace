"""What must happen with no one asking. Each chore has a thread, so that a slow mail server holds up no other."""

import logging
import threading
import time
from collections.abc import Callable

from django.db import close_old_connections

from notices import mail
from preferences.reminders import remind_of_deadlines
from rosters import jobs
from rosters.swaps.closing import lapse_started

logger = logging.getLogger(__name__)

SECONDS_APART: dict[Callable[[], None], int] = {
    jobs.sweep: 3,
    mail.send_due: 3,
    lapse_started: 60,
    remind_of_deadlines: 600,
    jobs.forget_old_questions: 3600,
}


def start() -> None:
    for chore, seconds in SECONDS_APART.items():
        threading.Thread(target=repeat, args=(chore, seconds), daemon=True).start()


def repeat(chore: Callable[[], None], seconds: int) -> None:
    while True:
        try:
            close_old_connections()
            chore()
        except Exception:
            logger.exception("%s failed, and will be tried again", chore.__name__)
        time.sleep(seconds)
