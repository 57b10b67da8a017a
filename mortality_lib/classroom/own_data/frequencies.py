"""Which estimators to run on a file of ages or of lengths, and what to advise."""

import numpy as np
import pandas as pd

import mortality_lib as ml
from mortality_lib.classroom.artists import with_interval
from mortality_lib.classroom.own_data.analysis import Analysis, Field, Kind, Named, Settings
from mortality_lib.core import checks
from mortality_lib.core.types import Floats

ALL = "(all, pooled)"
FEW_FISH = 200
MOST_GROUPS_COMPARED = 30
AIMED_BINS = 20
VALUE_COLUMNS = ("age", "length", "count", "plus_group")


def _groups(data: pd.DataFrame) -> list[str]:
    return [name for name in data.columns if name not in VALUE_COLUMNS]


def _group_fields(data: pd.DataFrame) -> dict[str, Field]:
    return {f"group {g}": Field(g, ALL, (ALL, *sorted(data[g].unique()))) for g in _groups(data)}


def _chosen(data: pd.DataFrame, settings: Settings) -> dict[str, str]:
    labels = {group: settings.get(f"group {group}", ALL) for group in _groups(data)}
    return {group: label for group, label in labels.items() if label in set(data[group]) - {ALL}}


def _subset(data: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    for group, label in _chosen(data, settings).items():
        data = data[data[group] == label]
    if data.empty:
        raise ml.MortalityError("No row belongs to that combination of groups. Choose another.")
    return data


def _select(analysis: Analysis, data: Named, settings: Settings) -> Named:
    for group, label in _chosen(data.value, settings).items():
        analysis.script.append(f"data = data[data[{group!r}] == {label!r}]")
    return Named("data", _subset(data.value, settings))


def _age_fields(data: pd.DataFrame, settings: Settings) -> dict[str, Field]:
    fields = _group_fields(data)
    try:
        rows = _subset(data, settings)
    except ml.MortalityError:
        return fields
    pooled = ml.pool_catches(rows["age"], rows["count"], plus_group=rows["plus_group"])
    ages = tuple(pooled["age"].tolist())
    peak = ages[int(pooled["count"].mask(pooled["plus_group"], -1).argmax())]
    return fields | {
        "first_age": Field("First fully recruited age", peak, ages),
        "last_age": Field("Last age", ages[-1], ages),
        "is_index": Field("Counts are CPUE or %", False),
    }


def _analyse_ages(analysis: Analysis, data: Named, settings: Settings) -> None:
    data = _select(analysis, data, settings)
    catch = analysis.assign(
        "catch", ml.pool_catches, data["age"], data["count"], plus_group=data["plus_group"]
    )
    table, first, last = catch.value, settings["first_age"], settings["last_age"]
    has_plus, is_cut = bool(table["plus_group"].any()), last < table["age"].max()
    columns = catch["age"], catch["count"]
    limb: Settings = {"first_age": first}
    limb |= {"last_age": last} if is_cut else {}
    limb |= {"plus_group": True} if has_plus else {}
    in_limb = table["count"][table["age"].between(first, last)]
    are_fish = not settings["is_index"] and bool((in_limb % 1 == 0).all())
    if are_fish:
        if not (has_plus or is_cut):
            analysis.estimate(
                "Chapman–Robson, corrected",
                ["Z"],
                ml.chapman_robson,
                *columns,
                **limb,
                corrected=True,
            )
        analysis.estimate("Chapman–Robson", ["Z"], ml.chapman_robson, *columns, **limb)
        analysis.estimate("Poisson catch curve", ["Z"], ml.poisson_catch_curve, *columns, **limb)
        analysis.estimate(
            "Weighted regression", ["Z"], ml.catch_curve, *columns, **limb, weighted=True
        )
    analysis.estimate("Regression", ["Z"], ml.catch_curve, *columns, **limb)
    if are_fish:
        whole_tail = {name: value for name, value in limb.items() if name != "last_age"}
        analysis.estimate(
            "Heincke (uses all older ages)", ["Z"], ml.heincke, *columns, **whole_tail
        )
    _headline(analysis)
    _advise_on_ages(analysis, in_limb, are_fish)
    varying = [group for group in _groups(data.value) if data.value[group].nunique() > 1]
    if varying:
        analysis.advice.append("Samples are added together, which assumes that they share one Z.")
    if len(varying) == 1 and data.value[varying[0]].nunique() <= MOST_GROUPS_COMPARED:
        limb["plus_group"] = data["plus_group"]
        columns = data["age"], data["count"]
        test = analysis.estimate(
            "Regression by group",
            ["Z"],
            ml.compare_catch_curves,
            *columns,
            data[varying[0]],
            **limb,
        )
        if test:
            analysis.advice.append(
                f"The test of equal Z among the groups has P = {test.p_value:.4f}."
            )


def _headline(analysis: Analysis) -> None:
    """The methods run in order of preference."""
    for label, result in analysis.results.items():
        if hasattr(result, "Z"):
            analysis.headline = (
                f"Z = {with_interval(result.Z)} per year, so {result.A.value:.0%} die each year. "
                f"Method: {label}."
            )
            return


def _advise_on_ages(analysis: Analysis, counts: "pd.Series[float]", are_fish: bool) -> None:
    advice = analysis.advice
    if not are_fish:
        advice.append("The counts are not numbers of fish, so only the regression applies.")
    elif counts.sum() < FEW_FISH:
        advice.append(
            f"Only {counts.sum():g} fish are on the limb. Chapter 14 covers small samples."
        )
    if are_fish and (counts < 5).any():
        advice.append("Ages with under five fish tend to pull the plain regression's Z down.")
    if are_fish and "Chapman–Robson, corrected" not in analysis.results:
        advice.append(
            "The Chapman–Robson interval allows for sampling error only. If the Poisson or "
            "weighted interval is wider, report that one."
        )
    advice.append(
        "All of these assume steady recruitment and mortality. Try a first age one year later: if "
        "Z rises much, the younger age was not fully recruited (chapters 3 and 10)."
    )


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
    fields = _group_fields(data) | {
        "linf": Field("L∞, in the file's unit"),
        "k": Field("Growth K (per year)"),
        "width": Field("Bin width", _usual_width(data)),
    }
    try:
        rows = Named("data", _subset(data, settings))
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
    data = _select(analysis, data, settings)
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
        _headline(analysis)
    analysis.estimate("Powell–Wetherall", None, ml.powell_wetherall, *bins, **limb)
    analysis.advice += [
        "The intervals take L∞ and K as exact, and Z is proportional to K. Try the ends of their "
        "ranges, and check your L∞ against the Powell–Wetherall estimate.",
        "These methods assume year-round recruitment, so pool all seasons (chapter 5).",
    ]


AGES = Kind(
    "Catch at age",
    _age_fields,
    _analyse_ages,
    ml.read_catch_at_age,
    ("age", "count", "group"),
    "box_6_3.csv",
    {"first_age": 3.0},
)
LENGTHS = Kind(
    "Lengths",
    _length_fields,
    _analyse_lengths,
    ml.read_lengths,
    ("length", "count", "group"),
    "simulated_lengths.csv",
    {"linf": 636.0, "k": 0.226},
)
