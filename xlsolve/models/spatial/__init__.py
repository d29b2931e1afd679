"""Agricultural market equilibrium with foreign trade (Agasandyan)."""

from xlsolve.models.model import Comparison, Model
from xlsolve.models.spatial.build import build
from xlsolve.models.spatial.charts import charts
from xlsolve.models.spatial.checks import check
from xlsolve.models.spatial.example import EXAMPLE, SCENARIOS
from xlsolve.models.spatial.live import live_checks
from xlsolve.models.spatial.results import report
from xlsolve.models.spatial.sheets import SCHEMA
from xlsolve.models.spatial.welfare import welfare_changes

_COMPARISON = Comparison(
    {
        "Prices": ("Price", "Quantity"),
        "Production": ("Area", "Output", "Price"),
        "Rents": ("Rent",),
        "Trade": ("Imports", "Exports"),
        "Welfare": ("Surplus",),
        "Flows": ("Quantity",),
    },
    welfare_changes,
)

MODEL = Model(
    title="Agricultural market equilibrium",
    schema=SCHEMA,
    example={**EXAMPLE, "Scenarios": SCENARIOS},
    build=build,
    solve=report,
    check=check,
    live_checks=live_checks,
    charts=charts,
    comparison=_COMPARISON,
)
