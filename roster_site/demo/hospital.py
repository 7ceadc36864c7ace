"""Makes the sample hospital."""

import random
from dataclasses import replace
from datetime import date, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.invitations import create_account
from accounts.models import Account
from core.dates import next_month
from preferences.models import Sheet
from preferences.sheets import add_scores, shift_ids
from roster_site.demo import long_days, month, rotating, self_rostered, sharing, theatres
from solver.problem.fields import OFF
from solver.runtime.process import warm_starts
from wards.calendar.periods import announce, next_start, open_period
from wards.models import Leave, Nurse, Period, Person, Role, Ward
from wards.rules.cover import IN_CHARGE, USUAL, CoverTable, Numbers, TableCell
from wards.setup.presets import PRESETS

HEADS = ("head", "long-days", "theatres", "rotation", "self-rostering")
# A colon is not allowed in a username that a person chooses, so no real account can be one of these.
PERSONAS = (*HEADS, "nurse", "rotation-nurse", "picking-nurse", "manager", "bank", "admin")
USERNAMES = {persona: f"demo:{persona}" for persona in PERSONAS}

ICU_STAFF = (
    "Ratna Wulandari, Ayu Lestari, Budi Santoso, Citra Dewi, Dimas Pratama, Eka Putri, Fajar Nugroho, Gita Permata, "
    "Hendra Wijaya, Indah Sari, Joko Susilo, Kartika Ningsih, Lina Marlina, Made Suardana, Nur Aisyah, Oki Setiawan, "
    "Putri Handayani, Rizky Hidayat, Sri Rahayu, Tono Saputra"
)
SURGERY_STAFF = (
    "Wati Kusuma, Agus Salim, Bella Anggraini, Candra Gunawan, Dian Puspita, Endang Susanti, Fitri Amalia, "
    "Galih Prakoso, Hana Safitri, Imam Fauzi, Juwita Maharani, Kiki Andriani, Lukman Hakim"
)
PAST_PERIODS = 2
"""How many earlier periods the surgical ward has, so that the nursing manager's figures show a trend."""
ICU_COVER = {"P": (5, 6), "S": (4, 5), "M": (4, 5)}
LEAVE = [  # nurse, kind, first day of the period, days, status
    (3, 0, 7, 5, Leave.Status.APPROVED),
    (8, 0, 18, 4, Leave.Status.APPROVED),
    (13, 2, 12, 2, Leave.Status.APPROVED),
    (5, 0, 20, 3, Leave.Status.ASKED),
]


def accounts() -> QuerySet[Account]:
    return Account.objects.filter(username__startswith="demo:")


def nurses() -> QuerySet[Account]:
    """The accounts of the sample nurses who have no button of their own, for trying the other side of a swap."""
    return accounts().exclude(username__in=USERNAMES.values())


@transaction.atomic
@warm_starts()
def create() -> None:
    chance = random.Random(1)
    icu = Ward(name="Intensive care", time_zone="Asia/Jakarta", country="ID", allowance=90, phone="+44 20 7946 0000")
    busier = replace(PRESETS["default"].for_reader(), full_time=37.5)  # its cover is above what the preset proposes
    period = busier.set_up(icu, ICU_STAFF.split(", "), ICU_COVER, next_month(icu.today))
    period.deadline = period.start - timedelta(1)
    period.save()
    name_seniors(icu)
    icu.shifts.create(code="T", name="Training", start="08:00", end="15:00", is_manual=True)
    head, nurse, *others = staff = list(icu.nurses.all())
    fill_sheets(period, [head, *others[:-2]], chance)
    current = open_period(icu, icu.today.replace(day=1), icu.today.replace(day=1) - timedelta(10))
    fill_sheets(current, staff, chance)
    kinds = list(icu.leave_kinds.all())
    for index, kind, day, days, status in LEAVE:
        first = period.start + timedelta(day)
        last = first + timedelta(days - 1)
        staff[index].leave.create(kind=kinds[kind], first_day=first, last_day=last, status=status)

    surgery, preset = Ward(name="Surgical ward", time_zone="Asia/Jakarta", country="ID"), PRESETS["twelve-hour"]
    names = SURGERY_STAFF.split(", ")
    surgery.confirms_volunteers, surgery.head_start = False, 0
    start = preset.first_start(surgery.today - timedelta(9)) - timedelta(preset.case.days * PAST_PERIODS)
    surgical = [preset.set_up(surgery, names, preset.proposed_cover(len(names)), start)]
    surgical += (open_period(surgery, next_start(surgery), None) for _one in range(PAST_PERIODS))

    usernames = {nurse: USERNAMES["nurse"], head: USERNAMES["head"]}
    for person in staff:
        person.account = create_account(person.name, username=usernames.get(person, f"demo:{person.code}"))
        person.save()
    icu.access_levels.create(account=accounts().get(username=USERNAMES["head"]), kind=Role.Kind.HEAD)
    admin = create_account("Demo admin", username=USERNAMES["admin"], is_hospital_admin=True)
    sharing.share(staff[-1], surgery)
    sharing.start_bank([icu, surgery], USERNAMES["bank"], chance)
    count_as_joined()
    announce(period, head.account)
    month.publish(current, head.account)
    for each in surgical:
        month.publish(each, admin, is_hurried=True)
    sharing.leave_shifts_open(surgical[-1], admin)
    month.start_swaps(current, nurse, others)

    hand_to_its_head(long_days.create(), "long-days", ["LD", "N"], chance)
    hand_to_its_head(theatres.create(), "theatres", ["F", "S"], chance)
    by_rotation, by_picks = rotating.create(chance), self_rostered.create(chance)
    make_head(by_rotation.nurses[0], "rotation")
    give_account(by_rotation.nurses[len(rotating.ON_FIXED_DAYS)], "rotation-nurse")
    make_head(by_picks.nurses[0], "self-rostering")
    give_account(by_picks.nurses.get(person__name=self_rostered.YET_TO_PICK[0]), "picking-nurse")
    sharing.start_managing(surgery, create_account("Dewi Anggraeni", username=USERNAMES["manager"]), admin)
    count_as_joined()
    give_phones()


def hand_to_its_head(period: Period, persona: str, shifts: list[str], chance: random.Random) -> None:
    """Makes a ward's first nurse its head, under that persona. Half of the others have wishes about these shifts."""
    head, *team = period.nurses
    fill_sheets(period, team[::2], chance, shifts)
    make_head(head, persona)


def make_head(nurse: Nurse, persona: str) -> None:
    nurse.ward.access_levels.create(account=give_account(nurse, persona), kind=Role.Kind.HEAD)


def give_account(nurse: Nurse, persona: str) -> Account:
    nurse.account = account = create_account(nurse.name, username=USERNAMES[persona])
    nurse.save()
    return account


def count_as_joined() -> None:
    """Marks the accounts so far as having signed in, so that they answer their own swaps. None has a password."""
    accounts().update(last_login=timezone.now())


def name_seniors(ward: Ward) -> None:
    """Lets every second nurse be in charge, asks for one on each shift, and has them take sick calls."""
    for nurse in list(ward.nurses.all())[1::2]:
        nurse.groups = [*nurse.groups, "In charge"]
        nurse.save()
    table = CoverTable(ward)
    numbers = {cell: table.numbers(cell) for cell in table.rules}
    numbers |= {TableCell(code, IN_CHARGE, USUAL): Numbers(1) for code in table.shifts}
    table.store(numbers, {IN_CHARGE: ["In charge"]})
    ward.charge_takes_calls = True
    ward.save()


def give_phones() -> None:
    """Gives everyone but the agency a number in the range that the United Kingdom keeps for fiction."""
    for number, person in enumerate(Person.objects.exclude(memberships__source=Nurse.Source.AGENCY).order_by("pk")):
        person.phone = f"+44 7700 900{number:03}"
        person.save(update_fields=["phone"])


def fill_sheets(period: Period, nurses: list[Nurse], chance: random.Random, codes: list[str] | None = None) -> None:
    ids = shift_ids(period.ward)
    codes = codes or [code for code in ids if code != OFF]
    for nurse in nurses:
        sheet = Sheet.objects.create(period=period, nurse=nurse, submitted_at=timezone.now())
        if "head" not in nurse.groups:
            add_scores(sheet, invented_scores(period.dates, codes, chance), ids)


def invented_scores(dates: list[date], shifts: list[str], chance: random.Random) -> dict[date, dict[str, float]]:
    """Makes up a sheet: a weekly commitment, a disliked shift, days wanted off (mostly weekends) and days wanted on."""
    weekday, busy, disliked = chance.randrange(7), chance.choice(shifts), chance.choice(shifts)
    scores: dict[date, dict[str, float]] = {when: {disliked: 1} for when in dates}
    for when in dates:
        if when.weekday() == weekday:
            scores[when][busy] = 3
        if chance.random() < 0.6:
            scores[when][OFF] = chance.choice([1, 1, 2, 3])
    for when in chance.choices(dates, [6 if when.weekday() > 4 else 1 for when in dates], k=7):
        scores[when] = dict.fromkeys(shifts, chance.choice([3, 5, 5]))
    return scores
