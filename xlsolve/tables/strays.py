"""What stands on an input sheet and is not read, though a person would take it as part of the table."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import dropwhile

from xlsolve.tables.cells import Cells, is_figure, is_filled, is_year
from xlsolve.tables.labels import key
from xlsolve.wording import quoted

_WITH_UNIT = re.compile(r"(?:[A-Z]{3} |[A-Z]{1,2}\$ ?|ca?\. ?|[~≈<>≤≥] ?)?([-−]?\d[\d\s.,']*)(?:[^\W\d]|[\W_]){0,14}")
_SWITCHES = ("yes", "no", "y", "n", "true", "false", "on", "off", "include", "exclude", "да", "нет")
_SILENCE = "Call it Notes to silence this."


def has_unit(text: str) -> bool:
    """Whether it is a figure with a few letters, such as `60 t` or `USD 12`, and no year."""
    found = _WITH_UNIT.fullmatch(text.strip())
    return found is not None and not is_year(found[1].strip(" .,"))


def warn_of_figures_above(cells: Cells, header: int) -> None:
    """A title may hold a year, but a name with numbers beside it looks like a row of the table."""
    for row, line in enumerate(cells.rows[:header]):
        numbers = [n for n, cell in enumerate(line) if type(cell) in (float, int, str) and is_figure(cell)]
        numbers = [column for column in numbers if type(line[column]) is not str or not is_year(line[column])]
        if numbers and sum(cell != "" for cell in line) > 1:
            cells.warn(row, numbers[0], "Figures above the header are not read. If they are data, move them below it.")


def numbers_the_columns(cells: Cells, header: int, row: int) -> bool:
    """Whether the row is the 1, 2, 3 or (1), (2), (3) under an official table's header, perhaps after А, Б."""
    texts = [cells.peek(row, column).strip("()") for column in range(cells.width) if cells.peek(header, column)]
    numbers = list(dropwhile(lambda text: len(text) < 2 and not text.isdigit(), texts))
    return len(texts) > 2 and len(numbers) > 1 and numbers == [str(n + 1) for n in range(len(numbers))]


def warn_of_captions_within(
    cells: Cells, header: int, rows: Sequence[int], captions: Mapping[int, Sequence[int]]
) -> None:
    """`captions` has the rows of words, with the figures' columns. Below a new one the units may differ."""
    seen: set[tuple[int, str]] = set()
    for row, columns in captions.items():
        filled = {column: key(cells.peek(row, column)) for column in columns if is_filled(cells.rows[row][column])}
        if not seen.issuperset(filled.items()) and rows and rows[0] < row < rows[-1]:
            text = (
                f"This row of text is passed over, and the figures below it are read under the header in row "
                f"{header + 1}, like those above. If they are of another kind or unit, convert them. Else clear it."
            )
            cells.warn(row, min(filled), text)
        seen.update(filled.items())


def question_unread_columns(cells: Cells, extent: tuple[list[int], list[int]], words: Iterable[str]) -> None:
    """`words` are the model's labels and keywords, which are known only once every sheet has been read."""
    known = {key(word) for word in (*words, *_SWITCHES)} if cells.unread else set()
    for header, column in cells.unread:
        below = [row for row in range(header + 1, len(cells.rows)) if is_filled(cells.rows[row][column])]
        row, what = cells.first_figure(below, column), ""
        if row is None and below:
            row, what = _telling_text(cells, below, column, extent[1], known)
        if row is None:
            continue
        if title := cells.peek(header, column):
            text = (
                f"The column {quoted(title)} {what and f'holds {what}, but '}is not part of the model and was not read."
            )
            cells.warn(header, column, f"{text} {_SILENCE}")
        elif what:
            cells.warn(row, column, f"This column holds {what}, but has no header and was not read. {_SILENCE}")
        else:
            cells.warn(row, column, "These figures have no header and were not read. If they are data, give them one.")


def _telling_text(
    cells: Cells, rows: list[int], column: int, read: list[int], known: set[str]
) -> tuple[int | None, str]:
    """The first row and a description, if half the column is the model's words, or figures with a unit."""

    def is_word(row: int) -> bool:
        text = key(cells.peek(row, column))
        return text in known and all(key(cells.peek(row, other)) != text for other in read[:3])

    for test, what in ((is_word, "labels or keywords"), (lambda row: has_unit(cells.peek(row, column)), "figures")):
        if 2 * len(found := list(filter(test, rows))) >= len(rows):
            return found[0], f"{what} such as {quoted(cells.peek(found[0], column))}"
    return None, ""
