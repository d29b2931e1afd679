"""Pages as a workbook of their own, sealed like any other output."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from xlsolve.core.faults import XlsolveError
from xlsolve.core.version import __version__
from xlsolve.workbook.foreign.copy import Copy, Look
from xlsolve.workbook.reading.book import Book, is_untouched_result, open_book
from xlsolve.workbook.writing.graft import graft
from xlsolve.workbook.xlsx.pages import Page

_HOST = "About"


def standalone(pages: Sequence[Page]) -> bytes:
    host = Copy("")
    host.start_sheet(_HOST, hidden=True)
    host.put(0, 0, f"Written by xlsolve {__version__}.", Look())
    return graft(Book(Path("pages.xlsx"), host.xlsx()), pages)


def is_untouched_standalone(path: Path) -> bool:
    """Unlike a solved copy, it has no sheet of the user's."""
    with suppress(XlsolveError):
        return is_untouched_result(path) and open_book(path).user_sheets == [_HOST]
    return False
