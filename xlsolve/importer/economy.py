"""The figures that go into the workbook, and the changes that make them solvable."""

from dataclasses import dataclass, replace

import numpy as np

from xlsolve.core.arrays import Floats, blank_as, positions
from xlsolve.core.faults import InvalidInput
from xlsolve.core.wording import figure, listing
from xlsolve.importer.record import Record

FIGURES = ("output", "wages", "consumption", "other_costs", "depreciation", "investment")
_NEGLIGIBLE = 1e-6
"""As a share of all output."""


@dataclass(frozen=True)
class Economy:
    """`flows` has the suppliers down. In `output`, `wages` and `consumption`, what the table lacks is NaN."""

    codes: list[str]
    names: list[str]
    flows: Floats
    output: Floats
    wages: Floats
    consumption: Floats
    other_costs: Floats
    depreciation: Floats
    investment: Floats


def without_idle(economy: Economy, record: Record) -> Economy:
    """Leaves out what has no price of production. What others buy of it stays their cost."""
    if np.isnan(economy.output).all():
        return economy
    output, flows = blank_as(economy.output, 0), economy.flows
    little = _NEGLIGIBLE * output.sum()
    spent = np.abs(flows).sum(axis=0) + np.abs(blank_as(economy.wages, 0))
    idle = (output == 0) & (spent <= little)
    circular = (output > 0) & (output <= little) & (np.diag(flows) >= output * (1 - 1e-6))
    for mask, reason in ((idle, "no output"), (circular, "a negligible output, all used up in making it")):
        if found := positions(mask):
            text = f"Left out for having {reason}: {listing((economy.codes[n] for n in found), most=40)}."
            if (sold := flows[np.ix_(found, ~(idle | circular))]).any():
                text += f" Sales of {figure(sold.sum())} to industries are in the buyers' Other costs."
            if bought := np.nansum(economy.consumption[found]):
                text += f" Households' purchases of {figure(bought)} are dropped."
            record.warnings.append(text)
    kept = positions(~(idle | circular))
    if not kept:
        raise InvalidInput("No industry has any output. Name the row that holds it with --output.")
    if len(kept) == len(output):
        return economy
    economy = replace(economy, other_costs=economy.other_costs + flows[idle | circular].sum(axis=0))
    return Economy(
        [economy.codes[n] for n in kept],
        [economy.names[n] for n in kept],
        flows[np.ix_(kept, kept)],
        *(getattr(economy, name)[kept] for name in FIGURES),
    )


def with_depreciation_placed(economy: Economy, record: Record) -> Economy:
    """The model needs to know whose products wear out. Without investment to say so, wear is a plain cost."""
    if not economy.depreciation.any():
        return economy
    if (economy.investment > 0).any():
        text = "Each industry's depreciation is split over suppliers in proportion to their sales for investment."
        if negative := [economy.codes[n] for n in positions(economy.investment < 0)]:
            text += f" Those of {listing(negative)} are negative, and get no share."
        record.warnings.append(text)
        return economy
    record.warnings.append("Depreciation is in Other costs, as there is no investment column to split it by supplier.")
    costs = economy.other_costs + economy.depreciation
    return replace(economy, other_costs=costs, depreciation=np.zeros_like(costs))
