"""The rows and columns that hold output, wages and the like: as the user names them, or by their labels."""

import re
from collections.abc import Mapping, Sequence

from xlsolve.core.arrays import Floats
from xlsolve.core.faults import InvalidInput
from xlsolve.core.wording import listing, quoted
from xlsolve.importer.ranges import parse_area
from xlsolve.importer.table import Line, Table, misfit, total
from xlsolve.importer.vocabulary import Role, plain
from xlsolve.tables.grid import column_number
from xlsolve.tables.labels import key

CLOSE = 0.002
"""The misfit that rounding can explain."""
INCOMES = (Role.COMPENSATION, Role.WAGES, Role.CONTRIBUTIONS, Role.SURPLUS, Role.DEPRECIATION, Role.VALUE_ADDED)

_COLUMN_OPTIONS = ("consumption", "investment")
_NET = re.compile(r"\w (less|minus|net of|abzuglich|abzugl|moins|за вычетом) |\bnet\b|чистые|d2\d? ?[xm ]+d?3")


def pick_lines(table: Table, given: Mapping[str, str]) -> dict[str, list[Line]]:
    """The lines for each option. Imports are there only if the user named them: see `costs`."""
    named = {option: _named(table, option, text) for option, text in given.items()}
    places = [(line.is_row, line.index) for lines in named.values() for line in lines]
    if twice := [line for lines in named.values() for line in lines if places.count((line.is_row, line.index)) > 1]:
        raise InvalidInput(f"The options name {twice[0]} twice, so it would be counted twice. Name it once.")

    def free(lines: Sequence[Line], *roles: Role) -> list[Line]:
        return [line for line in lines if line.role in roles and (line.is_row, line.index) not in places]

    rows, columns = table.other_rows, table.other_columns
    found = {
        "output": output_lines(table),
        "wages": free(rows, Role.COMPENSATION) or free(rows, Role.WAGES),
        "depreciation": free(rows, Role.DEPRECIATION),
        "consumption": free(columns, Role.HOUSEHOLDS),
    }
    picked = {option: _only(lines, option) for option, lines in found.items() if option not in named}
    if picked.get("wages") and picked["wages"][0].role is Role.WAGES:
        picked["wages"] += whole(free(rows, Role.CONTRIBUTIONS))
    picked["investment"] = whole(free(columns, Role.INVESTMENT))
    picked["taxes"] = _net(free(rows, Role.PRODUCT_TAXES)) + _net(free(rows, Role.OTHER_TAXES))
    return picked | named


def output_lines(table: Table) -> list[Line]:
    """A row called output; or else a plain total of all that is above it; or else a column called output."""
    if rows := [line for line in table.other_rows if line.role is Role.OUTPUT]:
        return rows
    costs, incomes = table.flows.sum(axis=0), False
    has_parts = any(line.role is Role.SURPLUS for line in table.other_rows)
    for line in table.other_rows:
        if line.role is Role.TOTAL:
            if incomes and misfit(costs, line.values) < CLOSE:
                return [line]
        elif line.role is Role.IMPORTS and incomes:  # A total below this may be supply.
            break
        elif line.role is not Role.PART and not (line.role is Role.VALUE_ADDED and has_parts):
            costs, incomes = costs + net_taxes([line], len(costs)), incomes or line.role in INCOMES
    return [line for line in table.other_columns if line.role is Role.OUTPUT]


def whole(lines: Sequence[Line]) -> list[Line]:
    """The lines without those that repeat another, or just the one that is the sum of the rest."""
    distinct: list[Line] = []
    for line in lines:
        if not any(misfit(line.values, other.values) < 1e-9 for other in distinct):
            distinct.append(line)
    if len(distinct) <= 2:
        return distinct
    for line in distinct:
        if misfit(total(distinct, len(line.values)) - line.values, line.values) < CLOSE:
            return [line]
    return distinct


def is_subsidy(line: Line) -> bool:
    """Whether a row has subsidies alone, as amounts to take away."""
    only = re.search(
        r"^(?!.*(tax|налог|steuer|abgaben|impot)).*(subsid|субсиди|subvention)|^d3[19]$", plain(line.label)
    )
    return bool(only and line.values.sum() > 0)


def net_taxes(lines: Sequence[Line], size: int) -> Floats:
    return total(lines, size) - 2 * total([line for line in lines if is_subsidy(line)], size)


def _net(lines: list[Line]) -> list[Line]:
    """Taxes less subsidies, where the table has that beside the two."""
    return whole([line for line in lines if _NET.search(plain(line.label)) and not is_subsidy(line)] or lines)


def _only(lines: list[Line], option: str) -> list[Line]:
    if len(lines := whole(lines)) > 1:
        raise InvalidInput(
            f"The {option} could be {listing(map(str, lines), joiner='or')}. Choose with --{option} {lines[0].place}, "
            f"or add them up with --{option} {','.join(line.place for line in lines)}."
        )
    return lines


def _named(table: Table, option: str, text: str) -> list[Line]:
    area = parse_area(text)
    if option == "imports" and area and len(area.rows) > 1 and area.rows.stop <= table.sheet.height:
        spans = set(table.columns) <= set(area.columns)
        if spans and set(area.rows).isdisjoint(table.rows):
            return [table.row(row) for row in area.rows]
    return [] if key(text) == "none" else [_line(table, option, part.strip()) for part in text.split(",")]


def _line(table: Table, option: str, text: str) -> Line:
    """A row's number, a column's letters, a range along either, or a line's code or name."""
    rows, columns = option not in _COLUMN_OPTIONS, option in (*_COLUMN_OPTIONS, "output")
    sheet, line = table.sheet, None
    others, forms = [], []
    if rows:
        others += table.other_rows
        forms.append("a row's number")
    if columns:
        others += table.other_columns
        forms.append("a column's letters")
    labelled = [line for line in others if text and key(text) in (key(line.code), key(line.label))]
    if area := parse_area(text):
        if rows and len(area.rows) == 1 and area.rows[0] < sheet.height and set(table.columns) <= set(area.columns):
            line = table.row(area.rows[0])
        elif columns and len(area.columns) == 1 and area.columns[0] < sheet.width and set(table.rows) <= set(area.rows):
            line = table.column(area.columns[0])
    elif rows and text.isdecimal():
        line = table.row(int(text) - 1) if 0 < int(text) <= sheet.height else None
    elif columns and re.fullmatch("[A-Za-z]{1,3}", text) and column_number(text) < sheet.width:
        line = table.column(column_number(text))
    elif len(labelled) == 1:
        line = labelled[0]
    if line is None:
        raise InvalidInput(
            f"--{option} {quoted(text)} names no one line beside the flows at {table.area}. "
            f"Give {listing([*forms, 'a range as long as the flows', 'its code', 'none'], joiner='or')}."
        )
    if line.index in (table.rows if line.is_row else table.columns):
        raise InvalidInput(f"--{option} names {line}, which is an industry of the flows at {table.area}. Correct it.")
    if not line.values.any():
        raise InvalidInput(f"--{option} names {line}, which has no figures. Correct it, or give --{option} none.")
    return line
