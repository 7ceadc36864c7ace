"""Why someone is rung, in words."""

from collections.abc import Sequence
from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from changes.booking.second_duties import already_works
from changes.calls.contacts import Claim, Contact
from changes.calls.posts import PostFit, VacantPosts
from core.dates import day_name, written
from core.language import all_of, any_of, hours_and_minutes
from rosters.posts.lineup import DayPost
from rosters.words import Words
from solver.problem.fields import OFF
from solver.problem.traits import Breaks
from solver.scoring.checker import Finding
from wards.access import WardRequest
from wards.models import Nurse
from wards.rules.vocabulary import group_name

SLEEP = timedelta(hours=8)


class Reasons:
    """The words for one reader. The nurse in charge learns nothing of a colleague's hours, wishes, leave or limits."""

    def __init__(self, request: WardRequest, words: Words) -> None:
        self.words, self.is_head = words, request.access.manages
        self.ward_rules = set() if self.is_head else set(request.ward.rules.values_list("name", flat=True))

    def why(self, contact: Contact) -> str:
        if contact.beside:
            offer = _("has offered to take it") if contact.claim == Claim.HAS_OFFERED else ""
            return "; ".join(filter(None, [offer, already_works(contact.beside), turn(contact)]))
        return "; ".join(filter(None, [self.claim(contact), turn(contact), rest(contact)]))

    def claim(self, contact: Contact) -> str:
        if contact.claim == Claim.HAS_OFFERED:
            return _("has offered to take it")
        if contact.nurse.is_guest and contact.change.before == OFF:
            return guests_claim(contact)
        shift = {"shift": self.words.state(contact.change.before)}
        if contact.claim == Claim.SPARE:
            return _("would move from %(shift)s, which has one to spare") % shift
        if contact.change.before != OFF:
            return _("works %(shift)s that day too") % shift
        if not self.is_head:
            return _("off that day")
        if contact.claim == Claim.RATHER_NOT:
            return _("has asked not to work then")
        return hours(contact)

    def breaches(self, findings: Sequence[Finding]) -> list[str]:
        sentences = []
        for finding in findings:
            is_plain_to_see = finding.rule in self.ward_rules and finding.breaks in (Breaks.CELLS, Breaks.COVER)
            if self.is_head or is_plain_to_see or not finding.kind:
                sentences.append(self.words.breach(finding))
            else:
                sentences.append(_("It would break one of the ward's rules."))
        return list(dict.fromkeys(sentences))


def post_in_words(post: DayPost) -> str:
    if not post.skill:
        return post.name
    needs = _("needs %(skill)s") % {"skill": group_name(post.skill)}
    return f"{post.name} ({needs})"


def about_posts(contact: Contact, posts: VacantPosts) -> str:
    """What booking someone would do for the open posts that need a skill. Empty if there are none."""
    if not posts.skilled:
        return ""
    if contact.fit == PostFit.TAKES_IT:
        skills = posts.skills_of(contact.nurse)
        return _("Can take %(posts)s.") % {"posts": any_of(post.name for post in posts.skilled if post.skill in skills)}
    facts = {"posts": all_of(post.name for post in posts.skilled)}
    if contact.fit == PostFit.BY_EXCHANGE:
        return _("Cannot take %(posts)s, but would free a colleague on the shift who can.") % facts
    return _("%(posts)s would stay unfilled.") % facts


def guests_claim(contact: Contact) -> str:
    if contact.claim == Claim.BANK_FREE:
        return _("bank, and has said that they are free")
    return _("bank") if contact.nurse.source == Nurse.Source.BANK else _("from another ward, and off that day")


def hours(contact: Contact) -> str:
    """The balance of hours, to the nearest hour: the minutes make no difference to whom she rings."""
    if not (balance := round(contact.balance or 0)):
        return _("at their contract's hours")
    text = _("%(hours)s under contract") if balance < 0 else _("%(hours)s over contract")
    return text % {"hours": hours_and_minutes(balance)}


def turn(contact: Contact) -> str:
    if not contact.turn:
        return _("no extra shift lately") if contact.claim == Claim.IN_TURN else ""
    if contact.call and contact.turn.at == contact.call.rung_at:  # the page shows this very call beside it
        return ""
    text = _("last extra shift on %(day)s") if contact.turn.was_taken else _("said no for %(day)s")
    return text % {"day": day_name(contact.turn.date)}


def rest(contact: Contact) -> str:
    if not (work := contact.last_work):
        return ""
    end, today = timezone.localtime(work.end), timezone.localdate()
    facts = {"time": f"{end:%H:%M}", "day": written(end.date(), "l")}
    if not work.is_over:
        return (_("works until %(time)s") if end.date() == today else _("works until %(day)s, %(time)s")) % facts
    if work.shift.is_night and timezone.now() - work.end < SLEEP:
        return _("may be asleep, after a night until %(time)s") % facts
    if timezone.now() - work.end < timedelta(1):
        return (_("off since %(time)s today") if end.date() == today else _("off since %(day)s, %(time)s")) % facts
    return _("rested since %(day)s") % facts
