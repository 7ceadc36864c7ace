"""The list of people to ring, in the parts that its page shows."""

from dataclasses import dataclass, field
from typing import NamedTuple

from changes.booking.doubles import unable_to_double
from changes.calls.contacts import Claim, Contact, Contacts
from changes.calls.vacancy import Vacancy
from pages.today.forms import key_of
from pages.today.reasons import Reasons, about_posts, post_in_words
from rosters.cover.counts import people_on
from rosters.models import Call
from wards.rules.vocabulary import group_name

SHOWN = 4
"""How many of the ward's own are shown at first, and how many from beyond it."""


class RingingRow(NamedTuple):
    contact: Contact
    why: str
    breaches: list[str]
    option: str
    """The key that books them."""
    skills: list[str]
    about_posts: str


@dataclass
class RingingList:
    own: list[RingingRow] = field(default_factory=list)
    guests: list[RingingRow] = field(default_factory=list)
    at_work: list[RingingRow] = field(default_factory=list)
    """Those for whom it would be a second duty."""
    rung: list[RingingRow] = field(default_factory=list)
    """Those who did not answer, and then those who said no."""
    breaking: list[RingingRow] = field(default_factory=list)
    """Those whose booking would break a rule."""
    unable: dict[str, list[str]] = field(default_factory=dict)
    """The names of those who work that day and cannot add this shift, by the reason."""
    has_more_guests: bool = False
    open_posts: list[str] = field(default_factory=list)

    @property
    def first_own(self) -> list[RingingRow]:
        """Those of the ward's own who are rung before the bank."""
        return [row for row in self.own[:SHOWN] if not row.contact.is_left_till_last]

    @property
    def more_own(self) -> list[RingingRow]:
        return self.own[len(self.first_own) :]

    @property
    def has_someone_free(self) -> bool:
        return bool(self.own or self.guests)

    def part_for(self, contact: Contact) -> list[RingingRow]:
        if contact.call and contact.call.outcome != Call.Outcome.BOOKED and contact.claim != Claim.HAS_OFFERED:
            return self.rung
        if contact.needs_reason:
            return self.breaking
        if contact.beside and contact.claim != Claim.HAS_OFFERED:
            return self.at_work
        return self.guests if contact.nurse.is_guest else self.own


def ringing_list(vacancy: Vacancy, reasons: Reasons, *, with_all_guests: bool) -> RingingList:
    contacts, found = Contacts(vacancy), RingingList()
    people, free_guests = contacts.own_staff(), 0
    for guest in contacts.guests():
        free_guests += found.part_for(guest) is found.guests
        if free_guests > SHOWN and not with_all_guests:
            found.has_more_guests = True
            break
        people.append(guest)
    for contact in contacts.with_last_work(people):
        row = RingingRow(
            contact,
            reasons.why(contact),
            reasons.breaches(contact.breaches),
            key_of(vacancy, [contact.change]),
            list(map(group_name, contacts.posts.skills_of(contact.nurse))),
            about_posts(contact, contacts.posts),
        )
        found.part_for(contact).append(row)
    found.open_posts = list(map(post_in_words, contacts.posts.open))
    found.guests.sort(key=lambda row: row.contact.order)
    found.breaking.sort(key=lambda row: (bool(row.contact.beside), len(row.breaches) or 1))
    found.rung.sort(key=lambda row: row.contact.call is not None and row.contact.call.outcome == Call.Outcome.SAID_NO)
    found.unable = unable(vacancy, people)
    return found


def unable(vacancy: Vacancy, listed: list[Contact]) -> dict[str, list[str]]:
    case, roster = vacancy.now.case, vacancy.now.roster
    on_it = people_on(case, roster, case.calendar.day(vacancy.date))[vacancy.shift.code]
    left_out = {*on_it, *(each.nurse.code for each in listed)}
    return unable_to_double(vacancy.now, vacancy.dated_shift, [each for each in vacancy.people if each not in left_out])
