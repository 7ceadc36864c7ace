"""Contracted, worked, credited, difference and balance."""

from datetime import date

import pytest

from rosters.models import Closing
from tests.exports.conftest import fetch
from tests.hours.ward import HOURS_ACCOUNT, day
from tests.solver.io.test_workbook import rows_of
from tests.steps import member

THIRTEEN = "DD.N...DD.N...DD.N...DD.N..D"


def test_a_full_timer(ward):
    ward.publish(ada=THIRTEEN)
    assert ward.paid(*HOURS_ACCOUNT, "Balance") == (150, 149.5, 0, -0.5, -0.5)


def test_a_part_timer_with_a_week_of_leave(ward):
    ward.change("nurse", ward.nurse(), hours_a_week=23)
    ward.away(1, 7)
    ward.publish(ada=".......DD.....DD.....DD")
    assert ward.paid(*HOURS_ACCOUNT, "Paid leave, hours", "Hours to pay") == (92, 69, 23, 0, 23, 92)


def test_leave_counted_by_a_five_day_week(ward):
    ward.change("settings", leave_week=5)
    ward.away(1, 5)
    ward.publish(ada=".......DDD....DDD....DDDD")
    assert ward.paid(*HOURS_ACCOUNT) == (150, 115, 37.5, 2.5)


@pytest.mark.parametrize(
    ("week", "weekend", "hours"), [(5, ["sat", "sun"], 22.5), (5, ["fri", "sat"], 22.5), (6, ["sun"], 25)]
)
def test_working_days_leave_out_the_weekend_and_holidays(ward, week, weekend, hours):
    ward.change("settings", leave_week=week, weekend=weekend)
    ward.ward.own_holidays.create(date=day(3), name="Feast")
    ward.away(2, 7)
    ward.publish()
    assert ward.paid("Credited") == hours


def test_a_joiner(ward):
    ward.change("nurse", ward.nurse(), joins_on=day(15))
    ward.publish(ada="." * 14 + "DD.DD.DD.D")
    assert ward.paid(*HOURS_ACCOUNT) == (75, 80.5, 0, 5.5)


def test_a_contract_that_changes_halfway(ward):
    ward.change("nurse", ward.nurse(), hours_a_week=30, holds_from=day(15))
    ward.publish(ada=THIRTEEN[:-1])
    assert ward.paid(*HOURS_ACCOUNT) == (135, 138, 0, 3)


def test_sickness_credits_the_shifts_that_were_lost(ward):
    ward.publish(ada=THIRTEEN)
    ward.away(7, 10, "Sickness")
    ward.publish()
    ward.republish()
    assert ward.paid(*HOURS_ACCOUNT) == (150, 126.5, 23, -0.5)


def test_an_unpaid_week(ward):
    ward.away(1, 7, "Personal leave")
    ward.publish(ada=".......DDD....DDD....DDDD")
    assert ward.paid(*HOURS_ACCOUNT) == (112.5, 115, 0, 2.5)


def test_the_head_may_change_what_leave_credits(ward):
    leave = ward.away(27, 30)
    assert 'placeholder="21.43"' in ward.head.read("edit-leave", leave)
    ward.change("edit-leave", leave, hours=23)
    ward.publish()
    assert ward.paid("Credited") == 11.5


def test_a_break_is_not_paid(ward):
    ward.change("shift", ward.shift("E"), break_minutes=30)
    ward.publish(ada="EE")
    assert ward.paid("Hours worked") == 15
    assert "shorter than the shift" in ward.edit("shift", ward.shift("E"), break_minutes=480).text


@pytest.mark.parametrize(
    ("kind", "when", "hours", "worked", "shown", "night"),
    [
        ("late", 1, "0:45", 150.25, "150:15", 46),
        ("early", 4, "1,5", 148, "148:00", 44.5),
        ("extra", 6, "", 161, "161:00", 46),
    ],
)
def test_what_really_happened(ward, kind, when, hours, worked, shown, night):
    ward.publish(ada=THIRTEEN)
    ward.record(kind, when, hours, shift=ward.shift("D").pk)
    assert ward.paid("Hours worked", "Difference", "Night") == (worked, worked - 150, night)
    assert f'<td class="total">{shown}</td>' in ward.head.read("period", ward.period)
    assert "A reason" in ward.head.read("trail")
    ward.head.send("remove-adjustment", ward.period, ward.nurse().adjustments.get())
    assert ward.paid("Hours worked") == 149.5


def test_what_cannot_have_happened_is_refused(ward):
    ward.publish(ada=THIRTEEN)
    for kind, when, hours, why in [
        ("late", 29, "1", "is not in"),
        ("late", 1, "-1", "above zero"),
        ("late", 1, "", "above zero"),
        ("late", 1, "25", "more than a day has"),
        ("late", 1, "nan", "Enter a number"),
        ("early", 3, "1", "more than was worked"),
        ("paid_out", 1, "", "above zero"),
    ]:
        assert why in ward.record(kind, when, hours)
    assert not ward.nurse().adjustments.exists()


def test_a_balance_is_carried_until_it_is_paid_out_or_written_off(ward):
    ward.publish(ada=THIRTEEN[:-2] + "DD")
    ward.publish(second := ward.next_period(), ada=THIRTEEN)
    assert ward.paid("Balance", period=second) == 10.5
    ward.record("paid_out", 28, "8")
    assert (ward.paid("Difference", "Balance"), ward.paid("Balance", period=second)) == ((11, 3), 2.5)
    ward.record("written_off", 28, staff="bea")
    assert ward.paid("Balance", staff="bea") == 0
    assert "Ada: 8 h · Paid out: A reason" in ward.head.read("version-hours", ward.period, 1)


@pytest.mark.parametrize("is_unpaid_leave", [True, False])
def test_days_unpaid_or_before_joining_count_nowhere(ward_of, is_unpaid_leave):
    ward = ward_of(leave_hours=6)
    ward.away(1, 7, "Personal leave") if is_unpaid_leave else ward.change("nurse", ward.nurse(), joins_on=day(8))
    ward.publish(ada=".......EEEEE")
    assert ward.paid("Hours to pay") == 40
    assert "40 h rostered" in ward.ada.read("my-shifts")
    assert '<td class="total">40:00</td>' in ward.head.read("period", ward.period)
    assert (
        ward.head.get(ward.head.url("published-printout", ward.period)).context["paper"].pages[0].lines[0].totals[0]
        == "40:00"
    )
    assert rows_of(fetch(ward.head, "version-workbook", ward.period, 1).content)[5][-1] == 40


def test_a_half_timers_day_of_leave_is_half(ward_of):
    ward = ward_of(leave_hours=6)
    ward.change("nurse", ward.nurse(), share=50)
    ward.away(1, 7)
    ward.publish()
    assert ward.paid("Paid leave, hours", "Credited", "Contracted") == (21, 21, 75)


def test_my_shifts_measures_against_the_contract(ward):
    ward.publish(ada=THIRTEEN)
    ward.record("early", 1, "4")
    assert "4 h 30 min below the contract of 150 h" in ward.ada.read("my-shifts")


def test_someone_who_works_their_contract_on_weekdays_has_no_balance(ward_of):
    weekdays = {"kind": "pattern", "who": ["ada"], "on": ["weekend"], "sequence": [["work"]]}
    ward = ward_of(weekdays, {"kind": "share", "name": "Hours", "of": "hours", "goal": "g"})
    ward.change("shift", ward.shift("E"), break_minutes=30)
    for period in (ward.period, ward.next_period()):
        ward.publish(period, ada="EEEEE.." * 4, bea=THIRTEEN)
        assert ward.paid("Balance", period=period) == 0
    (chart,) = ward.head.get(ward.head.url("fairness")).context["charts"]
    assert [(bar.nurse.code, bar.excess) for bar in chart.bars] == [("ada", 0), ("bea", -1)]


def test_a_nurse_sees_their_own_hours_account_day_by_day_and_no_other(ward):
    ward.publish(ada=THIRTEEN, bea=THIRTEEN)
    page = ward.ada.get(ward.ada.url("hours-account", ward.period, ward.nurse()))
    assert "Thu 4 Feb" in page.text and "Record what happened" not in page.text
    assert ward.ada.get(ward.ada.url("hours-account", ward.period, ward.nurse("bea"))).status_code == 404
    assert "Balance" not in member(ward.ward, "bea", nurse=ward.nurse("bea")).read("ward-roster")


def test_the_night_on_which_the_clocks_change_is_the_same_on_every_page(ward_of):
    ward = ward_of(start=date(2027, 3, 27), time_zone="Europe/Berlin")
    ward.publish(ada="N")
    assert ward.paid("Hours worked") == 10.5 and "10 h 30 min rostered" in ward.ada.read("my-shifts")


class TestClosing:
    @pytest.fixture
    def second(self, ward):
        ward.publish(ada=THIRTEEN)
        ward.publish(second := ward.next_period(), ada=THIRTEEN)
        ward.go_to(30)
        assert "These figures are frozen" in ward.head.send("close-period", ward.period).text
        return second

    def test_a_period_is_closed_once_and_not_before_it_ends(self, ward, second):
        assert "closed already" in ward.head.send("close-period", ward.period).text
        assert "from its last day" in ward.head.send("close-period", second).text

    def test_later_corrections_appear_in_the_next_period(self, ward, second):
        before = ward.payroll()
        ward.publish(ada=THIRTEEN[:-2] + "DD")
        ward.record("late", 1, "1")
        ward.admin.send("holidays", date=day(2), name="Declared late")
        assert ward.payroll() == before
        assert ward.paid("Hours worked", "Holiday", "Balance", period=second) == (149.5 + 12.5, 11.5, 11.5)
        assert "Correction to Mon 1 Feb" in ward.ada.read("hours-account", second, ward.nurse())

    def test_a_correction_is_booked_only_once(self, ward, second):
        ward.record("late", 1, "1")
        ward.publish(third := ward.next_period(), ada=THIRTEEN)
        assert ward.paid("Hours worked", "Balance", period=third) == (149.5, -0.5)
        ward.go_to(60)
        ward.head.send("close-period", second)
        assert ward.paid("Hours worked", "Balance", period=third) == (149.5, -0.5)
        ward.head.send("remove-adjustment", ward.period, ward.nurse().adjustments.get())
        assert ward.paid("Hours worked", period=second) == 150.5
        assert ward.paid("Hours worked", "Balance", period=third) == (148.5, -1.5)

    def test_a_correction_reaches_someone_who_has_left(self, ward):
        ward.change("nurse", ward.nurse(), leaves_on=day(28))
        ward.publish(ada=THIRTEEN)
        ward.publish(second := ward.next_period())
        ward.go_to(30)
        ward.head.send("close-period", ward.period)
        ward.record("late", 1, "1")
        assert ward.paid("Contracted", "Hours to pay", "Balance", period=second) == (0, 1, 0.5)

    def test_earlier_periods_close_with_it(self, ward):
        ward.publish(ada=THIRTEEN)
        ward.publish(second := ward.next_period(), ada=THIRTEEN)
        ward.go_to(60)
        before = ward.payroll(), ward.payroll(second)
        ward.head.send("close-period", second)
        assert (Closing.objects.count(), ward.payroll(), ward.payroll(second)) == (2, *before)
