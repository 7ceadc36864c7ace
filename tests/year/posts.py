"""What must hold of posts and of who is in charge, whoever the site proposes."""

from itertools import combinations

from tests.year.hospital import head_of


def check_posts(h, period, items):
    """`items` are the API's shifts, each with its person's name."""
    book, ward = h.book, period.ward
    for day in period.days:
        for shift in ward.shifts:
            there = [each for each in items if (each["date"], each["code"]) == (str(day), shift.code)]
            for one, other in combinations((each for each in there if each["post"]), 2):
                is_handed_over = one["end"] <= other["start"] and other["is_extra"]  # to the relief of someone ill
                assert one["post"] != other["post"] or is_handed_over, f"a post is held twice: {one} and {other}"
            crew = book.crew(ward, day, shift)
            held = {each["name"]: each["post"] for each in there if each["post"] and each["name"] in crew}
            leaders = [each["name"] for each in there if each["is_in_charge"]]
            what = f"{shift.name} on {day} on {ward}, with {held} and {leaders}"
            assert len(leaders) <= 1 and set(leaders) <= set(crew), f"who is in charge of {what}"
            if ward.span(day, shift)[1] <= h.now:
                before = h.past_posts.setdefault((ward, day, shift.code), {})
                moved = [name for name in crew if before.get(name, held.get(name)) != held.get(name)]
                assert not moved, f"past posts have moved from {before}: {what}"
                h.past_posts[ward, day, shift.code] = {name: held.get(name) for name in crew}
            else:
                check_choices(h, (ward, day, shift.code), crew, held, leaders, what)


def check_choices(h, key, crew, held, leaders, what):
    """A choice holds while its person is on the shift. Without one, all posts that can be are filled."""
    ward, _day, _code = key
    if key not in h.chosen:
        skilled = sum(h.book.roles[name] == "RN" for name in crew)
        able = sum(not skill for _name, skill in ward.posts) + min(1, skilled)
        assert len(held) == min(len(crew), able), f"a post could be filled: {what}"
    for post, name in h.chosen.get(key, {}).items():
        is_kept = leaders == [name] if post is None else held.get(name) == post
        assert is_kept, f"the head chose {name} for {post or 'in charge'}: {what}"


def by_post(h, period):
    """No one who is away has a post in a shift that is to come."""
    if not (ward := period.ward).posts:
        return
    for week in h.get(head_of(ward), f"{h.url('by-post', period)}?week=all").context["shown"]:
        for table in week.shifts:
            shift = next(each for each in ward.shifts if table.label.startswith(each.name))
            for post, cells in table.rows:
                for day, cell in zip(week.days, cells, strict=True):
                    away = {hand.nurse.name for hand in cell.hands} - set(h.book.crew(ward, day, shift))
                    assert not away or ward.span(day, shift)[0] <= h.now, f"{away} has {post} on {day}, and is away"


def forget_choices(h):
    """Those whose person has left the shift."""
    for (ward, day, code), choices in h.chosen.items():
        crew = h.book.crew(ward, day, ward.shift(code))
        for post in [post for post, name in choices.items() if name not in crew]:
            del choices[post]
