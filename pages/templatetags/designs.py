"""A designed rotation as the Rotation page draws it, and as its form reads it."""

from datetime import date, timedelta

from django import template

from grid.cells import colours
from pages.rotations.drawing import Block, CycleCell, CycleRow, in_blocks
from questions.kinds.rotation import RotationDesign
from solver.problem.fields import OFF
from solver.whatif.rotations.layout import MOST_TEAMS
from wards.rotations.lines import RotationLine, WardRotation
from wards.rotations.words import NameWords, text_of

register = template.Library()


@register.filter
def drawn(design: RotationDesign) -> list[Block]:
    """The cycle's rows. Of a line that many people step through, the first person's stands for all."""
    cycle, case = design.answer["cycle"], design.question.case
    day_one, colour, rows = date.fromisoformat(cycle["day_one"]), colours(case), []
    for who, states in cycle["rows"][: 1 if cycle["step"] and len(cycle["rows"]) > MOST_TEAMS else None]:
        cells = [CycleCell("·" if state == OFF else state, colour.get(state, "")) for state in states]
        rows.append(CycleRow(case.person[who].name or who if who in case.person else who, cells))
    return in_blocks([(day + 1, day_one + timedelta(day)) for day in range(len(rows[0].cells))], rows)


@register.filter
def as_typed(design: RotationDesign) -> str:
    cycle = design.answer["cycle"]
    day_one = date.fromisoformat(cycle["day_one"])
    lines = tuple(RotationLine(who, tuple((state,) for state in states), day_one) for who, states in cycle["rows"])
    return text_of(WardRotation(lines), NameWords(design.question.period.ward))
