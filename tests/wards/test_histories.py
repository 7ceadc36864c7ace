"""A history of dated terms is a list: it can be entered in any order, and each line moved, changed or removed."""

import random
from datetime import date, timedelta

import pytest
from django.db import transaction

from audit.models import Entry
from audit.words import Told
from tests.filling import form_in, open_form, words_after
from tests.hospital_wide.test_api import System
from tests.hours.ward import HoursWard, day
from tests.steps import JUNE
from wards.models import Nurse
from wards.models.dated import START, with_line
from wards.rules.vocabulary import Vocabulary

JANUARY, MARCH, MAY, JULY = (date(2027, month, 15) for month in (1, 3, 5, 7))
SEASONS = (JANUARY, MARCH, JULY)
TEN = "EEEEE..EEEEE"


@pytest.fixture
def ward(db, time_machine):
    """It is 22 January 2027, and its full time is 37.5 hours."""
    return HoursWard(time_machine, groups={"bea": ["senior", "mentor"]})


def hours(ward, days=SEASONS, code="ada"):
    nurse = ward.nurse(code)
    return [float(nurse.on(when).weekly_hours(nurse.ward.on(when))) for when in days]


def times(ward, days=SEASONS):
    return [f"{then.start}-{then.end}" for then in map(ward.shift("E").on, days)]


def line_form(ward, what, record, line="new"):
    url = f"{ward.admin.url('line', what, record)}?line={line}"
    return open_form(ward.admin, url)


def save_line(ward, what, record, line="new", **typed):
    answer = line_form(ward, what, record, line).send(ward.admin, **typed)
    assert answer.status_code == 302, answer.context["form"].errors
    return answer


def hr_for(ward):
    hr = System(ward)
    assert hr.write("staff/E1", name="Ada", staff_id="ada").status_code == 200
    return hr


@pytest.mark.parametrize("july", [30, 37.5])
@pytest.mark.parametrize("way", ["own page", "new line", "api"])
def test_an_earlier_contract_leaves_a_later_one(ward, way, july):
    hr = hr_for(ward)
    for when, weekly in ((JULY, july), (MARCH, 20)):
        if way == "own page":
            ward.change("nurse", ward.nurse(), hours_a_week=weekly, holds_from=when)
        elif way == "new line":
            save_line(ward, "nurse", ward.nurse(), hours_a_week=weekly, holds_from=when)
        else:
            assert hr.write(f"staff/E1/contracts/{when}", hours_a_week=weekly).status_code == 200
    assert hours(ward) == [37.5, 20, july]


def test_a_date_alone_says_that_the_terms_shown_hold_then(ward):
    ward.change("shift", ward.shift("E"), holds_from=JULY)
    answer = ward.edit("shift", ward.shift("E"), end="14:00", holds_from=MARCH)
    assert times(ward) == ["07:00-15:00", "07:00-14:00", "07:00-15:00"]
    assert "15 Mar to 14 Jul 2027: 07:00–14:00" in words_after(ward.admin, answer)


def test_times_hold_as_they_were_shown_and_a_break_outlasts_them(ward):
    ward.change("shift", ward.shift("E"), start="08:00", end="16:00", holds_from=JULY)
    ward.change("shift", ward.shift("E"), end="14:00", break_minutes=30, holds_from=MARCH)
    assert times(ward) == ["07:00-15:00", "08:00-14:00", "08:00-16:00"]
    assert [ward.shift("E").on(when).break_minutes for when in SEASONS] == [0, 30, 30]


def test_a_break_must_fit_every_stretch(ward):
    ward.change("shift", ward.shift("E"), end="08:00", holds_from=JULY)
    refused = line_form(ward, "shift", ward.shift("E")).send(ward.admin, break_minutes=90, holds_from=MARCH)
    assert "From 15 Jul 2027: The break must be shorter" in refused.text
    assert list(ward.shift("E").lines) == [START, JULY]


@pytest.mark.parametrize("is_published", [False, True])
def test_the_own_page_opens_the_latest_line(ward, is_published):
    if is_published:
        ward.publish(ada=TEN)
    ward.change("shift", ward.shift("E"), end="14:00", holds_from=MARCH)
    ward.change("shift", ward.shift("E"), end="14:30")
    assert times(ward, [ward.ward.today, MARCH]) == ["07:00-15:00", "07:00-14:30"]
    for when in (JULY, MAY):
        answer = ward.edit("shift", ward.shift("E"), holds_from=when)
        assert list(ward.shift("E").lines) == [START, when] and "is moved" in words_after(ward.admin, answer)


def test_a_date_before_another_line_adds_one_and_loses_none(ward):
    for when, weekly in ((MAY, 20), (JULY, 30), (MARCH, 30)):
        ward.change("nurse", ward.nurse(), hours_a_week=weekly, holds_from=when)
    assert hours(ward, [JANUARY, MARCH, MAY, JULY]) == [37.5, 30, 20, 30]


def test_a_page_that_was_opened_before_a_move_does_not_move_it_back(ward):
    ward.change("shift", ward.shift("E"), end="14:00", holds_from=MARCH)
    earlier = open_form(ward.admin, ward.admin.url("shift", ward.shift("E")))
    ward.change("shift", ward.shift("E"), holds_from=JULY)
    assert "is now “15 July 2027”" in earlier.send(ward.admin, end="14:30").text
    assert earlier.send(ward.admin, name="Morning").status_code == 302
    assert (ward.shift("E").name, list(ward.shift("E").lines)) == ("Morning", [START, JULY])


@pytest.mark.slow
def test_each_line_can_be_changed_moved_and_removed(ward):
    ward.change("nurse", ward.nurse(), hours_a_week=20, new_groups="student", holds_from=MARCH)
    ward.change("nurse", ward.nurse(), hours_a_week=30, groups=[], holds_from=JULY)
    save_line(ward, "nurse", ward.nurse(), MARCH, hours_a_week=22)
    save_line(ward, "nurse", ward.nurse(), START, hours_a_week=35)
    assert (hours(ward), ward.nurse().on(MARCH).groups) == ([35, 22, 30], ["student"])
    save_line(ward, "nurse", ward.nurse(), MARCH, holds_from=MAY, sets="groups")
    assert (hours(ward, [MAY, JULY]), ward.nurse().on(MAY).groups) == ([35, 30], ["student"])
    clash = line_form(ward, "nurse", ward.nurse(), MAY).send(ward.admin, holds_from=JULY)
    assert "Another change sets the same terms on that day" in clash.text
    assert "is removed" in ward.admin.send("remove-line", "nurse", ward.nurse(), line=JULY).text
    assert (hours(ward), ward.nurse().groups) == ([35] * 3, ["student"])
    assert "has been moved or removed" in ward.admin.send("remove-line", "nurse", ward.nurse(), line=JULY).text


def test_a_line_is_not_saved_over_someone_elses_change(ward):
    ward.change("nurse", ward.nurse(), hours_a_week=20, holds_from=MARCH)
    ward.change("nurse", ward.nurse(), hours_a_week=30, holds_from=JULY)
    earlier = line_form(ward, "nurse", ward.nurse(), MARCH)
    save_line(ward, "nurse", ward.nurse(), MARCH, hours_a_week=22)
    assert "after you opened the page, and is now “22”" in earlier.send(ward.admin, hours_a_week=24).text
    save_line(ward, "nurse", ward.nurse(), MARCH, holds_from=MAY)
    assert "has been moved or removed" in words_after(ward.admin, earlier.send(ward.admin, hours_a_week=24))
    assert hours(ward, [MARCH, MAY, JULY]) == [37.5, 22, 30]


def test_a_line_that_reaches_the_published_past_needs_a_correction(ward):
    ward.change("nurse", ward.nurse(), share=50, holds_from=day(8))
    ward.change("nurse", ward.nurse(), share=80, holds_from=JULY)
    ward.publish(ada=TEN)
    ward.go_to(20)

    def confirm(page, url):
        assert ward.paid("Contracted") == before
        assert form_in(page.text, url, ["confirm"]).send(ward.admin, reason="A slip").status_code == 302

    before, url = ward.paid("Contracted"), ward.admin.url("correct", "nurse", ward.nurse())
    form = line_form(ward, "nurse", ward.nurse(), day(8))
    refused = form.send(ward.admin, holds_from=day(15))
    assert "published and past" in refused.text
    moving = f"{url}?line={day(8)}"
    confirm(form_in(refused.text, moving, page=form.url).send(ward.admin), moving)
    assert (before, before := ward.paid("Contracted")) == (37.5 + 56.25, 75 + 37.5)
    confirm(ward.admin.send("remove-line", "nurse", ward.nurse(), line=day(15)), f"{url}?remove={day(15)}")
    assert (ward.paid("Contracted"), hours(ward, [JULY])) == (150, [30])


def test_the_api_moves_and_deletes_a_contract_and_keeps_the_past(ward):
    hr = hr_for(ward)
    ward.change("nurse", ward.nurse(), hours_a_week=20, groups=["senior"], holds_from=day(8))
    for _again in range(2):
        moved = hr.write(f"staff/E1/contracts/{day(15)}", hours_a_week=20, moved_from=day(8)).json()
        assert moved["contracts_entered"] == [str(day(15))] and ward.nurse().on(day(8)).groups == ["senior"]
    hr.write(f"staff/E1/contracts/{JULY}", hours_a_week=30)
    ward.publish(ada=TEN)
    ward.go_to(20)
    assert hr.write(f"staff/E1/contracts/{MARCH}", hours_a_week=20, moved_from=day(15)).status_code == 409
    assert hr.write(f"staff/E1/contracts/{day(2)}", hours_a_week=37.5).status_code == 200  # as it was that day
    assert [hr.delete(f"{hr.base}staff/E1/contracts/{when}").status_code for when in (day(15), JULY, JULY)] == [
        *(409, 204, 204)
    ]
    assert hours(ward, [day(14), day(15), JULY]) == [37.5, 20, 20]


@pytest.mark.parametrize("is_published", [False, True])
@pytest.mark.parametrize("way", ["import", "api", "program"])
def test_terms_without_a_date_hold_today_and_leave_later_lines(ward, way, is_published):
    ward.change("nurse", ward.nurse(), hours_a_week=25, holds_from=JANUARY)
    ward.change("nurse", ward.nurse(), hours_a_week=30, holds_from=JULY)
    if is_published:
        ward.publish(ada=TEN)
    weekly = 20 if way == "program" else 30  # a list and the API are compared with today's terms, not July's
    if way == "import":
        url = ward.admin.url("import-staff")
        preview = ward.admin.post(url, {"cells": f"Name\tHours\nAda\t{weekly}"})
        ward.admin.post(url, form_in(preview.text, url, ["confirm"]).filled())
    elif way == "api":
        hr_for(ward).write("staff/E1", name="Ada", hours_a_week=weekly)
    else:
        ward.admin.send("nurse", ward.nurse(), name="Ada", hours_a_week=weekly)
    assert hours(ward, [JANUARY, ward.ward.today, JULY]) == [25 if is_published else weekly, weekly, 30]
    assert JULY in ward.nurse().lines


def test_the_apis_contracts_follow_the_wards_full_time(ward):
    ward.change("settings", full_time_hours=35, holds_from=MARCH)
    assert [tuple(each.values()) for each in System(ward).items("staff")[0]["contracts"]] == [
        (None, "2027-03-14", 37.5),
        ("2027-03-15", None, 35),
    ]


CHOICES = {  # for each sort of record, its terms, each with values of which the first is what it starts with
    "nurse": {
        "hours_a_week": [{"hours_a_week": weekly} for weekly in (37.5, 20, 30)],
        "groups": [{"groups": groups} for groups in ([], ["senior"], ["mentor"])],
    },
    "shift": {
        "start": [{"start": "07:00", "end": "15:00"}, {"start": "07:00", "end": "14:00"}],
        "break_minutes": [{"break_minutes": minutes} for minutes in (0, 30)],
    },
    "settings": {
        "full_time_hours": [{"full_time_hours": weekly} for weekly in (37.5, 40)],
        "weekend": [{"weekend": days} for days in (["sat", "sun"], ["fri"])],
    },
    "leave-kind": {name: [{name: True}, {name: False}] for name in ("is_paid", "is_planned")},
}


def random_changes(chance, what, dates):
    """No two set the same term on the same day."""
    pairs = chance.sample([(when, term) for when in dates for term in CHOICES[what]], 5)
    return [(when, term, chance.choice(CHOICES[what][term])) for when, term in pairs]


def expected_on(when, what, changes):
    values = {name: value for choices in CHOICES[what].values() for name, value in choices[0].items()}
    for since, _term, own in sorted(changes, key=lambda change: change[0]):
        values |= own if since <= when else {}
    return values


@pytest.mark.slow
@pytest.mark.parametrize("what", CHOICES)
def test_the_same_changes_in_any_order_give_the_same_terms_on_every_day(ward, what):
    chance, hr = random.Random(what), hr_for(ward)
    records = {"nurse": ward.nurse(), "shift": ward.shift("E"), "settings": ward.ward}
    record = records.get(what) or ward.ward.leave_kinds.first()
    if what == "nurse":
        record.hours_a_week = 37.5
    record.save()
    first, days = record.lines, [MARCH + timedelta(number) for number in range(-1, 9)]
    for _history in range(2):
        changes = random_changes(chance, what, days[1::2])
        for _order in range(3):
            record.set_lines(first)
            record.save()
            for when, term, values in chance.sample(changes, len(changes)):
                if term == "hours_a_week" and chance.random() < 0.5:
                    assert hr.write(f"staff/E1/contracts/{when}", **values).status_code == 200
                else:
                    typed = {name: [] if value is False else value for name, value in values.items()}
                    save_line(ward, what, record, holds_from=when, sets=term, **typed)
            record.refresh_from_db()
            for when in days:
                assert expected_on(when, what, changes).items() <= record.on(when).terms.items(), (when, changes)


def test_a_history_is_stored_and_read_back_line_for_line():
    chance = random.Random(0)
    for _history in range(300):
        nurse = Nurse()
        lines = nurse.lines
        for _line in range(chance.randint(0, 8)):
            contract = {"share": chance.choice([50, 100]), "hours_a_week": chance.choice([None, 20.0])}
            terms = chance.choice([contract, {"groups": chance.choice([[], ["senior"]])}])
            lines = with_line(lines, JUNE + timedelta(chance.randint(0, 5)), terms)
        nurse.set_lines(lines)
        Nurse._meta.get_field("earlier").check_value(nurse.earlier)
        assert nurse.lines == lines


@pytest.mark.parametrize("way", ["form", "api", "import"])
@pytest.mark.slow
def test_someone_added_late_owes_nothing_for_rosters_made_without_them(ward, way):
    first, second = ward.period, ward.next_period()
    for period in (first, second):
        ward.publish(period, ada=TEN)
    ward.go_to(43)
    if way == "form":
        ward.change("add-nurse", name="Cal", code="cal", joins_on=day(1))
        ward.change("nurse", ward.nurse("cal"), hours_a_week=14, holds_from=day(1))
    elif way == "api":
        hr = System(ward)
        hr.write("staff/E9", name="Cal", staff_id="cal", first_day=day(1))
        assert hr.write(f"staff/E9/contracts/{day(1)}", hours_a_week=14).status_code == 200
    else:
        url = ward.admin.url("import-staff")
        preview = ward.admin.post(url, {"cells": f"Name\tID\tHours\tFirst day\nCal\tcal\t14\t{day(1)}"})
        ward.admin.post(url, form_in(preview.text, url, ["confirm"]).filled())
    assert hours(ward, [day(1), JULY], "cal") == [14, 14]
    assert "cal" not in ward.payroll(first) | ward.payroll(second)
    ward.publish(second)  # now with a row for them, and a fortnight to go
    assert ward.paid("Contracted", "Balance", period=second, staff="cal") == (28, -28)
    ward.publish(third := ward.next_period())
    assert ward.paid("Contracted", period=third, staff="cal") == 56
    ward.publish(first, cal="E")  # they did work then, after all
    assert ward.paid("Contracted", period=first, staff="cal") == 56
    assert "published and past" in ward.edit("nurse", ward.nurse("cal"), hours_a_week=20, holds_from=day(2)).text


def test_someone_added_late_brings_no_correction_to_a_closed_period(ward):
    ward.publish(ada=TEN)
    ward.go_to(29)
    ward.head.send("close-period", ward.period)
    assert ward.fresh().closing
    hr = System(ward)
    hr.write("staff/E9", name="Cal", staff_id="cal", first_day=day(1), hours_a_week=14)
    assert hr.write("staff/E9/leave/L", kind="Sickness", first_day=day(3), last_day=day(4)).status_code == 200
    ward.publish(second := ward.next_period())
    assert ward.paid("Contracted", "Credited", "Balance", period=second, staff="cal") == (56, 0, -56)


DOUBTFUL = {
    "a namesake": ({"name": "  ADA", "code": "new"}, "Ada is on the staff already, with the id ada"),
    "a long week": ({"name": "Cal", "code": "new", "hours_a_week": 168}, "168 h in every week"),
}


@pytest.mark.parametrize("what", DOUBTFUL)
def test_the_form_asks_and_takes_a_yes(ward, what):
    typed, question = DOUBTFUL[what]
    asked = ward.edit("add-nurse", **typed)
    assert question in asked.text and not Nurse.objects.filter(code="new")
    assert form_in(asked.text, ward.admin.url("add-nurse")).send(ward.admin, confirmed="on").status_code == 302
    ward.change("nurse", ward.nurse("new"), groups=["senior"])  # and does not ask again


@pytest.mark.parametrize("what", DOUBTFUL)
def test_the_api_asks_the_same(ward, what):
    typed, question = DOUBTFUL[what]
    hr, sent = System(ward), {key.replace("code", "staff_id"): value for key, value in typed.items()}
    sent["name"] = sent["name"].strip()
    asked = hr.write("staff/E9", **sent)
    assert asked.status_code == 422 and question in asked.json()["detail"] and "confirmed" in asked.json()["detail"]
    assert [hr.write("staff/E9", **sent, **more).status_code for more in ({"confirmed": True}, {})] == [200, 200]


def test_a_staff_id_that_differs_only_in_capitals_is_refused(ward):
    assert "already called ada" in ward.edit("add-nurse", name="Cal", code="ADA").text
    refused = System(ward).write("staff/E9", name="Cal", staff_id="ADA", confirmed=True)
    assert refused.status_code == 422 and "already called ada" in refused.json()["detail"]


def test_the_trail_tells_each_line_that_changed_with_its_date(ward):
    for when, weekly in ((MARCH, 20), (JULY, 30)):
        save_line(ward, "nurse", ward.nurse(), hours_a_week=weekly, holds_from=when)
    save_line(ward, "nurse", ward.nurse(), MARCH, holds_from=date(2027, 9, 1))
    latest = Told(Entry.objects.filter(thing="nurse").latest("pk"), Vocabulary(ward.ward))
    assert latest.lines == [("From 15 Mar 2027", "20 h a week", "–"), ("From 1 Sep 2027", "–", "20 h a week")]


def test_the_list_of_kinds_of_leave_has_todays_entitlement(ward):
    kind = ward.ward.leave_kinds.get(name="Annual leave")
    ward.change("leave-kind", kind, entitlement=20)
    save_line(ward, "leave-kind", kind, entitlement=30, holds_from=JULY)
    page = " ".join(ward.admin.read("shifts").partition("<h2>Kinds of leave")[2].split())
    assert "20 days" in page and "30 days" not in page and "Changes later" in page


def test_a_copy_under_earlier_terms_cannot_be_saved(cast):
    nurse = cast.nurses[1]
    nurse.set_lines(nurse.lines | {date(2099, 7, 1): {"share": 50}})
    nurse.save()
    with pytest.raises(TypeError, match="cannot be saved"), transaction.atomic():
        nurse.on(date(2099, 6, 30)).save()
    nurse.refresh_from_db()
    assert (nurse.on(date(2099, 6, 30)).share, nurse.share) == (100, 50)
