"""The input sheets and settings of `exchange`."""

from xlsolve.tables.schema import PRICE, Label, ListSheet, MatrixSheet, Need, Number, Schema, Text

_AGENT = Label("Agent", "As on Endowments.", kinds=("Agent",), need=Need.VALUE)
_GOOD = Label("Good", "As on Endowments.", kinds=("Good",), need=Need.VALUE)

ENDOWMENTS = MatrixSheet(
    "Endowments",
    "What each agent owns before trade.",
    Label("Agent", "A person, a group or a country.", kinds=("Agent",), defines=True, symbol="i"),
    Label("Good", "A good or a service.", kinds=("Good",), defines=True, symbol="j"),
    Number("Endowment", "Blank means none.", minimum=0, unit="{quantity}", symbol="b"),
)

PREFERENCES = MatrixSheet(
    "Preferences",
    "How each agent shares its spending among the goods.",
    _AGENT,
    _GOOD,
    Number(
        "Preference",
        "Shares that sum to 1 or 100, or weights on any scale if the agent's elasticity is not 1. "
        "Blank means not wanted.",
        minimum=0,
        symbol="α",
    ),
)

AGENTS = ListSheet(
    "Agents",
    "How readily each agent substitutes one good for another.",
    (
        _AGENT,
        Number(
            "Elasticity",
            "The elasticity of substitution. Blank or 1 is Cobb–Douglas, and 0 is Leontief's fixed proportions.",
            minimum=0,
            maximum=1000,
            need=Need.COLUMN,
            symbol="σ",
        ),
    ),
    optional=True,
)

GOODS = ListSheet(
    "Goods",
    "Where the search for prices starts.",
    (
        _GOOD,
        Number(
            "Start price",
            "Of several equilibria, the one nearest these prices comes first. Blank means 1.",
            positive=True,
            need=Need.COLUMN,
            unit=PRICE,
            symbol="p⁰",
        ),
    ),
    optional=True,
)

SCHEMA = Schema(
    (ENDOWMENTS, PREFERENCES, AGENTS, GOODS),
    (
        Text("Numeraire", "The good whose price is fixed. Blank means the last."),
        Number("Numeraire price", "Its price.", positive=True, default=1, unit=PRICE, symbol="ω"),
        Number(
            "Total value", "The value of all goods, in place of a numeraire.", positive=True, unit="{money}", symbol="γ"
        ),
    ),
)
