"""The kinds of record in the trail. Each model's `watched` lists the fields whose changes are recorded."""

from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from accounts.models import Account, Identity, Invitation
from core.watching import Watched
from hospital.models import Token
from rosters.models import (
    Adjustment,
    Approval,
    Call,
    CallOut,
    Closing,
    Correction,
    Draft,
    Edit,
    Note,
    Swap,
    Version,
    Waiver,
)
from wards.models import (
    CoverChange,
    Goal,
    Holiday,
    Leave,
    LeaveKind,
    Limit,
    Loan,
    Nurse,
    OwedKind,
    OwedOpening,
    OwnEntitlement,
    Period,
    Post,
    Role,
    Rule,
    Shift,
    Ward,
    WardMove,
)

TOPICS = {
    "rules": _("Rules"),
    "goals": _("Goals and weights"),
    "leave": _("Leave"),
    "rosters": _("Rosters"),
    "hours": _("Hours"),
    "roles": _("Accounts and access"),
    "nurses": _("Nurses"),
    "shifts": _("Shifts"),
    "settings": _("Settings"),
}


class Thing(NamedTuple):
    model: type[Watched]
    label: Any
    topic: str
    name: str = ""  # the path of attributes from a record to what it is called
    ward: str = "ward_id"  # the path to its ward's key
    period: str = ""  # the path to its period
    shown: tuple[str, ...] = ()  # the fields that are shown even when they have not changed
    tells_removal: bool = True


IN_PERIOD: dict[str, Any] = {"ward": "period.ward_id", "period": "period"}
IN_DRAFT: dict[str, Any] = {"ward": "draft.period.ward_id", "period": "draft.period"}

THINGS = {
    "rule": Thing(Rule, _("Rule"), "rules", "name"),
    "coverchange": Thing(CoverChange, _("Cover"), "rules", "rule.name", shown=("date",), **IN_PERIOD),
    "waiver": Thing(Waiver, _("Exception"), "rules", "nurse.name", shown=("rule", "last_day"), **IN_PERIOD),
    "goal": Thing(Goal, _("Goal"), "goals", "name"),
    "leave": Thing(Leave, _("Leave"), "leave", "nurse.name", "nurse.ward_id", shown=("kind", "first_day", "last_day")),
    "leavekind": Thing(LeaveKind, _("Kind of leave"), "leave", "name"),
    "ownentitlement": Thing(
        OwnEntitlement, _("Own entitlement"), "leave", "nurse.name", "nurse.ward_id", shown=("kind", "first_day")
    ),
    "period": Thing(Period, _("Period"), "rosters"),
    "draft": Thing(Draft, _("Draft"), "rosters", tells_removal=False, **IN_PERIOD),
    "edit": Thing(Edit, _("Edit to a draft"), "rosters", tells_removal=False, **IN_DRAFT),
    "version": Thing(Version, _("Published roster"), "rosters", **IN_PERIOD),
    "swap": Thing(Swap, _("Swap"), "rosters", "asker.name", **IN_PERIOD),
    "call": Thing(Call, _("Call for cover"), "rosters", "nurse.name", "nurse.ward_id", shown=("date", "shift")),
    "note": Thing(Note, _("Note"), "rosters", "whose", shown=("date", "audience")),
    "adjustment": Thing(Adjustment, _("Hours"), "hours", "nurse.name", "nurse.ward_id"),
    "callout": Thing(CallOut, _("Call-out"), "hours", "nurse.name", "nurse.ward_id", shown=("date", "start", "end")),
    "owedkind": Thing(OwedKind, _("Kind of owed day"), "settings", "name"),
    "owedopening": Thing(OwedOpening, _("Owed at the start"), "hours", "nurse.name", "nurse.ward_id", shown=("kind",)),
    "closing": Thing(Closing, _("Closing of a period"), "hours", **IN_PERIOD),
    "correction": Thing(Correction, _("Correction of the past"), "hours", "subject", tells_removal=False),
    "role": Thing(Role, _("Access"), "roles", "account.name"),  # the trail stores this key
    "account": Thing(Account, _("Account"), "roles", "name", ward=""),
    "invitation": Thing(Invitation, _("One-time link"), "roles", "account.name", ward="", tells_removal=False),
    "identity": Thing(Identity, _("Hospital sign-in"), "roles", "account.name", ward=""),
    "nurse": Thing(Nurse, _("Nurse"), "nurses", "name"),
    "limit": Thing(Limit, _("Limit"), "nurses", "nurse.name", "nurse.ward_id", shown=("kind",)),
    "loan": Thing(Loan, _("Loan"), "nurses", "nurse.name", "nurse.ward_id", shown=("ward", "first_day", "last_day")),
    "wardmove": Thing(WardMove, _("Move to another ward"), "nurses", "joined.name", "joined.ward_id"),
    "approval": Thing(Approval, _("Approval"), "rosters", tells_removal=False, **IN_PERIOD),
    "token": Thing(Token, _("Token for the API"), "roles", "name", ward=""),
    "shift": Thing(Shift, _("Shift"), "shifts", "name"),
    "post": Thing(Post, _("Post"), "shifts", "name"),
    "holiday": Thing(Holiday, _("Holiday"), "settings", "name", shown=("date",)),
    "ward": Thing(Ward, _("Ward"), "settings", "name", ward="pk"),
}
