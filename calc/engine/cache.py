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


def kept(folder: Path | None, key: Callable[[], bytes], compute: Callable[[], Records]) -> Records:
    """The array stored under the key, or else the computed one. A cache that cannot be used is passed over."""
    if folder is None:
        return compute()
    path = folder / f"{hashlib.sha256(key()).hexdigest()[:40]}.npy"
    with contextlib.suppress(OSError, ValueError, EOFError):
        array = np.load(path, mmap_mode="r")
        path.touch()
        return np.asarray(array)
    array = compute()
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        handle, draft = tempfile.mkstemp(dir=folder, prefix=".draft-")
        try:
            with os.fdopen(handle, "wb") as file:
                np.save(file, array)
            Path(draft).replace(path)
        finally:
            Path(draft).unlink(missing_ok=True)
    return array
