"""Pango, the one system library that the product needs: WeasyPrint lays out PDF text with it."""

import os
import platform
import shlex
import shutil
import subprocess
import sys
from ctypes.util import find_library

from calc.text import Text

LIBRARIES = ("pango-1.0", "pangoft2-1.0")
INSTALL = {
    "apt-get": "apt-get update && apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "dnf": "dnf install -y pango",
    "apk": "apk add pango",
    "pacman": "pacman -S --noconfirm pango",
    "brew": "brew install pango",
}
MISSING = Text(
    "PDF の作成に必要な Pango がありません。次のコマンドでインストールしてください:\n  {command}",
    "Pango, which PDF reports need, is missing. Install it with:\n  {command}",
)


def is_installed() -> bool:
    return all(map(find_library, LIBRARIES))


def install_command() -> str:
    default = "brew" if platform.system() == "Darwin" else "apt-get"
    return INSTALL[next(filter(shutil.which, INSTALL), default)]


def advice() -> Text:
    command = install_command()
    if os.geteuid() != 0 and not command.startswith("brew"):
        command = f"sudo sh -c {shlex.quote(command)}"
    return MISSING.format(command=command)


def ensure() -> None:
    """Install Pango where we have the right to, and otherwise say how."""
    if is_installed():
        return
    if os.geteuid() == 0:
        environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(install_command(), shell=True, stdout=sys.stderr, env=environment)
    if not is_installed():
        print(advice().ja, advice().en, sep="\n", file=sys.stderr)


if __name__ == "__main__":
    ensure()
