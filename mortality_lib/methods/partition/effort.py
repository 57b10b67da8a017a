"""M and catchability from the way that mortality rises with fishing effort."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError, warn
from mortality_lib.core.estimate import Estimate
from mortality_lib.core.regression import Regression, fit_line, least_squares
from mortality_lib.core.result import Result
from mortality_lib.core.types import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class EffortFit(Result):
    """M, per year, and the catchability q, per unit of effort. `F` is q × each year's effort."""

    M: Estimate
    q: Estimate
    effort: Floats
    regression: Regression
    method: str
    level: float

    def __post_init__(self) -> None:
        if np.isnan(self.q.value):
            raise MortalityError("Effort does not vary, so fishing cannot be told from M.")
        for name, remedy in (("M", "Fix M at an outside estimate"), ("q", "Check the effort")):
            if (value := getattr(self, name).value) < 0:
                warn(f"{name} is estimated at {value:.3g}, but cannot be negative. {remedy}.")

    @property
    def F(self) -> Estimate:
        return Estimate(*(part * self.effort for part in vars(self.q).values()))

    def _title(self) -> str:
        return self.method

    def _rows(self) -> dict[str, Estimate]:
        return {"M": self.M, "q": self.q}


@dataclass(frozen=True, repr=False, eq=False)
class ZOnEffort(EffortFit):
    Z: Floats

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Z against effort, with the line carried back to no fishing."""
        from mortality_lib.presentation.plots.partition import plot_z_on_effort

        return plot_z_on_effort(self, ax)


def _paired(effort: ArrayLike, Z: ArrayLike) -> tuple[Floats, Floats]:
    efforts = checks.series(np.atleast_1d(effort), "effort", at_least=0)
    rates = checks.series(np.atleast_1d(Z), "Z")
    checks.same_length(effort=efforts, Z=rates)
    return efforts, rates


def z_on_effort(
    effort: ArrayLike, Z: ArrayLike, *, M: float | None = None, level: float = 0.95
) -> ZOnEffort:
    """Fit Z = M + q·effort to yearly pairs. Give `M` to force the line through it.

    Assumes constant M and q, and effort measured without error. Two pairs give no interval.
    Miranda and Bettoli (2007), section 6.6.1, and the course notes.

    >>> round(z_on_effort([10, 20, 40], [0.4, 0.6, 1.0]).M.value, 6)
    0.2
    """
    efforts, rates = _paired(effort, Z)
    if M is None:
        checks.enough(efforts, 2, "years")
        line = fit_line(efforts, rates, x_name="Effort", response="Z")
        natural, q = line.combination((1, 0), level), line.combination((0, 1), level)
        return ZOnEffort(natural, q, efforts, line, "Z on effort", level, rates)
    natural = Estimate(checks.number(M, "M", at_least=0))
    line = least_squares(efforts[:, None], rates - M, names=("Effort",), response="Z − M")
    q = line.combination((1,), level)
    return ZOnEffort(natural, q, efforts, line, "Z on effort, with M fixed", level, rates)


def catchability(effort: ArrayLike, Z: ArrayLike, *, M: float) -> float:
    """q = (mean Z − M)/mean effort, for when there are too few years for a line. Course notes.

    >>> round(catchability(40, 1.0, M=0.2), 6)
    0.02
    """
    efforts, rates = _paired(effort, Z)
    checks.no_more_than(checks.number(M, "M", at_least=0), "M", rates.mean(), "the mean Z")
    return float(rates.mean() - M) / checks.positive(efforts.mean(), "The mean effort")


def paloheimo(catch: ArrayLike, effort: ArrayLike, *, level: float = 0.95) -> EffortFit:
    """M and q from one cohort's yearly catches: ln(catch/effort) = a − q·(effort so far) − M·time.

    Effort so far and time both run to the middle of each year, where the stock is taken to equal
    its average. Assumes constant M and q. Simpfendorfer et al. (2005), section 8.3.5, describe the
    approach, after Paloheimo (1980).

    >>> effort = np.array([1.0, 3, 2, 5])
    >>> catch = effort * np.exp(-0.1 * (effort.cumsum() - effort / 2) - 0.2 * np.arange(4))
    >>> round(paloheimo(catch, effort).M.value, 6)
    0.2
    """
    catches, efforts = checks.all_positive(catch, "catch"), checks.all_positive(effort, "effort")
    checks.same_length(catch=catches, effort=efforts)
    checks.enough(catches, 4, "years")
    time = np.arange(len(catches)) + 0.5
    design = np.column_stack([np.ones(len(time)), efforts.cumsum() - efforts / 2, time])
    names = ("Intercept", "Effort so far", "Time")
    fit = least_squares(design, np.log(catches / efforts), names=names, response="ln(CPUE)")
    M, q = fit.combination((0, 0, -1), level), fit.combination((0, -1, 0), level)
    return EffortFit(M, q, efforts, fit, "Paloheimo's regression", level)
