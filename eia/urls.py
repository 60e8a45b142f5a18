"""Every app's pages (urls.py) from the root, and its API routes (api_urls.py) under /api/v1/."""

from importlib.util import find_spec

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.urls import URLResolver, include, path
from django.views.i18n import set_language


def _routes(module: str, prefix: str) -> list[URLResolver]:
    names = [f"{app}.{module}" for app in settings.OWN_APPS]
    return [path(prefix, include(name)) for name in names if find_spec(name)]


handler404 = "eia.api.errors.page_not_found"
handler500 = "eia.api.errors.server_error"
urlpatterns = [
    path("language/", login_not_required(set_language), name="set_language"),
    *_routes("api_urls", "api/v1/"),
    *_routes("urls", ""),
]
