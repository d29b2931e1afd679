"""From the input tables to a `Problem`."""

import numpy as np

from xlsolve.core.arrays import blank_as, positions
from xlsolve.core.faults import Log, Message
from xlsolve.core.report import pick
from xlsolve.core.wording import listing
from xlsolve.models.transport.problem import Problem
from xlsolve.tables.table import Inputs


def build(inputs: Inputs, log: Log) -> Problem:
    log.raise_faults()
    deposits, routes = inputs.lists["Deposits"], inputs.matrices["Transport"]
    problem = Problem(
        deposits=inputs.labels["Deposit"].names,
        regions=inputs.labels["Region"].names,
        capacity=deposits["Capacity"],
        price=blank_as(deposits["Price"], 0),
        demand=inputs.lists["Regions"]["Demand"],
        freight=routes.dense(blank=np.inf),
    )
    unpriced = positions(np.isnan(deposits["Price"]))
    if 0 < len(unpriced) < len(deposits):
        text = f"There is no price for {listing(pick(problem.deposits, unpriced))}, so it is taken as 0."
        log.warn(deposits.at(unpriced[0], "Price", text))
    if cut_off := positions(~np.isin(np.arange(len(deposits)), routes.down)):
        log.warn(
            Message(
                f"There is no row for {listing(pick(problem.deposits, cut_off))}, so no route leads from there.",
                routes.sheet,
            )
        )
    return problem
