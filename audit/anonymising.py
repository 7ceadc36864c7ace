"""Anonymising a leaver, which cannot be undone. A `Plan` lists what goes and what stays; `anonymise` carries it out."""

import secrets
from collections.abc import Callable, Collection, Iterator
from functools import cached_property

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.models import Account, Identity
from audit import erasing, pasts
from audit.leavers import Leaver, deactivate
from audit.mentions import NameFinder, parts_of, plain_words
from audit.models import Entry
from audit.renaming import Renaming
from audit.typed import Survey, Typed, TypedText
from changes.sharing import loans
from changes.swaps.closing import move_swap
from core.watching import unwatched
from rosters.errors import Refused
from rosters.models import ACTIVE, Question, Solve, Swap
from wards.access import access_to, wards_of
from wards.leave.deciding import decide_leave
from wards.models import Leave, Loan, Nurse, Ward
from wards.people.unnamed import is_placeholder


class Plan:
    """Everything of one leaver's that anonymising would erase. Making it raises Refused if that cannot be done.

    `spared` are the keys of the `choices` that the admin says are not this person's.
    """

    def __init__(self, leaver: Leaver, by: Account, spared: Collection[str] = ()) -> None:
        leaver.check(by)
        self.by, self.spared, self.leavers = by, spared, [leaver]
        self.choices: dict[str, str] = {}
        """The former accounts and nurses that are erased too unless they are spared, in words, by their keys."""
        self.held_back: list[tuple[Leaver, str]] = []
        self._follow_former_ties()
        self.accounts = [each.account for each in self.leavers if each.account]
        self.nurses = [nurse for each in self.leavers for nurse in each.nurses]
        self.wards = list(dict.fromkeys(ward for each in self.leavers for ward in each.wards))
        self.spellings = erasing.spellings_of(self.accounts, self.nurses)
        running = (job.objects.filter(period__ward__in=self.wards, status__in=ACTIVE) for job in (Solve, Question))
        if any(jobs.exists() for jobs in running):
            raise Refused(_("A roster is being worked out, and would bring the name back. Try again when it is done."))
        self.tag = secrets.token_hex(3)
        with self.wards[0].in_own_language() if self.wards else translation.override(by.language or None):
            self.placeholder = _("Former colleague %(tag)s") % {"tag": self.tag}
        self.names = {ward: self._names_in(ward) for ward in (*self.wards, *self.wards_offered_them())}

    def _follow_former_ties(self) -> None:
        seen = {self.leavers[0].key}
        for leaver in self.leavers:  # which grows
            for tie in pasts.ties_of(leaver.account, leaver.nurses):
                ends = Account.objects.filter(pk=tie[0], is_erased=False).first(), pasts.nurse_as_last_seen(tie[1])
                for other in (Leaver.of(end) for end in ends if end):
                    if other.key not in seen:
                        seen.add(other.key)
                        is_in_doubt = pasts.is_superseded(tie) and names_of(leaver).isdisjoint(names_of(other))
                        self._consider(other, is_in_doubt=is_in_doubt)

    def _consider(self, other: Leaver, *, is_in_doubt: bool) -> None:
        if is_in_doubt:
            self.held_back.append((other, _("It was theirs once, but seems to be someone else's.")))
            return
        try:
            other.check(self.by)
        except Refused as refusal:
            self.held_back.append((other, str(refusal)))
            return
        self.choices[other.key] = described(other)
        if other.key not in self.spared:
            self.leavers.append(other)

    def wards_offered_them(self) -> list[Ward]:
        """The wards that know the leaver only from a loan that never began."""
        offered = Ward.objects.filter(loans_in__nurse__in=erasing.keys(self.nurses)).distinct()
        return [ward for ward in offered if ward not in self.wards]

    def _names_in(self, ward: Ward) -> NameFinder:
        taken = set(ward.nurses.exclude(pk__in=erasing.keys(self.nurses)).values_list("code", flat=True))
        staff_ids = {nurse.code for nurse in self.nurses} - taken
        return NameFinder(self.spellings, erasing.other_names(ward, self.accounts, self.nurses), staff_ids)

    def memberships_in(self, ward: Ward) -> list[Nurse | None]:
        """The leaver's memberships of a ward, or `[None]` if they have none there."""
        return [each for each in self.nurses if each.ward_id == ward.pk] or [None]

    @cached_property
    def texts(self) -> list[TypedText]:
        """Whatever has been typed in the leaver's wards that may name them."""
        found: list[TypedText] = []
        for ward in self.wards:
            survey = Survey(ward.pk, self.names[ward])
            new = self._renaming(ward, self.memberships_in(ward)[0], survey, {})
            erasing.look_through(ward, self.nurses, new, survey)
            found += survey.found.values()
        return found

    def renaming(self, ward: Ward, nurse: Nurse | None, cleared: Collection[str]) -> Renaming:
        """The renaming for a nurse from `memberships_in`. `cleared` are the keys of the `texts` that lose the name."""
        groups: dict[str, str] = {}
        others: dict[str, str] = {}
        for each in self.texts:
            if each.ward_id == ward.pk:
                becomes = each.cleared(self.placeholder) if each.key in cleared else each.text
                (groups if each.kind is Typed.GROUP else others)[each.text] = becomes

        def typed(kind: Typed, text: str) -> str:
            return (groups if kind is Typed.GROUP else others).get(text, text)

        return self._renaming(ward, nurse, typed, groups | others)

    def _renaming(
        self, ward: Ward, nurse: Nurse | None, typed: Callable[[Typed, str], str], listed: dict[str, str]
    ) -> Renaming:
        fixed = {"head", *ward.nurses.exclude(pk=nurse.pk if nurse else 0).values_list("code", flat=True)}
        number = self.nurses.index(nurse) if nurse else 0
        new_id = f"x{self.tag}{number or ''}"
        old_id = nurse.code if nurse else None
        return Renaming(self.names[ward], self.placeholder, old_id, new_id, typed=typed, listed=listed, fixed=fixed)

    def remains(self) -> Iterator[str]:
        """Whatever will still hold the leaver's name or a part of it, each with the reason or the remedy."""
        for other, why in self.held_back:
            yield f"{described(other)}. {why}"
        real_names = [each for each in self.spellings if not is_placeholder(each)]
        for nurse in self._namesakes(real_names):
            yield f"{described(Leaver(nurse.name, None, [nurse]))}. " + _("Only the name is the same.")
        parts = {part for each in real_names if "@" not in each for part in parts_of(each)}
        for ward in self.wards:
            for name in dict.fromkeys(labels_in(ward)):
                if parts.intersection(plain_words(name)):
                    facts = {"name": name, "ward": ward}
                    yield _("“%(name)s” in %(ward)s. If it is named after them, rename it first.") % facts
        for name in sorted(self.spellings):
            if not all(each.is_only_theirs(name) for each in self.names.values()):
                yield _("“%(name)s” in other people's notices, where it may mean something else.") % {"name": name}

    def _namesakes(self, names: list[str]) -> list[Nurse]:
        """The nurses in the admin's wards who have one of these names, and no tie to the leaver."""
        tied = [*self.nurses, *(nurse for other, _why in self.held_back for nurse in other.nurses)]
        own_wards = [ward for ward in wards_of(self.by) if access_to(ward, self.by).is_admin]
        others = Nurse.objects.filter(ward__in=own_wards).exclude(pk__in=erasing.keys(tied)).select_related("ward")
        wanted = set(map(words, names))
        return [nurse for nurse in others if words(nurse.name) in wanted]


def words(name: str) -> frozenset[str]:
    return frozenset(plain_words(name))


def names_of(leaver: Leaver) -> set[frozenset[str]]:
    """The words of each real name that someone has had."""
    spellings = erasing.spellings_of([leaver.account] if leaver.account else [], leaver.nurses)
    return {words(name) for name in spellings if not is_placeholder(name)}


def described(leaver: Leaver) -> str:
    if leaver.account:
        return _("The account of %(name)s") % {"name": leaver.account}
    return _("%(name)s, a nurse of %(ward)s") % {"name": leaver.nurses[0], "ward": leaver.nurses[0].ward}


def labels_in(ward: Ward) -> Iterator[str]:
    """The names of a ward and of its families, shifts and kinds of leave, which anonymising never changes."""
    yield from (ward.name, *ward.families)
    for rows in (ward.shifts, ward.leave_kinds):
        yield from rows.values_list("name", flat=True)


def end_requests(nurse: Nurse, by: Account) -> None:
    """Ends a leaver's waiting leave, swaps and loans, and tells whoever was to decide them."""
    for leave in nurse.leave_entered.waiting():
        decide_leave(leave, Leave.Status.CANCELLED, by)
    for swap in Swap.objects.open().of(nurse):
        move_swap(swap, Swap.Status.LAPSED, by)
    for loan in nurse.loans.filter(status=Loan.Status.OFFERED):
        loans.move(loan, Loan.Status.ENDED, by)


@transaction.atomic
def anonymise(plan: Plan, cleared: Collection[str]) -> str:
    """Carries a plan out, and returns the leaver's placeholder. `cleared` are keys of the plan's texts.

    Lock the wards before making the plan, so that no solve can start.
    """
    by = plan.by
    for membership in plan.nurses:
        end_requests(membership, by)
    with unwatched():  # or the trail would keep what is being erased
        for ward in plan.wards:
            for nurse in plan.memberships_in(ward):
                erasing.erase_from(ward, nurse, plan.renaming(ward, nurse, cleared))
        for ward in plan.wards_offered_them():  # only their notices, since the admin may have no right to the rest
            erasing.rewrite(erasing.notices_about(ward, plan.renaming(ward, None, ())))
        for number, account in enumerate(plan.accounts):
            deactivate(account, by)
            erase_account(account, plan.placeholder, f"former-{plan.tag}{number or ''}")
    told: list[tuple[Ward | None, int | None]] = [(nurse.ward, nurse.pk) for nurse in plan.nurses]
    told += [(ward, None) for ward in plan.wards if ward not in dict(told)]
    thing = "nurse" if plan.nurses else "account"
    facts = {"thing": thing, "action": Entry.Action.ANONYMISED, "name": plan.placeholder}
    Entry.objects.bulk_create(Entry(ward=ward, nurse_key=key, by=by, **facts) for ward, key in told or [(None, None)])
    return plan.placeholder


def erase_account(account: Account, placeholder: str, username: str) -> None:
    """Erases an account's personal data. Its row stays, so that the trail still shows which changes one person made."""
    Identity.objects.filter(account=account).delete()
    account.notices.all().delete()
    account.access_levels.all().delete()
    account.people.update(account=None)
    for entry in Entry.objects.filter(account_key=account.pk, nurse_key=None):
        entry.name = placeholder
        for side in ("before", "after"):
            entry.facts[side] = {key: value for key, value in entry.facts[side].items() if key != "name"}
        entry.save()
    Account.objects.filter(pk=account.pk).update(
        name=placeholder,
        username=username,
        email="",
        quiet_from=None,
        quiet_until=None,
        time_zone="UTC",
        password="!",
        last_login=None,
        is_hospital_admin=False,
        is_erased=True,
    )
