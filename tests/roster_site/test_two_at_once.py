"""Every form, sent twice at once. A new route fails here until it is in FORMS or in ONLY_SHOWN.

Most need one line: `typed(...)` for a form on a page, or `sent(...)` for a button. One that needs more than `FullWard`
has is a function under `@form`. Whatever a form changes is put back before the next.
"""

import json
import re
import threading
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import pytest
from django.contrib.messages import ERROR, get_messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from accounts import resets
from accounts.invitations import create_account
from accounts.models import Account, Identity
from audit import anonymising
from changes.booking.books import release
from changes.booking.leading import leads_on
from changes.swaps import deciding
from changes.swaps.volunteering import bank_shifts, openings_for, take
from planning.drafts.lifecycle import draft_to_change, take_in_changes, up_to_date
from publishing.approvals import draft_in_hand
from publishing.versions import publish_draft
from questions.kinds.fixes import Fixes
from questions.kinds.rotation import RotationDesign
from rosters.models import Feed, GapPlan, Question, Recount
from rosters.record.reading import who_works
from tests.accounts.test_provider import provider, provider_server  # noqa: F401
from tests.filling import PageForm, form_in, open_form
from tests.markup import READERS, FullWard
from tests.notices.push_service import Phone
from tests.on_call import CALLED, past_on_call
from tests.racing import all_rows, at_once, on_postgresql, other_tab, racers, shared_database, undone
from tests.roster_site.test_access import AUDIENCE, ROUTES
from tests.roster_site.test_stale_forms import CHANGED, EDITS
from tests.servers import own_database
from tests.steps import JUNE, Visitor, grant_leave, link_for, set_up_ward
from wards.calendar.periods import open_period
from wards.models import Loan, Nurse, Ward
from wards.people.memberships import link

PASSWORD = "a long secret"
NEW_PASSWORD = {"new_password1": "another secret", "new_password2": "another secret"}
DAYS = {"first_day": "2099-06-20", "last_day": "2099-06-21"}
EXAMPLE = Path(__file__).parents[2] / "examples" / "laundry.json"


@pytest.fixture
def shared_db(transactional_db, tmp_path):
    with shared_database(tmp_path):
        yield


@pytest.fixture
def postgresql(transactional_db):
    """SQLite lets one writer in at a time, so only PostgreSQL shows whether the locks are right."""
    with own_database() as variables, on_postgresql(variables["DATABASE_URL"]):
        yield


@pytest.fixture
def race(postgresql):
    with racers(2) as race:
        yield race


def sender(full, route, by=""):
    return full.visitors[by or READERS[AUDIENCE[route]][-1]]


def typed(page="", by="", **values):
    """The route's form with these fields, from its own page or that of the route `page`."""

    def prepare(full, route):
        visitor = sender(full, route, by)
        found = open_form(visitor, full.url(route), values, page and full.url(page))
        return visitor, PageForm(found.url, found.is_htmx, found.filled(**values))

    return prepare


def sent(by="", **values):
    """Just these values."""
    return lambda full, route: (sender(full, route, by), PageForm(full.url(route), values=values))


def edited(name):
    def prepare(full, _route):
        found, first, _second = EDITS[name].open(full, name)
        return full.visitors["admin"], PageForm(found.url, found.is_htmx, found.filled(**first))

    return prepare


def imported(*rows, **answers):
    """The preview of these cells, confirmed."""

    def prepare(full, route):
        visitor, url = sender(full, route), full.url(route)
        preview = visitor.post(url, {"cells": "\n".join("\t".join(map(str, row)) for row in rows)})
        return visitor, PageForm(url, values=form_in(preview.text, url, ["confirm"]).filled(**answers))

    return prepare


def chart(names, row, start=JUNE):
    heading = ["Name", *(start + timedelta(day) for day in range(30))]
    return heading, *([name, *(row * 30)[index : index + 30]] for index, name in enumerate(names))


FORMS = {  # by route, with a word more where a route has several forms
    **{name: edited(name) for name in EDITS},
    "sign-out": sent(),
    "language": sent(by="nurse", language="id"),
    "push-on": sent(**Phone("https://push.invalid/a").subscription),
    "sign-in-by-provider": sent(),
    "join-by-provider": sent(),
    "connect-provider": sent(connect=""),
    "join": typed(username="wati", password1=PASSWORD, password2=PASSWORD),
    "set-up": typed(name="Mawar"),
    "toggle-holiday": typed("holidays"),
    "second-duty": sent(**{"second-start": "16:00", "second-end": "18:00"}),
    "add-nurse": typed(name="Fajar"),
    "add-on-call": typed(
        name="On call", code="B", on_call="site", start="20:00", end="07:00", contract_percent=60, min=1
    ),
    "add-shift": typed(name="Late", code="L", start="12:00", end="20:00", min=1),
    "invite": typed(name="Sari", head="on"),
    "new-link": sent(),
    "deactivate": sent(),
    "add-rule": typed(max=4),
    "add-rule with a goal": typed(max=4, force="own"),
    "try-rule": typed("rule", max=3),
    "try-new-rule": typed("add-rule", max=4),
    "try-goals": typed("rules"),
    "remove-rule": sent(),
    "rule-sets on": sent(by="admin", on="jna"),
    "rule-sets off": sent(by="admin", off="healthy"),
    "add-goal": typed(name="Calm"),
    "suggest-targets": sent(),
    "report-sick": typed(**DAYS),
    "leave asked for": typed(by="nurse", **DAYS),
    "decide-leave": sent(status="approved"),
    "owed-days": typed(name="In lieu", code="IL", earned_by="holiday"),
    "remove-owed-kind": sent(),
    "posts": typed(names="Bay 1\nBay 2"),
    "retire-post": sent(),
    "add-leave-kind": typed(name="Study"),
    "adjust-hours": typed("hours-account", by="head", kind="extra", hours="0:20", reason="An admission"),
    "remove-adjustment": sent(),
    "add-limit": typed(first_day="2099-06-20"),
    "end-limit": sent(),
    "guided": typed(name="Mawar"),
    "open-period": typed(),
    "undo-cover-change": sent(),
    "score": sent(day="2099-06-20", state="P", score=3),
    "submit-sheet": sent(),
    "make-roster": typed("period"),
    "fill-gap": sent(staff="n02", date=JUNE, was="S", state="M"),
    "repair": sent(),
    "set-aside": sent(),
    "publish": typed(why="Flu", reason="Short of staff"),
    "restore": sent(),
    "why-not": sent(staff="n02", date="2099-06-03", draft=2),
    "targets": sent(),
    "design-rotation": sent(among="teams", teams=3, shape="shared"),
    "set-target": sent(goal="shift_wishes"),
    "calendar": sent(),
    "answer-swap": sent(status="refused"),
    "swap": typed(has_agreed="on"),
    "edit": sent(cells=json.dumps([{"staff": "n02", "date": str(JUNE), "was": "S", "state": "M"}])),
    "share-now": sent(),
    "fill-the-gaps": sent(),
    "plan": sent(),
    "answer-loan": sent(status="ended"),
    "own-calendar": sent(by="bank"),
    "free-day": sent(by="bank", free="2099-06-20 night"),
    "invite-to-bank": sent(),
    "revoke-token": sent(),
    "own-entitlements": typed(amount=28, first_day="2100-01-01"),
    "remove-entitlement": sent(),
    "undo-waiver": sent(),
    "charge-takes-calls": sent(allowed="yes"),
    "how-long": sent(last_day="2099-07-02"),
    "ask-everyone": sent(),
    "accept-report": sent(),
    "test-mail": typed("status", to="tono@roster.test"),
    "import-staff": imported(["Name", "Contract"], ["Fajar Nugroho", 80], ["Ayu Lestari", 50]),
    "import-leave": imported(["Name", "From", "To"], ["Ayu Lestari", *DAYS.values()]),
    "import-roster": imported(*chart(["Ayu Lestari", "Eka Putri"], ["P", "S", "OFF"])),
    "import-ward": imported(*chart(["Ann Lee", "Bea Roy", "Cal Fox"], ["P", "S", "OFF"]), name="Mawar"),
}
ONLY_SHOWN = (  # routes that take no POST
    "turns call-outs service-worker notice by-post draft-by-post draft-duties-csv version-duties-csv "
    "health provider-answer notices home presets ward nurses shifts people link my-sheet sheets sheet feed periods "
    "period history draft grid progress gaps roster-file case-file version version-roster-file version-case-file "
    "tightness tightness-in question my-shifts my-shifts-in ward-roster ward-roster-in my-day fairness swaps trail "
    "status draft-workbook draft-printout draft-pdf draft-hours draft-hours-xlsx draft-hours-csv version-workbook "
    "version-printout version-pdf version-hours version-hours-xlsx version-hours-csv published-printout published-pdf "
    "paper-sheet paper-sheet-pdf entitlements hours-account draft-health version-health staff regions "
    "upgraded-hours today print-day who-is-sick find-cover find-chain "
    "own-shifts overview overview-file cover-file figure bank managers hospital-link thin leave-answers"
)
ADDS_AGAIN = {  # the tables to which the second may add as well
    "new-link": {"audit_entry"},  # the second link ends the first
    "invite-nurse": {"audit_entry"},
    "invite-to-bank": {"audit_entry"},
    "reconnect": {"audit_entry"},
    # The log of a sheet's changes. The page gives each tap a key, by which it counts once; these have none.
    **{name: {"preferences_sheetchange"} for name in ("score", "submit-sheet", "copy-sheet", "import-sheets")},
}
REFUSED_AGAIN = {
    "edit",  # it names the state that it saw
    "tokens",  # the secret is shown once, and not kept
    "password",  # a new password ends the session that the second press came with
}
STORES_NOTHING = {
    "test-mail",
    "sign-out",
    "sign-in-by-provider",
    "join-by-provider",
    "connect-provider",
}  # but a session
PASSING = {"django_session", "accounts_attempt"}


def form(*names):
    def register(prepare):
        FORMS.update(dict.fromkeys(names, prepare))

    return register


@form("move-post")
def a_post_moved_up(full, route):
    first = full.ward.posts.get()
    second = full.ward.posts.create(name="Bay 2", shifts=["P"])
    visitor = sender(full, route)
    return visitor, PageForm(visitor.url(route, second), values={"above": first.pk})


@form("end-rotation")
def a_rotation_ended(full, route):
    sender(full, route).send("rotation", lines="n02: P -")
    return sent(last_day="2099-12-31")(full, route)


@form("leave-kinds")
def matching_kinds(full, route):
    return sent(**{f"kind-{full.ward.leave_kinds.first().pk}": ""})(full, route)


@form(
    "move-nurse", "loans", "shared-staff", "unlink", "clearance", "add-bank-nurse", "add-manager", "manager", "tokens"
)
def across_wards(full, route):
    other, own = Ward.objects.exclude(pk=full.ward.pk).get(), full.parts["nurse_id"]
    if route == "unlink":
        link(full.ward.nurses.get(pk=own), other.nurses.last())
    values = {"nurse": own, "ward": other.pk, "one": own, "other": other.nurses.last().pk, "wards": other.pk}
    return sent(**values, **DAYS, name="Sari", **{f"ward-{other.pk}": "*"})(full, route)


@form("take-open-shift", "withdraw-offer", "hire", "ask-as-planned")
def open_shifts(full, route):
    offer, _is_free = openings_for([Nurse.objects.get(pk=full.parts["bank_id"])])[0]
    if route == "hire":
        publish_draft(draft_to_change(full.period, None), None, reason="Flu")
        return sent(agency="Carers", open=f"{offer.open_shift.pk} {offer.open_shift.short}")(full, route)
    if route == "ask-as-planned":
        return sent(number=GapPlan.objects.get().pk)(full, route)
    return sent(by="bank", number=take(offer).pk if route == "withdraw-offer" else offer.open_shift.pk)(full, route)


@form("give-back")
def bank_shift(full, route):
    bank = Nurse.objects.get(pk=full.parts["bank_id"])
    if (swap := take(openings_for([bank])[0][0])).is_open:
        deciding.approve(swap, None)
    return sent(by="bank", number=bank_shifts([bank])[0].duty.pk)(full, route)


@form("note-call", "book-cover")
def call_for_cover(full, route):
    first = sender(full, route).get(full.url("find-cover")).context["people"].guests[0]
    return sent(option=first.option, nurse=first.contact.nurse.pk, outcome="said_no")(full, route)


@form("book-second-duty")
def second_duty(full, route):
    when, shift = JUNE + timedelta(19), full.ward.shifts.get(pk=full.parts["shift_id"])
    late = next(work for work in who_works(full.ward.nurses.own(), when, when).worked if work.shift.code == "S")
    visitor = sender(full, route)
    found = open_form(visitor, reverse(route, args=[full.ward.pk, when, shift.pk, late.nurse.pk]), ["reason"])
    return visitor, PageForm(found.url, values=found.filled(reason="Flu"))


@form("leaders", "draft-leaders")
def another_leader(full, route):
    full.ward.rules.create(kind="cover", name="In charge", definition={"of": ["P"], "min": 1, "in_charge": True})
    draft = take_in_changes(full.period.drafts.get(number=2))
    (lead,) = leads_on(publish_draft(draft, None, reason="Flu") if route == "leaders" else draft, full.parts["when"])
    return sent(staff=next(each.id for each in lead.able if each != lead.leader))(full, route)


@form("undo-sick-call")
def sick_by_mistake(full, route):
    sender(full, route).post(full.url("accept-report"))
    return sent()(full, route)


@form("settle")
def newcomer(full, route):
    nurse = full.ward.nurses.create(code="new", name="Fajar")
    return sent(item=f"new {nurse.pk}", answer="leave-out")(full, route)


@form("give-shifts-back")
def loan_called_off(full, route):
    loan = Loan.objects.get(pk=full.parts["loan_id"])
    shift = release(loan.nurse, [who_works([loan.nurse], JUNE + timedelta(14)).worked[0].date], None, "Lent", "Lent")[0]
    loan.status, loan.given_up = Loan.Status.ENDED, {str(shift.date): shift.duty.shift_id}
    loan.save()
    return sent()(full, route)


@form("leave entered", "mark-absent")
def leave(full, route):
    return typed(**DAYS, nurse=full.parts["nurse_id"])(full, route)


@form("correct")
def correct(full, route):
    return typed(reason="Entered by mistake", confirm="")(full, route)


@form("line", "remove-line")
def line_of_a_history(full, route):
    admin, found = typed(hours_a_week=20, holds_from=JUNE)(full, "line")
    found.send(admin)
    return (sent(line=JUNE) if route == "remove-line" else typed(hours_a_week=30, holds_from="2099-07-01"))(full, route)


@form("reconnect")
def reconnect(full, route):
    Identity.objects.create(account=full.visitors["nurse"].account, issuer="https://id.example.org", subject="ayu")
    return sent(since="2199-01-01")(full, route)


@form("accept-upgraded-hours")
def accept_upgraded_hours(full, route):
    Recount.objects.update_or_create(period=full.period, defaults={"before": {}, "after": {}, "is_held": True})
    return sent()(full, route)


@form("own-call-outs", "enter-call-out", "own-call-out", "call-out", "decide-call-out")
def call_out(full, route):
    nurse = full.ward.nurses.get(pk=full.parts["nurse_id"])
    on_call = past_on_call(nurse)
    earlier = nurse.call_outs.create(on_call=on_call, date=on_call.date, start="20:00", end="21:00")
    url = full.url(route, on_call_id=on_call.pk, call_out_id=earlier.pk)
    return sender(full, route), PageForm(url, values={"status": "confirmed"} if "decide" in route else dict(CALLED))


@form("close-period")
def close_period(full, route):
    period = open_period(full.ward, date(2020, 1, 1), None)
    publish_draft(draft_to_change(period, None), None, reason="An empty month")
    return sender(full, route), PageForm(full.url(route, period_id=period.pk))


def with_password(full):
    """The nurse's account. A new password ends its sessions."""
    account = Account.objects.get(pk=full.parts["account_id"])
    account.set_password(PASSWORD)
    account.username, account.email, account.reset_asked_at = "ayu", "ayu@roster.test", timezone.now()
    account.save()
    return account


@form("sign-in")
def sign_in(full, route):
    return typed(username=with_password(full).username, password=PASSWORD)(full, route)


@form("password")
def password(full, route):
    visitor = Visitor(full.ward, with_password(full))
    return visitor, PageForm(full.url(route), values={"old_password": PASSWORD, **NEW_PASSWORD})


@form("forgot-password")
def forgot_password(full, route):
    return typed(username=with_password(full).username)(full, route)


@form("reset-password")
def reset_password(full, _route):
    link = resets.message(with_password(full)).body.split()[-1]
    return full.visitors["stranger"], PageForm(link, values=NEW_PASSWORD)


@form("connect-provider to end")
def disconnect(full, route):
    account = with_password(full)
    Identity.objects.create(account=account, issuer="https://id.example.org", subject="ayu")
    return Visitor(full.ward, account), PageForm(full.url(route), values={"disconnect": ""})


@form("try-as")
def try_as(full, route):
    create_account("Demo admin", username="demo:admin", is_hospital_admin=True)
    return sent()(full, route)


@form("reactivate")
def reactivate(full, route):
    Account.objects.filter(pk=full.parts["account_id"]).update(is_active=False)
    return sent()(full, route)


@form("anonymise-account", "anonymise-nurse")
def anonymise(full, route):
    full.ward.nurses.filter(pk=full.parts["nurse_id"]).update(leaves_on="2020-01-01")
    return typed(name="Ayu" if route == "anonymise-account" else "Ayu Lestari")(full, route)


@form("import-case")
def import_case(full, route):
    class CaseFile(SimpleUploadedFile):
        def read(self):
            return EXAMPLE.read_bytes()  # as often as it is sent

    return typed(name="Laundry", file=CaseFile("laundry.json", b""))(full, route)


@form("remove-ward", "remove-period", "remove-nurse", "invite-nurse", "change")
def in_a_new_ward(full, route):
    period = set_up_ward()
    parts = {"ward_id": period.ward_id, "period_id": period.pk, "nurse_id": period.ward.nurses.last().pk}
    return full.visitors["admin"], PageForm(full.url(route, **parts))


@form("remove-shift")
def remove_shift(full, route):
    shift = full.ward.shifts.create(code="L", name="Late", start="12:00", end="20:00")
    return sender(full, route), PageForm(full.url(route, shift_id=shift.pk))


@form("remove-goal")
def remove_goal(full, route):
    full.ward.rules.filter(goal=full.parts["goal_id"]).update(is_on=False)
    return sent()(full, route)


@form("pick")
def pick(full, route):
    full.ward.periods.update(is_self_rostered=True)
    visitor, taps = sender(full, route), [{"key": "once", "kind": "pick", "day": "2099-06-20", "state": "OFF"}]
    values = {"account": visitor.account.pk, "receipt": "r1", "taps": json.dumps(taps)}
    return visitor, PageForm(full.url(route), values=values)


@form("copy-sheet")
def copy_sheet(full, route):
    july = open_period(full.ward, full.period.end + timedelta(1), None)
    return sender(full, route), PageForm(full.url(route, period_id=july.pk))


@form("import-sheets")
def import_sheets(full, route):
    july = open_period(full.ward, full.period.end + timedelta(1), None)
    return imported(*chart(["Ayu Lestari", "Eka Putri"], [1, 3, 2], july.start))(full, route)


@form("take-in")
def take_in(full, route):
    grant_leave(full.ward.nurses.own().last(), *DAYS.values())
    return sent()(full, route)


@form("take-up")
def take_up(full, route):
    full.period.drafts.update(is_aside=True)
    return sent()(full, route)


@form("ask", "own-why-not", "alternatives", "standby", "need", "need-in", "rule-costs", "leave-cost", "easy-weeks")
def asked_anew(full, route):
    Question.objects.update(status="stopped")
    return sent()(full, route)


@form("stop", "stop-question")
def stop(full, route):
    for jobs in (full.period.solves.filter(draft__number=2), Question.objects):
        jobs.update(status="queued")
    return sent()(full, route)


def as_asked_today(question, draft):
    question = Question.objects.get(pk=question.pk)
    question.draft = draft
    question.hold(up_to_date(draft))
    question.save()
    return question


@form("push-off")
def push_off(full, route):
    sender(full, route).account.devices.create(endpoint="https://push.invalid/a", digest="a")
    return sent(everywhere="")(full, route)


@form("look-longer")
def look_longer(full, route):
    asked = as_asked_today(full.parts["questions"]["question"], draft=full.period.drafts.get(number=2))
    Question.objects.update(status="done")
    Question.objects.filter(pk=asked.pk).update(answer={"verdict": "unknown"})
    return sent()(full, route)


@form("approval")
def approve(full, route):
    approval = full.period.approvals.get()
    approval.hold(up_to_date(draft_in_hand(full.period)))
    approval.save()
    return sent(status="approved")(full, route)


@form("grant-wish")
def grant_wish(full, route):
    as_asked_today(full.parts["questions"]["question"], draft=full.period.drafts.get(number=2))
    return sent(choice=0)(full, route)


@form("use-design")
def use_design(full, route):
    full.parts["questions"][route] = RotationDesign.ask(full.period, {"teams": 2, "is_shared": True, "days": 4}, None)
    return sent(lines="Team 1: P P - -", check=1)(full, route)


@form("take-fix")
def take_fix(full, route):
    asked = as_asked_today(full.parts["questions"][route], draft=full.period.drafts.get(number=2))
    return sent(by="admin", choice=Fixes(asked).fixes[0].key)(full, route)


@form("calendar revoked")
def revoke(full, route):
    Feed.objects.create(nurse_id=full.parts["nurse_id"], account_id=full.parts["account_id"], token="invented")
    return sent(revoke="")(full, route)


@form("offer-swap")
def offer(full, route):
    visitor = full.visitors["nurse"]
    return visitor, open_form(visitor, full.url(route), ["option"], full.url("my-day"))


@form("other-ways")
def other_way(full, route):
    visitor = full.visitors["nurse"]
    return visitor, open_form(visitor, full.url(route), ["option"])


@form("call-volunteers", "volunteer")
def volunteer(full, route):
    """Shifts are open, with no rule in the way."""
    full.ward.rules.exclude(pk=full.parts["rule_id"]).update(is_on=False)
    full.period.cover_changes.update(min=6, max=6)
    publish_draft(full.period.drafts.get(number=2), None, reason="Flu")
    nurse = full.ward.nurses.get(pk=full.parts["nurse_id"])
    return sent(option=openings_for([nurse])[0][0].option.key)(full, route)


def complaints(answer):
    said = [str(each) for each in get_messages(answer.wsgi_request) if each.level == ERROR]
    return said + [line.strip() for line in answer.text.splitlines() if re.search("errorlist|error-summary", line)]


def lasting(rows):
    """Each press leaves a row among the sessions."""
    return {table: each for table, each in rows.items() if table != "django_session"}


def sizes(rows, but):
    return {table: len(each) for table, each in rows.items() if table not in but}


def test_every_route_is_walked_or_only_shown():
    assert sorted([*{name.split()[0] for name in FORMS}, *ONLY_SHOWN.split()]) == sorted(ROUTES)


@pytest.mark.slow
@pytest.mark.usefixtures("postgresql", "provider")
def test_a_form_sent_twice_at_once_does_what_it_does_once(race, settings, subtests):
    settings.DEMO, settings.EMAIL_HOST, settings.SITE_URL = True, "mail.invalid", "http://testserver"
    settings.PUSH_SERVICES = ["push.invalid"]
    full = FullWard("en-gb")
    at_first = all_rows()
    for name, prepare in FORMS.items():
        with subtests.test(name), undone(at_first):
            visitor, found = prepare(full, name.split()[0])
            found.values.pop("csrfmiddlewaretoken", None)  # with it, the second would wait before it met the first
            before = all_rows()
            pressed = replace(found, values=found.values | {"csrfmiddlewaretoken": "a" * 64})  # as from one page
            with undone(before):
                answer, once = pressed.send(other_tab(visitor)), all_rows()
                again = pressed.send(other_tab(visitor))
            assert answer.status_code in (200, 302, 307) and not complaints(answer), "its data must be valid"
            assert name in STORES_NOTHING or lasting(once) != lasting(before), "its data must change something"
            if name not in REFUSED_AGAIN:
                assert (again.status_code, again.get("Location")) == (answer.status_code, answer.get("Location"))
                assert not complaints(again), "a second press must not say that it failed"
            answers = race(*(partial(found.send, other_tab(visitor)) for _click in range(2)))
            statuses = [each.status_code for each in answers]
            assert answer.status_code in statuses and max(statuses) < 500
            ignored = PASSING | ADDS_AGAIN.get(name, set())
            assert sizes(all_rows(), ignored) == sizes(once, ignored)


@pytest.mark.slow
@pytest.mark.usefixtures("shared_db")
def test_of_two_different_edits_at_once_one_is_refused(subtests):
    full = FullWard("en-gb")
    at_first = all_rows()
    with racers(2) as race:
        for name, change in EDITS.items():
            with subtests.test(name), undone(at_first):
                admin, (found, *values) = full.visitors["admin"], change.open(full, name)
                answers = race(*(partial(found.send, other_tab(admin), **each) for each in values))
                assert sorted(CHANGED in each.text for each in answers) == [False, True]


def test_the_second_to_open_a_period_is_told_of_the_overlap(shared_db, cast):
    found = open_form(cast.head, cast.head.url("open-period"))
    answers = at_once(partial(found.send, cast.head), partial(found.send, cast.admin))
    first, second = sorted(answers, key=lambda each: -each.status_code)
    assert first.status_code == 302 and "This would overlap the period July 2099." in second.text
    assert cast.ward.periods.count() == 2


def test_two_who_join_at_once_cannot_take_one_username(shared_db, client):
    links = [open_form(client, link_for(create_account(name))) for name in ("Sari", "Sari Dewi")]
    chosen = {"username": "sari", "password1": PASSWORD, "password2": PASSWORD}
    answers = at_once(*(partial(link.send, Visitor(None), **chosen) for link in links))
    assert sorted("Someone has this username already" in each.text for each in answers) == [False, True]


def test_two_hospital_admins_cannot_demote_each_other_at_once(shared_db):
    one, other = (Visitor(set_up_ward().ward, create_account(name, is_hospital_admin=True)) for name in ("A", "B"))
    pairs = [(one, other), (other, one)]
    at_once(*(partial(by.post, by.url("access", whom.account), {"head": "on"}) for by, whom in pairs))
    assert Account.objects.filter(is_hospital_admin=True).count() == 1


def test_a_new_password_does_not_undo_a_deactivation_that_came_while_it_was_checked(cast, monkeypatch):
    account = cast.nurse.account
    account.set_password(PASSWORD)
    account.save()
    rows = Account.objects.filter(pk=account.pk)
    monkeypatch.setattr("accounts.forms.count_guess", lambda *_guess: rows.update(is_active=False))
    Visitor(cast.ward, account).post("/password/", {"old_password": PASSWORD, **NEW_PASSWORD})
    assert rows.get().check_password("another secret") and not rows.get().is_active


@pytest.fixture
def leaver(shared_db):
    """An account that had access to two wards, as an admin sees it from each."""
    account, top = create_account("Sari"), create_account("Top", is_hospital_admin=True)
    admins = [Visitor(set_up_ward().ward, top) for _ward in range(2)]
    for admin in admins:
        admin.ward.access_levels.create(account=account, kind="head")
    return [(admin, open_form(admin, admin.url("anonymise-account", account))) for admin in admins]


@pytest.mark.slow
def test_someone_is_anonymised_from_two_wards_at_once(leaver):
    answers = at_once(*(partial(found.send, admin, name="Sari") for admin, found in leaver))
    assert sorted(each.status_code for each in answers) == [302, 404]


@pytest.mark.slow
def test_a_solve_in_their_other_ward_does_not_bring_back_a_name_that_is_being_erased(leaver, monkeypatch):
    (admin, found), (other, _found) = leaver
    other.ward.rules.filter(kind="rest").update(name="Rest for Sari")
    make = partial(other.post, other.url("make-roster", other.ward.periods.get()), {"time_limit": 10})
    making, erase = threading.Thread(target=at_once, args=[make]), anonymising.erase_account

    def erase_slowly(*what):
        making.start()  # the wards are done, but not committed
        making.join(1)
        erase(*what)

    monkeypatch.setattr(anonymising, "erase_account", erase_slowly)
    found.send(admin, name="Sari")
    making.join()
    case = str(other.ward.periods.get().solves.get().case_data)
    assert "Rest for" in case and "Sari" not in case
