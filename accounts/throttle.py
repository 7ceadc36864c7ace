"""Limits on how often something may be tried. The count is in the database, so all processes share it."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Count, Q
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac

from accounts.models import Account, Attempt


@dataclass(frozen=True)
class Limit:
    """For one username. An address alone is never barred, because a whole ward or hospital may share it."""

    name: str
    from_one_address: int
    in_all: int
    minutes: int

    def allows(self, username: str, request: HttpRequest) -> bool:
        """Counts the attempt first, so that many at once cannot all slip under the limit."""
        now, subject = timezone.now(), self._subject(username)
        address = disguised(request.META.get("REMOTE_ADDR", ""))
        Attempt.objects.filter(counts_until__lte=now).delete()
        own = Attempt.objects.create(
            subject=subject, address=address, counts_until=now + timedelta(minutes=self.minutes)
        )
        counts = Attempt.objects.filter(subject=subject).aggregate(
            all=Count("pk"), here=Count("pk", filter=Q(address=address))
        )
        if counts["here"] <= self.from_one_address and counts["all"] <= self.in_all:
            return True
        own.delete()  # or one address could keep someone out everywhere, and for ever
        return False

    def forget(self, username: str) -> None:
        Attempt.objects.filter(subject=self._subject(username)).delete()

    def _subject(self, username: str) -> str:
        return disguised(f"{self.name} {Account.normalize_username(username)}")


def disguised(text: str) -> str:
    """What is typed as a username is sometimes a password."""
    return salted_hmac(__name__, text, algorithm="sha256").hexdigest()


PASSWORDS = Limit("password", from_one_address=5, in_all=20, minutes=15)
RESETS = Limit("reset", from_one_address=3, in_all=3, minutes=60)
