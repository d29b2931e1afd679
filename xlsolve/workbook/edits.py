"""What the user has put on a result sheet since it was written."""

from xlsolve.faults import InvalidInput, Message
from xlsolve.tables.grid import address
from xlsolve.workbook.contents import Sheet
from xlsolve.workbook.digest import matches
from xlsolve.workbook.marks import Mark
from xlsolve.workbook.package import Link, Package
from xlsolve.workbook.reader import Reader
from xlsolve.workbook.scan import SheetXml

_LINKED = {
    "comments": "comments",
    "threadedComment": "comments",
    "drawing": "charts, pictures or shapes",
    "image": "charts, pictures or shapes",
    "table": "a table",
    "pivotTable": "a pivot table",
    "hyperlink": "links",
}
_INLINE = {
    "conditionalFormatting": "conditional formats",
    "dataValidation": "data validation",
    "sparklineGroup": "sparklines",
    "scenario": "what-if scenarios",
}
_BOOKKEEPING = ("printerSettings", "customProperty")
"""Parts that programs and add-ins attach unasked."""


def find_edits(package: Package, reader: Reader, sheet: Sheet, mark: Mark) -> Message | None:
    xml = SheetXml(package.read(sheet.part))
    formula = xml.first_formula()
    found = ["a formula"] if formula else [] if _values_match(reader, sheet, mark) else ["changed cells"]
    kinds = [link.kind for link in package.links(sheet.part) if _holds_work(package, link)]
    if "comments" in kinds:  # their boxes are a drawing of the old kind
        kinds = [kind for kind in kinds if kind != "vmlDrawing"]
    found += [_LINKED.get(kind, "other objects") for kind in kinds]
    found += [words for element, words in _INLINE.items() if xml.has_after_cells(element)]
    if not found:
        return None
    text = (
        f"This result sheet has been edited ({'; '.join(dict.fromkeys(found))}), and a new run would replace it. "
        "Rename the sheet to keep it, or use --force to discard the edits."
    )
    return Message(text, sheet.name, address(*formula) if formula else None)


def _values_match(reader: Reader, sheet: Sheet, mark: Mark) -> bool:
    """Sorting a table by its filter buttons is no edit."""
    try:
        return matches(reader.grid(sheet).rows, mark.digest, ordered=False)
    except InvalidInput:
        return False


def _holds_work(package: Package, link: Link) -> bool:
    if link.kind == "drawing" and link.part:  # some programs give every sheet an empty one
        return link.part in package and bool(package.xml(link.part).children())
    return link.kind not in _BOOKKEEPING
