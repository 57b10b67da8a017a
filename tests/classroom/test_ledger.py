import pytest

from mortality_lib.classroom.ledger import Entry, LedgerError, Printed
from mortality_lib.classroom.printed import compare_printed


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        ("0.58", 0.5849, 0.5851),
        ("0.580", 0.5804, 0.5806),
        ("67%", 0.6651, 0.6649),
        ("<0.0001", 0.00009, 0.0001),
        ("1,003", 1003.4, 1003.6),
        ("-0.34", -0.336, 0.34),
    ],
)
def test_the_digits_set_the_tolerance(text, inside, outside):
    assert Printed(text).agrees_with(inside)
    assert not Printed(text).agrees_with(outside)


@pytest.mark.parametrize(
    ("status", "derived", "as_rounded", "is_true"),
    [
        ("matches", 0.018, None, True),
        ("matches", 0.0158, None, False),
        ("matches", None, None, False),
        ("rounding", 0.0158, 0.0182, True),
        ("rounding", 0.018, 0.018, False),
        ("rounding", 0.0158, None, False),
        ("rounding", 0.0158, 0.02, False),
        ("rounding", 0.0150, 0.0182, False),
        ("erratum", 0.0158, None, True),
        ("erratum", 0.018, None, False),
        ("erratum", 0.03, None, False),
        ("unresolved", 0.03, None, True),
        ("unresolved", 0.018, None, False),
        ("unresolved", float("nan"), None, False),
        ("no_data", None, None, True),
        ("no_data", 0.018, None, False),
    ],
)
def test_a_status_can_be_untrue_in_either_direction(status, derived, as_rounded, is_true):
    entry = Entry("M&B", "Box", "SE", "0.018", status, "Should be 0.0158. A reason.")
    assert (entry.fault(derived, as_rounded) is None) == is_true


@pytest.mark.parametrize(
    ("item", "derived", "message"),
    [
        ("Table 2", {"Male": 23.1}, "Female has no derived value"),
        ("Table 2", {"Male": 23.1, "Female": 26.66, "Pup": 1}, "Pup is not in the ledger"),
        ("Table 9", {}, "nothing for Rice, Table 9"),
    ],
)
def test_a_chapter_must_supply_exactly_the_ledgers_rows(item, derived, message):
    with pytest.raises(LedgerError, match=message):
        compare_printed("Rice", item, derived)
