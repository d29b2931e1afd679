"""Input tables as plain rows under their labels, free of where they stood on the sheet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from xlsolve.tables.labels import key
from xlsolve.tables.schema import Label
from xlsolve.tables.table import Inputs, ListTable, MatrixTable


@dataclass(frozen=True)
class Labelled:
    columns: Sequence[str]
    rows: Sequence[tuple[tuple[str, ...], Sequence[Any]]]
    """Each row's labels and its values, with None or "" for a blank."""


def labelled_inputs(inputs: Inputs) -> dict[str, Labelled]:
    """The settings in force, and the tables that hold anything."""
    settings = Labelled(["Value"], [((name,), [value]) for name, value in inputs.settings.values.items()])
    lists = {name: _list(table, inputs) for name, table in inputs.lists.items() if len(table)}
    matrices = {name: _matrix(table, inputs) for name, table in inputs.matrices.items() if table.values.size}
    return {"Settings": settings, **lists, **matrices}


def label_names(inputs: Inputs, field: Label | None, positions: Any) -> list[str]:
    names = [name for kind in (field.kinds if field else ()) for name in inputs.labels[kind].names]
    return np.array([*names, ""], dtype=object)[positions].tolist()


def _list(table: ListTable, inputs: Inputs) -> Labelled:
    fields, keys = table.spec.columns, table.spec.keys
    columns = [
        label_names(inputs, f, table[f.name]) if isinstance(f, Label) else table[f.name].tolist() for f in fields
    ]
    # In a list without labels, order counts among the rows that start with one name.
    entries: defaultdict[str, Iterator[int]] = defaultdict(lambda: count(1))
    lines = zip(*columns, strict=True)
    rows = [(row[:keys] or (row[0], f"entry {next(entries[key(row[0])])}"), row[keys:]) for row in lines]
    return Labelled([field.name for field in fields[keys:]], rows)


def _matrix(table: MatrixTable, inputs: Inputs) -> Labelled:
    labels = zip(
        label_names(inputs, table.spec.layer, table.layer),
        label_names(inputs, table.spec.down, table.down),
        strict=True,
    )
    values = table.values.astype(object)
    values[np.isnan(table.values)] = None
    return Labelled(
        label_names(inputs, table.spec.across, table.across), list(zip(labels, values.tolist(), strict=True))
    )
