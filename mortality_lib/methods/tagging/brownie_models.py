"""Brownie's tag-recovery models: yearly survival and recovery rates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mortality_lib.core.errors import MortalityError
from mortality_lib.core.estimate import Estimate, complement, mortality_from, symmetric
from mortality_lib.core.likelihood import fit_multinomial
from mortality_lib.core.result import numbered
from mortality_lib.core.types import Floats
from mortality_lib.methods.tagging.recovery import RecoveryFit
from mortality_lib.methods.tagging.tables import release_table


@dataclass(frozen=True, repr=False, eq=False)
class Brownie(RecoveryFit):
    """Survival S and recovery rate f: arrays by year, or floats where held constant."""

    S: Estimate
    f: Estimate

    @property
    def A(self) -> Estimate:
        return complement(self.S)

    @property
    def Z(self) -> Estimate:
        return mortality_from(self.S)

    def _rows(self) -> dict[str, Estimate]:
        return numbered("S, year", self.S) | numbered("f, year", self.f)


def brownie(
    released: ArrayLike,
    recoveries: ArrayLike,
    *,
    constant_S: bool = False,
    constant_f: bool = False,
    level: float = 0.95,
) -> Brownie:
    """Fit P(a tag of year i returns in year j) = S(i)·…·S(j−1)·f(j) by maximum likelihood.

    `recoveries` has a row for each of I yearly releases and a column for each of J ≥ I years, with
    zeros or NaN below the diagonal. Model 1, the default, gives I − 1 values of S and I of f: later
    years inform only products of the two. Assumes that tagged fish mix, act independently and share
    their rates, and that no tags are shed after release. Simpfendorfer et al. (2005), eq. 8.21 to
    8.23, after Brownie et al. (1985).

    >>> fit = brownie([1000, 1000], [[100, 60], [0, 100]])
    >>> fit.S.value.round(4).tolist(), fit.f.value.round(4).tolist()
    ([0.6], [0.1, 0.1])
    """
    totals, table = release_table(released, recoveries, "recoveries", first_diagonal=0)
    batches, years = table.shape
    is_model_1 = not (constant_S or constant_f)
    if years < 2 or (batches < 2 and not constant_f):
        raise MortalityError(
            "Survival needs two years of releases, or one release followed for two years or more "
            "with constant_f=True."
        )
    release, year = np.indices(table.shape)[..., None]
    possible = (year >= release)[..., 0]
    survivals = np.arange(batches - 1 if is_model_1 else years - 1)
    # A cell's chance is a product of parameters; `powers` says how often each one enters it.
    of_S = (release <= survivals) & (survivals < year)
    of_f = (year == np.arange(years)) & (year >= release)
    of_S, of_f = (
        block.sum(-1, keepdims=True) if constant else block
        for block, constant in ((of_S, constant_S), (of_f, constant_f))
    )
    powers = np.concatenate([of_S, of_f], axis=-1).astype(float)

    def model(values: Floats) -> tuple[Floats, Floats]:
        chances = possible * np.exp(powers @ np.log(values))
        return chances, chances[..., None] * powers / values

    S_names = ["S"] if constant_S else [f"S in year {j + 1}" for j in survivals]
    f_names = ["f"] if constant_f else [f"f in year {j + 1}" for j in range(years)]
    if is_model_1:
        f_names[batches:] = [
            f"the product of S and f to year {j + 1}" for j in range(batches, years)
        ]
    start = np.r_[[0.5] * len(S_names), [table.sum() / totals.sum() / years] * len(f_names)]
    fit = fit_multinomial(
        totals, table, model, names=S_names + f_names, start=start, upper=np.ones(len(start))
    )
    rates = symmetric(fit.values, fit.se, level, within=(0, 1))
    S, f = rates[: len(S_names)], rates[len(S_names) :][: batches if is_model_1 else None]
    forms = [
        f"{n} {'constant' if c else 'by year'}" for n, c in (("S", constant_S), ("f", constant_f))
    ]
    title = f"Brownie model, {' and '.join(forms)}"
    return Brownie(fit, title, level, S[0] if constant_S else S, f[0] if constant_f else f)
