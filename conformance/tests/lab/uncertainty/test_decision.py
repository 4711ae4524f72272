"""Decision rules, conformance probability and En, on the standards' worked examples."""

import math

import pytest
from nearfield_conformance.lab.uncertainty.decision import (
    conformance_probability,
    decide,
    en_number,
)

VALUES = [0, 2, 2.001, 3, 3.001, 4, 4.001]
EXPECTED = {
    "simple": ["pass"] * 4 + ["fail"] * 3,
    "guarded": ["pass"] * 2 + ["fail"] * 5,
    "non-binary": ["pass"] * 2 + ["conditional-pass"] * 2 + ["conditional-fail"] * 2 + ["fail"],
}


@pytest.mark.parametrize("rule", EXPECTED)
@pytest.mark.parametrize("sign", [1, -1])
def test_each_rule_gives_a_tie_the_better_decision(rule, sign):
    assert decide(rule, [sign * value for value in VALUES], 1, -3, 3) == EXPECTED[rule]


def test_a_decimal_tie_survives_binary_rounding():
    assert 0.3 - 0.2 < 0.1
    assert decide("guarded", 0.2, 0.1, -0.3, 0.3) == ["pass"]


def test_one_sided_limits():
    assert decide("non-binary", [-1e9, 9.5], 1, -math.inf, 10) == ["pass", "conditional-pass"]
    assert decide("non-binary", [1e9, 9.5], 1, 10, math.inf) == ["pass", "conditional-fail"]


def test_nothing_passes_when_the_guard_bands_overlap():
    assert decide("guarded", 0, 4, -3, 3) == ["fail"]
    assert decide("non-binary", 0, 4, -3, 3) == ["conditional-pass"]


@pytest.mark.parametrize(("r", "percent"), [(0, 50), (0.83, 4.846), (1, 2.275), (1.5, 0.135)])
def test_false_acceptance_at_the_acceptance_limit(r, percent):
    """ILAC-G8:09/2019, table 1, with k = 2."""
    risk = 1 - conformance_probability(10 - r * 2, 1, upper=10)
    assert 100 * risk == pytest.approx(percent, abs=5e-4)


@pytest.mark.parametrize(
    ("value", "standard", "limits", "expected"),
    [
        (-5.47, 0.05, {"upper": -5.40}, 0.919243),
        (509.7, 8.6, {"lower": 490}, 0.989010),
        (13.6, 1.8, {"lower": 12.5, "upper": 16.3}, 0.662630),
    ],
    ids=["Zener diode", "container", "oil"],
)
def test_conformance_probability_of_jcgm_106(value, standard, limits, expected):
    assert conformance_probability(value, standard, **limits) == pytest.approx(expected, abs=5e-7)


def test_conformance_probability_without_spread_or_with_few_readings():
    assert conformance_probability([0, 5], 0, -1, 1).tolist() == [1, 0]
    # With one degree of freedom, Student's distribution is Cauchy's.
    assert conformance_probability(0, 1, -1, 1, dof=1) == pytest.approx(0.5)


def test_en_of_iso_13528():
    assert en_number(0.053, 0.007, 0.044, 0.0082) == pytest.approx(0.8348, abs=5e-5)
