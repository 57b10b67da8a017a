"""The Jolly–Seber model: survival, abundance and recruits from repeated marking."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mortality_lib.core import checks
from mortality_lib.core.checks import named
from mortality_lib.core.errors import MortalityError, warn
from mortality_lib.core.estimate import (
    Estimate,
    complement,
    mortality_from,
    on_log_scale,
    symmetric,
)
from mortality_lib.core.result import Result, numbered
from mortality_lib.core.types import Floats
from mortality_lib.methods.tagging.tables import release_table


@dataclass(frozen=True, repr=False, eq=False)
class JollySeber(Result):
    """For k occasions: S, A and Z over intervals 1…k−2, and `marked` fish at occasions 1…k−1.

    Given `caught`, also N at occasions 2…k−1 and `recruits` over intervals 2…k−2. `margins` holds
    the sums that they are made from.
    """

    S: Estimate
    A: Estimate
    Z: Estimate
    marked: Estimate
    N: Estimate | None
    recruits: Estimate | None
    margins: pd.DataFrame
    level: float

    def _title(self) -> str:
        return "Jolly–Seber"

    def _rows(self) -> dict[str, Estimate]:
        rows = numbered("S, after occasion", self.S) | numbered("A, after occasion", self.A)
        if self.N is not None and self.recruits is not None:
            rows |= numbered("N, at occasion", self.N, start=2)
            rows |= numbered("Recruits, after occasion", self.recruits, start=2)
        return rows


def jolly_seber(
    released: ArrayLike,
    recaptures: ArrayLike,
    *,
    caught: ArrayLike | None = None,
    corrected: bool = False,
    level: float = 0.95,
) -> JollySeber:
    """Survival S(i) = β(i+1)/(β(i) − r·i + m(i)), where β(i) = r·i + m(i)·k(i)/r(i·).

    m = `released` counts all marked fish let go on each of k occasions, new or not.
    `recaptures[i][j]` counts those last caught at i and next at j. Its column sums are r·i and its
    row sums r(i·); k(i) counts fish caught before and after i but not at i. `caught`, all fish
    examined, adds abundance N = β·caught/r·i and recruits. `corrected` adds Seber's + 1 terms.
    SEs are Jolly's, for sampling error only. Assumes equal catchability and survival and no tag
    loss; emigration counts as death. Miranda and Bettoli (2007), eq. 6.18 and Table 6.2.

    >>> table = [[0, 40, 10], [0, 0, 25], [0, 0, 0]]
    >>> jolly_seber([200, 150, 0], table).S.value.tolist()
    [0.5]
    """
    R, table = release_table(released, recaptures, "recaptures", first_diagonal=1)
    checks.enough(R, 3, "occasions")
    if table.shape[1] != len(R):
        raise MortalityError("recaptures must be square: add a row, and a release of 0, for each.")
    # Jolly's letters: of R released r come back; m caught have marks; z marked fish are missed.
    m, r = table.sum(0), table.sum(1)
    z = np.cumsum(r) - r - np.cumsum(m)
    barren = np.flatnonzero(r[:-1] == 0)
    if barren.size:
        outcome = "are unreliable" if corrected else "cannot be made; try corrected=True"
        warn(
            f"No fish released on {named('occasion', barren + 1)} was seen again, so the "
            f"estimates that depend on it {outcome}."
        )
    with np.errstate(divide="ignore", invalid="ignore"):
        M = _finite(m + (R + corrected) * z / (r + corrected))
        M[0], M[-1] = 0, np.nan
        at_large, noise = M - m + R, _finite(1 / r - 1 / R)
        of_marked, of_missed = (M - m) * at_large / M**2 * noise, (M - m) / at_large * noise
        phi = _finite(M[1:] / at_large[:-1])
        S = on_log_scale(phi, _finite(phi * np.sqrt(of_marked[1:] + of_missed[:-1])), level)[:-1]
        marked = Estimate(M, np.r_[0, _finite(M * np.sqrt(of_marked))[1:]])[:-1]
        N = recruits = None
        if caught is not None:
            n = _checked_catch(caught, R, m)
            size = _finite(M * (n + corrected) / (m + corrected))
            size[0] = np.nan
            unmarked_term = size * (size - n) * (size - M) / (size * m)
            variance = size * (size - n) * at_large / M * noise + unmarked_term
            N = on_log_scale(size, _finite(np.sqrt(variance)), level)[1:-1]
            B = size[1:] - phi * (size - n + R)[:-1]
            variance = (
                B**2 * of_marked[1:]
                + of_missed[:-1] * (phi * (R * (size - M) / M)[:-1]) ** 2
                + ((size - n) * (size - M) / (size * at_large))[:-1] * (size[1:] - B) * (1 - phi)
                + unmarked_term[1:]
                + phi**2 * unmarked_term[:-1]
            )
            recruits = symmetric(B, _finite(np.sqrt(variance)), level)[1:-1]
    _flag_impossible(S, recruits)
    columns = {"released": R, "seen again": r, "marked in catch": m, "missed": z}
    margins = pd.DataFrame(columns, index=pd.RangeIndex(1, len(R) + 1, name="occasion"))
    return JollySeber(S, complement(S), mortality_from(S), marked, N, recruits, margins, level)


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)


def _checked_catch(caught: ArrayLike, released: Floats, marked: Floats) -> Floats:
    fish = checks.series(caught, "caught", at_least=0)
    checks.same_length(released=released, caught=fish)
    if (short := np.flatnonzero(fish < np.maximum(released, marked))).size:
        raise MortalityError(
            f"caught is below the number released or recaptured on {named('occasion', short + 1)}."
            " It must count every fish examined, marked or not."
        )
    if (unmarked := np.flatnonzero(marked[1:-1] == 0)).size:
        warn(f"No marked fish was caught on {named('occasion', unmarked + 2)}, so N is unreliable.")
    return fish


def _flag_impossible(S: Estimate, recruits: Estimate | None) -> None:
    if (over := np.flatnonzero(S.value > 1)).size:
        warn(
            f"Survival is above 1 after {named('occasion', over + 1)}. It is a ratio of two "
            "estimates, so few recaptures can do this by chance; it is reported as it is."
        )
    if recruits is not None and (under := np.flatnonzero(recruits.value < 0)).size:
        warn(
            f"Recruits are negative after {named('occasion', under + 2)}. They are a difference "
            "of two estimates, so read this as few or none."
        )
