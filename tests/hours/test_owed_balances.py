"""What owed days and a set number of shifts do to the balance, and what the pages say of it."""

from tests.hours.test_owed import NOT_HAD, SLEEPING, own_page, set_up
from tests.hours.test_working_days import WEEK
from tests.hours.ward import day

EVERY_SECOND = SLEEPING | {"nights": 2}


def said(ward):
    return " ".join(ward.head.get(ward.head.url("today")).text.replace("\xa0", " ").split())


def test_sickness_on_a_sleeping_day_is_credited_and_earns_nothing(ward):
    set_up(ward, EVERY_SECOND)
    ward.publish(ada="NN.EE.." + WEEK * 3)
    ward.away(3, 3, "Sickness")
    assert "Ada is away on Wed 3 Feb, so that day no longer counts as “Sleeping day (SD)”" in said(ward)
    assert ward.paid("Contracted", "Paid leave, hours", "Paid leave, days", "Balance") == (152, 8, 1, 8)
    assert own_page(ward, ward.period) == ([(1, 0)], {})
    assert ward.ada.read("hours-account", ward.period, ward.nurse()).count("Earned: Sleeping day") == 1
    tables = ward.head.get(ward.head.url("version-hours", ward.period, 1)).context["table"].parts()
    assert tables[1].headings == ["Sleeping day, given back", "Sleeping day, still owed"]


def test_sickness_on_the_night_that_earns_a_day_says_that_the_day_is_lost(ward):
    set_up(ward, EVERY_SECOND)
    ward.publish(ada="NN.EE.." + WEEK * 3)
    ward.away(2, 2, "Sickness")
    assert "Wed 3 Feb is no longer “Sleeping day (SD)” for Ada. It is a plain day off." in said(ward)


def test_paying_out_leaves_the_hours_of_an_owed_day(ward):
    set_up(ward, NOT_HAD)
    ward.publish(ada="EEEEEE." + WEEK * 3)
    ward.record("late", 1, "2")
    words = "includes 8 h for 1 owed day, to be given back as time off. Without it: 2 h over"
    assert words in " ".join(ward.ada.read("my-shifts-in", ward.period).split())
    assert words in " ".join(ward.head.read("hours-account", ward.period, ward.nurse()).split())
    assert "at most 2 h can be paid out" in ward.record("paid_out", 28, "10").replace("\xa0", " ")
    ward.record("paid_out", 28)
    assert ward.paid("Paid out", "Balance") == (2, 8)
    ward.change("nurse", ward.nurse(), leaves_on=day(28))
    ward.record("paid_out", 28)
    assert ward.paid("Paid out", "Balance") == (10, 0)


def test_just_the_set_number_of_shifts_ends_at_zero(ward):
    ward.head.send("add-limit", ward.nurse(), "number", most=10)
    ward.publish(ada="NNN...." * 3 + "E")
    assert ward.paid("Contracted", "Balance") == (9 * 11.5 + 8, 0)
    ward.away(2, 2, "Sickness")
    assert ward.paid("Credited", "Balance") == (11.5, 0)

    second = ward.next_period()
    ward.away(50, 56)  # a quarter of the period, which leaves 7 or 8 shifts
    for row, balance in (("NN", -11.5), ("NNN", 0), ("NNNN", 0), ("NNNN.N", 11.5)):
        ward.publish(second, ada="NN....." * 2 + row)
        assert ward.paid("Balance", period=second) == balance


def test_owed_days_say_who_has_a_set_number(ward):
    set_up(ward, SLEEPING)
    ward.head.send("add-limit", ward.nurse(), "number", most=10)
    assert "earn none of these days and get none back: Ada." in ward.admin.read("owed-days")
    assert "An admin of this ward can do this" in ward.head.get(ward.head.url("owed-days")).text
