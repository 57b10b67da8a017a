"""How far natural mortality falls when fishing mortality rises."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError, warn
from mortality_lib.core.estimate import Estimate, symmetric
from mortality_lib.core.regression import least_squares
from mortality_lib.core.result import Result
from mortality_lib.core.types import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def total_mortality_at(u: Floats, M: float, compensation: float) -> Floats:
    """A at exploitation rate u, when Z = M + (1 − compensation)·F and u = F·A/Z."""
    Z = np.full(len(u), M)
    # Each pass shrinks the error by a factor below (1 − compensation)·u.
    for _ in range(500):
        Z, previous = np.clip(M + (1 - compensation) * u / special.exprel(-Z), -20, 20), Z
        if np.abs(Z - previous).max() < 1e-13:
            break
    return np.asarray(-np.expm1(-Z))


@dataclass(frozen=True, repr=False, eq=False)
class Compensation(Result):
    """`compensation` is 0 for additive mortality and 1 for complete; `M` is with no fishing."""

    compensation: Estimate
    M: Estimate
    u: Floats
    A: Floats
    level: float

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A against u, with the fitted curve between the two extremes."""
        from mortality_lib.presentation.plots.management import plot_compensation

        return plot_compensation(self, ax)

    def _title(self) -> str:
        return f"Compensation, from {len(self.u)} pairs of u and A"

    def _rows(self) -> dict[str, Estimate]:
        return {"Degree of compensation": self.compensation, "M with no fishing": self.M}


def degree_of_compensation(u: ArrayLike, A: ArrayLike, *, level: float = 0.95) -> Compensation:
    """Fit Z = M + (1 − c)·F to pairs of exploitation rate u and annual mortality A.

    Least squares is on A, with F worked out from u and the model, so that no observed A enters both
    axes. c is not confined to 0…1. Assumes year-round fishing, stocks that share M and c, u known
    well and independently of A, and compensation that is not used up within the data. Miranda and
    Bettoli (2007), section 6.8, describe the plot that this puts a number on.

    >>> round(degree_of_compensation([0.05, 0.2, 0.3], [0.5, 0.5, 0.5]).compensation.value, 6)
    1.0
    """
    fished, dead = checks.series(u, "u", at_least=0), checks.all_positive(A, "A")
    checks.same_length(u=fished, A=dead)
    checks.enough(fished, 3, "pairs")
    for name, values in (("u", fished), ("A", dead)):
        checks.fraction(values.max(), name)
    if np.ptp(fished) == 0:
        raise MortalityError("u is the same in every pair, so its effect cannot be seen.")
    if (over := np.flatnonzero(fished > dead)).size:
        warn(f"u exceeds A at {checks.named('position', over + 1)}, which only error can cause.")
    search = optimize.least_squares(
        lambda values: total_mortality_at(fished, *values) - dead,
        [0.5, 0.5],
        xtol=1e-12,
        gtol=1e-12,
    )
    # Near the optimum the model is linear in its parameters, and that regression gives their SEs.
    local = least_squares(search.jac, search.fun, names=("M", "c"))
    if not search.success or np.isnan(local.coefficients).any():
        raise MortalityError("The fit did not converge. Check that u and A are paired correctly.")
    M, c = (symmetric(search.x, local.standard_errors, level, df=local.df_error)[i] for i in (0, 1))
    return Compensation(c, M, fished, dead, level)


def mortality_with_compensation(F: Floats, M: float, compensation: float) -> tuple[Floats, Floats]:
    """The true u and A when natural mortality is M − compensation·F, until none is left."""
    Z = F + np.maximum(M - compensation * F, 0)
    return F * special.exprel(-Z), -np.expm1(-Z)


def simulate_compensation(
    *,
    compensation: float,
    M: float,
    stocks: int,
    max_F: float,
    seed: int,
    A_error: float = 0.04,
    u_error: float = 0.0,
) -> pd.DataFrame:
    """Columns u and A for stocks whose F, per year, is spread evenly up to `max_F`.

    The errors are standard deviations of normal measurement error.

    >>> len(simulate_compensation(compensation=0.5, M=0.6, stocks=12, max_F=0.6, seed=1))
    12
    """
    rng = checks.generator(seed)
    F = np.linspace(0, checks.positive(max_F, "max_F"), checks.whole(stocks, "stocks") + 1)[1:]
    degree = checks.fraction(compensation, "compensation")
    u, A = mortality_with_compensation(F, checks.positive(M, "M"), degree)
    A = A + rng.normal(0, checks.number(A_error, "A_error", at_least=0), len(F))
    u = u + rng.normal(0, checks.number(u_error, "u_error", at_least=0), len(F))
    return pd.DataFrame({"u": u.clip(0, 0.99), "A": A.clip(0.01, 0.99)})
