import json
import re
from datetime import UTC, date, datetime
from html import unescape

import pytest
from django.db import connection
from django.test import Client
from django.utils.html import strip_tags

from accounts.invitations import create_account
from accounts.models import Account, Identity
from audit.leavers import deactivate
from audit.mentions import NameFinder
from audit.renaming import Renaming
from notices.mail import send_due
from notices.telling import notify
from planning.drafts.editing import CellEdit, edit_cells
from planning.drafts.lifecycle import draft_to_change, start_draft
from planning.drafts.solving import as_it_stands
from planning.inputs.period import Inputs
from publishing.feeds import open_feed
from publishing.versions import publish_draft
from questions.kinds.why_not import WhyNot
from rosters.errors import Refused
from rosters.models import Question
from solver.results.conflict import Conflict
from tests.audit.test_trail import told
from tests.small_ward import day
from tests.steps import JUNE, Visitor, grant_leave, link_for, member, set_score, set_up_ward
from wards.models import Ward


def tables_holding(pattern):
    found = set()
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            if re.search(pattern, str(cursor.fetchall()), re.IGNORECASE):
                found.add(table)
    return found


def texts_on(page):
    """The typed texts that the page for anonymising lists, each with its key and whether it is ticked."""
    found = re.findall(r'name="clear" value="([^"]*)"([^>]*)>.*?<bdi>(.*?)</bdi>', page, re.DOTALL)
    return {unescape(strip_tags(text)): (key, "checked" in rest) for key, rest, text in found}


@pytest.mark.slow
def test_deactivating_stops_everything_and_can_be_undone(cast, settings, mailoutbox):
    settings.EMAIL_HOST, account = "127.0.0.1", cast.nurse.account
    account.email = "nurse@roster.test"
    account.set_password("a long password")
    account.save()
    session, idle, link = Visitor(cast.ward, account), Visitor(cast.ward, account), link_for(account)
    open_feed(cast.nurses[1], account)
    feed = f"/calendar/{cast.nurses[1].feed.token}.ics"
    notify([account], "sheet_open", "/", period=cast.period)

    def doors():
        signing_in = Client().post("/sign-in/", {"username": "nurse", "password": "a long password"})
        return [each.status_code for each in (signing_in, session.get("/account/"), *map(Client().get, (link, feed)))]

    assert doors() == [302, 200, 200, 200]
    assert "Deactivated" in cast.admin.send("deactivate", account).text
    assert doors() == [200, 302, 410, 404]
    assert "a link would not work" in cast.admin.send("new-link", account).text
    cast.admin.send("reactivate", account)
    assert doors() == [302, 302, 410, 404]
    assert idle.get("/account/").status_code == 302
    send_due()
    assert mailoutbox == []
    assert told(cast.head)[1] == "admin Account: nurse Changed Can sign in: Yes → No"


def test_a_hospital_keeps_an_admin(cast):
    top, second = cast.hospital_admin.account, create_account("second", is_hospital_admin=True)
    for route in ("deactivate", "anonymise-account"):
        assert "You cannot do this to your own account" in cast.hospital_admin.send(route, top, name="top").text
    deactivate(second, top)
    with pytest.raises(Refused):
        deactivate(top, second)  # whose request was already under way
    assert list(Account.objects.filter(is_hospital_admin=True, is_active=True)) == [top]


def test_a_ward_admin_cannot_reach_beyond_their_wards(cast):
    set_up_ward().ward.access_levels.create(account=cast.nurse.account, kind="head")
    for account in (cast.nurse.account, cast.hospital_admin.account):
        for route in ("deactivate", "reactivate", "anonymise-account"):
            assert "only a hospital admin can do this" in cast.admin.send(route, account, name=account.name).text
    assert "only a hospital admin" in cast.admin.send("anonymise-nurse", cast.nurses[1], name="Nurse 2").text
    assert not Account.objects.filter(is_active=False).exists()


def test_a_hospital_admin_can_anonymise_someone_who_has_no_access_left(cast):
    gone = member(cast.ward, "Zubaidah", "admin")
    gone.send("new-link", cast.nurse.account)
    cast.admin.send("access", gone.account)
    cast.hospital_admin.send("anonymise-account", gone.account, name="Zubaidah")
    assert tables_holding("zubaidah") == set()
    assert re.match(r"Former colleague \w+ One-time link: nurse Added", told(cast.head, name="nurse")[0])


@pytest.mark.parametrize("code", ["PR-884213", "Zubaidah Halim"])
@pytest.mark.slow
def test_anonymising_leaves_no_trace_and_harms_no_roster(db, code, time_machine):
    time_machine.move_to(datetime(2099, 5, 1, tzinfo=UTC))
    period = set_up_ward(nurses=6)
    ward, (first, colleague, nurse, *_others) = period.ward, period.ward.nurses.all()
    ward.nurses.filter(pk=nurse.pk).update(code=code, name="Zubaidah Kusumo")
    ward.nurses.filter(pk=nurse.pk).update(name="Zubaidah Halim")
    ward.nurses.filter(pk=colleague.pk).update(name="Citra Halim")
    nurse.refresh_from_db(), colleague.refresh_from_db()
    head, own = member(ward, "Ratna", "head", first), member(ward, "zubaidah.h", "head", nurse)
    member(ward, "Citra", nurse=colleague)
    own.post("/account/", {"email": "zhalim@roster.test"})
    Identity.objects.create(account=own.account, issuer="https://id.test", subject="zubaidah")
    ward.name_meanings.create(name="zuby", nurse=nurse)
    ward.name_meanings.create(name="zubaidah h", nurse=None)
    goal = ward.goals.create(code="own", name="Rest for Zubaidah")
    ward.rules.create(kind="total", name="Zubaidah: nights", definition={"of": ["M"], "max": 1, "who": [code]})
    ward.rules.create(kind="run", name="Short runs", definition={"of": ["work"], "max": 2, "who": [code]}, goal=goal)
    period.history = {code: ["P", "OFF"]}
    period.save()
    nurse.leave.create(kind=ward.leave_kinds.first(), first_day=day(9), last_day=day(9), note="Hip surgery")
    grant_leave(nurse, day(20), day(22))
    grant_leave(colleague, day(25), day(25))
    colleague.leave.update(note="Visiting Zuby")
    for each in (nurse, colleague):
        set_score(period, each, each.account, [day(2)], ["P", "S", "M"], 4)
    rotation = ["P", "OFF", "S", "M", "OFF", "P"] * 6
    roster = {each.code: rotation[index : index + 30] for index, each in enumerate(period.nurses)}
    publish_draft(start_draft(period, "made", Inputs(period).filled(roster, {}), own.account), own.account, "", "Flu")
    draft = draft_to_change(period, head.account)
    draft = edit_cells(draft, head.account, [CellEdit(staff=code, date=JUNE, was="S", state="M")])
    version = publish_draft(draft, head.account, "ZUBAIDAH covers for Citra Halim", "Agreed with Zubaidah Halim")
    facts = {"changes_data": version.changes_data, "shift_names": {}, "starts_at": "2099-06-01T07:00Z"}
    swap = period.swaps.create(asker=nurse, colleague=colleague, status="declined", **facts)
    notify([colleague.account], "swap_offered", swap.get_absolute_url(), swap=swap)
    conflict = Conflict(("Zubaidah: nights",), (JUNE,), (code,), ((code, day(20)),), (code,)).as_data(version.case)
    solve = period.solves.create(
        draft=draft_to_change(period, None),
        time_limit=1,
        case_data=version.case_data,
        summary={"conflicts": [conflict]},
    )
    solve.keep = as_it_stands(period, version.snapshot)
    solve.save()
    WhyNot.ask(version, code, day(2), own.account)
    Question.objects.update(status="done")
    time_machine.move_to(datetime(2099, 7, 2, tzinfo=UTC))
    admin = member(ward, "Tono", "admin")

    def past(staff):
        facts = [
            (each.roster, each.balances, [(f.staff, f.dates, f.size) for f in each.snapshot.score.hard])
            for each in period.versions.all()
        ]
        return json.loads(json.dumps(facts, default=str).replace(staff, "them"))

    def hours():
        return re.findall(r"<td[^>]*>\s*([\d:]+)\s*<", admin.read("version-hours", period, 2))

    def ask(name):
        rules = [key for text, (key, _) in texts_on(admin.read("anonymise-nurse", nurse)).items() if "Zubaidah" in text]
        return admin.send("anonymise-nurse", nurse, name=name, clear=rules).text

    assert "is still on the staff" in ask("Zubaidah Halim")
    ward.nurses.filter(pk=nurse.pk).update(leaves_on=day(30))
    assert "A roster is being worked out" in ask("Zubaidah Halim")
    period.solves.update(status="impossible")
    assert "That is not their name." in ask("Citra Halim")
    traces, before, hours_before = "zubaidah|kusumo|zuby|zhalim|884213|hip surgery", past(code), hours()
    assert len(tables_holding(traces)) == 17 and len(hours_before) > 6

    assert "Past rosters now call them Former colleague" in ask("zubaidah halim")

    assert tables_holding(traces) == set()
    nurse.refresh_from_db()
    assert (past(nurse.code), hours()) == (before, hours_before)
    version, solve = period.versions.last(), period.solves.get()
    assert version.why == f"{nurse.name} covers for Citra Halim"
    for kept in (*period.versions.all(), *period.drafts.all(), solve):
        assert [person.name for person in kept.case.staff if person.penalties] == ["Citra Halim"]
    assert list(period.sheets.values_list("nurse", flat=True)) == [colleague.pk]
    assert f"what {nurse.name} worked" in solve.conflicts[0].sentence(solve.case)
    assert {(f.rule, f.staff) for f in version.breaches} == {(f.rule, f.staff) for f in version.snapshot.score.hard}
    assert Inputs(period).carry(version.snapshot).roster == version.roster
    assert told(admin)[0] == f"Tono Nurse: {nurse.name} Anonymised"
    assert f"{nurse.name}, Mon 1 Jun" in told(admin, topic="rosters")[2]
    assert nurse.name in admin.read("version", period, 2)
    assert admin.send("reactivate", own.account).status_code == 404


def test_an_id_that_is_also_a_shift_or_a_number_is_replaced_only_as_an_id():
    new = Renaming(NameFinder(["Ayu"], ["Ayu Lestari"]), "Someone", "100", "x1", typed=lambda _kind, text: text)
    people = [{"id": "100", "name": "Ayu", "history": ["100"]}, {"id": "2", "name": "Ayu"}]
    rule = {"name": "At most 100", "of": ["100"], "who": ["100", "2"]}
    assert new.data({"staff": people, "rules": [rule]}) == {
        "staff": [{"id": "x1", "name": "Someone", "history": ["100"]}, {"id": "2", "name": "Ayu"}],
        "rules": [{"name": "At most 100", "of": ["100"], "who": ["x1", "2"]}],
    }


def test_a_ward_admin_cannot_anonymise_someone_without_an_account_who_also_worked_elsewhere(small):
    here = small.ward.nurses.create(code="eko", name="Eko", leaves_on=date(2020, 1, 1))
    Ward.objects.create(name="Other").nurses.create(code="eko", person=here.person, leaves_on=date(2020, 1, 1))
    page = member(small.ward, "Admin", "admin").send("anonymise-nurse", here, name="Eko")
    assert "Eko has worked beyond your wards" in page.text
    assert small.ward.nurses.get(code="eko").name == "Eko"
