from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts.models import Account
from core.storage import skipped_on_full_disk
from notices.forms import ChoicesForm, SubscriptionForm
from notices.push import devices
from notices.push.keys import site_key

ON_A_PAGE = 50


@never_cache
def notices(request: HttpRequest) -> HttpResponse:
    assert request.user.is_authenticated
    own = request.user.notices.all()
    page = Paginator(own, ON_A_PAGE).get_page(request.GET.get("page"))
    with skipped_on_full_disk():
        own.filter(pk__in=[notice.pk for notice in page]).update(is_read=True)
    return render(request, "notices/notices.html", {"page": page, **about_push(request, request.user)})


def about_push(request: HttpRequest, account: Account) -> dict[str, Any]:
    """The context for notices/push.html."""
    key = ""
    with skipped_on_full_disk():
        key = site_key().public
    digests = list(account.devices.values_list("digest", flat=True))
    return {
        "push_key": key,
        "is_on": request.COOKIES.get(devices.COOKIE) in digests and account.channel != Account.Channel.MAIL,
        "lacks_device": account.channel == Account.Channel.PUSH and not digests,
        "gets_mail": bool(settings.EMAIL_HOST and account.email),
    }


@never_cache
def notice(request: HttpRequest, number: int) -> HttpResponse:
    """Where a tap on a push leads: on to the notice's own page, or to the list if the notice is gone."""
    assert request.user.is_authenticated
    own = request.user.notices.filter(pk=number)
    with skipped_on_full_disk():
        own.update(is_read=True)
    return HttpResponseRedirect(own.values_list("path", flat=True).first() or reverse("notices"))


@never_cache
def choices(request: HttpRequest) -> HttpResponse:
    assert request.user.is_authenticated
    account, form = request.user, ChoicesForm(instance=request.user)
    if request.method == "POST":
        with transaction.atomic():
            account.lock()
            form = ChoicesForm(request.POST, instance=account)
            if form.is_valid():
                form.save()
                messages.success(request, _("Your choices are saved."))
                return redirect("notices")
    page = {"title": _("Push, e-mail and quiet hours"), "back": reverse("notices")}
    return render(request, "notices/choices.html", {"form": form, "devices": account.devices.count(), **page})


@require_POST
def turn_on(request: HttpRequest) -> HttpResponse:
    assert request.user.is_authenticated
    response, form = redirect("notices"), SubscriptionForm(request.POST)
    if not form.is_valid():
        messages.error(request, str(form.non_field_errors()[0]))
        return response
    devices.this_device(request).exclude(endpoint=form.cleaned_data["endpoint"]).delete()
    devices.remember(response, devices.subscribe(request.user, **form.cleaned_data))
    return response


@require_POST
def turn_off(request: HttpRequest) -> HttpResponse:
    assert request.user.is_authenticated
    if "everywhere" in request.POST:
        request.user.devices.all().delete()
        messages.success(request, _("Push is off on all your devices."))
    else:
        devices.this_device(request).delete()
        messages.success(request, _("Push is off on this device."))
    return redirect("notices")
