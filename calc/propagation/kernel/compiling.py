"""How kernel functions are compiled, and where the machine code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba

F = TypeVar("F", bound=Callable[..., Any])

signed: Any = numba.int64
unsigned: Any = numba.uint64
"""An unsigned index spares the test for a negative one."""

# No flag that lets the compiler assume finite numbers: NaN and infinity carry meaning here.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "nsz"},
    "_nrt": False,
}
_INTERNAL: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


@cache
def fingerprint() -> str:
    """A hash of all the kernel's files. Numba's own check misses a change to a callee in another file."""
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def _folder() -> str:
    """The user's cache folder or, if that cannot be written, a private one for this process."""
    try:
        root = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        folder = root / "eia-noise" / f"kernel-{fingerprint()}"
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return str(folder)
    except (OSError, RuntimeError):
        pass
    return tempfile.mkdtemp(prefix="eia-noise-kernel-")


class Locator:
    """Tells numba to keep machine code by the kernel's content, wherever and whenever it was installed."""

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "Locator":
        return cls()

    def ensure_cache_path(self) -> None:
        Path(_folder()).mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return _folder()

    def get_source_stamp(self) -> str:
        return fingerprint()

    def get_disambiguator(self) -> str:
        return "0"


def exported(function: F) -> F:
    """A function that Python calls. Its machine code, with its callees', is cached."""
    config: Any = numba.config
    previous, config.CACHE_LOCATOR_CLASSES = config.CACHE_LOCATOR_CLASSES, f"{__name__}.Locator"
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)  # type: ignore[no-any-return,unused-ignore]
    finally:
        config.CACHE_LOCATOR_CLASSES = previous


def compiled(function: F) -> F:
    return numba.njit(**_INTERNAL)(function)  # type: ignore[no-any-return,unused-ignore]


def inlined(function: F) -> F:
    """A small function of a hot loop."""
    return numba.njit(forceinline=True, **_INTERNAL)(function)  # type: ignore[no-any-return,unused-ignore]
