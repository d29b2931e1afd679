"""Prices of production with differential rent (Belkin, Kronrod, Nazarov and Pan)."""

from xlsolve.models.model import Comparison, Model
from xlsolve.models.production_prices.build import build
from xlsolve.models.production_prices.charts import charts
from xlsolve.models.production_prices.checks import check
from xlsolve.models.production_prices.example import EXAMPLE, SCENARIOS
from xlsolve.models.production_prices.live import live_checks
from xlsolve.models.production_prices.problem import Problem
from xlsolve.models.production_prices.results import report
from xlsolve.models.production_prices.sheets import SCHEMA

_COMPARISON: Comparison[Problem] = Comparison(
    {"Prices": ("Index",), "Regional prices": ("Price",), "Rents": ("Output", "Rent"), "Flows": ("Quantity",)}
)

MODEL = Model(
    title="Prices of production",
    schema=SCHEMA,
    example={**EXAMPLE, "Scenarios": SCENARIOS},
    build=build,
    solve=report,
    check=check,
    live_checks=live_checks,
    charts=charts,
    comparison=_COMPARISON,
)
