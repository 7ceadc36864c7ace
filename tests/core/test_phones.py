import pytest

from core.phones import dialled, read_phone


@pytest.mark.parametrize(
    ("typed", "shown", "digits"),
    [
        (" 0812-5550  0101 ", "0812-5550 0101", "081255500101"),
        ("(021) 555.0101", "(021) 555.0101", "0215550101"),
        ("+44 (0)7700 900123", "+44 (0)7700 900123", "+447700900123"),
        ("0044 (0)7700 900123", "0044 (0)7700 900123", "00447700900123"),
        ("(+62) 0812 5550 0101", "(+62) 0812 5550 0101", "+6281255500101"),
        ("+353 (01) 555 0101", "+353 (01) 555 0101", "+35315550101"),
        ("+39 06 5550 0101", "+39 06 5550 0101", "+390655500101"),
        ("+1 202 555 0101", "+1 202 555 0101", "+12025550101"),
        ("\uff0b\uff18\uff11\u3000\uff19\uff10\u30fc\uff15\uff15\uff15\uff10", "+81 90-5550", "+81905550"),
        ("\u0660\u0665\u0660 \u06f5\u06f5\u06f5 0101", "050 555 0101", "0505550101"),
        ("\u202a+62\u00a0812\u20115550\u20110101\u202c\u200f", "+62 812-5550-0101", "+6281255500101"),
        ("\u200e ", "", ""),
    ],
)
def test_a_number_is_read_as_people_type_it(typed, shown, digits):
    assert (read_phone(typed), dialled(read_phone(typed))) == (shown, digits)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("555 0101 ext 12", "no words"),
        ("555 0101 / 555 0102", "one phone number"),
        ("0812+5550101", "can only begin"),
        ("+0812 5550101", "can only begin"),
        ("555 010\u00b2", "in digits"),
        ("*21*5550101#", "in digits"),
        ("0812", "from 6 to 15 digits"),
        ("---", "from 6 to 15 digits"),
        ("081255500101 081255500102", "from 6 to 15 digits"),
    ],
)
def test_anything_else_is_refused_with_its_cause(typed, cause):
    with pytest.raises(ValueError, match=cause):
        read_phone(typed)
