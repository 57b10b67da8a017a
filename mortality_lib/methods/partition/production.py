"""M and the Z at maximum yield, from a parabola of yield against Z."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError, warn
from mortality_lib.core.estimate import Estimate, symmetric
from mortality_lib.core.regression import Regression, least_squares
from mortality_lib.core.result import Result
from mortality_lib.core.types import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class ProductionModel(Result):
    """M where the parabola leaves zero, and its peak: `msy` at `z_msy`."""

    M: Estimate
    z_msy: Estimate
    msy: Estimate
    regression: Regression
    level: float

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Yield against Z, with the parabola."""
        from mortality_lib.presentation.plots.partition import plot_production

        return plot_production(self, ax)

    def _title(self) -> str:
        return "Production model"

    def _rows(self) -> dict[str, Estimate]:
        return {"M": self.M, "Z at MSY": self.z_msy, "MSY": self.msy}


def production_model(Z: ArrayLike, catch: ArrayLike, *, level: float = 0.95) -> ProductionModel:
    """Fit catch = b0 + b1·Z + b2·Z², with b2 < 0. M is its smaller root, and MSY its peak.

    Give one Z (per year) and one catch, by weight, for each year. Assumes that the stock was in
    equilibrium with each year's fishing. Intervals are by the delta method, and need four years.
    Miranda and Bettoli (2007), eq. 6.23 to 6.25, after Csirke and Caddy (1983).

    >>> round(production_model([0.4, 0.6, 1.0], [16, 24, 16]).M.value, 6)
    0.2
    """
    rates, catches = checks.all_positive(Z, "Z"), checks.series(catch, "catch", at_least=0)
    checks.same_length(Z=rates, catch=catches)
    checks.enough(np.unique(rates), 3, "different values of Z")
    design = np.vander(rates, 3, increasing=True)
    fit = least_squares(design, catches, names=("Intercept", "Z", "Z²"), response="Catch")
    b0, b1, b2 = fit.coefficients
    if not b2 < -1e-9 * catches.max():
        raise MortalityError(
            "The catch does not form a dome over Z, so it gives no M or MSY. "
            "The years must span light and heavy fishing."
        )
    root = np.sqrt(b1**2 - 4 * b0 * b2)
    M, z_msy = (-b1 + root) / (2 * b2), -b1 / (2 * b2)
    if M < 0:
        warn(f"M is estimated at {M:.3g}, but cannot be negative. Lightly fished years are needed.")
    if not rates.min() <= z_msy <= rates.max():
        warn(f"The peak, at Z = {z_msy:.3g}, lies outside the data, so MSY is a guess.")

    def carried(value: float, gradient: Floats) -> Estimate:
        se = np.sqrt(gradient @ fit.covariance @ gradient)
        return symmetric(value, se, level, df=fit.df_error)

    return ProductionModel(
        M=carried(M, -(M ** np.arange(3)) / root),
        z_msy=carried(z_msy, np.array([0, -1 / (2 * b2), -z_msy / b2])),
        msy=carried(-(root**2) / (4 * b2), z_msy ** np.arange(3)),
        regression=fit,
        level=level,
    )
