from datetime import UTC, datetime

import pytest

from changes.attention.keeping import catch_up
from changes.attention.listing import attention_for
from tests.small_ward import day
from wards.models import Person


def at(number, hour, minute=0):
    return datetime(2099, 6, number, hour, minute, tzinfo=UTC)


def listed(ward, kind=None):
    return [item.text for item in attention_for(ward) if kind in (None, item.kind)]


def mark_absent(head, nurse, first, last, **more):
    kind = head.ward.leave_kinds.get(is_planned=False)
    return head.send("mark-absent", nurse=nurse.pk, kind=kind.pk, first_day=day(first), last_day=day(last), **more)


def with_hr_id(nurse):
    """Gives the nurse an HR id, and returns their address in the API."""
    Person.objects.filter(pk=nurse.person_id).update(hr_id=nurse.code)
    return f"staff/{nurse.code}"


def reply(head, answer):
    """Presses that button on the ward's home, and returns the page that it leads to."""
    item = next(item for item in attention_for(head.ward) if answer in item.answers)
    page = head.read("today")
    assert f'name="item" value="{item.key}"' in page and f'name="answer" value="{answer}"' in page
    return head.send("settle", item.period, item=item.key, answer=answer)


def heard(visitor):
    """The visitor's notices since this was last asked."""
    notices = visitor.account.notices.order_by("pk")
    found = "\n".join(f"{each.title}\n{each.body}" for each in notices)
    notices.delete()
    return found


@pytest.fixture
def live(small):
    """The small ward, with its week published and nothing unread."""
    small.publish()
    catch_up()
    small.told()
    return small
