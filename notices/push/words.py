"""What a push says. A locked phone shows it to anyone, so it is made of fixed sentences, and of nothing in a notice."""

from collections.abc import Sequence

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

SOMETHING = gettext_lazy("You have a new notice")
KINDS_BY_HEADLINE = (
    (gettext_lazy("A ward asks if you can come in"), ["come_in"]),
    (gettext_lazy("A call-out cuts into someone’s rest"), ["call_out_cuts_rest"]),
    (gettext_lazy("Can you take an open shift?"), ["shifts_open"]),
    (gettext_lazy("Your shifts have changed"), ["roster_changed", "in_charge", "not_in_charge", "post_changed"]),
    (gettext_lazy("A roster is published"), ["roster_published"]),
    (gettext_lazy("There is a note on one of your days"), ["note_written"]),
    (gettext_lazy("A colleague offers you a swap"), ["swap_offered"]),
    (gettext_lazy("There is news of a swap or an offer"), ["swap_moved"]),
    (gettext_lazy("There is news of a call-out"), ["call_out_logged", "call_out_withdrawn", "call_out_decided"]),
    (gettext_lazy("A roster needs attention"), ["needs_attention", "shift_given_back"]),
    (gettext_lazy("Cover has been found for a shift"), ["shift_covered"]),
    (gettext_lazy("There is news of a roster's approval"), ["approval_asked", "approval_decided", "approval_outdated"]),
    (gettext_lazy("You can enter your wishes"), ["sheet_open", "way_changed"]),
    (gettext_lazy("Your wishes are due soon"), ["deadline_near"]),
    (gettext_lazy("Your picks need a change"), ["line_incomplete"]),
    (gettext_lazy("There is news of your wishes"), ["deadline_changed", "sheet_changed", "period_removed"]),
    (
        gettext_lazy("There is news of your days"),
        ["leave_changed", "leave_decided", "leave_entered", "entitlement_changed"],
    ),
    (
        gettext_lazy("There is news of who is working"),
        [
            *("absence_decided", "absence_declined", "absence_entered", "absence_moved"),
            *("leave_asked", "leave_withdrawn", "loan_moved", "nurse_moves", "shifts_changed"),
        ],
    ),
    (SOMETHING, ["one_calendar"]),
)
HEADLINES = {about: headline for headline, kinds in KINDS_BY_HEADLINE for about in kinds}
"""The sentence for each template in `templates/notices/about/`, the most pressing first."""


def message(notices: Sequence[tuple[int, str]]) -> dict[str, str]:
    """One push for all these notices, each of which is given as its key and its template's name alone."""
    if len(notices) == 1:
        ((key, about),) = notices
        return {"title": str(HEADLINES.get(about, SOMETHING)), "body": "", "path": reverse("notice", args=[key])}
    kinds = {about for _key, about in notices}
    lines = [str(headline) for headline, own in KINDS_BY_HEADLINE if kinds.intersection(own)]
    title = _("New notices: %(count)s") % {"count": len(notices)}
    return {"title": title, "body": "\n".join(lines), "path": reverse("notices")}
