from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from wards.access import WardRequest, for_admins
from wards.forms.teams import TeamsForm
from wards.views.common import done, posted


@for_admins
def teams(request: WardRequest) -> HttpResponse:
    form = TeamsForm(posted(request), request.ward)
    if form.is_valid():
        form.save()
        return done(request, _("The teams are saved."), "teams")
    return render(request, "wards/teams.html", {"form": form})
