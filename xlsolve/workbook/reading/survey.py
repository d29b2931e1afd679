"""One pass over a zip's parts in constant memory, which refuses what would not be safe to load."""

from collections.abc import Sequence
from contextlib import suppress
from xml.parsers import expat

from xlsolve.core import limits
from xlsolve.core.faults import InvalidInput
from xlsolve.workbook.xlsx.contents import Contents
from xlsolve.workbook.xlsx.package import Package
from xlsolve.workbook.xlsx.refusals import sheet_too_large, too_large, too_much_text

_CELL_ENDS = (b"</c>", b":c>")
_XML = (".xml", ".rels", ".vml")


def survey_xlsx(package: Package) -> None:
    """Every part is unpacked once, because python-calamine opens the zip anew and heeds no stated size."""
    contents = Contents(package)
    sheets = {sheet.part: sheet.name for sheet in contents.sheets}
    strings = package.linked(contents.part, "sharedStrings")
    if strings and package.size(strings) > limits.MOST_TEXT:
        raise too_much_text(package.file_name)
    if (styles := package.linked(contents.part, "styles")) and styles in package:
        package.structure(styles)
    total = 0
    for part in package.parts:
        cells = survey(package, part, _CELL_ENDS if part in sheets else (), limits.MOST_SHEET_CELLS)
        if cells > limits.MOST_SHEET_CELLS:
            raise sheet_too_large(sheets[part])
        if (total := total + cells) > limits.MOST_CELLS:
            raise too_large(package.file_name, f"has more than {limits.MOST_CELLS:,} filled cells")


def survey(package: Package, part: str, marks: Sequence[bytes], enough: int) -> int:
    """How often the marks occur, give or take one a chunk. Counting stops once it is past `enough`."""
    found = 0
    for number, chunk in enumerate(package.chunks(part)):
        if not number and part.lower().endswith(_XML) and _has_preamble(chunk, len(chunk) < package.size(part)):
            raise InvalidInput(
                f"{package.file_name} has a DOCTYPE or the like in its part {part}, which no spreadsheet program "
                "writes and which can expand without end. Use another copy, or paste the values into a new workbook."
            )
        if (found := found + sum(map(chunk.count, marks))) > enough:
            break
    return found


def _has_preamble(head: bytes, more_follows: bool) -> bool:
    """Whether a DOCTYPE comes before the root element, or so much else that it could hide one."""

    def stop(declared: bool) -> None:
        raise StopIteration(declared)

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = lambda *_: stop(True)
    parser.StartElementHandler = lambda *_: stop(False)
    with suppress(expat.ExpatError, ValueError, LookupError):  # What is no XML is refused where it is needed.
        try:
            parser.Parse(head)
        except StopIteration as stopped:
            return bool(stopped.value)
        return more_follows
    return False
