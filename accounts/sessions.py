from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session

from accounts.models import Account


def forget_expired_sessions() -> None:
    SessionStore.clear_expired()


def end_sessions(account: Account) -> None:
    """For good: one that was only refused would work again when the account does."""
    forget_expired_sessions()
    own = [each.pk for each in Session.objects.iterator() if each.get_decoded().get(SESSION_KEY) == str(account.pk)]
    Session.objects.filter(pk__in=own).delete()
