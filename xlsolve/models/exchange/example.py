"""Four villages that trade four goods. All figures are made up."""

from xlsolve.core.arrays import Rows
from xlsolve.models.model import Example

_HEADER = ["Agent \\ Good", "Grain", "Fish", "Cloth", "Silver"]

EXAMPLE: Example = {
    "Source": [["Made-up figures."]],
    "Settings": [
        ["Setting", "Value"],
        ["Model", "exchange"],
        ["Title", "Four villages at market (made-up figures)"],
        ["Money unit", "silver"],
        ["Numeraire", "Silver"],
    ],
    "Endowments": [
        _HEADER,
        ["Farmers", 120, 2, 4, 5],
        ["Fishers", 6, 60, 2, 5],
        ["Weavers", 10, 3, 30, 10],
        ["Miners", 4, 1, 1, 80],
    ],
    "Preferences": [
        _HEADER,
        ["Farmers", 0.4, 0.2, 0.3, 0.1],
        ["Fishers", 0.45, 0.2, 0.25, 0.1],
        ["Weavers", 0.35, 0.3, 0.15, 0.2],
        ["Miners", 0.3, 0.3, 0.25, 0.15],
    ],
}

SCENARIOS: Rows = [
    ["Scenario", "Sheet", "Row", "Column", "Change", "Value"],
    ["Ten more of everything", "Endowments", None, None, "add", 10],
    ["Same tastes for all", "Preferences", None, None, "set", 0.25],
]
