"""Who is on each of a ward's shifts, by role."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import product

from django.utils.translation import gettext as _

from changes.attention.items import AttentionItem, Concern
from core.alphabet import alphabetical
from grid.shown import Shown
from rosters.cover.counts import ShortTime
from rosters.dated_shifts import DatedShift
from rosters.models import Duty, Posting
from rosters.models.versions import current_versions
from rosters.record.reading import who_works
from rosters.record.work import Work
from rosters.words import label_in_words
from solver.problem.shifts import Shift as CaseShift
from wards.models import Shift, Ward
from wards.rules.vocabulary import group_name


@dataclass
class Crew:
    """The people of one shift on one day."""

    ward: Ward
    dated_shift: DatedShift
    shift_id: int | None
    """None for an extra duty that is none of the ward's shifts."""
    duties: list[Work] = field(default_factory=list)
    short: int = 0
    postings: list[Posting] = field(default_factory=list)
    short_times: list[tuple[str, ShortTime]] = field(default_factory=list)
    """The parts of the shift that are short, each with the name of the role that is lacking, if any."""

    @property
    def there(self) -> list[Work]:
        """Those who work it to its end: whoever is in charge, and then the others by name."""
        works = (work for work in self.duties if work.is_worked and not work.is_missed)
        return sorted(works, key=lambda work: (not work.is_in_charge, alphabetical(work.nurse.name)))

    @property
    def away(self) -> list[Work]:
        return [work for work in self.duties if work.absence]

    @property
    def unfilled(self) -> list[str]:
        """The names of the posts that lack someone."""
        works = [work for work in self.duties if work.is_worked] if self.dated_shift.is_over else self.there
        taken = Counter(key for key, _nurse in {(work.duty.posting_id, work.nurse.pk) for work in works})
        return [each.name for each in self.postings if taken[each.pk] < each.people and not each.is_closed]

    @property
    def has_lost_its_leader(self) -> bool:
        return any(work.duty.is_in_charge for work in self.away) and not any(work.is_in_charge for work in self.there)

    @property
    def named_duty(self) -> Duty | None:
        """The duty of whoever was named in charge, even if they are away since."""
        return next((work.duty for work in self.duties if work.duty.is_in_charge), None)

    @property
    def asks_who_leads(self) -> bool:
        """Whether the page offers to choose a leader. Its page has the whole day, so one link is mostly enough."""
        return self.dated_shift.has_begun or self.has_lost_its_leader

    @property
    def by_role(self) -> list[tuple[str, list[Work]]]:
        """Each role's name with its people, the senior first. In a ward without roles the one name is empty."""
        roles, found = self.ward.staff_roles, defaultdict(list)
        for work in self.there:
            groups = work.nurse.on(work.date).groups
            found[next((role for role in roles if role in groups), "")].append(work)
        named = [(group_name(role), found[role]) for role in roles if role in found]
        return [*named, (_("Others") if named else "", found[""])] if "" in found else named


def crews_of(ward: Ward, first: date, last: date, items: Sequence[AttentionItem]) -> list[Crew]:
    """The crews of the shifts that start on these dates, in order. `items` say which are short."""
    crews: dict[tuple[object, ...], Crew] = {}
    duties = who_works(ward.nurses.all(), first, last + timedelta(1)).duties  # a night's relief starts on the morrow
    for work in sorted(duties, key=lambda work: work.duty.is_extra):
        crew = next((each for each in crews.values() if is_beside(work, each)), None) if work.duty.is_extra else None
        key = work.date, work.duty.shift_id or work.shift.span
        if not crew and work.date <= last:
            crew = crews.setdefault(
                key, Crew(ward, DatedShift(work.date, work.as_rostered, work.zone), work.duty.shift_id)
            )
        if crew:
            crew.duties.append(work)
    for item in items:
        if item.kind is Concern.GAP and item.shift_id and first <= item.date <= last:
            if (item.date, item.shift_id) not in crews:
                crews[item.date, item.shift_id] = empty_crew(ward.shifts.get(pk=item.shift_id), item.date)
            crews[item.date, item.shift_id].short += int(item.size)
    postings = Posting.objects.filter(period__ward=ward, date__range=(first, last)).order_by("post__order", "post")
    for posting in postings if ward.has_posts else ():
        if crew := crews.get((posting.date, posting.shift_id)):
            crew.postings.append(posting)
    found = [crew for crew in crews.values() if crew.there or crew.away or crew.short]
    if any(work.is_worked and work.has_own_times for work in duties):
        add_short_times(found, ward, first, last)
    return sorted(found, key=lambda crew: (crew.dated_shift.start, crew.dated_shift.end))


def add_short_times(crews: Sequence[Crew], ward: Ward, first: date, last: date) -> None:
    """Gives each crew the short times that the grid shows under its shift."""
    for version in current_versions(ward).filter(period__start__lte=last, period__end__gte=first):
        codes = {key: code for code, key in version.shift_ids.items()}
        counts = [count for count in Shown(version).grid().counts if count.short_times]
        for crew, count in product(crews, counts):
            shift, when = crew.dated_shift, version.period.start + timedelta(count.day)
            if shift.date == when and codes.get(crew.shift_id or 0) in count.line.shifts:
                during = (each for each in count.short_times if each.start < shift.end and shift.start < each.end)
                crew.short_times += [(label_in_words(count.line.label), each) for each in during]


def is_beside(extra: Work, crew: Crew) -> bool:
    """Whether an extra duty is a part of a crew's shift."""
    shift = crew.dated_shift
    return bool(crew.shift_id) and extra.duty.shift_id == crew.shift_id and shift.start <= extra.start < shift.end


def empty_crew(shift: Shift, when: date) -> Crew:
    times = CaseShift(**shift.on(when).as_data())
    return Crew(shift.ward, DatedShift(when, times, shift.ward.on(when).zone), shift.pk)
