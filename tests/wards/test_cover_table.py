"""The table of cover, which is a view of ordinary rules; and the calendar that follows the area."""

from datetime import date

import pytest

from planning.inputs.period import Inputs
from rosters.cover.counts import needs_of
from tests.filling import open_form
from tests.small_ward import day
from tests.steps import member
from wards.calendar.holidays import public_holidays, usual_week
from wards.forms.cover import CoverForm
from wards.rules.cover import ANYONE, USUAL, CoverTable, TableCell


def save(small, cells):
    """Each cell is a shift, its days and a bound."""
    form = CoverForm(None, small.ward)
    sent = {name: value for name, value in form.initial.items() if value}
    sent |= {form.key(TableCell(shift, ANYONE, days), bound): value for (shift, days, bound), value in cells.items()}
    return member(small.ward, f"admin{small.ward.access_levels.count()}", "admin").send("usual-cover", **sent).text


def needed(small, shift):
    days = needs_of(Inputs(small.period).build_case())
    return [sum(need.needed for need in own if shift in need.line.shifts) for own in days]


def test_weekends_take_the_place_of_every_day_and_holidays_of_both(small):
    for when in (day(2), day(7)):
        small.ward.own_holidays.create(date=when, name="Feast")
    save(small, {("D", USUAL, "least"): 3, ("D", "weekend", "least"): 2, ("D", "holiday", "least"): 0})
    assert (needed(small, "D"), needed(small, "N")) == ([3, 0, 3, 3, 3, 2, 0], [1] * 7)
    save(small, {("D", "weekend", "least"): "", ("D", "holiday", "least"): ""})
    assert needed(small, "D") == [3] * 7


def test_a_weekday_takes_the_place_of_the_weekend_and_gives_way_to_a_holiday(small):
    small.ward.own_holidays.create(date=day(3), name="Feast")
    least = {USUAL: 3, "weekend": 2, "tue": 1, "wed": 4, "sun": 1, "holiday": 0}
    save(small, {("D", days, "least"): number for days, number in least.items()})
    assert (needed(small, "D"), CoverTable(small.ward).others) == ([3, 1, 0, 3, 3, 2, 1], [])
    small.head.send("usual-cover", **{CoverForm(None, small.ward).key(TableCell("D", ANYONE, USUAL)): 2})
    assert needed(small, "D") == [2, 1, 4, 2, 2, 2, 1]  # a program that knows of no weekdays leaves them alone
    save(small, {("D", days, "least"): "" for days in ("tue", "wed", "sun")})
    assert list(small.ward.rules.covering().values_list("definition", flat=True)) == [{"of": ["D"], "min": 2}]


def test_rules_about_weekdays_that_the_table_would_alter_stay_sentences(small):
    small.ward.rules.covering().filter(name="Day cover").update(
        definition={"of": ["D"], "min": 1, "except_on": ["sat"]}
    )
    small.ward.rules.create(kind="cover", name="Adds to every night", definition={"of": ["N"], "min": 2, "on": ["tue"]})
    before = list(small.ward.rules.values_list("pk", "definition"))
    assert open_form(small.head, small.head.url("usual-cover")).send(small.head).status_code == 302
    assert list(small.ward.rules.values_list("pk", "definition")) == before
    assert {rule.name for rule in CoverTable(small.ward).others} == {"Day cover", "Adds to every night"}


def test_a_periods_change_reaches_the_rule_that_holds_on_each_day(small):
    save(small, {("D", "tue", "least"): 3, ("D", "weekend", "least"): 2})
    usual = small.ward.rules.get(name="Day cover")
    for when, least in (("tue", 2), (day(6), 0)):
        small.head.send("cover", small.period, rule=usual.pk, date=when, min=least)
    assert needed(small, "D") == [1, 2, 1, 1, 1, 0, 2]
    small.period.cover_changes.all().delete()
    small.head.send("cover", small.period, rule=usual.pk, date="row", min=4)
    assert needed(small, "D") == [4] * 7


def test_every_wednesday_is_changed_and_undone_at_once_and_overwrites_nothing_unseen(cast):
    def changed():
        return [(each.date.day, each.min) for each in cast.period.cover_changes.order_by("date")]

    url = cast.head.url("cover", cast.period)
    earlier = open_form(cast.head, url)
    open_form(cast.admin, url).send(cast.admin, date="2099-06-10", min=1)
    assert "You had put “3”" in earlier.send(cast.head, date="wed", min=3).text and changed() == [(10, 1)]
    open_form(cast.head, url).send(cast.head, date="wed", min=3)
    assert changed() == [(3, 3), (10, 3), (17, 3), (24, 3)]
    cast.head.send("cover", cast.period, rule=cast.ward.rules.first().pk, date="2099-06-04", min=3)
    cast.head.send("undo-cover-change", cast.period, cast.period.cover_changes.first(), alike=1)
    assert changed() == [(4, 3)]


def test_saving_the_table_as_it_is_changes_no_rule(small):
    before = list(small.ward.rules.values_list("pk", "name", "definition"))
    save(small, {})
    assert list(small.ward.rules.values_list("pk", "name", "definition")) == before


def test_a_rule_that_the_table_cannot_say_is_listed_and_kept(small):
    rule = small.ward.rules.create(
        kind="cover", name="Theatre day", definition={"of": ["D"], "min": 2, "on": ["tue", "thu"]}
    )
    save(small, {("D", USUAL, "least"): ""})
    assert CoverTable(small.ward).others == [rule] and needed(small, "D") == [0, 2, 0, 2, 0, 0, 0]


def test_more_places_than_the_most_is_refused(small):
    assert "3 people are needed, which is more" in save(small, {("D", USUAL, "least"): 3, ("D", USUAL, "most"): 2})
    assert needed(small, "D") == [1] * 7


def test_the_region_gives_its_own_holidays():
    easter_monday, thanksgiving = date(2027, 3, 29), date(2027, 10, 11)
    assert easter_monday in public_holidays("GB-ENG", 2027) and easter_monday not in public_holidays("GB-SCT", 2027)
    assert thanksgiving in public_holidays("CA-ON", 2027)


@pytest.mark.parametrize(("moved", "days"), [("both", [25, 26, 27, 28]), ("own", [25, 26]), ("moved", [27, 28])])
def test_a_holiday_on_a_weekend_counts_on_the_day_that_the_ward_says(moved, days):
    assert sorted(when.day for when in public_holidays("GB-ENG", 2027, moved) if when.month == 12) == days


@pytest.mark.parametrize(
    ("country", "week"),
    [("GB", (["sat", "sun"], "mon")), ("SA", (["fri", "sat"], "sun")), ("", (["sat", "sun"], "mon"))],
)
def test_the_week_follows_the_country(country, week):
    assert usual_week(country) == week


def test_saving_the_table_keeps_rules_that_add_to_it_or_span_shifts(small):
    definitions = [{"of": ["D"], "min": 2, "on": ["weekend"]}, {"of": ["D", "N"], "max": 4}]
    rules = [small.ward.rules.create(kind="cover", name=str(each), definition=each) for each in definitions]
    save(small, {("N", USUAL, "least"): ""})
    table = CoverTable(small.ward)
    assert {rule.pk: rule.definition for rule in table.others} == {rule.pk: rule.definition for rule in rules}
    assert [shift.code for shift in table.shifts_without_cover()] == ["N"]  # a most asks for no one
