"""Drop-downs and checks on what is typed.

They warn and never refuse, since the reader takes more than Excel can test for: a dash, `3,5`, any case and spacing.
"""

import re
from collections import defaultdict
from math import inf
from textwrap import shorten

from openpyxl import Workbook
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from xlsolve.core.wording import listing
from xlsolve.tables.schema import Field, Keyword, Label, ListSheet, Number, Schema, Sheet, Text
from xlsolve.workbook.template.look import HEADER_ROW, LAST_COLUMN
from xlsolve.workbook.template.notes import allowed

# Excel's limits, from [MS-OI29500] 2.1.613. It treats a file that exceeds them as damaged.
_LONGEST_TITLE, _LONGEST_ERROR, _LONGEST_PROMPT, _LONGEST_LIST = 32, 224, 255, 255
_MOST_LABELS = 10_000
_ANY_SIZE = 1e50


class Rules:
    """The validation of one workbook. Each kind of label gets a defined name, for the range that defines it."""

    def __init__(self, book: Workbook, schema: Schema) -> None:
        self._built_in = schema.built_in
        self._homes: defaultdict[str, list[str]] = defaultdict(list)
        for spec in schema.sheets:
            for label in (label for label in spec.labels if label.defines):
                kind = label.kinds[0]
                if not self._homes[kind]:
                    book.defined_names.add(DefinedName(_range_name(kind), attr_text=_typed_labels(spec, label)))
                self._homes[kind].append(spec.name)

    def apply(self, sheet: Worksheet, cells: str, field: Field) -> None:
        rule = None
        if isinstance(field, Number):
            rule = _number(field)
        elif isinstance(field, Keyword):
            rule = _keyword(field)
        elif isinstance(field, Label | Text):
            rule = self._label(field, sheet.title)
        if rule:
            rule.allow_blank = True
            rule.add(cells)
            sheet.add_data_validation(rule)

    def _label(self, field: Label | Text, sheet: str) -> DataValidation | None:
        """A drop-down takes one range. Where other names will do as well, it says so and raises no alert."""
        kind = next((kind for kind in field.kinds if self._homes[kind]), None)
        defines = isinstance(field, Label) and field.defines
        if kind is None or (defines and self._homes[kind][0] == sheet):
            return None
        rule = DataValidation("list", _range_name(kind))
        home, *homes = [home for kind in field.kinds for home in self._homes[kind]]
        others = [f"one from {other}" for other in homes] + [name for name in field.kinds if name in self._built_in]
        if not others:
            return _warning(rule, field, f"This name is not on {home}. Keep it if you will add it there.")
        text = f"Pick a name from {home}, or type {'a new one' if defines else listing(others, joiner='or')}."
        rule.showInputMessage, rule.showErrorMessage = True, False
        rule.promptTitle, rule.prompt = field.name[:_LONGEST_TITLE], shorten(text, _LONGEST_PROMPT)
        return rule


def _number(field: Number) -> DataValidation:
    least = max(field.minimum, 1 / _ANY_SIZE if field.positive else -_ANY_SIZE)
    rule = DataValidation("whole" if field.whole else "decimal", f"{least:.15G}", operator="greaterThanOrEqual")
    if field.maximum < inf:
        rule.operator, rule.formula2 = "between", f"{field.maximum:.15G}"
    return _warning(rule, field, f"This should be {allowed(field)}. A dash may stay: it counts as a blank.")


def _keyword(field: Keyword) -> DataValidation | None:
    choices = ",".join(field.choices).replace('"', '""')
    if len(choices) > _LONGEST_LIST or any("," in choice for choice in field.choices):
        return None  # Excel cannot hold such a list. The note names the choices.
    rule = DataValidation("list", f'"{choices}"')
    return _warning(rule, field, f"This should be {listing(field.choices, most=12, joiner='or')}.")


def _warning(rule: DataValidation, field: Field, text: str) -> DataValidation:
    rule.showErrorMessage, rule.errorStyle = True, "warning"
    rule.errorTitle, rule.error = field.name[:_LONGEST_TITLE], shorten(text, _LONGEST_ERROR)
    return rule


def _range_name(kind: str) -> str:
    return re.sub(r"\W", "_", kind) + "_labels"


def _typed_labels(spec: Sheet, label: Label) -> str:
    """A formula for the cells from a header to the last label beyond it. Deleting any of those leaves it intact."""
    if isinstance(spec, ListSheet):
        column = spec.columns.index(label) + 1
    else:
        column = 2 if spec.layer and label is not spec.layer else 1
    letter = get_column_letter(column)
    header = f"{quote_sheetname(spec.name)}!${letter}${HEADER_ROW}"
    if isinstance(spec, ListSheet) or label is not spec.across:
        return f"OFFSET({header},1,0,{_length(header, f'${letter}${_MOST_LABELS}', 'ROW')},1)"
    end = f"${get_column_letter(LAST_COLUMN)}${HEADER_ROW}"
    return f"OFFSET({header},0,1,1,{_length(header, end, 'COLUMN')})"


def _length(header: str, end: str, position: str) -> str:
    cells = f"{header}:{end}"
    return f'MAX(1,SUMPRODUCT(MAX(({cells}<>"")*{position}({cells})))-{position}({header}))'
