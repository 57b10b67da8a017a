"""Limits on mortality: from M, from goals for fish size, and from reproduction."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError
from mortality_lib.core.estimate import Estimate
from mortality_lib.core.result import Result
from mortality_lib.core.types import Numbers, plain
from mortality_lib.methods.lengths.averages import beverton_holt


@dataclass(frozen=True, repr=False, eq=False)
class SustainableYield(Result):
    """MSY, in the unit of the biomass per year, and the F and Z that take it."""

    msy: Estimate
    f_msy: Estimate
    z_msy: Estimate

    def _title(self) -> str:
        return "MSY from natural mortality"

    def _rows(self) -> dict[str, Estimate]:
        return {"MSY": self.msy, "F at MSY": self.f_msy, "Z at MSY": self.z_msy}


def msy_from_m(*, M: float, unfished_biomass: float, p: float = 0.5) -> SustainableYield:
    """MSY = p·M·B0. In a Schaefer model the stock is then at B0/2, so F at MSY is 2pM.

    Miranda and Bettoli (2007), section 6.7.2, after Gulland and Boerema (1973).

    >>> msy_from_m(M=0.25, unfished_biomass=1000).msy.value
    125.0
    """
    rate = checks.positive(checks.fraction(p, "p"), "p") * checks.positive(M, "M")
    msy = rate * checks.positive(unfished_biomass, "unfished_biomass")
    return SustainableYield(Estimate(msy), Estimate(2 * rate), Estimate(M + 2 * rate))


def z_cap_from_mean_length(
    mean_length: float, *, linf: float, k: float, min_length: float
) -> float:
    """The highest Z, per year, at which fish above `min_length` still average `mean_length`.

    It is Beverton and Holt's equation, given a goal. Miranda and Bettoli (2007), Box 6.11.

    >>> round(z_cap_from_mean_length(275, linf=636, k=0.226, min_length=150), 2)
    0.65
    """
    goal = checks.positive(mean_length, "mean_length")
    return float(
        beverton_holt(goal, linf=linf, k=k, min_length=min_length, whole_catch=True).Z.value
    )


def z_cap_from_psd(psd: float, *, years: float) -> float:
    """Z = −ln(PSD/100)/years: the highest Z, per year, that keeps a proportional stock density.

    `psd`, from 0 to 100, is the percentage of stock-size fish that are of quality size, and
    `years` the time to grow from one to the other. Assumes constant recruitment. Miranda and
    Bettoli (2007), eq. 6.26.

    >>> round(z_cap_from_psd(50, years=1.1), 2)
    0.63
    """
    if not 1 <= checks.number(psd, "psd") <= 100:
        raise MortalityError(f"psd is {psd:g}, but runs from 1 to 100. For one half, write 50.")
    return math.log(100 / psd) / checks.positive(years, "years")


def brander_threshold(
    *, fecundity: float, tmat: float, Z_immature: ArrayLike | None = None, female_share: float = 0.5
) -> Numbers:
    """The highest adult Z, per year, that a stock can bear: Zm = (E/2)·exp(−Zi·tmat).

    E = `fecundity` is young per female per year, and `tmat` the age at maturity in years. Without
    `Z_immature`, gives the one Z that is bearable at all ages (Zm = Zi). Assumes constant fecundity
    and no density dependence. Simpfendorfer et al. (2005), eq. 8.13 to 8.15, after Brander (1981).

    >>> round(brander_threshold(fecundity=20, tmat=11, Z_immature=0.3), 3)
    0.369
    """
    share = checks.positive(checks.fraction(female_share, "female_share"), "female_share")
    daughters, years = (
        checks.positive(fecundity, "fecundity") * share,
        checks.positive(tmat, "tmat"),
    )
    if Z_immature is None:
        # Z·exp(Z·tmat) = daughters, and Lambert's W is the inverse of x·exp(x).
        return float(special.lambertw(daughters * years).real / years)
    return plain(
        daughters * np.exp(-checks.any_shape(Z_immature, "Z_immature", at_least=0) * years)
    )
