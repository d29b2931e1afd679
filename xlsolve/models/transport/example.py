"""A small coal balance with made-up figures: two chains, an idle deposit and some closed routes."""

from xlsolve.core.arrays import Rows
from xlsolve.models.model import Example

EXAMPLE: Example = {
    "Source": [["Made-up figures."]],
    "Settings": [
        ["Setting", "Value"],
        ["Model", "transport"],
        ["Title", "A coal balance (made-up figures)"],
        ["Money unit", "€"],
        ["Quantity unit", "tonne"],
    ],
    "Deposits": [
        ["Deposit", "Capacity", "Price"],
        ["Open pit", 400, 22],
        ["Valley mine", 300, 35],
        ["Deep mine", 450, 48],
        ["Coast mine", 150, 30],
        ["Port terminal", 500, 55],
        ["Old shaft", 200, 70],
    ],
    "Regions": [["Region", "Demand"], ["North", 320], ["Centre", 410], ["East", 180], ["South", 240], ["Islands", 60]],
    "Transport": [
        ["From \\ To", "North", "Centre", "East", "South", "Islands"],
        ["Open pit", 6, 11, 19, 31, None],
        ["Valley mine", 12, 4, 10, 22, None],
        ["Deep mine", 17, 9, 3, 20, None],
        ["Coast mine", None, 18, 21, 5, 14],
        ["Port terminal", 26, 16, 19, 4, 8],
        ["Old shaft", 3, 8, 14, None, None],
    ],
}

SCENARIOS: Rows = [
    ["Scenario", "Sheet", "Row", "Column", "Change", "Value"],
    ["Cold winter", "Regions", None, "Demand", "multiply", 1.3],
    ["Dearer freight", "Transport", None, None, "multiply", 1.25],
]
