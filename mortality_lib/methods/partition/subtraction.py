"""Fishing mortality as what is left of Z after M."""

from dataclasses import dataclass

import numpy as np

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError, warn
from mortality_lib.core.estimate import Estimate, as_estimate, symmetric
from mortality_lib.core.result import Result, numbered


@dataclass(frozen=True, repr=False, eq=False)
class FishingMortality(Result):
    """F, the exploitation rate u and the exploitation ratio E = F/Z."""

    F: Estimate
    u: Estimate
    E: Estimate
    level: float

    def _title(self) -> str:
        return "Fishing mortality by subtraction"

    def _rows(self) -> dict[str, Estimate]:
        if np.ndim(self.F.value) == 0:
            return {"F": self.F, "u, fraction caught": self.u, "E = F/Z": self.E}
        return numbered("F, year", self.F) | numbered("u, year", self.u)


def fishing_mortality(
    Z: float | Estimate, M: float | Estimate, *, fishery: str = "continuous", level: float = 0.95
) -> FishingMortality:
    """F = Z − M and E = F/Z, with u = F(1 − e^−Z)/Z, or u = 1 − e^−F if `fishery` is "pulse".

    A pulse (Type I) fishery opens the year; a continuous (Type II) one runs through it. Give Z or
    M as an Estimate to carry its SE through, by the delta method; the two are assumed independent.
    Simpfendorfer et al. (2005), eq. 8.25, and the course notes.

    >>> round(fishing_mortality(0.8, 0.3).u.value, 3)
    0.344
    """
    is_pulse = checks.one_of(fishery, "fishery", ["continuous", "pulse"]) == "pulse"
    total, natural = as_estimate(Z, "Z"), as_estimate(M, "M")
    z, m = total.value, natural.value
    if np.any(z <= 0):
        raise MortalityError(f"Z must be above zero to be split, but is {np.nanmin(z):.3g}.")
    if np.any(z < m):
        warn("M exceeds Z, so F is negative. Either fishing is slight or one estimate is wrong.")

    def carried(value: float, by_Z: float, by_M: float) -> Estimate:
        se = np.hypot(by_Z * total.se, by_M * natural.se)
        return symmetric(value, np.where(se > 0, se, np.nan), level)

    F, S = z - m, np.exp(-z)
    if is_pulse:
        u = carried(-np.expm1(-F), np.exp(-F), np.exp(-F))
    else:
        u = carried(F / z * (1 - S), m / z**2 * (1 - S) + F / z * S, (1 - S) / z)
    return FishingMortality(carried(F, 1, 1), u, carried(F / z, m / z**2, 1 / z), level)
