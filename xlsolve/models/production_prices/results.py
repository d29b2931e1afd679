"""Running the chosen method, and reporting what it found."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xlsolve.arrays import positions
from xlsolve.faults import Message, NoSolution, NotConverged
from xlsolve.models.production_prices import paper, replanning, solver, tables
from xlsolve.models.production_prices.build_fuel import plan_value
from xlsolve.models.production_prices.existence import elimination_test, sufficient_conditions
from xlsolve.models.production_prices.explain import explain
from xlsolve.models.production_prices.problem import Prices, Problem
from xlsolve.models.production_prices.rent import Rent, close
from xlsolve.models.threads import threads_for
from xlsolve.models.transport.explain import open_flows, plan_or_reason
from xlsolve.models.transport.problem import Plan
from xlsolve.progress import Progress
from xlsolve.report import COUNT, ERROR, SHARE, Column, Finding, Headline, Report, Table, pick
from xlsolve.tables.table import Inputs
from xlsolve.wording import counted, figure, listing


@dataclass(frozen=True)
class _Found:
    prices: Prices
    method: solver.Method
    rent: Rent | None = None
    planned: Plan | None = None
    plans: int = 1


def report(problem: Problem, inputs: Inputs, progress: Progress) -> Report:
    with threads_for(len(problem.output)):
        return _describe(problem, inputs, _find(problem, inputs, progress), progress)


def _describe(problem: Problem, inputs: Inputs, found: _Found, progress: Progress) -> Report:
    prices, rent = found.prices, found.rent
    progress("Solving without rent")
    without = solver.solve(problem, None, solver.Method()) if rent else prices
    rent_free = without if isinstance(without, Prices) else None
    progress("Tracing the wage curve")
    limit = solver.maximum_rate(problem) if problem.has_primary_costs or rent else prices.rate
    limit = np.nan if limit is None else limit
    results = [
        tables.prices_table(problem, prices, rent, rent_free),
        tables.cost_structure(problem, prices, rent),
        *(tables.rent_tables(prices, rent, found.planned) if rent and found.planned else []),
        tables.wage_curve(problem, rent, limit if np.isfinite(limit) else 2 * prices.rate),
        tables.repriced_balance(problem, prices, rent),
        *_convergence(problem, found.method),
    ]
    by_name = {table.name: table for table in results}
    values = [
        Headline("Profit rate", prices.rate, SHARE),
        Headline("Maximum profit rate", limit, SHARE),
        Headline("Wage markup", prices.markup, SHARE),
        Headline("Total rent", by_name["Rents"]["Total rent"].sum() if rent else 0.0, "{money}"),
    ]
    warnings = list(_rent_warnings(problem, rent, by_name, inputs) if rent else _undetermined(problem, prices))
    if rent:
        values += [
            Headline("Profit rate without rent", rent_free.rate if rent_free else np.nan, SHARE),
            Headline("Wage markup without rent", rent_free.markup if rent_free else np.nan, SHARE),
        ]
    if prices.rate > 3 and problem.given_rate is None and inputs.settings["Profit on"] == "capital":
        text = (
            f"A profit rate of {prices.rate:,.0%} suggests that capital is in coefficients, or in other units than "
            "Output."
        )
        warnings.append(inputs.settings.at("Profit on", text))
    if not isinstance(without, Prices):
        warnings.append(Message(f"Index without rent is blank. {explain(without, problem, None, inputs).text}"))
    findings = [
        _method(problem, found),
        *_plan_findings(problem, found),
        *_existence(problem, rent, inputs, found.method.trials),
    ]
    defaults = {
        "Max iterations": paper.STEPS,
        "Profit rate": "found",
        "Consumption total": float(problem.flows[:, -1].sum() + problem.depreciation[:, -1].sum()),
    }
    return Report(values, results, list(_story(problem, prices, rent, rent_free)), warnings, findings, defaults)


def _find(problem: Problem, inputs: Inputs, progress: Progress) -> _Found:
    progress("Solving")
    if problem.fuel is None:
        return _Found(*_prices(problem, None, inputs))
    plan = plan_or_reason(problem.fuel.balance, inputs)
    seen: set[bytes] = set()
    while len(seen) < replanning.MOST_PLANS and replanning.routes_of(plan) not in seen:
        seen.add(replanning.routes_of(plan))
        rent = close(problem.fuel, plan)
        prices, method = _prices(problem, rent, inputs)
        if not problem.fuel.reoptimise:
            return _Found(prices, method, rent, plan)
        progress(f"Planning fuel again, round {len(seen)}")
        balance = replanning.repriced(rent, prices.index)
        if not replanning.is_cheaper(plan := plan_or_reason(balance, inputs), rent.plan, balance):
            return _Found(prices, method, rent, plan, len(seen))
    text = (
        f"The fuel plan does not settle: each of {len(seen)} plans gives prices at which another is cheaper. "
        "Set Reoptimise fuel plan to no, and see Paying routes."
    )
    raise NotConverged([inputs.settings.at("Reoptimise fuel plan", text)], _existence(problem, rent, inputs))


def _prices(problem: Problem, rent: Rent | None, inputs: Inputs) -> tuple[Prices, solver.Method]:
    method = solver.Method(inputs.settings["Method"] == "paper", inputs.settings.steps(paper.STEPS))
    try:
        found = solver.solve(problem, rent, method)
    except paper.OutOfSteps as error:
        if isinstance(found := solver.solve(problem, rent, solver.Method()), Prices):
            text = (
                f"The normal iterations had not settled after {counted(method.steps, 'step')}. "
                "Raise Max iterations, or set Method to exact."
            )
            raise NotConverged(
                [inputs.settings.at("Max iterations", text)], _existence(problem, rent, inputs)
            ) from error
    if not isinstance(found, Prices):
        raise NoSolution([explain(found, problem, rent, inputs)], _existence(problem, rent, inputs))
    return found, method


def _existence(
    problem: Problem, rent: Rent | None, inputs: Inputs, trials: Sequence[solver.Trial] = ()
) -> list[Finding]:
    marginal = None
    if rent:
        made = (trial for trial in trials if trial.prices.rate == trial.prices.markup == 0)
        start = next(made, None) or solver.AtRate(problem, rent, 0, solver.Method()).trial(1)
        marginal = start.prices.marginal if start else rent.highest(rent.standings(np.ones(len(problem.output))))
    on_capital = inputs.settings["Profit on"] == "capital"
    return [*sufficient_conditions(problem, on_capital), elimination_test(problem, rent, marginal)]


def _method(problem: Problem, found: _Found) -> Finding:
    method = found.method
    if not problem.has_primary_costs:
        return Finding(
            "Method", "exact", "With no wages or other costs, the prices are the Perron vector under either method."
        )
    how = "the linear equations solved directly"
    if method.by_paper:
        how = "the fundamental solutions (18)–(20)" if found.rent else "the normal iterations (33)–(34)"
    unknown = "profit rate" if problem.given_rate is None else "wage markup"
    return Finding(
        "Method",
        "paper" if method.by_paper else "exact",
        f"{counted(len(method.trials), 'trial')} of the {unknown}, each with {how}.",
    )


def _convergence(problem: Problem, method: solver.Method) -> list[Table]:
    if not method.trials:
        return []
    columns = [
        Column("Step", np.arange(1, len(method.trials) + 1), COUNT),
        Column("Profit rate", np.array([trial.prices.rate for trial in method.trials]), SHARE),
        Column("Wage markup", np.array([trial.prices.markup for trial in method.trials]), SHARE),
        Column(
            "Outlay error", np.abs([trial.outlay / problem.consumption_total - 1 for trial in method.trials]), ERROR
        ),
    ]
    if method.by_paper and not problem.fuel:
        columns.append(Column("Iterations", np.array([trial.iterations for trial in method.trials]), COUNT))
    return [Table("Convergence", "Each trial, and how far households' outlay was from what they spend.", columns)]


def _plan_findings(problem: Problem, found: _Found) -> Iterator[Finding]:
    if rent := found.rent:
        value, output = rent.fuel.scale * plan_value(rent.fuel, rent.plan), problem.output[rent.industries].sum()
        detail = f"At current prices it is worth {figure(value)}, and the fuel industries' output is {figure(output)}."
        rounds = f" It settled at plan {found.plans}." if rent.fuel.reoptimise else ""
        yield Finding("Fuel plan", counted(rent.plan.chains, "chain"), detail + rounds)


def _undetermined(problem: Problem, prices: Prices) -> Iterator[Message]:
    if not problem.has_primary_costs and (loose := positions(solver.undetermined(problem, prices))):
        names = listing(pick(problem.industries, loose))
        yield Message(
            f"The prices of {names} are not unique: separate groups of industries have the same maximum rate."
        )


def _rent_warnings(problem: Problem, rent: Rent, by_name: dict[str, Table], inputs: Inputs) -> Iterator[Message]:
    balance, paying = rent.fuel.balance, by_name["Paying routes"]
    if text := open_flows(balance, rent.plan):
        yield Message(f"{text} Another such plan could give other indices and rents.")
    remedy = "" if rent.fuel.reoptimise else " To plan again, set Reoptimise fuel plan to yes."
    if len(paying):
        names = listing((f"{start} to {end}" for start, end, _ in paying.rows()), most=3)
        text = (
            f"At the new prices {counted(len(paying), 'unused route')} would pay ({names}); see Paying routes.{remedy}"
        )
        yield inputs.settings.at("Reoptimise fuel plan", text)
    if spare := positions((by_name["Rents"]["Rent"] > 0) & (rent.plan.output < balance.capacity * (1 - 1e-9))):
        names = listing(pick(balance.deposits, spare))
        text = (
            f"The margin has moved: {names} now earns rent with capacity to spare, so more output there "
            f"would pay.{remedy}"
        )
        yield inputs.lists["Deposits"].at(spare[0], "Capacity", text)
    if negative := positions(by_name["Prices"]["Index at source"] <= 0):
        names = listing(pick(problem.industries, negative))
        yield inputs.settings.at(
            "Valuation",
            f"The index at source of {names} is not positive: carriage takes all its new price. Check Valuation.",
        )


def _story(problem: Problem, prices: Prices, rent: Rent | None, rent_free: Prices | None) -> Iterator[str]:
    names = [f"{name} ({code})" if name else code for code, name in zip(problem.industries, problem.names, strict=True)]
    if problem.given_rate is None:
        yield f"At prices of production, every industry earns {prices.rate:.2%} on its capital."
    else:
        yield f"At the given profit rate of {prices.rate:.2%}, wages can be {1 + prices.markup:.1%} of today's."
    low, high = prices.index.argmin(), prices.index.argmax()
    if low != high:
        yield (
            f"The index is highest for {names[high]}, {figure(prices.index[high], 4)}, and lowest for {names[low]}, "
            f"{figure(prices.index[low], 4)}."
        )
    if rent and prices.marginal is not None:
        marginal = listing(pick(rent.fuel.balance.deposits, rent.working[prices.marginal]))
        yield f"Fuel prices are set by the deposits that earn no rent: {marginal}."
    if rent and rent_free and problem.given_rate is None:
        yield f"Without rent the profit rate would be {rent_free.rate:.2%}."
