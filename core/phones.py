"""Phone numbers: read as people type or paste them, kept in their own grouping, and dialled as digits."""

import re
import unicodedata
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

LONGEST = 40
FEWEST_DIGITS, MOST_DIGITS = 6, 15
OTHER_DASHES = "\N{MINUS SIGN}\N{KATAKANA-HIRAGANA PROLONGED SOUND MARK}"
SHAPE = re.compile(r"(\(?\+)?[0-9 ().-]+")
COUNTRY_AND_REST = re.compile(
    r"\+([17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]|\d{3})(\d*)"  # no code begins with another
)
KEEP_THEIR_ZERO = ("39", "225", "229", "241", "242", "378")
"""The countries, such as Italy, whose numbers can begin with 0 when they are dialled from abroad too."""


def plain(character: str) -> str:
    """A digit, dash or sign of any script in ASCII. An unseen mark, such as one for direction, is dropped."""
    category = unicodedata.category(character)
    if category == "Nd":
        return str(unicodedata.decimal(character))
    if category == "Pd" or character in OTHER_DASHES:
        return "-"
    if category == "Cf":
        return ""
    return unicodedata.normalize("NFKC", character) if category[0] in "PS" else character


def read_phone(text: str) -> str:
    """The number in a text, as it is stored and shown. Raises ValueError, whose message never repeats the text."""
    phone = " ".join("".join(map(plain, text)).split())
    if not phone:
        return ""
    if not SHAPE.fullmatch(phone) or dialled(phone).startswith("+0"):
        raise ValueError(_("Give one phone number in digits, with no words. A + can only begin a country's code."))
    if not FEWEST_DIGITS <= len(dialled(phone).removeprefix("+").removeprefix("00")) <= MOST_DIGITS:
        facts = {"fewest": FEWEST_DIGITS, "most": MOST_DIGITS}
        raise ValueError(_("A phone number has from %(fewest)s to %(most)s digits.") % facts)
    return phone if len(phone) <= LONGEST else dialled(phone)


def dialled(phone: str) -> str:
    """The digits to dial. The national zero in "+44 (0)20…" or "+62 0812…" is not among them."""
    if phone.lstrip("(").startswith("00"):
        phone = re.sub(r"\( ?0 ?\)", "", phone)
    digits = re.sub(r"[^0-9+]", "", phone)
    if (found := COUNTRY_AND_REST.fullmatch(digits)) and found[1] not in KEEP_THEIR_ZERO:
        return f"+{found[1]}{found[2].removeprefix('0')}"
    return digits


class PhoneField(forms.CharField):
    def __init__(self, *, disabled: bool = False) -> None:
        super().__init__(
            label=gettext_lazy("Phone"),
            help_text=gettext_lazy(
                "For ringing when a shift needs cover. Only heads, admins and the nurse in charge see it."
            ),
            required=False,
            disabled=disabled,
            widget=forms.TelInput({"autocomplete": "off", "dir": "ltr"}),  # or a head's browser offers her own
        )

    def to_python(self, value: Any) -> str:
        try:
            return read_phone(super().to_python(value) or "")
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
