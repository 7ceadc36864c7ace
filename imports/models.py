from django.db import models

from wards.models import LeaveKind, Nurse, Shift, Ward


class CodeMeaning(models.Model):
    """What a code in the ward's spreadsheets means: a shift, a kind of leave, or with neither a day off."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="code_meanings")
    code = models.TextField()
    shift = models.ForeignKey(Shift, models.CASCADE, "+", null=True)
    leave_kind = models.ForeignKey(LeaveKind, models.CASCADE, "+", null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["ward", "code"], name="one_meaning_for_a_code")]

    def __str__(self) -> str:
        return self.code


class NameMeaning(models.Model):
    """Whom a name in the ward's spreadsheets means. Without a nurse, its rows are left out."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="name_meanings")
    name = models.TextField()
    nurse = models.ForeignKey(Nurse, models.CASCADE, "other_names", null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["ward", "name"], name="one_meaning_for_a_name")]

    def __str__(self) -> str:
        return self.name
