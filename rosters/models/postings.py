from django.db import models

from wards.models import Period, Post, Shift


class Posting(models.Model):
    """A post on one shift of one published day. The duties of those who take it point to it.

    It copies the post's terms, so that renaming or retiring the post leaves past days as they were.
    """

    period = models.ForeignKey(Period, models.CASCADE, related_name="postings")
    post = models.ForeignKey(Post, models.RESTRICT, related_name="postings")
    shift = models.ForeignKey(Shift, models.CASCADE, related_name="+")
    date = models.DateField()
    name = models.CharField(max_length=200)
    people = models.PositiveSmallIntegerField()
    is_closed = models.BooleanField(default=False)  # by the head, for this shift alone

    class Meta:
        constraints = [models.UniqueConstraint(fields=["post", "date", "shift"], name="one_posting_for_a_shift")]

    def __str__(self) -> str:
        return f"{self.date}, {self.name}"
