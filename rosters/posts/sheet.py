"""A period's posts: as they are published, and as a draft would have them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta

from rosters.cover.charge import in_charge_of
from rosters.cover.counts import needs_of
from rosters.dated_shifts import DatedShift
from rosters.models import Draft, Version
from rosters.models.schemas import PostChoiceData
from rosters.posts.lineup import DayPost, Hand, Hold, Lineup, Posted
from rosters.posts.turns import Turns, fill, relieve_those_away_in_part
from rosters.record.presence import TimeThere, presence_in
from rosters.record.reading import who_works
from rosters.record.work import Work
from wards.models import Nurse
from wards.people.limits import groups_on, limits_in

DAY = timedelta(1)


def lineups_of(kept: Draft | Version) -> list[Lineup]:
    """The shifts that have posts, in order. Posts belong to the days, so a version that is replaced has none."""
    return PostSheet(kept).with_posts if has_posts(kept) else []


def has_posts(kept: Draft | Version) -> bool:
    if not (kept.period.ward.has_posts and kept.roster):
        return False
    return not kept.published_as_id if isinstance(kept, Draft) else kept.is_in_force


class PostSheet:
    """The lineups of a draft, or of the version in force. A draft's start from the published ones, if there are any."""

    def __init__(self, kept: Draft | Version, *, of_every_shift: bool = False) -> None:
        self.of_every_shift = of_every_shift
        self.kept, self.period, self.ward = kept, kept.period, kept.period.ward
        self.posts, self.nurses = list(self.ward.posts.all()), list(self.ward.nurses.all())
        self.postings = list(self.period.postings.select_related("post").order_by("post__order", "post"))
        self.codes = dict(self.ward.shifts.values_list("pk", "code"))
        self.limits = defaultdict(list)
        for limit in limits_in(self.period):
            self.limits[limit.nurse_id].append(limit)
        self.lineups = {(each.date, each.shift_id): each for each in self.empty_lineups()}
        if isinstance(kept, Version) or self.period.is_published:
            self.read_published()
        if isinstance(kept, Draft):
            self.read_draft(kept)
            self.propose(kept.chosen_posts)

    @property
    def with_posts(self) -> list[Lineup]:
        return [lineup for lineup in self.lineups.values() if lineup.posts]

    def empty_lineups(self) -> list[Lineup]:
        case, found = self.kept.case, []
        listed = {code for post in self.posts if not post.is_retired for code in post.shifts}
        keys = {key for key, code in self.codes.items() if code in listed} | {each.shift_id for each in self.postings}
        for when, needs in zip(self.period.dates, case.derived(needs_of), strict=True):
            for code, key in self.kept.shift_ids.items():
                if key in keys or self.of_every_shift:
                    is_needed = any(need.line.shifts == {code} for need in needs)
                    found.append(Lineup(key, DatedShift(when, case.shift[code], self.ward.on(when).zone), is_needed))
        return sorted(found, key=lambda lineup: (lineup.dated_shift.start, lineup.shift_id))

    def hand(self, nurse: Nurse, when: date, presence: TimeThere, *, is_in_charge: bool = False) -> Hand:
        groups = groups_on(when, nurse.on(when).groups, self.limits[nurse.pk])
        return Hand(nurse, groups, is_in_charge, presence.times, presence.missed)

    def read_published(self) -> None:
        for row in self.postings:
            if lineup := self.lineups.get((row.date, row.shift_id)):
                skill = "" if lineup.dated_shift.is_over else row.post.skill  # today's terms do not judge the past
                lineup.posts[row.post_id] = DayPost(row.post_id, row.name, row.people, skill, row.is_closed)
        for work in who_works(self.nurses, self.period.start, self.period.end + DAY).worked:
            lineup = self.lineup_of(work)
            if not lineup or (work.is_missed and not lineup.dated_shift.is_over):
                continue  # someone who goes home ill leaves their post open, but is named once the shift is over
            nurse, duty = work.nurse, work.duty
            presence = TimeThere.of(work.stretches, (lineup.dated_shift.start, lineup.dated_shift.end), work.zone)
            lineup.crew.setdefault(nurse.pk, self.hand(nurse, lineup.date, presence, is_in_charge=work.is_in_charge))
            lineup.duties.append(duty)
            if duty.post and duty.posting and duty.posting.post_id in lineup.posts:
                lineup.holds.setdefault(nurse.pk, Hold(duty.posting.post_id, duty.posted))
        for lineup in self.lineups.values():
            lineup.is_as_published = True

    def lineup_of(self, work: Work) -> Lineup | None:
        """The shift that a duty is a part of. The relief for a night may start on the next day."""
        key = work.duty.shift_id or 0
        own, eve = self.lineups.get((work.date, key)), self.lineups.get((work.date - DAY, key))
        if work.duty.is_extra and (either := own or eve):
            on_the_eve = replace(either.dated_shift, date=work.date - DAY)
            if work.start < on_the_eve.end:
                return eve
        return own

    def read_draft(self, draft: Draft) -> None:
        case, leaders = draft.case, in_charge_of(draft)
        nurses = {nurse.code: nurse for nurse in self.nurses}
        crews: dict[tuple[date, int | None], dict[int, Hand]] = defaultdict(dict)
        for day, when in enumerate(self.period.dates):
            cells = {staff: case.parts(states[day]) for staff, states in draft.snapshot.roster.items()}
            rostered = [(staff, code) for staff, codes in cells.items() for code in codes]
            for staff, code in (*rostered, *case.beside(day)):
                at = when, draft.shift_ids.get(code)
                if at in self.lineups and staff in nurses:
                    leads = code == cells[staff][0] and day in leaders.get(staff, ())
                    presence = presence_in(case, staff, when, code)
                    crews[at][nurses[staff].pk] = self.hand(nurses[staff], when, presence, is_in_charge=leads)
        for at, lineup in self.lineups.items():
            if crews[at].keys() != lineup.crew.keys():
                lineup.crew, lineup.is_as_published = crews[at], False
                lineup.holds = {key: hold for key, hold in lineup.holds.items() if key in lineup.crew}

    def propose(self, choices: Iterable[PostChoiceData] = ()) -> None:
        """Brings the shifts that are not over up to today's posts, fills their open places, and applies the choices."""
        chosen, turns = defaultdict(list), Turns.before(self.period)
        for choice in choices:
            chosen[date.fromisoformat(choice["date"]), choice["shift"]].append(choice)
        for at, lineup in self.lineups.items():
            is_new, is_over = not lineup.posts, lineup.dated_shift.is_over
            if not is_over:
                self.carry_on(lineup, turns)
            turns.count(lineup)  # before the choices, so that a choice for one day changes no other
            if chosen[at] and not is_over:
                apply_choices(lineup, chosen[at])
                fill(lineup, turns, may_move=is_new, how=Posted.IN_TURN if is_new else Posted.STANDING_IN)
            elif chosen[at] and is_new:  # a past day has only the posts that it is known to have had
                named = {choice["post"] for choice in chosen[at]}
                lineup.posts = {key: post for key, post in self.posts_of(lineup).items() if key in named}
                apply_choices(lineup, chosen[at])

    def posts_of(self, lineup: Lineup) -> dict[int, DayPost]:
        """A shift's posts by today's list. One that the head has closed for the shift stays closed."""
        if not (lineup.crew or lineup.is_needed):
            return {}
        code, is_holiday = self.codes[lineup.shift_id], lineup.date in self.kept.case.holidays
        closed = {key for key, post in lineup.posts.items() if post.is_closed}
        return {
            post.pk: DayPost(post.pk, post.name, post.people, post.skill, post.pk in closed)
            for post in self.posts
            if post.is_staffed(code, lineup.date, is_holiday=is_holiday)
        }

    def carry_on(self, lineup: Lineup, turns: Turns) -> None:
        """Keeps everyone at their post. Before the shift begins, as few others move as it takes to fill an open one."""
        before, lineup.posts = lineup.posts, self.posts_of(lineup)
        has_grown = any(key not in before or post.people > before[key].people for key, post in lineup.posts.items())
        lineup.trim()
        unfit = [
            key
            for key, hold in lineup.holds.items()
            if hold.how != Posted.CHOSEN and not lineup.posts[hold.post_id].suits(lineup.crew[key])
        ]
        for key in unfit:
            del lineup.holds[key]
        if before and lineup.dated_shift.has_begun:
            fill(lineup, turns, may_move=False)
            return
        fill(lineup, turns, may_move=True, how=Posted.IN_TURN if has_grown or unfit else Posted.STANDING_IN)
        relieve_those_away_in_part(lineup, turns)


def apply_choices(lineup: Lineup, choices: Sequence[PostChoiceData]) -> None:
    """Applies the choices whose people are on the shift. The others wait, in case a later roster has them back."""
    pins = {}
    for choice in choices:
        if (post := lineup.posts.get(choice["post"])) and choice["nurse"] is None:
            post.is_closed = True
        elif post and (nurse_id := choice["nurse"]) and nurse_id in lineup.crew:
            post.is_closed, pins[nurse_id] = False, Hold(post.post_id, Posted.CHOSEN)
    lineup.holds = pins | {key: hold for key, hold in lineup.holds.items() if key not in pins}
    lineup.trim()
