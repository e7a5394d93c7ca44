import errno
import os
import stat
import time

import pytest

from authfix_bot.console.writing import write_files
from authfix_bot.errors import InputError

OLD = {"A.java": b"old a", "B.java": b"old b"}
NEW = {"A.java": b"new a\r\n", "B.java": b"new b\xe9"}


@pytest.fixture
def tree(tmp_path):
    for name, content in OLD.items():
        (tmp_path / name).write_bytes(content)
    return tmp_path


def contents(tree):
    return {path.name: path.read_bytes() for path in tree.iterdir()}


def fail_call(monkeypatch, name, number):
    real, calls = getattr(os, name), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == number:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(*arguments)

    monkeypatch.setattr(os, name, failing)


def test_bytes_are_written_and_modes_kept(tree):
    (tree / "A.java").chmod(0o751)
    write_files(tree, NEW, time.time_ns())
    assert contents(tree) == NEW
    assert stat.S_IMODE((tree / "A.java").stat().st_mode) == 0o751


def test_a_link_stays_a_link(tree):
    (tree / "Link.java").symlink_to("A.java")
    write_files(tree, {"Link.java": b"new"}, time.time_ns())
    assert (tree / "Link.java").is_symlink()
    assert (tree / "A.java").read_bytes() == b"new"


@pytest.mark.parametrize(("call", "number"), [("fsync", 1), ("fsync", 3), ("replace", 1), ("replace", 2)])
def test_a_failure_part_way_leaves_everything_as_it_was(tree, monkeypatch, call, number):
    fail_call(monkeypatch, call, number)
    with pytest.raises((InputError, OSError), match="No space left"):
        write_files(tree, NEW, time.time_ns())
    assert contents(tree) == OLD


def test_an_edit_saved_during_the_repair_is_not_overwritten(tree):
    with pytest.raises(InputError, match="changed during the repair"):
        write_files(tree, NEW, (tree / "B.java").stat().st_mtime_ns - 1)
    assert contents(tree) == OLD
