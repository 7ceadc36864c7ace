"""Working out what needs attention in one published period. It only reads, and needs no lock."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cached_property

from django.utils.translation import gettext as _

from changes.attention.clashes import DoubleBooking, OtherWork
from changes.attention.freed import FreeAgain, after_loans, free_again
from changes.attention.items import AttentionItem, Concern, Reply, in_each_language
from changes.attention.within_shifts import leaders_away_in_part, left_without_a_leader, unfilled_posts
from changes.booking.market import span_and_hours
from core.dates import day_name
from core.language import all_of
from planning.drafts.gaps import Gap, gaps
from planning.inputs.data import digest_of
from planning.inputs.period import Inputs
from rosters.models import Version
from rosters.record.standing import StandingRoster
from rosters.record.work import Work
from rosters.snapshots import Snapshot
from rosters.words import Words
from solver import InputError
from solver.problem.shifts import Shift as CaseShift
from solver.problem.traits import Breaks
from solver.scoring.checker import Finding, beyond
from wards.models import Loan, Nurse, Period, Shift, Ward


def is_live(period: Period) -> bool:
    """Whether any of the period is still to be worked. Its last night runs into the day after it."""
    return period.end >= period.ward.today - timedelta(1)


class PeriodSurvey:
    """Looks for what needs attention in the version in force, under all the facts and today's rules."""

    def __init__(self, version: Version) -> None:
        self.version, self.period, self.ward = version, version.period, version.period.ward
        self.roster = StandingRoster(version)
        self.nurses, self.record = {nurse.pk: nurse for nurse in self.roster.nurses}, self.roster.record
        self.other_work = OtherWork(self.period, self.record)
        self.days_away: dict[int, list[int]] = dict(self.period.roster_rows.values_list("nurse", "days_away"))
        """The days on which the version has each of its nurses away, by the nurse's id."""

    @property
    def standing(self) -> Snapshot:
        return self.roster.snapshot

    @cached_property
    def today(self) -> Snapshot:
        """The roster under today's rules. Under the announced rules, if today's set-up gives no valid case."""
        inputs = Inputs(self.period)
        try:
            return inputs.carry(self.version.snapshot) if inputs.changed_since(self.version.inputs) else self.standing
        except InputError:
            return self.standing

    @cached_property
    def new_breaches(self) -> list[Finding]:
        """The hard breaches that have not been accepted, including shortfalls of cover."""
        return beyond(self.today.score.hard, self.version.breaches)

    @cached_property
    def clashes(self) -> list[DoubleBooking]:
        return list(self.other_work.clashes())

    @cached_property
    def freed(self) -> dict[int, FreeAgain]:
        """The people who are free again, by the nurse's id. A day on which one is lent is the other ward's to fill."""
        found, dates = {}, self.period.dates
        loans = Loan.objects.accepted().touching(dates[0], dates[-1]).filter(nurse__ward=self.ward)
        lent = {(loan.nurse_id, when) for loan in loans for when in loan.dates}
        for key, days in self.days_away.items():
            away = [dates[day] for day in days if (key, dates[day]) not in lent]
            if away and not self.nurses[key].is_guest and (free := free_again(self.nurses[key], away, self.record)):
                found[key] = free
        return found

    def items(self) -> list[AttentionItem]:
        if not is_live(self.period):
            return []
        clashes = (clash.as_item(self.period) for clash in self.clashes)
        freed = (free.as_item(self.period) for free in self.freed.values())
        about_people = [*clashes, *freed, *after_loans(self.period), *self.newcomers()]
        leaders = [*leaders_away_in_part(self.period, self.record.worked), *left_without_a_leader(self.roster)]
        within_shifts = [item for item in (*unfilled_posts(self.version), *leaders) if not item.has_passed]
        return [*about_people, *self.gaps(), *self.breaches(), *within_shifts, *self.unannounced_times()]

    def gaps(self) -> Iterator[AttentionItem]:
        """An item for each gap, by the cover that was announced or by today's, whichever asks for more."""
        found = gaps_by_key(self.standing, self.ward)
        shift_ids = dict.fromkeys(found, self.standing.shift_ids)
        if self.today is not self.standing:
            for key, gap in gaps_by_key(self.today, self.ward).items():
                if key not in found or gap.short > found[key].short:
                    found[key], shift_ids[key] = gap, self.today.shift_ids
        announced = gaps_by_key(self.version.snapshot, self.ward) if found else {}
        for key, gap in found.items():
            yield AttentionItem(
                Concern.GAP,
                key,
                in_each_language(gap_in_words, gap),
                gap.dated_shifts[0].date,
                self.period,
                until=max(each.end for each in gap.dated_shifts),
                size=math.ceil(gap.short),
                is_accepted=key in announced and gap.short <= announced[key].short,
                shift_id=shift_ids[key].get(gap.dated_shifts[0].shift.code),
            )

    def breaches(self) -> Iterator[AttentionItem]:
        """An item for each new breach, but for those that are listed as a gap or as a double booking."""
        by_code = {nurse.code: nurse for nurse in self.nurses.values()}
        for finding in self.new_breaches:
            if not finding.is_shortfall and (item := self.breach(finding, by_code.get(finding.staff or ""))):
                yield item

    def breach(self, finding: Finding, nurse: Nurse | None) -> AttentionItem | None:
        is_sum = finding.breaks is Breaks.A_SUM
        others = self.other_work.wards_on(nurse, finding.dates) if nurse and not is_sum else []
        if others and any(clash.own.nurse == nurse and clash.own.date in finding.dates for clash in self.clashes):
            return None
        nurse_id = nurse.pk if nurse else None
        kind = Concern.CLASH if others and finding.kind == "rest" else Concern.BREACH
        key = f"breach {digest_of([finding.rule, nurse_id, () if is_sum else finding.dates])}"
        wordings = in_each_language(self.breach_in_words, finding, others)
        first, until = min(finding.dates), self.end_of_short_rest(finding, nurse) if nurse else None
        return AttentionItem(kind, key, wordings, first, self.period, until, nurse_id=nurse_id, size=finding.size)

    def end_of_short_rest(self, finding: Finding, nurse: Nurse) -> datetime | None:
        """For too little rest after a call-out, when the shift after it ends. From then on no one can mend it."""
        if finding.kind not in ("rest", "block_rest"):
            return None
        worked = [*self.roster.lines.record.worked_by(nurse), *self.other_work.elsewhere.get(nurse.person_id, ())]
        works = [work for work in worked if work.date in finding.dates and work.shift.is_work]
        return max(work.end for work in works) if any(work.is_call_out for work in works) else None

    def breach_in_words(self, finding: Finding, others: list[Ward]) -> str:
        text = Words.of(self.today.case).breach(finding)
        return f"{text} ({all_of(map(str, others))})" if others else text

    @cached_property
    def retimed(self) -> dict[Shift, list[Work]]:
        """The coming duties whose published times or hours differ from those that their shift has now, by shift."""
        found: dict[Shift, list[Work]] = {}
        ahead = [work for work in self.record.worked if not (work.duty.is_extra or work.has_begun)]
        for shift in self.ward.shifts.all():
            daily = shift.daily(self.period.dates)
            times = {when: span_and_hours(CaseShift(**then.as_data())) for when, then in daily.items()}
            own = (work for work in ahead if work.duty.shift_id == shift.pk)
            if outdated := [work for work in own if span_and_hours(work.as_rostered) != times[work.date]]:
                found[shift] = outdated
        return found

    def unannounced_times(self) -> Iterator[AttentionItem]:
        for shift, works in self.retimed.items():
            wordings = in_each_language(times_in_words, shift, works[0])
            key, first, until = f"times {shift.pk}", works[0].date, works[-1].start
            yield AttentionItem(Concern.TIMES, key, wordings, first, self.period, until, answers=(Reply.ANNOUNCE,))

    def newcomers(self) -> Iterator[AttentionItem]:
        first = max(self.period.start, self.ward.today)
        for key, nurse in self.nurses.items():
            is_due = not nurse.is_guest and first <= self.period.end and nurse.is_employed(first, self.period.end)
            if is_due and key not in self.days_away:
                wordings, since = in_each_language(newcomer_in_words, nurse), max(first, nurse.joins_on or first)
                answers = (Reply.LEAVE_OUT,)
                yield AttentionItem(
                    Concern.NEWCOMER, f"new {key}", wordings, since, self.period, nurse_id=key, answers=answers
                )


def gaps_by_key(now: Snapshot, ward: Ward) -> dict[str, Gap]:
    """The roster's gaps, each under a key that stays the same if a shift's code is changed."""
    found = {}
    for gap in gaps(now, ward):
        shifts = sorted(now.shift_ids.get(each.shift.code, 0) for each in gap.dated_shifts)
        found[f"gap {digest_of([gap.dated_shifts[0].date, shifts, gap.line])}"] = gap
    return found


def gap_in_words(gap: Gap) -> str:
    short = _("%(number)s short") % {"number": math.ceil(gap.short)}
    names = " / ".join(each.name for each in gap.dated_shifts)
    return f"{day_name(gap.dated_shifts[0].date)}: {names} ({', '.join(filter(None, [gap.label, short]))})"


def times_in_words(shift: Shift, first: Work) -> str:
    old, new = first.as_rostered, shift.on(first.date)
    facts = {"shift": shift, "day": day_name(first.date), "old": f"{old.start}–{old.end}"}
    if (old.start, old.end) == (new.start, new.end):
        return _("%(shift)s counts other hours from %(day)s than the published roster says.") % facts
    text = _("%(shift)s is %(new)s from %(day)s, but the published roster still says %(old)s.")
    return text % (facts | {"new": f"{new.start}–{new.end}"})


def newcomer_in_words(nurse: Nurse) -> str:
    return _("%(name)s is on the staff, but not in this roster.") % {"name": nurse}
