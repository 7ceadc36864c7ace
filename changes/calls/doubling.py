"""A head books a second duty for someone whom she has chosen herself, whether or not the shift is short."""

from dataclasses import replace

from django.db import transaction

from accounts.models import Account
from changes.booking.books import publish_booking
from changes.booking.verdicts import BookingVerdict, judge
from changes.calls.filling import check_accepted, check_other_wards, has_second_duty, why_booked
from changes.calls.vacancy import Vacancy
from rosters.errors import Refused
from rosters.states import second_duty
from wards.locking import lock
from wards.models import Nurse


def reviewed(vacancy: Vacancy, nurse: Nurse) -> BookingVerdict:
    """The verdict on a second duty, with this ward's breaches as those that a reason lets pass. Raises Refused."""
    verdict = judge(vacancy.ward, [second_duty(nurse.code, vacancy.date, vacancy.shift.code)])
    if verdict.hindrance:
        raise Refused(verdict.hindrance)
    if verdict.obstacles:
        check_other_wards(verdict, {nurse.code: nurse})
    return replace(verdict, obstacles=(), overtime=[*verdict.obstacles, *verdict.overtime])


@transaction.atomic
def book_second_duty(vacancy: Vacancy, nurse: Nurse, by: Account, reason: str, seen: str) -> None:
    """Books the shift beside the nurse's other work. Doing so again changes nothing. Raises Refused or BreaksRules."""
    lock([vacancy.ward], [nurse.person_id])
    if not has_second_duty(nurse, vacancy.date, vacancy.shift.code):
        verdict = reviewed(vacancy, nurse)
        check_accepted(verdict.overtime, verdict.words, reason, seen)
        publish_booking(verdict, by, why_booked(vacancy, nurse), reason)
