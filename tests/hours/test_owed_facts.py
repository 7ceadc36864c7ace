"""Owed days where they meet a closing, a swap, a loan, a leaver and a part-timer; and wherever their code is shown."""

from datetime import date, timedelta
from io import BytesIO

import vobject
from openpyxl import load_workbook

from changes.booking.books import book
from changes.sharing import loans
from changes.swaps.deciding import answer, approve, market_of, offer_swap
from hours.accounts import owed_days_of
from planning.inputs.period import Inputs
from rosters.models import Swap
from solver.io.rosters import load_roster
from solver.scoring.changes import Change
from tests.hours.test_call_outs import host_ward
from tests.hours.test_on_call import AT_HOME, publish
from tests.hours.test_owed import NOT_HAD, SLEEPING, own_page, set_up
from tests.hours.test_working_days import WEEK
from tests.hours.ward import MONDAY, SHIFTS, day
from tests.solver.cases import make_case
from tests.steps import member
from wards.calendar.periods import open_period
from wards.models import Loan, Ward
from wards.people.memberships import link
from wards.setup.creating import create_ward

EVERY_SECOND = SLEEPING | {"nights": 2}


def days_off_in_feed(ward):
    events = vobject.readOne(ward.ada.get("/calendar/ada.ics").text).contents["vevent"]
    return [event for event in events if type(event.dtstart.value) is date]


def test_the_code_is_in_the_feed_the_workbook_and_the_days_page(ward):
    set_up(ward, EVERY_SECOND)
    version = ward.publish(ada="NNEE..." + WEEK * 3, bea=WEEK * 4)
    (event,) = days_off_in_feed(ward)
    assert (event.summary.value, event.dtstart.value, event.dtend.value) == ("Sleeping day (SD)", day(5), day(6))
    assert "5 February: Sleeping day" in ward.ada.read("my-day", day(5))
    content = ward.head.get(ward.head.url("version-workbook", ward.period, 1)).content
    assert [cell.value for cell in load_workbook(BytesIO(content)).active[6][5:8]] == ["E", "SD", None]
    assert list(load_roster(version.case, content)["ada"]) == list(version.roster["ada"])
    ward.publish(ada="NNEE..." + WEEK * 2 + "EEEED..")
    (again,) = days_off_in_feed(ward)
    assert again.uid.value == event.uid.value and int(again.sequence.value) > int(event.sequence.value)


def test_no_day_of_the_statement_asks_for_less_than_nothing(ward):
    set_up(ward, EVERY_SECOND)
    ward.publish(ada="..EEENN" + WEEK * 3)
    rows = ward.ada.get(ward.ada.url("hours-account", ward.period, ward.nurse())).context["statement"]
    below = [(row.title, row.figures.contracted) for row in rows if row.figures.contracted < 0]
    page = ward.ada.read("hours-account", ward.period, ward.nurse())
    assert below == [("Earned: Sleeping day", -8)] and "It comes off the contracted hours" in page


def test_a_late_fact_moves_no_code_in_a_closed_period(ward):
    set_up(ward, NOT_HAD, EVERY_SECOND)
    ward.publish(ada="NNEE..." + WEEK * 3, bea=WEEK * 4)
    ward.go_to(29)
    ward.head.send("close-period", ward.period)
    paid = ward.payroll()
    ward.record("extra", 13, shift=ward.shift("E").pk)
    assert own_page(ward, ward.period) == ([(1, 0), (0, 0)], {day(5): "SD"})
    ward.away(2, 2, "Sickness")  # the day was given for a night that was not worked, and so is owed back
    assert own_page(ward, ward.period) == ([(1, 0), (-1, 1)], {day(5): "SD"})
    assert ward.payroll() == paid and paid["ada"]["Sleeping day, given back"] == 1
    following = ward.next_period()
    assert Inputs(ward.fresh(following)).data.owed_days.aims["ada"] == (8, 0)
    ward.publish(following, ada=WEEK * 4, bea=WEEK * 4)
    assert ward.paid("Balance", period=following) == 0


def test_a_shift_that_is_given_away_takes_what_it_earns_with_it(ward):
    set_up(ward, NOT_HAD, EVERY_SECOND)
    ward.publish(ada="EEEE.NN" + ".EEEEE." * 3, bea=WEEK * 4)
    bea = member(ward.ward, "bea", nurse=ward.nurse("bea"))
    owed = ("Carried off, still owed", "Sleeping day, still owed")
    assert [ward.paid(*owed, staff=staff) for staff in ("ada", "bea")] == [(1, 1), (0, 0)]
    option = next(each for each in market_of(ward.fresh()).swaps("ada", day(6)) if not each.in_return)
    swap = offer_swap(ward.fresh(), ward.nurse(), day(6), option.key)
    answer(swap, Swap.Status.ACCEPTED, bea.account)
    approve(Swap.objects.get(), ward.head.account)
    assert [ward.paid(*owed, staff=staff) for staff in ("ada", "bea")] == [(0, 0), (1, 0)]
    assert own_page(ward, ward.period) == ([(0, 0), (0, 1)], {})


def test_nights_on_loan_earn_at_home(ward):
    set_up(ward, NOT_HAD, EVERY_SECOND)
    ward.publish(ada=WEEK * 3 + "EEE....", bea=WEEK * 4)
    host = Ward(name="Host")
    create_ward(host, make_case(staff=[{"id": "zoe"}], shifts=SHIFTS, days=28, start=str(MONDAY)), 37.5)
    host.shifts.filter(code="N").update(start="22:00", end="06:00", hours=8)  # two fit a weekend's share of a contract
    theirs = open_period(host, MONDAY, None)
    loan = Loan.objects.create(nurse=ward.nurse(), ward=host, first_day=day(27), last_day=day(28))
    loans.accept(loan, ward.head.account, [], None)
    ward.publish(theirs, zoe="E")
    guest = Loan.objects.get().guest.code
    book(host, [Change(guest, day(number), "OFF", "N") for number in (27, 28)], ward.head.account, "Cover")
    assert own_page(ward, ward.period) == ([(0, 0), (1, 0)], {})


def test_nights_on_loan_earn_in_only_one_of_two_own_wards(ward):
    set_up(ward, EVERY_SECOND)
    ward.publish(ada="E")
    (second, its_period, _head), (host, theirs, _head) = host_ward(), host_ward(name="Third")
    link(ward.nurse(), second.nurses.get(code="ada"))
    member(second, "Their admin", "admin").send("owed-days", **EVERY_SECOND, first_day=MONDAY)
    ward.publish(its_period, ada=".E")
    loan = Loan.objects.create(nurse=ward.nurse(), ward=host, first_day=day(27), last_day=day(28))
    loans.accept(loan, ward.head.account, [], None)
    ward.publish(theirs, **{Loan.objects.get().guest.code: "." * 26 + "NN"})
    books = (owed_days_of(ward.fresh(each).versions.last()) for each in (ward.period, its_period))
    assert [len(each.accounts["ada"][0].earned) for each in books] == [1, 0]


def test_a_day_on_call_for_another_ward_is_not_the_one_given_back(ward):
    set_up(ward, EVERY_SECOND)
    ward.publish(ada="NN..EE." + WEEK * 3)
    assert own_page(ward, ward.period)[1] == {day(3): "SD"}
    host, theirs, _head = host_ward()
    link(ward.nurse(), host.nurses.get(code="ada"))
    admin = member(host, "Their admin", "admin")
    admin.send("add-on-call", **AT_HOME, added_to=["OFF"], min=0)
    publish(ward, theirs, ada=". . .+R")
    assert own_page(ward, ward.period)[1] == {day(4): "SD"}


def test_a_leaver_earns_for_their_own_days_and_keeps_what_is_left(ward):
    set_up(ward, NOT_HAD)
    ward.publish(ada="EEEEEE." + WEEK * 3, bea=WEEK * 4)
    ward.change("nurse", ward.nurse(), leaves_on=day(14))
    assert ward.paid("Carried off, still owed", "Balance") == (1, 8)
    following = ward.next_period()
    ward.publish(following, bea=WEEK * 4)
    assert ward.admin.get(ward.admin.url("owed-days")).context["rows"] == [("Ada", [(1, 0)])]


def test_a_part_timer_gets_a_whole_shift_back_and_ends_at_zero(ward):
    set_up(ward, NOT_HAD, EVERY_SECOND)
    ward.change("nurse", ward.nurse(), share=60)
    ward.publish(ada="EEE...." * 3 + "E..NN..")
    assert own_page(ward, ward.period) == ([(0, 0), (1, 0)], {})
    following = ward.next_period()
    assert Inputs(ward.fresh(following)).data.owed_days.aims["ada"] == (16, 1)
    ward.publish(following, ada="EE....." + "EEE...." * 3)
    assert own_page(ward, following) == ([(0, 0), (0, 0)], {following.start + timedelta(2): "SD"})
    assert ward.paid("Balance", period=following) == 0


def test_a_set_number_of_shifts_earns_nothing(ward):
    set_up(ward, NOT_HAD, EVERY_SECOND)
    ward.head.send("add-limit", ward.nurse(), "number", most=12)
    assert list(Inputs(ward.fresh()).data.owed_days.aims) == ["bea"]
    ward.publish(ada="NNN...." * 4)
    assert own_page(ward, ward.period) == ([(0, 0), (0, 0)], {})
