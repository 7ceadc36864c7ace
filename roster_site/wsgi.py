from django.core.wsgi import get_wsgi_application

import roster_site.celery  # noqa: F401 (names the settings, and the broker that solves are sent to)

application = get_wsgi_application()
