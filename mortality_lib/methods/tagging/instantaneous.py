"""Tag returns modelled directly in F and M."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mortality_lib.core import checks
from mortality_lib.core.estimate import Estimate, on_log_scale, symmetric
from mortality_lib.core.likelihood import fit_multinomial
from mortality_lib.core.result import numbered
from mortality_lib.core.types import Floats
from mortality_lib.methods.tagging.recovery import RecoveryFit
from mortality_lib.methods.tagging.tables import release_table

HIGHEST_RATE = 10.0


def log_deaths_per_rate(Z: Floats) -> tuple[Floats, Floats]:
    """ln(A/Z), which turns F or M into the fraction that it kills, and its derivative."""
    # The exact derivative is a difference of two huge numbers when Z is tiny.
    slope = np.where(Z < 1e-4, Z / 12 - 0.5, 1 / np.expm1(Z) - 1 / Z)
    return np.log(-np.expm1(-Z) / Z), slope


@dataclass(frozen=True, repr=False, eq=False)
class InstantaneousRates(RecoveryFit):
    """F by year and one M. `first_year_factor` multiplies the F of newly tagged fish, if fitted."""

    F: Estimate
    M: Estimate
    first_year_factor: Estimate | None

    def _rows(self) -> dict[str, Estimate]:
        rows = numbered("F, year", self.F) | {"M": self.M}
        return rows | (
            {"First-year factor": self.first_year_factor} if self.first_year_factor else {}
        )


def instantaneous_rates(
    released: ArrayLike,
    recoveries: ArrayLike,
    *,
    reporting: float,
    non_mixing: bool = False,
    level: float = 0.95,
) -> InstantaneousRates:
    """Brownie's model with S = exp(−F − M) and f = `reporting`·F·(1 − S)/(F + M), per year.

    `reporting` is φλ: the chance of surviving tagging with the tag on, times the chance that a
    caught tag is reported. It is taken as known. `non_mixing` lets F in a batch's first year differ
    by one factor, whose interval tests for mixing. Assumes fishing all year and constant M, beside
    the assumptions of `brownie`. Simpfendorfer et al. (2005), eq. 8.24 to 8.26, combined.

    >>> fit = instantaneous_rates([1000, 1000], [[250, 125], [0, 250]], reporting=1)
    >>> round(fit.M.value, 3), fit.F.value.round(3).tolist()
    (0.347, [0.347, 0.347])
    """
    totals, table = release_table(released, recoveries, "recoveries", first_diagonal=0)
    share = checks.positive(checks.fraction(reporting, "reporting"), "reporting")
    years = table.shape[1]
    release, year = np.mgrid[: len(table), :years]
    possible, is_new = year >= release, year == release
    # For each cell: whether year k is its year of recovery, or one that it had to survive.
    k = np.arange(years)
    recovered_in = (year[..., None] == k) * 1.0
    survived = ((release[..., None] <= k) & (k < year[..., None])) * 1.0

    def model(values: Floats) -> tuple[Floats, Floats]:
        M, boost = values[years], np.where(is_new, values[-1] if non_mixing else 1.0, 1.0)
        F = values[:years] * boost
        log_share, bend = log_deaths_per_rate(F + M)
        Z = (F + M) * possible
        chances = possible * share * F * np.exp(log_share + Z - Z.cumsum(1))
        # Derivatives of each cell's log chance.
        by_own_F = recovered_in * (1 / F + bend)[..., None] - survived
        slopes = np.empty((*table.shape, len(values)))
        slopes[..., :years] = by_own_F * boost[:, None, :] if non_mixing else by_own_F
        slopes[..., years] = bend + release - year
        if non_mixing:
            slopes[..., -1] = np.einsum("ijk,ik->ij", by_own_F, is_new * values[:years])
        slopes *= chances[..., None]
        return chances, slopes

    names = [
        *(f"F in year {j + 1}" for j in range(years)),
        "M",
        *["first-year factor"] * non_mixing,
    ]
    guess = np.clip(np.trace(table) / totals.sum() / share, 0.01, 1)
    start = np.array([*[guess] * years, 0.2, *[1.0] * non_mixing])
    upper = np.full(len(names), HIGHEST_RATE)
    fit = fit_multinomial(totals, table, model, names=names, start=start, upper=upper)
    rates = symmetric(fit.values, fit.se, level, within=(0, np.inf))
    factor = on_log_scale(fit.values[-1], fit.se[-1], level) if non_mixing else None
    title = f"Instantaneous-rates model, with φλ = {share:g}"
    return InstantaneousRates(fit, title, level, rates[:years], rates[years], factor)
