"""The year's actions that change no one's hours: notes, posts, and who is in charge."""

from tests.year.actions import action, on
from tests.year.choosing import a_duty, days_near, one_of
from tests.year.hospital import SECRET, head_of


@action()
def write_notes(h):
    """One on someone's cell and one on the day: one for everyone, and the other for the head alone."""
    entry = a_duty(h, days_near(h, -1, 4)).entry
    ward, day = entry.ward, entry.day
    for name, audience in zip((entry.name, None), h.chance.sample(["head", "everyone"], 2), strict=True):
        text = f"{SECRET if audience == 'head' else 'Note'} {len(h.story)}."
        h.say(f"{ward} writes “{text}” on {on(day)}, about {name or 'the day'}.")
        url = f"{h.url('note', ward, day)}?staff={h.nurse(name, ward).code if name else ''}"
        assert h.fill(head_of(ward), url, text=text, audience=audience)
        h.notes[ward, name, day] = text
    if not entry.is_guest and h.book.contract(entry.name, ward, h.today):
        h.get(entry.name, h.url("my-day", ward, day))  # every page that a nurse gets is searched for the head's notes
    h.book.touch(entry.name, day)
    return True


def a_place(h, fits):
    """Someone's shift to come on a ward with posts. One with a colleague on it is picked first."""

    def is_open(duty):
        entry = duty.entry
        return entry.ward.posts and entry.shift.code and duty.start > h.now and fits(entry)

    def is_shared(duty):
        return is_open(duty) and len(h.book.crew(duty.entry.ward, duty.entry.day, duty.entry.shift)) > 1

    days = days_near(h, 0, 8)
    return a_duty(h, days, is_shared if any(map(is_shared, h.book.worked(h.book.names, days))) else is_open).entry


@action()
def give_a_post(h):
    entry = a_place(h, lambda _entry: True)
    name, ward, day, code = entry.name, entry.ward, entry.day, entry.shift.code
    period = h.book.period(ward, day)
    there = (each for each in h.read(ward, "shifts", period) if (each["date"], each["code"]) == (str(day), code))
    holders = {each["post"]: each["staff_id"] for each in there}
    taker = h.duty(entry).nurse
    post = one_of(h, (post for post, _skill in ward.posts if holders.get(post) != taker.code))
    h.say(f"{ward} gives {name} the post {post} on {on(day)}.")
    fields = {"shift": h.shift(ward, code), "post": h.stored(ward).posts.get(name=post).pk}
    fields |= {"taker": taker.pk, "holder": h.stored(ward).nurses.get(code=holders[post]).pk if post in holders else ""}
    assert h.send(head_of(ward), h.url("leaders", period, day), **fields)
    choices = h.chosen.get((ward, day, code), {})
    h.chosen[ward, day, code] = {post: name} | ({None: choices[None]} if None in choices else {})
    h.book.touch(name, day)
    return True


@action()
def put_in_charge(h):
    entry = a_place(h, lambda each: each.shift == each.ward.shifts[0] and h.book.roles[each.name] and not each.is_extra)
    name, ward, day = entry.name, entry.ward, entry.day
    h.say(f"{ward} puts {name} in charge on {on(day)}.")
    assert h.send(head_of(ward), h.url("leaders", h.book.period(ward, day), day), staff=h.duty(entry).nurse.code)
    h.chosen.setdefault((ward, day, entry.shift.code), {})[None] = name
    h.book.touch(name, day)
    return True
