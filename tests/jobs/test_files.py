import os

import pytest

from eia.jobs import files


def test_a_failed_write_keeps_the_old_file_and_leaves_no_draft():
    target = files.path("runs", 1, "results.json")
    files.write(target, b"old")
    with pytest.raises(OSError), files.writing(target) as draft:
        draft.write_bytes(b"ha")
        raise OSError
    assert list(target.parent.iterdir()) == [target]
    assert target.read_bytes() == b"old"


@pytest.mark.parametrize("parts", [("..", "secret-key"), ("a/../../b",), ("runs", "/tmp/x"), ()])
def test_a_path_cannot_leave_the_store(parts):
    with pytest.raises(ValueError):
        files.path(*parts)


def test_only_old_drafts_are_cleared_away():
    old, recent, kept = (files.path("a", name) for name in (".draft-1", ".draft-2", "report.pdf"))
    for path in (old, recent, kept):
        files.write(path, b"")
    os.utime(old, (0, 0))
    os.utime(kept, (0, 0))
    files.remove_abandoned_drafts()
    assert set(old.parent.iterdir()) == {recent, kept}
