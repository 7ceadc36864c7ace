"""Who sets a phone number, and how long it lasts. test_every_page.py looks for it where it must not be."""

from datetime import timedelta

from django.urls import reverse

from audit.models import Entry
from tests.filling import open_form
from tests.hospital_wide.test_api import System
from tests.imports.steps import Preview
from tests.saving import as_xlsx
from tests.steps import member
from wards.models import Nurse, Person
from wards.people import memberships
from wards.people.phones import GRACE, forget_leavers_phones

NUMBER, OTHER = "07700 900123", "+44 7700 900456"


def phone_of(nurse):
    return Person.objects.get(memberships=nurse).phone


def test_a_head_an_admin_and_the_person_set_it_and_the_history_says_only_that(two):
    eve, head = two.north.nurse("eve"), two.north.head
    assert "from 6 to 15 digits" in head.send("person", eve, phone="0812").text
    assert 'href="tel:07700900123"' in head.send("person", eve, phone=NUMBER).text
    open_form(two.top, two.top.url("nurse", eve)).send(two.top, phone=OTHER)
    assert OTHER in two.eve.get(reverse("account")).text

    two.top.send("nurse", eve, name="Evelyn")  # programs that know nothing of phones
    two.eve.post(reverse("account"), {"email": "eve@roster.test"})
    assert (two.north.nurse("eve").name, phone_of(eve)) == ("Evelyn", OTHER)

    open_form(two.eve, reverse("account")).send(two.eve, phone="")
    history, told = head.read("trail"), Entry.objects.filter(facts__has_key="has_phone").order_by("pk")
    assert [entry.by for entry in told] == [head.account, two.top.account, two.eve.account]
    assert (history.count("A new number"), history.count("Erased"), phone_of(eve)) == (2, 1, "")
    assert "7700" not in history + str(list(Entry.objects.values_list("facts")))


def test_a_hospital_admin_sets_it_for_the_bank(two):
    key = f"ward-{two.north.ward.pk}"
    two.top.post(reverse("add-bank-nurse"), {"name": "Lee", "phone": NUMBER, key: "*"})
    lee = Nurse.objects.get(person__name="Lee")
    two.top.post(url := reverse("clearance", args=[lee.pk]), {"name": "Lee Ray", key: "*"})
    assert phone_of(lee) == NUMBER
    open_form(two.top, url).send(two.top, phone=OTHER)
    assert phone_of(lee) == OTHER and two.north.head.get(two.north.head.url("person", lee)).status_code == 404


def test_the_api_takes_it_and_never_gives_it(two):
    hr, eve = System(two.north, two.south), two.north.nurse("eve")
    assert "7700" not in hr.write("staff/7", name="Eve", staff_id="eve", phone=NUMBER).text + str(hr.items("staff"))
    hr.write("staff/7", name="Eve")
    refusal = hr.write("staff/7", name="Eve", phone=f"{OTHER} at home")
    assert (refusal.status_code, phone_of(eve)) == (422, NUMBER)
    assert "no words" in refusal.text and "7700" not in refusal.text
    hr.base = f"/api/v1/wards/{two.south.ward.pk}/"
    hr.write("staff/7", name="Eve", staff_id="fay", phone=OTHER)  # which links the two
    assert phone_of(eve) == OTHER
    hr.write("staff/7", name="Eve", phone=None)
    assert phone_of(eve) == ""


def test_it_survives_a_link_but_not_the_undoing_of_one(two):
    eve, fay = two.north.nurse("eve"), two.south.nurse("fay")
    fay.person.set_phone(NUMBER)
    memberships.link(eve, fay)
    assert phone_of(eve) == NUMBER
    assert "Enter it again" in two.top.post(reverse("unlink", args=[fay.pk]), follow=True).text
    assert (phone_of(eve), phone_of(fay)) == ("", "")


def test_a_ward_that_is_left_does_not_see_it_and_it_goes_after_the_last_one(two):
    Person.objects.update(phone=NUMBER)
    ann, eve, kit = two.north.nurse("ann"), two.north.nurse("eve"), Nurse.objects.filter(person__name="Kit")
    two.clear(eve, two.south.ward)
    last_day = two.north.ward.today - GRACE
    Nurse.objects.filter(pk__in=[ann.pk, eve.pk, kit[0].pk]).update(leaves_on=last_day)
    two.north.head.send("person", ann, phone=OTHER)
    assert "7700" not in two.north.head.read("person", ann) + member(ann.ward, "Al", "admin").read("nurse", ann)
    assert NUMBER in two.south.head.read("person", two.south.nurse("ann"))

    def erased():
        forget_leavers_phones()
        return set(Person.objects.filter(phone="").values_list("name", flat=True))

    assert erased() == set()
    Nurse.objects.exclude(leaves_on=None).update(leaves_on=last_day - timedelta(1))
    assert erased() == {"Eve"}  # Ann has another ward, and Kit is cleared for one
    kit.update(leaves_on=last_day - timedelta(1))
    assert erased() == {"Eve", "Kit"}


def test_anonymising_erases_it_at_once(two):
    eve = two.north.nurse("eve")
    eve.person.set_phone(NUMBER)
    Nurse.objects.filter(pk=eve.pk).update(leaves_on=two.north.ward.today - timedelta(1))
    assert "Past rosters now call them" in two.top.send("anonymise-nurse", eve, name=eve.name).text
    assert phone_of(eve) == ""


def test_a_staff_list_brings_numbers_and_asks_about_those_that_a_spreadsheet_has_changed(two):
    two.north.nurse("eve").person.set_phone(NUMBER)
    rows = [
        ["Nama", "Next of kin phone", "No. HP/WA"],
        ["Eve", "0812 5550 0199", ""],
        ["Ann", "", "+62 812-5550-0101"],
        ["Lia", "", "081255500102"],
        ["Mo", "", 81255500103],
        ["Nur", "", "6,28126E+12"],
        ["Oki", "", "tidak ada"],
    ]
    preview = Preview(two.top, "staff", as_xlsx({"Staf": rows}), "staf.xlsx")
    _unread, bare, rounded, words = preview.report.warnings
    assert "C5" in bare and "drops the 0" in bare and "C6" in rounded and "rounded" in rounded and "C7" in words
    assert [row[-1] for row in preview.report.rows] == ["", "+62 812-5550-0101", "081255500102", "", "", ""]
    preview.answer({"Phone numbers with no 0 or + in front": "Put 0"}).confirm()
    assert dict(Person.objects.exclude(phone="").values_list("name", "phone")) == {
        "Eve": NUMBER,
        "Ann": "+62 812-5550-0101",
        "Lia": "081255500102",
        "Mo": "081255500103",
    }
