"""Choosing among the years, sites or other samples in one file."""

import pandas as pd

import mortality_lib as ml
from mortality_lib.classroom.own_data.analysis import Analysis, Field, Named, Settings

ALL = "(all, pooled)"
VALUE_COLUMNS = ("age", "length", "count", "plus_group")


def group_columns(data: pd.DataFrame) -> list[str]:
    return [name for name in data.columns if name not in VALUE_COLUMNS]


def group_fields(data: pd.DataFrame) -> dict[str, Field]:
    return {
        f"group {g}": Field(g, ALL, (ALL, *sorted(data[g].unique()))) for g in group_columns(data)
    }


def _chosen(data: pd.DataFrame, settings: Settings) -> dict[str, str]:
    labels = {group: settings.get(f"group {group}", ALL) for group in group_columns(data)}
    return {group: label for group, label in labels.items() if label in set(data[group]) - {ALL}}


def chosen_rows(data: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    for group, label in _chosen(data, settings).items():
        data = data[data[group] == label]
    if data.empty:
        raise ml.MortalityError("No row belongs to that combination of groups. Choose another.")
    return data


def select_groups(analysis: Analysis, data: Named, settings: Settings) -> Named:
    for group, label in _chosen(data.value, settings).items():
        analysis.script.append(f"data = data[data[{group!r}] == {label!r}]")
    return Named("data", chosen_rows(data.value, settings))
