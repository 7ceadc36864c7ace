from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from core.storage import is_disk_full
from roster_site.demo import hospital
from wards.models import Ward


class FormRenderer(TemplatesSetting):
    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"


def site_facts(request: HttpRequest) -> dict[str, Any]:
    demo_nurses = hospital.nurses() if settings.DEMO else ()  # a query only if the page lists them
    return {"is_demo": settings.DEMO, "demo_nurses": demo_nurses, "sends_mail": bool(settings.EMAIL_HOST)}


@login_not_required
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    if is_disk_full():
        return HttpResponse("the disk is full\n", status=503, content_type="text/plain")
    try:
        Ward.objects.exists()
    except DatabaseError:
        return HttpResponse("the database does not answer\n", status=503, content_type="text/plain")
    return HttpResponse("ok\n", content_type="text/plain")


@login_not_required
@require_safe
@cache_control(no_cache=True)
def service_worker(request: HttpRequest) -> HttpResponse:
    """The service worker's script. It is served from the root, because it may act only below its own address."""
    script = settings.PACKAGE / "static" / "js" / "service-worker.js"
    return HttpResponse(script.read_bytes(), content_type="text/javascript; charset=utf-8")


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return render(request, "stale_form.html", status=403)
