"""Prior distributions: what is believed about a rate before an assessment sees its data."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError, warn
from mortality_lib.core.estimate import Estimate
from mortality_lib.core.result import Result
from mortality_lib.core.types import Numbers, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Prior(Result):
    """A normal with mean `mu` and SD `sigma`, of the logarithm if `shape` is "lognormal".

    It is cut off at `low` and `high`, and scaled up so that its area is still 1.
    """

    shape: str
    mu: float
    sigma: float
    low: float = 0.0
    high: float = math.inf
    level: float = 0.95

    def _standardised(self, x: Numbers) -> Numbers:
        with np.errstate(divide="ignore"):
            return ((np.log(x) if self.shape == "lognormal" else x) - self.mu) / self.sigma

    def _area_below_bounds(self) -> Numbers:
        return special.ndtr(self._standardised(np.array([self.low, self.high])))

    @property
    def kept(self) -> float:
        """The share of the uncut distribution that lies between the bounds."""
        return float(np.diff(self._area_below_bounds())[0])

    def pdf(self, x: ArrayLike) -> Numbers:
        values = checks.any_shape(x, "x")
        inside = (values >= self.low) & (values <= self.high)
        if self.shape == "lognormal":
            inside &= values > 0
        safe = np.where(inside, values, 1.0)
        height = np.exp(-(self._standardised(safe) ** 2) / 2) / math.sqrt(2 * math.pi)
        stretch = self.sigma * (safe if self.shape == "lognormal" else 1)
        return plain(inside * height / (stretch * self.kept))

    def quantile(self, p: ArrayLike) -> Numbers:
        shares = checks.any_shape(p, "p", at_least=0)
        checks.fraction(shares.max(), "p")
        z = special.ndtri(self._area_below_bounds()[0] + shares * self.kept)
        x = self.mu + self.sigma * z
        return plain(np.exp(x) if self.shape == "lognormal" else x)

    @property
    def median(self) -> Estimate:
        """The median, with the central `level` of the distribution as its interval."""
        tail = (1 - checks.confidence_level(self.level)) / 2
        return Estimate(self.quantile(0.5), np.nan, *self.quantile([tail, 1 - tail]))

    def plot(self, ax: "Axes | None" = None, *, label: str = "M (per year)") -> "Axes":
        """The density."""
        from mortality_lib.presentation.plots.management import plot_prior

        return plot_prior(self, ax, label)

    def _title(self) -> str:
        of = " of the logarithm" * (self.shape == "lognormal")
        return f"{self.shape.capitalize()} prior, with SD {self.sigma:.3f}{of}"

    def _rows(self) -> dict[str, Estimate]:
        return {"Median": self.median}


def bounded_prior(
    shape: str, *, mean: float, cv: float, low: float, high: float, level: float = 0.95
) -> Prior:
    """A "lognormal" or "normal" prior with this mean and CV before it is cut to `low`…`high`.

    Cortés and Brooks (2005), Figures 2 and 3.

    >>> round(bounded_prior("normal", mean=0.5, cv=0.2, low=0.3, high=0.7).median.value, 6)
    0.5
    """
    mu, sigma = checks.positive(mean, "mean"), checks.positive(cv, "cv") * mean
    if checks.one_of(shape, "shape", ["lognormal", "normal"]) == "lognormal":
        sigma = math.sqrt(math.log1p(cv**2))
        mu = math.log(mean) - sigma**2 / 2
    bounds = checks.number(low, "low", at_least=0), checks.number(high, "high")
    checks.no_more_than(low, "low", high, "high")
    prior = Prior(shape, mu, sigma, *bounds, level)
    if prior.kept < 1e-6:
        raise MortalityError(f"A mean of {mean:g} leaves almost nothing from {low:g} to {high:g}.")
    return prior


def m_prior(
    estimates: pd.DataFrame,
    *,
    weights: Mapping[str, float] | None = None,
    log_sd: float = 0.31,
    level: float = 0.95,
) -> Prior:
    """One lognormal prior from chosen rows of `natural_mortality`.

    Its centre is the weighted mean of ln M. Its variance is `log_sd`², the error of any one
    formula, plus the weighted variance among them: it does not shrink as estimators are added,
    because they share inputs and data. By default each family of estimators has an equal say.
    `weights` maps method ids to weights instead, and a method not named gets none.

    >>> rows = pd.DataFrame({"M": [0.1, 0.4], "family": ["growth", "longevity"]})
    >>> round(m_prior(rows).median.value, 6)
    0.2
    """
    if not isinstance(estimates, pd.DataFrame) or not {"M", "family"} <= set(estimates.columns):
        raise MortalityError("estimates must be rows of the table that natural_mortality gives.")
    for name, weight in checks.as_dict(weights, "weights", '{"jensen_1996_k": 2}').items():
        checks.one_of(name, "A name in weights", estimates.index)
        checks.number(weight, f"The weight of {name}", at_least=0)
    chosen = estimates if weights is None else estimates.loc[list(weights)]
    if (failed := chosen["M"].isna()).any():
        warn(
            f"Left out of the prior, having no M: {checks.listing(map(str, chosen.index[failed]))}."
        )
    chosen = chosen[~failed]
    if weights is None:
        shares = 1 / chosen.groupby("family")["M"].transform("size").to_numpy(float)
    else:
        shares = np.array([weights[name] for name in chosen.index], float)
    if not shares.any():
        raise MortalityError("A prior needs at least one estimate of M with a weight above zero.")
    logs = np.log(checks.all_positive(chosen["M"], "M"))
    centre = float(np.average(logs, weights=shares))
    among = np.average((logs - centre) ** 2, weights=shares)
    sigma = math.sqrt(checks.positive(log_sd, "log_sd") ** 2 + among)
    return Prior("lognormal", centre, sigma, level=level)
