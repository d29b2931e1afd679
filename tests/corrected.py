"""Small made-up models that version 0.1.0 got wrong. `fixtures/format-1/corrected/` has them as it solved them."""

SCENARIOS = ["Scenario", "Sheet", "Row", "Column", "Change", "Value", "From", "To", "Steps"]


def economy(industries, flows, **settings):
    rows = [["Model", "production-prices"], ["Profit on", "inputs"]]
    rows += [[name.replace("_", " "), value] for name, value in settings.items()]
    return {
        "Settings": [["Setting", "Value"], *rows],
        "Industries": [
            ["Industry", "Output", "Wages", "Other costs", "Consumption"],
            *([name, *row] for name, row in industries.items()),
        ],
        "Balance": [
            ["Supplier \\ User", *industries],
            *([name, *row] for name, row in zip(industries, flows, strict=True)),
        ],
    }


def market(farms, demand, freight, products=("Wheat",), **more):
    """Each farm has its land and its cost, and a yield of 1. A row of demand is a centre, a product and a curve."""
    return {
        "Settings": [["Setting", "Value"], ["Model", "spatial"]],
        "Producers": [["Producer", "Land"], *([name, land] for name, (land, _) in farms.items())],
        "Yields": [["Producer \\ Product", *products], *([name, *[1] * len(products)] for name in farms)],
        "Costs": [
            ["Producer \\ Product", *products],
            *([name, *[cost] * len(products)] for name, (_, cost) in farms.items()),
        ],
        "Demand": [["Centre", "Product", "Curve", "Quantity", "A", "B"], *demand],
        "Transport": freight,
        **more,
    }


EXACT_FIT = economy(
    {"Coal": [200, 100, 0, 50], "Transport": [100, 50, 0, 20], "Goods": [1000, 400, 0, 580]},
    [[0, 10, 140], [20, 0, 40], [40, 20, 300]],
    Transport_industry="Transport",
) | {
    "Deposits": [["Deposit", "Industry", "Capacity", "Price"], ["Pit", "Coal", 5, 10], ["Mine", "Coal", 10, 26]],
    "Regions": [["Region", "Demand"], ["North", 5], ["South", 5]],
    "Transport": [["From \\ To", "North", "South"], ["Pit", 2, 3], ["Mine", 3, 2]],
}
CORN = economy({"Corn": [100, 0, 0, 10], "Cloth": [100, 50, 0, 100]}, [[80, 10], [0, 0]])
SUBSIDY = economy({"Corn": [100, 5, -10, 20]}, [[80]])
COSTLESS = economy(
    {"Steel": [100, 0, 0, 44], "Air": [100, 0, 0, 15], "Oil": [100, 0, 9, 20]},
    [[1, 0, 0], [0, 0, 31], [8, 0, 25]],
    Consumption_total=300,
)
SUBSIDISED_FARMS = economy({"Farming": [100, 60, -30, 10], "Goods": [100, 40, 0, 50]}, [[10, 0], [5, 50]])
NO_DEMAND = market(
    {"Farm": (10, 1)},
    [["Town", "Wheat", "fixed", 5], ["Village", "Wheat", "fixed", 0]],
    [["From \\ To", "Town", "Village"], ["Farm", 1, 2]],
)
HOME_ROUTE = market(
    {"North": (20, 1)},
    [["North", "Wheat", "fixed", 4], ["South", "Wheat", "fixed", 4]],
    [["From \\ To", "North", "South"], ["North", None, 2]],
    Scenarios=[SCENARIOS, ["Levy", "Transport", None, None, "add", 1]],
)
SLASHES = market(
    {"Farm": (20, 1)},
    [["A / B", "C", "fixed", 1], ["A", "B / C", "fixed", 2]],
    [["From \\ To", "A / B", "A"], ["Farm", 1, 2]],
    products=("C", "B / C"),
    Scenarios=[SCENARIOS, ["Dearer", "Transport", None, None, "multiply", 2]],
)

SOLVED_WRONGLY = {
    "exact-fit": EXACT_FIT,
    "exact-fit-in-a-scenario": EXACT_FIT
    | {
        "Regions": [["Region", "Demand"], ["North", 4], ["South", 5]],
        "Scenarios": [SCENARIOS, ["Cold", "Regions", "North", "Demand", "set", 5]],
    },
    "corn": CORN,
    "costless": COSTLESS,
    "wage-curve": SUBSIDISED_FARMS,
    "highest-price": NO_DEMAND,
    "home-route": HOME_ROUTE,
    "slashes": SLASHES,
}
