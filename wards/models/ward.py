from datetime import date
from functools import cached_property
from typing import Self
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.dates import WEEKDAYS as WEEKDAY_NAMES
from django.utils.translation import gettext_lazy as _

from accounts.languages import current_language
from accounts.models import Account
from core import phones
from core.alphabet import Alphabetical
from core.columns import SchemaField
from core.dates import span
from core.watching import Watched, WatchedQuerySet
from solver.portfolio.members import Engine
from solver.problem.calendar import WEEKDAYS
from wards.models.dated import Dated
from wards.models.fields import AMOUNT, text_field, validate_year
from wards.models.schemas import EarlierWard, GroupWeekend, HolidayTurns, WeekendTurns, terms_in
from wards.models.shifts import families_of

ENGINES = {
    Engine.AUTO.value: _("Search and goal programme"),
    Engine.PYOMO.value: _("Goal programme alone"),
}
LEAVE_WEEKS = {
    7: _("Calendar days"),
    6: _("The working days of a six-day week, without holidays"),
    5: _("The working days of a five-day week, without holidays"),
}
MOVED_HOLIDAYS = {
    "both": _("Both days are holidays"),
    "moved": _("Only the day that it is moved to"),
    "own": _("Only its own day"),
}
WEEK_STARTS = dict(zip(WEEKDAYS, WEEKDAY_NAMES.values(), strict=True))
WEEK_HOURS = 168
MOST_WANTED_DAYS = 14


def usual_weekend() -> list[str]:
    return ["sat", "sun"]


class Ward(Dated):
    name = text_field(_("name"))
    time_zone = models.CharField(max_length=64, default="UTC")
    phone = models.CharField(_("phone"), max_length=phones.LONGEST, blank=True, default="")
    country = models.CharField(max_length=40, blank=True)  # such as "ID", or with a region "GB-ENG"
    weekend = SchemaField(list[str], default=usual_weekend)
    week_start = models.CharField(_("a week starts on"), max_length=3, choices=WEEK_STARTS, default="mon")
    full_time_hours = models.FloatField(
        _("full time, in hours a week"), default=40, validators=[MinValueValidator(1), MaxValueValidator(WEEK_HOURS)]
    )
    leave_week = models.PositiveSmallIntegerField(_("leave is counted in"), choices=LEAVE_WEEKS, default=7)
    counts_working_days = models.BooleanField(_("contracts are counted in working days"), default=False)
    owes_days = models.BooleanField(default=False)  # whether it has an `OwedKind`, which saves other wards a query
    has_posts = models.BooleanField(default=False)  # whether it has a `Post`, likewise
    period_weeks = models.PositiveSmallIntegerField(default=0)  # 0 for a month
    month_day = models.PositiveSmallIntegerField(default=1)  # the day on which a monthly period starts
    cyclic = models.BooleanField(default=False)
    leave_hours = models.FloatField(default=0, validators=AMOUNT)
    allowance = models.PositiveIntegerField(null=True, blank=True)
    engine = models.CharField(max_length=10, choices=ENGINES, default=Engine.AUTO.value)
    language = models.CharField(max_length=10, default=current_language)  # that of whoever set the ward up
    kind = models.CharField(max_length=40, blank=True, default="")  # what it was set up from, if step by step
    moved_holidays = models.CharField(
        _("where a holiday is moved off a weekend"), max_length=10, choices=MOVED_HOLIDAYS, default="both"
    )
    holiday_categories = SchemaField(list[str], verbose_name=_("other holidays"), default=list, blank=True)
    kept_holidays = SchemaField(  # lasting names; with none, all are kept
        list[str], verbose_name=_("the only public holidays that are kept"), default=list, blank=True
    )
    group_weekends = SchemaField(list[GroupWeekend], verbose_name=_("own weekends"), default=list, blank=True)
    weekend_turns = SchemaField(WeekendTurns, verbose_name=_("weekends in turn"), null=True, blank=True)
    holiday_turns = SchemaField(HolidayTurns, verbose_name=_("holidays in turn"), null=True, blank=True)
    staff_roles = SchemaField(list[str], verbose_name=_("roles"), default=list, blank=True)  # groups, senior first
    teams = SchemaField(list[str], verbose_name=_("teams"), default=list, blank=True)  # groups, in their order
    wanted_days = models.PositiveSmallIntegerField(
        _("wanted days for each nurse in a period"), default=0, validators=[MaxValueValidator(MOST_WANTED_DAYS)]
    )
    signers = SchemaField(list[str], verbose_name=_("signatures"), default=list, blank=True)
    earlier = SchemaField(list[EarlierWard], default=list, blank=True)
    looks_outward = models.BooleanField(_("use a bank, agencies and a nursing manager"), default=False)
    confirms_volunteers = models.BooleanField(_("the head confirms who takes an open shift"), default=True)
    head_start = models.PositiveSmallIntegerField(
        _("hours for which an open shift is the ward's own"), default=24, validators=[MaxValueValidator(WEEK_HOURS)]
    )
    needs_approval = models.BooleanField(_("the nursing manager approves each new roster"), default=False)
    charge_takes_calls = models.BooleanField(_("the nurse in charge takes sick calls"), default=False)

    dated = terms_in(EarlierWard)
    watched = (
        *("name", "phone", *dated, "period_weeks", "month_day", "engine", "staff_roles", "signers", "earlier"),
        *("looks_outward", "confirms_volunteers", "head_start", "needs_approval", "charge_takes_calls"),
        *("teams", "wanted_days"),
    )

    class Meta:
        ordering = [Alphabetical("name").asc(), "pk"]

    def __str__(self) -> str:
        return self.name

    def check_terms(self) -> None:
        """A ward that counts contracts in working days needs a working week, and leave that credits what a day asks."""
        for first, _last, then in self.stretches():
            if not then.counts_working_days:
                continue
            if then.leave_week == len(WEEKDAYS):
                fault = _("To count contracts in working days, count leave in a five- or six-day week.")
            elif then.leave_hours:
                fault = _(
                    "To count contracts in working days, set “Hours credited for a day of leave” to 0. "
                    "A day of leave is then worth a working day."
                )
            else:
                continue
            since = _("The terms from %(day)s do not fit.") % {"day": span(first, first)} if first else ""
            raise ValidationError(f"{since} {fault}".strip())

    def lock(self) -> None:
        """Locks the ward until the transaction ends, so that changes take turns. `wards.locking` has the order."""
        if not Ward.objects.filter(pk=self.pk).order_by().select_for_update(no_key=True).values_list("pk"):
            raise Ward.DoesNotExist

    @property
    def is_in_a_hospital(self) -> bool:
        """Whether the ward sees banks, loans and managers: it has asked to, or there are other wards."""
        return self.looks_outward or Ward.objects.exclude(pk=self.pk).exists()

    @cached_property
    def has_on_call_at_home(self) -> bool:
        """Whether the ward can have call-outs. `wards.access` reads it with the ward, so a page makes no query."""
        return self.shifts.filter(on_call="home").exists()

    @cached_property
    def has_rotation(self) -> bool:
        """Whether the ward has a rotation, or has had one. `wards.access` reads this too."""
        return self.rules.filter(kind="rotation").exists()

    def in_own_language(self) -> translation.override:
        """Switches to the ward's language, for words that are stored and so must not depend on who is reading."""
        return translation.override(self.language)

    def latest(self) -> Self:
        """The ward under its latest terms. It is a copy if the time zone has a history, since `zone` is today's."""
        has_one_zone = all(old.get("time_zone", self.time_zone) == self.time_zone for old in self.earlier)
        return self if has_one_zone else self.under({})

    @property
    def zone(self) -> ZoneInfo:
        """Today's time zone. A change of zone takes effect when its first day begins in the old zone."""
        for old in self.earlier:
            zone = ZoneInfo(old.get("time_zone", self.time_zone))
            if str(timezone.localdate(timezone=zone)) <= old["until"]:
                return zone
        return ZoneInfo(self.time_zone)

    @property
    def today(self) -> date:
        return timezone.localdate(timezone=self.zone)

    @property
    def first_weekday(self) -> int:
        return WEEKDAYS.index(self.week_start)

    @property
    def has_published(self) -> bool:
        return self.periods.filter(is_published=True).exists()

    @property
    def heads(self) -> list[Account]:
        """The accounts that decide for the ward: its heads, or else its admins, or else the hospital's admins.

        Accounts that are invited and have not joined are included, so that their notices wait for them. They cannot
        answer yet, so the next in line are included too.
        """
        active = Account.objects.filter(is_active=True)
        in_line = (
            active.filter(access_levels__ward=self, access_levels__kind=Role.Kind.HEAD),
            active.filter(access_levels__ward=self, access_levels__kind=Role.Kind.ADMIN),
            active.filter(is_hospital_admin=True),
        )
        deciders: list[Account] = []
        for accounts in in_line:
            deciders += [account for account in accounts if account not in deciders]
            if any(account.has_joined for account in deciders):
                break
        return deciders

    @property
    def managers(self) -> QuerySet[Account]:
        return Account.objects.filter(access_levels__ward=self, access_levels__kind=Role.Kind.MANAGER, is_active=True)

    @property
    def families(self) -> dict[str, list[str]]:
        return families_of(self.shifts.all())


class RoleQuerySet(WatchedQuerySet["Role"]):
    def running(self) -> Self:
        """The access levels that open the ward's own pages: head and admin. A manager has other pages."""
        return self.exclude(kind=Role.Kind.MANAGER)


class Role(Watched):
    """An access level: it makes an account a head, an admin or a manager of one ward.

    The model keeps its stored name, and is no role in the cover. A nurse's access comes from their membership.
    """

    class Kind(models.TextChoices):
        HEAD = "head", _("Head of ward")
        ADMIN = "admin", _("Admin")
        MANAGER = "manager", _("Nursing manager")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="access_levels")
    account = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="access_levels")
    kind = models.CharField(max_length=10, choices=Kind)

    objects = RoleQuerySet.as_manager()  # type: ignore[misc]
    watched = ("kind",)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["ward", "account", "kind"], name="one_role_of_a_kind")]

    def __str__(self) -> str:
        return self.get_kind_display()


class Holiday(Watched):
    """A ward's own holiday, or a public one that it does not keep."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="own_holidays")
    date = models.DateField(_("date"), validators=[validate_year])
    name = text_field(_("name"))
    is_kept = models.BooleanField(default=True)

    watched = ("name", "date", "is_kept")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["ward", "date"], name="one_holiday_a_day")]

    def __str__(self) -> str:
        return self.name
