"""People who are free again, because an absence was shortened or cancelled, or a loan was called off."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from django.urls import reverse
from django.utils.translation import gettext as _

from changes.attention.items import AttentionItem, Concern, Reply, in_each_language
from changes.booking.books import is_booked_beside, is_cell
from changes.sharing.loans import shifts_to_give_back
from core.dates import day_name
from core.language import all_of, dates_in_words
from rosters.models import Call, Duty, Swap
from rosters.record.reading import WhoWorks
from rosters.record.work import Work
from wards.models import Loan, Nurse, Period

MOST_SHIFTS = 7


@dataclass(frozen=True)
class FreeAgain:
    nurse: Nurse
    dates: list[date]
    """The dates to come on which the version in force has the nurse away, though nothing keeps them away."""
    had: list[Work]
    """The shifts that the nurse was taken off on those dates, and that have not begun."""
    cover: list[Work]
    """The duties of those who were booked for these shifts in the nurse's place."""

    def in_words(self) -> str:
        text = _("%(name)s is free again on %(dates)s.") % {"name": self.nurse, "dates": dates_in_words(self.dates)}
        shifts = all_of((f"{work.name} ({day_name(work.date)})" for work in self.had), MOST_SHIFTS)
        if self.had:
            text += " " + _("They had: %(shifts)s.") % {"shifts": shifts}
        if names := dict.fromkeys(work.nurse.name for work in self.cover):
            text += " " + _("Booked in their place: %(names)s.") % {"names": all_of(names, MOST_SHIFTS)}
        return text

    @property
    def answers(self) -> tuple[Reply, ...]:
        if self.cover:
            return Reply.SWAP_BACK, Reply.PUT_BACK, Reply.DAY_OFF
        return (Reply.PUT_BACK, Reply.DAY_OFF) if self.had else (Reply.DAY_OFF,)

    def as_item(self, period: Period) -> AttentionItem:
        return AttentionItem(
            Concern.FREE,
            f"free {self.nurse.pk}",
            in_each_language(self.in_words),
            self.dates[0],
            period,
            until=datetime.combine(self.dates[-1] + timedelta(1), time(), period.ward.zone),
            nurse_id=self.nurse.pk,
            size=len(self.dates),
            answers=self.answers,
        )


def free_again(nurse: Nurse, rostered_away: Sequence[date], record: WhoWorks) -> FreeAgain | None:
    taken = {*record.days_away(nurse), *(work.date for work in record.worked_by(nurse))}
    ahead = (when for when in rostered_away if when >= nurse.ward.today)
    dates = [when for when in ahead if when not in taken and nurse.is_employed(when)]
    released = (work for work in record.duties_of(nurse) if work.duty.status == Duty.Status.RELEASED)
    had = [work for work in released if work.date in dates and not work.has_begun]
    begun = {work.date for work in record.duties_of(nurse) if work.has_begun}
    had = [work for work in had if work.date not in begun]  # on-call does not come back without its shift
    cover = [work for lost in had if (work := booked_in_place_of(lost, record))]
    return FreeAgain(nurse, dates, had, cover) if dates else None


def booked_in_place_of(lost: Work, record: WhoWorks) -> Work | None:
    """The duty of whoever was last called in for a lost shift, or else volunteered for it, if they still have it."""
    crew = {}
    for work in record.worked:
        is_booking = is_cell(work) or is_booked_beside(work)
        if is_booking and (work.date, work.duty.shift_id) == (lost.date, lost.duty.shift_id):
            crew[work.nurse.pk] = work
    calls = Call.objects.filter(date=lost.date, shift=lost.duty.shift_id or 0, outcome=Call.Outcome.BOOKED)
    offers = Swap.objects.for_open_shifts().filter(status=Swap.Status.APPROVED, starts_at=lost.rostered_span[0])
    booked = [*offers.values_list("asker", flat=True), *calls.values_list("nurse", flat=True)]
    return next((crew[key] for key in reversed(booked) if key in crew), None)


def after_loans(period: Period) -> Iterator[AttentionItem]:
    """An item for each loan that is called off, while the shifts that it took can be given back."""
    loans = Loan.objects.filter(nurse__ward=period.ward, first_day__lte=period.end).exclude(given_up={})
    for loan in loans.select_related("nurse__ward", "nurse__person"):
        if not any(period.start.isoformat() <= day <= period.end.isoformat() for day in loan.given_up):
            continue
        if shifts := [each for each in shifts_to_give_back(loan) if period.start <= each.date <= period.end]:
            yield AttentionItem(
                Concern.FREE,
                f"loan {loan.pk} {loan.status} {loan.last_day}",
                in_each_language(loan_in_words, loan, [each.date for each in shifts]),
                shifts[0].date,
                period,
                until=shifts[-1].start,
                nurse_id=loan.nurse_id,
                answers=(Reply.PUT_BACK, Reply.DAY_OFF),
                path=reverse("loans", args=[period.ward_id]),
            )


def loan_in_words(loan: Loan, dates: list[date]) -> str:
    text = _("The loan of %(name)s is called off, so they are free again on %(dates)s.")
    return text % {"name": loan.nurse, "dates": dates_in_words(dates)}
