"""The year's actions on teams, rotations and weekends in turn."""

import re
from datetime import date

from tests.year import markup
from tests.year.actions import action, on
from tests.year.book.asking import SATURDAY, Rotation, Turns, hold_from, in_force
from tests.year.book.things import DAY
from tests.year.choosing import a_contract, a_day, one_of
from tests.year.hospital import ADMIN

TEAMS = ("Red", "Green", "Blue")


def has_teams(h):
    return list(h.book.teams)


def running(h, ward):
    """Its last rotation, unless that has been given an end."""
    return in_force(h.book.rotations[ward], date.max)


def put_in_teams(h, ward, teams, since):
    """`teams` has one for each name. Without a day, they have always been in them."""
    chosen = {f"team-{h.nurse(name, ward).pk}": team for name, team in teams.items()}
    assert h.fill(ADMIN, h.url("teams", ward), holds_from=since or "", **chosen)
    for name, team in teams.items():
        hold_from(h.book.team_of[name, ward], since or date.min, team)
    return True


def form_teams(h, ward, since=None):
    names = [name for name in h.book.names if h.book.contract(name, ward, since or h.today)]
    teams = {name: TEAMS[number % len(TEAMS)] for number, name in enumerate(names)}
    h.say(f"The admin makes teams on {ward}: {teams}.")
    assert h.fill(ADMIN, h.url("teams", ward), teams=", ".join(TEAMS))
    h.book.teams[ward] = TEAMS
    return put_in_teams(h, ward, teams, since)


@action()
def make_teams(h):
    return form_teams(h, one_of(h, (ward for ward in h.book.wards if ward not in h.book.teams)), a_day(h, 1, 4))


@action()
def move_to_another_team(h):
    """Someone who has joined since is in none until then."""
    since = a_day(h, 1, 6)
    contract = a_contract(h, since, lambda each: each.ward in h.book.teams)
    name, ward = contract.name, contract.ward
    team = one_of(h, (each for each in TEAMS if each != in_force(h.book.team_of[name, ward], date.max)))
    h.say(f"The admin puts {name} of {ward} in {team} from {on(since)}.")
    return put_in_teams(h, ward, {name: team}, since)


def typed(cycle):
    return " ".join("/".join(sorted(code or "-" for code in step)) or "?" for step in cycle)


def set_rotation(h, ward, day_one, since):
    """A line for each team, or one that they step through. It may have a day of either shift, or of anything."""
    early, late = ({shift.code} for shift in ward.shifts)
    apart = h.chance.choice([1, 2, 2])
    cycle = [step for step in (early, late, {None}) for _day in range(apart)]
    if apart > 1:
        cycle[1] = h.chance.choice([early, early | late, set()])
    lines = {team: cycle[number * apart :] + cycle[: number * apart] for number, team in enumerate(TEAMS)}
    table = {"lines": "\n".join(f"{team}: {typed(line)}" for team, line in lines.items())}
    if h.chance.random() < 0.5:
        table = {"lines": typed(cycle), "among": "teams", "apart": apart}
    h.say(f"The admin gives {ward} the rotation {table} from {on(since)}, with day 1 on {on(day_one)}.")
    assert h.fill(ADMIN, h.url("rotation", ward), **table, first_day=day_one, holds_from=since)
    hold_from(h.book.rotations[ward], since, Rotation(day_one, lines))
    return True


@action()
def enter_a_rotation(h):
    ward = one_of(h, (each for each in has_teams(h) if not running(h, each)))
    return set_rotation(h, ward, a_day(h, -3, 3), a_day(h, 3, 6))


@action()
def change_the_rotation(h):
    """From a day that may be published. That roster takes it in with its next version."""
    ward = one_of(h, (each for each in has_teams(h) if running(h, each)))
    return set_rotation(h, ward, running(h, ward).day_one + DAY * h.chance.randint(0, 1), a_day(h, 1, 12))


@action()
def end_the_rotation(h):
    ward, last = one_of(h, (each for each in has_teams(h) if running(h, each))), a_day(h, 4, 40)
    h.say(f"The admin ends the rotation of {ward} on {on(last)}.")
    assert h.fill(ADMIN, h.url("end-rotation", ward), page=h.url("rotation", ward), last_day=last)
    hold_from(h.book.rotations[ward], last + DAY, None)
    return True


def set_turns(h, ward):
    """Every second or third weekend. A team without a turn is left free."""
    teams = tuple(h.chance.sample(TEAMS, h.chance.randint(2, 3)))
    saturday = h.today + DAY * (SATURDAY - h.today.weekday())
    h.say(f"The admin has {teams} of {ward} take weekends in turn, the first on {on(saturday)}.")
    url, turns = h.url("turns", ward), {}
    for field in re.findall(r'<select name="weekends-[^>]*>', h.get(ADMIN, url).text):
        team = markup.attribute(field, "aria-label").partition(",")[0]
        turns[markup.attribute(field, "name")] = teams.index(team) + 1 if team in teams else ""
    assert h.fill(ADMIN, h.url("save-turns", ward), page=url, first=saturday, **turns)
    hold_from(h.book.turns[ward], h.today if h.book.published(ward) else date.min, Turns(saturday, teams))
    return True


@action()
def take_weekends_in_turn(h):
    """Where there is a rotation too, both ask something of the same cells."""
    return set_turns(h, one_of(h, has_teams(h)))
