"""The nurses of a ward that was set up by their number alone: "Nurse 1", "Nurse 2" and so on."""

import re

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from wards.models import Nurse, Ward


def stand_in_name(number: object) -> str:
    return _("Nurse %(number)s") % {"number": number}


def unnamed_nurses(ward: Ward) -> list[Nurse]:
    """But for those with an account, a sheet, leave or a published roster: they are someone already."""
    names = set()
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            names.add(stand_in_name(0))
    unused = ward.nurses.filter(account=None, is_published=False, sheets=None, leave=None)
    return [nurse for nurse in unused if re.sub(r"\d+", "0", nurse.name) in names]
