"""Running the hospital step by step, with the checks after each."""

import random
from collections import Counter
from datetime import timedelta

from changes.attention.keeping import catch_up
from changes.sharing.loans import lapse_unanswered
from changes.swaps.closing import lapse_started
from changes.swaps.open_shifts import ask_those_whose_turn_has_come
from picking.handing_in import review_lines
from publishing.approvals import tell_of_outdated
from rosters.models import Duty, RosterRow
from rosters.record.writing import rebuild
from tests.year import (  # noqa: F401 (they add their actions to the deck)
    actions,
    checks,
    drafting,
    marks,
    notes_and_posts,
    on_call,
    own_days,
    posts,
    rotations,
    sheets,
    sick_calls,
)
from tests.year.actions import ACTIONS, SLOW, count_working_days
from tests.year.book.things import DAY, days_from
from tests.year.choosing import NoOccasion, a_roster
from tests.year.hospital import ASH, BIRCH, CEDAR

STEPS_TO_A_BURST = 12
"""They come within a day or two, so that they bear on the same shifts. Then weeks or months pass."""
MOST_ROUNDS = 6
OPENINGS = {
    actions.give_a_bank_shift_back: [actions.ring_in_sick, actions.book_the_bank],
    actions.call_a_loan_off: [actions.lend_for_some_days],
    actions.take_shifts_back_from_a_loan: [actions.lend_for_some_days, actions.call_a_loan_off],
    actions.volunteer: [actions.ring_in_sick],
    actions.fall_ill_on_leave: [actions.send_leave_from_hr],
    actions.cancel_an_absence: [actions.send_leave_from_hr],
    actions.shorten_an_absence: [actions.send_leave_from_hr],
    own_days.cancel_part_of_a_day: [own_days.take_part_of_a_day],
}
"""For each of the rarer actions, those that give it an occasion."""
CHORES = [catch_up, lapse_started, ask_those_whose_turn_has_come, review_lines, tell_of_outdated, lapse_unanswered]


class Life:
    def __init__(self, hospital, *, is_thorough=False):
        """Unless it is thorough, a step is followed by a sample of the checks on what it touched."""
        self.h, self.book, self.is_thorough = hospital, hospital.book, is_thorough
        self.sample = random.Random(0)  # of its own, so that the story is the same however much is checked
        self.deck, self.done = [], Counter()
        self.stirred = Counter()
        """How many steps have touched each person's row of a published period, since its marks were last read."""

    def live(self, steps, *, is_whole):
        """The bursts come in pairs, eleven days apart. The pairs are spread over a year.

        A whole year also solves, and goes on until the site has taken every action.
        """
        h, slow = self.h, list(SLOW) if is_whole else []
        pairs = -(-steps // (2 * STEPS_TO_A_BURST))
        h.set_up()
        self.choose_ways_of_rostering()
        start = h.now
        for number in range(steps):
            burst, position = divmod(number, STEPS_TO_A_BURST)
            if not position:
                days = 354 * (burst // 2) // max(1, pairs - 1) + 11 * (burst % 2)
                self.wait_until(start + timedelta(days=days, hours=h.chance.randrange(24)))
                slow = [each for each in slow if not self.attempt(each)]
            h.go_to(h.now + timedelta(minutes=15 * h.chance.choice([1, 1, 1, 4, 20, 40])))
            if number == steps // 4:
                self.attempt(count_working_days)
            self.step()
            if position == STEPS_TO_A_BURST - 1:
                self.check_marks()
            if number % (6 * STEPS_TO_A_BURST) == 4 * STEPS_TO_A_BURST:
                self.check(self.live_periods(), self.some(self.book.names, 5), share=1)
        if is_whole:
            self.take_the_rest()
            self.check_marks()
        self.rebuild_the_record()
        for period in (each for each in self.book.periods if each.is_published):
            checks.payroll(h, period)
            checks.replaced_versions(h, period)

    def choose_ways_of_rostering(self):
        """Each ward begins with another, so that all that happens in the year meets them."""
        h, long_ago = self.h, self.h.today - 40 * DAY
        for ward in (ASH, CEDAR):
            rotations.form_teams(h, ward)
        rotations.set_rotation(h, ASH, long_ago, long_ago)
        rotations.set_turns(h, CEDAR)
        sheets.have_it_self_rostered(h, drafting.open_period(h, BIRCH))

    def step(self):
        """Takes the first action in the deck that has an occasion. Those that have none stay on top."""
        for action in list(self.deck):
            if self.attempt(action) is not None:
                self.deck.remove(action)
                return
        fresh = [each for each in ACTIONS if each not in self.deck]
        self.deck += self.h.chance.sample(fresh, len(fresh))
        self.step()

    def take_the_rest(self):
        """Tries the actions that were refused or had no occasion again, and makes an occasion where it can."""
        for action in ACTIONS * MOST_ROUNDS:
            if self.done[action.__name__]:
                continue
            self.h.go_to(self.h.now + timedelta(minutes=15))
            if not self.attempt(action):
                for opening in OPENINGS.get(action, ()):
                    self.attempt(opening)

    def attempt(self, action):
        """Whether the site took it, or None if there was no occasion."""
        h = self.h
        before, since = checks.shifts_to_come(h), checks.newest_notice()
        try:
            is_taken = bool(action(h))
        except NoOccasion:
            return None
        self.done[action.__name__] += is_taken
        posts.forget_choices(h)
        checks.notices(h, before, since)
        self.check_what_was_touched()
        return is_taken

    def wait_until(self, moment):
        self.h.go_to(max(moment, self.h.now))
        self.keep_rosters_ahead()
        for chore in CHORES:
            chore()

    def keep_rosters_ahead(self):
        """Each ward has opened its periods for the next sixteen days, and published them for the next six days."""
        h = self.h
        for ward in self.book.wards:
            while not self.book.period(ward, h.today + 16 * DAY):
                drafting.open_period(h, ward)
        for period in self.book.periods:
            if not period.is_published and period.first <= h.today + 6 * DAY:
                sheets.fill_in(h, period)
                h.say(f"{period} gets its first version.")
                drafting.publish_first(h, period, a_roster(h, period))
        self.book.touched.clear()

    # Checking

    def live_periods(self):
        return [each for each in self.book.periods if each.is_published and each.last > self.h.today - 3 * DAY]

    def check_what_was_touched(self):
        book, touched = self.book, sorted(self.book.touched)
        book.touched.clear()
        periods = set()
        for name, day in touched:
            checks.one_place_at_a_time(self.h, name, days_from(day - DAY, day + DAY))
            wards = [each.ward for each in (*book.contracts[name], *book.entries.get((name, day), ()))]
            periods |= {book.period(ward, day) for ward in wards}
        closed_wards = {period.ward for period in periods if period and period.frozen is not None}
        periods |= {next((p for p in book.published(ward) if p.frozen is None), None) for ward in closed_wards}
        periods = [each for each in book.periods if each in periods and each.is_published]
        names = sorted({name for name, _day in touched})
        self.stirred.update((period, name) for period in periods for name in names if name in period.rows)
        if self.is_thorough:
            self.check(list(dict.fromkeys([*periods, *self.live_periods()])), book.names, share=1)
        elif periods:
            self.check(self.some(periods, 2), self.some(names, 2), share=0.08)
        else:  # a step that was refused, or is about rosters to come, has touched no published day in the book
            self.check(self.some(self.live_periods(), 1), self.some(names, 2), share=0.08, has_hours=False)

    def check_marks(self):
        """The grid, My shifts and the printout, for the row that most has happened to, and for one that is closed."""
        rows = [row for row, _steps in self.stirred.most_common()]
        closed = [(period, name) for period, name in rows[1:] if period.frozen is not None]
        for period, name in (*rows[:1], *closed[:1]):
            marks.everywhere(self.h, period, name)
        self.stirred.clear()

    def some(self, things, most):
        return self.sample.sample(things, min(most, len(things)))

    def check(self, periods, names, share, *, has_hours=True):
        """Shifts and feeds always, hours if they may have changed, and that share of the other pages."""
        h = self.h
        for subjects, listed, always in ((periods, checks.OF_A_PERIOD, 1 + has_hours), (names, checks.OF_A_PERSON, 1)):
            for subject in subjects:
                for index, check in enumerate(listed):
                    if index < always or self.sample.random() < share:
                        check(h, subject)
        if self.sample.random() < share:
            checks.managers_page(h)

    def rebuild_the_record(self):
        """Every row that a version wrote is removed or spoilt, and must come back as it was."""
        self.h.say("The rows are rebuilt from the versions.")
        before, written = stored_rows(), Duty.objects.filter(is_extra=False)
        written.filter(adjustments=None, call_outs=None, posting=None, posted="").delete()  # no version has those
        written.update(shift=None, hours=0)
        RosterRow.objects.all().delete()
        for ward in self.book.wards:
            for period in self.h.stored(ward).periods.filter(is_published=True):
                rebuild(period)
        checks.same(stored_rows(), before, "the rebuilt record")


def stored_rows():
    rows = (row for model in (Duty, RosterRow) for row in model.objects.values())
    return [str(row | {"id": None}) for row in rows]
