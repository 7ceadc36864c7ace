from typing import Self

from django.conf import settings
from django.db import models
from django.utils import timezone

from accounts.languages import current_language
from core.columns import SchemaField


class NoticeQuerySet(models.QuerySet["Notice"]):
    def unread(self) -> Self:
        return self.filter(is_read=False)


class Notice(models.Model):
    """A message to one person. The row is also its entry in the outbox."""

    account = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="notices")
    about = models.CharField(max_length=50, blank=True)  # its template's name
    wordings = SchemaField(dict[str, tuple[str, str]])  # the title and the body in each language
    path = models.TextField()
    occasion = models.CharField(max_length=100, blank=True)  # if set, an account gets only one notice with it
    is_for_heads = models.BooleanField(default=False)  # or else for a nurse; deleted when that access ends
    sent_at = models.DateTimeField(default=timezone.now)
    is_read = models.BooleanField(default=False)
    mail_due = models.DateTimeField(null=True, db_index=True)
    mail_attempts = models.PositiveSmallIntegerField(default=0)
    push_due = models.DateTimeField(null=True, db_index=True)  # when it is to be queued for its reader's devices

    objects = NoticeQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["account", "occasion"], condition=~models.Q(occasion=""), name="told_once")
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def title(self) -> str:
        return self._wording[0]

    @property
    def body(self) -> str:
        return self._wording[1]

    @property
    def _wording(self) -> list[str]:
        return list(self.wordings.get(current_language()) or self.wordings[settings.LANGUAGE_CODE])


class Device(models.Model):
    """A browser's subscription to push. The row is also the outbox's entry for all the notices that wait for it."""

    account = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="devices")
    endpoint = models.TextField()  # its address at the push service, which is a secret
    digest = models.CharField(max_length=64, unique=True)  # of the endpoint; the browser has it in a cookie
    p256dh = models.CharField(max_length=100)  # with `auth`, what a message is encrypted for
    auth = models.CharField(max_length=30)
    # Without a constraint, so that signing out cannot fail because the outbox adds a notice at that moment.
    waiting = models.ManyToManyField(Notice, related_name="awaited_by", db_constraint=False)
    push_due = models.DateTimeField(null=True, db_index=True)
    push_attempts = models.PositiveSmallIntegerField(default=0)

    def __str__(self) -> str:
        return f"Device {self.pk}"


class PushKey(models.Model):
    """The one key with which the site signs its pushes (RFC 8292). Every subscription is tied to it."""

    private = models.CharField(max_length=50)
    public = models.CharField(max_length=100)

    def __str__(self) -> str:
        return "The key for push"
