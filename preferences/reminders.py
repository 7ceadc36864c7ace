from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from notices.telling import notify
from preferences.picks import handed_in_sheets
from wards.models import Period

WARNING = timedelta(days=2)


def remind_of_deadlines() -> None:
    """Reminds the nurses who have not submitted that a deadline is near, once for each deadline."""
    today, zones = timezone.now().date(), timedelta(days=1)
    for period in Period.objects.filter(deadline__range=(today - zones, today + WARNING + zones)):
        if period.takes_sheets and period.deadline and period.deadline <= period.ward.today + WARNING:
            submitted = handed_in_sheets().filter(period=period).values("nurse")
            occasion = f"deadline {period.pk} {period.deadline}"
            for nurse in period.nurses.exclude(pk__in=submitted).select_related("person__account"):
                path = reverse("sheet", args=[period.ward_id, period.pk, nurse.pk])
                notify([nurse.account], "deadline_near", path, occasion=occasion, period=period)
