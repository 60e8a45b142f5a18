"""The `eia` command with gates in its jobs, so that a test can act at a known moment in mid-run.

Once a job of organization X reports progress, it waits while the file `hold-X` is in the working directory,
and takes its process down while `crash-X` is.
"""

import os
import signal
import sys
import time
from pathlib import Path

sys.path[0] = str(Path(__file__).resolve().parents[2])


def gated(handler):
    def handle(job, progress):
        firm = job.organization.name

        def at_the_gate(fraction):
            progress(fraction)
            if Path(f"crash-{firm}").exists():
                os.kill(os.getpid(), signal.SIGKILL)
            while Path(f"hold-{firm}").exists():
                Path(f"held-{job.payload['run']}-{job.attempts}").touch()
                time.sleep(0.05)
                progress(fraction)

        return handler(job, at_the_gate)

    return handle


if __name__ == "__main__":
    import django

    from eia.cli import main

    os.environ["DJANGO_SETTINGS_MODULE"] = "eia.settings"
    django.setup()
    from eia.jobs import registry, runner

    runner.handler_for = lambda kind: gated(registry.handler_for(kind))
    main()
