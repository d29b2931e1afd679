"""Agricultural market equilibrium with foreign trade (Agasandyan)."""

from xlsolve.models.model import Model
from xlsolve.models.spatial.build import build
from xlsolve.models.spatial.charts import charts
from xlsolve.models.spatial.checks import check
from xlsolve.models.spatial.example import EXAMPLE
from xlsolve.models.spatial.live import live_checks
from xlsolve.models.spatial.results import report
from xlsolve.models.spatial.sheets import SCHEMA

MODEL = Model("Agricultural market equilibrium", SCHEMA, EXAMPLE, build, report, check, live_checks, charts)
