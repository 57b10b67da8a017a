"""Spoil each argument of each public function in turn: the outcome is a result or a sentence."""

import inspect
import math

import pytest

import mortality_lib as ml
from mortality_lib.core.errors import collect_warnings

AGES = {"age": [1, 2, 3, 4, 5], "count": [90, 50, 24, 13, 6]}
LIMB = AGES | {"first_age": 1}
RANGE = LIMB | {"last_age": 5, "level": 0.9}
GROWTH = {"linf": 60, "k": 0.2}
LENGTHS = GROWTH | {"lengths": list(range(20, 50)), "min_length": 20, "k_se": 0.01, "seed": 1}
BINS = {
    "midpoint": [15, 25, 35, 45],
    "count": [900, 500, 200, 50],
    "first_length": 15,
    "last_length": 35,
}
RETURNS = {"released": [500, 500], "recoveries": [[60, 35], [0, 70]]}
EFFORT = {"effort": [10, 20, 40], "Z": [0.4, 0.65, 1.0], "M": 0.2}
CURVE = {"age": [0, 1, 2], "M": [0.5, 0.3, 0.2]}
CALLS = {
    "add_release_mortality": {"u": 0.3, "released": 0.5, "dying": 0.1},
    "adjust_for_recruitment": {"count": [9, 5], "recruitment": [2, 1]},
    "age_at_length": GROWTH | {"length": [30], "t0": -1},
    "age_length_key": {
        "aged_length": [11, 23],
        "aged_age": [1, 2],
        "lengths": [12, 25],
        "bin_width": 10,
    },
    "beverton_holt": LENGTHS,
    "bounded_prior": {"shape": "lognormal", "mean": 0.2, "cv": 0.3, "low": 0.1, "high": 0.4},
    "brander_threshold": {"fecundity": 20, "tmat": 11, "Z_immature": 0.3, "female_share": 0.5},
    "brownie": RETURNS,
    "catch_curve": RANGE,
    "catchability": EFFORT,
    "chapman_robson": RANGE,
    "cohort_catch_curve": LIMB | {"year": [1, 2, 3, 4, 5], "year_class": 0, "effort": [1] * 5},
    "compare_catch_curves": {
        "age": [1, 2, 3] * 2,
        "count": [9, 5, 2, 8, 3, 1],
        "group": list("aaabbb"),
        "first_age": 1,
    },
    "cushing": {"younger": 90, "older": 20, "years_apart": 2},
    "degree_of_compensation": {"u": [0.1, 0.2, 0.3, 0.35], "A": [0.4, 0.47, 0.5, 0.55]},
    "exploitation_by_year": RETURNS,
    "exploitation_from_recovery": {"f": 0.1, "reporting": 0.5},
    "exploitation_rate": {"released": 100, "returned": 20},
    "fish_needed": {"Z": 0.5, "margin": 0.2, "ages": 5},
    "fishing_mortality": {"Z": 0.8, "M": 0.3, "fishery": "pulse"},
    "fit_m_decline": CURVE,
    "heincke": LIMB,
    "instantaneous_rates": RETURNS | {"reporting": 0.5},
    "jackson": RANGE,
    "jolly_seber": {
        "released": [200, 150, 0],
        "recaptures": [[0, 40, 10], [0, 0, 25], [0, 0, 0]],
        "caught": [200, 150, 99],
    },
    "k_from_length_at_age": {"length": 30, "age": 3, "linf": 60},
    "kaplan_meier": {
        "time": [2, 3, 5],
        "fate": ["natural", "fishing", "censored"],
        "entry": [0, 1, 0],
    },
    "length_at_age": GROWTH | {"age": [1, 2], "t0": -1},
    "length_converted_catch_curve": BINS | GROWTH | {"form": "per_time"},
    "length_frequency": {"lengths": [11, 25], "bin_width": 10, "count": [1, 2]},
    "limb_start": AGES | {"alpha": 0.05},
    "linf_from_largest": {"lengths": [50, 52, 55]},
    "linf_from_max_length": {"max_length": 50},
    "longevity": {"k": 0.2, "rule": "3/K"},
    "m_at_age": GROWTH | {"age": [0, 1], "t0": -1, "weight": [9, 50], "methods": ["charnov_2013"]},
    "m_prior": {
        "estimates": ml.natural_mortality(k=0.2),
        "weights": {"jensen_1996_k": 1},
        "log_sd": 0.3,
    },
    "mean_exploitation_rate": {"released": 1000, "returned": [200, 100], "survival": [0.5]},
    "median_length_z": LENGTHS,
    "msy_from_m": {"M": 0.3, "unfished_biomass": 100, "p": 0.5},
    "natural_mortality": GROWTH | {"tmax": 10, "temperature": 20, "cv": {"k": 0.1}},
    "paloheimo": {"catch": [90, 170, 60, 70, 9], "effort": [1, 3, 2, 5, 1]},
    "poisson_catch_curve": LIMB | {"zeros_to": 9},
    "pool_catches": AGES,
    "powell_wetherall": BINS,
    "production_model": {"Z": [0.4, 0.6, 0.8, 1.0], "catch": [16, 24, 23, 16]},
    "protected_ages": LIMB | {"legal_age": 3},
    "rates": {"A": 0.5, "u": 0.2},
    "rates_from_census": {"harvest": 300, "Z": 0.8, "start_abundance": 1000},
    "reporting_rate": {
        "released": 900,
        "returned": 90,
        "reward_released": 200,
        "reward_returned": 40,
    },
    "rescale_m": CURVE | {"mean": 0.2, "first_age": 1},
    "ricker_two_release": {"m1": 800, "m2": 600, "r12": 72, "r22": 90},
    "simulate_captures": {"S": 0.6, "p": 0.3, "abundance": 50, "occasions": 4, "seed": 1},
    "simulate_catch_at_age": {
        "Z": 0.5,
        "fish": 9,
        "seed": 1,
        "max_age": 3,
        "replicates": 2,
        "selectivity": [1, 1, 1],
    },
    "simulate_compensation": {"compensation": 0.5, "M": 0.6, "stocks": 5, "max_F": 0.5, "seed": 1},
    "simulate_fates": {"fish": 5, "F": 0.3, "M": 0.2, "duration": 1, "seed": 1},
    "simulate_lengths": GROWTH | {"Z": 0.5, "min_length": 10, "fish": 5, "seed": 1},
    "simulate_recoveries": {"released": [9, 9], "F": 0.3, "M": 0.2, "reporting": 0.5, "seed": 1},
    "simulate_telemetry": {"fish": 5, "occasions": 4, "F": 0.1, "M": 0.1, "p": 0.8, "seed": 1},
    "single_release": {"recaptures": [90, 40, 15], "effort": [1, 1, 1]},
    "split_catch_curve": RANGE | {"split_age": 3},
    "successive_ages": RANGE,
    "tag_retention": {"both": 80, "one": 18},
    "tally_histories": {"histories": ["101", "110"], "count": [1, 2]},
    "telemetry_mortality": {
        "histories": ["1111", "1011", "1100", "11D0"],
        "periods": list("aab"),
        "vary": ["F"],
    },
    "tournament_mortality": {"temperature": 20},
    "triple_catch": {"m1": 500, "m2": 400, "caught2": 449, "r12": 49, "r13": 60, "r23": 79},
    "vpa": {"age": [1, 2], "catch": [500, 250], "M": 0.2, "terminal_F": 0.5},
    "weight_at_length": {"length": [10], "a": 0.01, "b": 3},
    "yield_per_recruit": GROWTH | {"M": 0.3, "min_length": 20, "b": 3},
    "z_cap_from_mean_length": GROWTH | {"mean_length": 30, "min_length": 15},
    "z_cap_from_psd": {"psd": 50, "years": 1.1},
    "z_from_cpue": {"earlier": 12, "later": 3, "time": 0.5},
    "z_on_effort": EFFORT,
}
OF_SIMULATIONS = {"race_estimators", "score_estimates", "m_estimators"}


def spoiled(value):
    yield from ("x", -1, 0, 1, math.nan, math.inf, [], [0, 0])
    if isinstance(value, list):
        yield from ([*value[:-1], last] for last in (None, "x", -1, 0))
        yield from (value[:1], value[::-1], [0] * len(value), [value])


def test_every_method_is_listed():
    members = {name: getattr(ml, name) for name in ml.__all__}
    methods = {
        n for n, f in members.items() if inspect.isfunction(f) and ".methods." in f.__module__
    }
    assert methods == {*CALLS, *OF_SIMULATIONS}


@pytest.mark.parametrize("name", CALLS)
def test_no_bad_argument_escapes_as_another_error(name):
    function, escapes = getattr(ml, name), []
    with collect_warnings():
        function(**CALLS[name])
        for argument, good in CALLS[name].items():
            for bad in spoiled(good):
                try:
                    repr(function(**CALLS[name] | {argument: bad}))
                except ml.MortalityError:
                    pass
                except Exception as error:
                    escapes.append(f"{argument}={bad!r:.30}: {error!r:.60}")
    assert not escapes, "\n".join(escapes)
