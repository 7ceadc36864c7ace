"""Pay follows what really happened, from the moment that it is entered."""

from datetime import UTC, date, datetime, time

import pytest

from hours.accounts import hours_accounts_of
from hours.past import worked_before
from rosters.models import Duty
from tests.exports.conftest import fetch
from tests.hospital_wide.conftest import TwoWards
from tests.hours.test_account import THIRTEEN
from tests.hours.ward import day
from tests.small_ward import day as june
from tests.steps import grant_leave
from wards.models import WardMove

PAY = ("Hours worked", "Credited", "Hours to pay")


@pytest.fixture
def week(ward):
    """Five shifts of 8 hours, which are past."""
    ward.publish(ada="EEEEE")
    ward.go_to(8)
    return ward


def fall_ill(ward, first, last=None, at=None, kind="Sickness"):
    leave = grant_leave(ward.nurse(), day(first), day(last or first), kind)
    leave.begins_at = at and datetime.combine(day(first), at, UTC)
    leave.save()


def drafted(ward):
    """What a draft of the period counts for Ada."""
    ward.head.send("change", ward.period)
    figures = hours_accounts_of(ward.fresh().drafts.last())["ada"].figures
    return figures.worked, figures.credited


@pytest.mark.parametrize("steps", ["early sick", "sick early", "sick publish early"])
def test_going_home_ill_is_paid_in_full(week, steps):
    do = {"early": lambda: week.record("early", 5, "5"), "sick": lambda: week.away(5, 5, "Sickness")}
    for step in steps.split():
        do.get(step, week.republish)()
    assert (week.paid(*PAY), drafted(week)) == ((35, 5, 40), (35, 5))
    rows = week.ada.get(week.ada.url("hours-account", week.period, week.nurse())).context["statement"]
    assert (rows[5].figures.worked, rows[5].figures.credited) == (3, 5)


def test_an_entry_without_a_duty_takes_no_day_below_zero(week):
    for when in (4, 5):
        week.nurse().adjustments.create(kind="early", date=day(when), hours=5, reason="From an earlier release")
    assert week.paid(*PAY) == (30, 0, 30)
    fall_ill(week, 5)
    week.publish(ada="EEE")
    assert week.paid(*PAY) == (27, 5, 32)


def test_what_is_recorded_about_a_shift_goes_with_it(week):
    week.record("early", 4, "3")
    week.record("late", 5, "2")
    assert week.paid("Hours worked") == 39
    week.publish(ada="EEE", bea="...EE")
    assert (week.paid("Hours worked"), week.paid("Hours worked", staff="bea")) == (24, 16)
    assert week.head.read("hours-account", week.period, week.nurse()).count("no longer counts") == 2


def test_sickness_and_a_last_day_count_without_publishing_again(ward):
    ward.publish(ada="EEEEE..EEEEE")
    ward.away(2, 3, "Sickness")
    assert ward.paid(*PAY) == (64, 16, 80)
    ward.change("nurse", ward.nurse(), leaves_on=day(7))
    assert ward.paid(*PAY, "Contracted") == (24, 16, 40, 37.5)


@pytest.mark.parametrize(
    ("first", "at", "kind", "figures"),
    [
        (1, time(10), "Sickness", (14.5, 5, 0, 150)),
        (1, time(17, 40), "Sickness", (19.5, 0, 0, 150)),
        (4, time(2), "Sickness", (14.5, 5, 0, 150)),  # in the night that began on the third
        (1, time(11), "Personal leave", (15.5, 0, 4, 147.32)),
    ],
)
def test_what_has_been_worked_stays(ward, first, at, kind, figures):
    ward.publish(ada="E.N")
    fall_ill(ward, first, at=at, kind=kind)
    assert ward.paid("Hours worked", "Credited", "Unpaid leave, hours", "Contracted") == figures


def test_what_is_unlikely_is_refused_or_asked_about(ward):
    ward.publish(ada="EEEEE..EEEEE" + "D" * 7 + "E")  # 18.5 above the contract
    ward.away(2, 2)
    ward.go_to(7)
    for kind, when, hours, why in [
        ("late", 2, "1", "away on that day"),
        ("early", 2, "1", "away on that day"),
        ("late", 6, "1", "no shift on that day"),
        ("late", 10, "1", "has not come yet"),
        ("paid_out", 7, "600", "The balance is 15 h 52 min over"),
    ]:
        assert why in ward.record(kind, when, hours, confirmed="")
    for when, times, why in [
        (2, {"start": "18:00", "end": "20:00"}, "Shorten their absence"),
        (3, {"start": "14:00", "end": "20:00"}, "two places"),
        (6, {"start": "14:00"}, "Give both"),
        (6, {"start": "14:00", "end": "14:00"}, "cannot end as it starts"),
        (6, {"start": "14:00", "end": "15:00", "hours": "3"}, "more than the time"),
    ]:
        assert why in ward.record("extra", when, **times)
    assert not ward.nurse().adjustments.exists() and not Duty.objects.filter(is_extra=True).exists()


def test_a_call_back_is_paid_by_its_own_times(week):
    week.record("extra", 3, start="01:30", end="04:30")
    assert week.paid("Ordinary", "Night") == (40, 3)
    week.record("late", 3, "1")  # the day's last duty
    week.record("early", 3, "0:30", start="01:30")
    week.record("extra", 6, "2")
    assert week.paid("Ordinary", "Night", "Weekend") == (41, 2.5, 2)
    week.head.send("remove-adjustment", week.period, week.nurse().adjustments.get(kind="extra", date=day(3)))
    assert week.paid("Ordinary", "Night") == (41, 0) and not Duty.objects.filter(is_extra=True).exists()


def test_leaving_an_extra_night_early_comes_off_night_hours(week):
    week.record("extra", 2, shift=week.shift("N").pk, end="06:00")
    week.record("extra", 5, shift=week.shift("N").pk)
    week.record("early", 2, "2")
    assert week.paid("Ordinary", "Night", "Weekend night") == (40, 8.5 + 4.14, 7.36)
    week.record("early", 5, "8")  # at midnight, so none of it is at the weekend
    assert week.paid("Ordinary", "Night", "Weekend night") == (40, 8.5 + 3.5, 0)


def test_typed_hours_are_paid_on_the_night_when_the_clocks_change(ward_of):
    ward = ward_of(start=date(2027, 3, 27), time_zone="Europe/Berlin")
    ward.publish()
    ward.record("extra", 55, "6", shift=ward.shift("N").pk)
    ward.record("extra", 55, staff="bea", start="22:00", end="06:00")
    assert (ward.paid("Hours worked"), ward.paid("Hours worked", staff="bea")) == (6, 7)


def test_a_replaced_version_keeps_its_hours(week):
    def first_version():
        return fetch(week.head, "version-hours-csv", week.period, 1).content

    week.record("late", 1, "1")
    before = first_version()
    week.away(2, 2, "Sickness")
    assert first_version() != before
    week.republish()
    week.record("extra", 6, "4")
    week.head.send("remove-adjustment", week.period, week.nurse().adjustments.get(kind="late"))
    week.admin.send("holidays", date=day(3), name="Declared late")
    assert first_version() == before and week.paid(*PAY) == (36, 8, 44)


def test_a_correction_is_marked_in_the_next_period_and_hours_paid_out_have_a_column(week):
    week.publish(second := week.next_period(), ada="EE")
    week.go_to(30)
    week.head.send("close-period", week.period)
    week.record("late", 1, "1")
    week.record("paid_out", 29, "4", second)
    week.record("written_off", 29, "3", second)
    assert week.paid("Hours worked", "Paid out", period=second) == (17, 4)
    note = "Ada: the hours include a correction of +1 h to a closed period, on 1 February"
    assert note in week.head.read("period", second)
    page = week.head.get(week.head.url("published-printout", second)).context["paper"].pages[0]
    assert [(line.tag, line.totals[0]) for line in page.lines] == [("†", "17:00"), ("", "0:00")]
    assert [key.mark.text for key in page.legend if note in key.meaning] == ["†"]


def test_a_published_period_keeps_the_hours_that_it_was_planned_for(ward_of):
    ward = ward_of({"kind": "contract", "within": 1, "who": ["ada"]})
    ward.publish(ada=THIRTEEN)
    ward.publish(second := ward.next_period(), ada=THIRTEEN)
    third = ward.next_period()
    ward.go_to(20)

    def dues():
        return [ward.case(period).rules[0].due["ada"] for period in (second, third)]

    assert dues() == [150.5, 151]
    ward.record("late", 1, "2")
    assert dues() == [150.5, 149]
    ward.republish(second)
    assert dues() == [150.5, 149] and ward.breaches(second) == []


class TestSeveralWards:
    @pytest.fixture
    def two(self, db):
        two = TwoWards()
        two.north.publish()
        two.south.publish()
        return two

    def record(self, one, staff, kind, when, **values):
        values |= {"kind": kind, "date": june(when), "reason": "A reason", "confirmed": "on"}
        return one.head.send("adjust-hours", one.period, one.nurse(staff), **values).text

    def hours_account(self, one, staff, period=None):
        return hours_accounts_of((period or one.period).versions.last())[staff]

    def test_an_extra_duty_keeps_clear_of_other_wards_and_counts_in_their_averages(self, two):
        assert "two places" in self.record(two.south, "ann", "extra", 1, start="14:00", end="18:00")
        self.record(two.south, "ann", "extra", 1, start="16:00", end="18:00")
        assert "two places" in self.record(two.north, "ann", "late", 1, hours="2")
        self.record(two.south, "ann", "late", 1, hours="1")
        ann = two.north.nurse("ann")
        assert worked_before(two.north.next_week(), 4, [ann])[ann.pk] == (16 + 3, 7)

    def test_a_guests_extra_duty_goes_home(self, two):
        guest = two.clear(two.north.nurse("eve"), two.south.ward)
        self.record(two.south, guest.code, "extra", 1, start="16:00", end="20:00")
        assert self.hours_account(two.north, "eve").figures.elsewhere == 4
        assert self.hours_account(two.south, guest.code).figures.worked == 4

    def test_a_newcomer_whom_no_roster_has_yet_is_owed_her_hours_as_a_guest(self, two):
        newcomer = two.north.ward.nurses.create(code="new", name="Nia", joins_on=june(1))
        guest = two.clear(newcomer, two.south.ward)
        self.record(two.south, guest.code, "extra", 1, start="16:00", end="20:00")
        assert self.hours_account(two.north, "new").figures.elsewhere == 4

    def test_a_balance_moves_with_its_nurse_and_follows_a_correction(self, two, time_machine):
        north, south, eve = two.north, two.south, two.north.nurse("eve")
        north.ward.nurses.filter(code="eve").update(leaves_on=june(7))
        new = south.ward.nurses.create(code="eve", person=eve.person, joins_on=june(8))
        WardMove.objects.create(left=eve, joined=new, first_day=june(8))
        south.publish(second := south.next_week(), "Accepted")

        def balances():
            return self.hours_account(north, "eve").balance, self.hours_account(south, "eve", second).balance

        assert balances() == (0, -32 - 40)
        north.publish(later := north.next_week(), "Accepted")
        time_machine.move_to(datetime.combine(june(9), time(12), UTC))
        north.head.force_login(north.head.account)
        north.head.send("close-period", north.period)
        self.record(north, "eve", "late", 5, hours="2")
        late = self.hours_account(north, "eve", later)
        assert balances() == (0, -30 - 40) and (late.figures.worked, late.balance) == (2, 0)
