"""Natural mortality from traits that are typed in, with no file."""

import numpy as np
import pandas as pd

import mortality_lib as ml
from mortality_lib.classroom.artists import with_interval
from mortality_lib.classroom.own_data.analysis import Analysis, Field, Kind, Named, Settings

TRAITS = {
    "tmax": "Greatest age (years)",
    "tmat": "Age at maturity (years)",
    "k": "Growth K (per year)",
    "linf": "L∞ (cm)",
    "winf": "W∞ (g)",
    "temperature": "Water temperature (°C)",
    "gsi": "GSI (a fraction)",
}


def _fields(_data: pd.DataFrame, _settings: Settings) -> dict[str, Field]:
    fields = {name: Field(label) for name, label in TRAITS.items()}
    return fields | {"clupeoid": Field("A herring-like schooling fish", False)}


def _analyse(analysis: Analysis, _data: Named, settings: Settings) -> None:
    given = {name: value for name, value in settings.items() if value is not None}
    estimates = analysis.assign("estimates", ml.natural_mortality, **given)
    analysis.script.append("print(estimates)")
    for row in estimates.value.itertuples():
        analysis.rows.append([row.name, row.estimates, row.M, np.nan, np.nan, np.nan])
    if prior := analysis.estimate("Prior for M", None, ml.m_prior, estimates):
        analysis.headline = f"M = {with_interval(prior.median)} per year, as a prior."
    analysis.advice += [
        "Formulas that share an input get one vote between them in the prior (chapter 11).",
        "A greatest age from a fished stock, or from a small sample, makes M too high.",
    ]


LIFE_HISTORY = Kind(
    "Life history",
    _fields,
    _analyse,
    sample_settings={"tmax": 30.0, "tmat": 15.5, "k": 0.086, "linf": 263.0, "temperature": 20.0},
)
