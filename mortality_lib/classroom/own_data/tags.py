"""Which models to fit to tag returns or capture histories, and what to advise."""

import pandas as pd

import mortality_lib as ml
from mortality_lib.classroom.artists import listed, with_interval
from mortality_lib.classroom.own_data.analysis import Analysis, Field, Kind, Named, Settings

BROWNIE_MODELS = {
    "S and f by year": {},
    "S constant": {"constant_S": True},
    "f constant": {"constant_f": True},
    "Both constant": {"constant_S": True, "constant_f": True},
}
DESIGNS = ("Capture and release", "Telemetry")


def _return_fields(_data: pd.DataFrame, _settings: Settings) -> dict[str, Field]:
    return {"reporting": Field("Share of tags reported, φλ")}


def _analyse_returns(analysis: Analysis, data: Named, settings: Settings) -> None:
    table = data["released"], Named("data.iloc[:, 1:]", data.value.iloc[:, 1:])
    for label, options in BROWNIE_MODELS.items():
        analysis.estimate(label, None, ml.brownie, *table, **options)
    if analysis.results:
        label, best = min(analysis.results.items(), key=lambda item: item[1].aic)
        S = with_interval(best.S) if isinstance(best.S.value, float) else listed(best.S.value, 3)
        analysis.headline = f"Annual survival S = {S}. Model with the lowest AIC: {label}."
    if settings["reporting"] is None:
        analysis.advice.append("Type φλ to split mortality into F and M. Do not guess it.")
    else:
        analysis.estimate(
            "F and M", None, ml.instantaneous_rates, *table, reporting=settings["reporting"]
        )
    for label, fit in analysis.results.items():
        analysis.advice.append(f"{label}: AIC = {fit.aic:.1f}. {fit.fit!r}")
        if fit.fit.p_value < 0.05:
            analysis.cautions.append(f"{label}: the model fits poorly, so its SEs are too small.")
    analysis.advice.append("Shed tags count as deaths, and the fit cannot show it (chapter 15).")


def _history_fields(data: pd.DataFrame, _settings: Settings) -> dict[str, Field]:
    has_fates = bool(data["history"].str.contains("[DE]").any())
    return {"design": Field("Kind of study", DESIGNS[has_fates], DESIGNS)}


def _analyse_histories(analysis: Analysis, data: Named, settings: Settings) -> None:
    if settings["design"] == "Telemetry":
        fit = analysis.estimate(
            "Relocation model", None, ml.telemetry_mortality, data["history"], count=data["count"]
        )
        if fit:
            analysis.headline = (
                f"Per interval, F = {with_interval(fit.F)} and M = {with_interval(fit.M)}."
            )
        analysis.advice.append("Failed tags and unseen emigration count as F (chapter 16).")
        return
    tally = analysis.assign("tally", ml.tally_histories, data["history"], data["count"])
    table = tally["released"], tally["recaptures"]
    fit = analysis.estimate(
        "Jolly–Seber", None, ml.jolly_seber, *table, caught=tally["caught"], corrected=True
    )
    if fit:
        analysis.headline = f"Survival after each occasion: {listed(fit.S.value, 3)}."
    analysis.advice.append("Emigration and lost tags count as deaths (chapter 6).")


RETURNS = Kind(
    "Tag returns",
    _return_fields,
    _analyse_returns,
    ml.read_recoveries,
    ("released",),
    "box_6_10.csv",
)
HISTORIES = Kind(
    "Capture histories",
    _history_fields,
    _analyse_histories,
    ml.read_capture_histories,
    ("history", "count"),
    "simulated_histories.csv",
)
