"""Importing the library, against importing what it cannot do without."""

import statistics
import subprocess
import sys

from benchmarks.timing import print_table

REPEATS = 15


def _import_seconds(modules: str) -> float:
    code = f"import time; t = time.perf_counter(); import {modules}; print(time.perf_counter() - t)"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def run() -> None:
    imports = ("mortality_lib", "pandas, scipy.optimize")
    pairs = [[_import_seconds(modules) for modules in imports] for _ in range(REPEATS)]
    ours, floor = (statistics.median(times) for times in zip(*pairs, strict=True))
    header = ["`mortality_lib` (ms)", "pandas and scipy.optimize (ms)", "Ratio"]
    print_table(header, [[f"{1000 * ours:.0f}", f"{1000 * floor:.0f}", f"{ours / floor:.2f}"]])
