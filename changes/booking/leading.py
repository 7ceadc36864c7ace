"""The head's choice of who is in charge of a shift, in a draft or in the published roster."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Account
from changes.booking.amending import Amendment
from changes.booking.market import Market
from core.alphabet import alphabetical
from core.dates import day_name
from notices.telling import notify
from planning.drafts.lifecycle import locked, set_aside_the_overtaken, store, up_to_date
from publishing.versions import publish
from rosters.cover.charge import able_to_lead, in_charge_of, name_in_charge, shifts_to_lead
from rosters.errors import Refused
from rosters.models import Draft, Version
from rosters.record.presence import presence_in
from rosters.record.reading import who_works
from rosters.snapshots import Snapshot
from solver import InputError
from solver.problem.frame import Person
from solver.problem.shifts import Shift


@dataclass(frozen=True)
class Lead:
    """One shift on one day that needs someone in charge."""

    shift: Shift
    able: list[Person]
    """Those who could be named. In the published roster they must work the shift to its end, which is still to come."""
    leader: Person | None
    times: dict[str, str]
    """When they are there, by the staff id of each who misses part of the shift."""

    @property
    def rows(self) -> list[tuple[Person, str]]:
        return [(person, self.times.get(person.id, "")) for person in self.able]


def under_todays_cover(kept: Draft | Version) -> Snapshot:
    """The roster by today's cover, groups and times, so that a head need not publish again before she names anyone."""
    with suppress(InputError):
        if isinstance(kept, Version):
            return Market(kept.period, kept).now
        if kept.is_editable:
            return up_to_date(kept)
    return kept.snapshot


def leads_on(kept: Draft | Version, when: date) -> list[Lead]:
    now, named = under_todays_cover(kept), in_charge_of(kept)
    case, day = now.case, now.case.calendar.day(when)
    able, asked, leads = able_to_lead(now), shifts_to_lead(now, day), []
    present = still_to_work(kept, when) if isinstance(kept, Version) else kept.case.person.keys()
    for shift in case.shifts:
        if shift.code in asked:
            people = [case.person[staff] for staff in able.get((day, shift.code), ()) if staff in present]
            people.sort(key=lambda person: alphabetical(person.name))
            leader = next((person for person in people if day in named.get(person.id, ())), None)
            presences = {person.id: presence_in(case, person.id, when, shift.code) for person in people}
            leads.append(
                Lead(shift, people, leader, {staff: own.times for staff, own in presences.items() if own.missed})
            )
    return leads


def still_to_work(version: Version, when: date) -> set[str]:
    """The staff ids of those whose published shift of that day is not over, and who miss none of it."""
    works = who_works(version.period.ward.nurses.all(), when, when).worked
    return {work.nurse.code for work in works if not (work.duty.is_extra or work.is_missed or work.is_over)}


def lead_open_to(kept: Draft | Version, staff: str, when: date) -> Lead:
    for lead in leads_on(kept, when):
        if any(person.id == staff for person in lead.able):
            return lead
    why = _("%(day)s: only someone who is on the shift and may be in charge can be named, before the shift is over.")
    raise Refused(why % {"day": day_name(when)})


@transaction.atomic
def name_in_draft(draft: Draft, staff: str, when: date) -> None:
    """Puts someone in charge of their shift in a draft, or raises Refused."""
    draft = locked(draft)
    lead = lead_open_to(draft, staff, when)
    if lead.leader and lead.leader.id == staff:
        return
    store(draft, up_to_date(draft))
    lead_open_to(draft, staff, when)  # leave or a later version may just have taken their shift
    day = draft.case.calendar.day(when)
    draft.in_charge = name_in_charge(draft.snapshot, {staff: [day]}, in_charge_of(draft))
    for person in lead.able:
        other_days = [each for each in draft.chosen_leaders.get(person.id, ()) if each != day]
        draft.chosen_leaders[person.id] = [*other_days, day] if person.id == staff else other_days
    if day not in in_charge_of(draft).get(staff, ()):
        raise Refused(_("The published roster names who is in charge of this shift. Change it there."))
    draft.save(update_fields=["in_charge", "chosen_leaders"])


@transaction.atomic
def name_in_version(version: Version, staff: str, when: date, by: Account) -> None:
    """Puts someone in charge of their shift, as the next version of a locked period, or raises Refused."""
    lead, period, day = lead_open_to(version, staff, when), version.period, version.case.calendar.day(when)
    if lead.leader and lead.leader.id == staff:
        return
    with period.ward.in_own_language():
        facts = {"day": day_name(when), "shift": lead.shift.name or lead.shift.code}
        why = _("%(day)s, %(shift)s: %(name)s is in charge") % (facts | {"name": version.case.person[staff].name})
    amendment = Amendment(version.snapshot, version, chosen={staff: [day]}, remaining=version.breaches)
    new = publish(period, amendment, by, why, "")  # which tells the new leader
    set_aside_the_overtaken(new)
    relieved = [
        code for code, days in version.in_charge.items() if day in days and day not in new.in_charge.get(code, ())
    ]
    for nurse in period.ward.nurses.filter(code__in=relieved):
        path = reverse("own-shifts") if nurse.is_guest else reverse("my-shifts-in", args=[period.ward_id, period.pk])
        notify([nurse.reader], "not_in_charge", path, but=by, period=period, when=when)
