"""A small economy with coal and gas rent. All figures are made up."""

from xlsolve.core.arrays import Rows
from xlsolve.models.model import Example

_USERS = ["Supplier \\ User", "Coal", "Gas", "Transport", "Farming", "Manufacturing", "Construction"]

EXAMPLE: Example = {
    "Source": [["Made-up figures."]],
    "Settings": [
        ["Setting", "Value"],
        ["Model", "production-prices"],
        ["Title", "Prices with coal and gas rent (made-up figures)"],
        ["Money unit", "€ million"],
        ["Quantity unit", "million tonnes"],
        ["Benefits ratio", 0.15],
        ["Household asset life", 50],
        ["Transport industry", "Transport"],
    ],
    "Industries": [
        ["Industry", "Output", "Wages", "Consumption", "Asset life"],
        ["Coal", 260, 80, 30, 15],
        ["Gas", 140, 15, 35, 20],
        ["Transport", 600, 210, 190, 20],
        ["Farming", 900, 340, 470, 15],
        ["Manufacturing", 2600, 620, 1040, 14],
        ["Construction", 700, 240, 20, 10],
    ],
    "Balance": [
        _USERS,
        ["Coal", 10, None, 35, 15, 160, 10],
        ["Gas", None, 5, 10, 10, 75, 5],
        ["Transport", 75, 45, 20, 40, 170, 50],
        ["Farming", 2, None, None, 130, 280, 8],
        ["Manufacturing", 35, 15, 110, 150, 620, 270],
        ["Construction", 5, 5, 20, 10, 30, None],
    ],
    "Fixed capital": [
        [*_USERS, "Households"],
        ["Manufacturing", 150, 110, 620, 420, 1500, 180, None],
        ["Construction", 190, 230, 880, 380, 1300, 70, 3000],
    ],
    "Working capital": [
        _USERS,
        ["Coal", 5, None, 5, None, 25, None],
        ["Farming", None, None, None, 140, 60, None],
        ["Manufacturing", 10, 5, 25, 40, 260, 70],
    ],
    "Construction": [
        ["Supplier", "User", "Year 1", "Year 2", "Year 3"],
        ["Construction", None, 0.6, 0.4, None],
        ["Construction", "Coal", 0.4, 0.3, 0.3],
    ],
    "Deposits": [
        ["Deposit", "Industry", "Capacity", "Price"],
        ["Open pit", "Coal", 2.0, 36],
        ["Deep mine", "Coal", 2.5, 62],
        ["Old shaft", "Coal", 1.0, 95],
        ["Northern gas", "Gas", 1.6, 30],
        ["Offshore gas", "Gas", 1.5, 58],
    ],
    "Regions": [["Region", "Demand"], ["North", 1.9], ["Centre", 2.6], ["South", 1.7]],
    "Transport": [
        ["From \\ To", "North", "Centre", "South"],
        ["Open pit", 14, 22, 41],
        ["Deep mine", 25, 12, 30],
        ["Old shaft", 9, 6, 15],
        ["Northern gas", 17, 33, None],
        ["Offshore gas", None, 29, 13],
    ],
}

SCENARIOS: Rows = [
    ["Scenario", "Sheet", "Row", "Column", "Change", "Value"],
    ["Profit rate of 5%", "Settings", "Profit rate", None, "set", 0.05],
    ["Leaner inputs", "Balance", None, None, "multiply", 0.9],
]
