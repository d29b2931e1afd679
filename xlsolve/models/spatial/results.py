"""Running the chosen method, and reporting what it found."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlsolve.arrays import Floats, positions, ratio
from xlsolve.faults import Message, NoSolution
from xlsolve.models.spatial import paper, solver
from xlsolve.models.spatial.explain import explain, open_figures
from xlsolve.models.spatial.problem import Latitude, Problem, Solution
from xlsolve.models.spatial.tables import result_tables
from xlsolve.progress import Progress
from xlsolve.report import COUNT, ERROR, SHARE, Column, Finding, Headline, Report, Table, pick, uniqueness_findings
from xlsolve.tables.table import Inputs, Settings
from xlsolve.wording import counted, figure, listing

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
    )
    described = _describe(problem, inputs, last, latitude, convergence, Finding("Method", "paper", detail), exact=False)
    warnings = [
        settings.at("Method", f"These figures are approximate. {detail} For figures to quote, set Method to exact."),
        *(Message(text) for _, text in open_figures(problem, exact, found.latitude)),
    ]
    if not distances[-1].max() <= _FAR:
        text = "The process is far from equilibrium. Set Flow step and Price step near your own quantities and prices."
        warnings.append(settings.at("Price step", text))
    if fallow := positions(_fallow(problem, exact)):
        names = listing(pick(problem.producers, fallow))
        warnings.append(
            settings.at("Method", f"The process plants all land, but the exact answer leaves some fallow at {names}.")
        )
    values = [*described.values, Headline("Distance from exact", float(distances[-1].max()), SHARE)]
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
    rents, flows = by_name["Rents"], by_name["Flows"]
    values = [
        Headline("Total rent", rents["Total rent"].sum(), "{money}"),
        Headline("Value of output", np.nansum(solution.output * solution.farm_price), "{money}"),
        Headline("Total freight", flows["Quantity"] @ flows["Freight"], "{money}"),
        Headline("Land used", rents["Land used"].sum(), "{land}"),
    ]
    size = [
        counted(len(names), noun)
        for noun, names in (
            ("producer", problem.producers),
            ("product", problem.products),
            ("centre", problem.centres),
            ("partner", problem.partners),
        )
    ]
    findings = [method, Finding("Size", counted(len(flows), "route") + " used", f"{listing(size)}.")]
    warnings = []
    if exact:
        loose = list(open_figures(problem, solution, latitude))
        findings += uniqueness_findings(("Prices", "Rents", "Flows", "Areas", "Purchases"), loose)
        warnings = [*_oddities(problem, inputs, solution), *(Message(text) for _, text in loose)]
    return Report(
        values, [*tables, convergence], list(_story(problem, solution, by_name, inputs.settings)), warnings, findings
    )


def _fallow(problem: Problem, solution: Solution) -> Floats:
    spare = problem.land - ratio(solution.output, problem.yields).sum(axis=1)
    return np.where(np.isfinite(spare) & (spare > 1e-9 * problem.land), spare, 0)


def _oddities(problem: Problem, inputs: Inputs, solution: Solution) -> Iterator[Message]:
    if negative := positions((solution.price < 0) & (solution.purchases > 0)):
        names = listing(map(problem.market_name, negative))
        text = f"The price of {names} is negative: more is grown than is wanted, and nothing can be thrown away."
        yield inputs.lists["Demand"].at(negative[0], "Centre", text)


def _story(problem: Problem, solution: Solution, tables: dict[str, Table], settings: Settings) -> Iterator[str]:
    trade, rent = tables["Trade"], solution.land_rent
    for k in np.argsort(-np.nansum(solution.output * solution.farm_price, axis=0), kind="stable")[:5]:
        facts = [f"output {figure(solution.output[:, k].sum(), 4)}"]
        for side in ("Imports", "Exports"):
            if traded := trade[side][problem.offers.product == k].sum():
                facts.append(f"{side.lower()} {figure(traded, 4)}")
        prices = solution.price[(problem.markets.product == k) & (solution.purchases > 0)]
        if prices.size:
            low, high = figure(prices.min(), 4), figure(prices.max(), 4)
            range_of_prices = f"price {low}" if low == high else f"prices from {low} to {high}"
            facts.append(f"wholesale {range_of_prices} {settings.per('Quantity')}")
        yield f"{problem.products[k]}: {'; '.join(facts)}."
    if rent.max() > 0:
        yield f"Rent is highest at {problem.producers[rent.argmax()]}: {figure(rent.max(), 4)} {settings.per('Land')}."
    if (fallow := _fallow(problem, solution)).any():
        names = listing(pick(problem.producers, positions(fallow)))
        yield f"Land lies fallow at {names}: {figure(fallow.sum(), 4)} in all."
