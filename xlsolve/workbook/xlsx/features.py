"""What a sheet holds besides values, in a form that a save in another program leaves unchanged."""

import hashlib
from collections.abc import Iterable
from typing import NamedTuple

from xlsolve.workbook.xlsx.markup import Element
from xlsolve.workbook.xlsx.package import Package
from xlsolve.workbook.xlsx.scan import SheetXml


class Features(NamedTuple):
    """Each is a short word, and empty if the sheet has no such thing."""

    formulas: str = ""
    rules: str = ""
    """A hash of what its conditional formats test for."""
    drawings: str = ""
    """A hash of how many charts, pictures and shapes it has, and of the cells that the charts plot."""


def features(package: Package, part: str) -> Features:
    xml = SheetXml(package.read(part))
    return Features("f" if xml.has_formulas else "", _hash(xml.format_rules()), _hash(_drawn(package, part)))


def _drawn(package: Package, part: str) -> list[str]:
    """Some programs give every sheet an empty drawing, which counts for nothing."""
    found = ["object" for drawing in _linked(package, part, "drawing") for _ in package.xml(drawing).children()]
    for chart in charts_on(package, part):
        values = [*chart.descendants("val"), *chart.descendants("yVal")]
        found += [cells.text.rpartition("!")[2] for series in values for cells in series.descendants("f")]
    return found


def charts_on(package: Package, part: str) -> list[Element]:
    drawings = _linked(package, part, "drawing")
    return [package.xml(chart) for drawing in drawings for chart in _linked(package, drawing, "chart")]


def _linked(package: Package, source: str, kind: str) -> list[str]:
    return [link.part for link in package.links(source) if link.kind == kind and link.part and link.part in package]


def _hash(texts: Iterable[str]) -> str:
    ordered = sorted(texts)
    return hashlib.sha256(repr(ordered).encode()).hexdigest()[:8] if ordered else ""
