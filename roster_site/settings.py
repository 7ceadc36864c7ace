"""One set of settings for every way to run. docs/install.md lists the variables."""

import os
import re
import ssl
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

from roster_site import environment

PACKAGE = Path(__file__).resolve().parent
DATA_DIR = Path(os.environ.get("WARDROSTER_DATA_DIR") or "wardroster-data").resolve()

DEBUG = environment.flag("WARDROSTER_DEBUG")
DEMO = environment.flag("WARDROSTER_DEMO")
SECRET_KEY = environment.secret_key(DATA_DIR)
SITE_URL = environment.site_url()
ALLOWED_HOSTS = [*environment.words("ALLOWED_HOSTS"), *environment.host_of(SITE_URL), "localhost", "127.0.0.1", "[::1]"]
CSRF_TRUSTED_ORIGINS = [*environment.words("CSRF_TRUSTED_ORIGINS"), *filter(None, [SITE_URL])]
CSRF_FAILURE_VIEW = "roster_site.views.stale_form"

IS_BEHIND_HTTPS = SITE_URL.startswith("https://")
PROXY_COUNT = environment.number("PROXY_COUNT", int(IS_BEHIND_HTTPS), least=0)
if IS_BEHIND_HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "operations",
    "audit",
    "hospital",
    "imports",
    "pages",
    "questions",
    "changes",
    "publishing",
    "hours",
    "rosters",
    "preferences",
    "wards",
    "notices",
    "accounts",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
]
MIDDLEWARE = [
    "roster_site.stack.with_roomy_stack",
    "roster_site.policy.with_policy",
    "roster_site.proxies.through_proxies",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "roster_site.direction.with_direction",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "audit.recording.noting_who",
    "accounts.languages.in_readers_language",
    "django_htmx.middleware.HtmxMiddleware",
    "accounts.middleware.SignInRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "core.repeats.AnswerRepeats",
    "changes.attention.keeping.following_changes",
    "roster_site.deadlocks.RunAgainAfterDeadlock",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
MESSAGE_STORAGE = "core.repeats.Messages"
ROOT_URLCONF = "roster_site.urls"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # The wheel carries the checkout's top-level folder inside this package.
        "DIRS": [next(path for path in (PACKAGE / "templates", PACKAGE.parent / "templates") if path.is_dir())],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "core.components",
                "wards.templatetags.ward",
                "pages.templatetags.roster",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "accounts.languages.other_languages",
                "roster_site.views.site_facts",
            ],
        },
    }
]
DATA_UPLOAD_MAX_MEMORY_SIZE = 8 * 2**20  # a preview carries its spreadsheet
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # a table of 1,000 goals sends 5,000, and the cover of 64 shifts 6,500
FORM_RENDERER = "roster_site.views.FormRenderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [PACKAGE / "static"]
WHITENOISE_USE_FINDERS = True  # there is no build step, so nothing to collect

AUTH_USER_MODEL = "accounts.Account"
MAY_MANAGE_ACCOUNT = "audit.pasts.may_manage"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "sign-in"
PASSWORD_RESET_TIMEOUT = 30 * 60

OIDC_ISSUER = os.environ.get("OIDC_ISSUER", "").rstrip("/")
OIDC_CLIENT_ID = os.environ.get("OIDC_CLIENT_ID", "")
OIDC_CLIENT_SECRET = os.environ.get("OIDC_CLIENT_SECRET", "")
OIDC_SECRET_IN_BODY = environment.flag("OIDC_SECRET_IN_BODY")
OIDC_NAME = os.environ.get("OIDC_NAME", "")
OIDC_PROMPT = os.environ.get("OIDC_PROMPT", "")
OIDC_REUSE_SESSION = environment.flag("OIDC_REUSE_SESSION")
if OIDC_ISSUER and not re.match(r"https://|http://(localhost|127\.0\.0\.1)(:\d+)?(/|$)", OIDC_ISSUER):
    raise ImproperlyConfigured(f"OIDC_ISSUER must begin with https://, not {OIDC_ISSUER!r}")
if bool(OIDC_ISSUER) != bool(OIDC_CLIENT_ID):
    raise ImproperlyConfigured("OIDC_ISSUER and OIDC_CLIENT_ID must be set together")

LANGUAGE_CODE = "en-gb"
LANGUAGES = [("en-gb", "English"), ("id", "Bahasa Indonesia")]  # each under its own name
LOCALE_PATHS = [PACKAGE / "locale"]
TIME_ZONE = "UTC"

EMAIL_BACKEND = "core.mailing.MailBackend"
EMAIL_HOST = os.environ.get("EMAIL_HOST", "")
EMAIL_PORT = environment.number("EMAIL_PORT", 587)
EMAIL_HOST_USER = os.environ.get("EMAIL_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("EMAIL_PASSWORD", "")
EMAIL_USE_SSL = EMAIL_PORT == 465 or environment.flag("EMAIL_IMPLICIT_TLS")
EMAIL_USE_TLS = not EMAIL_USE_SSL and not environment.flag("EMAIL_PLAIN")
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = environment.sender() or f"wardroster@{EMAIL_HOST or 'localhost'}"

PUSH_SERVICES = environment.push_services()

CELERY_BROKER_URL, CELERY_BROKER_TRANSPORT_OPTIONS = environment.broker(DATA_DIR)
CELERY_BROKER_TRANSPORT = "roster_site.spool:Transport" if CELERY_BROKER_URL.startswith("filesystem") else None
# Left to itself, Kombu checks no certificate. Options in the address, such as ?ssl_ca_certs=FILE, come before these.
CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": ssl.CERT_REQUIRED} if CELERY_BROKER_URL.startswith("rediss:") else False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = "rosters"
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {
    name: {"routing_key": name} for name in ("rosters", "questions", "nurses")
}
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False  # the sweeper sends a lost job again, so the page need not wait
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_REDIRECT_STDOUTS = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
SILENCE_SECONDS = environment.number("WARDROSTER_SILENCE_SECONDS", 30)

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"class": "roster_site.logs.Discreet", "format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
