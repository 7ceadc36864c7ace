"""Runs a ward that was set up in the browser through its months. That needs no browser, which would cost much more."""

import csv
import io
from dataclasses import replace
from datetime import UTC, date, datetime, time
from math import inf

from accounts.invitations import create_account
from planning.drafts.lifecycle import start_draft
from planning.inputs.period import Inputs
from rosters.models import Closing, Draft
from solver import solve
from tests.filling import open_form
from tests.steps import Visitor
from wards.models import Ward

SET_UP_ON = date(2026, 12, 10)
PATIENCE_SECONDS = 600


class Months:
    def __init__(self, clock):
        self.clock, self.account = clock, create_account("Admin", is_hospital_admin=True)
        self.go_to(SET_UP_ON)

    def go_to(self, when):
        self.clock.move_to(datetime.combine(when, time(10), UTC), tick=True)
        self.visitor = Visitor(Ward.objects.first(), self.account)

    def browser_page(self, open_page, server, **options):
        page = open_page(f"{server}/healthz", cookies=self.visitor.cookies.values(), **options)
        page.goto(server + "/")
        return page

    @property
    def ward(self):
        return Ward.objects.get()

    def nurse(self, name):
        return self.ward.nurses.get(person__name=name)

    def send(self, route, *args, **typed):
        """Sends that page's form as a browser would."""
        self.visitor.ward = self.ward
        answer = open_form(self.visitor, self.visitor.url(route, *args), typed).send(self.visitor, **typed)
        assert answer.status_code == 302, answer.context["form"].errors

    def away(self, route, name, first, last):
        self.send(route, nurse=self.nurse(name).pk, first_day=first, last_day=last)

    def publish_next(self, is_fit, proven=None):
        """Publishes the first roster whose score is fit to post, however busy the machine. Returns its version.

        With the id of a goal as `proven`, it also waits for the proof that no roster does better as far as that goal.
        """
        if self.ward.periods.last().is_published:
            self.send("open-period")
        period = self.ward.periods.last()
        blank = Inputs(period).carry(None)
        found = solve(blank.case, time_limit=PATIENCE_SECONDS, watch=lambda so_far: is_ready(so_far, is_fit, proven))
        assert is_ready(found, is_fit, proven)
        draft = start_draft(period, Draft.Origin.MADE, replace(blank, roster=found.roster), self.account)
        self.send("publish", period, draft.number)
        return period.versions.get()

    def close(self, period):
        self.go_to(period.end)
        self.visitor.send("close-period", period)
        assert Closing.objects.filter(period=period).exists()

    def table(self, route, period):
        """The rows of a CSV file of the version in force."""
        answer = self.visitor.get(self.visitor.url(route, period, period.versions.last().number))
        return list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"))))


def is_ready(result, is_fit, proven):
    last = result.case.goal[proven].priority if proven else -inf
    stages = [stage for stage, goals in enumerate(result.case.priorities) if goals[0].priority <= last]
    score = result.score
    return bool(score) and not score.hard and is_fit(score) and all(map(result.is_proven, stages))
