"""Conversions among interval, instantaneous and conditional mortality rates."""

import math
from dataclasses import dataclass

from scipy import optimize

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError
from mortality_lib.core.estimate import Estimate
from mortality_lib.core.result import Result

MEANINGS = {
    "Z": "instantaneous total mortality",
    "F": "instantaneous fishing mortality",
    "M": "instantaneous natural mortality",
    "S": "fraction that survives",
    "A": "fraction that dies",
    "u": "fraction killed by fishing",
    "v": "fraction that dies naturally",
    "m": "fraction fishing would kill alone",
    "n": "fraction nature would kill alone",
}


@dataclass(frozen=True, repr=False, eq=False)
class Rates(Result):
    """Every rate of Miranda and Bettoli's Table 6.1, for one interval. Unknown ones are NaN."""

    Z: float
    F: float = math.nan
    M: float = math.nan

    @property
    def S(self) -> float:
        return math.exp(-self.Z)

    @property
    def A(self) -> float:
        return -math.expm1(-self.Z)

    @property
    def u(self) -> float:
        """The exploitation rate μ = FA/Z."""
        return self.F * _deaths_per_unit_rate(self.Z)

    @property
    def v(self) -> float:
        """The interval natural mortality ν = MA/Z."""
        return self.M * _deaths_per_unit_rate(self.Z)

    @property
    def m(self) -> float:
        return -math.expm1(-self.F)

    @property
    def n(self) -> float:
        return -math.expm1(-self.M)

    def over(self, intervals: float) -> "Rates":
        """The same mortality acting for `intervals` times as long: 1/12 turns a year to a month."""
        time = checks.number(intervals, "intervals", at_least=0)
        return Rates(self.Z * time, self.F * time, self.M * time)

    def _title(self) -> str:
        return "Mortality rates"

    def _rows(self) -> dict[str, Estimate]:
        known = [name for name in MEANINGS if not math.isnan(getattr(self, name))]
        return {f"{name}, {MEANINGS[name]}": Estimate(getattr(self, name)) for name in known}


def _deaths_per_unit_rate(Z: float) -> float:
    """A/Z, which tends to 1 as Z tends to 0."""
    return -math.expm1(-Z) / Z if Z else 1.0


def rates(
    *,
    Z: float | None = None,
    S: float | None = None,
    A: float | None = None,
    F: float | None = None,
    u: float | None = None,
    m: float | None = None,
    M: float | None = None,
    v: float | None = None,
    n: float | None = None,
) -> Rates:
    """All the rates, from a total rate alone or from any two of total, fishing and natural.

    | kind          | total                 | fishing         | natural         |
    | instantaneous | Z = F + M             | F               | M               |
    | interval      | A = 1 − S = 1 − e^−Z  | u = FA/Z        | v = MA/Z        |
    | conditional   | A = m + n − mn        | m = 1 − e^−F    | n = 1 − e^−M    |

    Instantaneous rates are per interval; the others are fractions of the fish alive at its start.
    Assumes that fishing and natural deaths act together, at steady rates, all through the
    interval. Miranda and Bettoli (2007), Table 6.1, where u and v are written μ and ν.

    >>> year = rates(A=0.8)
    >>> round(year.Z, 2), round(year.over(1 / 52).A, 4)
    (1.61, 0.0305)
    """
    total = _one_of(Z=Z, S=S, A=A)
    fishing, natural = _one_of(F=F, u=u, m=m), _one_of(M=M, v=v, n=n)
    if fishing and natural and not total:
        return _from_parts(fishing, natural)
    if not total or (fishing and natural):
        raise MortalityError(
            "Give a total rate (Z, S or A), or exactly two of: a total rate, "
            "a fishing rate (F, u or m) and a natural rate (M, v or n)."
        )
    Z = _instantaneous(*total)
    part = fishing or natural
    if not part:
        return Rates(Z)
    rate = _instantaneous(*part, Z=Z)
    if rate > Z and not math.isclose(rate, Z):
        raise MortalityError(
            f"{part[0]} = {part[1]:g} is more mortality than the total, {total[0]} = "
            f"{total[1]:g}, allows. Check that both are for the same fish and the same interval."
        )
    rest = max(Z - rate, 0.0)
    return Rates(Z, rate, rest) if fishing else Rates(Z, rest, rate)


def _one_of(**candidates: float | None) -> tuple[str, float] | None:
    given = [(name, value) for name, value in candidates.items() if value is not None]
    if len(given) > 1:
        names = checks.listing(name for name, _ in given)
        raise MortalityError(f"{names} describe the same deaths. Give only one of them.")
    if not given:
        return None
    name, value = given[0]
    if name in "ZFM":
        return name, checks.number(value, name, at_least=0)
    if checks.fraction(value, name) == (0 if name == "S" else 1):
        raise MortalityError(f"{name} = {value} leaves no survivors, so Z would be infinite.")
    return name, float(value)


def _instantaneous(name: str, value: float, *, Z: float = math.nan) -> float:
    if name in "ZFM":
        return value
    if name in "uv":
        return value / _deaths_per_unit_rate(Z)
    return abs(math.log(value) if name == "S" else math.log1p(-value))


def _from_parts(fishing: tuple[str, float], natural: tuple[str, float]) -> Rates:
    parts = (fishing, natural)
    shares = sum(value for name, value in parts if name in "uv")
    known = sum(_instantaneous(name, value) for name, value in parts if name not in "uv")
    if shares >= 1:
        raise MortalityError(f"u + v = {shares:g} leaves no survivors. They must add to under 1.")
    Z = known
    if shares:
        # u and v depend on Z, so find the Z that its own parts add up to. Z/A < Z + 1 bounds it.
        Z = optimize.brentq(
            lambda Z: known + shares / _deaths_per_unit_rate(Z) - Z,
            0,
            (known + 2) / (1 - shares),
            xtol=1e-14,
        )
    return Rates(Z, _instantaneous(*fishing, Z=Z), _instantaneous(*natural, Z=Z))
