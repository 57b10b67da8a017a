"""Applying the table of estimators to a species, or to each of its ages."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mortality_lib.core import checks
from mortality_lib.core.errors import MortalityError, warn
from mortality_lib.core.estimate import from_resamples
from mortality_lib.core.types import Numbers
from mortality_lib.methods.lengths.growth import length_at_age, warn_if_millimetres
from mortality_lib.methods.natural.estimators import CLUPEOID_FACTOR, ESTIMATORS, INPUTS, Estimator

DRAWS = 10_000
WARMEST_WATER = 40


def _checked(inputs: Mapping[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in inputs.items() if value is not None}
    for name, value in given.items():
        if name in ("gsi", "dry_fraction"):
            checks.fraction(value, name)
        if name in ("t0", "temperature"):
            checks.number(value, name)
        else:
            checks.positive(value, name)
    given = {name: np.float64(value) for name, value in given.items()}
    warn_if_millimetres(given.get("linf", 0), "linf")
    if given.get("temperature", 0) > WARMEST_WATER:
        warn(f"temperature is {given['temperature']:g}, and is taken as °C. Is it in Fahrenheit?")
    if given.get("tmat", 0) > given.get("tmax", math.inf):
        warn(f"tmat ({given['tmat']:g}) is above tmax ({given['tmax']:g}). Are they swapped?")
    return given


def _allowed(inputs: Mapping[str, Any]) -> list[Estimator]:
    return [entry for entry in ESTIMATORS.values() if set(entry.inputs) <= set(inputs)]


def _evaluate(entry: Estimator, inputs: Mapping[str, Any]) -> Numbers:
    with np.errstate(all="ignore"):
        M = entry.function(*(inputs[name] for name in entry.inputs))
    return np.where(np.isfinite(M) & (M > 0), M, np.nan)


def _why_not(entry: Estimator) -> str:
    return entry.limit or "the inputs are outside the formula's range"


def natural_mortality(
    *,
    linf: float | None = None,
    k: float | None = None,
    t0: float | None = None,
    tmax: float | None = None,
    tmat: float | None = None,
    temperature: float | None = None,
    winf: float | None = None,
    gsi: float | None = None,
    degree_days: float | None = None,
    length: float | None = None,
    weight: float | None = None,
    dry_fraction: float = 0.2,
    clupeoid: bool = False,
    cv: Mapping[str, float] | None = None,
    seed: int = 0,
    level: float = 0.95,
) -> pd.DataFrame:
    """M, per year, by every estimator that the inputs allow. Units are cm, grams, years and °C.

    The index is the method's id. The columns are name, M, family, citation, estimates ("Z" where
    the formula was fitted to total mortality) and note (why M is NaN). `clupeoid` multiplies
    Pauly's M by 0.8. `cv` gives inputs independent lognormal errors, such as {"k": 0.2}, and adds
    the columns low and high; they leave out the error of the formula itself, which is larger.

    >>> round(float(natural_mortality(tmax=20).M["hamel_cope_2022"]), 2)
    0.27
    """
    inputs = _checked({name: value for name, value in locals().items() if name in INPUTS})
    entries = _allowed(inputs)
    if not entries:
        raise MortalityError(
            "No estimator can use these inputs. Give at least one of tmax, k, tmat, gsi, "
            "degree_days or weight."
        )
    cv = checks.as_dict(cv, "cv", '{"k": 0.2}')
    draws = _with_errors(inputs, cv, seed)
    rows = {}
    for entry in entries:
        factor = CLUPEOID_FACTOR if clupeoid and entry.lower_for_clupeoids else 1
        M = float(factor * _evaluate(entry, inputs))
        row: dict[str, Any] = {"name": entry.name, "M": M}
        if cv:
            row |= {"low": np.nan, "high": np.nan}
            if not set(cv).isdisjoint(entry.inputs) and not math.isnan(M):
                spread = from_resamples(M, np.nan_to_num(factor * _evaluate(entry, draws)), level)
                row |= {"low": spread.low, "high": spread.high}
        note = _why_not(entry) if math.isnan(M) else ""
        if note:
            warn(f"{entry.name} gives no M: {note}.")
        about = {"family": entry.family, "estimates": entry.estimates, "citation": entry.citation}
        rows[entry.id] = row | about | {"note": note}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")


def _with_errors(inputs: dict[str, Any], cv: Mapping[str, float], seed: int) -> dict[str, Any]:
    rng, draws = checks.generator(seed), dict(inputs)
    for name, spread in cv.items():
        checks.one_of(name, "A name in cv", inputs)
        sigma = math.sqrt(math.log1p(checks.fraction(spread, f"The cv of {name}") ** 2))
        draws[name] = inputs[name] * rng.lognormal(0, sigma, DRAWS)
    return draws


def m_at_age(
    age: ArrayLike,
    *,
    linf: float | None = None,
    k: float | None = None,
    t0: float | None = None,
    tmax: float | None = None,
    length: ArrayLike | None = None,
    weight: ArrayLike | None = None,
    dry_fraction: float = 0.2,
    methods: Iterable[str] | None = None,
) -> pd.DataFrame:
    """M, per year, for each age (rows) by each age-dependent estimator (columns).

    `length` (cm) and wet `weight` (g) have one value per age; lengths come from the growth curve if
    not given. The youngest age is Lorenzen's reference. An age at which a method fails is NaN with
    a warning, or an error if that method was asked for by its id in `methods`.

    >>> curves = m_at_age([0, 1], weight=[16, 256], methods=["peterson_wroblewski_1984_wet"])
    >>> curves.to_numpy().ravel().tolist()
    [0.96, 0.48]
    """
    ages = checks.series(age, "age", at_least=0)
    inputs = _checked({"linf": linf, "k": k, "t0": t0, "tmax": tmax, "dry_fraction": dry_fraction})
    if length is None and linf is not None and k is not None and t0 is not None:
        # A curve with t0 ≥ 0 has no length at the youngest ages; those ages then get no M.
        sizes = length_at_age(np.maximum(ages, t0), linf=linf, k=k, t0=t0)
        inputs |= {"length": sizes, "birth_length": sizes[ages.argmin()]}
    for name, values in (("length", length), ("weight", weight)):
        if values is not None:
            sizes = checks.all_positive(values, name)
            checks.same_length(age=ages, **{name: sizes})
            inputs |= {name: sizes, f"birth_{name}": sizes[ages.argmin()]}
    inputs["age"] = ages
    usable = {entry.id: entry for entry in _allowed(inputs) if entry.varies_with_age}
    if not usable:
        raise MortalityError("M at age needs a weight at each age, or k and t0 (and best, linf).")
    curves = {}
    for name in usable if methods is None else checks.as_list(methods, "methods"):
        entry = usable[checks.one_of(name, "With these inputs, a method", usable)]
        curves[name] = _evaluate(entry, inputs)
        if (failed := np.isnan(curves[name])).any():
            problem = f"{entry.name} gives no M at {checks.named('age', ages[failed])}"
            if methods is not None:
                raise MortalityError(f"{problem}: {_why_not(entry)}. Use other ages or methods.")
            warn(f"{problem}: {_why_not(entry)}.")
    return pd.DataFrame(curves, index=pd.Index(ages, name="age"))


def m_estimators() -> pd.DataFrame:
    """Every estimator: its name, formula, inputs, citation, taxa, family and what it estimates.

    >>> m_estimators().loc["jensen_1996_k", "formula"]
    'M = 1.5 K'
    """
    columns = ("name", "formula", "inputs", "citation", "taxa", "family", "estimates")
    table = pd.DataFrame({c: [getattr(e, c) for e in ESTIMATORS.values()] for c in columns})
    table["inputs"] = [", ".join(entry.inputs) for entry in ESTIMATORS.values()]
    return table.set_axis(pd.Index(ESTIMATORS, name="method"))


def longevity(k: float, *, rule: str = "3/K") -> float:
    """A stand-in for tmax, in years past t0: the time to reach nearly all of L∞.

    "3/K" is 95% of L∞ (course notes), and "5 ln 2/K" is 96.9% (Rice 2021). An M made from it rests
    on growth, not on ages.

    >>> round(longevity(0.15, rule="5 ln 2/K"), 2)
    23.1
    """
    rules = {"3/K": 3.0, "5 ln 2/K": 5 * math.log(2)}
    return rules[checks.one_of(rule, "rule", rules)] / checks.positive(k, "k")
