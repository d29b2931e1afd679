"""What in the user's own parts depends on a result sheet: formulas, names, charts and pivot tables."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from html import unescape

from xlsolve.core.faults import InvalidInput, Message
from xlsolve.core.limits import MOST_COLUMNS, MOST_ROWS
from xlsolve.core.wording import quoted
from xlsolve.tables.grid import address, column_number, on_sheet
from xlsolve.tables.looks import Box
from xlsolve.workbook.xlsx.contents import Contents, Sheet
from xlsolve.workbook.xlsx.features import charts_on
from xlsolve.workbook.xlsx.scan import SheetXml

SHEET = r"""('(?:[^']|'')+'|[^\s'"!(),;:+\-*/^&=<>{}%]+)!"""
CELLS = r"\$?[A-Z]{1,3}\$?\d{1,7}(?::\$?[A-Z]{1,3}\$?\d{1,7})?"
_REFERENCE = re.compile(rf"{SHEET}({CELLS}|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?\d{{1,7}}:\$?\d{{1,7}})(?!\w)")
_END = re.compile(r"([A-Z]{0,3})(\d{0,7})")


@dataclass(frozen=True)
class Reference:
    """From the user's work to cells of a result sheet."""

    source: Message
    """Where it stands, and as its text what it is: a formula, a chart or the like."""
    formula: str
    """Empty unless it is a cell's."""
    sheet: str
    box: Box


def box_of(cells: str) -> Box | None:
    """Of `B2`, `$B$2:C5`, `B:C` or `2:5`."""
    ends = [_END.fullmatch(end) for end in cells.replace("$", "").upper().split(":")]
    first, last = ends[0], ends[-1]
    if not (first and last and first[0]):
        return None
    top, bottom = sorted((int(first[2] or 1) - 1, int(last[2] or MOST_ROWS) - 1))
    left, right = sorted((column_number(first[1] or "A"), column_number(last[1]) if last[1] else MOST_COLUMNS - 1))
    return top, left, bottom, right


def sheet_named(written: str) -> str:
    return written[1:-1].replace("''", "'") if written.startswith("'") else written


def refers_to(xml: bytes, *sheet_names: str) -> bool:
    """Whether it refers to any of them."""
    if b"!" not in xml:
        return False
    text = _folded(xml)
    return any(_refers(text, name) for name in sheet_names)


def references(contents: Contents, results: Collection[Sheet]) -> Iterator[Reference]:
    """Those of the user's formulas, charts, pivot tables and names."""
    package, names = contents.package, {sheet.name.casefold(): sheet.name for sheet in results}

    def found_in(text: str, source: Message, formula: str = "") -> Iterator[Reference]:
        for written, cells in _REFERENCE.findall(text):
            if (sheet := names.get(sheet_named(written).casefold())) and (box := box_of(cells)):
                yield Reference(source, formula, sheet, box)

    for sheet in (sheet for sheet in contents.sheets if results and sheet not in results and sheet.part in package):
        if refers_to(xml := package.read(sheet.part), *names):
            for place, text in SheetXml(xml).formula_texts().items():
                yield from found_in(text, Message("formula", sheet.name, address(*place)), text)
        for cells in (cells for chart in charts_on(package, sheet.part) for cells in chart.descendants("f")):
            yield from found_in(cells.text, Message("chart", sheet.name))
        for table in (link.part for link in package.links(sheet.part) if link.kind == "pivotTable" and link.part):
            cache = package.linked(table, "pivotCacheDefinition")
            for source in package.xml(cache).descendants("worksheetSource") if cache and cache in package else ():
                yield from found_in(
                    on_sheet(source.get("sheet"), source.get("ref")), Message("pivot table", sheet.name)
                )
    for name in (name for name in contents.names if not name.name.startswith("_xlnm.")):
        yield from found_in(name.formula, Message(f"name {quoted(name.name)}"))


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
