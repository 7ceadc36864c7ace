"""Hours as people read and type them."""

import re
from decimal import Decimal

import pytest

from core.language import balance_in_words, clock_hours, hours_in_words, in_minutes, signed_clock_hours
from tests.filling import open_form
from tests.year import markup
from wards.forms.hours import HoursField


@pytest.mark.parametrize(
    ("hours", "expected"),
    [
        ("-3.14", ["−3 h 8 min", "3 h 8 min short", "−3:08", "−3:08"]),
        ("7.999", ["8 h", "8 h over", "8:00", "+8:00"]),
        ("-0.004", ["0 h", "0 h", "0:00", "0:00"]),
        ("0.33", ["20 min", "20 min over", "0:20", "+0:20"]),
    ],
)
def test_hours_are_written_to_the_minute(hours, expected):
    ways = (hours_in_words, balance_in_words, clock_hours, signed_clock_hours)
    assert [way(Decimal(hours)) for way in ways] == expected


def test_every_minute_survives_the_hundredths_and_the_field():
    field = HoursField()
    for minutes in range(-600, 600):
        assert in_minutes(round(minutes / 60, 2)) == minutes
        for stored in (minutes / 60, minutes / 100):
            assert field.clean(str(field.prepare_value(stored))) == stored


def rows_of(page, table):
    """The minutes in each cell of each row below the head, by the row's heading."""
    found = {}
    for row in markup.elements(markup.elements(page, "table", table)[0], "tr")[1:]:
        cells = map(markup.words, markup.elements(row, "td"))
        found[markup.words(markup.elements(row, "th")[0])] = [
            round(60 * markup.hours(cell)) if ":" in cell else 0 for cell in cells
        ]
    return found


def test_the_minutes_on_a_page_add_up_and_the_files_keep_their_decimals(ward):
    ward.change("shift", ward.shift("E"), hours="7:10")
    ward.change("nurse", ward.nurse(), hours_a_week="1:50")
    ward.publish(ada="E....E", bea="E")
    ward.away(6, 6, "Sickness")
    assert ward.paid("Contracted", "Hours worked", "Credited", "Balance") == (7.33, 7.17, 7.17, 7.01)

    page = ward.ada.read("hours-account", ward.period, ward.nurse())
    assert "7 h 10 min rostered" in page and "7 h above the contract of 7 h 20 min" in page
    *lines, total = rows_of(page, 'id="days"').items()
    assert [sum(own[column] for _title, own in lines) for column in range(3)] == total[1][:3] == [440, 430, 430]
    assert (lines[-2][1][3], lines[-1], total[1][3]) == (420, ("Rounding (1 min)", [0, 0, 0, 421]), 421)

    ada, bea, total = rows_of(ward.head.read("version-hours", ward.period, 1), 'class="list payroll"').values()
    assert total == [one + other for one, other in zip(ada, bea, strict=True)]
    assert (sum(ada[1:7]), ada[7:10], total[7]) == (430, [430, 430, 860], 860)


def test_paying_out_the_balance_as_it_is_shown_leaves_nothing(ward):
    ward.change("nurse", ward.nurse(), hours_a_week="1.215")
    ward.publish(ada="E")
    assert "Balance: 3 h 8 min over." in ward.ada.read("my-shifts")
    ward.record("paid_out", 2, "3:08", confirmed="")
    assert ward.paid("Paid out", "Balance") == (3.14, 0)


def test_a_contract_is_typed_and_shown_in_minutes_and_the_guard_says_them_too(ward):
    url = ward.admin.url("nurse", ward.nurse())
    stale = open_form(ward.admin, url)
    ward.change("nurse", ward.nurse(), hours_a_week="37:20")
    assert ward.filled(url)["hours_a_week"] in ("37:20", ["37:20"])
    ward.change("nurse", ward.nurse(), name="Ada B")
    assert ward.nurse().hours_a_week == 2240 / 60 and "37 h 20 min a week" in ward.head.read("staff")
    assert "is now “37:20”. You had put “30:30”." in stale.send(ward.admin, hours_a_week="30.5").text
    assert "or hours such as 7:30" in ward.edit("nurse", ward.nurse(), hours_a_week="37:60").text


def test_an_entitlement_has_minutes_only_in_hours(ward):
    kind = ward.ward.leave_kinds.first()
    assert "Days have no minutes" in ward.edit("leave-kind", kind, entitlement="20:30", unit="days").text
    for unit, typed in (("days", "20.5"), ("hours", "202:30")):
        ward.change("leave-kind", kind, entitlement=typed, unit=unit)
        assert re.search(rf'name="entitlement" value="{typed}"', ward.admin.read("leave-kind", kind))
