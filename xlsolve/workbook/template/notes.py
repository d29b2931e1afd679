"""A declaration in words: the notes on headers, the hints above tables, and the rows of `Settings`."""

from math import inf, isnan

from xlsolve.core.wording import figure, listing
from xlsolve.tables.schema import Field, Keyword, ListSheet, MatrixSheet, Need, Number


def note(field: Field) -> str:
    """What a column means, what it takes, its unit and its symbol in the paper."""
    lines = [f"{field.name}: {field.meaning}", ""]
    if isinstance(field, Keyword):
        lines.append(_choices(field) + ("" if field.need is Need.VALUE else f" Blank means {field.choices[0]}."))
    if isinstance(field, Number):
        lines.append(f"Enter {allowed(field)}.")
    if field.unit:
        lines.append(f"Unit: {unit(field)}.")
    return "\n".join([*lines, origin(field) or "The paper has no symbol for it."])


def setting_note(field: Field) -> str:
    choices = _choices(field) if isinstance(field, Keyword) else ""
    return " ".join(filter(None, [field.meaning, choices, field.unit and f"Unit: {unit(field)}.", origin(field)]))


def list_hint(spec: ListSheet) -> str:
    keys = [field.name.lower() for field in spec.columns[: spec.keys]]
    rows = f"One row for each {listing(keys)}. " if keys and len(spec.labels) >= len(keys) else ""
    more = f" After {spec.columns[spec.shown - 1].name}, add as many columns as you need." if spec.shown else ""
    return f"{rows}Point at a header to read its note.{more}"


def matrix_hint(spec: MatrixSheet) -> str:
    cells = spec.cells
    return f"{cells.name}{f' ({unit(cells)})' if cells.unit else ''}. {cells.meaning}"


def default(field: Field) -> str:
    """What a setting left blank comes to, or nothing if it has no default."""
    if isinstance(field, Keyword) and field.need is Need.NOTHING:
        return field.choices[0]
    if isinstance(field, Number) and not isnan(field.default):
        return f"{field.default:g}".replace("e-0", "e-")
    return field.otherwise


def unit(field: Field) -> str:
    """In general words, since a note cannot follow the unit settings."""
    text = field.unit.replace("per {", "per unit of {")
    return text.format(money="money", quantity="quantity", land="land")


def origin(field: Field) -> str:
    if field.extension:
        symbol = f" Symbol in the manual: {field.symbol}." if field.symbol else ""
        return f"An extension that the paper lacks.{symbol}"
    return field.symbol and f"Symbol in the paper: {field.symbol}."


def allowed(field: Number) -> str:
    """Such as `a number above 0 and at most 0.01`."""
    words = ["a whole number" if field.whole else "a number"]
    if field.positive:
        words.append("above 0")
    elif field.minimum > -inf:
        words.append(f"of at least {figure(field.minimum)}")
    if field.maximum < inf:
        words.append(f"{'and' if len(words) > 1 else 'of'} at most {figure(field.maximum)}")
    return " ".join(words)


def _choices(field: Keyword) -> str:
    return f"Choose {listing(field.choices, most=len(field.choices), joiner='or')}."
