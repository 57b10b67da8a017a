import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

import mortality_lib as ml
from mortality_lib.methods.natural.estimators import ESTIMATORS, INPUTS

SANDBAR = {"linf": 263, "k": 0.086, "t0": -3.9, "tmax": 30, "tmat": 15.5, "temperature": 20}
# The inputs, and the M, of one case for each estimator. Inputs are picked so that the published
# equation can be worked on paper, or the value is from another implementation.
E = np.e
CASES = {
    "hoenig_1983_fish": ({"tmax": E}, np.exp(0.45)),
    "hoenig_1983_cetacean": ({"tmax": E}, np.exp(0.068)),
    "hoenig_1983_combined": ({"tmax": E}, np.exp(0.458)),
    "hewitt_hoenig_2005": ({"tmax": 10}, 0.422),
    "then_2015_loglinear": ({"tmax": E}, np.exp(0.707)),
    "then_2015_tmax": ({"tmax": 10}, 4.899 / 10**0.916),
    "hamel_cope_2022": ({"tmax": 15}, 0.36),
    "alverson_carney_1975": ({"tmax": 15, "k": 0.3}, 0.19872105),  # FSA's documentation
    "pauly_1980_length": ({"linf": 100, "k": 0.1, "temperature": 10}, 10**-0.7555),
    "pauly_1980_weight": ({"winf": 1000, "k": 0.1, "temperature": 10}, 10**-0.6709),
    "then_2015_growth": ({"linf": 50, "k": 0.3}, 0.47024562),  # FSA's documentation
    "jensen_1996_k": ({"k": 0.2}, 0.3),
    "jensen_1996_k_fitted": ({"k": 0.2}, 0.32),
    "jensen_1996_tmat": ({"tmat": 5}, 0.33),
    "rikhter_efanov_1976": ({"tmat": 10}, 1.521 / 10**0.72 - 0.155),
    "roff_1984": ({"k": 0.2, "tmat": np.log(3) / 0.2}, 0.3),
    "gunderson_1980": ({"gsi": 0.25}, 0.79),
    "gunderson_dygert_1988": ({"gsi": 0.25}, 0.45),
    "beamesderfer_north_1995": ({"degree_days": 1000}, 0.356),
    "peterson_wroblewski_1984_dry": ({"weight": 80}, 0.96),
    "peterson_wroblewski_1984_wet": ({"weight": 10_000}, 0.192),
    "lorenzen_1996_weight": ({"weight": 1000}, 3.69 / 10**0.915),
    "gislason_2010": ({"length": E, "linf": E**2, "k": 0.1}, np.exp(1.82) / 10),
    "charnov_2013": ({"length": 25, "linf": 100, "k": 0.1}, 0.8),
}
HALVING = {"k": np.log(2), "t0": -1}  # The turning age is then 0.
CASES_AT_AGE_1 = {
    "lorenzen_2000_length": ({"length": [10, 30], "weight": [1, 27]}, 1.23),
    "chen_watanabe_1989": (HALVING, np.log(2) / (0.5 + np.log(2) / 2 - np.log(2) ** 2 / 4)),
    "chen_watanabe_1989_level": ({"k": np.log(2), "t0": -2, "tmax": 1}, np.log(21) / np.log2(6)),
}


def test_every_estimator_has_a_case_and_known_inputs():
    assert {*CASES, *CASES_AT_AGE_1} == set(ESTIMATORS)
    assert {name for entry in ESTIMATORS.values() for name in entry.inputs} == set(INPUTS)


@pytest.mark.parametrize("method", CASES)
def test_formula(method):
    inputs, expected = CASES[method]
    assert ml.natural_mortality(**inputs).M[method] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("method", CASES_AT_AGE_1)
def test_formula_at_age(method):
    inputs, expected = CASES_AT_AGE_1[method]
    assert ml.m_at_age([0, 1], **inputs, methods=[method])[method][1] == pytest.approx(expected)


def test_only_hoenig_estimates_z_and_only_pauly_drops_for_clupeoids():
    usual, herring = (ml.natural_mortality(**SANDBAR, clupeoid=flag) for flag in (False, True))
    assert (usual["estimates"] == "Z").tolist() == usual.index.str.startswith("hoenig").tolist()
    assert_allclose(herring.M / usual.M, np.where(usual.index.str.startswith("pauly"), 0.8, 1))


def test_input_error_passes_through_a_proportional_formula():
    row = ml.natural_mortality(k=0.2, tmax=10, cv={"k": 0.2}).loc["jensen_1996_k"]
    limits = stats.lognorm(np.sqrt(np.log(1.04)), scale=0.3).interval(0.95)
    assert (row["low"], row["high"]) == pytest.approx(limits, rel=0.02)


def test_repeating_a_family_adds_no_weight_and_no_confidence():
    table = ml.natural_mortality(tmax=20, k=0.1).loc[["hamel_cope_2022", "jensen_1996_k"]]
    once, thrice = ml.m_prior(table), ml.m_prior(table.iloc[[0, 0, 0, 1]])
    assert (thrice.mu, thrice.sigma) == pytest.approx((once.mu, once.sigma))
    assert once.sigma == pytest.approx(np.hypot(0.31, np.log(0.27 / 0.15) / 2))
    weighted = ml.m_prior(table, weights={"hamel_cope_2022": 3, "jensen_1996_k": 1})
    assert weighted.median.value == pytest.approx(0.27**0.75 * 0.15**0.25)


def test_bounded_priors_agree_with_scipy():
    x = np.linspace(0.05, 0.9, 30)
    normal = ml.bounded_prior("normal", mean=0.5, cv=0.2, low=0.35, high=0.75)
    theirs = stats.truncnorm(-1.5, 2.5, 0.5, 0.1)
    assert_allclose(normal.pdf(x), theirs.pdf(x))
    assert_allclose(normal.quantile(x), theirs.ppf(x))
    uncut = ml.bounded_prior("lognormal", mean=0.18, cv=0.25, low=0, high=9)
    moments = [integrate.quad(lambda m, n=n: m**n * uncut.pdf(m), 0, 2)[0] for n in range(3)]
    assert_allclose(moments, [1, 0.18, 0.18**2 * (1 + 0.25**2)], rtol=1e-6)
    cut = ml.bounded_prior("lognormal", mean=0.22, cv=0.35, low=0.12, high=0.4)
    assert integrate.quad(cut.pdf, 0.12, 0.4)[0] == pytest.approx(1)


@given(st.floats(0.01, 0.5), st.floats(0.05, 2))
def test_rescaling_keeps_the_shape_and_sets_the_mean(c, mean):
    age = np.arange(10)
    scaled = ml.rescale_m(age, np.exp(-c * age), mean=mean, first_age=4)
    assert scaled[4:].mean() == pytest.approx(mean)
    assert ml.fit_m_decline(age, scaled).c.value == pytest.approx(c)


class TestInputsThatTripUpUsers:
    def test_linf_in_millimetres(self):
        with pytest.warns(ml.MortalityWarning, match="millimetres, give 63.6"):
            ml.natural_mortality(linf=636, k=0.2)

    @pytest.mark.parametrize(
        ("change", "method", "reason"),
        [
            ({"temperature": 0}, "pauly_1980_length", "above 0 °C"),
            ({"temperature": -1.5}, "pauly_1980_length", "above 0 °C"),
            ({"tmat": 25}, "rikhter_efanov_1976", "goes negative"),
            ({"gsi": 0.05}, "gunderson_1980", "goes negative"),
        ],
    )
    def test_one_method_fails_with_its_reason(self, change, method, reason):
        with pytest.warns(ml.MortalityWarning, match=reason):
            table = ml.natural_mortality(**SANDBAR | change)
        assert table.index[table.M.isna()].tolist() == [method]
        assert reason in table["note"][method]

    @pytest.mark.parametrize(("t0", "age"), [(-2.18, 14), (0.5, 3)])
    def test_chen_watanabe_past_its_pole_or_with_positive_t0(self, t0, age):
        with pytest.raises(ml.MortalityError, match=f"no M at age {age}"):
            ml.m_at_age([age], k=0.24, t0=t0, methods=["chen_watanabe_1989"])
        with pytest.warns(ml.MortalityWarning, match=f"no M at age {age}"):
            assert ml.m_at_age([age], k=0.24, t0=t0).isna().all(axis=None)

    @pytest.mark.parametrize(
        ("inputs", "message"),
        [
            ({}, "No estimator"),
            ({"k": -1}, "above zero"),
            ({"gsi": 12}, "write 0.12"),
            ({"k": 1, "cv": {"K": 0.1}}, "'K'"),
        ],
    )
    def test_refusals(self, inputs, message):
        with pytest.raises(ml.MortalityError, match=message):
            ml.natural_mortality(**inputs)
