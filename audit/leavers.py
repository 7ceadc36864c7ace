"""Someone who has left: whether an admin may act on them, and deactivating their account, which can be undone."""

from dataclasses import dataclass
from typing import Self

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import Account, Invitation, lock_hospital
from accounts.sessions import end_sessions
from audit.pasts import may_manage, ward_keys_of
from rosters.errors import Refused
from rosters.models import Feed
from wards.access import access_to
from wards.models import Nurse, Ward
from wards.people.memberships import memberships_with


def check_in_charge(by: Account, account: Account) -> None:
    """Raises Refused unless `by` may manage the account. No one acts on themselves, so a hospital keeps an admin."""
    lock_hospital()  # or two admins could deactivate each other at once
    by = Account.objects.get(pk=by.pk)
    if by == account:
        raise Refused(_("You cannot do this to your own account. Ask another admin."))
    if not may_manage(by, account):
        why = _("%(account)s has or had access beyond your wards, so only a hospital admin can do this.")
        raise Refused(why % {"account": account})


@transaction.atomic
def deactivate(account: Account, by: Account) -> None:
    check_in_charge(by, account)
    Account.objects.filter(pk=account.pk).update(is_active=False, reset_asked_at=None, reset_due=None)
    Invitation.objects.filter(Q(account=account) | Q(made_by=account)).delete()
    Feed.objects.filter(account=account).update(token="")
    account.notices.update(mail_due=None, push_due=None)
    account.devices.all().delete()
    end_sessions(account)


@transaction.atomic
def reactivate(account: Account, by: Account) -> None:
    check_in_charge(by, account)
    Account.objects.filter(pk=account.pk).update(is_active=True)


@dataclass(frozen=True)
class Leaver:
    """Someone to anonymise: an account with its memberships, or the memberships of a person without an account."""

    name: str
    account: Account | None
    nurses: list[Nurse]

    @classmethod
    def of(cls, someone: Account | Nurse) -> Self:
        if isinstance(someone, Nurse) and not someone.reader:
            return cls(someone.name, None, memberships_with(someone))
        account = someone if isinstance(someone, Account) else someone.reader
        assert account
        return cls(someone.name, account, list(Nurse.objects.of(account).select_related("ward")))

    @property
    def key(self) -> str:
        return f"account {self.account.pk}" if self.account else f"nurse {self.nurses[0].pk}"

    @property
    def wards(self) -> list[Ward]:
        """The leaver's wards, with those to which they once had access."""
        keys = {nurse.ward_id for nurse in self.nurses} | (ward_keys_of(self.account) if self.account else set())
        if self.account:
            keys.update(self.account.access_levels.values_list("ward", flat=True))
        return list(Ward.objects.filter(pk__in=list(filter(None, keys))))

    @transaction.atomic
    def check(self, by: Account) -> None:
        """Raises Refused unless `by` can anonymise the leaver now."""
        if self.account:
            check_in_charge(by, self.account)
        elif all(nurse.is_erased for nurse in self.nurses):
            raise Refused(_("%(name)s has been anonymised already.") % {"name": self.name})
        for nurse in self.nurses:
            if len(self.nurses) > 1 and not access_to(nurse.ward, by).is_admin:
                why = _("%(name)s has worked beyond your wards, so only a hospital admin can do this.")
                raise Refused(why % {"name": nurse})
            is_done = nurse.has_left or nurse.source == Nurse.Source.BORROWED  # a loan ends with the home membership
            if not (is_done or nurse._state.adding):  # one who was removed is not saved
                why = _("%(name)s is still on the staff of %(ward)s. Set their last day, and wait until it has passed.")
                raise Refused(why % {"name": nurse, "ward": nurse.ward})
