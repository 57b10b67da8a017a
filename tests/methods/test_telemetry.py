import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.duration.survfunc import CumIncidenceRight, SurvfuncRight

import mortality_lib as ml
from benchmarks import plain_likelihoods as plain


def fates(seed, **options):
    return ml.simulate_fates(fish=60, F=0.6, M=0.5, censoring=0.4, duration=1, seed=seed, **options)


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
@pytest.mark.parametrize("seed", range(4))
def test_kaplan_meier_agrees_with_scipy_on_tied_times(seed):
    fish = fates(seed)
    time = np.ceil(fish["time"] * 12)
    fit = ml.kaplan_meier(time, fish["fate"])
    theirs = stats.ecdf(stats.CensoredData.right_censored(time, fish["fate"] == "censored")).sf
    assert_allclose(fit.S.value, theirs.evaluate(fit.time))
    limits = theirs.confidence_interval(method="log-log")
    assert_allclose(fit.S.low[1:], limits.low.evaluate(fit.time[1:]))


@pytest.mark.parametrize("seed", range(4))
def test_staggered_entry_agrees_with_statsmodels(seed):
    fish = fates(seed, entry_until=0.6)
    fit = ml.kaplan_meier(fish["time"], fish["fate"], entry=fish["entry"])
    theirs = SurvfuncRight(fish["time"], fish["fate"] != "censored", entry=fish["entry"])
    assert_allclose([fit.S.value[1:], fit.S.se[1:]], [theirs.surv_prob, theirs.surv_prob_se])


def test_competing_risks_agree_with_statsmodels():
    fish = fates(1)
    fit = ml.kaplan_meier(fish["time"], fish["fate"])
    theirs = CumIncidenceRight(
        fish["time"], fish["fate"].map({"censored": 0, "natural": 1, "fishing": 2})
    )
    for cause, ours in enumerate([fit.natural[-1], fit.fishing[-1]]):
        assert_allclose([ours.value, ours.se], [theirs.cinc[cause][-1], theirs.cinc_se[cause][-1]])


@given(st.integers(0, 1000))
def test_every_fish_is_alive_caught_or_dead(seed):
    fish = fates(seed, entry_until=0.3)
    fit = ml.kaplan_meier(fish["time"], fish["fate"], entry=fish["entry"])
    assert_allclose(fit.S.value + fit.fishing.value + fit.natural.value, 1)


def test_an_emptied_or_broken_risk_set_is_flagged():
    with pytest.warns(ml.MortalityWarning, match="stays at 0"):
        ml.kaplan_meier([1, 9], ["natural", "censored"], entry=[0, 2])
    with pytest.warns(ml.MortalityWarning, match="No fish was being tracked just after time 1"):
        ml.kaplan_meier([1, 9], ["censored", "censored"], entry=[0, 2])


def test_kaplan_meier_refusals():
    with pytest.raises(ml.MortalityError, match="fate cannot be 'dead'"):
        ml.kaplan_meier([1], ["dead"])
    with pytest.raises(ml.MortalityError, match="not after entry at position 2"):
        ml.kaplan_meier([3, 1], ["natural"] * 2, entry=[0, 2])


def test_the_relocation_model_agrees_with_a_plain_loop():
    fish = ml.simulate_telemetry(fish=50, occasions=10, F=0.08, M=0.05, p=0.7, seed=2)
    fish += ["00110E0000", "0001E00000", "0000011D00"]
    fit, best = ml.telemetry_mortality(fish), plain.minimise(plain.telemetry(fish), [0.1, 0.1, 0.5])
    assert_allclose([fit.F.value, fit.M.value, fit.p.value], best.x, rtol=1e-4)
    assert fit.likelihood.log_likelihood == pytest.approx(-best.fun)
    doubled = ml.telemetry_mortality(fish, count=2)
    assert doubled.F.se == pytest.approx(fit.F.se / np.sqrt(2), rel=1e-3)


def test_no_carcasses_puts_m_on_its_bound():
    with pytest.warns(ml.MortalityWarning, match="On a bound.*M = 0"):
        fit = ml.telemetry_mortality(["1111"] * 9 + ["1011", "1100", "1000", "1101"])
    assert np.isnan(fit.M.se)


def test_the_last_search_cannot_have_its_own_f_and_p():
    fish = ml.simulate_telemetry(fish=400, occasions=4, F=0.2, M=0.1, p=0.7, seed=1)
    with pytest.warns(ml.MortalityWarning, match="Not identifiable.*F in c.*p in c"):
        fit = ml.telemetry_mortality(fish, periods="abc")
    assert np.isfinite(fit.F.se).tolist() == [True, True, False]


def test_sparse_histories_converge():
    with pytest.warns(ml.MortalityWarning, match="On a bound"):
        fits = [
            ml.telemetry_mortality(
                ml.simulate_telemetry(fish=8, occasions=6, F=0.1, M=0.05, p=0.6, seed=seed)
            )
            for seed in range(80)
        ]
    assert np.median([fit.p.value for fit in fits]) == pytest.approx(0.6, abs=0.06)


def test_a_fish_cannot_be_seen_after_its_death():
    with pytest.raises(ml.MortalityError, match=r"History 2.*after the fish died"):
        ml.telemetry_mortality(["1110", "1D10"])
