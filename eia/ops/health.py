"""How the installation is doing. Nothing here is confidential."""

import shutil

from django.conf import settings
from django.db import Error

from eia.jobs import presence
from eia.jobs.models import Job

LOW_DISK_BYTES = 200 * 2**20


def report() -> dict[str, str]:
    """`status` is "down" without the database, and "degraded" when pages work but jobs may not."""
    from eia.jobs import broker

    parts = {
        "database": "ok" if _database_answers() else "down",
        "broker": "ok" if broker.is_reachable() else "down",
        "workers": "ok" if presence.living() else "none",
        "disk": "ok" if shutil.disk_usage(settings.DATA_DIR).free > LOW_DISK_BYTES else "low",
    }
    if parts["database"] != "ok":
        return {"status": "down", **parts}
    return {"status": "ok" if set(parts.values()) == {"ok"} else "degraded", **parts}


def _database_answers() -> bool:
    try:
        Job.objects.exists()
    except Error:
        return False
    return True
