"""One person's memberships of several wards: linking records, and clearing someone to work as a guest."""

from collections.abc import Iterable
from datetime import date, timedelta
from itertools import count, product

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.models import Account
from wards.leave.merging import merge_leave, part_leave
from wards.models import Nurse, Person, Ward, WardMove
from wards.rules.references import groups_of
from wards.terms import revise, usual_date

Source = Nurse.Source


def memberships_with(nurse: Nurse) -> list[Nurse]:
    return list(Nurse.objects.filter(person=nurse.person_id).select_related("ward")) or [nurse]


@transaction.atomic
def link(one: Nurse, other: Nurse) -> Person:
    """Makes the people of two memberships one, or raises ValidationError. Their wards must be locked."""
    person, gone = Person.objects.get(pk=one.person_id), Person.objects.get(pk=other.person_id)
    if person == gone:
        return person
    check_linkable(one, other)
    person.account, person.phone = person.account or gone.account, person.phone or gone.phone
    person.hr_id, person.is_bank = person.hr_id or gone.hr_id, person.is_bank or gone.is_bank
    Person.objects.filter(pk=gone.pk).update(hr_id="")
    person.save()
    Account.objects.filter(pk=person.account_id or 0).update(name=person.name)
    merge_leave(person, gone, one.ward.today)
    gone.memberships.update(person=person)
    gone.free_days.exclude(date__in=person.free_days.values("date")).update(person=person)
    gone.delete()
    one.person = other.person = person
    end_clearances_at_home(person)
    return person


def end_clearances_at_home(person: Person) -> None:
    """Ends a person's clearance as a guest in each ward whose staff they join, on the day before they join."""
    homes = {home.ward_id: home for home in person.memberships.own().select_related("ward") if not home.has_left}
    for guest in person.memberships.guests().filter(ward__in=homes):
        home = homes[guest.ward_id]
        eve = (home.joins_on or home.ward.today) - timedelta(1)
        guest.leaves_on = min(guest.leaves_on or eve, eve)
        guest.save(update_fields=["leaves_on"])


def check_linkable(one: Nurse, other: Nurse) -> None:
    ours, theirs = memberships_with(one), memberships_with(other)
    for first, second in product(ours, theirs):
        if first.ward_id != second.ward_id or first.is_guest != second.is_guest:
            continue
        if not (first.is_guest and (first.has_left or second.has_left)):
            why = _("Both are members of %(ward)s. One person can have only one membership of a ward.")
            raise ValidationError(why % {"ward": first.ward})
    accounts = {one.reader, other.reader} - {None}
    if len(accounts) > 1:
        raise ValidationError(_("They have two accounts. First take one off its ward's roster, under Accounts."))
    if one.person.hr_id and other.person.hr_id:
        raise ValidationError(_("The HR system knows them as two people."))
    taken = Nurse.objects.own().filter(person__account__in=accounts, ward__in=[each.ward_id for each in ours + theirs])
    if third := taken.exclude(pk__in=[each.pk for each in ours + theirs]).first():
        raise ValidationError(_("That account is someone else on the roster of %(ward)s.") % {"ward": third.ward})


@transaction.atomic
def unlink(membership: Nurse) -> None:
    """Undoes a link by giving a membership a new person. The old one keeps the account, and each ward its leave.

    The phone number is erased, since it may be either one's.
    """
    membership.person.set_phone("")
    apart = Person.objects.create(name=membership.name)
    part_leave(membership, apart)
    WardMove.objects.filter(Q(left=membership) | Q(joined=membership)).delete()
    Nurse.objects.filter(pk=membership.pk).update(person=apart)


def home_on(when: date, memberships: Iterable[Nurse]) -> Nurse | None:
    """The person's own-staff membership that is credited with the hours they work as a guest on that date."""
    own = (membership for membership in memberships if not membership.is_guest and membership.is_employed(when))
    return min(own, key=lambda membership: membership.pk, default=None)


def shared_staff(ward: Ward) -> QuerySet[Nurse]:
    """The ward's own nurses who are also on another ward's staff, or are its bank or agency guests."""
    others = Nurse.objects.exclude(ward=ward).exclude(source=Source.BORROWED)
    return ward.nurses.own().filter(person__in=others.values("person"))


def give_account(nurse: Nurse, account: Account | None) -> None:
    """Sets the account of a nurse's person, and so of all their memberships."""
    nurse.person.account = account
    nurse.person.save(update_fields=["account"])


def roles_in(ward: Ward) -> list[str]:
    """The groups that a guest can be in."""
    return [group for group in groups_of(ward) if group != "head"]


def free_code(ward: Ward, letter: str) -> str:
    taken = {*ward.nurses.values_list("code", flat=True), *groups_of(ward)}
    return next(code for number in count(1) if (code := f"{letter}{number:02}") not in taken)


def new_guest(ward: Ward, source: Source, name: str, groups: list[str], **fields: object) -> Nurse:
    code = free_code(ward, {Source.BORROWED: "g", Source.BANK: "b", Source.AGENCY: "a"}[source])
    guest = Nurse.named(name, ward=ward, code=code, groups=groups, source=source, hours_a_week=0, **fields)
    guest.save()
    return guest


def clear(person: Person, ward: Ward, groups: list[str], *, name: str = "", until: date | None = None) -> Nurse:
    """Clears a person to work as a ward's guest, in these groups. A clearance that lasts longer is not shortened."""
    if not (membership := person.memberships.guests().filter(ward=ward).first()):
        source = Source.BANK if person.is_bank else Source.BORROWED
        return new_guest(ward, source, name or person.name, groups, person=person, leaves_on=until)
    stored = Nurse.objects.get(pk=membership.pk)
    membership.groups = groups
    membership.leaves_on = max(until, membership.leaves_on) if until and membership.leaves_on else None
    revise(membership, stored, usual_date(membership) if membership.is_published else None)
    membership.save()
    return membership


def end_clearance(membership: Nurse) -> None:
    """Ends a guest's clearance as of yesterday. Shifts that they have taken stay theirs."""
    membership.leaves_on = membership.ward.today - timedelta(1)
    membership.save(update_fields=["leaves_on"])
