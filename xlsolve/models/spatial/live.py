"""The conditions of `spatial` as formulas."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from xlsolve.core.arrays import positions, typical
from xlsolve.live.cells import dot
from xlsolve.live.checks import Check, Line, Workings, sum_lines
from xlsolve.live.terms import ONE, ZERO, Term, least_by_line, logarithm, summed, term
from xlsolve.models.spatial.problem import Problem
from xlsolve.models.stated import locate
from xlsolve.tables.table import NO_LABEL


def live_checks(problem: Problem, book: Workings) -> list[Check]:
    market = _Market(problem, book)
    plots, markets, flows = len(market.plots), len(problem.markets.centre), len(market.routes)
    return [
        Check("Every used route just pays its freight", 3 * flows, market.used_routes),
        Check("No open route would make a profit", 2 * int(np.isfinite(problem.freight).sum()), market.open_routes),
        Check("Every crop grown earns the rent, and no other would earn more", 5 * plots, market.crops),
        Check("Output is area times yield, and is all shipped", 5 * plots, market.outputs),
        Check("Land is used as allowed, and earns rent only if fully used", 4 * len(problem.producers), market.land),
        Check("Each centre buys what its demand curve says", 5 * markets, market.demands),
        Check("Each centre receives what it buys", markets + flows, market.receipts),
        Check(
            "Trade is within its quotas, which earn rent only if filled", 8 * len(problem.offers.partner), market.trade
        ),
        Check("The totals add up", 4 * len(problem.producers), market.totals),
        Check(
            "Each group's gain is as stated on Welfare",
            6 * markets + 2 * int(problem.slope.astype(bool).sum()),
            market.welfare,
        ),
    ]


class _Market:
    def __init__(self, problem: Problem, book: Workings) -> None:
        self.problem, self.book = problem, book
        self.plots = [(producer, product) for producer, product in np.argwhere(problem.yields).tolist()]
        flows = book.report.by_name()["Flows"]
        ends = (("Product", problem.products), ("From", problem.origins), ("To", problem.destinations))
        self.routes = list(zip(*(locate(flows[name], names).tolist() for name, names in ends), strict=True))
        self.leaving: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        self.arriving: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        for row, (product, origin, destination) in enumerate(self.routes):
            self.leaving[product, origin].append(row)
            self.arriving[product, destination].append(row)
        self.quantity, self.bought = book.result("Flows", "Quantity"), book.result("Prices", "Quantity")
        self.farm_price, self.price = book.result("Production", "Price"), book.result("Prices", "Price")
        self.output, self.rent = book.result("Production", "Output"), book.result("Rents", "Rent")
        crops = np.array([product for _, product in self.plots], dtype=int)
        self.low_price = []
        for product in range(len(problem.products)):
            at_farms = typical(self.farm_price.value[crops == product])
            at_centres = typical(self.price.value[problem.markets.product == product])
            self.low_price.append(1e-3 * max(at_farms, at_centres, typical(problem.cost[:, product])))
        self.asked, self.paid = self._prices()
        table = book.inputs.matrices["Transport"]
        self._freight_rows = {
            pair: row for row, pair in enumerate(zip(table.layer.tolist(), table.down.tolist(), strict=True))
        }
        self._freight_columns = {destination: column for column, destination in enumerate(table.across.tolist())}

    def _prices(self) -> tuple[dict[tuple[int, int], Term], dict[tuple[int, int], Term]]:
        """By product and place, for those that have one."""
        problem, book, markets, offers = self.problem, self.book, self.problem.markets, self.problem.offers
        asked = {}
        for row in positions(self.farm_price.live):
            producer, product = self.plots[row]
            asked[product, producer] = self.farm_price[row]
        paid = {
            (int(markets.product[row]), int(markets.centre[row])): self.price[row] for row in positions(self.price.live)
        }
        for row in positions(~np.isnan(offers.import_price)):
            landed = book.column("World", "Import price")[row] * (ONE + book.column("World", "Import tariff")[row])
            place = int(offers.product[row]), len(problem.producers) + int(offers.partner[row])
            asked[place] = landed + book.result("Trade", "Import rent per unit")[row]
        for row in positions(~np.isnan(offers.export_price)):
            net = book.column("World", "Export price")[row] * (ONE - book.column("World", "Export duty")[row])
            place = int(offers.product[row]), len(problem.centres) + int(offers.partner[row])
            paid[place] = net - book.result("Trade", "Export rent per unit")[row]
        return asked, paid

    def _delivered(self, product: int, origin: int, destination: int) -> Term:
        row = self._freight_rows.get((product, origin), self._freight_rows.get((NO_LABEL, origin)))
        column = self._freight_columns.get(destination)
        freight = ZERO if row is None or column is None else self.book.rows("Transport")[row, column]
        return self.asked[product, origin] + freight

    def used_routes(self) -> Iterator[Line]:
        for product, origin, destination in self.routes:
            name = self.problem.route_name(product, origin, destination)
            paid = self.paid.get((product, destination), term(np.inf))
            yield Line(name, self._delivered(product, origin, destination), "=", paid, self.low_price[product])

    def open_routes(self) -> Iterator[Line]:
        problem = self.problem
        for (product, destination), paid in self.paid.items():
            where = f"Cheapest {problem.products[product]} for {problem.destinations[destination]}"
            origins = positions(np.isfinite(problem.freight[product, :, destination]))
            offers = [
                self._delivered(product, origin, destination) for origin in origins if (product, origin) in self.asked
            ]
            for cheapest in least_by_line(offers):
                yield Line(where, cheapest, "≥", paid, self.low_price[product])

    def crops(self) -> Iterator[Line]:
        book, per_land = self.book, self.book.inputs.settings["Costs per"] == "land"
        for row in positions(self.farm_price.live):
            producer, product = plot = self.plots[row]
            crop, cost = book.matrix("Yields")[plot], book.matrix("Costs")[plot]
            margin = self.farm_price[row] - book.matrix("Cost slopes")[plot] * self.output[row]
            earned = crop * margin - cost if per_land else crop * (margin - cost)
            where, floor = f"{self.problem.plot_name(*plot)}: profit and rent", crop.value * self.low_price[product]
            yield Line(where, earned, "=" if self.output.value[row] > 0 else "≤", self.rent[producer], floor)

    def outputs(self) -> Iterator[Line]:
        area = self.book.result("Production", "Area")
        for row, (producer, product) in enumerate(self.plots):
            name = self.problem.plot_name(producer, product)
            grown = area[row] * self.book.matrix("Yields")[producer, product]
            shipped = dot(self.quantity.take(self.leaving[product, producer]))
            yield Line(f"{name}: grown", grown, "=", self.output[row])
            yield Line(f"{name}: shipped", shipped, "=", self.output[row])

    def land(self) -> Iterator[Line]:
        problem, area = self.problem, self.book.result("Production", "Area")
        grower = np.array([producer for producer, _ in self.plots], dtype=int)
        for producer, name in enumerate(problem.producers):
            limited, earns = np.isfinite(problem.land[producer]), self.rent.value[producer] > 0
            if limited:
                land = self.book.column("Producers", "Land")[producer]
                used = dot(area.take(grower == producer))
                yield Line(f"{name}: land used", used, "=" if earns or problem.plant_all else "≤", land)
            if not (limited and problem.plant_all):
                yield Line(f"{name}: rent", self.rent[producer], "≥" if earns and limited else "=", ZERO)

    def demands(self) -> Iterator[Line]:
        markets, book, cross = self.problem.markets, self.book, self.book.inputs.lists["Cross effects"]
        others = defaultdict(list)
        for row, pair in enumerate(markets.linked.tolist()):
            for own, other in (pair, pair[::-1]):
                others[own].append(book.column(cross.spec.name, "Slope")[row] * self.bought[other])
        for row, curve in enumerate(markets.curve.tolist()):
            a, b, price, quantity, elasticity, handling = (
                book.column("Demand", name)[row]
                for name in ("A", "B", "Price", "Quantity", "Elasticity", "Handling cost")
            )
            name, bought, monopoly = self.problem.market_name(row), self.bought[row], bool(markets.monopoly[row])
            if curve == "fixed":
                yield Line(f"{name}: quantity", bought, "=", quantity)
                continue
            if curve == "hyperbolic":
                value = a * b / (b + bought) ** 2 if monopoly else a / (b + bought)
            elif curve == "isoelastic":
                flexibility = ONE / abs(elasticity)
                value = price * (quantity / bought) ** flexibility
                if monopoly:
                    value *= ONE - flexibility
            else:
                if a == ZERO:
                    a, b = price + price / abs(elasticity), price / (abs(elasticity) * quantity)
                value = a - summed([b * bought, *others[row]]) * (2 if monopoly else 1)
            floor = self.low_price[markets.product[row]]
            yield Line(
                f"{name}: value and price", value - handling, "=" if bought.value > 0 else "≤", self.price[row], floor
            )

    def receipts(self) -> Iterator[Line]:
        markets = self.problem.markets
        for row, place in enumerate(zip(markets.product.tolist(), markets.centre.tolist(), strict=True)):
            yield Line(
                self.problem.market_name(row), dot(self.quantity.take(self.arriving[place])), "=", self.bought[row]
            )

    def trade(self) -> Iterator[Line]:
        problem, book, offers = self.problem, self.book, self.problem.offers
        for side, routes, first, quotas in (
            ("Import", self.leaving, len(problem.producers), offers.import_quota),
            ("Export", self.arriving, len(problem.centres), offers.export_quota),
        ):
            traded, rent = book.result("Trade", f"{side}s"), book.result("Trade", f"{side} rent per unit")
            for row, (product, partner) in enumerate(
                zip(offers.product.tolist(), offers.partner.tolist(), strict=True)
            ):
                name, earns = f"{side}s of {problem.offer_name(row)}", rent.value[row] > 0
                yield Line(name, dot(self.quantity.take(routes[product, first + partner])), "=", traded[row])
                if np.isfinite(quotas[row]):
                    yield Line(
                        f"{name}: quota", traded[row], "=" if earns else "≤", book.column("World", f"{side} quota")[row]
                    )
                    yield Line(f"{name}: rent", rent[row], "≥" if earns else "=", ZERO)

    def totals(self) -> Iterator[Line]:
        book, area = self.book, self.book.result("Production", "Area")
        used, total_rent = book.result("Rents", "Land used"), book.result("Rents", "Total rent")
        for producer, name in enumerate(self.problem.producers):
            yield Line(f"{name}: total rent", used[producer] * self.rent[producer], "=", total_rent[producer])
        for name, due in {
            "Total rent": dot(total_rent),
            "Value of output": dot(self.output, self.farm_price),
            "Total freight": dot(self.quantity, book.result("Flows", "Freight")),
            "Land used": dot(area),
        }.items():
            yield Line(name, due, "=", book.headline(name))

    def welfare(self) -> Iterator[Line]:
        """A gain that is infinite is blank, and has no line."""
        book, markets, surplus = self.book, self.problem.markets, self.book.result("Welfare", "Surplus")
        retail = book.result("Prices", "Retail price")
        rising = (row for row, plot in enumerate(self.plots) if self.problem.slope[plot] and self.output.value[row])
        rises = [book.matrix("Cost slopes")[self.plots[row]] * self.output[row] ** 2 * 0.5 for row in rising]
        due = [
            [*map(self._consumers_surplus, positions((self.bought.value > 0) & surplus.live[0]))],
            [
                self.bought[row] * (retail[row] - self.price[row] - book.column("Demand", "Handling cost")[row])
                for row in positions(markets.monopoly & (self.bought.value > 0))
            ],
            [book.headline("Total rent"), *rises],
            [dot(book.result("Trade", "Quota rent"))],
            [dot(book.result("Trade", "Revenue"))],
            [dot(surplus.take(slice(-1)))],
        ]
        for row in positions(surplus.live):
            yield from sum_lines(book.report.by_name()["Welfare"]["Group"][row], due[row], surplus[row])

    def _consumers_surplus(self, row: int) -> Term:
        a, b, price, elasticity = (self.book.column("Demand", name)[row] for name in ("A", "B", "Price", "Elasticity"))
        curve, bought, retail = (
            self.problem.markets.curve[row],
            self.bought[row],
            self.book.result("Prices", "Retail price")[row],
        )
        if curve == "hyperbolic":
            return a * logarithm(ONE + bought / b) - bought * retail
        if curve == "isoelastic":
            return bought * retail / (abs(elasticity) - 1)
        return bought * ((price + price / abs(elasticity) if a == ZERO else a) - retail) * 0.5
