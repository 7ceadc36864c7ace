import re
from html import unescape

import pytest
from django.apps import apps
from django.db import connection
from django.db.models import F
from django.test.utils import CaptureQueriesContext

from audit.models import Entry
from audit.things import THINGS
from audit.words import LABELS, field_of
from core.watching import Watched
from planning.drafts.editing import CellEdit, edit_cells
from questions.asking import on_a_copy
from questions.steps import Fix, LowerCover, MoveLeave, Soften
from tests.changes.swaps.test_swaps import offer
from tests.imports.steps import Preview
from tests.small_ward import day
from tests.steps import JUNE, grant_leave, member, set_up_ward
from wards.models import Goal


def told(reader, **query):
    """Each entry as one line, newest first, without its time."""
    html = reader.read("trail", **query).partition('class="card entries trail"')[2]
    items = re.findall(r"<li>(.*?)</li>", re.sub(r'<div class="hint">.*?</div>', "", html), re.DOTALL)
    return [" ".join(unescape(re.sub("<[^>]*>", " ", item)).split()) for item in items]


def test_every_watched_field_has_its_words():
    models = {model._meta.model_name: model for model in apps.get_models() if issubclass(model, Watched)}
    del models["person"]  # who is told of as a nurse, in each of their wards
    assert models == {key: thing.model for key, thing in THINGS.items()}
    fields = [field_of(model, name) for model in models.values() for name in model.watched]
    assert {field.name for field in fields if not field._verbose_name} - set(LABELS) == {"history"}


def test_a_rule_is_told_as_its_sentence_in_the_readers_language(small):
    rule = small.ward.rules.get(name="Rest")
    rule.definition = {"min_hours": 10.5, "who": ["ann"]}
    rule.save()
    member(small.ward, "Tono", "admin").send("remove-rule", rule)
    removed, changed = told(small.head, topic="rules")
    assert removed.startswith("Tono Rule: Rest Removed Rule: At least 10:30 hours")
    assert re.fullmatch("wardroster Rule: Rest Changed Rule: At least 11 .*everyone → At least 10:30 .*Ann", changed)
    small.head.post("/language/", {"language": "id"})
    assert re.search("Berubah Aturan: Minimal 11 .* → Minimal 10:30 ", told(small.head, topic="rules")[1])


def test_updates_in_bulk_are_caught_and_a_rehearsal_leaves_nothing(small):
    with on_a_copy():
        small.ward.goals.update(weight=9)
    small.ward.goals.update(weight=F("weight") * 2.5)
    small.ward.goals.update(weight=2.5)
    goal = small.ward.goals.get()
    goal.target = 4
    Goal.objects.bulk_update([goal], ["target"])
    Goal.objects.bulk_create([Goal(ward=small.ward, code="new", name="Nights")])
    assert told(small.head, topic="goals") == [
        "wardroster Goal: Nights Added Weight: 1 Target: 0 Priority: 1",
        "wardroster Goal: Unmet wishes Changed Target: 0 → 4",
        "wardroster Goal: Unmet wishes Changed Weight: 1 → 2.5",
    ]


def test_leave_is_told_without_its_note(small):
    kind = small.ward.leave_kinds.first()
    small.ann.send("leave", kind=kind.pk, first_day=day(2), last_day=day(3), note="A private matter")
    small.head.send("decide-leave", small.nurses["ann"].leave.get(), status="approved")
    days = "Kind: Annual leave First day: 2 Jun 2099 Last day: 3 Jun 2099"
    assert told(small.head, topic="leave") == [
        f"Head Leave: Ann Changed {days} Status: Waiting → Approved",
        f"ann Leave: Ann Added {days} Status: Waiting",
    ]
    assert "private" not in str(list(Entry.objects.values()))


def test_access_is_told_only_where_it_changes(cast):
    cast.hospital_admin.send("access", cast.head.account, nurse=cast.nurses[0].pk, admin="on", hospital_admin="on")
    cast.hospital_admin.send("access", cast.admin.account, admin="on")
    cast.admin.send("access", cast.nurse.account)
    assert told(cast.admin, by=cast.hospital_admin.account.pk) == [
        "top Account: head Changed Hospital admin: No → Yes",
        "top Access: head Removed Access level: Head of ward",
        "top Access: head Added Access level: Admin",
    ]
    assert told(cast.admin)[0] == "admin Nurse: Nurse 2 Changed Account: nurse → –"


def test_a_roster_is_told_cell_by_cell(small):
    small.publish()
    small.head.send("change", small.period)
    small.edit(small.deputy, ("ann", 6, "OFF", "D"), ("bea", 6, "D", "OFF"))
    small.press_publish(why="A course")
    version, edit = told(small.head, topic="rosters")[:2]
    cells = "Ann, Sat 6 Jun: Day off → Day Bea, Sat 6 Jun: Day → Day off"
    assert version == f"Head Published roster: 1 to 7 Jun 2099, Version 2 Added Reason: A course {cells}"
    assert edit == f"Deputy Edit to a draft: 1 to 7 Jun 2099, Roster 2 Added {cells}"


def test_a_pin_is_told(small):
    edit_cells(small.draft(), small.head.account, [CellEdit(staff="ann", date=day(1), was="D", pin=True)])
    assert told(small.head, topic="rosters")[0].endswith("Ann, Mon 1 Jun: Day → Day, pinned")


def test_a_swap_and_an_absence_are_told(small):
    small.publish()
    small.bea.send("answer-swap", offer(small.ann, 4, "bea"), status="accepted")
    assert told(small.head)[0] == (
        "bea Swap: Ann, 1 to 7 Jun 2099 Changed Status: Waiting for the colleague → Waiting for the head of ward "
        "Ann, Thu 4 Jun: Day → Day off Bea, Thu 4 Jun: Day off → Day"
    )
    sickness = small.ward.leave_kinds.get(name="Sickness")
    small.head.send("mark-absent", nurse=small.nurses["cal"].pk, kind=sickness.pk, first_day=day(1), last_day=day(2))
    latest = told(small.head, topic="leave")[0]
    assert re.fullmatch(r"Head Leave: Cal \w+ Kind: Sickness First day: 1 Jun 2099 .* Approved", latest)


def test_an_import_is_told_and_its_preview_is_not(small):
    admin = member(small.ward, "Tono", "admin")
    preview = Preview(admin, "staff", "Name\tGroups\nAnn\tsenior\nEko\t\n")
    assert not Entry.objects.filter(by=admin.account)
    preview.confirm()
    assert told(admin, by=admin.account.pk) == [
        "Tono Nurse: Eko Added Staff id: n01 Contract share, in percent: 100",
        "Tono Nurse: Ann Changed Groups: – → senior",
    ]


def test_settings_and_typed_history_are_told(small):
    small.ward.weekend, small.ward.period_weeks, small.period.history = ["fri"], 0, {"ann": ["N", "OFF"]}
    small.ward.save()
    small.period.save()
    assert told(small.head)[:2] == [
        "wardroster Period: 1 to 7 Jun 2099 Changed Days before the period, Ann: – → Night, Day off",
        "wardroster Ward: Small ward Changed Weekend: Saturdays, Sundays → Fridays "
        "Length of a period: 1 week → A month",
    ]


def test_the_steps_of_a_fix_are_told(small):
    rule, leave = small.ward.rules.first(), grant_leave(small.nurses["ann"], day(1), day(1))
    now = small.draft().snapshot
    Entry.objects.all().delete()
    Fix(
        LowerCover(rule=rule.pk, name=rule.name, fewer=1, bounds={JUNE: (0, None)}),
        MoveLeave(leave=leave.pk, name="Ann", first=day(1), last=day(1), days_later=None),
        Soften(rule=rule.pk, name=rule.name),
    ).take(small.period, now, None)
    softened, _goal, cancelled, lowered = told(small.head)
    assert softened.endswith("Rule: Day cover Changed Goal: Hard rule → Day cover")
    assert cancelled.endswith("Status: Approved → Cancelled")
    assert lowered.endswith("Cover: Day cover, 1 to 7 Jun 2099 Added Date: 1 Jun 2099 At least: 0")


def test_what_goes_with_a_removed_nurse_is_told_too(cast):
    grant_leave(cast.nurses[5], JUNE, JUNE)
    cast.admin.send("remove-nurse", cast.nurses[5])
    assert sorted(line.partition(" Removed")[0] for line in told(cast.head, by=cast.admin.account.pk)) == [
        "admin Leave: Nurse 6",
        "admin Nurse: Nurse 6",
    ]


@pytest.mark.slow
def test_the_page_is_filtered_and_paged_in_the_same_few_queries(cast, time_machine):
    def queries():
        with CaptureQueriesContext(connection) as made:
            cast.head.read("trail")
        return len(made)

    cast.ward.rules.update(is_on=False)
    few, tomorrow = queries(), cast.ward.today + (day(2) - day(1))
    set_up_ward().ward.nurses.update(share=10)
    time_machine.move_to(f"{tomorrow}T12:00Z")
    for share in range(50, 55):
        cast.ward.nurses.update(share=share)
    assert [len(told(cast.head, first=tomorrow, page=page)) for page in (1, 2)] == [50, 10]
    assert len(told(cast.head, first=tomorrow, name="nurse 12")) == 5
    assert told(cast.head, last="2001-01-01") == told(cast.head, topic="nonsense") == []
    assert "first=" in re.search(r'href="([^"]*)">Older changes', cast.head.read("trail", first=tomorrow))[1]
    assert queries() <= few <= 14


def test_an_earlier_spell_on_the_staff_is_told_by_its_days(small):
    small.ward.nurses.filter(code="ann").update(earlier_spells=[{"joins_on": "2097-03-01", "leaves_on": "2098-04-30"}])
    assert told(small.head)[0].endswith("→ 1 Mar 2097 to 30 Apr 2098")
