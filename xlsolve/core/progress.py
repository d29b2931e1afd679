"""How long work tells the user where it is."""

from collections.abc import Callable

Progress = Callable[[str], None]


def silent(_: str) -> None:
    """For callers with nobody watching."""
