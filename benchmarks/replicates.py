"""Many catch curves at once, against a loop over statsmodels."""

import multiprocessing
import tracemalloc
from functools import partial
from typing import Any

import numpy as np
import statsmodels.api as sm

import mortality_lib as ml
from benchmarks.timing import print_table, seconds, typical_seconds

AGE = np.arange(1, 11)


def _at_once(count: Any) -> Any:
    fits = (
        ml.catch_curve(AGE, count, first_age=1),
        ml.catch_curve(AGE, count, first_age=1, weighted=True),
        ml.chapman_robson(AGE, count, first_age=1),
    )
    return np.array([[fit.Z.value, fit.Z.low] for fit in fits])


def _one_by_one(count: Any) -> Any:
    """The same estimates and intervals. The weighted fit reuses the plain one."""
    design, results = sm.add_constant(AGE.astype(float)), []
    for fish in count:
        x, y = design[fish > 0], np.log(fish[fish > 0])
        plain = sm.OLS(y, x).fit()
        kept = plain.fittedvalues > 0
        weighted = sm.WLS(y[kept], x[kept], plain.fittedvalues[kept]).fit()
        N, T = fish.sum(), fish @ (AGE - 1)
        S = T / (N + T - 1)
        margin = 1.959963984540054 * np.sqrt(S * (S - (T - 1) / (N + T - 2))) / S
        lines = [[-fit.params[1], -fit.conf_int()[1, 1]] for fit in (plain, weighted)]
        results.append([*lines, [-np.log(S), -np.log(S) - margin]])
    return np.moveaxis(np.array(results), 0, -1)


def _simulate(replicates: int) -> Any:
    return ml.simulate_catch_at_age(
        Z=0.5, fish=400, max_age=10, replicates=replicates, seed=1
    ).count


def _time(replicates: int) -> float:
    return typical_seconds(partial(_at_once, _simulate(replicates)), 9)


def _time_in_new_process(replicates: int) -> float:
    """After a large run, a small one reuses its memory and is spared the cost of getting any."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_time, (replicates,))


def run() -> None:
    few, many = _simulate(10_000), _simulate(100_000)
    np.testing.assert_allclose(_at_once(few[:500]), _one_by_one(few[:500]), rtol=1e-8)
    turns = [[_time_in_new_process(len(count)) for count in (few, many)] for _ in range(5)]
    ours, tenfold = np.median(turns, axis=0)
    loop = seconds(partial(_one_by_one, few))
    tracemalloc.start()
    _at_once(many)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    reused = _time(len(few))
    rows = [
        ["10,000, statsmodels loop", f"{1000 * loop:,.0f}", ""],
        ["10,000", f"{1000 * ours:.1f}", f"{loop / ours:.0f} times faster"],
        [
            "100,000",
            f"{1000 * tenfold:.1f}",
            f"{tenfold / ours:.1f} times the time; {peak:.0f} MB allocated",
        ],
        [
            "10,000, after a run of 100,000",
            f"{1000 * reused:.1f}",
            f"100,000 take {tenfold / reused:.1f} times this",
        ],
    ]
    print_table(["Replicates", "Time (ms)", "Comparison"], rows)
