"""Someone who has left: deactivating their account, which can be undone, and anonymising them, which cannot."""

import secrets
from dataclasses import dataclass
from typing import Self

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.models import Account, Identity, Invitation
from accounts.sessions import end_sessions
from accounts.watching import unwatched
from audit import erasing
from audit.models import Entry
from rosters.errors import Refused
from rosters.models import ACTIVE, Feed, Question, Solve
from wards.access import may_send_link
from wards.models import Nurse, Period, Ward


def check_in_charge(by: Account, account: Account) -> None:
    """No one acts on themselves, and admins take turns, so a hospital always keeps an admin. Raises Refused."""
    list(Account.objects.filter(is_hospital_admin=True).select_for_update(no_key=True))
    by = Account.objects.get(pk=by.pk)
    if by == account:
        raise Refused(_("You cannot do this to your own account. Ask another admin."))
    if not (by.is_active and may_send_link(by, account)):
        why = _("%(account)s has a role beyond your wards, so only a hospital admin can do this.")
        raise Refused(why % {"account": account})


@transaction.atomic
def deactivate(account: Account, by: Account) -> None:
    check_in_charge(by, account)
    Account.objects.filter(pk=account.pk).update(is_active=False, reset_asked_at=None, reset_due=None)
    Invitation.objects.filter(account=account).delete()
    Feed.objects.filter(account=account).update(token="")
    account.notices.update(mail_due=None)
    end_sessions(account)


@transaction.atomic
def reactivate(account: Account, by: Account) -> None:
    check_in_charge(by, account)
    Account.objects.filter(pk=account.pk).update(is_active=True)


@dataclass(frozen=True)
class Leaver:
    """A person: their account, if they have one, and their place on each ward's staff."""

    name: str
    account: Account | None
    nurses: list[Nurse]

    @classmethod
    def of(cls, someone: Account | Nurse) -> Self:
        account = someone if isinstance(someone, Account) else someone.account
        nurses = account.nurses.all() if account else Nurse.objects.filter(pk=someone.pk)
        return cls(someone.name, account, list(nurses.select_related("ward")))

    @property
    def wards(self) -> list[Ward]:
        """Also those in which they once had a role."""
        keys = {nurse.ward_id for nurse in self.nurses}
        if account := self.account:
            keys.update(account.roles.values_list("ward", flat=True))
            keys.update(Entry.objects.filter(account_key=account.pk).exclude(ward=None).values_list("ward", flat=True))
        return list(Ward.objects.filter(pk__in=keys))

    @transaction.atomic
    def check(self, by: Account) -> None:
        """Raises Refused."""
        if self.account:
            check_in_charge(by, self.account)
        for nurse in self.nurses:
            if not nurse.has_left:
                why = _("%(name)s is still on the staff of %(ward)s. Set their last day, and wait until it has passed.")
                raise Refused(why % {"name": nurse, "ward": nurse.ward})
        wards = self.wards
        if any(job.objects.filter(period__ward__in=wards, status__in=ACTIVE).exists() for job in (Solve, Question)):
            raise Refused(_("A roster is being worked out, and would bring the name back. Try again when it is done."))


@transaction.atomic
def anonymise(leaver: Leaver, by: Account) -> str:
    """Returns what they are called from now on. Raises Refused."""
    wards, account = leaver.wards, leaver.account
    list(Period.objects.filter(ward__in=wards).order_by("pk").select_for_update())
    leaver.check(by)
    tag = secrets.token_hex(3)
    with wards[0].in_own_language() if wards else translation.override(by.language or None):
        alias = _("Former colleague %(tag)s") % {"tag": tag}
    spellings = erasing.spellings_of(account, leaver.nurses)
    with unwatched():  # or the trail would keep what is being erased
        for ward in wards:
            nurse = next((each for each in leaver.nurses if each.ward_id == ward.pk), None)
            erasing.erase_from(ward, nurse, account, spellings, alias, f"x{tag}")
        if account:
            deactivate(account, by)
            erase_account(account, alias, f"former-{tag}")
    facts = {"thing": "nurse" if leaver.nurses else "account", "action": Entry.Action.ANONYMISED, "name": alias}
    told: list[Ward | None] = [*wards] or [None]
    Entry.objects.bulk_create(Entry(ward=ward, by=by, **facts) for ward in told)
    return alias


def erase_account(account: Account, alias: str, username: str) -> None:
    """The row stays, so that what they did as a head or an admin is still one person's doing."""
    Identity.objects.filter(account=account).delete()
    account.notices.all().delete()
    account.roles.all().delete()
    account.nurses.update(account=None)
    for entry in Entry.objects.filter(account_key=account.pk, nurse_key=None):
        entry.name = alias
        for side in ("before", "after"):
            entry.facts[side] = {key: value for key, value in entry.facts[side].items() if key != "name"}
        entry.save()
    Account.objects.filter(pk=account.pk).update(
        name=alias, username=username, email="", password="!", last_login=None, is_hospital_admin=False, is_erased=True
    )
