import gc
import weakref

from roster_site.command.pages import PAGES_BETWEEN_FULL_COLLECTIONS, collect_garbage


class Knot:
    def __init__(self):
        self.own = self


def test_a_pages_garbage_goes_after_it_and_what_a_cache_drops_goes_in_time():
    cached = Knot()
    of_page, of_cache = weakref.ref(Knot()), weakref.ref(cached)
    collect_garbage()
    assert (of_page(), of_cache()) == (None, cached)
    gc.collect()  # it is now among the oldest
    del cached
    for _page in range(PAGES_BETWEEN_FULL_COLLECTIONS + 1):
        collect_garbage()
    assert of_cache() is None
