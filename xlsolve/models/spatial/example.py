"""The numerical example of Agasandyan's paper, with the import prices that its results follow from."""

from xlsolve.core.arrays import Rows
from xlsolve.models.model import Example

EXAMPLE: Example = {
    "Source": [["G. A. Agasandyan's numerical example. Import prices are (1, 2), from which its results follow."]],
    "Settings": [["Setting", "Value"], ["Model", "spatial"], ["Title", "Agasandyan's numerical example"]],
    "Producers": [["Producer", "Land"], ["Producer 2", 1], ["Producer 3", 1], ["Producer 4", 1]],
    "Yields": [
        ["Producer \\ Product", "Product 1", "Product 2"],
        ["Producer 2", 3, 1],
        ["Producer 3", 4, 2],
        ["Producer 4", 4, 3],
    ],
    "Costs": [
        ["Producer \\ Product", "Product 1", "Product 2"],
        ["Producer 2", 0.1, 0.1],
        ["Producer 3", 0.1, 0.1],
        ["Producer 4", 0.1, 0.1],
    ],
    "World": [
        ["Partner", "Product", "Import price", "Export price"],
        ["World", "Product 1", 1, 4],
        ["World", "Product 2", 2, 7],
    ],
    "Demand": [
        ["Centre", "Product", "Curve", "A", "B"],
        ["Centre 2", "Product 1", "hyperbolic", 5, 0.1],
        ["Centre 2", "Product 2", "hyperbolic", 8, 0.1],
        ["Centre 3", "Product 1", "hyperbolic", 4, 0.1],
        ["Centre 3", "Product 2", "hyperbolic", 6, 0.1],
    ],
    "Transport": [
        ["From \\ To", "World", "Centre 2", "Centre 3"],
        ["World", None, 2, 3],
        ["Producer 2", 3, 1, 2],
        ["Producer 3", 4, 2, 1],
        ["Producer 4", 4, 2, 1],
    ],
}

SCENARIOS: Rows = [
    ["Scenario", "Sheet", "Row", "Column", "Change", "Value"],
    ["Drought", "Yields", None, None, "multiply", 0.7],
    ["Dearer freight", "Transport", None, None, "multiply", 1.25],
]
