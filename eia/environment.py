"""Reading settings from the environment and the data directory."""

import os
import secrets
import tempfile
import tomllib
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates/, static/ and examples/ inside the package; a checkout has them beside it.
INSTALLED = (PACKAGE_DIR / "assets").is_dir()
ASSETS_DIR = PACKAGE_DIR / "assets" if INSTALLED else PACKAGE_DIR.parent


def text(name: str, default: str = "") -> str:
    return os.environ.get(name) or default


def integer(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal():
        raise ImproperlyConfigured(f"{name} must be a whole number, not {value!r}")
    return int(value)


def url(name: str, schemes: tuple[str, ...], default: str = "") -> str:
    value = text(name, default)
    if value and urlsplit(value).scheme not in schemes:
        # The value is left out of the message, as it may hold a password.
        raise ImproperlyConfigured(f"{name} must begin with {' or '.join(f'{each}://' for each in schemes)}")
    return value


def version() -> str:
    if INSTALLED:
        return metadata.version("eia-noise")
    return tomllib.loads((ASSETS_DIR / "pyproject.toml").read_text())["project"]["version"]


def data_directory() -> Path:
    default = Path.home() / ".local/share/eia-noise" if INSTALLED else ASSETS_DIR / "data"
    directory = Path(text("EIA_DATA_DIR", str(default))).expanduser().resolve()
    # Commands that store nothing must work where nothing can be written.
    with suppress(OSError):
        directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    return directory


def stored_secret(path: Path) -> str:
    """The secret in a file, generated on first use. Processes that start together get the same one."""
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
