"""From a workbook's sheets to a model's input tables, by the model's declaration."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from xlsolve.core.faults import InvalidInput, Log, Message
from xlsolve.core.wording import figure, quoted
from xlsolve.tables import settings
from xlsolve.tables.appearances import Shown, question_currencies, question_masses
from xlsolve.tables.cells import Cells, is_figure, is_filled
from xlsolve.tables.grid import Grid, Source, address
from xlsolve.tables.labels import advice, key
from xlsolve.tables.layers import question_layers
from xlsolve.tables.ledger import Ledger
from xlsolve.tables.lists import empty_list, read_list
from xlsolve.tables.lookalikes import holds_table, misnamed, question_other_sheets
from xlsolve.tables.looks import Looks
from xlsolve.tables.matrices import read_matrix
from xlsolve.tables.names import Names
from xlsolve.tables.routes import question_one_way_routes
from xlsolve.tables.schema import DOUBT, SOURCE, Keyword, ListSheet, Schema, Sheet
from xlsolve.tables.strays import question_unread_columns
from xlsolve.tables.table import Inputs, ListTable, MatrixTable, empty_matrix, refuse_vast


def read_inputs(source: Source, schemas: Mapping[str, Callable[[], Schema]], log: Log) -> Inputs:
    """Faults go to the log. Only those that leave the model unknown are raised here."""
    name = _sheet_name(source, settings.SHEET, log)
    if name is None:
        text = "The workbook has no Settings sheet to name its model. Start from a template: xlsolve new --help."
        raise InvalidInput(misnamed(source, settings.SHEET, []) or text)
    sheet = settings.SettingsSheet(Cells(first := source.grid(name), log))
    model = _model_name(sheet, list(schemas), log)
    schema = schemas[model]()
    fields = settings.COMMON + schema.settings
    sheet.refuse_others(fields)
    chosen = sheet.read(fields)
    chosen.values["Model"] = model
    sheet.question_strays(chosen)

    found = {spec.name: _sheet_name(source, spec, log) for spec in schema.sheets}
    grids = {"Settings": first} | {plain: source.grid(name) for plain, name in found.items() if name}
    tables = _Tables(source, schema, grids, log)
    while mistaken := tables.names.ledger.mistaken():
        tables = _Tables(source, schema, grids, log, tables.names.ledger.data | mistaken)
    plain = {name: replace(grid, looks=Looks()) for name, grid in grids.items()}  # Looks hold on to the file.
    inputs = Inputs(chosen, tables.names.by_kind, tables.lists, tables.matrices, plain)
    tables.question(inputs, sheet.cells)
    question_other_sheets(source, schema, inputs, log)
    _repeat_doubts(source, log)
    return inputs


class _Tables:
    """One reading of the model's sheets. A later table may show that an earlier one took a label for a total."""

    def __init__(
        self, source: Source, schema: Schema, grids: Mapping[str, Grid], log: Log, data: Iterable[str] = ()
    ) -> None:
        self._source, self._schema, self._grids, self._log = source, schema, grids, log
        self._draft = Log()
        self.names = Names(schema, [grid for name, grid in grids.items() if name != "Settings"], Ledger(set(data)))
        self.lists: dict[str, ListTable] = {}
        self.matrices: dict[str, MatrixTable] = {}
        self._cells: dict[str, Cells] = {}
        for spec in schema.sheets:
            self._read(spec, grids.get(spec.name))

    def _read(self, spec: Sheet, grid: Grid | None) -> None:
        names, log = self.names, self._draft
        cells = Cells(grid, log) if grid and any(any(map(is_filled, row)) for row in grid.rows) else None
        faults = len(log.faults)
        if isinstance(spec, ListSheet):
            self.lists[spec.name] = read_list(cells, spec, names) if cells else empty_list(spec, spec.name)
            rows = len(self.lists[spec.name])
        else:
            empty = empty_matrix(spec, spec.name, names.of(spec.down), names.of(spec.across))
            self.matrices[spec.name] = read_matrix(cells, spec, names) if cells else empty
            rows = self.matrices[spec.name].values.size
        if cells:
            self._cells[spec.name] = cells
        if not rows and len(log.faults) == faults and not (names.lost and cells and _has_figures(cells)):
            _report_absence(self._source, spec, grid, [found.name for found in self._grids.values()], log)
        if not rows and len(log.faults) > faults:
            names.lost.update(label.kinds[0] for label in spec.labels if label.defines)

    def question(self, inputs: Inputs, of_settings: Cells) -> None:
        """Makes this reading the one that counts, and adds what can be asked only once all labels are known."""
        self._log.absorb(self._draft)
        for matrix in self.matrices.values():
            refuse_vast(matrix.sheet, [len(self.names.of(label)) for label in matrix.spec.labels])
        columns = (field for spec in self._schema.sheets if isinstance(spec, ListSheet) for field in spec.columns)
        words = [choice for f in (*inputs.settings.fields, *columns) if isinstance(f, Keyword) for choice in f.choices]
        words += [name for labels in inputs.labels.values() for name in labels.names]
        words += [field.name for field in inputs.settings.fields]
        shown = []
        for name, cells in ({"Settings": of_settings} | self._cells).items():
            cells.log, table = self._log, inputs.table(name)
            question_unread_columns(cells, table.extent, words)
            shown.append(Shown(cells, table))
            shown[-1].question()
            if isinstance(table, MatrixTable):
                question_layers(cells, table, self.names)
                question_one_way_routes(cells, table, self.names)
        question_currencies(shown, inputs.settings, self._log)
        question_masses(shown, self._log)
        for message in self.names.ledger.likely_totals():
            self._log.warn(message)


def _repeat_doubts(source: Source, log: Log) -> None:
    grid = source.glance(SOURCE) if SOURCE in source.user_sheets else None
    for row, line in enumerate(grid.rows if grid else []):
        if len(line) > 1 and line[0] == DOUBT:
            log.warn(
                Message(f"From the import: {line[1]} Delete this row once it is settled.", SOURCE, address(row, 1))
            )


def _has_figures(cells: Cells) -> bool:
    return any(is_figure(cell) for row in cells.rows for cell in row)


def find_model(written: str, models: Iterable[str]) -> str | None:
    wanted = re.sub("[-_\u2010-\u2015]", "", key(written))
    return next((model for model in models if model.replace("-", "") == wanted), None)


def _model_name(sheet: settings.SettingsSheet, models: list[str], log: Log) -> str:
    common = sheet.read(settings.COMMON)
    if common["Format"] > settings.FORMAT and common["Format"] % 1 == 0:
        text = (
            f"The workbook is in format {figure(common['Format'])}, and this xlsolve reads up to format "
            f"{settings.FORMAT}. Upgrade xlsolve."
        )
        raise InvalidInput([common.at("Format", text)])
    written = common["Model"]
    if model := find_model(written, models):
        return model
    if written:
        log.fault(common.at("Model", f"{quoted(written)} is not a model. {advice(written, models)}"))
    raise InvalidInput(log.faults)


def _sheet_name(source: Source, spec: Sheet, log: Log) -> str | None:
    matches = [name for name in source.user_sheets if key(name) == key(spec.name)]
    for name in matches[1:]:
        log.fault(Message(f"This sheet and {quoted(matches[0])} both count as {spec.name}. Rename one.", name))
    return matches[0] if matches else None


def _report_absence(source: Source, spec: Sheet, grid: Grid | None, taken: list[str], log: Log) -> None:
    """A table is missing or empty. Its figures may be on a sheet of another name."""
    alike = misnamed(source, spec, taken)
    for message in alike:
        if spec.optional and not holds_table(source.glance(str(message.sheet)), spec):
            log.warn(message)
        else:
            log.fault(message)
    if spec.optional or alike:
        return
    if grid:
        log.fault(Message(f"The table is empty. Fill it in: {spec.meaning}", grid.name))
    else:
        log.fault(Message(f"The sheet {quoted(spec.name)} is missing. Add it: {spec.meaning}"))
