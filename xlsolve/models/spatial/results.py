"""Running the chosen method, and reporting what it found."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlsolve.core.arrays import Floats, Mask, positions, ratio, total
from xlsolve.core.faults import Finding, Message, NoSolution
from xlsolve.core.progress import Progress
from xlsolve.core.report import (
    AT_LOWEST_PRICES,
    COUNT,
    ERROR,
    NOT_UNIQUE,
    SHARE,
    Column,
    Headline,
    Report,
    Table,
    pick,
    uniqueness_findings,
)
from xlsolve.core.wording import counted, figure, leaders, listing
from xlsolve.models.spatial import paper, solver
from xlsolve.models.spatial.explain import explain, open_figures, open_total
from xlsolve.models.spatial.problem import Latitude, Problem, Solution
from xlsolve.models.spatial.tables import result_tables
from xlsolve.tables.table import Inputs, Settings

_FAR = 0.05
"""A distance from the exact answer that earns the paper's method a warning."""


def report(problem: Problem, inputs: Inputs, progress: Progress) -> Report:
    by_paper = inputs.settings["Method"] == "paper"
    limit = solver.MAX_STEPS if by_paper else inputs.settings.steps(solver.MAX_STEPS)
    found = solver.solve(problem, limit, progress)
    if isinstance(found, list):
        raise NoSolution([explain(obstacle, problem, inputs) for obstacle in found])
    if by_paper:
        return _paper_report(problem, inputs, found, progress)
    history = found.history
    convergence = Table(
        "Convergence",
        "The largest relative errors after each step of the exact method.",
        [
            Column("Step", np.arange(1, len(history) + 1), COUNT),
            Column("Stage", [step.stage for step in history]),
            Column("Balance error", np.array([step.balance for step in history]), ERROR),
            Column("Price error", np.array([step.price for step in history]), ERROR),
        ],
    )
    method = Finding(
        "Method", "exact", f"An interior-point method with an exact finish, {counted(len(history), 'step')}."
    )
    described = _describe(problem, inputs, found.solution, found.latitude, convergence, method, exact=True)
    return replace(described, defaults={"Max iterations": solver.MAX_STEPS})


def _paper_report(problem: Problem, inputs: Inputs, found: solver.Equilibrium, progress: Progress) -> Report:
    settings, exact = inputs.settings, found.solution
    path = paper.grope(problem, settings.steps(paper.STEPS), settings["Flow step"], settings["Price step"], progress)
    steps, last = path[-1]
    distances = np.array([_distance(problem, state, exact) for _, state in path])
    convergence = Table(
        "Convergence",
        "How far the paper's process is from the exact answer: the largest difference, as a share of the largest "
        "exact figure of that product. Prices are the farm prices of crops that are grown.",
        [
            Column("Step", np.array([step for step, _ in path]), COUNT),
            *(
                Column(f"{name} error", distances[:, n], ERROR)
                for n, name in enumerate(("Price", "Output", "Purchase"))
            ),
        ],
    )
    off = "farm prices differ from the exact answer by up to {:.2%}, outputs by {:.2%} and purchases by {:.2%}"
    detail = f"After {counted(steps, 'step')} of the paper's process, {off.format(*distances[-1])}."
    latitude = replace(
        found.latitude,
        highest_price=np.where(found.latitude.loose_price, found.latitude.highest_price, last.price),
        highest_rent=np.where(found.latitude.loose_rent, found.latitude.highest_rent, last.land_rent),
        loose_flow=_loose_in(problem, last, exact, found.latitude),
        leeway=dict.fromkeys(found.latitude.leeway, (np.nan, np.nan)),
    )
    described = _describe(problem, inputs, last, latitude, convergence, Finding("Method", "paper", detail), exact=False)
    warnings = [
        settings.at("Method", f"These figures are approximate. {detail} For figures to quote, set Method to exact."),
        *(Message(text) for _, text in open_figures(problem, exact, found.latitude)),
        *described.warnings,
    ]
    if not distances[-1].max() <= _FAR:
        text = "The process is far from equilibrium. Set Flow step and Price step near your own quantities and prices."
        warnings.append(settings.at("Price step", text))
    if fallow := positions(_fallow(problem, exact)):
        names = listing(pick(problem.producers, fallow))
        warnings.append(
            settings.at("Method", f"The process plants all land, but the exact answer leaves some fallow at {names}.")
        )
    values = [
        *described.values,
        Headline(
            "Distance from exact", float(distances[-1].max()), SHARE, "the largest of the last errors on Convergence"
        ),
    ]
    return replace(
        described, values=values, warnings=warnings, defaults={"Max iterations": paper.STEPS}, approximate=True
    )


def _distance(problem: Problem, state: Solution, exact: Solution) -> list[float]:
    def apart(found: Floats, due: Floats) -> float:
        top = np.abs(due).max(axis=0, initial=0)
        scale = np.where(top > 0, top, np.abs(found).max(axis=0, initial=0))
        return float(ratio(np.abs(found - due), scale).max(initial=0))

    grown = exact.output > 0
    centres = slice(0, len(problem.centres))
    return [
        apart(np.where(grown, state.farm_price, 0), np.where(grown, exact.farm_price, 0)),
        apart(state.output, exact.output),
        apart(state.flows.totals(problem)[1].T[centres], exact.flows.totals(problem)[1].T[centres]),
    ]


def _loose_in(problem: Problem, state: Solution, exact: Solution, latitude: Latitude) -> np.ndarray:
    """Which of the state's flows are on routes where the exact answer is not unique."""
    loose = np.zeros(problem.freight.shape, dtype=bool)
    loose[exact.flows.product, exact.flows.origin, exact.flows.destination] = latitude.loose_flow
    loose[tuple(latitude.idle_routes.T)] = True
    return loose[state.flows.product, state.flows.origin, state.flows.destination]


def _describe(
    problem: Problem,
    inputs: Inputs,
    solution: Solution,
    latitude: Latitude,
    convergence: Table,
    method: Finding,
    *,
    exact: bool,
) -> Report:
    tables = result_tables(problem, solution, latitude)
    by_name = {table.name: table for table in tables}
    values = _headlines(solution, latitude, by_name)
    size = [
        counted(len(names), noun)
        for noun, names in (
            ("producer", problem.producers),
            ("product", problem.products),
            ("centre", problem.centres),
            ("partner", problem.partners),
        )
    ]
    findings = [method, Finding("Size", counted(len(by_name["Flows"]), "route") + " used", f"{listing(size)}.")]
    loose = list(_open_welfare(by_name["Welfare"], latitude))
    oddities: list[Message] = []
    if exact:
        loose[:0] = open_figures(problem, solution, latitude)
        findings += uniqueness_findings(("Prices", "Rents", "Flows", "Areas", "Purchases", "Welfare"), loose)
        oddities += _oddities(problem, inputs, solution)
    story = list(_story(problem, solution, latitude, by_name["Trade"], inputs.settings))
    warnings = [*oddities, *(Message(text) for _, text in loose)]
    return Report(values, [*tables, convergence], story, warnings, findings)


def _headlines(solution: Solution, latitude: Latitude, tables: dict[str, Table]) -> list[Headline]:
    rents, flows = tables["Rents"], tables["Flows"]

    def headline(name: str, terms: Floats, unit: str, loose_prices: object = False, note: str = "") -> Headline:
        value, leeway = total(terms), latitude.leeway.get(name)
        if loose_prices:
            doubt = NOT_UNIQUE if leeway or latitude.bottomless.any() else AT_LOWEST_PRICES
        else:
            doubt = open_total(value, leeway) if leeway else ""
        return Headline(name, value, unit, "; ".join(filter(None, (note, doubt))), loose=bool(doubt))

    sales, loose_rent = solution.output * solution.farm_price, latitude.loose_rent & (rents["Land used"] > 0)
    return [
        headline("Total rent", rents["Total rent"], "{money}", loose_rent.any(), "on land"),
        headline("Value of output", sales, "{money}", latitude.loose_farm_price.any(), "at farm prices"),
        headline("Total freight", flows["Quantity"] * flows["Freight"], "{money}"),
        headline("Land used", rents["Land used"], "{land}"),
    ]


def _open_welfare(welfare: Table, latitude: Latitude) -> Iterator[tuple[str, str]]:
    surplus = dict(zip(welfare["Group"], welfare["Surplus"], strict=True))
    if leeway := latitude.leeway.get("Treasury"):
        text = f"On Welfare, the Treasury's revenue is {open_total(surplus['Treasury'], leeway)}. Total moves with it."
        yield "Welfare", text
    unique = dict(zip(welfare["Group"], welfare["Unique"], strict=True))
    if groups := [group for group in ("Consumers", "Producers", "Quota holders") if unique[group] == "no"]:
        yield "Welfare", f"On Welfare, the gain of {listing(groups)} is not unique: other prices fit the same plan."


def _fallow(problem: Problem, solution: Solution) -> Floats:
    spare = problem.land - ratio(solution.output, problem.yields).sum(axis=1)
    return np.where(np.isfinite(spare) & (spare > 1e-9 * problem.land), spare, 0)


def _oddities(problem: Problem, inputs: Inputs, solution: Solution) -> Iterator[Message]:
    if negative := positions((solution.price < 0) & (solution.purchases > 0)):
        names = listing(map(problem.market_name, negative))
        text = f"The price of {names} is negative: more is grown than is wanted, and nothing can be thrown away."
        yield inputs.lists["Demand"].at(negative[0], "Centre", text)


def _story(problem: Problem, solution: Solution, latitude: Latitude, trade: Table, settings: Settings) -> Iterator[str]:
    markets, rent = problem.markets, solution.land_rent
    quantity, land = (f" {unit}" if (unit := settings[f"{name} unit"]) else "" for name in ("Quantity", "Land"))
    for k in np.argsort(-np.nansum(solution.output * solution.farm_price, axis=0), kind="stable")[:5]:
        offered, bought = problem.offers.product == k, (markets.product == k) & (solution.purchases > 0)
        facts = [f"output {figure(solution.output[:, k].sum(), 4)}{quantity}"]
        for side in ("Imports", "Exports"):
            if traded := trade[side][offered].sum():
                facts.append(f"{side.lower()} {figure(traded, 4)}")
        if bought.any():
            low, high = figure(solution.price[bought].min(), 4), figure(solution.price[bought].max(), 4)
            range_of_prices = f"price {low}" if low == high else f"prices from {low} to {high}"
            facts.append(f"wholesale {range_of_prices} {settings.per('Quantity')}")
        loose = (latitude.loose_output[:, k], (latitude.loose_imports | latitude.loose_exports)[offered])
        yield f"{problem.products[k]}: {'; '.join(facts)}{_among_several(*loose, latitude.loose_price[bought])}."
    if (earned := rent * solution.output.any(axis=1)).max() > 0:
        highest = f"{leaders(problem.producers, earned)}: {figure(earned.max(), 4)} {settings.per('Land')}"
        yield f"Rent is highest at {highest}{_among_several(latitude.loose_rent[problem.land > 0])}."
    if (fallow := _fallow(problem, solution)).any():
        where = f"{listing(pick(problem.producers, positions(fallow)))}: {figure(fallow.sum(), 4)}{land} in all"
        yield f"Land lies fallow at {where}{_among_several(latitude.loose_land_used)}."


def _among_several(*loose: Mask) -> str:
    return " (in one of several equilibria)" if any(mask.any() for mask in loose) else ""
