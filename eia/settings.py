"""Settings. Whatever differs between installations comes from the environment: see docs/operations.md."""

from functools import cache
from urllib.parse import quote, unquote, urlsplit

import dj_database_url
from django.utils.functional import lazy

from eia import environment as env
from eia.api.settings import REST_FRAMEWORK, SPECTACULAR_SETTINGS  # noqa: F401

BASE_DIR = env.ASSETS_DIR
EXAMPLES_DIR = BASE_DIR / "examples"
DATA_DIR = env.data_directory()
FILES_DIR = DATA_DIR / "files"

DEBUG = env.text("EIA_DEBUG") == "1"
SECRET_KEY = env.text("EIA_SECRET_KEY") or lazy(cache(env.stored_secret), str)(DATA_DIR / "secret-key")

OWN_APPS = [
    "eia.accounts",
    "eia.jobs",
    "eia.ops",
    "eia.projects",
    "eia.runs",
    "eia.api",
    "eia.pages",
    "eia.workbench",
    "eia.imports",
    "eia.surveys",
    "reports",
]
INSTALLED_APPS = [
    *OWN_APPS,
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "eia.middleware.text_language",
    "eia.middleware.Resources",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "eia.middleware.SignInRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
]
ROOT_URLCONF = "eia.urls"
WSGI_APPLICATION = "eia.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["eia.i18n", "django.templatetags.static"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

# Database
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
if env.url("DATABASE_URL", ("postgresql", "postgres", "sqlite")):
    DATABASES = {"default": dict(dj_database_url.config(conn_max_age=60, conn_health_checks=True))}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "eia.sqlite3"}}
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    # A deferred transaction that turns into a writer fails at once when another writes; these wait.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL",
    }

# Jobs
EMBEDDED_BROKER_PATH = DATA_DIR / "broker.sqlite3"
EMBEDDED_BROKER_URL = f"sqla+sqlite:///{quote(str(EMBEDDED_BROKER_PATH))}"
CELERY_BROKER_URL = env.text("CELERY_BROKER_URL", EMBEDDED_BROKER_URL)
WORKER_THREADS = env.integer("EIA_WORKER_THREADS", 4)
JOB_TIMEOUT_S = env.integer("EIA_JOB_TIMEOUT", 60)
JOB_MAX_ATTEMPTS = 3

# Language
LANGUAGE_CODE = "ja"
LANGUAGES = [("ja", "日本語"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SAMESITE = "Lax"
TIME_ZONE = "Asia/Tokyo"

# Static files are served from where they lie, so there is no collectstatic step.
STATIC_URL = "/static/"
STATICFILES_DIRS = [BASE_DIR / "static"]
WHITENOISE_USE_FINDERS = True

# The background map, which a browser asks for only once its user turns the layer on.
MAP_TILES_URL = env.text(
    "EIA_MAP_TILES_URL", "https://cyberjapandata.gsi.go.jp/xyz/{layer}/{z}/{x}/{y}.{ext}"
)

# Limits on a request
MAX_BODY_BYTES = env.integer("EIA_MAX_BODY_MB", 64) * 2**20
MAX_UPLOAD_BYTES = env.integer("EIA_MAX_UPLOAD_MB", 512) * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = MAX_BODY_BYTES
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
API_REQUESTS_PER_MINUTE = env.integer("EIA_API_REQUESTS_PER_MINUTE", 1200)

# Accounts
LOGIN_URL = "accounts:sign_in"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = LOGIN_URL
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]

SIGN_IN_WINDOW_S = 15 * 60
SIGN_IN_FAILURES_PER_USER = 10
SIGN_IN_FAILURES_PER_ADDRESS = 50
PASSWORD_RESET_TIMEOUT = 24 * 3600

# Mail is optional: without it, invitations and password resets are links to pass on by hand.
_smtp = urlsplit(env.url("EIA_SMTP_URL", ("smtp", "smtp+tls", "smtps")))
EMAIL_HOST = _smtp.hostname or ""
EMAIL_USE_SSL = _smtp.scheme == "smtps"
EMAIL_USE_TLS = _smtp.scheme == "smtp+tls"
EMAIL_PORT = _smtp.port or (465 if EMAIL_USE_SSL else 587 if EMAIL_USE_TLS else 25)
EMAIL_HOST_USER = unquote(_smtp.username or "")
EMAIL_HOST_PASSWORD = unquote(_smtp.password or "")
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.text("EIA_MAIL_FROM", "eia-noise@localhost")

# Security. An https address in EIA_URL turns on everything that needs TLS.
PUBLIC_URL = env.url("EIA_URL", ("https", "http")).rstrip("/")
TRUSTED_PROXY = env.text("EIA_TRUSTED_PROXY")
_public = urlsplit(PUBLIC_URL)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [_public.hostname])]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
if _public.scheme == "https":
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "script-src": ["'self'"],
        # Plotly and the spreadsheet grid write style elements and attributes as they draw.
        "style-src": ["'self'", "'unsafe-inline'"],
        "img-src": ["'self'", "data:", "blob:", "{0.scheme}://{0.netloc}".format(urlsplit(MAP_TILES_URL))],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "{asctime} {levelname} {name} {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "eia": {"level": env.text("EIA_LOG_LEVEL", "INFO").upper()},
        "waitress.queue": {"level": "ERROR"},
    },
}
