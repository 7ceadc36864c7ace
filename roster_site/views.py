import sys
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.db import InterfaceError, OperationalError
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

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
    try:
        Ward.objects.exists()
    except DatabaseError:
        return HttpResponse("the database does not answer\n", status=503, content_type="text/plain")
    return HttpResponse("ok\n", content_type="text/plain")


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return render(request, "stale_form.html", status=403)


def server_error(request: HttpRequest) -> HttpResponse:
    """It reads nothing from the database, which may be what has failed."""
    with translation.override(translation.get_language_from_request(request)):
        if not isinstance(sys.exception(), OperationalError | InterfaceError):
            return HttpResponse(render_to_string("500.html"), status=500)
        why = _("The database does not answer just now, so this was not done. All that was saved before is safe.")
        if "HX-Request" in request.headers:
            return HttpResponse(why, status=503, content_type="text/plain; charset=utf-8")
        return HttpResponse(render_to_string("500.html", {"why": why}), status=503)
