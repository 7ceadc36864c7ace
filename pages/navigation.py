"""The places that a reader can go to, and the pages within each. A template names its `section`, and nothing more."""

from collections import Counter
from dataclasses import dataclass, field

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from accounts.models import Account
from changes.attention.items import Concern
from changes.attention.listing import counts_for
from pages.today.access import takes_calls
from wards.access import WardRequest
from wards.views.common import ward_url


@dataclass
class Destination:
    label: str
    url: str
    sections: tuple[str, ...]
    """The sections whose pages it stands for."""
    count: int = 0
    """How many things wait there for the reader."""
    within: list["Destination"] = field(default_factory=list)
    """A place's second level."""


@dataclass
class Navigation:
    places: list[Destination]
    section: str

    @property
    def second_level(self) -> list[Destination]:
        """The links within the current place, if there is a choice and the page is under one of them."""
        for place in self.places:
            if len(place.within) > 1 and any(self.section in link.sections for link in place.within):
                return place.within
        return []


def place(label: str, within: list[Destination], *others: str) -> Destination:
    """A place that opens at its first link. The `others` are its sections that have no second level."""
    sections = tuple(section for link in within for section in link.sections)
    return Destination(label, within[0].url, sections + others, sum(link.count for link in within), within)


def in_ward(request: WardRequest) -> list[Destination]:
    if not request.access.manages:
        return for_nurse(request)
    counts = counts_for(request.ward)
    return [
        Destination(_("Today"), ward_url(request, "today"), ("today",), counts.total()),
        roster(request),
        people(request),
        requests(request, counts),
        settings(request),
    ]


def for_nurse(request: WardRequest) -> list[Destination]:
    today = Destination(_("Today"), ward_url(request, "today"), ("today",))
    return [
        *([today] if takes_calls(request) else []),
        Destination(_("My shifts"), ward_url(request, "my-shifts"), ("my-shifts",)),
        Destination(_("Ward"), ward_url(request, "ward-roster"), ("ward-roster", "periods")),
        Destination(_("Wishes"), ward_url(request, "my-sheet"), ("sheet",)),
        requests(request, Counter()),
    ]


def roster(request: WardRequest) -> Destination:
    within = [Destination(_("Periods"), ward_url(request, "periods"), ("period-list",))]
    if request.access.nurse:
        within.append(Destination(_("My shifts"), ward_url(request, "my-shifts"), ("my-shifts",)))
        within.append(Destination(_("My wishes"), ward_url(request, "my-sheet"), ("sheet",)))
    # A period's own pages have no second level, so that the grid starts high.
    return place(_("Roster"), within, "periods", "ward-roster")


def people(request: WardRequest) -> Destination:
    is_admin = request.access.is_admin
    within = [Destination(_("Staff"), ward_url(request, "nurses" if is_admin else "staff"), ("nurses", "staff"))]
    if is_admin and request.ward.teams:
        within.append(Destination(_("Teams"), ward_url(request, "teams"), ("teams",)))
    else:
        within[0].sections += ("teams",)
    if is_admin:
        within.append(Destination(_("Accounts"), ward_url(request, "people"), ("people",)))
    if request.ward.is_in_a_hospital:
        within.append(Destination(_("Bank and loans"), ward_url(request, "loans"), ("loans",)))
    within.append(Destination(_("Fairness"), ward_url(request, "fairness"), ("fairness",)))
    return place(pgettext("place", "People"), within, "loans")


def requests(request: WardRequest, counts: Counter[Concern]) -> Destination:
    swaps = counts[Concern.SWAP] + counts[Concern.VOLUNTEER]
    within = [
        Destination(_("Leave"), ward_url(request, "leave"), ("leave",), counts[Concern.LEAVE]),
        Destination(_("Swaps"), ward_url(request, "swaps"), ("swaps",), swaps),
    ]
    if request.access.manages and request.ward.has_on_call_at_home:
        url = ward_url(request, "call-outs")
        within.append(Destination(_("Call-outs"), url, ("call-outs",), counts[Concern.CALL_OUT]))
    if not request.access.manages:
        within.append(Destination(_("Report sick"), ward_url(request, "report-sick"), ("report-sick",)))
    return place(_("Requests"), within, "report-sick", "call-outs")


def settings(request: WardRequest) -> Destination:
    within = [Destination(_("Cover"), ward_url(request, "usual-cover"), ("cover",)), *rules_and_rotation(request)]
    if request.access.is_admin:
        within += shifts_and_extras(request)
        within.append(Destination(_("Holidays"), ward_url(request, "holidays"), ("holidays",)))
        within.append(Destination(_("Ward"), ward_url(request, "settings"), ("settings",)))
    within.append(Destination(_("History"), ward_url(request, "trail"), ("trail",)))
    return place(_("Settings"), within)


def rules_and_rotation(request: WardRequest) -> list[Destination]:
    """The rotation and the turns each get a link once the ward has them. Until then they are under the rules."""
    ward, rules = request.ward, Destination(_("Rules and goals"), ward_url(request, "rules"), ("rules",))
    found, has_turns = [rules], ward.weekend_turns or ward.holiday_turns or ward.group_weekends
    for label, name, is_used in ((_("Rotation"), "rotation", ward.has_rotation), (_("Turns"), "turns", has_turns)):
        if is_used:
            found.append(Destination(label, ward_url(request, name), (name,)))
        else:
            rules.sections += (name,)
    return found


def shifts_and_extras(request: WardRequest) -> list[Destination]:
    """Posts and owed days each get a link of their own once the ward has some. Until then they are under Shifts."""
    ward, shifts = request.ward, Destination(_("Shifts"), ward_url(request, "shifts"), ("shifts",))
    found = [shifts]
    for label, name, is_used in ((_("Posts"), "posts", ward.has_posts), (_("Owed days"), "owed-days", ward.owes_days)):
        if is_used:
            found.append(Destination(label, ward_url(request, name), (name,)))
        else:
            shifts.sections += (name,)
    return found


def in_hospital(account: Account) -> list[Destination]:
    def link(label: str, name: str) -> Destination:
        return Destination(label, reverse(name), (name,))

    places = [link(_("Overview"), "overview"), link(_("Fill the gaps"), "plan")]
    if account.is_hospital_admin:
        staff = [
            link(_("Shared staff"), "shared-staff"),
            link(_("Bank"), "bank"),
            link(_("Nursing managers"), "managers"),
        ]
        places += [place(pgettext("place", "People"), staff), link(_("Other systems"), "tokens")]
    return places
