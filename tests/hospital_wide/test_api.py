import json
import re
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import pytest
import schemathesis
from django.core.wsgi import get_wsgi_application
from django.test import Client
from django.urls import reverse
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from audit.models import Entry
from hospital.api import tokens
from hospital.models import Token
from tests.hospital_wide.conftest import TwoWards, take
from tests.small_ward import day
from tests.steps import grant_leave, member
from wards.models import Leave, Nurse

WEEK = f"?from={day(1)}&to={day(7)}"


class System(Client):
    def __init__(self, *wards, can_write=True):
        self.secret = tokens.issue(Token(name="HR", can_write=can_write), [one.ward for one in wards], None)
        super().__init__(headers={"Authorization": f"Bearer {self.secret}"})
        self.base = f"/api/v1/wards/{wards[0].ward.pk}/"

    def items(self, path):
        return self.get(self.base + path).json()["items"]

    def write(self, path, **body):
        return self.put(self.base + path, json.dumps(body, default=str), content_type="application/json")


def test_it_reads_what_is_published_and_never_why_someone_is_away(two):
    hr, sick = System(two.north), grant_leave(two.north.nurse("eve"), day(5), day(5), "Sickness")
    Leave.objects.update(note="Migraine")
    two.north.set(head_start=0, confirms_volunteers=False)
    two.north.publish(bea="..DD.D.", reason="Short")
    take(two.kit, "North", 5, "D")
    two.north.draft(ann="NNNN...")
    assert [each["name"] for each in hr.get("/api/v1/wards").json()["items"]] == ["North"]
    assert hr.items(f"shifts{WEEK}&limit=1") == [
        {"staff_id": "ann", "hr_id": None, "source": "own", "date": "2099-06-01", "code": "D", "hours": 8, "version": 2}
        | {"start": "2099-06-01T07:00:00Z", "end": "2099-06-01T15:00:00Z"}
        | {"planned_start": "2099-06-01T07:00:00Z", "planned_end": "2099-06-01T15:00:00Z"}
        | {"duty_id": two.north.nurse("ann").duties.get(date=day(1)).pk, "is_extra": False, "is_in_charge": False}
        | {"hours_on_call": 0, "working_hours": 8, "is_call_out": False, "post": None}
    ]
    assert (
        hr.get(f"{hr.base}shifts{WEEK}&offset=12").json()["count"]
        == 13
        == 12 + len(hr.items(f"shifts{WEEK}&offset=12"))
    )
    assert [(each["date"], each["short"]) for each in hr.items("open-shifts")] == [("2099-06-07", 1)]
    assert {
        each["source"]: each["worked"] for each in hr.items(f"hours{WEEK}") if each["staff_id"] in ("ann", "b01")
    } == {"own": 16, "bank": 8}
    assert [each["first_day"] for each in hr.items(f"leave{WEEK}")] == [str(sick.first_day)]
    everything = str([hr.items(path + WEEK) for path in ("staff", "shifts", "leave", "hours")])
    assert "Sickness" not in everything and "Migraine" not in everything


def test_writes_can_be_repeated_and_are_in_the_trail_once(two):
    hr, counts = System(two.north), []
    for _round in range(2):
        answers = [
            hr.write("staff/E1", name="Joy Lim", groups=["RN"], first_day=day(1)),
            hr.write(f"staff/E1/contracts/{day(3)}", hours_a_week=30),
            hr.write(f"staff/E1/contracts/{day(6)}", hours_a_week=20),
            hr.write("staff/E1/leave/L1", kind="annual leave", first_day=day(4), last_day=day(5), hours=9),
            hr.write("staff/E2", name="Bea Roy", staff_id="bea"),
        ]
        assert [each.status_code for each in answers] == [200] * 5
        counts.append(Entry.objects.count())
    assert [each["hours_a_week"] for each in answers[2].json()["contracts"]] == [40, 30, 20]
    assert (
        counts[0] == counts[1]
        and two.north.nurse("bea").name == "Bea Roy"
        and Leave.objects.approved().get().hours == 9
    )
    assert "HR (API)" in two.north.head.read("trail")
    assert [hr.delete(f"{hr.base}staff/E1/leave/L1").status_code for _ in range(2)] == [204, 204]
    assert not Leave.objects.standing().exists()


def test_a_write_is_refused_as_the_form_refuses_it(two, time_machine):
    hr = System(two.north)
    hr.write("staff/E2", name="Bea", staff_id="bea")
    two.north.publish()
    time_machine.move_to(datetime(2099, 6, 5, tzinfo=UTC))
    refusals = [
        hr.write(f"staff/E2/contracts/{day(2)}", hours_a_week=10),
        hr.write("staff/E2/leave/L", kind="Annual leave", first_day=day(7), last_day=day(6)),
        hr.write("staff/E3", name="Bea", staff_id="bea"),
        hr.write("staff/E4", name="Zed", staff_id="=z"),
    ]
    assert [(each.status_code, each.json()["detail"][:41]) for each in refusals] == [
        (409, "This would change 2 Jun 2099, which is pu"),
        (422, "last_day: The last day is before the firs"),
        (409, "That staff id and that HR id are two peop"),
        (422, "staff_id: It must begin with a letter or "),
    ]


def test_one_hr_id_is_one_person_if_the_token_has_both_wards(two):
    System(two.north).write("staff/E1", name="Eve", staff_id="eve")
    assert System(two.south).write("staff/E1", name="Eve").status_code == 409
    assert Nurse.objects.filter(name="Eve").count() == 1
    System(two.south, two.north).write("staff/E1", name="Eve")
    assert [membership.ward.name for membership in two.north.nurse("eve").other_memberships] == ["South"]


def test_a_token_is_shown_once_stored_hashed_throttled_and_revoked(two, monkeypatch, time_machine):
    secret = two.top.post(reverse("tokens"), {"name": "Payroll", "wards": two.north.ward.pk}).context["secret"]
    assert secret not in str(list(Token.objects.values())) + two.top.get(reverse("tokens")).text
    monkeypatch.setattr(tokens, "CALLS_A_MINUTE", 2)
    time_machine.move_to(datetime.now(UTC).replace(second=15), tick=False)

    def call():
        return Client().get("/api/v1/wards", headers={"Authorization": f"Bearer {secret}"})

    assert [call().status_code for _ in range(3)] == [200, 200, 429] and call()["Retry-After"] == "45"
    time_machine.shift(60)
    assert call().status_code == 200
    two.top.post(reverse("revoke-token", args=[Token.objects.get().pk]))
    assert call().status_code == 401


def test_the_example_in_the_docs_runs(live_server, transactional_db):
    two = TwoWards()
    text = (Path(__file__).parents[2] / "docs" / "api.md").read_text()
    (script,), (printed,) = (re.findall(f"```{sort}\n(.*?)```", text, re.S) for sort in ("python", "text"))
    variables = {"SITE": live_server.url, "TOKEN": System(two.north).secret}
    done = subprocess.run([sys.executable, "-c", script], env=variables, capture_output=True, text=True, check=False)
    assert (done.stderr, done.stdout) == ("", printed)


@pytest.mark.slow
def test_no_request_that_the_schema_suggests_is_a_server_error(transactional_db, monkeypatch):
    """With values that fit the schema and values that do not; half of them about a real ward and a real nurse."""
    two = TwoWards()
    two.north.publish()
    hr, seen = System(two.north), set()
    hr.write("staff/E1", name="Ann", staff_id="ann")
    monkeypatch.setattr(tokens, "CALLS_A_MINUTE", 10**6)
    schema = schemathesis.openapi.from_wsgi(reverse("api:openapi-json"), get_wsgi_application())
    for operation in (each.ok() for each in schema.get_all_operations()):
        for mode in schemathesis.GenerationMode:

            @settings(
                max_examples=12,
                derandomize=True,
                database=None,
                deadline=None,
                suppress_health_check=list(HealthCheck),
                phases=[Phase.generate],
            )
            @given(operation.as_strategy(generation_mode=mode))
            def call(case):
                real = {"ward_id": two.north.ward.pk, "hr_id": "E1"}
                for parts in (real, {"ward_id": two.north.ward.pk}, {}):
                    own = {key: parts.get(key, value) for key, value in case.path_parameters.items()}
                    sent = case.operation.Case(
                        path_parameters=own, query=case.query, body=case.body, media_type=case.media_type
                    )
                    answer = sent.call(headers={"Authorization": f"Bearer {hr.secret}"})
                    checks = [not_a_server_error]
                    checks += [status_code_conformance, response_schema_conformance] * (
                        "json" in answer.headers.get("content-type", [""])[0]
                    )
                    sent.validate_response(answer, checks=checks)
                    seen.add(answer.status_code)

            call()
    assert {200, 404, 422} <= seen


def test_leave_that_a_nurse_asked_for_is_approved_when_the_hr_system_sends_it(two):
    hr, asked = System(two.north), grant_leave(two.north.nurse("eve"), day(4), day(5), status="asked")
    hr.write("staff/E1", name="Eve", staff_id="eve")
    assert hr.write("staff/E1/leave/L1", kind="Annual leave", first_day=day(4), last_day=day(5)).status_code == 200
    assert list(Leave.objects.values_list("pk", "status", "hr_id")) == [(asked.pk, "approved", "L1")]


def test_dates_that_run_backward_and_one_hr_id_for_two_accounts_are_refused(two):
    north, south = System(two.north, two.south), System(two.south, two.north)
    backward = north.get(f"{north.base}shifts?from={day(2)}&to={day(1)}")
    assert backward.status_code == 422 and backward.json()["detail"].startswith("to: must be from 0 to")
    member(two.south.ward, "fay", nurse=two.south.nurse("fay"))
    north.write("staff/E1", name="Eve", staff_id="eve")
    answer = south.write("staff/E1", name="Eve", staff_id="fay")
    assert answer.status_code == 409 and "They have two accounts" in answer.json()["detail"]
    assert (two.south.nurse("fay").name, two.south.nurse("fay").person.hr_id) == ("Fay", "")
