"""Solving the fuel balance, and reporting what was found."""

from collections.abc import Iterator

from xlsolve.arrays import positions
from xlsolve.faults import Message
from xlsolve.models.transport.explain import open_figures, plan_or_reason
from xlsolve.models.transport.problem import Plan, Problem
from xlsolve.models.transport.solver import MAX_PIVOTS
from xlsolve.models.transport.tables import result_tables
from xlsolve.progress import Progress
from xlsolve.report import Finding, Headline, Report, pick, uniqueness_findings
from xlsolve.tables.table import Inputs
from xlsolve.wording import counted, figure, listing


def report(problem: Problem, inputs: Inputs, progress: Progress) -> Report:
    progress("Solving")
    plan = plan_or_reason(problem, inputs, inputs.settings.steps(MAX_PIVOTS))
    freight = float(plan.quantity @ problem.freight[plan.deposit, plan.region])
    values = [
        Headline("Total cost", plan.output @ problem.price + freight, "{money}"),
        Headline("Total rent", float(plan.output @ plan.rent), "{money}"),
        Headline("Total freight", freight, "{money}"),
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
    working, output = plan.output > 0, plan.output
    if served := positions(problem.demand > 0):
        low, high = (extreme(served, key=plan.price.__getitem__) for extreme in (min, max))
        ends = [f"{figure(plan.price[region], 4)} in {problem.regions[region]}" for region in (low, high)]
        yield (
            f"Delivered prices run from {ends[0]} to {ends[1]}."
            if low != high
            else f"The delivered price is {ends[0]}."
        )
    if (best := int((plan.rent * working).argmax())) in positions(plan.rent * working > 0):
        yield f"Rent is highest at {problem.deposits[best]}: {figure(plan.rent[best], 4)} {unit}."
    if marginal := positions(working & (plan.rent == 0)):
        yield f"Prices are set by the deposits that work without rent: {listing(pick(problem.deposits, marginal))}."
    if idle := positions((output == 0) & (problem.capacity > 0)):
        yield f"Not worked: {listing(pick(problem.deposits, idle))}."
