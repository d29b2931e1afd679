"""From a workbook's sheets to a model's input tables, by the model's declaration."""

import re
from collections.abc import Callable, Iterable, Mapping
from math import prod
from typing import Protocol

from xlsolve.faults import InvalidInput, Log, Message
from xlsolve.limits import MOST_MODEL_CELLS
from xlsolve.tables import settings
from xlsolve.tables.cells import Cells, is_figure, is_filled
from xlsolve.tables.grid import Grid, address
from xlsolve.tables.labels import advice, key, likeness
from xlsolve.tables.lists import empty_list, read_list
from xlsolve.tables.matrices import empty_matrix, read_matrix
from xlsolve.tables.names import Names
from xlsolve.tables.schema import DOUBT, SOURCE, ListSheet, Need, Schema, Sheet
from xlsolve.tables.table import Inputs, ListTable, MatrixTable
from xlsolve.wording import figure, quoted


class Source(Protocol):
    @property
    def user_sheets(self) -> list[str]: ...

    @property
    def notices(self) -> list[Message]: ...

    def grid(self, name: str) -> Grid: ...

    def glance(self, name: str) -> Grid | None:
        """A sheet that is no input, if it is quick to read."""


def read_inputs(source: Source, schemas: Mapping[str, Callable[[], Schema]], log: Log) -> Inputs:
    """Faults go to the log. Only those that leave the model unknown are raised here."""
    name = _sheet_name(source, settings.SHEET, log)
    if name is None:
        text = "The workbook has no Settings sheet to name its model. Start from a template: xlsolve new --help."
        raise InvalidInput(_misnamed(source, settings.SHEET, []) or text)
    sheet = settings.SettingsSheet(Cells(first := source.grid(name), log))
    model = _model_name(sheet, list(schemas), log)
    schema = schemas[model]()
    fields = settings.COMMON + schema.settings
    sheet.refuse_others(fields)
    chosen = sheet.read(fields)
    chosen.values["Model"] = model

    found = {spec.name: _sheet_name(source, spec, log) for spec in schema.sheets}
    grids = {plain: source.grid(name) for plain, name in found.items() if name}
    names = Names(schema, list(grids.values()))
    lists: dict[str, ListTable] = {}
    matrices: dict[str, MatrixTable] = {}
    for spec in schema.sheets:
        grid = grids.get(spec.name)
        cells = Cells(grid, log) if grid and any(any(map(is_filled, row)) for row in grid.rows) else None
        faults = len(log.faults)
        if isinstance(spec, ListSheet):
            lists[spec.name] = read_list(cells, spec, names) if cells else empty_list(spec, spec.name)
            rows = len(lists[spec.name])
        else:
            matrices[spec.name] = read_matrix(cells, spec, names) if cells else empty_matrix(spec, spec.name, names)
            rows = matrices[spec.name].values.size
        if not rows and len(log.faults) == faults and not (names.lost and cells and _has_figures(cells)):
            _report_absence(source, spec, grid, [name, *filter(None, found.values())], log)
        if not rows and len(log.faults) > faults:
            names.lost.update(label.kinds[0] for label in spec.labels if label.defines)
    _refuse_vast_matrices(matrices, names)
    _repeat_doubts(source, log)
    return Inputs(chosen, names.by_kind, lists, matrices, {"Settings": first, **grids})


def _repeat_doubts(source: Source, log: Log) -> None:
    grid = source.glance(SOURCE) if SOURCE in source.user_sheets else None
    for row, line in enumerate(grid.rows if grid else []):
        if len(line) > 1 and line[0] == DOUBT:
            log.warn(
                Message(f"From the import: {line[1]} Delete this row once it is settled.", SOURCE, address(row, 1))
            )


def _refuse_vast_matrices(matrices: dict[str, MatrixTable], names: Names) -> None:
    """A model has a figure for every pair of labels, however few cells are filled in."""
    for table in matrices.values():
        sizes = [len(names.of(label)) for label in table.spec.labels]
        if prod(sizes) > MOST_MODEL_CELLS:
            text = (
                f"The model is too large: this table stands for {' × '.join(f'{size:,}' for size in sizes)} figures, "
                f"and the limit is {MOST_MODEL_CELLS:,}. Merge some labels."
            )
            raise InvalidInput([Message(text, table.sheet)])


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


def _misnamed(source: Source, spec: Sheet, taken: list[str]) -> list[Message]:
    return [
        Message(f"The sheet {quoted(name)} is not read. {advice(name, [spec.name])} If so, rename it.", name)
        for name in source.user_sheets
        if name not in taken and likeness(name, spec.name) >= 0.8
    ]


def _report_absence(source: Source, spec: Sheet, grid: Grid | None, taken: list[str], log: Log) -> None:
    """A table is missing or empty. Its figures may be on a sheet of another name."""
    misnamed = _misnamed(source, spec, taken)
    for message in misnamed:
        if spec.optional and not _holds_table(source.glance(str(message.sheet)), spec, named_so=True):
            log.warn(message)
        else:
            log.fault(message)
    if spec.optional and not (grid or misnamed):
        for name in source.user_sheets:
            if name not in taken and _holds_table(source.glance(name), spec, named_so=False):
                log.warn(Message(f"This sheet is not read. If it is the model's {spec.name}, give it that name.", name))
    if spec.optional or misnamed:
        return
    if grid:
        log.fault(Message(f"The table is empty. Fill it in: {spec.meaning}", grid.name))
    else:
        log.fault(Message(f"The sheet {quoted(spec.name)} is missing. Add it: {spec.meaning}"))


def _holds_table(grid: Grid | None, spec: Sheet, named_so: bool) -> bool:
    """A matrix's corner is shared with other tables, so unless the sheet's name is near, its caption must be there."""
    rows = [{key(cell) for cell in row if isinstance(cell, str)} for row in grid.rows] if grid else []
    if isinstance(spec, ListSheet):
        header = {key(field.name) for field in spec.columns if field.need is not Need.NOTHING}
    else:
        header = {key(spec.corner if named_so else spec.meaning)}
    return any(header <= row for row in rows)
