"""The open fuel balance (Belkin, Kronrod, Nazarov and Pan, sections I–II)."""

from xlsolve.models.model import Model
from xlsolve.models.transport.build import build
from xlsolve.models.transport.charts import charts
from xlsolve.models.transport.checks import check
from xlsolve.models.transport.example import EXAMPLE
from xlsolve.models.transport.live import live_checks
from xlsolve.models.transport.results import report
from xlsolve.models.transport.sheets import SCHEMA

MODEL = Model("Fuel balance with differential rent", SCHEMA, EXAMPLE, build, report, check, live_checks, charts)
