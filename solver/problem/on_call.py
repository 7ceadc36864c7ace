"""What can be wrong with a case's added duties, such as on-call after a shift. `Frame.combined` has their states."""

from collections.abc import Iterator
from datetime import date

from core import limits
from core.errors import quote, unknown
from solver.problem.fields import LEAVE, OFF
from solver.problem.frame import Frame, alone
from solver.problem.shifts import Shift


def added_duty_problems(case: Frame) -> Iterator[tuple[list[str | int], str]]:
    """Each problem with an `on_top_of`, and its location. The case's codes and families must be sound."""
    taken = {code: f"the shift {quote(code)}" for code in case.shift}
    taken |= {name: f"the family {quote(name)}" for name in case.families}
    for index, duty in enumerate(case.shifts):
        if duty.on_top_of is not None:
            for why in list(own_problems(case, duty)) or clashes(case, duty, taken):
                yield ["shifts", index, "on_top_of"], why
    if (states := len(case.shifts) - len(case.added) + len(case.combined)) > limits.SHIFTS:
        why = f"with the added duties these make {states:,} states, which is past the limit of {limits.SHIFTS}"
        yield ["shifts"], f"{why}; name fewer in on_top_of"


def own_problems(case: Frame, duty: Shift) -> Iterator[str]:
    if not duty.on_top_of:
        yield "needs at least one shift, or OFF"
    if duty.elsewhere or duty.extra:
        yield 'cannot be given together with "elsewhere" or "extra"'
    for code in case.beneath(duty):
        if code == LEAVE:
            yield "no duty can be added to LEAVE"
        elif code in case.added:
            yield f"{quote(code)} is an added duty itself, and a day holds only one"
        elif code in case.elsewhere | case.extra:
            yield f"{quote(code)} is not one of this ward's own shifts"
        elif code in case.shift:
            yield from overlap(duty, case.shift[code])
        elif code != OFF:
            yield unknown("shift", code, [*case.shift, *case.families, OFF])


def overlap(duty: Shift, shift: Shift) -> Iterator[str]:
    """The first overlap of two duties that begin on one date, at any of the times that they have had."""
    for until in [date.max, *(times.until for times in (*duty.earlier, *shift.earlier))]:
        one, other = duty.on(until), shift.on(until)
        if one.span[0] < other.span[1] and other.span[0] < one.span[1]:
            when = "" if until == date.max else f", until {until}"
            yield f"{one.start} to {one.end} overlaps {quote(shift.code)}, {other.start} to {other.end}{when}"
            return


def clashes(case: Frame, duty: Shift, taken: dict[str, str]) -> Iterator[str]:
    """The names of a duty's states that mean something else already. It adds its own to `taken`."""
    for base in case.beneath(duty):
        both = f"{quote(duty.code)} on top of {quote(base)}"
        for name, meaning in ((f"{base}+{duty.code}", both), (alone(base), f"{quote(base)} with nothing added")):
            if taken.setdefault(name, meaning) != meaning:
                yield f"{meaning} is written {quote(name)}, and so is {taken[name]}; choose another code"
