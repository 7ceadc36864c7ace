"""Writing a published period's lineups into the record."""

from typing import NamedTuple

from rosters.models import Duty, Posting, Stamp
from rosters.posts.lineup import Lineup, Posted
from rosters.posts.sheet import PostSheet
from rosters.record.stamps import renew
from rosters.record.writing import alter

TERMS = ("name", "people", "is_closed")


class PostMove(NamedTuple):
    """Someone's change of post. A post that is only renamed is none."""

    lineup: Lineup
    nurse_id: int

    @property
    def post(self) -> str:
        post = self.lineup.post_of(self.nurse_id)
        return post.name if post else ""


def store(sheet: PostSheet) -> list[PostMove]:
    """Stores the sheet of a version, and returns who moves. The ward must be locked.

    The duty of someone who is away keeps its post, so that they have it again if they come back.
    """
    postings, is_altered = store_postings(sheet)
    altered, moves = [], {}
    for at, lineup in sheet.lineups.items():
        for duty in lineup.duties:
            hold, old = lineup.holds.get(duty.nurse_id), duty.posting_id if duty.post else None
            new = postings[*at, hold.post_id].pk if hold else None
            if new != old:
                moves[at, duty.nurse_id] = PostMove(lineup, duty.nurse_id)
            if alter(duty, {"posting_id": new, "posted": hold.how if hold else Posted.IN_TURN}):
                altered.append(duty)
    # `bulk_update` would take each key from the posting that was read with the duty.
    rows = [Duty(pk=duty.pk, posting_id=duty.posting_id, posted=duty.posted) for duty in altered]
    Duty.objects.bulk_update(rows, ["posting", "posted"], batch_size=200)
    if is_altered or altered:
        renew(Stamp.objects.filter(period__in={sheet.period.pk, *(duty.period_id for duty in altered)}))
    return list(moves.values())


def store_postings(sheet: PostSheet) -> tuple[dict[tuple[object, ...], Posting], bool]:
    """Returns the postings by date, shift and post, and whether any has changed."""
    stored = {(row.date, row.shift_id, row.post_id): row for row in sheet.postings}
    found: dict[tuple[object, ...], Posting] = {}
    new, altered = [], []
    for (when, shift_id), lineup in sheet.lineups.items():
        for post_id, post in lineup.posts.items():
            terms = {name: getattr(post, name) for name in TERMS}
            if not (row := stored.pop((when, shift_id, post_id), None)):
                row = Posting(period=sheet.period, date=when, shift_id=shift_id, post_id=post_id, **terms)
                new.append(row)
            elif alter(row, terms):
                altered.append(row)
            found[when, shift_id, post_id] = row
    Posting.objects.bulk_create(new)
    Posting.objects.bulk_update(altered, TERMS, batch_size=200)
    Posting.objects.filter(pk__in=[row.pk for row in stored.values()]).delete()
    return found, bool(new or altered or stored)
