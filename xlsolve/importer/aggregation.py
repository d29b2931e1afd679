"""Merging industries by a two-column mapping."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from xlsolve.core.arrays import Floats, blank_as, positions
from xlsolve.core.faults import Log, Message
from xlsolve.core.wording import counted, listing, quoted
from xlsolve.importer import codes
from xlsolve.importer.economy import FIGURES, Economy
from xlsolve.importer.record import Record
from xlsolve.importer.sheet import BLANK, BROKEN, Sheet
from xlsolve.importer.source import Source
from xlsolve.importer.table import Table
from xlsolve.tables.labels import Labels, advice, key

_LONGEST_NAME = 250


def aggregate(economy: Economy, table: Table, path: Path, encoding: str | None, record: Record) -> Economy:
    source = Source(path)
    if source.judged_encoding and encoding:
        source = Source(path, encoding)
    elif source.judged_encoding:
        record.warnings.append(f"{source.name} is not in Unicode, and was read as {source.judged_encoding}.")
    mapping = _read_mapping(source, economy, table, record)
    groups = Labels()
    member_of = np.array([groups.add(mapping.get(n, code)) for n, code in enumerate(economy.codes)])
    members = [positions(member_of == group) for group in range(len(groups))]
    if alone := [code for n, code in enumerate(economy.codes) if n not in mapping]:
        record.warnings.append(f"Not in {source.name}, and so not merged: {listing(alone, most=40)}.")
    record.found("Aggregation", f"{len(economy.codes):,} industries into {len(groups):,}, by {source.name}")
    record.found("Map's SHA-256", source.digest)
    for group, found in zip(groups.names, members, strict=True):
        if found[0] in mapping:
            record.members.append((group, ", ".join(economy.codes[n] for n in found)))

    def merged(values: Floats) -> Floats:
        return np.array([values[found].sum(axis=0) for found in members])

    def name(found: list[int]) -> str:
        text = "; ".join(economy.names[n] or economy.codes[n] for n in found if economy.names[n] or n in mapping)
        return text if len(text) <= _LONGEST_NAME else counted(len(found), "industry", "industries")

    def known(values: Floats) -> Floats:
        """A sum with an unknown part is unknown, unless that part is of an industry that buys nothing."""
        return merged(
            values if np.isnan(values).all() else np.where(economy.flows.any(axis=0), values, blank_as(values, 0))
        )

    figures = (known(getattr(economy, field)) for field in FIGURES)
    return Economy(groups.names, list(map(name, members)), merged(merged(economy.flows).T).T, *figures)


def _read_mapping(source: Source, economy: Economy, table: Table, record: Record) -> dict[int, str]:
    """The group of each industry that the mapping names."""
    sheet, log = next(source.sheets(), Sheet("", [])), Log()
    columns, rows = (positions((sheet.kinds != BLANK).any(axis=axis)) for axis in (0, 1))
    if len(columns) != 2:
        log.fault(
            Message(f"{source.name} needs two columns, an industry's code and its group, but has {len(columns)}.")
        )
        log.raise_faults()
    by_code = [_lookup(economy.codes, form) for form in (key, codes.spelling, codes.number)]
    by_name, by_stem = _lookup(economy.names, key), _lookup(economy.codes, codes.stem)
    # Under a title, which leaves the second column blank, the heading is the second row.
    heading_rows = rows[:2] if sheet.kinds[rows[0], columns[1]] == BLANK else rows[:1]
    unmatched = {codes.spelling(line.code) for line in (*table.other_rows, *table.other_columns) if line.code}
    mapping: dict[int, str] = {}
    for row in rows:
        code, group = (sheet.text(row, column) for column in columns)
        found = [lookup(code) for lookup in (*by_code, by_name)]
        if codes.spelling(code) not in unmatched and not economy.codes[0][:1].isalpha():
            found.append(by_stem(code))
        industry = next((n for n in found if n is not None), None)
        place = f"{source.name}, row {row + 1}"
        if industry is None and code and codes.spelling(code) in unmatched:
            record.warnings.append(f"{place} is passed over: {quoted(code)} is in the table, but is no industry.")
        elif industry is None and not mapping and not log.faults and row in heading_rows:
            record.found("Map's heading", f"row {row + 1}, {quoted(code)}")
        elif industry is None:
            log.fault(Message(f"{place}: the table has no industry {quoted(code)}. {advice(code, economy.codes)}"))
        elif not group or sheet.kinds[row, columns[1]] == BROKEN:
            log.fault(Message(f"{place}: {quoted(code)} has no group. Enter one, or delete the row."))
        elif key(mapping.setdefault(industry, group)) != key(group):
            log.fault(Message(f"{place}: {quoted(code)} is already in {quoted(mapping[industry])}. Keep one row."))
    groups = set(map(key, mapping.values()))
    for n, code in enumerate(economy.codes):
        if n not in mapping and key(code) in groups:
            log.fault(Message(f"{source.name} has a group {quoted(code)}, but not that industry. Give it a row too."))
    if not mapping and not log.faults:
        log.fault(Message(f"{source.name} names no industry of the table. Put their codes in its first column."))
    log.raise_faults()
    return mapping


def _lookup(labels: list[str], form: Callable[[str], str]) -> Callable[[str], int | None]:
    """Finds a label by a form of it that no other shares."""
    found: dict[str, int | None] = {}
    for n, text in enumerate(map(form, labels)):
        found[text] = None if text in found or not text else n
    return lambda text: found.get(form(text))
