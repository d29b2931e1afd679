"""What a person sees on a sheet besides its values, as far as that bears on what they mean."""

from collections.abc import Collection, Iterator, Mapping

Place = tuple[int, int]
"""A row and a column, counted from zero."""
Box = tuple[int, int, int, int]
"""The first row and column, and the last."""


class Looks:
    """Those of a sheet that was never in a file. A file's sheet answers from its formats, when it is asked."""

    is_hidden = False

    def hidden(self) -> tuple[Collection[int], Collection[int]]:
        """The rows and the columns that cannot be seen."""
        return (), ()

    def struck(self) -> Iterator[Place]:
        """The cells that are struck through."""
        return iter(())

    def marked(self) -> Mapping[Place, str]:
        """The cells that have raised or lowered characters, or some struck out, each with which of the two."""
        return {}

    def code(self, place: Place, value: float) -> str | None:
        """What a number that is a label shows, if its format pads it."""
        return None

    def indent(self, place: Place) -> int:
        return 0

    def percentages(self) -> Iterator[Place]:
        """The numbers that are shown as percentages."""
        return iter(())

    def currencies(self) -> Iterator[tuple[Place, str]]:
        """The numbers that are shown with a currency, if the workbook has formats for more than one."""
        return iter(())

    def disguised(self) -> Iterator[tuple[Place, bool]]:
        """The numbers that are shown in thousands or millions (True), or not at all (False)."""
        return iter(())

    def suffixes(self) -> Iterator[tuple[Place, str]]:
        """The numbers whose format adds a word, or a percent sign that is mere text."""
        return iter(())

    def summing(self) -> Collection[Place]:
        """The formulas that add up a range of their own sheet."""
        return ()

    def totals_rows(self) -> Collection[Box]:
        """Those of Excel's tables."""
        return ()

    def stale(self) -> Mapping[Place, str]:
        """The formulas whose saved values may not be what they give, each with the reason. The surest come first."""
        return {}
