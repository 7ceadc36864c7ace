"""A hospital with every kind of record, and what the product makes of it."""

import gzip
import json
from datetime import timedelta
from functools import cache

from django.contrib.auth.hashers import make_password
from django.utils import timezone

from accounts.models import Account, Attempt, Identity
from changes.attention.keeping import catch_up
from hospital import digests
from hours.accounts import hours_accounts_of
from hours.closing import freeze
from hours.keeping import keep_hours
from planning.inputs.period import Inputs
from preferences.editing import editing
from preferences.taps import Tap
from rosters.models import Draft, Feed, Question, Recount, Solve, Version, Visit
from tests.markup import FullWard
from tests.steps import Visitor
from wards.models import Person, Ward
from wards.people.moving import Transfer, move
from wards.setup.presets import PRESETS


def everything():
    full = FullWard("en-gb")
    ward, nurse = full.ward, full.ward.nurses.get(code="n02")
    Account.objects.filter(username="tono").update(password=make_password("invented"))
    ward.owed_kinds.get().openings.create(nurse=nurse, days=1)
    post = ward.posts.get()
    terms = {"post": post, "date": full.period.start, "shift": ward.shifts.first()}
    full.period.postings.get_or_create(**terms, defaults={"name": post.name, "people": 1})
    ward.code_meanings.create(code="pagi", shift=ward.shifts.first())
    ward.kept_layouts.create(has_scores=False, is_turned=True, shape="duties", dates_row=2)
    ward.name_meanings.create(name="ayul", nurse=nurse)
    ward.nurses.filter(code="n03").update(name="=Zoë “Łucja” 王", share=80)
    Feed.objects.create(nurse=nurse, account=nurse.account, token="invented")
    Identity.objects.create(account=nurse.account, issuer="https://id.example.org", subject="invented")
    device = nurse.account.devices.create(endpoint="https://push.invalid/a", digest="a", p256dh="a", auth="a")
    device.waiting.add(nurse.account.notices.create(wordings={"en-gb": ("Invented", "")}, path="/"))
    Attempt.objects.create(subject="invented", address="invented", counts_until=timezone.now())
    Person.objects.get(is_bank=True).free_days.create(date=full.period.start)
    with editing(full.period, nurse, nurse.account) as editor:
        editor.apply(Tap("submit"))
        editor.sheet.wanted_days.create(date=full.period.end)
        editor.sheet.picks.create(date=full.period.start, shift=ward.shifts.first())
    nurse.calls.create(date=full.period.start, shift=ward.shifts.first(), outcome="said_no", rung_by=nurse.account)
    digests.refresh()
    catch_up()
    Visit.objects.create(nurse=nurse, at=timezone.now())
    ward.corrections.create(nurse=nurse, subject=nurse.name, reason="Invented")
    keep_hours((version := full.period.versions.last()).pk, hours_accounts_of(version))
    Recount.objects.create(period=full.period, before={}, after={})
    freeze(full.period, nurse.account)
    for preset in list(PRESETS.values())[1:]:
        names = [f"Invented {number}" for number in range(len(preset.case.staff))]
        preset.set_up(Ward(name=preset.key), names, preset.proposed_cover(len(names)), full.period.start)
    move(Transfer(nurse.person, nurse, Ward.objects.last(), full.period.end + timedelta(1)), None)
    return full


def readings():
    """Each roster with its score, and the inputs that have changed since it was made."""
    inputs_of = cache(Inputs)
    return {
        f"{type(kept).__name__} {kept.pk}": {
            "roster": {staff: " ".join(states) for staff, states in sorted(kept.roster.items())},
            "objective": list(kept.snapshot.score.objective),
            "breaches": len(kept.snapshot.score.hard),
            "changed": inputs_of(kept.period).changed_since(kept.inputs),
        }
        for kept in (*Draft.objects.all(), *Version.objects.all())
        if kept.roster
    }


def payrolls():
    """The rows of each version's hours.csv."""
    admin, found = Visitor(None, Account.objects.get(username="tono")), {}
    for version in Version.objects.all():
        admin.ward = version.period.ward
        answer = admin.get(admin.url("version-hours-csv", version.period, version.number), {"leave_hours": 6})
        found[f"Version {version.pk}"] = answer.content.decode("utf-8-sig").splitlines()
    return found


def open_every_record():
    """On its page, as the hospital's admin. Returns how many pages that is."""
    admin = Visitor(None, Account.objects.get(username="tono"))
    urls = [each.get_absolute_url() for model in (Draft, Version, Question) for each in model.objects.all()]
    for admin.ward in Ward.objects.all():
        urls += [
            admin.url(name) for name in ("periods", "nurses", "shifts", "rules", "leave", "swaps", "people", "trail")
        ]
        urls += [
            admin.url(name, period) for period in admin.ward.periods.all() for name in ("sheets", "history", "cover")
        ]
        assert all(Inputs(period).build_case() for period in admin.ward.periods.all())
    assert all(solve.case for solve in Solve.objects.exclude(case_data={}))
    assert {url: status for url in urls if (status := admin.get(url).status_code) != 200} == {}
    return len(urls)


def records(backup):
    """By table, each row as a dictionary."""
    found, table, columns = {}, None, None
    for entry in map(json.loads, gzip.decompress(backup).splitlines()):
        if isinstance(entry, list):
            found[table].append(dict(zip(columns, entry, strict=True)))
        elif "table" in entry:
            table, columns = entry["table"], entry["columns"]
            found[table] = []
    return found
