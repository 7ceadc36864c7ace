"""Weekends and holidays in turn, and a group's own weekend: from the form to the case."""

from datetime import date, timedelta

import pytest
from django.utils import translation

from planning.inputs.period import Inputs
from planning.outlook.turns import TurnsAhead
from solver import check
from solver.rules.rotation import Rotation
from tests.filling import form_in, open_form
from tests.solver.cases import make_case
from tests.steps import grant_leave, member
from wards.calendar.holidays import holidays_between
from wards.calendar.periods import open_period
from wards.forms.turns import TurnsForm, key
from wards.models import Limit, Nurse, Ward
from wards.rules.moves import ROTATION_GOAL
from wards.setup.creating import create_ward
from wards.setup.presets.patterns import PATTERNS
from wards.setup.tailoring import Tailoring

STAFF = {"da": "Days A H1", "db": "Days B H2", "dc": "Days C H1", "na": "Nights A H2", "nb": "Nights B H1", "x": "Days"}
SIGNS = {(): " ", ("work",): "W", ("OFF",): ".", ("OFF", "N"): "n", ("OFF", "D", "SD", "O"): "d", ("D", "SD", "O"): "D"}
WEEKENDS = {key("weekends", "A"): 1, key("weekends", "B"): 2, key("weekends", "C"): 3, "first": "2027-11-06"}
HOLIDAY_GROUPS = {key("holidays", "H1"): 1, key("holidays", "H2"): 2}


@pytest.fixture
def admin(db):
    ward = Ward(name="North", country="US-TX", week_start="sun", full_time_hours=36, period_weeks=6)
    PATTERNS["days-or-nights"].start_ward(ward, Tailoring(), date(2027, 11, 7))
    admin = member(ward, "Admin", "admin")
    Nurse.objects.bulk_create(Nurse.named(k, ward=admin.ward, code=k, groups=own.split()) for k, own in STAFF.items())
    return admin


def save(admin, **typed):
    response = open_form(admin, admin.url("save-turns"), page=admin.url("turns")).send(admin, **typed)
    admin.ward.refresh_from_db()
    return response


def with_holidays(admin, *, hard=False, **turns):
    """Gives the ward its weekends' turns, and these holidays to these turns in 2027."""
    save(admin, **WEEKENDS)
    holidays = [{"name": name.replace("_", " "), "year": 2027, "turn": turn} for name, turn in turns.items()]
    admin.ward.holiday_turns = {"groups": [["H1"], ["H2"]], "holidays": holidays, "gives_way": not hard}
    admin.ward.save()


def case_from(ward, first, days):
    ward.periods.all().delete()
    period = open_period(ward, first, None, end=first + timedelta(days - 1))
    return Inputs(period).build_case()


def lines(case, name="Weekends in turn"):
    rules = [rule for rule in case.rules if isinstance(rule, Rotation) and rule.name == name]
    return {who: "".join(SIGNS[step] for step in rule.cycle) for rule in rules for who in rule.who}


def test_teams_work_every_third_weekend_each_by_their_own_weekend_for_ever(admin):
    save(admin, **WEEKENDS)
    for first in (date(2027, 11, 1), date(2030, 2, 18)):  # 120 weeks apart
        case = case_from(admin.ward, first, 21)
        assert lines(case) == {
            "da": "     WW     ..     ..",
            "db": "     ..     WW     ..",
            "dc": "     ..     ..     WW",
            "na": "    WW     ..     .. ",
            "nb": "    ..     WW     .. ",
        }
    assert [person.id for person in case.staff if person.weekend == ("fri", "sat")] == ["na", "nb"]
    assert case.priorities[0][0].id == ROTATION_GOAL
    on_weekends = [rule for rule in case.rules if "weekend" in (rule.goal or "")]
    assert [[person.id for person in rule.people(case)] for rule in on_weekends] == [["x"]] * 3


def test_an_orientee_follows_her_preceptor_and_a_study_day_stands(admin):
    save(admin, **WEEKENDS, hard_weekends="on")
    nurses = {nurse.code: nurse for nurse in admin.ward.nurses.all()}
    nurses["x"].limits.create(kind=Limit.Kind.SHADOW, mentor=nurses["db"], last_day=date(2027, 11, 14))
    saturday = date(2027, 11, 6)
    nurses["dc"].limits.create(kind=Limit.Kind.DUTY, shifts=["SD"], first_day=saturday, last_day=saturday)
    case = case_from(admin.ward, date(2027, 11, 1), 21)
    assert (lines(case)["x"], lines(case)["dc"]) == ("     ..     WW       ", "      .     ..     WW")
    assert not admin.ward.goals.filter(code=ROTATION_GOAL)


def test_hard_turns_leave_room_for_a_personal_limit_and_the_eve_of_leave(admin):
    save(admin, **WEEKENDS, hard_weekends="on")
    nurses, sunday = {nurse.code: nurse for nurse in admin.ward.nurses.all()}, date(2027, 11, 7)
    nurses["da"].limits.create(kind=Limit.Kind.NEVER_ON, weekdays=["sun"])
    grant_leave(nurses["na"], sunday, sunday + timedelta(6))  # no night on its eve, which is her turn
    case = case_from(admin.ward, date(2027, 11, 5), 3)
    roster = {staff: ["OFF"] * 3 for staff in STAFF} | {"da": ["OFF", "D", "OFF"], "na": ["N", "OFF", "LEAVE"]}
    score = check(case, roster)
    assert (score.hard, score.goals[ROTATION_GOAL].value) == ((), 1)


def test_a_moving_holiday_alternates_by_year_whatever_the_readers_language(admin):
    with_holidays(admin, Thanksgiving_Day=0, hard=True)
    for wednesday, off in ((date(2027, 11, 24), ["db", "na"]), (date(2028, 11, 22), ["da", "dc", "nb"])):
        with translation.override("id"):
            case = case_from(admin.ward, wednesday, 2)
        assert lines(case, "Holidays in turn") == dict.fromkeys(off, "d.")


def test_a_holiday_outranks_the_weekend(admin):
    """Christmas 2027 is a Saturday of team B's weekend, and is H1's. The lines are from the Friday."""
    with_holidays(admin, Christmas_Day=0)
    case = case_from(admin.ward, date(2027, 12, 24), 3)
    assert lines(case, "Holidays in turn") == {"db": "d. ", "na": "d. "}
    assert lines(case) == {"da": "  .", "db": "  W", "dc": "  .", "na": ".  ", "nb": "WW "}


def test_night_staff_are_not_asked_to_work_the_eve_of_a_holiday_that_is_not_theirs(admin):
    with_holidays(admin, Christmas_Day=1)
    found = lines(case_from(admin.ward, date(2027, 12, 24), 3))
    assert (found["na"], found.get("nb")) == ("n  ", None)


def test_the_wards_own_holiday_goes_by_its_name(admin):
    admin.ward.own_holidays.create(date=date(2028, 4, 20), name="Fiesta")
    with_holidays(admin, Fiesta=0)
    assert set(lines(case_from(admin.ward, date(2028, 4, 20), 1), "Holidays in turn")) == {"da", "dc", "nb"}


def test_the_page_says_who_is_next_and_where_a_turn_is_too_few_and_a_head_only_reads_it(admin):
    admin.ward.rules.create(kind="cover", name="Night cover", definition={"of": ["N"], "min": 1})
    save(admin, **WEEKENDS, **HOLIDAY_GROUPS, **{key("holiday", "Christmas Day"): 2})
    ahead = TurnsAhead(admin.ward)
    short = {each.who: [(one.date.weekday(), *one[1:]) for one in each.shortfalls] for each in ahead.weekends()}
    assert short == {"A": [], "B": [], "C": [(4, "Night cover", 0, 1), (5, "Night cover", 0, 1)]}
    assert [each.who for each in ahead.holidays()[0].years if each][:3] == ["H2", "H1", "H2"]
    page = member(admin.ward, "Head", "head").read("turns")
    assert "Night cover: 0 of 1 on Fri" in page and "any of these: x." in page and "Set the turns" not in page
    assert "Christmas Day" in admin.read("trail")


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (WEEKENDS | {key("weekends", "C"): 4}, "No group has turn 3."),
        (WEEKENDS | {"first": "2027-11-09"}, "Tuesday 9 November 2027 is not in a weekend."),
        (WEEKENDS | {"first": ""}, "Give a date in a weekend"),
        (HOLIDAY_GROUPS, "at least one holiday"),
        (HOLIDAY_GROUPS | {key("holiday", "Christmas Day"): 3}, "No group has turn 3."),
        ({key("holiday", "Christmas Day"): 1}, "Give the groups their turns"),
    ],
)
def test_turns_that_make_no_sense_are_refused_with_the_cause(admin, typed, message):
    assert message in str(TurnsForm(typed, admin.ward).errors)


def test_a_few_holidays_are_kept_by_name_with_the_days_that_they_are_moved_to(admin):
    admin.send("holidays", keep_only="yes", kept_holidays=["Thanksgiving Day", "Independence Day"])
    admin.ward.refresh_from_db()
    kept = holidays_between(admin.ward, date(2027, 1, 1), date(2028, 12, 31))
    assert list(map(str, kept)) == ["2027-07-04", "2027-07-05", "2027-11-25", "2028-07-04", "2028-11-23"]


@pytest.mark.parametrize(("groups", "group"), [(["Owls"], "Owls"), ([], "Friday and Saturday")])
def test_a_case_file_keeps_its_own_weekends(db, groups, group):
    ward, staff = Ward(name="From a file"), [{"id": "a"}, {"id": "b", "groups": groups, "weekend": ["fri", "sat"]}]
    create_ward(ward, make_case(staff=staff))
    assert ward.group_weekends == [{"group": group, "weekend": ["fri", "sat"]}]
    assert [person.weekend for person in case_from(ward, date(2027, 11, 1), 7).staff] == [None, ("fri", "sat")]


def test_a_staff_list_says_who_is_hired_for_days_or_nights(cast):
    def imported(*rows):
        url, cells = cast.admin.url("import-staff"), "\n".join(["Name\tShift", *rows])
        preview = cast.admin.post(url, {"cells": cells})
        form_in(preview.text, url, ["confirm"]).send(cast.admin)
        return preview.text, [nurse.groups for nurse in cast.ward.nurses.all()[1:4]]

    preview, groups = imported("Nurse 2\tNights", "Nurse 3\tday", "Nurse 4\tTwilight")
    assert groups == [["Nights"], ["Days"], []] and "Twilight" in preview
    assert imported("Nurse 2\tD", "Nurse 3\tEither")[1] == [["Days"], [], []]
    rules = [rule.definition for rule in cast.ward.rules.filter(name__startswith="Hired for")]
    assert rules == [{"who": ["Days"], "of": ["P", "S"]}, {"who": ["Nights"], "of": ["M"]}]
