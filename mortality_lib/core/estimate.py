"""An estimate with its standard error and confidence limits."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from mortality_lib.core.checks import confidence_level, number
from mortality_lib.core.errors import warn
from mortality_lib.core.types import Numbers, plain


def critical_value(level: float, df: Numbers = None) -> Numbers:
    """The two-sided normal quantile, or Student's t with `df` degrees of freedom.

    >>> round(critical_value(0.95), 2), round(critical_value(0.95, df=6), 3)
    (1.96, 2.447)
    """
    upper = (1 + confidence_level(level)) / 2
    if df is None:
        return float(special.ndtri(upper))
    # Replicates share a handful of df, and the quantile is slow.
    distinct = np.unique(df)
    return plain(special.stdtrit(distinct, upper)[np.searchsorted(distinct, df)])


@dataclass(frozen=True, eq=False)
class Estimate:
    """A value, its standard error and its confidence limits.

    All four are floats, or arrays for a series, and NaN where there is none.
    """

    value: Numbers
    se: Numbers = np.nan
    low: Numbers = np.nan
    high: Numbers = np.nan

    def __post_init__(self) -> None:
        names = ("value", "se", "low", "high")
        parts = np.broadcast_arrays(*(getattr(self, name) for name in names))
        for name, part in zip(names, parts, strict=True):
            object.__setattr__(self, name, plain(part.copy()))

    def __getitem__(self, index: Numbers) -> "Estimate":
        """One member, or some members, of a series."""
        return Estimate(self.value[index], self.se[index], self.low[index], self.high[index])

    def __repr__(self) -> str:
        if np.ndim(self.value) == 0:
            return _sentence(self)
        if np.ndim(self.value) > 1 or len(self.value) > 30:
            return f"{np.size(self.value):,} estimates: see .value, .se, .low and .high"
        return "\n".join(_sentence(self[i]) for i in range(len(self.value)))

    def covers(self, truth: Numbers) -> Numbers:
        """Whether the interval holds `truth`. False where there is no interval."""
        return (self.low <= truth) & (truth <= self.high)


def _sentence(estimate: Estimate) -> str:
    if np.isnan(estimate.value):
        return "no estimate"
    details = [] if np.isnan(estimate.se) else [f"SE {estimate.se:.4g}"]
    if not np.isnan(estimate.low):
        details.append(f"interval {estimate.low:.4g} to {estimate.high:.4g}")
    return f"{estimate.value:.4g}" + (f" ({', '.join(details)})" if details else "")


def symmetric(
    value: Numbers,
    se: Numbers,
    level: float,
    *,
    df: Numbers = None,
    within: tuple[Numbers, Numbers] = (-np.inf, np.inf),
) -> Estimate:
    """The estimate with limits value ± z·SE (t·SE given `df`), cut off at `within`."""
    margin = critical_value(level, df) * se
    return Estimate(value, se, np.clip(value - margin, *within), np.clip(value + margin, *within))


def transformed(
    estimate: Estimate, function: Callable[[Numbers], Numbers], slope: Numbers
) -> Estimate:
    """A monotonic function of an estimate: limits carried through, SE by the delta method."""
    ends = function(estimate.low), function(estimate.high)
    return Estimate(
        function(estimate.value), np.abs(slope) * estimate.se, np.minimum(*ends), np.maximum(*ends)
    )


def complement(estimate: Estimate) -> Estimate:
    """1 − estimate: A from S, or S from A."""
    return transformed(estimate, lambda value: 1 - value, 1)


def survival_from(Z: Estimate) -> Estimate:
    """S = exp(−Z)."""
    with np.errstate(over="ignore"):
        return transformed(Z, lambda value: np.exp(-value), np.exp(-Z.value))


def on_log_scale(value: Numbers, se: Numbers, level: float) -> Estimate:
    """Limits value ×/÷ exp(z·SE/value), for a positive quantity whose error is skewed."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        factor = np.exp(critical_value(level) * np.divide(se, value))
        return Estimate(value, se, value / factor, value * factor)


def proportion(successes: float, trials: float, level: float) -> Estimate:
    """A binomial proportion with Wilson's interval, which holds up near 0 and 1."""
    share, z = successes / trials, critical_value(level)
    variance = share * (1 - share) / trials
    centre, margin = share + z**2 / (2 * trials), z * np.sqrt(variance + (z / (2 * trials)) ** 2)
    low, high = np.clip(np.array([centre - margin, centre + margin]) / (1 + z**2 / trials), 0, 1)
    return Estimate(share, np.sqrt(variance), low, high)


def from_resamples(value: float, resampled: Numbers, level: float) -> Estimate:
    """The bootstrap's SE and percentile interval. Resamples with no estimate are NaN."""
    usable = resampled[np.isfinite(resampled)]
    tail = (1 - confidence_level(level)) / 2
    if len(usable) < (1 - tail) * len(resampled):
        warn(
            f"{len(resampled) - len(usable)} of {len(resampled)} bootstrap resamples gave no "
            "estimate, too many to trust an interval from the rest. More fish are needed."
        )
        return Estimate(value)
    return Estimate(value, usable.std(ddof=1), *np.quantile(usable, [tail, 1 - tail]))


def mortality_from(S: Estimate) -> Estimate:
    """Z = −ln S. There is none where S is 0."""
    value, low, high = (np.where(part > 0, part, np.nan) for part in (S.value, S.low, S.high))
    return Estimate(np.log(1 / value), S.se / value, np.log(1 / high), np.log(1 / low))


def as_estimate(value: "float | Estimate", name: str) -> Estimate:
    """An estimate as it is, or a plain non-negative number as one that is known exactly."""
    if isinstance(value, Estimate):
        return value
    return Estimate(number(value, name, at_least=0), 0.0)
