"""`--archive`: a copy named by time and fingerprint, which is read-only and never overwritten."""

import re
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

from xlsolve.audit.record import Record
from xlsolve.workbook.files import write_new_file


def archive(data: bytes, record: Record, source: Path, folder: Path) -> Path:
    day, time = re.sub("[-:]", "", record.facts["Time"]).split()[:2]
    stem = f"{source.stem.removesuffix('.solved')}-{day}T{time}Z-{record.fingerprint[:12]}"
    stems = chain([stem], (f"{stem}-{number}" for number in count(2)))
    names = (folder / f"{name}{source.suffix}" for name in stems)
    copy = next(path for path in names if write_new_file(path, data))
    with suppress(OSError):  # Not every drive has permissions.
        copy.chmod(copy.stat().st_mode & ~0o222)
    return copy
