"""When its assumptions hold, each estimator finds a simulated truth and its interval covers it."""

import numpy as np
import pytest

import mortality_lib as ml

pytestmark = pytest.mark.filterwarnings("ignore::mortality_lib.MortalityWarning")
STUDIES = 600
GROWTH = {"linf": 636, "k": 0.226}


def stacked(estimates):
    parts = ("value", "se", "low", "high")
    return ml.Estimate(*(np.array([getattr(e, part) for e in estimates]) for part in parts))


def assert_recovers(estimates, truth, bias=0.05):
    """Every member of a series is held to the standard by itself."""
    if isinstance(estimates, list):
        estimates = stacked(estimates)
    coverage = estimates.covers(truth).mean(0)
    assert np.all((coverage >= 0.92) & (coverage <= 0.98)), coverage
    assert np.all(np.abs(np.median(estimates.value / truth, axis=0) - 1) < bias)


def studies(one_study, number=STUDIES):
    return [one_study(np.random.default_rng(seed), seed) for seed in range(number)]


@pytest.mark.parametrize(
    ("method", "options"),
    [
        (ml.heincke, {}),
        (ml.chapman_robson, {}),
        (ml.chapman_robson, {"last_age": 5}),
        (ml.chapman_robson, {"corrected": True}),
        (ml.jackson, {"last_age": 6}),
        (ml.poisson_catch_curve, {}),
        (ml.poisson_catch_curve, {"overdispersed": False}),
    ],
)
def test_count_based_estimators(method, options):
    catch = ml.simulate_catch_at_age(Z=0.5, fish=400, max_age=20, replicates=4000, seed=1)
    assert_recovers(method(catch.age, catch.count, first_age=1, **options).Z, 0.5)


def test_chapman_robson_with_a_plus_group():
    catch = ml.simulate_catch_at_age(Z=0.4, fish=300, max_age=60, replicates=4000, seed=1)
    pooled = np.column_stack([catch.count[:, :3], catch.count[:, 3:].sum(1)])
    assert_recovers(ml.chapman_robson([1, 2, 3, "4+"], pooled, first_age=1).Z, 0.4)


def test_catch_curve_when_scatter_is_equal():
    catch = ml.simulate_catch_at_age(
        Z=0.4, fish=5000, max_age=8, recruitment_cv=0.3, replicates=4000, seed=1
    )
    assert_recovers(ml.catch_curve(catch.age, catch.count, first_age=1).Z, 0.4)


def test_weighted_catch_curve_when_scatter_comes_from_sampling():
    catch = ml.simulate_catch_at_age(Z=0.4, fish=600, max_age=8, replicates=4000, seed=1)
    assert_recovers(ml.catch_curve(catch.age, catch.count, first_age=1, weighted=True).Z, 0.4)


def test_poisson_curve_with_overdispersed_counts():
    expected = 150 * np.exp(-0.3 * np.arange(12))
    counts = np.random.default_rng(1).negative_binomial(expected / 2, 1 / 3, (4000, 12))
    assert_recovers(ml.poisson_catch_curve(range(12), counts, first_age=0).Z, 0.3)


def test_two_ages():
    def study(rng, _):
        fish = rng.poisson([300, 300 * np.exp(-1.0)])
        return ml.cushing(*fish, years_apart=2).Z, ml.successive_ages([2, 4], fish, first_age=2).Z

    for estimates in zip(*studies(study), strict=True):
        assert_recovers(list(estimates), 0.5)


def test_age_length_key_bootstrap():
    def study(rng, seed):
        age = rng.geometric(1 - np.exp(-0.4), 600)
        length = ml.length_at_age(age, linf=110, k=0.15, t0=-2) * rng.lognormal(0, 0.06, 600)
        bins = length // 10
        aged = np.concatenate([np.flatnonzero(bins == b)[:12] for b in np.unique(bins)])
        key = ml.age_length_key(length[aged], age[aged], length, bin_width=10)
        return key.mortality(first_age=1, seed=seed).Z

    assert_recovers(studies(study, 400), 0.4)


@pytest.mark.parametrize("method", [ml.beverton_holt, ml.median_length_z])
def test_average_lengths(method):
    def study(_, seed):
        lengths = ml.simulate_lengths(Z=0.7, min_length=150, fish=150, seed=seed, **GROWTH)
        return method(lengths, min_length=150, **GROWTH).Z

    assert_recovers(studies(study, 400), 0.7)


def length_table(seed, fish):
    lengths = ml.simulate_lengths(Z=0.7, min_length=160, fish=fish, seed=seed, **GROWTH)
    return ml.length_frequency(lengths, bin_width=20).to_numpy().T


@pytest.mark.parametrize("form", ["per_time", "eq_6_10"])
def test_length_converted_catch_curve_with_bootstrap(form):
    def study(_, seed):
        limb = {"first_length": 170, "last_length": 470, "form": form, "bootstrap": True}
        return ml.length_converted_catch_curve(*length_table(seed, 1000), **limb, **GROWTH).Z

    assert_recovers(studies(study), 0.7)


def test_powell_wetherall():
    def study(_, seed):
        return ml.powell_wetherall(*length_table(seed, 2000), first_length=170, last_length=410)

    fits = studies(study)
    assert_recovers([fit.linf for fit in fits], 636)
    assert_recovers([fit.z_over_k for fit in fits], 0.7 / 0.226)


def test_single_release():
    def study(rng, _):
        expected = 2000 * np.exp(-0.5 * np.arange(6)) * rng.lognormal(0, 0.2, 6)
        return ml.single_release(rng.poisson(expected)).Z

    assert_recovers(studies(study), 0.5)


@pytest.mark.parametrize(("marked", "corrected"), [(1500, False), (100, True)])
def test_ricker(marked, corrected):
    def study(rng, _):
        returns = rng.binomial(marked, [0.6 * 0.24, 0.24])
        return ml.ricker_two_release(marked, marked, *returns, corrected=corrected).S

    assert_recovers(studies(study), 0.6)


def test_triple_catch():
    def study(rng, _):
        alive = rng.binomial(600, 0.6)
        r12, m2 = rng.binomial([alive, 4000 - alive], 0.15)
        r13, r23 = rng.binomial([alive, m2], 0.15)
        return ml.triple_catch(m1=600, m2=m2, caught2=m2 + r12, r12=r12, r13=r13, r23=r23)

    fits = studies(study)
    assert_recovers([fit.S for fit in fits], 0.6)
    assert_recovers([fit.N for fit in fits], 4000)


@pytest.mark.parametrize("corrected", [False, True])
def test_jolly_seber(corrected):
    stocks = studies(
        lambda _, seed: ml.simulate_captures(S=0.6, p=0.2, abundance=2500, occasions=5, seed=seed)
    )
    fits = [ml.jolly_seber(**ml.tally_histories(s.histories), corrected=corrected) for s in stocks]
    assert_recovers([fit.S for fit in fits], 0.6)
    assert_recovers([fit.N for fit in fits], np.array([s.N[1:-1] for s in stocks]))
    assert_recovers([fit.recruits for fit in fits], 1000, bias=0.1)


def test_exploitation_and_side_studies():
    assert_recovers(studies(lambda r, _: ml.exploitation_rate(200, r.binomial(200, 0.2))), 0.2)

    def reporting(rng, _):
        plain, reward = rng.binomial([1000, 200], [0.3 * 0.5, 0.3])
        return ml.reporting_rate(
            released=1000, returned=plain, reward_released=200, reward_returned=reward
        )

    def retention(rng, _):
        tags = rng.binomial(2, 0.8, 120)
        return ml.tag_retention(both=(tags == 2).sum(), one=(tags == 1).sum())

    assert_recovers(studies(reporting), 0.5)
    assert_recovers(studies(retention), 0.8)


RELEASED, TRUE_F = [800] * 4, np.array([0.3, 0.5, 0.2, 0.4, 0.35])


def returns(seed, F=TRUE_F, **options):
    return ml.simulate_recoveries(
        RELEASED, F=F, M=0.3, reporting=0.6, years=5, seed=seed, **options
    )


def recovery_rate(F):
    return 0.6 * F / (F + 0.3) * (1 - np.exp(-F - 0.3))


def test_brownie_model_1_and_its_closed_form():
    fits = studies(lambda _, seed: ml.brownie(RELEASED, returns(seed)))
    assert_recovers([fit.S for fit in fits], np.exp(-TRUE_F[:3] - 0.3))
    assert_recovers([fit.f for fit in fits], recovery_rate(TRUE_F[:4]))
    closed = studies(lambda _, seed: ml.exploitation_by_year(RELEASED, returns(seed)))
    assert_recovers(closed, recovery_rate(TRUE_F[:4]))
    assert 0.02 < np.mean([fit.fit.p_value < 0.05 for fit in fits]) < 0.08


@pytest.mark.parametrize(("S", "f"), [(True, False), (False, True), (True, True)])
def test_brownie_with_constant_rates(S, f):
    fits = studies(
        lambda _, seed: ml.brownie(RELEASED, returns(seed, 0.4), constant_S=S, constant_f=f)
    )
    assert_recovers([fit.S for fit in fits], np.exp(-0.7))
    assert_recovers([fit.f for fit in fits], recovery_rate(0.4))


def test_instantaneous_rates():
    fits = studies(lambda _, seed: ml.instantaneous_rates(RELEASED, returns(seed), reporting=0.6))
    assert_recovers([fit.F for fit in fits], TRUE_F)
    assert_recovers([fit.M for fit in fits], 0.3)


def test_instantaneous_rates_without_mixing():
    def study(_, seed):
        table = returns(seed, first_year_factor=0.5)
        return ml.instantaneous_rates(RELEASED, table, reporting=0.6, non_mixing=True)

    fits = studies(study)
    assert_recovers([fit.first_year_factor for fit in fits], 0.5)
    assert_recovers([fit.M for fit in fits], 0.3)


def test_telemetry():
    def study(_, seed):
        fish = ml.simulate_telemetry(fish=60, occasions=20, F=0.05, M=0.03, p=0.75, seed=seed)
        return ml.telemetry_mortality(fish)

    fits = studies(study)
    for name, truth in {"F": 0.05, "M": 0.03, "p": 0.75}.items():
        assert_recovers([getattr(fit, name) for fit in fits], truth)


def test_telemetry_by_period():
    def study(_, seed):
        F = [0.12] * 6 + [0.05] * 10
        fish = ml.simulate_telemetry(fish=150, occasions=17, F=F, M=0.02, p=0.8, seed=seed)
        return ml.telemetry_mortality(fish, periods=["open"] * 6 + ["quiet"] * 10, vary=["F"]).F

    assert_recovers(studies(study), np.array([0.12, 0.05]))


def test_kaplan_meier():
    def study(_, seed):
        rates = {"F": 0.6, "M": 0.4, "censoring": 0.3}
        fish = ml.simulate_fates(fish=100, duration=1, entry_until=0.5, seed=seed, **rates)
        return ml.kaplan_meier(fish["time"], fish["fate"], entry=fish["entry"])

    fits, dead = studies(study, 1000), 1 - np.exp(-1)
    for name, truth in {"S": 1 - dead, "fishing": 0.6 * dead, "natural": 0.4 * dead}.items():
        assert_recovers([getattr(fit, name)[-1] for fit in fits], truth)
    assert_recovers([fit.F for fit in fits], 0.6)
    assert_recovers([fit.M for fit in fits], 0.4)


def test_z_on_effort():
    effort = np.linspace(5, 50, 10)
    rates = studies(lambda rng, _: 0.3 + 0.012 * effort + rng.normal(0, 0.06, 10))
    assert_recovers([ml.z_on_effort(effort, Z).M for Z in rates], 0.3)
    assert_recovers([ml.z_on_effort(effort, Z).q for Z in rates], 0.012)
    assert_recovers([ml.z_on_effort(effort, Z, M=0.3).q for Z in rates], 0.012)


def test_paloheimo():
    effort = np.array([10.0, 40, 15, 60, 5, 45, 20, 55, 10, 30])
    F = 0.01 * effort
    Z = F + 0.2
    catch = 1e5 * np.exp(Z - Z.cumsum()) * F / Z * (1 - np.exp(-Z))
    fits = studies(lambda rng, _: ml.paloheimo(catch * rng.lognormal(0, 0.05, 10), effort))
    assert_recovers([fit.M for fit in fits], 0.2)
    assert_recovers([fit.q for fit in fits], 0.01)


def test_protected_ages():
    Z = np.where(np.arange(1, 13) < 6, 0.2, 0.55)
    catch = ml.simulate_catch_at_age(Z=Z, fish=2000, max_age=12, replicates=STUDIES, seed=1)
    fits = [ml.protected_ages(catch.age, one, first_age=1, legal_age=6) for one in catch.count]
    assert_recovers([fit.M for fit in fits], 0.2)
    assert_recovers([fit.F for fit in fits], 0.35)


def test_production_model():
    F = np.linspace(0.05, 0.7, 12)
    fits = studies(
        lambda r, _: ml.production_model(F + 0.3, 1000 * F * (1 - F / 0.8) + r.normal(0, 10, 12))
    )
    for name, truth in {"M": 0.3, "z_msy": 0.7, "msy": 200}.items():
        assert_recovers([getattr(fit, name) for fit in fits], truth)


def test_fishing_mortality_by_subtraction():
    def study(rng, _):
        Z, M = ml.Estimate(rng.normal(0.8, 0.05), 0.05), ml.Estimate(rng.normal(0.3, 0.04), 0.04)
        return ml.fishing_mortality(Z, M)

    fits = studies(study)
    for name, truth in {"F": 0.5, "E": 0.625, "u": 0.625 * (1 - np.exp(-0.8))}.items():
        assert_recovers([getattr(fit, name) for fit in fits], truth)


def test_degree_of_compensation():
    def study(_, seed):
        pairs = ml.simulate_compensation(compensation=0.5, M=0.6, stocks=15, max_F=0.6, seed=seed)
        return ml.degree_of_compensation(pairs["u"], pairs["A"])

    fits = studies(study)
    assert_recovers([fit.compensation for fit in fits], 0.5)
    assert_recovers([fit.M for fit in fits], 0.6)
