"""Which estimators to run on a file of lengths, and what to advise."""

import numpy as np
import pandas as pd

import mortality_lib as ml
from mortality_lib.classroom.own_data.analysis import (
    Analysis,
    Field,
    Kind,
    Named,
    Settings,
    headline_first_z,
)
from mortality_lib.classroom.own_data.groups import (
    chosen_rows,
    group_fields,
    select_groups,
)
from mortality_lib.core import checks
from mortality_lib.core.types import Floats

AIMED_BINS = 20


def _usual_width(data: pd.DataFrame) -> float:
    """The file's own classes if it has few, or else a round width that makes about 20."""
    lengths = np.unique(data["length"])
    if 1 < len(lengths) <= 2 * AIMED_BINS and _are_classes(lengths, np.diff(lengths).min()):
        return round(float(np.diff(lengths).min()), 9)
    rough = max(np.ptp(lengths), 1e-3) / AIMED_BINS
    widths = 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10])
    return round(float(widths[np.abs(np.log(widths / rough)).argmin()]), 9)


def _width(data: pd.DataFrame, settings: Settings) -> float:
    typed = settings.get("width")
    return _usual_width(data) if typed is None else checks.positive(typed, "The bin width")


def _are_classes(lengths: Floats, width: float) -> bool:
    steps = np.diff(np.unique(lengths)) / width
    return bool(len(steps) and np.allclose(steps, np.rint(steps)) and np.isclose(steps.min(), 1))


def _bins(analysis: Analysis, data: Named, width: float) -> tuple[Named, Named]:
    """Lengths that are already class midpoints keep them; regrouping would shift them."""
    if _are_classes(data.value["length"].to_numpy(), width):
        analysis.script.append("bins = data.groupby('length', as_index=False)[['count']].sum()")
        bins = Named("bins", data.value.groupby("length", as_index=False)[["count"]].sum())
        return bins["length"], bins["count"]
    bins = analysis.assign(
        "bins", ml.length_frequency, data["length"], bin_width=width, count=data["count"]
    )
    return bins["midpoint"], bins["count"]


def _length_fields(data: pd.DataFrame, settings: Settings) -> dict[str, Field]:
    fields = group_fields(data) | {
        "linf": Field("L∞, in the file's unit"),
        "k": Field("Growth K (per year)"),
        "width": Field("Bin width", _usual_width(data)),
    }
    try:
        rows = Named("data", chosen_rows(data, settings))
        width = _width(data, settings)
        midpoint, count = (column.value for column in _bins(Analysis("", ""), rows, width))
    except ml.MortalityError:
        return fields
    options = tuple(midpoint.astype(float).tolist())
    first = options[min(int(count.argmax()) + 1, len(options) - 1)]
    last = max(midpoint[count >= min(5, count.max())])
    return fields | {
        "first_length": Field("First fully caught bin (midpoint)", first, options),
        "last_length": Field("Last bin (midpoint)", float(last), options),
    }


def _analyse_lengths(analysis: Analysis, data: Named, settings: Settings) -> None:
    width = _width(data.value, settings)
    data = select_groups(analysis, data, settings)
    bins = _bins(analysis, data, width)
    limb = {name: settings[name] for name in ("first_length", "last_length")}
    growth = {name: settings[name] for name in ("linf", "k")}
    if None in growth.values():
        analysis.headline = "Type L∞ and K to get Z. Without them, lengths give only L∞ and Z/K."
    else:
        analysis.estimate(
            "Length-converted catch curve",
            ["Z"],
            ml.length_converted_catch_curve,
            *bins,
            **growth,
            **limb,
            bootstrap=True,
        )
        cut = {"min_length": round(limb["first_length"] - width / 2, 9), "count": data["count"]}
        analysis.estimate("Mean length", ["Z"], ml.beverton_holt, data["length"], **growth, **cut)
        analysis.estimate(
            "Median length", ["Z"], ml.median_length_z, data["length"], **growth, **cut
        )
        headline_first_z(analysis)
    analysis.estimate("Powell–Wetherall", None, ml.powell_wetherall, *bins, **limb)
    analysis.advice += [
        "The intervals take L∞ and K as exact, and Z is proportional to K. Try the ends of their "
        "ranges, and check your L∞ against the Powell–Wetherall estimate.",
        "These methods assume year-round recruitment, so pool all seasons (chapter 5).",
    ]


LENGTHS = Kind(
    "Lengths",
    _length_fields,
    _analyse_lengths,
    ml.read_lengths,
    ("length", "count", "group"),
    "simulated_lengths.csv",
    {"linf": 636.0, "k": 0.226},
)
