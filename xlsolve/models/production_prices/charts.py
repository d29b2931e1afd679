"""The charts of `production-prices`: indices with and without rent, cost structure, and the wage–profit curve."""

import numpy as np

from xlsolve.core.arrays import ratio
from xlsolve.core.charts import MOST_BARS, Chart, descending, ranking
from xlsolve.core.report import SHARE, Column, Report, Table, pick
from xlsolve.models.production_prices.problem import Problem
from xlsolve.models.production_prices.sheets import COST_PARTS
from xlsolve.models.transport.charts import rent_charts


def charts(problem: Problem, report: Report) -> list[Chart]:
    tables = report.by_name()
    labels = [name or industry for industry, name in zip(problem.industries, problem.names, strict=True)]
    prices, wages = tables["Prices"], tables["Wage curve"]
    series = [Column("Index", prices["Index"])]
    if problem.fuel:
        series = [Column("With rent", prices["Index"]), Column("Without rent", prices["Index without rent"])]
    measure = "Price of production over current price"
    indices = Chart("Price indices", "bars", Column("Industry", labels), series, measure, base=1)
    return [
        *ranking(indices, "industries", both_ends=True),
        _cost_structure(labels, tables["Cost structure"]),
        Chart("The wage–profit curve", "lines", wages.columns[0], wages.columns[1:], "Real wage (today's = 1)"),
        *(_effect_of_rent(labels, prices) + rent_charts(tables["Rents"]) if problem.fuel else []),
    ]


def _effect_of_rent(labels: list[str], prices: Table) -> list[Chart]:
    change = Column("Change", ratio(prices["Index"], prices["Index without rent"], np.nan) - 1, SHARE)
    chart = Chart("How rent changes prices", "bars", Column("Industry", labels), [change], "Change in the index")
    return ranking(chart, "industries", both_ends=True)[:1]


def _cost_structure(labels: list[str], costs: Table) -> Chart:
    title, order = "Cost structure at the new prices", descending(costs["Output"])
    shown, rest = (order, order[:0]) if len(order) <= MOST_BARS else np.split(order, [MOST_BARS - 1])
    names, groups = pick(labels, shown), list(shown[:, None])
    if len(rest):
        names, groups = [*names, f"{len(rest):,} other industries"], [*groups, rest]
        title += f": the {len(shown)} largest industries"
    sums = {part: np.array([costs[part][group].sum() for group in groups]) for part in (*COST_PARTS, "Output")}
    series = [Column(part, ratio(sums[part], sums["Output"], np.nan), SHARE) for part in COST_PARTS if sums[part].any()]
    return Chart(title, "stacked", Column("Industry", names), series, "Share of output")
