"""Z from the mean or median length of the catch."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError, warn
from mortality_lib.core.estimate import Estimate, complement, from_resamples, survival_from
from mortality_lib.core.result import TotalMortality
from mortality_lib.core.types import Floats, Numbers

RESAMPLES = 2000
FEWEST_TO_RESAMPLE = 10
MOST_DISTINCT_LENGTHS = 1000


@dataclass(frozen=True, repr=False, eq=False)
class AverageLength(TotalMortality):
    """`length` is the mean or median of the `fish` used; `too_short` more were below the limit."""

    length: float
    fish: float
    too_short: float

    def _notes(self) -> list[str]:
        if self.fish == 1:
            return ["One length was given, and taken as the average, so there is no interval."]
        shorter = f"; {self.too_short:,.0f} shorter fish are left out" * bool(self.too_short)
        return [f"From {self.fish:,.0f} fish averaging {self.length:.1f}{shorter}."]


def _mean_length_z(mean: Numbers, min_length: float, linf: Numbers, k: Numbers) -> Numbers:
    return k * (linf - mean) / (mean - min_length)


def _median_length_z(median: Numbers, min_length: float, linf: Numbers, k: Numbers) -> Numbers:
    return np.log(2) * k / np.log((linf - min_length) / (linf - median))


def _mean(lengths: Floats, counts: Floats) -> Numbers:
    return counts @ lengths / counts.sum(-1)


def _median(lengths: Floats, counts: Floats) -> Numbers:
    running = counts.cumsum(-1)
    half = running[..., -1:] / 2
    return (lengths[(running >= half).argmax(-1)] + lengths[(running > half).argmax(-1)]) / 2


def beverton_holt(
    lengths: ArrayLike,
    *,
    linf: float,
    k: float,
    min_length: float,
    count: ArrayLike | None = None,
    whole_catch: bool = False,
    linf_se: float = 0.0,
    k_se: float = 0.0,
    seed: int = 0,
    level: float = 0.95,
) -> AverageLength:
    """Z = K(L∞ − mean)/(mean − L′), per year, from the fish of length L′ = `min_length` or more.

    Lengths share the unit of `linf`; `count` gives the number of fish at each, and a single length
    is taken as the mean. With `whole_catch`, `min_length` is the length Lc at which the gear keeps
    half the fish, and the mean is of all fish caught. The bootstrap interval redraws the fish, and
    L∞ and K independently if they have SEs. Assumes steady, year-round recruitment, constant Z and
    von Bertalanffy growth. Miranda and Bettoli (2007), eq. 6.8.

    >>> round(beverton_holt([260], linf=636, k=0.226, min_length=150).Z.value, 3)
    0.773
    """
    sample = _Sample.checked(lengths, count, min_length, whole_catch)
    growth = _Growth(linf, k, linf_se, k_se)
    return _estimate("mean", _mean, _mean_length_z, sample, growth, seed, level)


def median_length_z(
    lengths: ArrayLike,
    *,
    linf: float,
    k: float,
    min_length: float,
    count: ArrayLike | None = None,
    linf_se: float = 0.0,
    k_se: float = 0.0,
    seed: int = 0,
    level: float = 0.95,
) -> AverageLength:
    """Z = ln 2 ÷ the years that a fish takes to grow from `min_length` to the median length.

    The arguments and assumptions are those of `beverton_holt`. Coarse length bins make the median
    jump. Miranda and Bettoli (2007), eq. 6.9, after Hoenig et al. (1983).

    >>> round(median_length_z([255], linf=636, k=0.226, min_length=150).Z.value, 3)
    0.644
    """
    sample = _Sample.checked(lengths, count, min_length, whole_catch=False)
    growth = _Growth(linf, k, linf_se, k_se)
    return _estimate("median", _median, _median_length_z, sample, growth, seed, level)


@dataclass(frozen=True)
class _Growth:
    linf: float
    k: float
    linf_se: float
    k_se: float

    def __post_init__(self) -> None:
        for name in ("linf", "k"):
            checks.positive(getattr(self, name), name)
            checks.number(getattr(self, f"{name}_se"), f"{name}_se", at_least=0)

    def redrawn(self, rng: np.random.Generator) -> tuple[Floats, Floats]:
        return (
            self.linf * rng.lognormal(0, self.linf_se / self.linf, RESAMPLES),
            self.k * rng.lognormal(0, self.k_se / self.k, RESAMPLES),
        )


@dataclass(frozen=True)
class _Sample:
    lengths: Floats
    counts: Floats
    min_length: float
    too_short: float

    @classmethod
    def checked(
        cls, lengths: ArrayLike, count: ArrayLike | None, min_length: float, whole_catch: bool
    ) -> "_Sample":
        measured = checks.all_positive(
            np.atleast_1d(checks.as_floats(lengths, "lengths")), "lengths"
        )
        fish = (
            np.ones(len(measured)) if count is None else checks.series(count, "count", at_least=0)
        )
        checks.same_length(lengths=measured, count=fish)
        limit = checks.number(min_length, "min_length", at_least=0)
        used = whole_catch | (measured >= limit)
        if not fish[used].any():
            raise MortalityError(
                f"No fish reaches min_length {limit:g}; the longest is {measured.max():g}. "
                "Check that both are in the same unit."
            )
        distinct, position = np.unique(measured[used], return_inverse=True)
        counts = np.bincount(position, fish[used]).astype(float)
        return cls(distinct, counts, limit, float(fish[~used].sum()))

    def redrawn(self, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Resamples as counts of each length, so that their cost does not grow with the fish."""
        groups = min(len(self.lengths), MOST_DISTINCT_LENGTHS)
        group = np.arange(len(self.lengths)) * groups // len(self.lengths)
        fish = np.bincount(group, self.counts)
        lengths = np.bincount(group, self.counts * self.lengths)[fish > 0] / fish[fish > 0]
        draws = rng.multinomial(int(fish.sum()), fish[fish > 0] / fish.sum(), RESAMPLES)
        return lengths, draws.astype(float)


def _estimate(
    name: str,
    average: Callable[[Floats, Floats], Numbers],
    formula: Callable[[Numbers, float, Numbers, Numbers], Numbers],
    sample: _Sample,
    growth: _Growth,
    seed: int,
    level: float,
) -> AverageLength:
    length, fish = float(average(sample.lengths, sample.counts)), float(sample.counts.sum())
    if not sample.min_length < length < growth.linf:
        raise MortalityError(
            f"The {name} length, {length:g}, must lie between min_length {sample.min_length:g} "
            f"and linf {growth.linf:g}. Check that all three are in the same unit."
        )
    Z = Estimate(formula(length, sample.min_length, growth.linf, growth.k))
    if fish >= FEWEST_TO_RESAMPLE and np.array_equal(sample.counts, np.rint(sample.counts)):
        rng = checks.generator(seed)
        averages = average(*sample.redrawn(rng))
        linf, k = growth.redrawn(rng)
        averages = np.where((sample.min_length < averages) & (averages < linf), averages, np.nan)
        Z = from_resamples(Z.value, formula(averages, sample.min_length, linf, k), level)
    elif len(sample.lengths) > 1:
        warn(f"There is no interval: that takes {FEWEST_TO_RESAMPLE} or more whole fish.")
    S, title = survival_from(Z), f"Z from the {name} length"
    return AverageLength(S, complement(S), Z, title, level, length, fish, sample.too_short)
