"""Figures on an input sheet that are not part of its table. They are never passed over in silence."""

from itertools import dropwhile

from xlsolve.tables.cells import Cells
from xlsolve.wording import quoted


def warn_of_figures_above(cells: Cells, header: int) -> None:
    """A title may hold a year, but a name with numbers beside it looks like a row of the table."""
    for row, line in enumerate(cells.rows[:header]):
        numbers = [column for column, cell in enumerate(line) if type(cell) in (float, int)]
        if numbers and sum(cell != "" for cell in line) > 1:
            cells.warn(row, numbers[0], "Figures above the header are not read. If they are data, move them below it.")


def numbers_the_columns(cells: Cells, header: int, row: int) -> bool:
    """Whether the row is the 1, 2, 3 that official tables put under their headers, perhaps after А, Б."""
    texts = [cells.peek(row, column) for column in range(cells.width) if cells.peek(header, column)]
    numbers = list(dropwhile(lambda text: len(text) == 1 and text.isalpha(), texts))
    return len(texts) > 2 and len(numbers) > 1 and numbers == [str(n + 1) for n in range(len(numbers))]


def warn_of_unread_column(cells: Cells, header: int, column: int) -> None:
    row = cells.first_figure(range(header + 1, len(cells.rows)), column)
    if row is None:
        return
    if title := cells.peek(header, column):
        text = f"The column {quoted(title)} is not part of the model and was not read. Call it Notes to silence this."
        cells.warn(header, column, text)
    else:
        cells.warn(row, column, "These figures have no header and were not read. If they are data, give them one.")
