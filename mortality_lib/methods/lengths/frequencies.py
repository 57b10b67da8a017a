"""Regressions on a length frequency: the length-converted catch curve and Powell–Wetherall."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError, warn
from mortality_lib.core.estimate import (
    Estimate,
    complement,
    from_resamples,
    survival_from,
    symmetric,
    transformed,
)
from mortality_lib.core.regression import Regression, fit_line
from mortality_lib.core.result import Result, TotalMortality
from mortality_lib.core.types import Flags, Floats, Numbers
from mortality_lib.methods.lengths.bins import length_bins
from mortality_lib.methods.lengths.growth import age_at_length

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class LengthCatchCurve(TotalMortality):
    """The regression has a point for every bin with fish below L∞; `used` marks the line's."""

    regression: Regression
    midpoint: Floats
    used: Flags

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The converted points and the fitted line."""
        from mortality_lib.presentation.plots.lengths import plot_length_catch_curve

        return plot_length_catch_curve(self, ax)


def length_converted_catch_curve(
    midpoint: ArrayLike,
    count: ArrayLike,
    *,
    linf: float,
    k: float,
    first_length: float,
    last_length: float,
    form: str = "per_time",
    bootstrap: bool = False,
    seed: int = 0,
    level: float = 0.95,
) -> LengthCatchCurve:
    """Z, per year, as minus the slope of ln(N/Δt) on the age at each bin's midpoint.

    Δt is the time to grow through the bin. The range is in midpoints, ends included, in the unit
    of `linf`. `form="eq_6_10"` regresses ln N on t′ = −ln(1 − L/L∞) and takes Z = K(1 − slope).
    The t interval assumes equal scatter in all bins; `bootstrap` takes the SE from redrawing the
    fish. Both treat L∞ and K as known. Assumes steady recruitment, constant Z and von Bertalanffy
    growth. Miranda and Bettoli (2007), eq. 6.10, and the course notes, after Pauly (1984).

    >>> fit = length_converted_catch_curve(
    ...     [15, 25, 35], [85, 75, 65], linf=100, k=0.2, first_length=15, last_length=35
    ... )
    >>> round(fit.Z.value, 2)
    0.4
    """
    per_time = checks.one_of(form, "form", ["per_time", "eq_6_10"]) == "per_time"
    bins = length_bins(midpoint, count)
    lower, upper = np.maximum(bins.midpoint - bins.width / 2, 0), bins.midpoint + bins.width / 2
    ageless = upper >= checks.positive(linf, "linf")
    chosen = bins.between(first_length, last_length)
    chosen = bins.without(chosen, ageless, f"a bin that reaches linf {linf:g} has no age")
    chosen = bins.without(chosen, bins.count == 0, "it is empty, and zero has no logarithm")
    points = ~ageless & (bins.count > 0)
    age, start, end = (
        age_at_length(x[points], linf=linf, k=k) for x in (bins.midpoint, lower, upper)
    )

    def fit(counts: Floats) -> tuple[Regression, Estimate]:
        fish = counts[..., points]
        log_fish, weights = np.log(np.where(fish > 0, fish, 1)), chosen[points] & (fish > 0)
        if per_time:
            y = log_fish - np.log(end - start)
            line = fit_line(age, y, weights, x_name="Relative age", response="ln(N/Δt)")
            return line, line.combination((0, -1), level)
        line = fit_line(k * age, log_fish, weights, x_name="t′", response="ln(N)")
        return line, transformed(line.combination((0, 1), level), lambda b: k * (1 - b), k)

    line, Z = fit(bins.count)
    if bootstrap:
        redrawn = bins.resampled(seed)
        se = np.nan if redrawn is None else from_resamples(Z.value, fit(redrawn)[1].value, level).se
        Z = symmetric(Z.value, se, level)
    if Z.value < 0:
        warn(f"The curve rises, so Z is negative ({Z.value:.3g}). Check first_length and linf.")
    S, (first, *_, last) = survival_from(Z), bins.midpoint[chosen]
    title = f"Length-converted catch curve, midpoints {first:g} to {last:g}"
    return LengthCatchCurve(
        S, complement(S), Z, title, level, line, bins.midpoint[points], chosen[points]
    )


@dataclass(frozen=True, repr=False, eq=False)
class PowellWetherall(Result):
    """L∞ and Z/K, with bootstrap intervals."""

    linf: Estimate
    z_over_k: Estimate
    regression: Regression
    level: float

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Mean length above each cut-off, less the cut-off, and the line down to L∞."""
        from mortality_lib.presentation.plots.lengths import plot_powell_wetherall

        return plot_powell_wetherall(self, ax)

    def _title(self) -> str:
        return "Powell–Wetherall"

    def _rows(self) -> dict[str, Estimate]:
        return {"L∞": self.linf, "Z/K": self.z_over_k}


def powell_wetherall(
    midpoint: ArrayLike,
    count: ArrayLike,
    *,
    first_length: float,
    last_length: float,
    seed: int = 0,
    level: float = 0.95,
) -> PowellWetherall:
    """From the line mean − L′ = a + b·L′: L∞ = −a/b and Z/K = −(1 + b)/b.

    L′ is each bin's lower edge, and the mean is of that bin and all larger ones. The points share
    their fish, so the regression's own SEs are far too small, and the intervals are bootstrapped.
    The assumptions are those of `beverton_holt`. Miranda and Bettoli (2007), eq. 6.11.

    >>> fit = powell_wetherall([5, 15, 25, 35], [900] * 4, first_length=5, last_length=25)
    >>> round(fit.linf.value, 6), round(fit.z_over_k.value, 6)
    (40.0, 1.0)
    """
    bins = length_bins(midpoint, count)
    cut_off = bins.midpoint - bins.width / 2
    chosen = bins.between(first_length, last_length)
    chosen = bins.without(chosen, _at_or_above(bins.count) == 0, "no fish is that long")

    def fit(counts: Floats) -> tuple[Regression, Numbers, Numbers]:
        fish = _at_or_above(counts)
        mean = _at_or_above(counts * bins.midpoint) / np.where(fish > 0, fish, 1)
        excess = np.where(fish > 0, mean - cut_off, 0)
        line = fit_line(cut_off, excess, chosen & (fish > 0), x_name="L′", response="mean − L′")
        a, b = line.coefficients.T
        b = np.where((b > -1 + 1e-9) & (b < -1e-9), b, np.nan)
        return line, -a / b, -(1 + b) / b

    line, *values = fit(bins.count)
    if np.isnan(values[0]):
        raise MortalityError(
            f"The slope is {line.coefficients[1]:z.3f}, but only one between −1 and 0 gives an "
            "L∞. Choose a range of fully recruited lengths that hold plenty of fish."
        )
    redrawn = bins.resampled(seed)
    linf, ratio = map(Estimate, values)
    if redrawn is not None:
        pairs = zip(values, fit(redrawn)[1:], strict=True)
        linf, ratio = (from_resamples(value, again, level) for value, again in pairs)
    return PowellWetherall(linf, ratio, line, level)


def _at_or_above(values: Floats) -> Floats:
    return values[..., ::-1].cumsum(-1)[..., ::-1]
