"""Ways in which a filled template can show one thing and hold another, or be laid out as its maker did not foresee.

Each takes one sheet, and returns what must come of it: `Clean`, or the cell that a message must name. It returns None
where it does not apply.
"""

from dataclasses import dataclass

from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.table import Table

from xlsolve.tables.schema import MatrixSheet, Number

HEADER = 4


@dataclass(frozen=True)
class Due:
    cell: str | None = None
    """Where a message must point, or "" for a whole sheet. With None there must be no new message."""
    words: str = ""
    same_answer: bool = True
    """If the workbook is solved at all."""
    sheet: str = ""


CLEAN = Due()


class Page:
    def __init__(self, sheet, spec, rng):
        self.sheet, self.spec, self.rng, self.is_matrix = sheet, spec, rng, isinstance(spec, MatrixSheet)
        titles = {cell.value: cell.column for cell in sheet[HEADER] if cell.value not in (None, "Notes")}
        self.label = titles[spec.corner] if self.is_matrix else 1
        self.last = max(titles.values())
        self.rows = [row for row in range(HEADER + 1, sheet.max_row + 1) if sheet.cell(row, self.label).value]
        if self.is_matrix:
            self.fields = dict.fromkeys(range(self.label + 1, self.last + 1), spec.cells)
        else:
            self.fields = {titles[f.name]: f for f in spec.columns if isinstance(f, Number) and f.name in titles}
        self.figures = [cell for row in self.rows for c in self.fields if (cell := sheet.cell(row, c)).value]
        self.end = max(self.rows, default=HEADER) + 1

    def any_figure(self, money=False):
        cells = [cell for cell in self.figures if not money or self.fields[cell.column].is_money]
        return self.rng.choice(cells) if cells else None

    def put(self, row, values, column=1):
        for offset, value in enumerate(values):
            self.sheet.cell(row, column + offset).value = value

    def line(self, row):
        return [self.sheet.cell(row, column).value for column in range(1, self.last + 1)]

    def clear(self):
        for row in self.sheet.iter_rows(min_row=HEADER):
            for cell in row:
                cell.value = None

    def sums(self):
        return {c: sum(self.sheet.cell(row, c).value or 0 for row in self.rows) for c in self.fields}

    def at(self, row, column):
        return f"{get_column_letter(column)}{row}"


def uncalculated(page):
    cell = page.any_figure()
    cell.value = f"={cell.value}*1"
    return Due(cell.coordinate, "formula")


def footnote_digit(page):
    cell = page.any_figure()
    cell.value = CellRichText(str(cell.value), TextBlock(InlineFont(vertAlign="superscript"), "1"))
    return Due(cell.coordinate, "raised")


def struck_row(page):
    row = page.rng.choice(page.rows)
    for cell in page.sheet[row]:
        cell.font = Font(strike=True)
    return Due(page.at(row, page.label), "struck")


def hidden_row(page):
    page.sheet.row_dimensions[row := page.rng.choice(page.rows)].hidden = True
    return Due(f"A{row}", "hidden")


def hidden_column(page):
    page.sheet.column_dimensions[(cell := page.any_figure()).column_letter].hidden = True
    return Due(page.at(HEADER, cell.column), "hidden")


def money_as_percentage(page):
    if cell := page.any_figure(money=True):
        cell.number_format = "0.0%"
        return Due(cell.coordinate, "not a share")
    return None


def accounting_text(page):
    """The sign is the template's own, if it has one."""
    unit = next((b for a, b, *_ in page.sheet.parent["Settings"].values if a == "Money unit"), None) or ""
    form = page.rng.choice(["€{:,.4f}", "{:.4f} €", " € {:.4f} "] if "€" in unit else ["${:,.4f}", "$ {:.4f}"])
    for cell in (cell for cell in page.figures if page.fields[cell.column].is_money):
        text = form.format(abs(cell.value))
        cell.value = f"({text.strip()})" if cell.value < 0 else text
    return CLEAN


def unknown_column_of_text(page):
    """Labels of the model, switches, or money."""
    labels = [page.sheet.cell(row, page.label).value for row in page.rows]
    kinds = [["yes", "no"]] if page.is_matrix else [["yes", "no"], ["$10", "$20"], ["12 USD", "7.5 USD"]]
    kinds += [labels[1:] + labels[:1]] if len(set(labels)) == len(labels) > 1 and not page.is_matrix else []
    values, column = page.rng.choice(kinds), page.sheet.max_column + 1
    page.sheet.cell(HEADER, column, "Extra")
    for row, value in zip(page.rows, values * len(page.rows), strict=False):
        page.sheet.cell(row, column, value)
    return Due(page.at(HEADER, column), "'Extra'", same_answer=False)


def second_block(page):
    """The last row under a header of its own, in the reverse order."""
    columns = sorted(page.fields)
    if len(columns) < 2 or len(page.rows) < 2:
        return None
    header, last = page.line(HEADER), page.line(page.rows[-1])
    for line in (header, last):
        for column, value in zip(columns, [line[column - 1] for column in columns][::-1], strict=True):
            line[column - 1] = value
    header[page.label - 1] = page.rng.choice([None, "Others", header[page.label - 1]])
    page.put(page.rows[-1], [None] * page.last)
    page.put(page.end + 1, header)
    page.put(page.end + 2, last)
    return Due(page.at(page.end + 1, columns[0]), "second header")


def turned_under_captions(page):
    if not page.is_matrix or page.spec.down.name not in ("From", "Supplier"):
        return None
    lines = [page.line(row)[page.label - 1 :] for row in (HEADER, *page.rows)]
    sends, receives = page.rng.choice([("Origin", "Destination"), ("Sellers", "Buyers"), ("From", "To")])
    page.clear()
    for row, line in enumerate(zip(*lines, strict=True), HEADER + 1):
        page.put(row, line)
    page.put(HEADER, [None, sends])
    page.put(HEADER + 1, [page.rng.choice([receives, None])])
    return CLEAN


def two_row_header(page):
    """The labels' headers are merged down, and a caption or a year stands with the others."""
    lines, year_below = [page.line(row) for row in page.rows], page.rng.random() < 0.5
    header = page.line(HEADER)
    page.clear()
    for row, line in enumerate(lines, HEADER + 2):
        page.put(row, line)
    for column, title in enumerate(header, 1):
        if column not in page.fields:
            page.put(HEADER, [title], column)
            page.sheet.merge_cells(start_row=HEADER, end_row=HEADER + 1, start_column=column, end_column=column)
        elif year_below:
            page.put(HEADER, [title], column)
            page.put(HEADER + 1, [2025], column)
        else:
            page.put(HEADER, ["Annual" if column == min(page.fields) else None], column)
            page.put(HEADER + 1, [title], column)
    return CLEAN


def total_by_arithmetic(page):
    if len(page.rows) < 3 or (not page.is_matrix and page.spec.keys != 1):
        return None
    name = page.rng.choice(["Whole country", "Yhteensä", "Σ"]) + f" {page.sheet.title}"
    page.put(page.end, [name], page.label)
    for column, total in page.sums().items():
        page.put(page.end, [total], column)
    return Due(page.at(page.end, page.label), name)


def totals_row_of_a_table(page):
    """Its figures are averages, so only the table itself tells what the row is."""
    page.put(page.end, ["Итог"], page.label)
    for column, total in page.sums().items():
        page.put(page.end, [total / len(page.rows)], column)
    name = "T" + page.sheet.title.replace(" ", "")
    page.sheet.add_table(Table(displayName=name, ref=f"A{HEADER}:{page.at(page.end, page.last)}", totalsRowCount=1))
    return CLEAN


def of_which(page):
    part = [
        value / 4 if column in page.fields and value else value
        for column, value in enumerate(page.line(page.rows[-1]), 1)
    ]
    part[page.label - 1] = page.rng.choice(["  of which {}", "Of which: {}", "в т.ч. {}", "darunter {}"]).format(
        "a bit"
    )
    page.put(page.end, part)
    return Due(page.at(page.end, page.label), "part of")


def copied_sheet(page):
    twin = page.sheet.parent.copy_worksheet(page.sheet)
    twin.title = page.rng.choice(["{} (2)", "{} 2030", "Copy of {}", "New figures {:.3}"]).format(page.sheet.title)
    return Due("", "not read", sheet=twin.title)


def long_form(page):
    if not page.is_matrix:
        return None
    spec, header = page.spec, page.line(HEADER)
    lines = [(page.sheet.cell(c.row, page.label).value, header[c.column - 1], c.value) for c in page.figures]
    zeros = [cell for row in page.rows for c in page.fields if (cell := page.sheet.cell(row, c)).value == 0]
    lines += [(page.sheet.cell(c.row, page.label).value, header[c.column - 1], 0) for c in zeros]
    page.rng.shuffle(lines)
    titles = [spec.down.name, spec.across.name, page.rng.choice([spec.cells.name, "value", "Figure"])]
    if not spec.down.defines and spec.down.kinds[0] != spec.across.kinds[0] and page.rng.random() < 0.5:
        titles[:2] = spec.down.kinds[0], spec.across.kinds[0]
    order = page.rng.sample(range(3), 3)
    page.clear()
    for row, line in enumerate([titles, *lines], HEADER):
        page.put(row, [line[position] for position in order])
    return CLEAN


DISGUISES = [
    uncalculated,
    footnote_digit,
    struck_row,
    hidden_row,
    hidden_column,
    money_as_percentage,
    accounting_text,
    unknown_column_of_text,
    second_block,
    turned_under_captions,
    two_row_header,
    total_by_arithmetic,
    totals_row_of_a_table,
    of_which,
    copied_sheet,
    long_form,
]


def typed_over_default(book, rng):
    """On `Settings`."""
    cells = [
        row[2] for row in book["Settings"].iter_rows(min_row=HEADER + 1) if row[0].value in ("Method", "Tolerance")
    ]
    cell = rng.choice(cells)
    cell.value = "paper" if cell.offset(column=-2).value == "Method" else 1e-5
    return Due(cell.coordinate, cell.offset(column=-2).value, sheet="Settings")


def padded_codes(book, schema, names, rng):
    """On every sheet: these labels become codes, typed as text here and padded by a format there."""
    number_format, numbers = rng.choice([("000", range(1, 99)), ("00.00", [n / 10 for n in range(61, 160)])])
    codes = dict(zip(names, numbers, strict=False))
    for sheet in (book[spec.name] for spec in schema.sheets):
        for cell in (cell for row in sheet.iter_rows(min_row=HEADER) for cell in row if str(cell.value) in codes):
            _write_code(cell, codes[cell.value], number_format, rng.random() < 0.5)
    for row in book["Settings"].iter_rows(min_row=HEADER + 1):
        if row[1].value in codes:
            _write_code(row[1], codes[row[1].value], number_format, rng.random() < 0.5)
    book["Guide"].delete_rows(1, 99)  # The example under other names would be pointed out.


def _write_code(cell, code, number_format, as_text):
    cell.value = (f"{code:03}" if number_format == "000" else f"{code:05.2f}") if as_text else code
    cell.number_format = number_format
