"""Marking an open shift as filled by an agency. Whoever is sent has a guest's row, under the agency's name."""

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account
from changes.booking.books import locked_verdict, publish_booking
from changes.booking.offers import taking
from changes.swaps.volunteering import fills_a_gap
from rosters.errors import Refused
from rosters.models import OpenShift, Version
from rosters.record.reading import who_works
from wards.models import Nurse, Ward
from wards.people.memberships import new_guest
from wards.rules.references import groups_of


@transaction.atomic
def hire(ward: Ward, key: int, short: int, agency: str, by: Account) -> Version:
    """Books an agency for the open shift with id `key`, if it is still as `short` as was seen. Raises Refused."""
    ward.lock()
    if not (open_shift := OpenShift.objects.filter(period__ward=ward, pk=key, short=short).first()):
        raise Refused(_("That shift has just been filled, or has changed. Please look again."))
    if open_shift.shift.on_top_of:
        raise Refused(_("On-call that is added to a day is only for the ward's own staff."))
    verdict = locked_verdict(ward, taking(open_shift, row_for(open_shift, agency)))
    if verdict.is_allowed and not fills_a_gap(verdict):
        refusal = _("“%(rule)s” counts only certain people, so no one from an agency can fill it.")
        raise Refused(refusal % {"rule": open_shift.rule})
    with ward.in_own_language():
        why = _("Filled by %(agency)s") % {"agency": agency}
    return publish_booking(verdict, by, why)[0]


def row_for(open_shift: OpenShift, agency: str) -> Nurse:
    """The agency's row for an open shift: one that it has for that role and that is free that day, or a new one."""
    ward = open_shift.period.ward
    rule = ward.rules.covering().filter(name=open_shift.rule).first()
    named = [name for name in (rule.definition.get("who", ()) if rule else ()) if name in groups_of(ward)]
    groups = [open_shift.label] if open_shift.label in named else named[:1]
    rows = list(ward.nurses.filter(source=Nurse.Source.AGENCY, person__name=agency))
    record = who_works(rows, open_shift.date, open_shift.date)
    for row in rows:
        if row.groups == groups and not (record.duties_of(row) or record.days_away(row)):
            return row
    return new_guest(ward, Nurse.Source.AGENCY, agency, groups)
