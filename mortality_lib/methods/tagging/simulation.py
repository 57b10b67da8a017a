"""Simulated tagging studies of stocks whose mortality is known."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from mortality_lib.core import checks
from mortality_lib.core.types import Flags, Floats


def _as_strings(symbols: NDArray[np.str_]) -> list[str]:
    return ["".join(row) for row in symbols.tolist()]


@dataclass(frozen=True, repr=False, eq=False)
class SimulatedCaptures:
    """Histories, and the truth: `N` at each occasion, and `recruits` in each interval."""

    histories: list[str]
    N: Floats
    recruits: Floats

    def __repr__(self) -> str:
        return f"Simulated histories of {len(self.histories):,} fish. See .histories and .N."


def simulate_captures(
    *, S: float, p: float, abundance: int, occasions: int, seed: int
) -> SimulatedCaptures:
    """An open stock of about `abundance` fish, each caught with probability `p` on each occasion.

    Recruits replace the expected deaths.

    >>> len(simulate_captures(S=0.6, p=0.3, abundance=100, occasions=5, seed=1).histories[0])
    5
    """
    rng = checks.generator(seed)
    occasions = checks.whole(occasions, "occasions", at_least=2)
    recruits = round(
        checks.whole(abundance, "abundance", at_least=1) * (1 - checks.fraction(S, "S"))
    )
    born = np.repeat(np.arange(occasions), [abundance, *[recruits] * (occasions - 1)])
    age = np.arange(occasions) - born[:, None]
    alive: Flags = (age >= 0) & (rng.random(len(born))[:, None] < S ** np.maximum(age, 0))
    seen = alive & (rng.random(alive.shape) < checks.fraction(p, "p"))
    histories = _as_strings(np.where(seen[seen.any(1)], "1", "0"))
    return SimulatedCaptures(histories, alive.sum(0) * 1.0, np.full(occasions - 1, float(recruits)))


def simulate_recoveries(
    released: ArrayLike,
    *,
    F: ArrayLike,
    M: float,
    reporting: float,
    seed: int,
    years: int | None = None,
    first_year_factor: float = 1.0,
    shedding: float = 0.0,
) -> NDArray[np.int64]:
    """Tag returns (releases × years) from a fishery that runs all year, with rates per year.

    `first_year_factor` multiplies F for newly tagged fish, and `shedding` is the instantaneous
    rate at which tags fall off.

    >>> simulate_recoveries([100, 100], F=0.3, M=0.2, reporting=0.5, seed=1, years=3).shape
    (2, 3)
    """
    totals = checks.series(released, "released", at_least=0)
    years = checks.whole(len(totals) if years is None else years, "years", at_least=len(totals))
    release, year = np.indices((len(totals), years))
    factor = checks.number(first_year_factor, "first_year_factor", at_least=0)
    fishing = checks.one_or_each(F, "F", years, "years") * np.where(year == release, factor, 1)
    loss = fishing + checks.positive(M, "M") + checks.number(shedding, "shedding", at_least=0)
    acting = loss * (year >= release)
    chances = np.exp(acting - acting.cumsum(1)) * -np.expm1(-acting) * fishing / loss
    chances *= checks.fraction(reporting, "reporting")
    fates = np.column_stack([chances, 1 - chances.sum(1)])
    return checks.generator(seed).multinomial(totals.astype(int), fates)[:, :-1]


def simulate_fates(
    *,
    fish: int,
    F: float,
    M: float,
    duration: float,
    seed: int,
    censoring: float = 0.0,
    entry_until: float = 0.0,
) -> pd.DataFrame:
    """Columns entry, time and fate for tracked fish, with rates per unit of time.

    Half the fish enter at time 0, and the rest at random up to `entry_until`. Transmitters fail at
    the instantaneous rate `censoring`.

    >>> list(simulate_fates(fish=5, F=0.3, M=0.2, duration=1, seed=1))
    ['entry', 'time', 'fate']
    """
    rng = checks.generator(seed)
    fish = checks.whole(fish, "fish", at_least=1)
    checks.number(entry_until, "entry_until", at_least=0)
    checks.no_more_than(
        entry_until, "entry_until", checks.positive(duration, "duration"), "duration"
    )
    entry = rng.random(fish) * entry_until * (np.arange(fish) % 2)
    named_rates = {"censoring": censoring, "M": M, "F": F}
    rates = np.array([checks.number(rate, name, at_least=0) for name, rate in named_rates.items()])
    ends = entry[:, None] + rng.exponential(size=(fish, 3)) / np.maximum(rates, 1e-12)
    ends[:, 0] = np.minimum(ends[:, 0], duration)
    fate = np.array(["censored", "natural", "fishing"])[ends.argmin(1)]
    return pd.DataFrame({"entry": entry, "time": ends.min(1), "fate": fate})


def simulate_telemetry(
    *,
    fish: int,
    occasions: int,
    F: ArrayLike,
    M: float,
    p: float,
    seed: int,
    tag_failure: float = 0.0,
) -> list[str]:
    """Relocation histories of fish released on the first occasion, with rates per interval.

    Transmitters fall silent, unnoticed, at the instantaneous rate `tag_failure`.

    >>> simulate_telemetry(fish=2, occasions=4, F=0, M=0, p=1, seed=1)
    ['1111', '1111']
    """
    rng = checks.generator(seed)
    shape = (
        checks.whole(fish, "fish", at_least=1),
        checks.whole(occasions, "occasions", at_least=2) - 1,
    )
    vanishing = checks.one_or_each(F, "F", shape[1], "intervals")
    Z = (
        vanishing
        + checks.number(M, "M", at_least=0)
        + checks.number(tag_failure, "tag_failure", at_least=0)
    )
    ends = rng.random(shape) >= np.exp(-Z)
    ended = ends.cumsum(1)
    corpse = ends & (ended == 1) & (rng.random(shape) * Z < M)
    found = rng.random(shape) < checks.fraction(p, "p")
    symbols = np.where(found & (ended == 0), "1", np.where(found & corpse, "D", "0"))
    return ["1" + history for history in _as_strings(symbols)]
