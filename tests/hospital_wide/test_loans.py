from datetime import UTC, datetime

import pytest

import solver
from changes.sharing import loans
from hours.accounts import hours_accounts_of, live
from planning.inputs.period import Inputs
from rosters.errors import Refused
from rosters.models import OpenShift
from rosters.record.reading import who_works
from tests.changes.attention.conftest import at, reply
from tests.small_ward import day, letters, now_broken
from tests.steps import grant_leave, member
from wards.models import Loan
from wards.people import memberships

SHORT = {"reason": "Too few staff"}


def lend(two, code, first, last=""):
    fields = {
        "nurse": two.north.nurse(code).pk,
        "ward": two.south.ward.pk,
        "first_day": day(first),
        "last_day": last and day(last),
    }
    return two.north.head.send("loans", **fields)


def accept(two, shift=""):
    shift = shift and two.south.ward.shifts.get(code=shift).pk
    return two.south.head.send("answer-loan", Loan.objects.last(), status="accepted", shift=shift)


@pytest.fixture
def published(two):
    two.north.publish()
    two.south.publish(gus="...D.DD", **SHORT)
    return two


def test_a_loan_for_a_shift_changes_both_rosters_at_once(published):
    lend(two := published, "eve", 5)
    assert two.north.published()["eve"] == "....D.." and "Loan: Eve" in two.south.head.account.notices.first().title
    assert two.north.head.send("answer-loan", Loan.objects.get(), status="accepted").status_code == 400
    accept(two, "D")
    assert (two.north.published()["eve"], two.south.published()["g01"]) == (".......", "....D..")
    assert [(row.period.ward.name, row.date) for row in OpenShift.objects.all()] == [("North", day(5))]
    assert [now_broken(one.period.versions.last()) for one in (two.north, two.south)] == [[], []]
    assert float(hours_accounts_of(two.north.period.versions.last())["eve"].balance) == 12.5 - 40
    assert "Long day, 07:00–19:30" in two.eve.read("my-shifts")
    two.north.head.send("answer-loan", Loan.objects.get(), status="ended")
    assert two.south.published().get("g01", "." * 7) == "." * 7 and OpenShift.objects.count() == 2


def test_a_loan_that_would_cut_her_rest_is_refused_whole(published):
    lend(two := published, "cal", 4)
    assert "would break a hard rule" in accept(two, "D").text
    assert (Loan.objects.get().status, two.north.period.versions.count()) == ("offered", 1)
    assert not two.south.ward.nurses.filter(name="Cal").exists()
    two.south.head.send("answer-loan", Loan.objects.get(), status="declined")
    assert "Declined" in two.north.head.account.notices.first().body


def test_a_shift_that_is_promised_binds_before_it_is_published(two):
    lend(two, "eve", 4)
    accept(two, "N")
    assert ("Rest", "eve") in two.north.breaches()
    assert letters(two.south.draft().roster)["g01"] == "...N..."


def test_for_a_span_the_other_ward_rosters_her_within_her_contract(two):
    for one in (two.north, two.south):
        one.ward.rules.create(
            kind="contract",
            name="Contract",
            definition={"within": 13},
            goal=one.ward.goals.create(code="h", name="Hours"),
        )
    lend(two, "eve", 3, 7)
    accept(two)
    home, host = (Inputs(one.period).build_case() for one in (two.north, two.south))
    dues = [next(rule.due for rule in case.rules if rule.kind == "contract") for case in (home, host)]
    assert (dues[0]["eve"], dues[1]["g01"]) == (11.43, 28.57)
    assert letters(two.north.draft(eve="D...D..").roster)["eve"] == "D......"
    assert two.south.breaches(g01="..D.D.D") == [("Hours on loan", "g01")]
    row = solver.solve(host, engine="pyomo", time_limit=60).roster["g01"]
    assert row[:2] == ["OFF"] * 2 and 1 <= 7 - row.count("OFF") <= 2
    two.south.publish(g01="..D.D..")
    assert "On South, 07:00 to 19:30" in (
        page := two.north.head.read("draft", two.north.period, two.north.draft().number)
    )
    assert "Lent to South" in page


def test_calling_off_leaves_what_has_been_worked(published, time_machine):
    lend(two := published, "eve", 2, 7)
    accept(two)
    two.south.publish(g01=".D..D..", gus="...D.DD")
    time_machine.move_to(datetime(2099, 6, 3, 12, tzinfo=UTC))
    two.south.head.force_login(two.south.head.account)
    two.south.head.send("answer-loan", Loan.objects.get(), status="ended")
    assert (two.south.published()["g01"], Loan.objects.get().last_day) == (".D.....", day(2))


def test_what_cannot_be_lent(two):
    lend(two, "bea", 4)
    two.north.ward.nurses.filter(code="cal").update(leaves_on=day(3))
    grant_leave(two.north.nurse("dev"), day(1), day(3))
    for code, first, last, why in [
        ("ann", 1, 2, "on the staff of South already"),
        ("eve", 3, 2, "before the first"),
        ("bea", 2, 4, "overlaps the loan"),
        ("eve", 1, 367, "at most a year"),
        ("cal", 3, 4, "not on the staff on those days"),
        ("dev", 2, 3, "on leave then"),
    ]:
        assert why in lend(two, code, first, last).text and Loan.objects.count() == 1


def test_what_can_no_longer_be_accepted_or_called_off(published, time_machine):
    two = published
    by, long_day = two.south.head.account, two.south.ward.shifts.get(code="D")
    for code, number in [("eve", 5), ("bea", 9), ("dev", 1), ("cal", 6)]:
        lend(two, code, number)
    eve, bea, dev, cal = Loan.objects.order_by("pk")
    loans.accept(cal, by, [], long_day)
    memberships.link(two.north.nurse("dev"), two.south.ward.nurses.create(code="dev", name="Dev"))
    for loan, now, why in [
        (dev, at(1, 5), "Dev is on the staff of South already"),
        (bea, at(1, 5), "Open the period that has this day first"),
        (eve, at(5, 8), "Eve has begun a shift on those days: Fri 5 Jun"),
        (eve, at(6, 8), "Its first day is past"),
    ]:
        time_machine.move_to(now)
        with pytest.raises(Refused, match=why):
            loans.accept(Loan.objects.get(pk=loan.pk), by, [], long_day)
    with pytest.raises(Refused, match="This loan is over"):
        loans.call_off(cal, by)
    assert list(Loan.objects.accepted()) == [cal]
    assert (two.north.published()["eve"], two.south.published()["g01"]) == ("....D..", ".....D.")


@pytest.mark.slow
def test_of_the_shifts_of_a_loan_only_those_that_break_no_rule_are_given_back(published):
    lend(two := published, "bea", 3, 7)
    accept(two)
    loans.call_off(Loan.objects.get(), two.south.head.account)
    two.north.publish(bea=".N.....", **SHORT)  # the night ends at 08:00 on Wednesday
    assert "Not given back, because it would now break a rule: Wed 3 Jun" in reply(two.north.head, "put-back").text
    assert two.north.published()["bea"] == ".N.D.DD"


def test_a_loan_can_be_for_a_new_shift_that_has_the_published_code_of_another(published):
    south = published.south
    admin = member(south.ward, "admin", "admin")
    admin.send("shift", south.ward.shifts.get(code="N"), name="Long night", code="Z", start="19:00", end="07:30")
    admin.send("add-shift", name="Noon", code="N", start="11:00", end="15:00", min=1)
    lend(published, "eve", 5)
    accept(published, "N")
    friday = who_works(south.ward.nurses.all(), day(5), day(5)).worked
    assert {(work.nurse.name, work.start.hour, work.hours) for work in friday} == {("Eve", 11, 4), ("Ida", 19, 12.5)}


def test_a_loan_takes_the_hours_of_its_days_as_her_own_ward_counts_them(two):
    two.north.set(counts_working_days=True, leave_week=5)
    for one in (two.north, two.south):
        one.ward.rules.create(kind="contract", name="Contract", definition={"within": 13})
    lend(two, "eve", 3, 7)
    accept(two)
    home, host = (Inputs(one.period).build_case() for one in (two.north, two.south))
    dues = [next(rule.due for rule in case.rules if rule.kind == "contract") for case in (home, host)]
    assert (dues[0]["eve"], dues[1]["g01"]) == (16, 24)


def test_a_loan_over_sick_days_leaves_their_shifts_credited(published):
    grant_leave(published.north.nurse("dev"), day(4), day(5), "Sickness")
    lend(published, "dev", 4, 6), accept(published)
    assert live(published.north.period)["dev"].figures.credited == 20
    assert list(Loan.objects.get().given_up) == [str(day(6))]


def test_a_weekends_loan_has_a_limit_where_contracts_count_working_days(published):
    published.north.set(counts_working_days=True, leave_week=5)
    lend(published, "eve", 6, 7), accept(published)
    code = Loan.objects.get().guest.code
    assert published.south.breaches(**{code: ".....D."}) == []
    assert published.south.breaches(**{code: ".....DD"}) == [("Hours on loan", code)]
