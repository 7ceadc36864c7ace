"""The column of phone numbers in a staff list."""

import re
from itertools import product

from django.utils.translation import gettext as _

from core.phones import dialled, read_phone
from imports.lists import Listing
from spreadsheets.vocabulary import among

PHONE_WORDS = (
    "phone telephone tel mobile mob cell cellphone mobilephone contactphone phonemobile mobiletel whatsapp wa "
    "telepon telpon telp tlp hp handphone ponsel seluler hpwa wahp telphp teleponhp hpaktif"
)
# Whole headings only: "Next of kin's phone" has the word too, and is someone else's number.
HEADINGS = among("contactnumber contactno nomorkontak nokontak") | frozenset(
    map("".join, product(("", "no", "nomor", "nomer"), PHONE_WORDS.split(), ("", "no", "number")))
)
FIGURE = re.compile(r"([1-9]\d*|[1-9]\d{0,2}(?:[.,]\d{3})+)(?:[.,]00?)?")
ROUNDED = re.compile(r"\d([.,]\d+)?E\+?\d+", re.IGNORECASE)
LEAVE_OUT, AS_THEY_ARE = "out", "same"
MOST_NAMED = 5


def phones_in(listing: Listing, rows: list[int]) -> dict[int, str]:
    """The number of each row that has a usable one. The preview warns of the others, and the rest is imported."""
    phones, figures = {}, {}
    for row in rows:
        text = listing.text(row, "phone").lstrip("'")  # a spreadsheet's mark for text
        if found := FIGURE.fullmatch(text):
            figures[row] = re.sub(r"\D", "", found[1])
        elif text.strip("-–"):
            phones[row] = text
    if figures:
        phones |= completed(listing, figures)
    usable = {}
    for row, text in sorted(phones.items()):
        try:
            if ROUNDED.fullmatch(text):
                raise ValueError(_("The spreadsheet has rounded it as a number. Type it again, in a column of text."))
            usable[row] = read_phone(text)
        except ValueError as error:
            facts = {"location": listing.location(row, "phone"), "why": error}
            listing.form.report.warnings.append(_("%(location)s: the phone number is left out. %(why)s") % facts)
    return usable


def completed(listing: Listing, figures: dict[int, str]) -> dict[int, str]:
    """Asks about numbers that may have lost their first sign to a spreadsheet. Unless told, it leaves them out."""
    options = [
        (LEAVE_OUT, _("Leave them out")),
        ("0", _("Put 0 in front")),
        ("+", _("Put + in front")),
        (AS_THEY_ARE, _("They are right as they are")),
    ]
    label = _("Phone numbers with no 0 or + in front")
    answer = listing.form.choose("bare-phones", label, options, LEAVE_OUT)
    if answer != LEAVE_OUT:
        return {row: digits if answer == AS_THEY_ARE else answer + digits for row, digits in figures.items()}
    places = "; ".join(listing.location(row, "phone") for row in list(figures)[:MOST_NAMED])
    why = _(
        "Phone numbers left out: %(count)s (%(places)s). A spreadsheet drops the 0 or + from what it takes for a "
        "number. Say what they need, under “%(label)s”."
    )
    listing.form.report.warnings.append(why % {"count": len(figures), "places": places, "label": label})
    return {}


def is_new(phone: str, stored: str) -> bool:
    return bool(phone) and dialled(phone) != dialled(stored)
