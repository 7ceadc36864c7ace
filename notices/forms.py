from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import Account
from core.guarding import Guarded
from core.zones import time_zones
from notices.push.keys import can_encrypt_for
from notices.push.services import service_of

CLOCK = forms.TimeInput({"type": "time"}, format="%H:%M")


class ChoicesForm(Guarded, forms.ModelForm):
    """How and when someone's notices reach them."""

    time_zone = forms.ChoiceField(label=_("Time zone"), choices=time_zones)

    class Meta:
        model = Account
        fields = ["channel", "quiet_from", "quiet_until", "time_zone"]
        widgets = {"channel": forms.RadioSelect, "quiet_from": CLOCK, "quiet_until": CLOCK}
        labels = {"channel": _("Send my notices by"), "quiet_from": _("Quiet from"), "quiet_until": _("Quiet until")}
        help_texts = {
            "quiet_from": _(
                "Optional. A push waits until your quiet hours end: such as 22:00 to 07:00, or 08:00 to 15:00 if you "
                "work nights."
            ),
            "quiet_until": _("A ward’s “Can you come in now?” waits too."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        has_chosen = self.instance.quiet_from is not None or self.instance.time_zone != "UTC"
        if has_chosen:
            return
        if zone := self.instance.ward_time_zone():
            self.initial["time_zone"] = zone
        else:
            self.fields["time_zone"].widget.attrs["data-guess-time-zone"] = True

    def clean(self) -> None:
        if self.errors:
            return
        start, end = self.cleaned_data["quiet_from"], self.cleaned_data["quiet_until"]
        if (start is None) != (end is None):
            self.add_error("quiet_from" if start is None else "quiet_until", _("Give both times, or neither."))
        elif start is not None and start == end:
            self.add_error("quiet_until", _("Quiet hours must end at another time than they begin."))


class SubscriptionForm(forms.Form):
    """What a browser says of its subscription."""

    endpoint = forms.CharField(max_length=2000)
    p256dh = forms.RegexField(r"\A[A-Za-z0-9_-]+=*\Z", max_length=100)
    auth = forms.RegexField(r"\A[A-Za-z0-9_-]+=*\Z", max_length=30)

    def clean(self) -> None:
        if self.errors or not can_encrypt_for(self.cleaned_data["p256dh"], self.cleaned_data["auth"]):
            raise forms.ValidationError(_("Push is not turned on: the browser's subscription could not be read."))
        if not service_of(self.cleaned_data["endpoint"]):
            raise forms.ValidationError(
                _(
                    "Push is not turned on: this browser uses a push service that the site does not know. Use another "
                    "browser, or ask an admin to add the service to PUSH_SERVICES."
                )
            )
