"""Rescaling and smoothing curves of M at age."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError
from mortality_lib.core.estimate import Estimate
from mortality_lib.core.result import Result
from mortality_lib.core.types import Floats


def _curve(age: ArrayLike, M: ArrayLike) -> tuple[Floats, Floats]:
    ages, rates = checks.series(age, "age", at_least=0), checks.all_positive(M, "M")
    checks.same_length(age=ages, M=rates)
    return ages, rates


def rescale_m(age: ArrayLike, M: ArrayLike, *, mean: float, first_age: float = 0) -> Floats:
    """The same curve, multiplied so that it averages `mean` over the ages from `first_age` on.

    >>> rescale_m([0, 1, 2], [0.8, 0.3, 0.1], mean=0.1, first_age=1).round(6).tolist()
    [0.4, 0.15, 0.05]
    """
    ages, rates = _curve(age, M)
    checks.no_more_than(
        checks.number(first_age, "first_age"), "first_age", ages.max(), "the oldest age"
    )
    return np.asarray(rates * checks.positive(mean, "mean") / rates[ages >= first_age].mean())


@dataclass(frozen=True, repr=False, eq=False)
class ExponentialDecline(Result):
    """The rate of decline `c`, per year, and the smoothed `M` at each age given."""

    c: Estimate
    M: Floats

    def _title(self) -> str:
        return "Exponential decline of M with age"

    def _rows(self) -> dict[str, Estimate]:
        return {"c, per year": self.c}


def fit_m_decline(age: ArrayLike, M: ArrayLike) -> ExponentialDecline:
    """Fit M(age) = M0·exp(−c·age) by least squares, with M0 held at the youngest age's M.

    The points are predictions, not data, so c has no SE. Cortés and Brooks (2005), eq. 12 and 13.

    >>> round(fit_m_decline([0, 1, 2], [0.4, 0.2, 0.1]).c.value, 3)
    0.693
    """
    ages, rates = _curve(age, M)
    checks.enough(np.unique(ages), 2, "different ages")
    start, years = rates[ages.argmin()], ages - ages.min()
    search = optimize.least_squares(
        lambda c: start * np.exp(-c * years) - rates, [0.0], xtol=1e-13, ftol=1e-13, gtol=1e-13
    )
    if not search.success:
        raise MortalityError("The fit did not converge. Check that M and age are paired correctly.")
    return ExponentialDecline(Estimate(search.x[0]), rates + search.fun)
