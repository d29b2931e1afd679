"""Timing one piece of work beside its peer."""

import statistics
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def median_of_three(work: Callable[[], T]) -> tuple[float, T]:
    """The median seconds, and the last result."""
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result
