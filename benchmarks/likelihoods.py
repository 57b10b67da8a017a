"""The likelihood fits, against SciPy with numerical gradients on plain loops."""

from collections.abc import Callable
from typing import Any

import mortality_lib as ml
from benchmarks import plain_likelihoods as plain
from benchmarks.timing import print_table, typical_seconds


def run() -> None:
    released = [1000] * 15
    returns = ml.simulate_recoveries(released, F=0.25, M=0.2, reporting=0.6, seed=1).tolist()
    fish = ml.simulate_telemetry(fish=50, occasions=27, F=0.04, M=0.02, p=0.75, seed=1)
    guess = sum(map(sum, returns)) / sum(released) / 15
    first_F = sum(returns[i][i] for i in range(15)) / sum(released) / 0.6
    # Each baseline starts where the library does.
    cases: dict[str, tuple[Callable[[], Any], Callable[[], Any]]] = {
        "Brownie, 15 × 15": (
            lambda: ml.brownie(released, returns),
            lambda: plain.minimise(plain.brownie(released, returns), [0.5] * 14 + [guess] * 15),
        ),
        "Instantaneous rates, 15 × 15": (
            lambda: ml.instantaneous_rates(released, returns, reporting=0.6),
            lambda: plain.minimise(
                plain.instantaneous(released, returns, 0.6), [first_F] * 15 + [0.2]
            ),
        ),
        "Telemetry, 50 × 27": (
            lambda: ml.telemetry_mortality(fish),
            lambda: plain.minimise(plain.telemetry(fish), [0.05, 0.05, 0.7]),
        ),
    }
    rows = []
    for name, (library, baseline) in cases.items():
        gap = abs(library().likelihood.log_likelihood + baseline().fun)
        ours, theirs = typical_seconds(library, 15), typical_seconds(baseline, 7)
        rows.append(
            [
                name,
                f"{1000 * ours:.1f}",
                f"{1000 * theirs:.0f}",
                f"{theirs / ours:.1f}",
                f"{gap:.0e}",
            ]
        )
    print_table(
        ["Model", "Ours (ms)", "Baseline (ms)", "Times faster", "Gap in log-likelihood"], rows
    )
