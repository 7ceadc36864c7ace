"""The forms that publish a roster, approve a swap into it, and correct its past."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from changes.swaps.deciding import Review
from publishing.versions import Proposal
from rosters.models import Swap
from wards.models.fields import validate_text


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=_("Why the broken rules are acceptable"),
        help_text=_("This stays with the version. Nurses do not see it."),
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
        error_messages={"required": _("A hard breach needs a written reason.")},
    )
    seen = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, proposal: Proposal | Review, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.initial["seen"] = proposal.fingerprint
        if not proposal.new_breaches:
            del self.fields["reason"]
        elif all(each.is_shortfall for each in proposal.new_breaches):
            self.fields["reason"].label = _("Why shifts stay open")
            self.initial.setdefault("reason", _("Too few staff"))

    def refuse(self, why: str) -> None:
        """Adds an error and keeps what was typed. `seen` is renewed, because the page shows things as they now are."""
        self.add_error(None, why)
        self.data = {**dict(self.data.items()), "seen": self.initial["seen"]}


class PublishForm(ReasonForm):
    why = forms.CharField(
        label=_("Why it changes"), help_text=_("For the list of versions. Nurses do not see it."), max_length=2000
    )

    field_order = ["why"]

    def __init__(self, data: Any, proposal: Proposal, **kwargs: Any) -> None:
        super().__init__(data, proposal, **kwargs)
        if not proposal.latest:
            self.fields["why"].required, self.fields["why"].label = False, _("Note, if you like")


class ApprovalForm(ReasonForm):
    has_agreed = forms.BooleanField(
        label=_("The colleague has told me that they agree"),
        help_text=_("They have no account, so they cannot answer here."),
    )

    def __init__(self, data: Any, review: Review) -> None:
        super().__init__(data, review)
        if review.swap.status != Swap.Status.OFFERED:
            del self.fields["has_agreed"]


class CorrectionForm(forms.Form):
    reason = forms.CharField(
        label=_("Why the past is corrected"), help_text=_("For the ward’s history."), validators=[validate_text]
    )
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def has_seen(self, fingerprint: str) -> bool:
        """Whether the form is valid and its `seen` is this fingerprint. Sets `seen` to it for the next submission."""
        if self.is_valid() and self.cleaned_data["seen"] != fingerprint:
            self.add_error(None, _("The differences are not those that you saw. Please look again."))
        self.initial["seen"], self.data = fingerprint, {**dict(self.data.items()), "seen": fingerprint}
        return self.is_valid()
