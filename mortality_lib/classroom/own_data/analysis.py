"""Running estimators while writing down the Python that would run them again."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from mortality_lib.classroom.artists import with_interval
from mortality_lib.core.errors import MortalityError, collect_warnings

RESULT_COLUMNS = ["Method", "Quantity", "Estimate", "SE", "95% low", "95% high"]


@dataclass(frozen=True)
class Named:
    """A value, and the code that stands for it in the script."""

    code: str
    value: Any

    def __getitem__(self, key: str) -> "Named":
        return Named(f"{self.code}[{key!r}]", self.value[key])


def call_code(function: Callable[..., Any], *arguments: Any, **options: Any) -> str:
    """Every argument that is not Named is written by repr, so a label stays a string."""

    def code(argument: Any) -> str:
        return argument.code if isinstance(argument, Named) else repr(argument)

    parts = [*map(code, arguments), *(f"{name}={code(value)}" for name, value in options.items())]
    return f"ml.{function.__name__}({', '.join(parts)})"


def _value(argument: Any) -> Any:
    return argument.value if isinstance(argument, Named) else argument


@dataclass
class Analysis:
    """What was read, chosen and found. `results` holds each method's result, by its label."""

    title: str
    source: str
    data: pd.DataFrame = field(default_factory=pd.DataFrame)
    settings: dict[str, Any] = field(default_factory=dict)
    headline: str = ""
    advice: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    rows: list[list[Any]] = field(default_factory=list)
    results: dict[str, Any] = field(default_factory=dict)
    script: list[str] = field(default_factory=lambda: ["import mortality_lib as ml", ""])

    def assign(
        self, name: str, function: Callable[..., Any], *arguments: Any, **options: Any
    ) -> Named:
        """A step that later ones need, so its failure is the caller's to handle."""
        value = function(*map(_value, arguments), **{k: _value(v) for k, v in options.items()})
        self.script.append(f"{name} = {call_code(function, *arguments, **options)}")
        return Named(name, value)

    def estimate(
        self,
        label: str,
        quantities: Collection[str] | None,
        function: Callable[..., Any],
        *arguments: Any,
        **options: Any,
    ) -> Any:
        """Run one method and add the rows whose names start with one of `quantities`.

        A refusal or a warning becomes a caution, and the other methods still run.
        """
        name = f"fit_{len(self.results) + 1}"
        with collect_warnings() as warnings:
            try:
                result = self.assign(name, function, *arguments, **options).value
            except MortalityError as error:
                self.cautions.append(f"{label} gives no estimate. {error}")
                return None
        self.script.append(f"print({name})")
        self.cautions += [f"{label}: {warning}" for warning in warnings]
        self.results[label] = result
        for quantity, row in result.to_frame().iterrows():
            if quantities is None or quantity.partition(",")[0] in quantities:
                self.rows.append([label, quantity, *row])
        return result


def headline_first_z(analysis: Analysis) -> None:
    """The methods run in order of preference."""
    for label, result in analysis.results.items():
        if hasattr(result, "Z"):
            analysis.headline = (
                f"Z = {with_interval(result.Z)} per year, so {result.A.value:.0%} die each year. "
                f"Method: {label}."
            )
            return


@dataclass(frozen=True)
class Field:
    """A setting: one of `options` if there are any, a tick box for a bool, else typed in."""

    label: str
    default: Any = None
    options: tuple[Any, ...] = ()


Settings = dict[str, Any]


@dataclass(frozen=True)
class Kind:
    """One kind of data. `fields` may depend on the data and on the settings made so far."""

    name: str
    fields: Callable[[pd.DataFrame, Settings], dict[str, Field]]
    analyse: Callable[[Analysis, Named, Settings], None]
    reader: Callable[..., pd.DataFrame] | None = None
    columns: tuple[str, ...] = ()
    sample: str = ""
    sample_settings: Settings = field(default_factory=dict)
