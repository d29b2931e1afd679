"""A failed write leaves the old files whole and nothing else behind."""

import errno
import os
import stat
import sys
from pathlib import Path

import pytest

from xlsolve.core.faults import SystemFault
from xlsolve.workbook import files
from xlsolve.workbook.files import write_files

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows has other permissions and locks")


@pytest.fixture
def pair(tmp_path):
    paths = tmp_path / "a.csv", tmp_path / "book.xlsx"
    for path in paths:
        path.write_bytes(b"old")
    return paths


def listing(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_refused(pair, error, words=None):
    before = listing(pair[0].parent)
    with pytest.raises(error, match=words):
        write_files(dict.fromkeys(pair, b"new"))
    assert listing(pair[0].parent) == before


def failing(error, after=0):
    calls = []

    def fail(*arguments):
        calls.append(arguments)
        if len(calls) > after:
            raise error

    return fail


def test_files_are_created_and_replaced(pair, tmp_path):
    long = "n" * 100 + ".xlsx"
    write_files({pair[1]: b"new", tmp_path / long: b"more"})
    assert listing(tmp_path) == {"a.csv": b"old", "book.xlsx": b"new", long: b"more"}
    assert (tmp_path / long).stat().st_mode == pair[0].stat().st_mode


def test_a_full_disk_at_the_second_file(pair, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(OSError(errno.ENOSPC, "No space left"), after=1))
    assert_refused(pair, SystemFault, r"book\.xlsx was not written: the disk is full")


def test_an_interrupt(pair, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(KeyboardInterrupt(), after=1))
    assert_refused(pair, KeyboardInterrupt)


def test_a_rename_that_is_refused(pair, monkeypatch):
    monkeypatch.setattr(files, "_WINDOWS", True)
    monkeypatch.setattr(files, "_PAUSES", (0, 0))
    monkeypatch.setattr(Path, "replace", failing(PermissionError(errno.EACCES, "Access is denied")))
    assert_refused(pair, SystemFault, "open in Excel")


def refuse_to_open(monkeypatch, refused):
    real_open = Path.open

    def guarded(path, mode="r", *arguments, **options):
        if refused(path, mode):
            raise PermissionError(errno.EACCES, "Access is denied")
        return real_open(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", guarded)


def test_a_file_that_windows_has_locked_stops_all_renames(pair, monkeypatch):
    monkeypatch.setattr(files, "_WINDOWS", True)
    refuse_to_open(monkeypatch, lambda path, mode: path.name == "book.xlsx" and "+" in mode)
    assert_refused(pair, SystemFault, r"book\.xlsx is open in Excel")


def test_an_unwritable_folder(pair, monkeypatch):
    refuse_to_open(monkeypatch, lambda path, mode: "x" in mode)
    assert_refused(pair, SystemFault, "folder cannot be written to")


def test_a_leftover_owner_file_does_not_matter_on_windows(pair, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_WINDOWS", True)
    (tmp_path / "~$book.xlsx").touch()
    write_files({pair[1]: b"new"})
    assert pair[1].read_bytes() == b"new"


@posix_only
@pytest.mark.parametrize(("lock", "program"), [("~$book.xlsx", "Excel"), (".~lock.book.xlsx#", "LibreOffice")])
def test_a_lock_file(pair, tmp_path, lock, program):
    (tmp_path / lock).touch()
    assert_refused(pair, SystemFault, f"open in {program}")


def test_a_read_only_file(pair):
    pair[1].chmod(0o444)
    assert_refused(pair, SystemFault, "read-only")


def test_a_missing_folder_and_a_folder_as_target(tmp_path):
    for path, words in (tmp_path / "no" / "book.xlsx", "does not exist"), (tmp_path, "is a folder"):
        with pytest.raises(SystemFault, match=words):
            write_files({path: b"new"})
    assert listing(tmp_path) == {}


@posix_only
def test_permissions_and_links_are_kept(pair, tmp_path):
    link = tmp_path / "link.xlsx"
    link.symlink_to(pair[1])
    pair[1].chmod(0o640)
    write_files({link: b"new"})
    assert link.is_symlink() and pair[1].read_bytes() == b"new"
    assert stat.S_IMODE(pair[1].stat().st_mode) == 0o640
