"""The sheet of wishes, blank, for a nurse who would rather use a pen."""

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from exports.paper import Key, Page, Paper, PaperLine, PaperMark, calendar_keys, days_of, dealt, stretches
from preferences.sheets import HIGHEST, WORDS
from wards.calendar.holidays import holidays_between
from wards.models import Period

PAGE_LINES = 10


def paper_sheet(period: Period) -> Paper:
    ward = period.ward
    days = days_of(period.dates, ward.weekend, holidays_between(ward, period.start, period.end))
    shifts = [(shift.name, f"{shift.start}–{shift.end}") for shift in ward.shifts.filter(is_manual=False)]
    boxes = [*shifts, (_("Day off"), ""), (_("I want this day off"), _("tick"))]
    if ward.wanted_days:
        boxes.insert(-1, (_("Wanted day"), _("tick")))
    scale = [Key(PaperMark(str(score), "shift"), str(words)) for score, words in enumerate(WORDS)]
    pages = []
    for stretch in stretches(period.days):
        blanks = [PaperMark(is_shaded=day.is_shaded) for day in days[stretch]]
        for group in dealt(boxes, PAGE_LINES):
            lines = [PaperLine(name, blanks, tag=tag) for name, tag in group]
            pages.append(Page(days[stretch], lines, [*scale, *calendar_keys(days[stretch])]))
    deadline = period.deadline and _("Hand in by %(date)s") % {"date": date_format(period.deadline, "l j F")}
    return Paper(
        title=f"{_('Form for wishes')}: {ward}, {period}",
        stamp=deadline or "",
        facts=[_("Hand your wishes in to the head of ward. Your colleagues do not see them.")],
        corner=_("Shift"),
        pages=pages,
        signers=[_("Nurse")],
        instructions=instructions(ward.allowance, ward.wanted_days),
    )


def instructions(allowance: int | None, wanted_days: int) -> list[str]:
    lines = [
        _("Write how much you would mind each shift, from 0 to %(highest)s. An empty box counts as 0.")
        % {"highest": HIGHEST},
        _("To ask for a day off, tick the last row. A score on “Day off” says that you would rather work."),
        _("Wishes are not promises; approved leave is. Ask for leave separately."),
    ]
    if allowance:
        words = _("Each day costs its highest score. Above %(allowance)s points in all, your scores are scaled down.")
        lines.append(words % {"allowance": allowance})
    if wanted_days:
        lines.append(_("Wanted days come before all wishes. Tick at most %(most)s.") % {"most": wanted_days})
    return lines
