"""A release's addresses, form fields, columns, API and UIDs may be added to. Nothing is taken away."""

import json
from pathlib import Path

import pytest

from tests.markup import FullWard
from tests.releases.surface import beside_the_pages


def entries(surface):
    return {
        (sort, location, name)
        for sort, locations in surface.items()
        for location, names in locations.items()
        for name in names
    }


def lost_from(today):
    """What a release had and `today` lacks, of the sorts that `today` has."""
    kept = {path.parent.name: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*/surface.json")}
    assert kept.keys() >= {"0.1.0", "0.2.0"}
    lost = [(release, *entry) for release in kept for entry in entries(kept[release]) - entries(today)]
    return sorted((release, sort, *rest) for release, sort, *rest in lost if sort in today)


@pytest.mark.slow
def test_all_that_a_release_made_public_is_still_there(db):
    """But for the form fields, which `tests/roster_site/test_every_page.py` checks."""
    today = beside_the_pages(FullWard("en"))
    assert today.keys() == {"addresses", "columns", "api", "feeds"}
    assert lost_from(today) == []
