"""What a new ward still needs before its first roster."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from wards.models import Ward
from wards.models.rules import COVER_KINDS
from wards.rules.cover import CoverTable


class NextStep(NamedTuple):
    why: str
    label: str
    path: str


def lacks_first_rules(ward: Ward) -> bool:
    return not ward.rules.exclude(kind__in=[*COVER_KINDS, "rotation"]).exists()


def next_step(ward: Ward) -> NextStep | None:
    """The first thing that a ward lacks, if it was set up step by step and has never published a roster."""
    if not ward.kind or ward.has_published:
        return None
    if not ward.shifts.exists():
        return NextStep(_("This ward has no shifts yet."), _("Next: the shifts"), reverse("add-shift", args=[ward.pk]))
    if not ward.nurses.exists():
        return NextStep(_("This ward has no staff yet."), _("Next: the staff"), reverse("import-staff", args=[ward.pk]))
    if CoverTable(ward).asks_for_no_one:
        return NextStep(_("No cover is asked for yet."), _("Next: the cover"), reverse("usual-cover", args=[ward.pk]))
    if lacks_first_rules(ward):
        why = _("This ward has no rules on rest or hours yet, so a roster could have anyone work every day.")
        return NextStep(why, _("Next: the rules"), reverse("rule-sets", args=[ward.pk]))
    has_pattern = ward.has_rotation or ward.weekend_turns
    if ward.teams and not has_pattern and not ward.periods.filter(drafts__isnull=False).exists():
        if ward.group_weekends:
            why = _("This ward has teams. If they take weekends in turn, say so before the first roster.")
            return NextStep(why, _("Set the turns"), reverse("turns", args=[ward.pk]))
        why = _("This ward has teams. If they go round a fixed cycle, enter it before the first roster.")
        return NextStep(why, _("Enter a rotation"), reverse("rotation", args=[ward.pk]))
    return None
