"""Each person reads their own language, and nothing that is stored depends on it."""

from datetime import date

import pytest
from django.test import Client
from django.utils import translation

from accounts.invitations import create_account
from accounts.languages import choose_language
from core.dates import span, weekday_sign
from notices.mail import send_due
from planning.inputs.period import Inputs
from planning.worker import run_solve
from publishing.versions import propose
from questions.worker import run_question
from rosters.models import Question
from rosters.models.schemas import write_accepted
from tests.small_ward import SmallWard, day
from tests.steps import JUNE, Visitor, grant_leave, link_for, set_up_ward
from wards.calendar.holidays import public_holidays
from wards.models import Ward
from wards.setup.presets import PRESETS

INDONESIAN = {"Accept-Language": "id-ID,id;q=0.9,en;q=0.8"}


def in_indonesian(*visitors):
    for visitor in visitors:
        choose_language(visitor.account, "id")


@pytest.fixture
def small(db):
    """With a deputy head who reads Indonesian."""
    small = SmallWard()
    in_indonesian(small.deputy)
    return small


@pytest.mark.parametrize(("asked", "given"), [("id", "id"), ("id-ID", "id"), ("en-US,id", "en-gb"), ("fr", "en-gb")])
def test_the_browser_sets_the_first_language(db, asked, given):
    assert f'<html lang="{given}">' in Client().get("/sign-in/", headers={"Accept-Language": asked}).text


def test_a_choice_made_before_signing_in_moves_to_the_account_and_leaves_the_computer(cast):
    client, account = Client(), cast.nurse.account
    assert "Kata sandi" in client.post("/language/", {"language": "id", "back": "/sign-in/"}, follow=True).text
    client.force_login(account)
    assert "Notifikasi" in client.get("/notices/").text
    assert "Password" in client.post("/sign-out/", follow=True).text
    assert "Notifikasi" in cast.nurse.get("/notices/").text


def test_joining_keeps_the_language_of_the_page(db):
    account, password = create_account("Ayu"), "bunga melati putih"
    data = {"name": "Ayu", "username": "ayu", "password1": password, "password2": password}
    Client().post(link_for(account), data, headers=INDONESIAN)
    account.refresh_from_db()
    assert account.language == "id"


def test_the_account_page_and_the_switch_overrule_the_browser(cast):
    assert "Akun Anda tersimpan." in cast.nurse.post("/account/", {"language": "id"}, follow=True).text
    assert cast.nurse.post("/language/", {"language": "en-gb", "back": "/notices/?page=1"}).url == "/notices/?page=1"
    assert "There are no notices" in cast.nurse.get("/notices/", headers=INDONESIAN).text


@pytest.mark.parametrize("back", ["", "//elsewhere.test/", "https://elsewhere.test/", "/\\elsewhere.test", "home"])
def test_the_switch_stays_on_the_site(db, back):
    assert Client().post("/language/", {"language": "id", "back": back}).url == "/"


def test_a_language_that_is_not_offered_is_refused(cast):
    assert cast.nurse.post("/language/", {"language": "fr"}).status_code == 400
    assert "error-summary" in cast.nurse.post("/account/", {"language": "fr"}).text


def test_dates_follow():
    with translation.override("id"):
        assert span(date(2099, 5, 30), date(2099, 8, 2)) == "30 Mei s.d. 2 Agu 2099"
        assert [weekday_sign(day(number)) for number in (1, 2, 7)] == ["Sn", "Sl", "Mg"]
        assert public_holidays("ID", 2026)[date(2026, 8, 17)] == "Hari Kemerdekaan Republik Indonesia"
        assert public_holidays("DE", 2026)[date(2026, 10, 3)] == "German Unity Day"
    assert public_holidays("ID", 2026)[date(2026, 8, 17)] == "Independence Day"


def test_a_ward_set_up_in_indonesian_is_named_in_it_and_asks_the_same(cast):
    in_indonesian(cast.hospital_admin)
    cover = {
        f"{side}_{code}": bound
        for code, both in PRESETS["default"].proposed_cover(12).items()
        for side, bound in zip(("min", "max"), both, strict=True)
    }
    cast.hospital_admin.post(
        "/wards/new/default/", {"name": "Melati", "time_zone": "UTC", "nurses": 12, "start": JUNE, **cover}
    )
    ward = Ward.objects.get(name="Melati")
    assert [shift.name for shift in ward.shifts.all()] == ["Pagi", "Sore", "Malam"]
    assert [str(each.first().name) for each in (ward.nurses, ward.rules, ward.goals, ward.leave_kinds)] == [
        "Perawat 1",
        "Kebutuhan tenaga pagi",
        "Selisih jam dari kontrak",
        "Cuti tahunan",
    ]
    assert ward.rules.last().name == "Tidak dinas malam sehari sebelum cuti"
    assert Inputs(ward.periods.get()).build_case().name == "Melati, Juni 2099"
    assert list(ward.rules.values_list("definition")) == list(cast.ward.rules.values_list("definition"))
    assert "Never <b>Malam</b>" in Visitor(ward, create_account("Tono", is_hospital_admin=True)).read("rules")


@pytest.mark.parametrize("key", PRESETS)
def test_a_presets_rules_keep_apart_in_translation(db, key):
    """Breaches and conflicts know a rule by its name."""
    nurses, start, names = len(PRESETS[key].case.staff), JUNE, []
    for language in ("en-gb", "id"):
        with translation.override(language):
            names.append(list(set_up_ward(key, nurses, start).ward.rules.values_list("name", flat=True)))
    assert len(set(names[0])) == len(set(names[1])) and not set(names[0]) & set(names[1])


def test_what_is_stored_and_compared_is_the_same_in_both_languages(small):
    small.publish(small.next_week())
    small.draft(ann="DDDDD.N")

    def stored(language):
        with translation.override(language):
            inputs, proposal = Inputs(small.period), propose(small.period.drafts.get())
            accepted = [write_accepted(each) for each in proposal.accepted("A reason")]
            return inputs.data.digests, inputs.build_case().as_data(), proposal.fingerprint, accepted

    assert stored("id") == stored("en-gb")
    assert {each["finding"]["detail"] for each in stored("id")[3]} >= {"N", "5 in a row"}
    assert "Rest, into 8 to 14 Jun 2099" in {each["finding"]["rule"] for each in stored("id")[3]}


@pytest.mark.slow
def test_two_heads_with_different_languages_share_a_draft(small):
    small.draft()
    small.edit(small.deputy, ("bea", 7, "D", "OFF"))
    assert not any('id="changed"' in each.read("period", small.period) for each in (small.head, small.deputy))
    url = small.head.url("publish", small.period, 1)
    small.deputy.post(url, {"seen": small.head.get(url).context["proposal"].fingerprint, "reason": "Sakit"})
    assert "Day cover: 7 Jun 2099: 0 there, 1 short of 1" in small.head.read("version", small.period, 1)
    assert "Day cover: 7 Jun 2099: ada 0, kurang 1 dari 1" in small.deputy.read("version", small.period, 1)
    small.head.send("change", small.period)
    assert "Nothing differs" in small.press_publish(why="None").text


@pytest.mark.slow
def test_a_rule_named_by_its_sentence_follows_it_whoever_edits(cast):
    in_indonesian(cast.admin)
    cast.admin.send("add-rule", "rest", force="hard", penalty=1, min_hours=10.5)
    rule = cast.ward.rules.last()
    assert rule.name == "At least 10:30 hours between shifts, for everyone"
    assert (
        "Minimal <b>12</b> jam"
        in cast.admin.send("rule", rule, force="hard", penalty=1, min_hours=12, name=rule.name).text
    )
    assert cast.ward.rules.last().name == "At least 12 hours between shifts, for everyone"


@pytest.mark.slow
def test_what_a_worker_found_reaches_each_reader_in_their_own_language(small):
    for code in ("ann", "bea", "cal"):
        grant_leave(small.nurses[code], day(3), day(3))
    small.deputy.send("make-roster", small.period, time_limit=10)
    run_solve(small.period.solves.get().pk)
    assert "On 3 June, under" in small.head.read("period", small.period)
    assert "perlu 2 orang dan tersedia 1, mengingat cuti Ann, Bea dan Cal." in small.deputy.read("period", small.period)
    Question.objects.update(status="failed", fault="the solver broke down: KeyError('x')")
    assert "karena penyusun mengalami galat: KeyError" in small.deputy.read(
        "question", small.period, Question.objects.get()
    )


def test_why_not_is_answered_in_the_language_of_whoever_reads_it(small):
    small.draft()
    small.deputy.send("why-not", small.period, staff="ann", date=day(1), draft=1)
    run_question((question := Question.objects.get()).pk)
    assert "Tidak ada pilihan yang nilainya lebih baik" in small.deputy.read("question", small.period, question)
    assert "Nothing on that day was scored better" in small.head.read("question", small.period, question)


def test_notices_and_mail_are_in_the_language_of_the_reader(small, settings, mailoutbox):
    small.publish()
    settings.EMAIL_HOST = "127.0.0.1"
    small.bea.post("/account/", {"email": "bea@roster.test", "language": "id"})
    small.ann.post("/account/", {"email": "ann@roster.test"})
    with translation.override("id"):
        small.publish(ann="DDD....", bea="...DDDD")
    send_due()
    assert {mail.to[0]: mail.body.split("\n\n")[:2] for mail in mailoutbox} == {
        "ann@roster.test": [
            "Small ward: your shifts in 1 to 7 Jun 2099 have changed",
            "Thu 4 Jun: Day, 07:00–15:00 → Day off",
        ],
        "bea@roster.test": [
            "Small ward: dinas Anda pada 1 s.d. 7 Jun 2099 berubah",
            "Kam 4 Jun: Libur → Day, 07:00–15:00",
        ],
    }
    assert "jadwal dinas 1 s.d. 7 Jun 2099 sudah terbit" in small.bea.get("/notices/").text  # sent before she chose
