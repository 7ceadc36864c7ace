"""Makes every query that a period's case needs, and gives a `PeriodData`. Each module reads one subject."""

from collections.abc import Collection

from django.utils.translation import gettext as _

from planning.inputs.data import Extent, PeriodData, StandingRules, Time, Titles
from planning.inputs.reading.calendar import PeriodCalendar
from planning.inputs.reading.days_off import days_off_elsewhere
from planning.inputs.reading.following import read_following
from planning.inputs.reading.hours import hours_due, past_hours
from planning.inputs.reading.leave import PeriodLeave
from planning.inputs.reading.ledger import carried_into
from planning.inputs.reading.manual_steps import with_manual_steps
from planning.inputs.reading.others import Abroad, Guests, Prospects, times_of
from planning.inputs.reading.owed import read_owed_days
from planning.inputs.reading.part_days import PeriodPartDays
from planning.inputs.reading.people import PeriodPeople
from planning.inputs.reading.record import PeriodRecord, published
from planning.inputs.reading.rules import PeriodRules, waivers
from planning.inputs.reading.turns import PeriodTurns
from rosters.record.elsewhere import untimed_hours
from rosters.record.own_times import OwnTimes
from solver.problem.fields import LEAVE
from solver.rules import KINDS
from solver.rules.naming import RuleData
from wards.models import Period
from wards.turns.asking import TurnDay

__all__ = ["published", "read_period"]


def read_period(period: Period, prospects: Prospects, only: Collection[int] | None = None) -> PeriodData:
    """Reads a period. With the ids of some people in `only`, it reads just enough to judge their hard rules."""
    rules = PeriodRules(period, hard_only=only is not None)
    record = PeriodRecord(period, rules, only)
    guests = Guests(period, record.memberships, record.lines, prospects)
    people = PeriodPeople(period, record.memberships, guests.nurses, rules.limits)
    planned_history = record.history(people.nurses)
    calendar = PeriodCalendar(period, rules, planned_history)
    leave = PeriodLeave(period, record, guests)
    abroad = Abroad(guests, people.nurses, calendar.shifts_by_id, rules.days_seen)
    history = record.with_extras(planned_history, abroad.stints)
    following = read_following(record, people.staff, rules, calendar.first_known)

    ward, terms, nurses = period.ward, period.ward.on(period.start), people.nurses
    shifts = list(calendar.shifts_by_id.values())
    part_days = PeriodPartDays(period, nurses, record.lines.record, OwnTimes(rules.limits), shifts)
    needs_balances = only is None or any(KINDS[rule["kind"]].is_fair for rule in rules.of_any_day)
    turns = PeriodTurns(people)
    own_turns, of_limits = turns.turns(), people.fixed_shifts(calendar.holidays)
    fixed_shifts = with_manual_steps(of_limits, period, people.staff, rules.by_id.values(), shifts)
    return PeriodData(
        extent=Extent(period.start, period.days),
        titles=titles(period, record.next_period if record.next_version else None),
        time=Time(ward.on(period.end).time_zone, terms.week_start),
        goals=[goal.as_data() for goal in ward.goals.all()],
        rules=StandingRules(rules.by_id, terms.cyclic, terms.weekend, float(terms.leave_hours)),
        earlier_rules=rules.earlier,
        cover=rules.cover,
        waivers=waivers(period),
        shifts=calendar.shifts,
        holidays=calendar.holidays,
        holidays_in_history=calendar.holidays_in_history,
        staff=people.members(),
        nurse_ids=[nurse.pk for nurse in nurses],
        earlier_groups=people.earlier_groups(),
        parts=people.uneven_parts(),
        sheets=people.sheets(),
        weekends=turns.weekends(),
        turns=own_turns,
        picks=people.picks() if only is None else {},
        credits=people.credits() if only is None else {},
        rotation_gives_way=period.is_published and has_strict_rotation(rules.of_any_day, own_turns),
        wanted=people.wanted() if only is None else {},
        fixed_shifts=fixed_shifts | guests.fixed_shifts(),
        leave=leave.spans,
        leave_within_totals=leave.within_totals,
        lost=leave.lost(nurses),
        published=record.lines_on(period.dates, nurses),
        history=history,
        history_as_announced=record.as_announced(history, nurses),
        away_before=[staff for staff, line in planned_history.items() if LEAVE in line and record.periods_before],
        ahead=record.ahead(),
        following=following,
        balances=carried_into(period) if needs_balances else {},
        dues=hours_due(period, people.staff, rules.of_any_day, record.lines, calendar),
        past_hours=past_hours(period, nurses, rules.of_any_day),
        untimed={staff: sorted(own.items()) for staff, own in untimed_hours(nurses, period.start, period.end).items()},
        guests={nurse.code: guests.guest(nurse, record.lines_ahead) for nurse in guests.nurses},
        stints=abroad.stints,
        own_times=part_days.laid_over(record.own_times(nurses, rules.limits, shifts)),
        ruled_out=dict(part_days.ruled_out),
        elsewhere=abroad.elsewhere(),
        days_off_elsewhere=days_off_elsewhere(period, nurses, abroad.work.memberships),
        owed_days=read_owed_days(period, nurses) if only is None else None,
        prospects=sorted({times_of([each], abroad.zone)[1] for each in prospects.dated_shifts}),
    )


def has_strict_rotation(rules: list[RuleData], turns: dict[str, list[TurnDay]]) -> bool:
    has_strict_turn = any(not turn.gives_way for own in turns.values() for turn in own)
    return has_strict_turn or any(rule["kind"] == "rotation" and not rule.get("goal") for rule in rules)


def titles(period: Period, published_next: Period | None) -> Titles:
    with period.ward.in_own_language():
        return Titles(
            case=f"{period.ward.name[:150]}, {period}",
            into_next_period=_(", into %(period)s") % {"period": published_next},
            on_another_ward=_("On another ward"),
            two_places=_("Never in two places at once"),
            rule_of=_("A rule of %(ward)s"),
            hours_on_loan=_("Hours on loan"),
            way_on=_("A lawful way into the next period"),
            extra_duty=_("Extra duty"),
            part_day=_("Away for part of the day"),
            picks=_("Picks"),
            picks_moved=_("Picks moved"),
            moves_shared=_("Moves shared fairly"),
            moves_piling_up=_("Moves piling up"),
            shares_without_picks=_("Too much for those without picks"),
            weekends_in_turn=_("Weekends in turn"),
            holidays_in_turn=_("Holidays in turn"),
            rotation_moves=_("Moves from the rotation"),
            wanted_day=_("Wanted day"),
            wanted_kept=_("Wanted days kept"),
            wanted_lost=_("Wanted days lost"),
            wanted_spread=_("Fair share of wanted days"),
        )
