import re

from django.test import Client
from django.utils import timezone

from accounts.invitations import invite_first_admin
from accounts.models import Account, Invitation
from tests.steps import member, set_up_ward

PASSWORD = "quiet-ward-at-night"


def join(path, username, name="Someone"):
    client, fields = Client(), {"name": name, "username": username, "password1": PASSWORD, "password2": PASSWORD}
    return client.post(path, fields, follow=True)


def link_in(response):
    return re.search(r'value="http://testserver(/join/[^"]+)"', response.text)[1]


def test_only_the_printed_link_makes_the_first_admin_and_only_once(db):
    stale, path = invite_first_admin(), invite_first_admin()
    assert "has no admin yet" in Client().get("/sign-in/").text
    assert join("/join/guess/", "thief").status_code == join(stale, "late").status_code == 410
    assert "Set up a ward" in join(path, "Boss").text
    assert join(path, "second").status_code == 410
    assert invite_first_admin() is None
    assert list(Account.objects.values_list("username", "is_hospital_admin")) == [("boss", True)]


def test_an_invited_nurse_lands_on_her_sheet_and_can_sign_in_again(cast):
    path = link_in(cast.admin.send("invite-nurse", cast.nurses[5]))
    assert "/join/" not in cast.admin.read("link")
    assert "has this username already" in join(path, "HEAD").text
    assert "My wishes, June 2099" in join(path, "sari").text
    assert Client().post("/sign-in/", {"username": "Sari", "password": PASSWORD}).status_code == 302


def test_a_link_expires(cast):
    path = link_in(cast.admin.send("invite", name="Second head", head="on"))
    Invitation.objects.update(expires_at=timezone.now())
    assert join(path, "late").status_code == 410


def test_one_account_can_have_access_to_two_wards(cast):
    other = member(set_up_ward().ward, "other", "admin")
    other.send("invite", username="nurse", head="on")
    assert cast.nurse.get(other.url("periods")).status_code == 200
    assert cast.nurse.get(cast.nurse.url("periods")).status_code == 403


def test_a_ward_admin_cannot_take_over_an_account_that_reaches_further(cast):
    other = member(set_up_ward().ward, "other", "admin")
    nurse = other.ward.nurses.first()
    other.send("invite", username="head", nurse=nurse.pk)
    assert other.send("new-link", cast.head.account).status_code == 403
    assert other.send("invite-nurse", nurse).status_code == 403
    assert other.send("new-link", cast.hospital_admin.account).status_code == 403
    other.send("access", other.account, admin="on", hospital_admin="on")
    assert not Account.objects.get(username="other").is_hospital_admin


def test_access_can_be_taken_away(cast):
    cast.admin.send("access", cast.head.account)
    assert cast.head.get(cast.head.url("ward")).status_code == 404


def test_there_is_no_trying_outside_the_demo(db):
    assert "Try as" not in Client().get("/sign-in/").text
    assert Client().post("/try/admin/").status_code == 404
