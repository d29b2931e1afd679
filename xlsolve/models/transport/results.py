"""Solving the fuel balance, and reporting what was found."""

from collections.abc import Iterator

import numpy as np

from xlsolve.core.arrays import positions, total
from xlsolve.core.faults import Finding, Message
from xlsolve.core.progress import Progress
from xlsolve.core.report import AT_LOWEST_PRICES, NOT_UNIQUE, Headline, Report, pick, uniqueness_findings
from xlsolve.core.wording import counted, figure, leaders, listing
from xlsolve.models.transport.explain import freight_varies, open_figures, plan_or_reason
from xlsolve.models.transport.problem import Plan, Problem
from xlsolve.models.transport.solver import MAX_PIVOTS
from xlsolve.models.transport.tables import result_tables
from xlsolve.tables.table import Inputs


def report(problem: Problem, inputs: Inputs, progress: Progress) -> Report:
    progress("Solving")
    plan = plan_or_reason(problem, inputs, inputs.settings.steps(MAX_PIVOTS))
    freight = float(plan.quantity @ problem.freight[plan.deposit, plan.region])
    loose_rent, loose_freight = bool((plan.rent_room[plan.output > 0] > 0).any()), freight_varies(problem, plan)
    cost = total(np.append(plan.output * problem.price, freight))
    values = [
        Headline("Total cost", cost, "{money}", "extraction and freight, without rent"),
        Headline("Total rent", float(plan.output @ plan.rent), "{money}", AT_LOWEST_PRICES * loose_rent, loose_rent),
        Headline("Total freight", freight, "{money}", NOT_UNIQUE * loose_freight, loose_freight),
    ]
    loose = list(open_figures(problem, plan))
    size = f"{counted(len(problem.deposits), 'deposit')} and {counted(len(problem.regions), 'region')}"
    findings = [
        Finding("Method", "exact", "The network simplex. The paper has no process of its own for this problem."),
        Finding("Size", f"{counted(len(plan.quantity), 'route')} used", f"{size}, in {counted(plan.chains, 'chain')}."),
        *uniqueness_findings(("Prices", "Rents", "Flows"), loose),
    ]
    warnings = [Message(text) for _, text in loose]
    return Report(
        values,
        result_tables(problem, plan),
        list(_story(problem, plan, inputs.settings.per("Quantity"))),
        warnings,
        findings,
        {"Max iterations": MAX_PIVOTS},
    )


def _story(problem: Problem, plan: Plan, unit: str) -> Iterator[str]:
    working = plan.output > 0
    if (served := problem.demand > 0).any():
        price = np.where(served, plan.price, np.nan)
        low, high = (figure(extreme(price), 4) for extreme in (np.nanmin, np.nanmax))
        prices = (
            "The lowest delivered prices that support the plan" if plan.price_room[served].any() else "Delivered prices"
        )
        if low == high:
            yield f"{prices} are {low} {unit} in every region with any demand."
        else:
            cheapest, dearest = leaders(problem.regions, -price), leaders(problem.regions, price)
            yield f"{prices} run from {low} {unit} in {cheapest} to {high} in {dearest}."
    if (rent := plan.rent * working).any():
        bound = "at least " if plan.rent_room[rent.argmax()] else ""
        yield f"Rent is highest at {leaders(problem.deposits, rent)}: {bound}{figure(rent.max(), 4)} {unit}."
    if marginal := positions(working & (plan.rent == 0)):
        yield f"Prices are set by the deposits that work without rent: {listing(pick(problem.deposits, marginal))}."
    if idle := positions(~working & (problem.capacity > 0)):
        which = " in this plan, which is one of several" if plan.loose_output[idle].any() else ""
        yield f"Not worked{which}: {listing(pick(problem.deposits, idle))}."
