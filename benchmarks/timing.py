"""Timing and reporting that all the benchmarks share."""

import statistics
import time
from collections.abc import Callable, Iterable


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def typical_seconds(work: Callable[[], object], repeats: int) -> float:
    """The median of `repeats` runs, after one to warm up."""
    work()
    return statistics.median(seconds(work) for _ in range(repeats))


def print_table(header: list[str], rows: Iterable[Iterable[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
