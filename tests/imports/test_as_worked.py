"""A roster that is imported after its period is a record, whose breaches no one can mend."""

from datetime import UTC, datetime, time

import pytest

from tests.small_ward import day


@pytest.mark.parametrize(("today", "is_over"), [(7, False), (8, True)])
def test_a_period_that_is_over_is_published_as_it_was_worked(small, time_machine, today, is_over):
    draft = small.draft(ann="DDDDD..")
    small.period.drafts.update(origin="import")
    time_machine.move_to(datetime.combine(day(today), time(12), UTC))
    small.head.force_login(small.head.account)
    page = small.head.read("draft", small.period, draft.number)
    assert ("publish it as it was worked" in page, "Mend 1 hard breach first" in page) == (is_over, not is_over)
    form = small.head.get(small.head.url("publish", small.period, draft.number)).context["form"]
    assert form["reason"].value() == ("Imported as it was worked" if is_over else None)
