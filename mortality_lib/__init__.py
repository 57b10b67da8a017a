"""Estimators of fish and shark mortality, and the teaching aids of the mortality workbook.

Only the names in `__all__` are public. Use them as `import mortality_lib as ml`.
"""

from typing import TYPE_CHECKING

from mortality_lib.core.errors import MortalityError, MortalityWarning
from mortality_lib.core.estimate import Estimate
from mortality_lib.inputs.bundled import load_data
from mortality_lib.inputs.frequencies import read_catch_at_age, read_lengths
from mortality_lib.inputs.tags import read_capture_histories, read_recoveries
from mortality_lib.methods.ages.comparison import compare_catch_curves
from mortality_lib.methods.ages.curves import catch_curve
from mortality_lib.methods.ages.geometric import chapman_robson
from mortality_lib.methods.ages.keys import age_length_key
from mortality_lib.methods.ages.limb import limb_start
from mortality_lib.methods.ages.planning import fish_needed, race_estimators, score_estimates
from mortality_lib.methods.ages.poisson import poisson_catch_curve
from mortality_lib.methods.ages.ratios import heincke, successive_ages
from mortality_lib.methods.ages.shortcuts import cushing, jackson, z_from_cpue
from mortality_lib.methods.ages.simulation import simulate_catch_at_age
from mortality_lib.methods.ages.variations import (
    adjust_for_recruitment,
    cohort_catch_curve,
    pool_catches,
    split_catch_curve,
)
from mortality_lib.methods.lengths.averages import beverton_holt, median_length_z
from mortality_lib.methods.lengths.bins import length_frequency
from mortality_lib.methods.lengths.frequencies import length_converted_catch_curve, powell_wetherall
from mortality_lib.methods.lengths.growth import (
    age_at_length,
    k_from_length_at_age,
    length_at_age,
    linf_from_largest,
    linf_from_max_length,
    weight_at_length,
)
from mortality_lib.methods.lengths.simulation import simulate_lengths
from mortality_lib.methods.management.compensation import (
    degree_of_compensation,
    simulate_compensation,
)
from mortality_lib.methods.management.limits import (
    brander_threshold,
    msy_from_m,
    z_cap_from_mean_length,
    z_cap_from_psd,
)
from mortality_lib.methods.management.yields import yield_per_recruit
from mortality_lib.methods.natural.prediction import (
    longevity,
    m_at_age,
    m_estimators,
    natural_mortality,
)
from mortality_lib.methods.natural.priors import bounded_prior, m_prior
from mortality_lib.methods.natural.shaping import fit_m_decline, rescale_m
from mortality_lib.methods.partition.cohorts import vpa
from mortality_lib.methods.partition.effort import catchability, paloheimo, z_on_effort
from mortality_lib.methods.partition.exploitation import (
    add_release_mortality,
    exploitation_by_year,
    exploitation_from_recovery,
    exploitation_rate,
    mean_exploitation_rate,
    rates_from_census,
    tournament_mortality,
)
from mortality_lib.methods.partition.production import production_model
from mortality_lib.methods.partition.protected import protected_ages
from mortality_lib.methods.partition.subtraction import fishing_mortality
from mortality_lib.methods.rates import rates
from mortality_lib.methods.tagging.brownie_models import brownie
from mortality_lib.methods.tagging.corrections import reporting_rate, tag_retention
from mortality_lib.methods.tagging.instantaneous import instantaneous_rates
from mortality_lib.methods.tagging.known_fates import kaplan_meier
from mortality_lib.methods.tagging.open_population import jolly_seber
from mortality_lib.methods.tagging.releases import ricker_two_release, single_release, triple_catch
from mortality_lib.methods.tagging.relocation import telemetry_mortality
from mortality_lib.methods.tagging.simulation import (
    simulate_captures,
    simulate_fates,
    simulate_recoveries,
    simulate_telemetry,
)
from mortality_lib.methods.tagging.tables import tally_histories
from mortality_lib.presentation.tables import table

if TYPE_CHECKING:
    from mortality_lib.classroom.lesson import Lesson

__all__ = [
    "Estimate",
    "MortalityError",
    "MortalityWarning",
    "add_release_mortality",
    "adjust_for_recruitment",
    "age_at_length",
    "age_length_key",
    "beverton_holt",
    "bounded_prior",
    "brander_threshold",
    "brownie",
    "catch_curve",
    "catchability",
    "chapman_robson",
    "cohort_catch_curve",
    "compare_catch_curves",
    "cushing",
    "degree_of_compensation",
    "exploitation_by_year",
    "exploitation_from_recovery",
    "exploitation_rate",
    "fish_needed",
    "fishing_mortality",
    "fit_m_decline",
    "heincke",
    "instantaneous_rates",
    "jackson",
    "jolly_seber",
    "k_from_length_at_age",
    "kaplan_meier",
    "length_at_age",
    "length_converted_catch_curve",
    "length_frequency",
    "limb_start",
    "linf_from_largest",
    "linf_from_max_length",
    "load_data",
    "longevity",
    "m_at_age",
    "m_estimators",
    "m_prior",
    "mean_exploitation_rate",
    "median_length_z",
    "msy_from_m",
    "natural_mortality",
    "open_lesson",
    "paloheimo",
    "poisson_catch_curve",
    "pool_catches",
    "powell_wetherall",
    "production_model",
    "protected_ages",
    "race_estimators",
    "rates",
    "rates_from_census",
    "read_capture_histories",
    "read_catch_at_age",
    "read_lengths",
    "read_recoveries",
    "reporting_rate",
    "rescale_m",
    "ricker_two_release",
    "score_estimates",
    "simulate_captures",
    "simulate_catch_at_age",
    "simulate_compensation",
    "simulate_fates",
    "simulate_lengths",
    "simulate_recoveries",
    "simulate_telemetry",
    "single_release",
    "split_catch_curve",
    "successive_ages",
    "table",
    "tag_retention",
    "tally_histories",
    "telemetry_mortality",
    "tournament_mortality",
    "triple_catch",
    "vpa",
    "weight_at_length",
    "yield_per_recruit",
    "z_cap_from_mean_length",
    "z_cap_from_psd",
    "z_from_cpue",
    "z_on_effort",
]


def open_lesson(chapter: int) -> "Lesson":
    """Set the plot style and return a chapter's explorers, exercises and printed-value check."""
    # Imported here so that the estimators load without matplotlib and ipywidgets.
    from mortality_lib.classroom import lesson

    return lesson.open_lesson(chapter)
