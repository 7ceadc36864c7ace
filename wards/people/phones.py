"""Erasing the phone numbers of people who have left."""

from datetime import timedelta

from django.db.models import Q

from wards.models import Nurse, Person

GRACE = timedelta(days=14)
"""How long a leaver's number is kept, unseen by their wards, so that a mistyped last day can be put right."""


def forget_leavers_phones() -> None:
    """Erases the number of each person who has been on no ward's staff, and not on the bank, for `GRACE`."""
    # A clearance to help in another ward often has no end, so it is no sign that someone is still here.
    memberships = Nurse.objects.filter(Q(source="") | Q(source=Nurse.Source.BANK))
    staying = memberships.filter(leaves_on=None).values("person")
    for person in Person.objects.exclude(phone="").exclude(pk__in=staying):
        dated = memberships.filter(person=person).select_related("ward")
        if all(each.leaves_on and each.leaves_on < each.ward.today - GRACE for each in dated):
            person.set_phone("")
