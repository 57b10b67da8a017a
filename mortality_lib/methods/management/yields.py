"""Beverton and Holt's yield per recruit, and the reference points on its curve."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError, warn
from mortality_lib.core.estimate import Estimate
from mortality_lib.core.result import Result
from mortality_lib.core.types import Floats, Numbers, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SERIES_TERMS = 400
HIGHEST_F = 1e4


@dataclass(frozen=True, eq=False)
class _Curve:
    """Y(F) = F·Σ weights/(F + rates), the yield integral with the weight curve as a series."""

    weights: Floats
    rates: Floats

    def height(self, F: Floats) -> Numbers:
        return plain(F * (self.weights / (F[..., None] + self.rates)).sum(-1))

    def slope(self, F: float) -> float:
        return float((self.weights * self.rates / (F + self.rates) ** 2).sum())


@dataclass(frozen=True, repr=False, eq=False)
class YieldPerRecruit(Result):
    """`f_max` is NaN if the curve has no peak, as for a limit at or above `best_length`."""

    f_max: Estimate
    f_01: Estimate
    best_length: float
    _curve: _Curve

    def at(self, F: ArrayLike) -> Numbers:
        """The yield per recruit at fishing mortality F, in the unit of `winf`."""
        return self._curve.height(checks.any_shape(F, "F", at_least=0))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The curve, with F0.1 and any Fmax marked."""
        from mortality_lib.presentation.plots.management import plot_yield

        return plot_yield(self, ax)

    def _title(self) -> str:
        return "Yield per recruit"

    def _rows(self) -> dict[str, Estimate]:
        rows = {"F0.1": self.f_01, "Yield at F0.1": Estimate(self.at(self.f_01.value))}
        if np.isnan(self.f_max.value):
            return rows
        return rows | {"Fmax": self.f_max, "Yield at Fmax": Estimate(self.at(self.f_max.value))}

    def _notes(self) -> list[str]:
        return ["The curve has no peak, so there is no Fmax."] * bool(np.isnan(self.f_max.value))


def yield_per_recruit(
    *, M: float, linf: float, k: float, min_length: float, winf: float = 1.0, b: float = 3.0
) -> YieldPerRecruit:
    """Y/R = ∫ F·N(t)·W(t) dt from the age at `min_length` on, with W = winf·(L/L∞)^b.

    Recruits are counted at length zero on the growth curve, so curves for different limits can be
    compared. Fmax is where the slope is zero, and F0.1 where it is a tenth of that at F = 0.
    Assumes constant M and growth, no maximum age, and that all fish above the limit are equally
    fished. Miranda and Bettoli (2007), section 6.7.1.

    >>> curve = yield_per_recruit(M=0.3, linf=636, k=0.226, min_length=250)
    >>> curve.f_01.value < curve.f_max.value
    True
    """
    for name, value in {"M": M, "linf": linf, "k": k, "winf": winf, "b": b}.items():
        checks.positive(value, name)
    if checks.number(min_length, "min_length", at_least=0) >= linf:
        raise MortalityError(f"No fish grows to min_length {min_length:g}, since linf is {linf:g}.")
    to_grow, n = 1 - min_length / linf, np.arange(SERIES_TERMS)
    weights = winf * to_grow ** (M / k) * special.binom(b, n) * (-to_grow) ** n
    curve = _Curve(weights, M + n * k)
    f_01 = _falls_to_zero(lambda F: curve.slope(F) - 0.1 * curve.slope(0), M)
    # At this length a cohort's biomass peaks, so fish caught later are never caught too soon.
    best_length = linf * b / (b + M / k)
    f_max = _falls_to_zero(curve.slope, M) if min_length < best_length else np.nan
    if np.isnan(f_max):
        warn(
            f"There is no Fmax: yield rises with F without a peak, because the length limit is at "
            f"or above {best_length:.4g}, where a cohort's biomass is greatest. Use F0.1."
        )
    return YieldPerRecruit(Estimate(f_max), Estimate(f_01), best_length, curve)


def _falls_to_zero(function: Callable[[float], float], start: float) -> float:
    high = start
    while function(high) > 0:
        high *= 2
        if high > HIGHEST_F:
            return np.nan
    return float(optimize.brentq(function, 0, high, xtol=1e-12))
