"""Whatever is wrong with a call, the answer is short, clear and JSON."""

import json

import pytest
from django.db import OperationalError
from django.test import Client

from hospital.api import reading
from tests.hospital_wide.test_api import System
from tests.steps import JUNE
from wards.models import Leave, Nurse


@pytest.fixture
def hr(cast):
    system = System(cast)
    system.handler.enforce_csrf_checks, system.raise_request_exception = True, False
    assert system.write("staff/E1", name="Joy", groups=["RN"], first_day=JUNE, hours_a_week=15).status_code == 200
    return system


def fault(answer):
    assert answer["Content-Type"].startswith("application/json") and len(answer.content) < 4000
    return answer.status_code, str(answer.json()["detail"])


@pytest.mark.parametrize("path", ["/api/", "/api/v1/", "/api/v2/wards", "/api/v1/wards/", "/api/v1/wards/1/nothing"])
def test_an_unknown_address(hr, path):
    for answer in (hr.get(path), hr.post(path)):
        assert fault(answer)[0] == 404 and "openapi.json" in fault(answer)[1]


def test_a_wrong_method(hr):
    answer = hr.post(f"{hr.base}staff/E1/leave/L")
    assert (fault(answer), answer["Allow"]) == ((405, "This address takes only DELETE, PUT."), "DELETE, PUT")


def test_a_missing_or_wrong_token_is_told_how_to_sign_in(db):
    answers = [Client().get("/api/v1/wards", headers=each) for each in ({}, {"Authorization": "Bearer wrong"})]
    assert [(fault(each)[0], each["WWW-Authenticate"]) for each in answers] == [
        (401, 'Bearer realm="wardroster"'),
        (401, 'Bearer realm="wardroster", error="invalid_token"'),
    ]


@pytest.mark.parametrize(("error", "status"), [(OperationalError, 503), (RuntimeError, 500)])
def test_a_failure_of_the_server(hr, monkeypatch, error, status):
    def fail(_nurse):
        raise error("a secret")

    monkeypatch.setattr(reading, "staff_data", fail)
    found, detail = fault(hr.write("staff/E1", name="Renamed"))
    assert found == status and "secret" not in detail and not Nurse.objects.filter(name="Renamed")


def test_a_body_past_the_limit(hr):
    status, detail = fault(hr.write("staff/E1", name="x" * 8_500_000))
    assert status == 413 and "8 MB" in detail


LARGE = {
    "many keys": lambda: dict.fromkeys(map(str, range(500_000)), 0),
    "a long key": lambda: {"x" * 1_000_000: 0},
    "many wrong groups": lambda: {"groups": [0] * 500_000},
    "many groups": lambda: {"groups": ["RN"] * 500_000},
    "a long day": lambda: {"first_day": "9" * 1_000_000},
}


@pytest.mark.parametrize("what", LARGE)
def test_a_large_body_gets_a_few_errors(hr, what):
    body = json.dumps({"name": "Joy"} | LARGE[what]())
    assert fault(hr.put(f"{hr.base}staff/E1", body, content_type="application/json"))[0] == 422


@pytest.mark.parametrize("body", ["[]", '"name"', "null", "{", "[" * 100_000, ""], ids=lambda body: body[:6])
def test_a_body_that_is_no_record(hr, body):
    assert fault(hr.put(f"{hr.base}staff/E1", body, content_type="application/json"))[0] in (400, 422)


def test_what_is_left_out_keeps_its_value(hr):
    for nothing in ({}, {"groups": None, "hours_a_week": None}):
        now = hr.write("staff/E1", name="Joy Lim", **nothing).json()
        assert (now["groups"], now["first_day"], now["contracts"][0]["hours_a_week"]) == (["RN"], str(JUNE), 15)
    assert hr.write("staff/E1", name="Joy Lim", groups=[]).json()["groups"] == []
    described = hr.get("/api/v1/openapi.json").json()["components"]["schemas"]["StaffIn"]["properties"]["groups"]
    assert described.get("default") is None  # a client that is made from the schema sends its defaults


def test_true_is_no_number_and_a_numeral_still_is(hr):
    days = {"kind": "Sickness", "first_day": JUNE, "last_day": JUNE}
    assert fault(hr.write(f"staff/E1/contracts/{JUNE}", hours_a_week=True))[0] == 422
    assert fault(hr.write("staff/E1/leave/L", hours=True, **days))[0] == 422
    assert hr.write(f"staff/E1/contracts/{JUNE}", hours_a_week="30").json()["contracts"][-1]["hours_a_week"] == 30


def test_leave_and_contracts_are_checked_as_on_the_site(hr):
    def sick(first, last, **more):
        return hr.write("staff/E1/leave/L", kind="Sickness", first_day=first, last_day=last, **more)

    assert "900 h do not fit" in fault(sick(JUNE, JUNE, hours=900, confirmed=True))[1]
    assert "not on the staff" in fault(sick("2099-05-30", JUNE))[1]
    assert '"confirmed": true' in fault(sick(JUNE, "2100-06-20"))[1]
    assert "168 h in every week" in fault(hr.write(f"staff/E1/contracts/{JUNE}", hours_a_week=168))[1]
    assert not Leave.objects.exists()
    assert sick(JUNE, "2100-06-20", confirmed=True).status_code == 200
