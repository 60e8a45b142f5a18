"""How soon a real server refuses what is beyond each limit.

.venv/bin/python -m benchmarks.limits
"""

import tempfile
from pathlib import Path

from tests.ops.excess import EXCESSES
from tests.ops.scene import one_fan
from tests.support.installation import Installation


def main() -> None:
    bodies = {"body size": b" " * 65 * 2**20} | {name: make() for name, (make, _) in EXCESSES.items()}
    with tempfile.TemporaryDirectory() as folder, Installation(Path(folder)) as site:
        api = site.api("firm")
        site.serve()
        api.ended_run(api.start_run(api.create_project(one_fan())))
        for name, body in bodies.items():
            answer = api.post("projects/", data=body, headers={"Content-Type": "application/json"})
            if answer.status_code == 201:
                answer = api.post(f"projects/{answer.json()['id']}/runs/")
            print(
                f"{name:12} {len(body) / 1e6:6.1f} MB  {answer.status_code}  {answer.elapsed.total_seconds():5.2f} s"
            )


if __name__ == "__main__":
    main()
