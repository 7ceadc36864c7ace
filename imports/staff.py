"""Importing a staff list."""

import re
from collections.abc import Collection, Iterator
from copy import deepcopy
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import limits
from core.alphabet import alphabetical
from core.dates import span
from core.errors import quote
from core.language import hours_in_words, quoted
from imports import phones
from imports.lists import ListColumn, Listing
from imports.meanings import Names, must_choose
from imports.previews import MOST_QUESTIONS, Import, PreviewQuestion, key_of
from imports.unnamed import UnnamedNurses
from solver import InputError
from spreadsheets import vocabulary
from spreadsheets.codes import BLANKS
from spreadsheets.spelling import bare, number, words
from spreadsheets.vocabulary import among
from wards.forms.cover import MOST_ROLES
from wards.forms.dated import past_refusal
from wards.forms.names import typed_names
from wards.models import Nurse, Ward
from wards.people.hiring import HiredFor, group_for, hired_for, is_hiring_group, keep_to_their_shifts
from wards.people.teams import MOST_TEAMS
from wards.rules.references import groups_of
from wards.rules.vocabulary import IN_CHARGE_WORDS
from wards.terms import first_past_change, settle_contract, settle_spells, with_undated

NEW = "new"
MOST_WEEKLY = 48
"""The most hours a week. If no figure in the contract column is higher, they are read as hours and not as percents."""
HOURS_WORDS = among(
    "hours hrs jam stunden wochenstunden heures horas ore uren godziny timmar часы 시간 근무시간 時間 勤務時間 工时"
)
ROLE_WORDS = among(
    "role roles job jobtitle designation profession occupation funktion fonction cargo qualifica stanowisko "
    "직위 職種 职称"
)
TEAM_WORDS = vocabulary.TEAM - among("group grup kelompok band unit ward ruang") | among("teams équipe zespół ploeg")
NO = among("no n 0 false tidak t bukan")


def columns() -> dict[str, ListColumn]:
    first = "firstday start startdate joins joined joiningdate datejoined hiredate haripertama mulai tmt tanggalmasuk"
    last = "lastday end enddate leaves left leavingdate leavedate dateleft hariterakhir selesai tanggalkeluar"
    hours = "hours hoursaweek hoursperweek hrs weeklyhours contracthours contractedhours"
    hours += " jam jamkerja jamseminggu jamperminggu"
    return {
        "name": ListColumn(_("Name"), vocabulary.NAME, words),
        "id": ListColumn(_("Staff id"), vocabulary.ID),
        "groups": ListColumn(_("Groups"), among("groups group skills skill kelompok grup keahlian")),
        "share": ListColumn(
            _("Contract"), among("contract share contractshare fte wte percent kontrak porsikontrak etat")
        ),
        "joins_on": ListColumn(_("First day"), among(first)),
        "leaves_on": ListColumn(_("Last day"), among(last)),
        "role": ListColumn(
            _("Role"), among("role jobtitle position post grade band jabatan peran posisi"), words=ROLE_WORDS
        ),
        "hours": ListColumn(_("Hours a week"), among(hours), words=HOURS_WORDS),
        "in_charge": ListColumn(_("In charge"), IN_CHARGE_WORDS),
        "phone": ListColumn(_("Phone"), phones.HEADINGS),
        "team": ListColumn(_("Team"), TEAM_WORDS),
        "hired": ListColumn(
            _("Hired for"), among("hiredfor shift shifts daysornights dayornight daynight khususdinas")
        ),
    }


def free_ids(taken: Collection[str]) -> Iterator[str]:
    folded = set(map(bare, taken))
    return (code for suffix in count(1) if (code := f"n{suffix:02}") not in folded)


def in_counting_order(name: str) -> Any:
    """A key by which "Team 2" comes before "Team 10"."""
    return alphabetical(re.sub(r"\d+", lambda digits: digits[0].zfill(4), name))


def hours_in(text: str) -> float | None:
    """The hours in a text such as "37.5", "37,5 hrs/week" or "37:30"."""
    text = re.sub(r"\s*(h|hrs?|hours?|jam|std)\b[^\d]*$", "", text, flags=re.IGNORECASE)
    clock = re.fullmatch(r"(\d\d?)[:h]([0-5]\d)(:00)?", text)
    return round(int(clock[1]) + int(clock[2]) / 60, 2) if clock else number(text)


class StaffImport(Import):
    title = gettext_lazy("Import a staff list")
    lead = gettext_lazy(
        "A row for each nurse, under headings such as Name, Role, Hours, In charge and First day. Names are enough. "
        "Nurses who are here already are brought up to date, and no one is removed."
    )

    def read(self) -> None:
        self.names = Names(self)
        listing = self.listing = Listing(self, self.tables(), columns())
        listing.need("name")
        if unread := listing.unread():
            self.report.warnings.append(_("These columns are not read: %(names)s.") % {"names": quoted(unread, 10)})
        self.rows = list(listing.rows())
        if len(self.rows) > limits.PEOPLE:
            raise InputError(_("A ward is limited to %(most)s people.") % {"most": limits.PEOPLE})
        self.dates = listing.dates(self.rows, "joins_on", "leaves_on")
        self.phones = phones.phones_in(listing, self.rows)
        shares = [number(listing.text(row, "share")) for row in self.rows]
        given = [share for share in shares if share is not None]
        self.in_fractions = all(share <= 2 for share in given)
        has_percents = any("%" in listing.text(row, "share") for row in self.rows)
        self.in_hours = bool(given) and not (has_percents or self.in_fractions) and max(given) <= MOST_WEEKLY
        self.same = {row: self.same_as(row) for row in self.rows}
        self.unnamed = UnnamedNurses(self.listing, self.same)

    def same_as(self, row: int) -> Nurse | None:
        """The nurse whom a row is about, if any. It asks if the name fits several, or resembles an unlisted nurse's."""
        name, key = self.listing.text(row, "name"), self.listing.text(row, "id")
        people, remembered = self.names.people, self.names.nurses.get(self.names.remembered.get(bare(name), ""))
        found = people.ids.find(key) or people.find(name)
        if len(found) == 1:
            return found[0]
        if remembered or len(self.questions["names"]) >= MOST_QUESTIONS or len(self.names.nurses) > 2 * MOST_QUESTIONS:
            return remembered
        listed = {bare(self.listing.text(other, "name")) for other in self.rows}
        if not found and (near := people.names.nearest(name)) and bare(near) not in listed:
            found = people.find(near)
        if not found:
            return None
        options = [(NEW, _("Someone new")), *((nurse.pk, f"{nurse} ({nurse.code})") for nurse in found)]
        field = key_of("name", f"{name} {key}")
        nurse = self.names.nurses.get(self.ask(field, must_choose(name, options), NEW if len(found) == 1 else ""))
        note = _("%(location)s; perhaps %(name)s") % {"location": self.listing.table.location(row), "name": found[0]}
        self.questions["names"].append(PreviewQuestion(name, note, [self[field]], is_guess=True))
        return nurse

    def store(self) -> str:
        if self.ward.nurses.own().count() != len(self.names.nurses):
            raise InputError(_("The staff has just changed. Please look again."))
        self.groups, self.recoded = groups_of(self.ward), dict[str, str]()
        self.ids = set(self.ward.nurses.values_list("code", flat=True))
        self.free_ids = free_ids({*self.ids, *self.groups, *(self.listing.text(row, "id") for row in self.rows)})
        outcomes = self.save_all()
        self.unnamed.settle(self.recoded)
        self.store_roles()
        self.store_teams()
        self.store_hiring()
        unshown = ("role", "team", "hired", "hours", "in_charge", *(() if self.phones else ["phone"]))
        name, *others = (column.label for key, column in columns().items() if key not in unshown)
        self.report.headings = [name, _("Result"), *others]
        self.report.facts.append(_("Nurses: %(new)s new, %(changed)s changed, %(same)s as they were.") % outcomes)
        return reverse("nurses", args=[self.ward.pk])

    def save_all(self) -> dict[str, int]:
        """Saves each person on the list, and counts the outcomes. Raises InputError."""
        outcomes, problems, firsts = {"new": 0, "changed": 0, "same": 0}, [], self.first_rows()
        listed = {group for row in self.rows for group in self.groups_in(row)}
        replaced = self.unnamed.give_out([row for row, first in firsts.items() if first == row], listed)
        for row, first in firsts.items():
            try:
                if first == row:
                    outcome = self.save(replaced.get(row) or self.same[row] or Nurse(ward=self.ward), row)
                    outcomes[outcome] += 1
                else:
                    self.leave_out_repeat(row, first)
            except InputError as error:
                problems += error.problems
        if len(self.ids) > limits.PEOPLE:
            problems.append(_("A ward is limited to %(most)s people.") % {"most": limits.PEOPLE})
        if problems:
            raise InputError(*problems)
        return outcomes

    def store_roles(self) -> None:
        listed = [role for row in self.rows for role in self.named(row, "role")]
        roles = list(dict.fromkeys([*self.ward.staff_roles, *listed]))
        if len(roles) > MOST_ROLES:
            self.report.warnings.append(_("There are too many roles for a column each. Choose them under Cover."))
        else:
            Ward.objects.filter(pk=self.ward.pk).update(staff_roles=roles)

    def store_teams(self) -> None:
        listed = {team for row in self.rows if (team := self.team_in(row))}
        teams = [*self.ward.teams, *sorted(listed.difference(self.ward.teams), key=in_counting_order)]
        if len(teams) > MOST_TEAMS:
            self.report.warnings.append(_("A ward is limited to %(most)s teams.") % {"most": MOST_TEAMS})
        elif listed:
            Ward.objects.filter(pk=self.ward.pk).update(teams=teams)
            self.report.facts.append(_("Its teams are %(teams)s.") % {"teams": ", ".join(teams)})

    def store_hiring(self) -> None:
        """Adds the rules that keep people to days or to nights, and warns of cells that say neither."""
        said = {row: text for row in self.rows if (text := self.listing.text(row, "hired")) and text not in BLANKS}
        for hired in (HiredFor.DAYS, HiredFor.NIGHTS):
            is_listed = any(hired_for(text) is hired for text in said.values())
            if is_listed and (rule := keep_to_their_shifts(self.ward, hired, group_for(hired, self.ward, self.groups))):
                self.report.facts.append(_("The rule “%(name)s” is added.") % {"name": rule})
        if unread := [row for row, text in said.items() if not hired_for(text)]:
            why = _("%(location)s: only Days, Nights or Either is read in this column, and not %(texts)s.")
            texts = quoted(list(dict.fromkeys(said[row] for row in unread)), 5)
            self.report.warnings.append(why % {"location": self.listing.location(unread[0], "hired"), "texts": texts})

    def team_in(self, row: int) -> str:
        """The first name in a row's Team column. What stands there for the head, or for no team, is none."""
        team = next(iter(self.named(row, "team")), "")
        is_role = team in (*self.ward.staff_roles, *self.named(row, "role")) or vocabulary.says(team, vocabulary.HEAD)
        return "" if is_role or team in BLANKS else team

    def first_rows(self) -> dict[int, int]:
        """The first row about the same person, for each row."""
        text, seen = self.listing.text, dict[object, int]()
        return {r: seen.setdefault(self.same[r] or bare(text(r, "id") or text(r, "name")), r) for r in self.rows}

    def leave_out_repeat(self, row: int, first: int) -> None:
        """Leaves out a second row about one person. Raises InputError if it differs from the first."""
        table, text = self.listing.table, self.listing.text
        differing = [key for key in self.listing.columns if bare(text(row, key)) != bare(text(first, key))]
        if differing:
            why = _("%(location)s: the same person as in %(first)s. Two people of one name need an id each.")
            if text(row, "id") and "id" not in differing:
                why = _("%(location)s: the same id as in %(first)s, with other details.")
            raise InputError(why % {"location": table.location(row), "first": table.location(first)})
        self.leave_out(table, row, _("a repeat"))

    def save(self, nurse: Nurse, row: int) -> str:
        """Stores a row in a nurse. Returns the outcome: "new", "changed" or "same". Raises InputError."""
        stored = deepcopy(nurse) if nurse.pk else None
        nurse.take(nurse.on(self.ward.today).terms)  # a list says how things stand today, whatever is to change later
        shown = deepcopy(nurse) if stored else None
        values, old_code = self.values(nurse, row), nurse.code
        changes = {key: value for key, value in values.items() if getattr(nurse, key) != value}
        phone = self.phones.get(row, "")
        has_new_phone = phones.is_new(phone, nurse.person.phone if stored else "") and not nurse.has_left
        if self.same[row]:
            outcome = "changed" if changes or has_new_phone else "same"
            self.warn(nurse, values["name"], row)
        else:
            outcome = "new"
            nurse.code = self.listing.text(row, "id") or old_code or next(self.free_ids)
            self.ids.discard(old_code)
        for key, value in changes.items():
            setattr(nurse, key, value)
        settle_contract(nurse, shown, self.ward.today)
        settle_spells(nurse, stored)
        self.check(nurse, row)
        if stored and shown:
            nurse.set_lines(with_undated(stored, nurse.terms_unlike(shown)))
            if when := first_past_change(nurse, stored):
                advice = _("Correct the past on the nurse's page.")
                raise InputError(f"{self.listing.table.location(row)}: {past_refusal(when)} {advice}")
        if outcome != "same":
            nurse.save()
        if has_new_phone:
            nurse.person.set_phone(phone)
        if old_code not in ("", nurse.code):
            self.recoded[old_code] = nurse.code
        self.ids.add(nurse.code)
        self.groups = list(dict.fromkeys([*self.groups, *nurse.groups]))
        self.show(nurse, outcome, phone)
        return outcome

    def show(self, nurse: Nurse, outcome: str, phone: str) -> None:
        days = (span(when, when) if when else "" for when in (nurse.joins_on, nurse.leaves_on))
        result = {"new": _("New"), "changed": _("Changed"), "same": _("No change")}[outcome]
        now = nurse.on(self.ward.today)
        hours = now.hours_a_week
        contract = f"{now.share}%" if hours is None else _("%(hours)s a week") % {"hours": hours_in_words(hours)}
        cells = [nurse.name, result, nurse.code, ", ".join(now.groups), contract, *days]
        self.report.rows.append([*cells, phone] if self.phones else cells)

    def warn(self, nurse: Nurse, name: str, row: int) -> None:
        """Warns where the file's name or id is not that of the nurse whom the row is taken for."""
        key = self.listing.text(row, "id")
        facts = {"location": self.listing.table.location(row), "nurse": nurse.name, "name": name, "id": nurse.code}
        if name != nurse.name:
            self.report.warnings.append(_("%(location)s: %(nurse)s (%(id)s) is renamed to %(name)s.") % facts)
        if key and bare(key) != bare(nurse.code):
            why = _("%(location)s: %(nurse)s keeps the id %(id)s; an id cannot be changed.")
            self.report.warnings.append(why % facts)

    def groups_in(self, row: int) -> list[str]:
        teams = (name for name in self.named(row, "team") if name not in BLANKS)
        groups = [*self.named(row, "role"), *self.named(row, "groups"), *teams]
        if (hired := hired_for(self.listing.text(row, "hired"))) in (HiredFor.DAYS, HiredFor.NIGHTS):
            groups.append(group_for(hired, self.ward, self.groups))
        mark = self.listing.text(row, "in_charge")
        if bare(mark) not in ("", *NO) or "✓" in mark:
            with self.ward.in_own_language():
                groups.append(next((name for name in self.groups if bare(name) in IN_CHARGE_WORDS), _("In charge")))
        return groups

    def named(self, row: int, key: str) -> list[str]:
        return typed_names(re.sub("[;|]", ",", self.listing.text(row, key)), self.groups)

    def values(self, nurse: Nurse, row: int) -> dict[str, Any]:
        """The fields that a row sets. A role, a team, or days or nights replaces the old; other groups are added."""
        name, roles = self.listing.text(row, "name"), self.named(row, "role")
        is_known_name = self.same[row] and bare(name) in ("", bare(nurse.name), bare(nurse.code))
        listed = self.groups_in(row)
        replaced = {*(self.ward.staff_roles if roles else ()), *(self.ward.teams if self.team_in(row) else ())}
        if hired_for(self.listing.text(row, "hired")):
            replaced.update(filter(is_hiring_group, nurse.groups))
        kept = (group for group in nurse.groups if group in listed or group not in replaced)
        groups = list(dict.fromkeys([*kept, *listed]))
        days = {key: self.dates[row, key] for key in ("joins_on", "leaves_on") if (row, key) in self.dates}
        return {**days, "name": nurse.name if is_known_name else name, "groups": groups, **self.contract(row)}

    def contract(self, row: int) -> dict[str, float]:
        """A row's contract, as `{"hours_a_week": …}` or else `{"share": …}` in percent. Raises InputError."""
        key = "share" if self.in_hours and "hours" not in self.listing.columns else "hours"
        if hours := self.listing.text(row, key):
            if (figure := hours_in(hours)) is None:
                why = _("%(location)s: %(text)s is not a number of hours, such as 37.5")
                raise InputError(why % {"location": self.listing.location(row, key), "text": quote(hours)})
            return {"hours_a_week": figure}
        if share := self.listing.text(row, "share"):
            if (figure := number(share.rstrip("% "))) is None:
                why = _("%(location)s: %(text)s is not a share of a full contract, such as 80 or 0.8")
                raise InputError(why % {"location": self.listing.location(row, "share"), "text": quote(share)})
            return {"share": round(figure * (100 if self.in_fractions and "%" not in share else 1))}
        return {}

    def check(self, nurse: Nurse, row: int) -> None:
        try:
            nurse.clean_fields(exclude=["ward"])
            if any(len(group) > limits.NAME_LENGTH for group in nurse.groups):
                raise ValidationError({"groups": _("A group's name is too long.")})
            if self.ids.intersection(nurse.groups) or nurse.code in (*self.groups, *nurse.groups):
                raise ValidationError({"groups": _("A group and a staff id cannot be the same.")})
            if not self.same[row] and nurse.code in self.ids:
                raise ValidationError({"code": _("Another nurse has this id.")})
            if nurse.joins_on and nurse.leaves_on and nurse.leaves_on < nurse.joins_on:
                raise ValidationError({"leaves_on": _("The last day is before the first.")})
        except ValidationError as error:
            columns = {"code": "id", "hours_a_week": "hours" if "hours" in self.listing.columns else "share"}
            found = ((columns.get(key, key), why[0]) for key, why in error.message_dict.items())
            raise InputError(*(f"{self.listing.location(row, key)}: {why}" for key, why in found)) from None
