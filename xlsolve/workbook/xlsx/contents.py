"""The workbook part: the list of sheets, the defined names and the window.

Names and the window refer to sheets by position, so every change to the list goes through this module.
"""

from collections.abc import Callable
from dataclasses import dataclass

from xlsolve.workbook.xlsx.markup import Element, escape
from xlsolve.workbook.xlsx.package import ROOT, Link, Package

_STRICT = "http://purl.oclc.org/ooxml/"
_ORDER = (
    "bookViews", "sheets", "functionGroups", "externalReferences", "definedNames", "calcPr", "oleSize",
    "customWorkbookViews", "pivotCaches", "smartTagPr", "smartTagTypes", "webPublishing", "fileRecoveryPr",
    "webPublishObjects", "extLst",
)  # fmt: skip


@dataclass(frozen=True)
class Sheet:
    """A tab of any kind: a worksheet, a chart sheet or a macro sheet."""

    name: str
    link: Link
    element: Element

    @property
    def part(self) -> str:
        return self.link.part or ""

    @property
    def visible(self) -> bool:
        return self.element.get("state") in ("", "visible")


@dataclass(frozen=True)
class Name:
    name: str
    formula: str
    sheet: Sheet | None
    """The sheet that it is scoped to."""


class Contents:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.part = package.linked(ROOT, "officeDocument") or "xl/workbook.xml"
        self._root = package.xml(self.part)
        self.namespace = self._root.namespace
        self.strict = self.namespace.startswith(_STRICT)
        base = f"{_STRICT}officeDocument" if self.strict else "http://schemas.openxmlformats.org/officeDocument/2006"
        self.link_namespace = f"{base}/relationships"
        links = {link.id: link for link in package.links(self.part)}
        self.sheets = [_sheet(element, links) for element in self._entries("sheets")]
        if not any(sheet.part for sheet in self.sheets):
            raise package.damaged("it lists no sheets")

    @property
    def names(self) -> list[Name]:
        return [self._name(element) for element in self._entries("definedNames")]

    @property
    def active(self) -> Sheet | None:
        views = self._entries("bookViews")
        return self._at((views[0].integer("activeTab") or 0) if views else 0)

    @property
    def calculation(self) -> dict[str, str]:
        """The options for calculating formulas."""
        return {name: value for found in self._root.children("calcPr") for name, value in found.attributes.items()}

    def styles(self, section: str) -> list[Element]:
        """The entries of one list of the styles part."""
        part = self.package.linked(self.part, "styles")
        lists = self.package.xml(part).children(section) if part and part in self.package else []
        return [entry for found in lists for entry in found.children()]

    def drawing_namespace(self, name: str) -> str:
        base = f"{_STRICT}drawingml" if self.strict else "http://schemas.openxmlformats.org/drawingml/2006"
        return f"{base}/{name}"

    def add_part(self, pattern: str, kind: str) -> Link:
        content_type = f"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"
        return self.package.add(self.part, pattern, f"{self.link_namespace}/{kind}", content_type)

    def add_sheet(self, name: str, before: Sheet | None = None) -> Sheet:
        """Add a worksheet, whose part is still to be written."""
        link = self.add_part("worksheets/sheet{}.xml", "worksheet")
        number = 1 + max(sheet.element.integer("sheetId") or 0 for sheet in self.sheets)
        declaration = "" if self._root.get("xmlns:r") == self.link_namespace else f' xmlns:r="{self.link_namespace}"'
        xml = f'<sheet{declaration} name="{escape(name)}" sheetId="{number}" r:id="{link.id}"/>'
        sheet = Sheet(name, link, self._section("sheets").add(xml, before.element if before else None))
        position = self.sheets.index(before) if before else len(self.sheets)
        self.sheets.insert(position, sheet)
        if before:
            self._renumber(lambda old: old + (old >= position))
        return sheet

    def remove_sheet(self, sheet: Sheet) -> None:
        self.remove_names(lambda name: name.sheet == sheet)
        position = self.sheets.index(sheet)
        self.sheets.remove(sheet)
        self._section("sheets").remove(sheet.element)
        self.package.unlink(self.part, [sheet.link])
        self._renumber(lambda old: old - (old > position))
        for view in self._entries("customWorkbookViews"):
            if view.get("activeSheetId") == sheet.element.get("sheetId"):
                view.set("activeSheetId", self.sheets[0].element.get("sheetId"))

    def add_name(self, name: Name, hidden: bool) -> None:
        scope = f' localSheetId="{self.sheets.index(name.sheet)}"' if name.sheet else ""
        flag = ' hidden="1"' if hidden else ""
        xml = f'<definedName name="{name.name}"{scope}{flag}>{escape(name.formula)}</definedName>'
        self._section("definedNames").add(xml)

    def remove_names(self, unwanted: Callable[[Name], bool]) -> None:
        for element in self._entries("definedNames"):
            if unwanted(self._name(element)):
                self._section("definedNames").remove(element)

    def activate(self, sheet: Sheet) -> None:
        """Open the workbook on this sheet."""
        if not sheet.visible:
            sheet.element.set("state", "visible")
        views = self._entries("bookViews") or [self._section("bookViews").add("<workbookView/>")]
        position = self.sheets.index(sheet)
        for view in views:
            if view is views[0] or not self._at(view.integer("activeTab") or 0):
                view.set("activeTab", position)
            if (view.integer("firstSheet") or 0) > (view.integer("activeTab") or 0):
                view.set("firstSheet", 0)

    def recalculate_on_load(self) -> None:
        self._section("calcPr").set("fullCalcOnLoad", 1)

    def _renumber(self, moved: Callable[[int], int]) -> None:
        for element in self._entries("definedNames") + self._entries("bookViews"):
            for attribute in ("localSheetId", "activeTab", "firstSheet"):
                if (position := element.integer(attribute)) is not None and moved(position) != position:
                    element.set(attribute, moved(position))

    def _name(self, element: Element) -> Name:
        return Name(element.get("name"), element.text, self._at(element.integer("localSheetId")))

    def _at(self, position: int | None) -> Sheet | None:
        return self.sheets[position] if position is not None and position < len(self.sheets) else None

    def _entries(self, section: str) -> list[Element]:
        return [entry for found in self._root.children(section) for entry in found.children()]

    def _section(self, name: str) -> Element:
        return self._root.section(name, _ORDER)


def _sheet(element: Element, links: dict[str, Link]) -> Sheet:
    """Workbooks converted from .xls can list a macro module as a sheet without a part."""
    link_id = next((value for key, value in element.attributes.items() if key.endswith(":id")), "")
    link = links.get(link_id) if link_id else None
    return Sheet(element.get("name"), link or Link("", "", None), element)
