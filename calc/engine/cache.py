"""Keeps transfer factors on disk, so that a run which changes only levels, traffic or hours reuses the paths."""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from calc.engine.context import Context
from calc.propagation.kernel.records import Records
from calc.propagation.radiators import Radiator
from calc.propagation.running import packed


def paths_key(context: Context, radiators: Sequence[Radiator]) -> bytes:
    """Equal wherever the same kernel would find the same paths."""
    from calc.propagation.kernel.compiling import fingerprint

    digest = hashlib.sha256(fingerprint().encode() + context.scene.fingerprint)
    for part in packed(radiators, context.scene):
        digest.update(part.tobytes())
    return digest.digest()


class Slot:
    """The place of one array. With no folder, or one that cannot be used, it holds nothing."""

    def __init__(self, folder: Path | None, key: Callable[[], bytes]) -> None:
        self.path = None if folder is None else folder / f"{hashlib.sha256(key()).hexdigest()[:40]}.npy"

    def load(self) -> Records | None:
        if self.path is not None:
            with contextlib.suppress(OSError, ValueError, EOFError):
                array = np.load(self.path, mmap_mode="r")
                self.path.touch()
                return np.asarray(array)
        return None

    def save(self, array: Records) -> Records:
        if self.path is not None:
            with contextlib.suppress(OSError):
                self.path.parent.mkdir(parents=True, exist_ok=True)
                handle, draft = tempfile.mkstemp(dir=self.path.parent, prefix=".draft-")
                try:
                    with os.fdopen(handle, "wb") as file:
                        np.save(file, array)
                    Path(draft).replace(self.path)
                finally:
                    Path(draft).unlink(missing_ok=True)
        return array


def kept(folder: Path | None, key: Callable[[], bytes], compute: Callable[[], Records]) -> Records:
    """The array stored under the key, or else the computed one."""
    slot = Slot(folder, key)
    found = slot.load()
    return slot.save(compute()) if found is None else found
