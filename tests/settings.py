"""The product's settings, cut off from the environment's data and services."""

import atexit
import os
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith("EIA_") and not name.startswith("EIA_TEST_")]:
    del os.environ[name]
os.environ["EIA_DATA_DIR"] = tempfile.mkdtemp(prefix="eia-test-")
os.environ["DATABASE_URL"] = os.environ.get("EIA_TEST_DATABASE_URL", "")
os.environ["CELERY_BROKER_URL"] = ""
os.environ["EIA_LANG"] = "ja"
os.environ["EIA_MAP_TILES_URL"] = "http://127.0.0.1:9/{layer}/{z}/{x}/{y}.{ext}"
# Playwright's synchronous API runs an event loop in the test's thread.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"
atexit.register(shutil.rmtree, os.environ["EIA_DATA_DIR"], ignore_errors=True)

from eia.settings import *  # noqa: E402, F403
from eia.settings import DATA_DIR, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
API_REQUESTS_PER_MINUTE = 1_000_000
if not os.environ["DATABASE_URL"]:
    # A file, as in production: threads cannot safely share a database in memory.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += ";PRAGMA synchronous=OFF"
