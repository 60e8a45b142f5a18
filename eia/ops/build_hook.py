"""Hatch's hook that puts the browser libraries into the wheel. It is not part of the wheel itself."""

import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class VendorHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        install = runpy.run_path(str(root / "eia/ops/vendor.py"))["install"]
        if version == "editable":
            install(root / "package.json", root / "static/vendor")
            return
        self.folder = tempfile.TemporaryDirectory()
        install(root / "package.json", Path(self.folder.name))
        included = build_data["force_include"]
        included[self.folder.name] = "eia/assets/static/vendor"
        for source in [root / "templates", root / "examples", *(root / "static").iterdir()]:
            if source.name != "vendor":
                included[str(source)] = f"eia/assets/{source.relative_to(root)}"
