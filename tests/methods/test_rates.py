import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mortality_lib as ml

RATE = st.floats(0.01, 3)
PAIRS = [
    pair
    for kinds in itertools.combinations(["ZSA", "Fum", "Mvn"], 2)
    for pair in itertools.product(*kinds)
]


@given(RATE, RATE)
def test_any_two_kinds_of_rate_give_all_of_table_6_1(F, M):
    Z = F + M
    A = 1 - math.exp(-Z)
    table = {"Z": Z, "S": 1 - A, "A": A, "F": F, "M": M, "u": F * A / Z, "v": M * A / Z}
    table |= {"m": 1 - math.exp(-F), "n": 1 - math.exp(-M)}
    for pair in PAIRS:
        rates = ml.rates(**{name: table[name] for name in pair})
        assert {name: getattr(rates, name) for name in table} == pytest.approx(table, rel=1e-7)
    assert pytest.approx(rates.m + rates.n - rates.m * rates.n) == rates.A


@given(RATE, st.integers(1, 365))
def test_survival_multiplies_over_intervals(Z, parts):
    assert ml.rates(Z=Z).over(1 / parts).S ** parts == pytest.approx(math.exp(-Z))


def test_no_mortality_at_all():
    assert (ml.rates(F=0, M=0).u, ml.rates(S=1).Z) == (0, 0)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"A": 40}, "write 0.4"),
        ({"A": 1}, "no survivors"),
        ({"Z": -0.5}, "at least 0"),
        ({"Z": 0.5, "A": 0.3}, "Z and A describe the same"),
        ({"F": 0.5}, "Give a total rate"),
        ({"Z": 1, "F": 0.5, "M": 0.2}, "exactly two"),
        ({"A": 0.3, "u": 0.4}, "more mortality than the total"),
        ({"u": 0.6, "v": 0.5}, "no survivors"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(ml.MortalityError, match=message):
        ml.rates(**given)
