"""Making teams, and putting people in them."""

from collections import Counter
from datetime import date

from tests.filling import form_in
from tests.rotations.test_page import asked
from tests.steps import JUNE
from wards.people.teams import team_of


def teams_on(ward, when=JUNE):
    ward.refresh_from_db()
    return {nurse.code: team_of(nurse.on(when).groups, ward) for nurse in ward.nurses.all()}


def import_staff(cast, cells):
    url = cast.admin.url("import-staff")
    form_in(cast.admin.post(url, {"cells": cells}).text, url, ["confirm"]).send(cast.admin, confirm="")


def test_a_staff_list_makes_teams_and_a_later_one_moves_people(cast):
    import_staff(cast, "Nama\tRegu\nNurse 1\t-\nNurse 2\tRegu 10\nNurse 3\tRegu 2\nNurse 4\tregu 2")
    assert list(teams_on(cast.ward).values())[:4] == ["", "Regu 10", "Regu 2", "Regu 2"]
    assert cast.ward.teams == ["Regu 2", "Regu 10"]
    import_staff(cast, "Name\tTeam\nNurse 2\tRegu 2")
    assert cast.ward.nurses.get(code="n02").groups == ["Regu 2"]


def test_a_group_becomes_a_team_and_the_rest_are_shared_out(cast):
    cast.ward.nurses.filter(code__in=["n02", "n03"]).update(groups=["Blue"])
    assert "is a nurse&#x27;s staff id" in cast.admin.send("teams", teams="Blue, n02").text
    cast.admin.send("teams", teams="blue, Red", deal="on")
    teams = teams_on(cast.ward)
    assert Counter(teams.values()) == {"": 1, "Blue": 6, "Red": 5} and teams["n02"] == teams["n03"] == "Blue"


def test_a_line_follows_a_change_of_team_from_its_date_and_a_new_name(cast):
    cast.ward.nurses.filter(code="n02").update(groups=["A"])
    cast.admin.send("teams", teams="A, B")
    cast.admin.send("rotation", lines="A: P -\nB: S -", first_day=JUNE)
    cast.admin.send("teams", holds_from="2099-06-05", **{f"team-{cast.nurses[1].pk}": "B"})
    assert asked(cast.period, "n02")[:8] == "POPOSOSO"
    cast.ward.refresh_from_db()
    cast.ward.group_weekends = [{"group": "A", "weekend": ["fri", "sat"]}]
    cast.ward.save()
    cast.admin.send("teams", teams="Mawar, B")
    assert (teams_on(cast.ward)["n02"], teams_on(cast.ward, date(2099, 6, 5))["n02"]) == ("Mawar", "B")
    assert asked(cast.period, "n02")[:8] == "POPOSOSO" and cast.ward.group_weekends[0]["group"] == "Mawar"
