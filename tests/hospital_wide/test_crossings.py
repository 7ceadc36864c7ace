"""Where an absence, a loan, a draft and a volunteer meet."""

import pytest

from hours.accounts import hours_accounts_of
from planning.drafts.editing import CellEdit, edit_cells
from planning.drafts.lifecycle import draft_to_change
from publishing.versions import publish_draft
from tests.exports.conftest import fetch
from tests.hospital_wide.conftest import REST, TwoWards, offered, take
from tests.hospital_wide.test_as_it_stands import mark_sick
from tests.hospital_wide.test_loans import accept, lend
from tests.small_ward import day
from wards.models import Loan

SHORT = {"reason": "Too few staff"}


def credited(one, staff):
    return float(hours_accounts_of(one.period.versions.last())[staff].figures.credited)


class TestSicknessOnLoan:
    @pytest.fixture
    def lent(self, two):
        """For three days, one of which had her shift."""
        two.north.publish()
        two.south.publish(fay="DDD....", gus=".......", **SHORT)
        lend(two, "eve", 4, 6)
        accept(two)
        return two

    def test_credits_her_contract_while_the_host_has_given_her_no_shift(self, lent):
        mark_sick(lent.north.head, lent.north.nurse("eve"), 4, 5)
        assert credited(lent.north, "eve") == pytest.approx(2 * 40 / 7, abs=0.01)
        lent.south.publish(fay="DDD....", gus=".......", g01=".....D.", **SHORT)
        assert (credited(lent.north, "eve"), credited(lent.south, "g01")) == pytest.approx((2 * 40 / 7, 0), abs=0.01)

    def test_credits_only_the_shift_that_it_takes_from_the_host(self, lent):
        lent.south.publish(fay="DDD....", gus=".......", g01="...D...", **SHORT)
        mark_sick(lent.north.head, lent.north.nurse("eve"), 4, 5)
        assert (credited(lent.north, "eve"), credited(lent.south, "g01")) == (0, 12.5)

    def test_credits_the_day_whose_shift_a_loan_took_before_it_was_called_off(self, lent):
        mark_sick(lent.north.head, lent.north.nurse("eve"), 4, 5)
        lent.south.head.send("answer-loan", Loan.objects.get(), status="ended")
        assert credited(lent.north, "eve") == pytest.approx(40 / 7, abs=0.01)


class TestWhatAGuestIsOfferedCanBeTaken:
    def open_days(self, two):
        return sorted(when for ward, when, _code in offered(two.eve) if ward == "South")

    def test_within_the_hours_of_her_loan(self, two):
        two.south.set(head_start=0, confirms_volunteers=False)
        two.north.publish()
        two.south.publish(fay="DDD....", gus=".......", **SHORT)
        lend(two, "eve", 4, 6)
        accept(two)
        assert {4, 6} <= set(self.open_days(two))
        assert "The shift is yours" in take(two.eve, "South", 4, "D").text
        assert 6 not in self.open_days(two)

    def test_when_she_has_an_absence_of_which_the_ward_does_not_hear(self, db):
        weekend_off = {"kind": "total", "name": "Weekend", "of": ["OFF"], "on": ["weekend"], "min": 1}
        two = TwoWards(south=[REST, weekend_off])
        two.south.set(head_start=0, confirms_volunteers=False)
        two.north.publish(eve=".....D.", **SHORT)
        two.south.publish(fay="D......", gus=".......", **SHORT)
        two.clear(eve := two.north.nurse("eve"), two.south.ward)
        mark_sick(two.north.head, eve, 6, 6, from_time="12:00")
        assert 3 in self.open_days(two) and 7 not in self.open_days(two)  # she worked on the Saturday


def test_a_draft_warns_of_a_shift_that_a_volunteer_has_filled_meanwhile(two):
    two.north.set(head_start=0, confirms_volunteers=False)
    two.north.ward.rules.filter(kind="cover").update(definition={"of": ["D"], "min": 1})
    two.north.publish(eve=".......", **SHORT)
    draft = draft_to_change(two.north.period, None)
    edit_cells(draft, two.north.head.account, [CellEdit(staff="eve", date=day(5), was="OFF", state="D")])
    warning = "This shift has been filled already"
    assert warning not in two.north.head.read("publish", two.north.period, draft.number)
    take(two.kit, "North", 5, "D")
    assert warning in two.north.head.read("publish", two.north.period, draft.number)


def test_a_version_does_not_tell_her_again_of_an_absence_and_cancelling_it_says_where_her_shifts_are(two):
    two.north.publish()
    entry = mark_sick(two.north.head, two.north.nurse("eve"), 5, 6)
    told = two.eve.account.notices.count()
    publish_draft(draft_to_change(two.north.period, None), None, **SHORT)
    assert two.eve.account.notices.count() == told
    assert "until you give their shifts back" in two.north.head.send("decide-leave", entry, status="cancelled").text


def test_the_days_after_her_last_are_not_shown_to_her_as_leave(two):
    two.north.publish()
    two.north.ward.nurses.filter(code="eve").update(leaves_on=day(5))
    (week,) = fetch(two.eve, "my-shifts").context["weeks"]
    assert [(each.sign, each.name) for each in week[5:]] == [("–", "Not on the staff")] * 2


def test_an_extra_duty_whose_times_may_be_the_wrong_way_round_is_asked_about(two):
    two.north.publish()
    eve, typed = two.north.nurse("eve"), {"kind": "extra", "date": day(1), "start": "13:00", "end": "10:00"}
    page = two.north.head.send("adjust-hours", two.north.period, eve, reason="Called back", **typed)
    assert "That lasts 21 h." in page.text and not eve.adjustments.exists()
