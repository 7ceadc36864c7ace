"""The workbook's tab of posts: a line for each place of each shift."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from rosters.posts.lineup import Lineup
from solver.io.workbook import HEAD, HEADER_ROW, LABEL, Tab, width_for

DATE, UNFILLED = replace(LABEL, format="yyyy-mm-dd"), replace(LABEL, fill="FCE9E7", ink="B0261C", bold=True)


def write_posts(lineups: Sequence[Lineup], tab: Tab) -> None:
    heads = [_("Date"), _("Shift"), _("Post"), _("Name"), _("ID")]
    tab.put_row(HEADER_ROW, [(head, replace(HEAD, align="left")) for head in heads])
    lines = [(lineup, *line) for lineup in lineups for line in places_in(lineup)]
    for row, (lineup, post, name, staff) in enumerate(lines, HEADER_ROW + 1):
        texts = [(lineup.dated_shift.name, LABEL), (post, LABEL), (name, LABEL if staff else UNFILLED), (staff, LABEL)]
        tab.put_row(row, [(lineup.date, DATE), *texts])
    posts, names = [line[1] for line in lines], [line[2] for line in lines]
    tab.set_widths([12, 16, width_for(posts, 16), width_for(names, 20), 12])
    tab.sheet.freeze_panes, tab.sheet.print_title_rows = f"A{HEADER_ROW + 1}", f"{HEADER_ROW}:{HEADER_ROW}"


def places_in(lineup: Lineup) -> Iterator[tuple[str, str, str]]:
    """Each place's post, with the name and the staff id of whoever takes it."""
    for post in lineup.posts.values():
        yield from ((post.name, hand.nurse.name, hand.nurse.code) for hand in lineup.holders(post))
        yield from [(post.name, _("Unfilled"), "")] * lineup.unfilled(post)
