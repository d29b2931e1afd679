"""Ways in which people lay out and type a table without changing what it says."""

import unicodedata

from xlsolve.tables.grid import Grid, Sheets


class Table:
    """A sheet's rows, with the header first until the last step puts things round it."""

    def __init__(self, name, rows, rng):
        self.name, self.rng, self.merged = name, rng, []
        self.rows = [list(row) + [None] * (len(rows[0]) - len(row)) for row in rows]
        self.is_matrix = any("\\" in str(cell) for cell in rows[0])
        self.figures = [c for c in range(len(rows[0])) if any(is_number(row[c]) for row in self.rows[1:])]

    def each(self, change, wanted):
        self.rows = [[change(c) if wanted(c) and self.rng.random() < 0.7 else c for c in row] for row in self.rows]


def is_number(cell):
    return isinstance(cell, int | float)


def respelt(table):
    ways = [
        str.upper,
        str.lower,
        " {} ".format,
        lambda t: t.replace(" ", "\u00a0"),
        lambda t: t.replace(" ", "\n"),
        "{}\u200b".format,
        lambda t: unicodedata.normalize("NFD", t),
    ]
    table.each(lambda text: table.rng.choice(ways)(text), lambda cell: isinstance(cell, str))


def typed(table):
    group, mark = table.rng.choice([(" ", ","), ("\u00a0", ","), (",", "."), (".", ","), ("'", "."), ("", ".")])
    table.each(
        lambda x: f"{x:,.6f}".translate({44: group, 46: mark, 45: "−"}),
        lambda cell: is_number(cell) and round(cell, 6) == cell,
    )


def dashed(table):
    for row in table.rows[1:]:
        for column in table.figures if table.is_matrix else []:
            row[column] = table.rng.choice(["-", "–", "—", "...", "…", " "]) if row[column] is None else row[column]


def shuffled(table):
    body = table.rows[1:]
    table.rng.shuffle(body)
    order = list(range(table.is_matrix, len(table.rows[0])))
    table.rng.shuffle(order)
    order = [0] * table.is_matrix + order
    table.rows = [[row[column] for column in order] for row in [table.rows[0], *body]]
    table.figures = [order.index(column) for column in table.figures]


def totalled(table):
    keys = ("Deposit", "Producer", "Centre", "Partner", "Region", "Industry", "Supplier")
    first = next((table.rows[0].index(name) for name in keys if name in table.rows[0] and not table.is_matrix), 0)
    many = len(table.rows) > 2
    total = [
        sum(row[c] or 0 for row in table.rows[1:]) if c in table.figures else None for c in range(len(table.rows[0]))
    ]
    total[first] = table.rng.choice(["Total", "TOTAL:", "Итого", *(["Total, all of them", "Всего по стране"] * many)])
    table.rows.insert(table.rng.choice([1, len(table.rows)]), total)
    if table.is_matrix:
        for number, row in enumerate(table.rows):
            row.append(sum(row[c] or 0 for c in table.figures) if number else "Total")


def turned(table):
    if table.is_matrix:
        table.rows = [list(line) for line in zip(*table.rows, strict=True)]
        table.rows[0][0] = " \\ ".join(table.rows[0][0].split(" \\ ")[::-1])
        table.figures = list(range(1, len(table.rows[0])))


def annotated(table):
    for number, row in enumerate(table.rows):
        row.append(table.rng.choice(["estimate", 2011, None]) if number else "Notes")


def captioned(table):
    if table.figures:
        table.rows.insert(1, [("t/ha" if column in table.figures else None) for column in range(len(table.rows[0]))])


def paginated(table):
    table.rows.insert(table.rng.randrange(2, len(table.rows) + 1), list(table.rows[0]))


def spaced(table):
    table.rows.insert(table.rng.randrange(1, len(table.rows) + 1), [None] * len(table.rows[0]))


def merged(table):
    """Equal labels in a list's first column become one cell."""
    start = 1
    for number in range(2, len(table.rows) + 1):
        label = table.rows[start][0]
        if (
            number < len(table.rows)
            and isinstance(label, str)
            and label.strip()[:1].isalpha()
            and table.rows[number][0] == label
            and not table.is_matrix
        ):
            table.rows[number][0] = None
            continue
        table.merged += [(start, 0, number - 1, 0)] * (number - start > 1)
        start = number


def surrounded(table):
    down, across = table.rng.randrange(2, 6), table.rng.randrange(3)
    above = [[f"Table 2. {table.name}, 2011"], *[[]] * (down - 1)]
    below = [[], [None] * across + ["Source: a survey of 120 farms."], ["* Provisional"]]
    table.rows = [*above, *([None] * across + row for row in table.rows), *below]
    table.merged = [
        (top + down, left + across, bottom + down, right + across) for top, left, bottom, right in table.merged
    ]


STEPS = [
    turned,
    shuffled,
    totalled,
    dashed,
    typed,
    respelt,
    annotated,
    captioned,
    spaced,
    paginated,
    merged,
    surrounded,
]
STEPS_FOR = {
    "Settings": [shuffled, typed, respelt, annotated, spaced, surrounded],
    "Scenarios": set(STEPS) - {totalled},
}


class Untidy(Sheets):
    """The same sheets, each put through a random few of the steps."""

    def __init__(self, sheets, rng):
        tables = [Table(name, rows, rng) for name, rows in sheets.items() if name != "Source"]
        for table in tables:
            for step in STEPS:
                if rng.random() < 0.4 and step in STEPS_FOR.get(table.name, STEPS):
                    step(table)
        names = [rng.choice([str.upper, str.lower, "{} ".format, str])(table.name) for table in tables]
        self._merged = {name: tuple(table.merged) for name, table in zip(names, tables, strict=True)}
        super().__init__({name: table.rows for name, table in zip(names, tables, strict=True)})

    def grid(self, name):
        return Grid(name, super().grid(name).rows, self._merged[name])
