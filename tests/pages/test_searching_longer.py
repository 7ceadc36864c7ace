"""A roster with open shifts offers a longer search first, unless the shortage is proven."""

from rosters.models import Draft, Solve


def test_a_longer_search_comes_before_more_people_until_the_shortage_is_proven(small):
    small.draft()
    small.edit(small.head, ("ann", 1, "D", "OFF"))
    draft = Draft.objects.get()
    Draft.objects.update(origin=Draft.Origin.MADE, is_edited=False)
    values = {"case_data": draft.case_data, "status": "done", "has_roster": True, "time_limit": 30}
    Solve.objects.create(period=small.period, draft=draft, summary={"fewest_open": False}, **values)
    page = small.head.read("period", small.period)
    assert page.index("Search longer, for up to 90 s") < page.index("How many more people?")
    Solve.objects.update(summary={"fewest_open": True})
    page = small.head.read("period", small.period)
    assert "Search longer" not in page and "How many more people?" in page
