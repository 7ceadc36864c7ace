from django.urls import include, path

from roster_site import failures, views
from roster_site.demo.views import try_as

handler400 = failures.bad_request
handler500 = failures.server_error

urlpatterns = [
    path("healthz", views.health, name="health"),
    path("service-worker.js", views.service_worker, name="service-worker"),
    path("try/<slug:role>/", try_as, name="try-as"),
    path("", include("accounts.urls")),
    path("", include("notices.urls")),
    path("", include("wards.urls")),
    path("", include("preferences.urls")),
    path("", include("picking.urls")),
    path("", include("pages.urls")),
    path("", include("imports.urls")),
    path("", include("exports.urls")),
    path("", include("hospital.urls")),
    path("", include("audit.urls")),
    path("", include("operations.urls")),
]
