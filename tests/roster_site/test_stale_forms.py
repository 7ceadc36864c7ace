"""A form that was opened before someone else's change.

A new form fails in `test_every_page.py` until it is listed here: as guarded, or as editing nothing.
"""

from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from urllib.parse import urlencode

import pytest
from django.db import transaction

from core.guarding import SHOWN, mark
from tests.filling import form_in, open_form, words_after
from tests.markup import FullWard
from tests.racing import all_rows
from tests.steps import link_for
from wards.forms.turns import key

CHANGED = "This was changed after you opened the page, and is now"


@dataclass
class Edit:
    """Two changes to the same thing. `now` is what the page says of the first, and `page` where the form is."""

    first: dict
    second: dict
    now: str
    page: str = ""

    def open(self, full, name):
        """The same form, filled in by two people."""
        parts = {"rule_id": full.ward.rules.get(kind="rest").pk} if name == "set-force" else {}  # cover is in a table
        url = full.url(name.split()[0], **parts)
        if name == "note":  # or it leads to Today, which stores the ward's list of attention
            url += f"?next={full.url('rules')}"
        elif name == "own-times":
            url += f"&{urlencode({'next': full.url('rules')})}"
        form = open_form(full.visitors["admin"], url, self.typed(full, self.first), self.page and full.url(self.page))
        return form, self.typed(full, self.first), self.typed(full, self.second)

    def typed(self, full, values):
        return {name.format_map(full.parts): str(value).format_map(full.parts) for name, value in values.items()}


def edit(field, first, second, now="", page="", **both):
    return Edit({field: first} | both, {field: second} | both, f"“{now or first}”", page)


EDITS = {  # by route, with a word more where a route has several forms
    "account": edit("email", "tono@roster.test", "t@roster.test"),
    "notice-choices": edit("time_zone", "Asia/Jakarta", "Europe/Warsaw"),
    "settings": edit("allowance", 70, 80),
    "holidays country": edit("country", "ID", "PL", "Indonesia"),
    "holidays own": edit("name", "Galungan", "Kuningan", date="2099-06-20"),
    "nurse": edit("share", 50, 80),
    "person": edit("phone", "0812 555 0101", "0812 555 0102"),
    "shift": edit("start", "06:30", "06:45"),
    "access": Edit({"head": "on"}, {"admin": "on"}, "ticked"),
    "rule": edit("max", 3, 4),
    "set-force": edit("force", "off", "{goal_id}", "Off", page="rules"),
    "rules": edit("goal-{goal_id}-weight", 2.5, 3),
    "leave-kind": edit("name", "Holiday", "Vacation"),
    "post": edit("name", "Bay 1", "Bay 2"),
    "save-turns": edit(key("own", "Owls"), "fri sat", "thu fri", "Friday and Saturday", "turns"),
    "teams": edit("teams", "Blue", "Red"),
    "rotation": edit("lines", "n02: P -", "n02: S -", "Ayu Lestari: P -"),
    "owed-kind": edit("name", "Rest", "Recovery"),
    "own-entitlement": edit("amount", 31, 32),
    "limit": edit("most", 4, 5),
    "usual-cover": edit("least-{shift_id}-usual-" + mark(""), 2, 0),
    "edit-leave": edit("note", "A wedding", "A funeral"),
    "own-times": edit("end", "12:00", "11:00"),
    "note": edit("text", "Audit", "Fire drill"),
    "edit-period": edit("deadline", "2099-05-10", "2099-05-12", "10 May 2099"),
    "cover": edit("min", 2, 0, date="2099-06-03"),
    "type-history": edit("2099-05-31", "S", "M", "S Evening", page="history"),
}
GUARDED_ELSEWHERE = {
    "call-out": "in tests/hours/test_call_outs.py",
    "own-call-out": "in tests/hours/test_call_outs.py",
    "clearance": "in tests/hospital_wide/test_bank.py",
    "leave-kinds": "in tests/hospital_wide/test_one_leave.py",
    "manager": "in tests/hospital_wide/test_manager.py",
    "join": "by a test of its own, below",
    "set-target": "by a test of its own, below",
    "try-rule": "by a test of its own, below",
    "try-goals": "by a test of its own, below",
    "line": "in tests/wards/test_histories.py",
    "correct": "by `seen`, in tests/rosters/hours",
    "publish": "by `seen`, in tests/rosters/publishing",
    "swap": "by `seen`, in tests/rosters/swaps",
}
EDIT_NOTHING = (  # they have fields, but only add a record or ask for something
    "sign-in password set-up import-case invite add-nurse add-shift add-rule try-new-rule add-goal add-leave-kind "
    "add-on-call book-second-duty design-rotation "
    "owed-days leave mark-absent open-period make-roster suggest-targets anonymise-account anonymise-nurse import-ward "
    "import-staff import-leave import-sheets import-roster adjust-hours add-limit guided "
    "move-nurse loans hire shared-staff add-bank-nurse add-manager tokens approval own-entitlements reconnect "
    "second-duty posts own-call-outs enter-call-out report-sick how-long answer-swap"
)


@pytest.fixture
def full(db):
    return FullWard("en-gb")


@contextmanager
def taken_back():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def stored_rows():
    """Without the sessions, among which the answer to every form is remembered for a moment."""
    return all_rows() | {"django_session": None}


def guards_of(form):
    return [name for name in form.values if name.rpartition("-")[2] == SHOWN]


def is_saved(visitor, form, **typed):
    before, answer = stored_rows(), form.send(visitor, **typed)
    assert answer.status_code in (200, 302)
    return CHANGED not in words_after(visitor, answer) and stored_rows() != before


def test_a_last_day_is_not_lost_to_a_page_that_was_opened_earlier(cast):
    nurse = cast.nurses[1]
    url = cast.admin.url("nurse", nurse)
    earlier = open_form(cast.hospital_admin, url)
    open_form(cast.admin, url).send(cast.admin, leaves_on="2099-06-20")

    page = earlier.send(cast.hospital_admin, name="Ayu")
    nurse.refresh_from_db()
    assert (nurse.name, nurse.leaves_on) == ("Nurse 2", date(2099, 6, 20))
    assert f"Last day: {CHANGED} “20 June 2099”." in words_after(cast.hospital_admin, page)

    form_in(page.text, url).send(cast.hospital_admin)
    nurse.refresh_from_db()
    assert (nurse.name, nurse.leaves_on) == ("Ayu", date(2099, 6, 20))


@pytest.mark.slow
def test_a_form_is_refused_only_if_it_would_undo_another_change_unseen(full, subtests):
    admin = full.visitors["admin"]
    for name, change in EDITS.items():
        with subtests.test(name), taken_back():
            form, first, second = change.open(full, name)
            before, answer = stored_rows(), form.send(admin, **first)
            saved = stored_rows()
            assert answer.status_code in (200, 302) and saved != before, "the first change must be saved"

            again = form.send(admin, **first)  # the page after it has the messages of both
            assert again.status_code == answer.status_code, "one's own form, sent again, must be harmless"
            assert CHANGED not in answer.text + words_after(admin, again) and stored_rows() == saved

            page = form.send(admin, **second)
            assert stored_rows() == saved, "the later form must be refused"
            assert f"{CHANGED} {change.now}." in words_after(admin, page)
            assert is_saved(admin, form_in(page.text, form.url, second), **second), "it can then be saved"

            for guard in guards_of(form):
                del form.values[guard]
            assert is_saved(admin, form, **first), "a program that sends no guard must not be checked"


def test_a_rule_renamed_by_ones_own_change_is_no_clash(cast):
    rule = cast.ward.rules.get(kind="rest")
    url = cast.admin.url("rule", rule)
    open_form(cast.admin, url).send(cast.admin, name="Rest of 11 hours", min_hours=11)
    form = open_form(cast.admin, url)
    assert [form.send(cast.admin, min_hours=12).status_code for _click in range(2)] == [302, 302]
    rule.refresh_from_db()
    assert "12" in rule.name


@pytest.mark.slow
def test_a_row_of_history_takes_one_change_after_another(cast):
    nurse, head = cast.nurses[1], cast.head
    url = head.url("type-history", cast.period, nurse)
    row = open_form(head, url, page=head.url("history", cast.period))
    answer = row.send(head, **{"2099-05-31": "S"})
    row.values |= form_in(f'<form method="post">{answer.text}</form>', url).values  # swapped into the row
    row.send(head, **{"2099-05-31": "M"})
    cast.period.refresh_from_db()
    assert cast.period.history == {nurse.code: ["M"]}


@pytest.mark.parametrize(("route", "name"), [("try-rule", "rule"), ("try-goals", "rules")])
@pytest.mark.slow
def test_a_trial_neither_tries_nor_saves_over_a_later_change(full, route, name):
    admin, (form, first, second) = full.visitors["admin"], EDITS[name].open(full, name)
    trying = open_form(admin, full.url(route), page=form.url)
    trial = trying.send(admin, **second).url
    full.period.questions.filter(status="queued").update(
        status="done", answer=full.period.questions.filter(kind="trial").first().answer
    )
    saving = open_form(admin, form.url, page=trial)
    form.send(admin, **first)
    before = stored_rows()
    assert CHANGED in words_after(admin, saving.send(admin))
    assert CHANGED in admin.post(trying.url, trying.filled(**second), follow=True).text
    assert stored_rows() == before


def test_a_suggested_target_does_not_replace_one_that_was_set_since(full):
    admin, goals = full.visitors["admin"], full.ward.goals.filter(code="shift_wishes")
    page = full.parts["questions"]["set-target"].get_absolute_url()
    earlier = open_form(admin, full.url("set-target"), ["goal"], page)
    goals.update(target=7)
    assert f"{CHANGED} “7”." in words_after(admin, earlier.send(admin)) and goals.get().target == 7
    open_form(admin, earlier.url, ["goal"], page).send(admin)
    assert goals.get().target == 3.5


def test_a_link_for_a_new_password_does_not_bring_back_an_old_address(cast, client):
    account = cast.nurse.account
    earlier = open_form(client, link_for(account))
    open_form(cast.nurse, "/account/").send(cast.nurse, email="new@roster.test")
    page = earlier.send(client, password1="a long secret", password2="a long secret")
    account.refresh_from_db()
    assert account.email == "new@roster.test" and f"{CHANGED} “new@roster.test”." in words_after(client, page)


def test_an_old_page_does_not_switch_a_set_of_rules_back(cast):
    assert 'name="on" value="eu"' in cast.admin.read("rule-sets")
    cast.hospital_admin.send("rule-sets", on="eu")
    before = list(cast.ward.rules.values())
    assert "Switched on: European Union" in cast.admin.send("rule-sets", on="eu").text
    assert list(cast.ward.rules.values()) == before
