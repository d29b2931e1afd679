"""What in the user's own parts depends on a result sheet: formulas, names, charts and pivot tables."""

import re
from collections.abc import Collection, Iterator
from html import unescape

from xlsolve.faults import InvalidInput, Message
from xlsolve.workbook.contents import Contents, Sheet


def referred_to(contents: Contents, results: Collection[Sheet], names: Collection[str]) -> set[str]:
    """Those of the sheet names that are referred to from outside the result sheets."""
    found: set[str] = set()
    for data in _user_xml(contents, results):
        if b"!" in data or b' sheet="' in data:
            text = _folded(data)
            found.update(name for name in names if name not in found and _refers(text, name))
    return found


def refuse_loose_ends(contents: Contents, results: Collection[Sheet]) -> None:
    """Raise InvalidInput if an object that the user put on a result sheet is needed elsewhere in the workbook.

    Replacing the sheet would leave a reference to nothing, which Excel treats as damage.
    """
    faults = []
    for sheet in results:
        for link in contents.package.links(sheet.part):
            needed = link.kind in ("slicer", "timeline")  # their caches belong to the workbook
            if link.kind in ("table", "pivotTable") and link.part:
                root = contents.package.xml(link.part)
                name = re.escape((root.get("displayName") or root.get("name")).casefold())
                pattern = re.compile(rf"{name}(?<!\w{name})(?!\w)")
                needed = any(pattern.search(_folded(data)) for data in _user_xml(contents, results))
            if needed:
                text = (
                    "A table, pivot table or slicer on this result sheet is tied to other parts of the workbook, "
                    "so the sheet cannot be replaced. Rename the sheet to keep it, or delete it in Excel."
                )
                faults.append(Message(text, sheet.name))
                break
    if faults:
        raise InvalidInput(faults)


def _user_xml(contents: Contents, results: Collection[Sheet]) -> Iterator[bytes]:
    """The user's defined names, then each of their parts that could hold a reference."""
    package = contents.package
    names = [name for name in contents.names if name.sheet not in results or not name.name.startswith("_xlnm.")]
    yield "\n".join(name.formula for name in names).encode()
    ours = {sheet.link for sheet in results}
    links = [link for link in package.links(contents.part) if link not in ours and link.kind != "sharedStrings"]
    for part in package.reach(link.part for link in links if link.part and link.part in package):
        if part.lower().endswith((".xml", ".vml")):
            yield package.read(part)


def _refers(text: str, sheet_name: str) -> bool:
    """Finds Prices!A1, 'Prices'!A1, either end of Prices:Rents!A1, and a pivot table's sheet="Prices"."""
    name = re.escape(sheet_name.casefold()).replace("'", "''")
    # The name comes first and what precedes it is checked afterwards, which lets the search skip ahead.
    formula = rf"""{name}(?:(?<![\w.\]]{name})(?::[^!<"]{{1,40}})?!|(?<=[':]{name})'!)"""
    return f' sheet="{sheet_name.casefold()}"' in text or re.search(formula, text) is not None


def _folded(data: bytes) -> str:
    return unescape(data.decode(errors="replace")).casefold()
