"""Simulated lengths from a stock whose mortality and growth are known."""

import numpy as np

from mortality_lib.core import checks
from mortality_lib.core.types import Floats
from mortality_lib.methods.lengths.growth import age_at_length, length_at_age


def simulate_lengths(
    *,
    Z: float,
    linf: float,
    k: float,
    min_length: float,
    fish: int,
    seed: int,
    season: float | None = None,
) -> Floats:
    """Lengths of `fish` fish caught at random from those of `min_length` or more.

    Fish reach `min_length` all year round. With `season` they all reach it on one day of the year,
    and the sample is taken that fraction of a year later.

    >>> bool(simulate_lengths(Z=0.7, linf=60, k=0.2, min_length=15, fish=9, seed=1).min() >= 15)
    True
    """
    rng = checks.generator(seed)
    years = rng.exponential(1 / checks.positive(Z, "Z"), checks.whole(fish, "fish", at_least=1))
    if season is not None:
        years = np.floor(years) + checks.fraction(season, "season")
    age = age_at_length(checks.number(min_length, "min_length"), linf=linf, k=k) + years
    return np.asarray(length_at_age(age, linf=linf, k=k))
