"""Von Bertalanffy growth, length–weight, and rough values for their parameters."""

import numpy as np
from numpy.typing import ArrayLike

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError, warn
from mortality_lib.core.types import Numbers, plain

# Few fish exceed this many centimetres, but many exceed this many millimetres.
SUSPICIOUS_CM = 500


def warn_if_millimetres(length: float, name: str) -> None:
    if length > SUSPICIOUS_CM:
        warn(
            f"{name} is {length:g}, and is taken as centimetres. If that is millimetres, "
            f"give {length / 10:g}."
        )


def length_at_age(age: ArrayLike, *, linf: float, k: float, t0: float = 0.0) -> Numbers:
    """L = L∞(1 − exp(−K(age − t0))), in the unit of `linf`, with ages in years and K per year.

    >>> round(length_at_age(3, linf=636, k=0.226))
    313
    """
    ages = checks.any_shape(age, "age", at_least=checks.number(t0, "t0"))
    return plain(-checks.positive(linf, "linf") * np.expm1(-checks.positive(k, "k") * (ages - t0)))


def age_at_length(length: ArrayLike, *, linf: float, k: float, t0: float = 0.0) -> Numbers:
    """The growth curve read backwards: age = t0 − ln(1 − L/L∞)/K.

    >>> round(age_at_length(313.2, linf=636, k=0.226), 2)
    3.0
    """
    lengths = checks.any_shape(length, "length", at_least=0)
    if (beyond := lengths >= checks.positive(linf, "linf")).any():
        raise MortalityError(
            f"The growth curve never reaches {checks.named('length', lengths[beyond])}, since "
            f"linf is {linf:g}. Check that both are in the same unit."
        )
    return plain(checks.number(t0, "t0") - np.log1p(-lengths / linf) / checks.positive(k, "k"))


def weight_at_length(length: ArrayLike, *, a: float, b: float) -> Numbers:
    """W = a·L^b, in whatever units `a` was fitted in.

    >>> weight_at_length(10, a=0.01, b=3)
    10.0
    """
    lengths = checks.any_shape(length, "length", at_least=0)
    return plain(checks.positive(a, "a") * lengths ** checks.positive(b, "b"))


def linf_from_largest(lengths: ArrayLike) -> float:
    """L∞ ≈ the mean of the three largest fish ÷ 0.95, for a stock that is not heavily fished.

    Miranda and Bettoli (2007), section 6.4.2, after Pauly (1984).

    >>> round(linf_from_largest([30, 94, 95, 96]))
    100
    """
    measured = checks.all_positive(lengths, "lengths")
    checks.enough(measured, 3, "lengths")
    return float(np.sort(measured)[-3:].mean() / 0.95)


def linf_from_max_length(max_length: float) -> float:
    """log10 L∞ = 0.044 + 0.9841·log10 Lmax, both in centimetres.

    Miranda and Bettoli (2007), section 6.4.2, after Froese and Binohlan (2000). The logarithms
    are to base 10, though the text prints natural ones.

    >>> round(linf_from_max_length(100), 1)
    102.8
    """
    longest = checks.positive(max_length, "max_length")
    warn_if_millimetres(longest, "max_length")
    return float(10**0.044 * longest**0.9841)


def k_from_length_at_age(length: float, age: float, *, linf: float, t0: float = 0.0) -> float:
    """K = −ln(1 − L/L∞)/(age − t0), per year. Miranda and Bettoli (2007), eq. 6.12.

    >>> round(k_from_length_at_age(313.2, 3, linf=636), 3)
    0.226
    """
    years = checks.positive(checks.number(age, "age") - checks.number(t0, "t0"), "age − t0")
    return float(age_at_length(checks.positive(length, "length"), linf=linf, k=1)) / years
