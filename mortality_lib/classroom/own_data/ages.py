"""Which estimators to run on a file of ages, and what to advise."""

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
    group_columns,
    group_fields,
    select_groups,
)

FEW_FISH = 200
MOST_GROUPS_COMPARED = 30


def _age_fields(data: pd.DataFrame, settings: Settings) -> dict[str, Field]:
    fields = group_fields(data)
    try:
        rows = chosen_rows(data, settings)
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
    data = select_groups(analysis, data, settings)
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
    headline_first_z(analysis)
    _advise_on_ages(analysis, in_limb, are_fish)
    varying = [group for group in group_columns(data.value) if data.value[group].nunique() > 1]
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


AGES = Kind(
    "Catch at age",
    _age_fields,
    _analyse_ages,
    ml.read_catch_at_age,
    ("age", "count", "group"),
    "box_6_3.csv",
    {"first_age": 3.0},
)
