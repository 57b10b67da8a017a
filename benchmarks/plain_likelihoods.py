"""The three likelihoods as plain loops: the speed baseline, and an oracle for the tests."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from scipy import optimize

Likelihood = Callable[[Any], float]


def _log(chance: float) -> float:
    return math.log(max(chance, 1e-12))


def _recoveries(released: Any, returns: Any, S: Any, f: Any) -> float:
    total = 0.0
    for i, row in enumerate(returns):
        alive, seen = 1.0, 0.0
        for j in range(i, len(row)):
            total += row[j] * _log(alive * f[j])
            seen += alive * f[j]
            alive *= S[j]
        total += (released[i] - sum(row)) * _log(1 - seen)
    return -total


def brownie(released: Any, returns: Any) -> Likelihood:
    """Minus the log-likelihood of S1…S(I−1), f1…fI, for a square table."""
    years = len(returns)
    return lambda x: _recoveries(released, returns, [*x[: years - 1], 1], x[years - 1 :])


def instantaneous(released: Any, returns: Any, reporting: float) -> Likelihood:
    """Minus the log-likelihood of F1…FJ, M."""

    def likelihood(x: Any) -> float:
        S = [math.exp(-F - x[-1]) for F in x[:-1]]
        f = [reporting * F / (F + x[-1]) * (1 - s) for F, s in zip(x[:-1], S, strict=True)]
        return _recoveries(released, returns, S, f)

    return likelihood


def telemetry(histories: Sequence[str]) -> Likelihood:
    """Minus the log-likelihood of F, M, p. The sightings are tallied once, outside the search."""
    last = len(histories[0]) - 1
    outcomes: dict[int, Counter[tuple[int, str]]] = {i: Counter() for i in range(last)}
    for history in histories:
        for i in range(last):
            rest = history[i + 1 :].lstrip("0")
            if history[i] == "1" and not rest.startswith("E"):
                outcomes[i][(last + 1 - len(rest), rest[:1])] += 1

    def likelihood(x: Any) -> float:
        F, M, p = x
        S, total = math.exp(-F - M), 0.0
        for i, seen in outcomes.items():
            reach, found = 1.0, 0.0
            for j in range(i + 1, last + 1):
                alive, dead = reach * S * p, reach * M / (F + M) * (1 - S) * p
                total += seen[j, "1"] * _log(alive) + seen[j, "D"] * _log(dead)
                found += alive + dead
                reach *= S * (1 - p)
            total += seen[last + 1, ""] * _log(1 - found)
        return -total

    return likelihood


def minimise(likelihood: Likelihood, start: Sequence[float]) -> Any:
    """SciPy's bounded search with numerical gradients, run until it reaches the optimum."""
    options = {"ftol": 1e-13, "maxfun": 100_000}
    return optimize.minimize(
        likelihood, start, bounds=[(1e-4, 0.999)] * len(start), options=options
    )
