"""Every route, as each kind of visitor. A new route fails here until it is given its audience."""

import re

import pytest
from django.urls import URLResolver, get_resolver, reverse

from rosters.jobs import start_solve
from tests.conftest import JUNE, Visitor, grant_leave, member, set_up_ward

AUDIENCES = {
    "public": "health try-as sign-in join",
    "signed in": "home sign-out password",
    "member": "ward leave my-sheet",
    "owner": "sheet score copy-sheet submit-sheet decide-leave",
    "head": "periods period solve roster progress stop make-roster roster-file case-file sheets rules "
    "open-period edit-period remove-period cover undo-cover-change",
    "admin": "settings holidays toggle-holiday nurses add-nurse nurse remove-nurse invite-nurse shifts add-shift shift "
    "remove-shift people invite link access new-link add-rule rule set-force remove-rule add-goal remove-goal "
    "add-leave-kind leave-kind",
    "hospital admin": "presets set-up import-case",
}
AUDIENCE = {name: audience for audience, names in AUDIENCES.items() for name in names.split()}


def routes(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield pattern.name, re.findall(r"<\w+:(\w+)>", prefix + str(pattern.pattern))


ROUTES = dict(routes())


def parts_of(period, nurse):
    ward = period.ward
    solve = start_solve(period, nurse.account, 1)
    period.solves.update(status="done", revision=1, roster={key: ["OFF"] * period.days for key in solve.case.person})
    return {
        "ward_id": ward.pk,
        "period_id": period.pk,
        "nurse_id": nurse.pk,
        "account_id": nurse.account_id,
        "shift_id": ward.shifts.first().pk,
        "rule_id": ward.rules.first().pk,
        "goal_id": ward.goals.first().pk,
        "kind_id": ward.leave_kinds.first().pk,
        "leave_id": grant_leave(nurse, JUNE, JUNE, status="asked").pk,
        "change_id": period.cover_changes.create(rule=ward.rules.first(), min=1).pk,
        "number": 1,
        "kind": "run",
        "key": "default",
        "role": "admin",
        "token": "none",
    }


def test_every_route_has_an_audience():
    assert set(ROUTES) == set(AUDIENCE)


@pytest.mark.parametrize("name", [name for name in ROUTES if AUDIENCE.get(name) != "public"])
def test_a_route_is_open_to_its_audience_alone(cast, name):
    own = parts_of(cast.period, cast.nurses[1])
    other = set_up_ward()
    outsider = member(other.ward, "outsider", "admin", other.ward.nurses.first())
    other.ward.roles.create(account=outsider.account, kind="head")
    url = reverse(name, kwargs={key: own[key] for key in ROUTES[name]})
    ladder = [outsider, cast.colleague, cast.nurse, cast.head, cast.admin, cast.hospital_admin]
    first_allowed = ["signed in", "member", "owner", "head", "admin", "hospital admin"].index(AUDIENCE[name])

    for method in ("get", "post"):
        assert getattr(Visitor(cast.ward), method)(url).url.startswith("/sign-in/")
    for visitor in ladder[:first_allowed]:
        hidden = (visitor is outsider and "ward_id" in ROUTES[name]) or name == "decide-leave"
        assert visitor.post(url).status_code == (404 if hidden else 403)
        assert visitor.get(url).status_code in (403, 404, 405)
    if set(ROUTES[name]) & (own.keys() - {"ward_id", "number", "kind", "key"}):  # their own ward, with our things in it
        for key in set(ROUTES[name]) - {"ward_id", "number"}:
            theirs = own | {"ward_id": other.ward.pk} | ({} if key == "period_id" else {"period_id": other.pk})
            assert outsider.post(reverse(name, kwargs={each: theirs[each] for each in ROUTES[name]})).status_code == 404
    for visitor in ladder[first_allowed:]:
        assert visitor.get(url).status_code in (200, 302, 405)
    assert ladder[first_allowed].post(url).status_code in ((403,) if name == "rules" else (200, 302, 400, 409, 422))


def test_a_signed_out_poll_is_sent_to_the_sign_in_page(cast):
    headers = {"HX-Request": "true", "HX-Current-URL": "http://testserver/wards/1/periods/1/"}
    response = Visitor(cast.ward).get(cast.head.url("progress", cast.period, 1), headers=headers)
    assert response["HX-Redirect"] == "/sign-in/?next=%2Fwards%2F1%2Fperiods%2F1%2F"


def test_names_stay_text_on_every_page(cast):
    markup = '<img src=x onerror="alert(1)">'
    parts = parts_of(cast.period, cast.nurses[1])
    cast.ward.name = markup
    cast.ward.save()
    for things in (cast.ward.nurses, cast.ward.shifts, cast.ward.rules, cast.ward.goals, cast.ward.leave_kinds):
        things.update(name=markup)
    cast.ward.nurses.update(groups=["head", markup])
    pages = [
        cast.hospital_admin.get(reverse(name, kwargs={key: parts[key] for key in keys}))
        for name, keys in ROUTES.items()
    ]
    html = [page.text for page in pages if page["Content-Type"].startswith("text/html")]
    assert sum("&lt;img src=x" in page for page in html) > 20
    assert not any("<img src=x" in page for page in html)
