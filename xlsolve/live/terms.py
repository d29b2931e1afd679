"""Pieces of formulas that know their own values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf, log, nan

_SUM, _PRODUCT, _ATOM = range(3)
MOST_A_LINE = 60


@dataclass(frozen=True, slots=True)
class Term:
    text: str
    value: float
    size: float
    """The size of what went into it, against which its rounding error is judged."""
    binding: int = _ATOM

    def _within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def __add__(self, other: "Term | float") -> "Term":
        other = term(other)
        if ZERO in (self, other):
            return self if other == ZERO else other
        return Term(f"{self.text}+{other.text}", self.value + other.value, self.size + other.size, _SUM)

    def __sub__(self, other: "Term | float") -> "Term":
        if (other := term(other)) == ZERO:
            return self
        return Term(f"{self.text}-{other._within(_PRODUCT)}", self.value - other.value, self.size + other.size, _SUM)

    def __mul__(self, other: "Term | float") -> "Term":
        other = term(other)
        if ZERO in (self, other):
            return ZERO
        if ONE in (self, other):
            return self if other == ONE else other
        text = f"{self._within(_PRODUCT)}*{other._within(_PRODUCT)}"
        return Term(text, self.value * other.value, self.size * other.size, _PRODUCT)

    def __truediv__(self, other: "Term") -> "Term":
        if self == ZERO or other == ONE:
            return self
        value, size = (self.value / other.value, self.size / abs(other.value)) if other.value else (nan, nan)
        return Term(f"{self._within(_PRODUCT)}/{other._within(_ATOM)}", value, size, _PRODUCT)

    def __pow__(self, other: "Term | float") -> "Term":
        if (other := term(other)) in (ZERO, ONE):
            return self if other == ONE else ONE
        try:
            value = self.value**other.value if self.value > 0 else nan
        except OverflowError:
            value = inf
        return Term(f"POWER({self.text},{other.text})", value, value)

    def __abs__(self) -> "Term":
        return Term(f"ABS({self.text})", abs(self.value), self.size)


def term(value: Term | float) -> Term:
    """A number as a constant."""
    if isinstance(value, Term):
        return value
    text = repr(float(value) + 0.0).removesuffix(".0").upper()
    return Term(f"({text})" if value < 0 else text, float(value), abs(float(value)))


ZERO, ONE = term(0), term(1)


def summed(terms: Iterable[Term]) -> Term:
    parts = [part for part in terms if part != ZERO]
    if len(parts) < 2:
        return parts[0] if parts else ZERO
    return Term("+".join(p.text for p in parts), sum(p.value for p in parts), sum(p.size for p in parts), _SUM)


def logarithm(of: Term) -> Term:
    value = log(of.value)
    return Term(f"LN({of.text})", value, abs(value) + of.size / of.value)


def least(terms: Sequence[Term]) -> Term:
    return _extreme("MIN", min(terms, key=lambda part: part.value), terms)


def least_by_line(terms: Sequence[Term]) -> list[Term]:
    """The least of each run of terms that is short enough for one line of a check."""
    return [least(terms[start : start + MOST_A_LINE]) for start in range(0, len(terms), MOST_A_LINE)]


def greatest(terms: Sequence[Term]) -> Term:
    return _extreme("MAX", max(terms, key=lambda part: part.value), terms)


def _extreme(function: str, found: Term, terms: Sequence[Term]) -> Term:
    """A function takes at most 255 arguments, so a longer list is nested."""
    texts = [part.text for part in terms]
    while len(texts) > 1:
        texts = [f"{function}({','.join(texts[start : start + 200])})" for start in range(0, len(texts), 200)]
    return Term(texts[0], found.value, found.size) if len(terms) > 1 else found
