"""Reading one row per fish, up to the limit of a million rows."""

import io
import tracemalloc
from functools import partial

import mortality_lib as ml
from benchmarks.timing import print_table, typical_seconds


def _read(content: bytes) -> None:
    ml.read_catch_at_age(io.BytesIO(content))


def run() -> None:
    rows = []
    for fish in (10_000, 100_000, 1_000_000):
        lines = (f"{i},{i % 13},{100 + i % 400}\n" for i in range(fish))
        content = ("id,age,length\n" + "".join(lines)).encode()
        time = typical_seconds(partial(_read, content), 1)
        tracemalloc.start()
        _read(content)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        rows.append([f"{fish:,}", f"{time:.2f}", f"{peak / 1e6:.0f}"])
    print_table(["Rows", "Time (s)", "Allocated (MB)"], rows)
