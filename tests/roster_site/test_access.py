"""Every route, as each kind of visitor. A new route fails here until it is given its audience."""

import json
import re
from copy import deepcopy
from datetime import timedelta

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from accounts.invitations import create_account
from accounts.models import Account
from hospital.api.tokens import issue
from hospital.models import Token
from planning.drafts.editing import CellEdit, edit_cells
from planning.drafts.lifecycle import draft_to_change, start_draft
from planning.inputs.period import Inputs
from publishing.versions import publish_draft
from questions.kinds.fixes import Fixes
from questions.kinds.rotation import RotationDesign
from questions.kinds.targets import Targets
from questions.kinds.why_not import WhyNot
from rosters.models import Approval
from tests.exports.audiences import AUDIENCES as EXPORTS
from tests.hospital_wide.audiences import AUDIENCES as HOSPITAL
from tests.imports.audiences import AUDIENCES as IMPORTS
from tests.on_call import CALLED, on_call_in
from tests.operations.audiences import AUDIENCES as OPERATIONS
from tests.steps import JUNE, Visitor, member, set_up_ward
from wards.models import Person, Ward
from wards.people.memberships import clear
from wards.setup.presets import PRESETS

PUBLIC = {  # what GET and POST answer, with a made-up token, and with no provider or mail server set
    "health": (200, 405),
    "service-worker": (200, 405),
    "try-as": (405, 404),
    "sign-in": (200, 200),
    "sign-out": (405, 302),
    "join": (410, 410),
    "feed": (404, 405),
    "language": (405, 400),
    "forgot-password": (404, 404),
    "reset-password": (410, 410),
    "sign-in-by-provider": (405, 404),
    "join-by-provider": (405, 404),
    "provider-answer": (404, 405),
}
AUDIENCES = {
    "public": " ".join(PUBLIC),
    "signed in": "own-call-outs own-call-out "
    "home password account notices notice notice-choices push-on push-off connect-provider",
    "member": "by-post ward leave my-sheet swaps ward-roster ward-roster-in fairness leave-answers",
    "nurse": "my-shifts my-shifts-in my-day offer-swap volunteer calendar own-why-not easy-weeks other-ways "
    "report-sick",
    "owner": "sheet score pick "
    "copy-sheet submit-sheet decide-leave swap answer-swap question look-longer hours-account",
    "head": "turns rotation draft-by-post draft-health version-health rule-sets "
    "design-rotation "
    "periods period draft grid progress stop make-roster roster-file case-file sheets rules "
    "open-period edit-period remove-period cover undo-cover-change edit take-in set-aside gaps fill-gap repair publish "
    "version restore version-roster-file version-case-file history type-history change call-volunteers mark-absent "
    "take-up tightness tightness-in ask why-not targets alternatives stop-question grant-wish take-fix trail "
    "today print-day charge-takes-calls who-is-sick how-long find-cover find-chain note-call ask-everyone book-cover "
    "book-second-duty accept-report undo-sick-call own-times second-duty note leaders draft-leaders "
    "call-outs enter-call-out call-out decide-call-out "
    "settle edit-leave entitlements adjust-hours remove-adjustment close-period correct "
    "staff person add-limit limit end-limit usual-cover thin standby need need-in rule-costs leave-cost undo-waiver",
    "admin": "settings holidays toggle-holiday nurses add-nurse nurse remove-nurse invite-nurse shifts add-shift shift "
    "save-turns add-on-call teams end-rotation use-design "
    "remove-shift people invite link access new-link add-rule rule set-force remove-rule add-goal remove-goal "
    "add-leave-kind leave-kind set-target try-goals suggest-targets try-rule try-new-rule "
    "deactivate reactivate anonymise-account anonymise-nurse line remove-line "
    "upgraded-hours accept-upgraded-hours own-entitlements own-entitlement remove-entitlement "
    "owed-days owed-kind remove-owed-kind posts post move-post retire-post",
    "hospital admin": "presets set-up guided regions import-case remove-ward",
}
HIDDEN = ("decide-leave", "swap", "answer-swap", "question", "look-longer", "hours-account")
AUDIENCE = {
    name: audience
    for part in (AUDIENCES, IMPORTS, EXPORTS, OPERATIONS, HOSPITAL)
    for audience, names in part.items()
    for name in names.split()
}


def routes(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):  # test_the_api_opens_to_a_token_alone has the API's
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern)) if not pattern.namespace else ()
        else:
            yield pattern.name, re.findall(r"<\w+:(\w+)>", prefix + str(pattern.pattern))


ROUTES = dict(routes())


def parts_of(period, nurse):
    ward = period.ward
    draft = draft_to_change(period, None)
    edit_cells(draft, nurse.account, [CellEdit(staff=nurse.code, date=JUNE, was="OFF", state="P")])
    publish_draft(draft, None, reason="Flu")
    period.solves.create(draft=draft_to_change(period, None), status="done", time_limit=1, case_data={})
    swap = period.swaps.create(
        asker=nurse,
        colleague=ward.nurses.last(),
        changes_data=[{"staff": nurse.code, "date": str(JUNE), "from": "P", "to": "OFF"}],
        shift_names=dict(ward.shifts.values_list("code", "name")),
        starts_at="2099-06-01T07:00Z",
        status="offered",
    )
    day_off, day_after = (dict.fromkeys(("first_day", "last_day"), JUNE + timedelta(day)) for day in (27, 28))
    if not (other := Ward.objects.exclude(pk=ward.pk).first()):
        with ward.in_own_language():
            other = Ward(name="Kenanga")
            PRESETS["default"].set_up(
                other, ["Sari Utami", "Eka Putri", "Yani Rahma"], dict.fromkeys("PSM", (0, 1)), JUNE
            )
    bank = clear(Person.objects.create(is_bank=True), ward, [], name="Kit Marlow")
    sick = dict.fromkeys(("first_day", "last_day"), JUNE + timedelta(26))
    report = ward.nurses.own().last().leave.create(kind=ward.leave_kinds.filter(is_planned=False).first(), **sick)
    approval = Approval(period=period, draft=period.drafts.last(), asked_by=nurse.account)
    approval.hold(period.versions.get().snapshot)
    approval.save()
    issue(token := Token(name="Simgaji"), [ward], None)
    return {
        "loan_id": nurse.loans.create(ward=other, **day_after).pk,
        "approval_id": approval.pk,
        "token_id": token.pk,
        "bank_id": bank.pk,
        "report_id": report.pk,
        "duty_id": period.duties.last().pk,
        "measure": "health",
        "ward_id": ward.pk,
        "period_id": period.pk,
        "nurse_id": nurse.pk,
        "staff": nurse.code,
        "account_id": nurse.account_id,
        "shift_id": ward.shifts.first().pk,
        "rule_id": ward.rules.first().pk,
        "goal_id": ward.goals.first().pk,
        "kind_id": ward.leave_kinds.first().pk,
        "leave_id": nurse.leave.create(kind=ward.leave_kinds.first(), first_day=JUNE, last_day=JUNE).pk,
        "change_id": period.cover_changes.create(rule=ward.rules.first(), min=1).pk,
        "adjustment_id": nurse.adjustments.create(kind="late", date=JUNE, hours=0.75, reason="Handover").pk,
        "owed_id": ward.owed_kinds.create(name="Tidur", code="TD", first_day=JUNE + timedelta(400)).pk,
        "post_id": ward.posts.create(name="Isolasi", shifts=["P"]).pk,
        "limit_id": nurse.limits.create(kind="nights", most=20).pk,
        "entitlement_id": nurse.entitlements.create(kind=ward.leave_kinds.first(), amount=30).pk,
        "waiver_id": period.waivers.create(nurse=nurse, rule=ward.rules.get(kind="rest"), last_day=JUNE).pk,
        "on_call_id": (on_call := on_call_in(period, nurse, status="withdrawn")).pk,
        "call_out_id": nurse.call_outs.create(on_call=on_call, date=JUNE + timedelta(1), reason="Sesar", **CALLED).pk,
        "sort": "pattern",
        "pattern": "long-days",
        "what": "cancellation",
        "record_id": nurse.leave.create(kind=ward.leave_kinds.first(), status="approved", **day_off).pk,
        "swap_id": swap.pk,
        "questions": {
            "question": WhyNot.ask(period.versions.get(), nurse.code, JUNE, nurse.account),
            "take-fix": Fixes.ask(period.solves.get(), []),
            "use-design": RotationDesign.ask(period, {"teams": 0, "is_shared": False, "days": 7}, nurse.account),
            "set-target": Targets.ask(period, nurse.account),
        },
        "when": JUNE,
        "number": 1,
        "kind": "run",
        "kind_name": "alternatives",
        "key": "default",
        "role": "admin",
        "token": "none",
    }


def address(name, parts):
    """Draft 1 is published, and draft 2 is open."""
    parts = parts | {"question_id": parts["questions"].get(name, parts["questions"]["question"]).pk}
    parts |= {"number": 1 if "version" in name or name == "restore" else 2}
    parts |= {"when": JUNE + timedelta(19)} if {"when", "shift_id"} <= set(ROUTES[name]) else {}  # FullWard's gap
    parts |= {"leave_id": parts["report_id"]} if name in ("accept-report", "undo-sick-call") else {}
    parts |= {"nurse_id": parts["bank_id"]} if name == "invite-to-bank" else {}
    parts |= {"what": "nurse", "record_id": parts["nurse_id"]} if name in ("line", "remove-line") else {}
    query = {}
    if name in ("own-times", "second-duty"):
        parts, query = parts | {"when": JUNE}, {"staff": parts["staff"]}
    return reverse(name, kwargs={key: parts[key] for key in ROUTES[name]}, query=query)


def test_every_route_has_an_audience():
    assert set(ROUTES) == set(AUDIENCE)


@pytest.mark.slow
def test_each_route_is_open_to_its_audience_alone(cast, subtests):
    """The wards are built once. After each route, they and the visitors' cookies are as they were."""
    rotation = ["P", "OFF", "S", "M", "OFF", "P"] * 7  # an empty roster is all gaps, which are slow to work out
    roster = {nurse.code: rotation[index : index + 30] for index, nurse in enumerate(cast.nurses)}
    start_draft(cast.period, "made", Inputs(cast.period).filled(roster, {}), None)
    cast.parts, cast.other = parts_of(cast.period, cast.nurses[1]), set_up_ward()
    other = cast.other.ward
    cast.manager, cast.other_manager = (
        member(cast.ward, "manager", "manager"),
        member(other, "their manager", "manager"),
    )
    cast.bank = Visitor(cast.ward, create_account("bank"))
    Person.objects.filter(memberships=cast.parts["bank_id"]).update(account=cast.bank.account)
    cast.outsider = member(other, "outsider", "admin", other.nurses.first())
    other.access_levels.create(account=cast.outsider.account, kind="head")
    cast.other_head = member(other, "other head", "head", other.nurses.last())
    cast.stranger, cast.deactivated = Visitor(cast.ward), member(cast.ward, "deactivated", "admin", cast.nurses[3])
    Account.objects.filter(username="deactivated").update(is_hospital_admin=True)
    assert cast.deactivated.get(address("presets", cast.parts)).status_code == 200
    Account.objects.filter(username="deactivated").update(is_active=False)  # its session is left alive
    cookies = {each: each.cookies for each in vars(cast).values() if isinstance(each, Visitor)}
    for name in ROUTES:
        for visitor, own in cookies.items():
            visitor.cookies = deepcopy(own)
        with subtests.test(name), transaction.atomic():
            {"public": check_public, "manager": check_overseen}.get(AUDIENCE[name], check_guarded)(cast, name)
            transaction.set_rollback(True)


def check_public(cast, name):
    url = address(name, cast.parts)
    for visitor in (cast.stranger, cast.deactivated, cast.nurse, cast.other_head, cast.outsider):
        assert (visitor.get(url).status_code, visitor.post(url).status_code) == PUBLIC[name]


def check_overseen(cast, name):
    url = address(name, cast.parts)
    for visitor in (cast.stranger, cast.deactivated):
        assert visitor.get(url).url.startswith("/sign-in/")
    for visitor in (cast.outsider, cast.other_head, cast.bank, cast.nurse, cast.head, cast.admin):
        assert (visitor.get(url).status_code, visitor.post(url).status_code) == (403, 403)
    theirs = cast.other_manager.get(url)
    assert theirs.status_code == (404 if ROUTES[name] else 200) and str(cast.period) not in theirs.text
    assert [visitor.get(url).status_code for visitor in (cast.manager, cast.hospital_admin)] == [200, 200]


def check_guarded(cast, name):
    """To a ward's own pages, its manager and its bank nurse are outsiders."""
    own, other, url = cast.parts, cast.other, address(name, cast.parts)
    outsiders = [cast.outsider, cast.other_head, cast.manager, cast.bank]
    if AUDIENCE[name] == "nurse":  # whoever is on the roster, and no one else
        refused, allowed = [*outsiders, cast.admin], [cast.nurse]
    else:
        ladder = [*outsiders, cast.colleague, cast.nurse, cast.head, cast.admin, cast.hospital_admin]
        first = {"signed in": 0, "member": 4, "owner": 5, "head": 6, "admin": 7, "hospital admin": 8}[AUDIENCE[name]]
        refused, allowed = ladder[:first], ladder[first:]

    for visitor in (cast.stranger, cast.deactivated):
        assert visitor.get(url).url.startswith("/sign-in/")
        assert visitor.post(url).url.startswith("/sign-in/")
    for visitor in refused:
        hidden = (visitor in outsiders and "ward_id" in ROUTES[name]) or name in HIDDEN
        assert visitor.post(url).status_code == (404 if hidden else 403)
        assert visitor.get(url).status_code in (403, 404, 405)
    if "ward_id" in ROUTES[name] and any(
        key.endswith("_id") for key in ROUTES[name][1:]
    ):  # their own ward, with our things in it
        theirs, keys = own | {"ward_id": other.ward.pk}, set(ROUTES[name]) - {"ward_id", "number", "kind_name"}
        for mixed in {address(name, theirs | ({} if key == "period_id" else {"period_id": other.pk})) for key in keys}:
            assert cast.outsider.post(mixed).status_code == 404
            assert cast.other_head.post(mixed).status_code == (403 if AUDIENCE[name] == "admin" else 404)
    for visitor in allowed:
        assert visitor.get(url).status_code in (200, 302, 405)
    expected = (403,) if name in ("rules", "rule-sets", "rotation", "swap") else (200, 302, 307, 400, 409, 422)
    assert allowed[0].post(url).status_code in expected


@pytest.mark.slow
def test_the_api_opens_to_a_token_alone(cast, subtests):
    """Each of its operations: to a session, a revoked token, another ward's token, and one that may only read."""
    other = set_up_ward().ward
    secrets = {
        name: issue(Token(name=name, can_write=name != "reads", is_revoked=name == "revoked"), [ward], None)
        for name, ward in (("revoked", cast.ward), ("theirs", other), ("reads", cast.ward))
    }
    bodies = {
        "staff/h": {"name": "A"},
        "contracts": {"hours_a_week": 1},
        "leave": dict.fromkeys(["kind", "first_day", "last_day"], str(JUNE)),
    }
    paths = Visitor(None).get(reverse("api:openapi-json")).json()["paths"]
    operations = [(method, path) for path, methods in paths.items() for method in methods]
    assert len(operations) == 12
    for method, path in operations:
        url = path.format(ward_id=cast.ward.pk, hr_id="h", first_day=JUNE, leave_id="l") + f"?from={JUNE}&to={JUNE}"
        body = json.dumps(next((bodies[key] for key in reversed(bodies) if key in url), {}))
        keys = [{}, *({"Authorization": f"Bearer {secret}"} for secret in secrets.values())]
        found = [cast.hospital_admin.generic(method.upper(), url, body, headers=each).status_code for each in keys]
        with subtests.test(f"{method} {path}"):
            assert found == [401, 401, 404 if "{" in path else 200, 200 if method == "get" else 403]


def test_a_signed_out_poll_is_sent_to_the_sign_in_page(cast):
    headers = {"HX-Request": "true", "HX-Current-URL": "http://testserver/wards/1/periods/1/"}
    response = Visitor(cast.ward).get(cast.head.url("progress", cast.period, 1), headers=headers)
    assert response["HX-Redirect"] == "/sign-in/?next=%2Fwards%2F1%2Fperiods%2F1%2F"


@pytest.mark.slow
def test_names_stay_text_on_every_page(cast):
    markup = '<img src=x onerror="alert(1)">'
    cast.ward.name = markup
    cast.ward.save()
    for things in (cast.ward.nurses, cast.ward.shifts, cast.ward.rules, cast.ward.goals, cast.ward.leave_kinds):
        things.update(name=markup)
    cast.ward.nurses.update(groups=["head", markup])
    Account.objects.update(name=markup)
    parts = parts_of(cast.period, cast.ward.nurses.get(code="n02"))
    cast.period.versions.update(why=markup)
    cast.nurses[1].leave.update(note=markup)
    pages = [visitor.get(address(name, parts)) for name in ROUTES for visitor in (cast.hospital_admin, cast.nurse)]
    html = [page.text for page in pages if page["Content-Type"].startswith("text/html")]
    assert sum("&lt;img src=x" in page for page in html) > 20
    assert not any("<img src=x" in page for page in html)
