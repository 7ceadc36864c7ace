"""Steps that many tests take: setting up a ward, visiting it, and entering leave and scores."""

import re
from datetime import date

from django.conf import settings
from django.contrib import auth
from django.contrib.sessions.backends.db import SessionStore
from django.db import transaction
from django.test import Client
from django.urls import reverse

from accounts.invitations import create_account, invite
from accounts.models import Account
from preferences.sheets import locked_sheet, own_scores, shift_ids, write_scores
from wards.models import Ward
from wards.setup.presets import PRESETS

JUNE = date(2099, 6, 1)  # a Monday, and never in the past


LOADED_WITH_IT = r'hx-get="([^"]*\?part=changed)" hx-trigger="load"'


def set_up_ward(preset="default", nurses=12, start=JUNE, **fields):
    """Returns its first period."""
    names, chosen = [f"Nurse {number + 1}" for number in range(nurses)], PRESETS[preset]
    return chosen.set_up(Ward(name="Ward A", **fields), names, chosen.proposed_cover(nurses), start)


class Visitor(Client):
    def __init__(self, ward, account=None):
        super().__init__()
        self.ward, self.account = ward, account
        if account:
            self.start_session()

    def start_session(self):
        """Leaves what `force_login` does, without its making and then replacing an anonymous session."""
        session = SessionStore()
        session[auth.SESSION_KEY] = str(self.account.pk)
        session[auth.BACKEND_SESSION_KEY] = settings.AUTHENTICATION_BACKENDS[0]
        session[auth.HASH_SESSION_KEY] = self.account.get_session_auth_hash()
        session.create()
        auth.user_logged_in.send(Account, request=None, user=self.account)
        self.cookies[settings.SESSION_COOKIE_NAME] = session.session_key

    def url(self, name, *args):
        return reverse(name, args=[self.ward.pk, *(getattr(each, "pk", each) for each in args)])

    def read(self, name, /, *args, **query):
        response = self.get(self.url(name, *args), query, follow=True)
        assert response.status_code == 200
        return response.text + "".join(self.get(url).text for url in re.findall(LOADED_WITH_IT, response.text))

    def send(self, route, /, *args, **data):
        """Posts a form, and returns the page that it leads to."""
        return self.post(self.url(route, *args), data, follow=True)


def member(ward, name, access_level=None, nurse=None):
    account = create_account(name, username=name)
    if access_level:
        ward.access_levels.create(account=account, kind=access_level)
    if nurse:
        nurse.account = account
        nurse.save(update_fields=[])  # only the person has changed
    return Visitor(ward, account)


def grant_leave(nurse, first, last, kind="Annual leave", status="approved"):
    return nurse.leave.create(kind=nurse.ward.leave_kinds.get(name=kind), first_day=first, last_day=last, status=status)


@transaction.atomic
def set_score(period, nurse, by, dates, states, score):
    """Straight into the sheet, so no one is told."""
    sheet, stored = locked_sheet(period, nurse), own_scores(period, nurse)
    sheet.entered_by = None if nurse.account_id == by.pk else by
    sheet.save()
    scores = {when: {**stored.get(when, {}), **dict.fromkeys(states, score)} for when in dates}
    write_scores(sheet, scores, shift_ids(period.ward))


def link_for(account):
    """As a hospital admin makes it."""
    maker = Account.objects.filter(is_hospital_admin=True, is_active=True).exclude(pk=account.pk).first()
    return invite(account, maker or create_account("Maker of links", is_hospital_admin=True))
