"""Budgets as a plan states them, through propagation, on the standards' worked examples."""

import math

import numpy as np
import pytest
from nearfield import loop
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.plans.keys import Table
from nearfield_conformance.lab.uncertainty.budget import read_budget
from nearfield_conformance.lab.uncertainty.evaluation import Policy, evaluate
from nearfield_conformance.lab.uncertainty.influences import bind, correlation_matrix
from nearfield_conformance.lab.uncertainty.propagation import (
    TWO_SIGMA,
    Propagation,
    coverage_factor,
)
from nearfield_conformance.lab.uncertainty.quantities import Input, Quantity, over


def budget(*lines):
    return read_budget(
        [Table({"source": f"s{n}"} | line, "plan", {}) for n, line in enumerate(lines)]
    )


def propagation(lines, model=lambda _: 0.0, inputs=None, unit="", points=1, **more):
    inputs = {
        name: item if isinstance(item, Input) else Input(*item)
        for name, item in (inputs or {}).items()
    }
    more.setdefault("elementwise", True)
    axis = over("Point", "", range(points))
    quantity = Quantity(name="y", title="Y", unit=unit, axis=axis, measure=model, **more)
    return Propagation(quantity, inputs, bind(budget(*lines), inputs, [quantity]))


def evaluated(*arguments, coverage=TWO_SIGMA, **more):
    return evaluate(propagation(*arguments, **more), Policy("non-binary", 1, coverage))


def drawn(model, trials=400_000):
    """Draws of the decided value at the first point."""
    ((_, (_, decided)),) = model.monte_carlo([np.array([0])], trials)
    return decided[0]


def standard(*arguments, **more):
    return evaluated(*arguments, **more)[0].budget.standard


def test_resistance_and_reactance_of_gum_h2():
    readings = {
        "v": ("V", [5.007, 4.994, 5.005, 4.990, 4.999]),
        "i": ("mA", [19.663, 19.639, 19.640, 19.685, 19.678]),
        "phi": ("rad", [1.0456, 1.0438, 1.0468, 1.0428, 1.0433]),
    }
    lines = [
        {"readings": [f"{x} {unit}" for x in values], "applies_to": name, "together": "H.2"}
        for name, (unit, values) in readings.items()
    ]
    inputs = {"v": (4.999, "V"), "i": (19.661e-3, "A"), "phi": (math.degrees(1.04446), "deg")}
    parts = []
    for part, value, u in ((np.cos, 127.7322, 0.0711), (np.sin, 219.8465, 0.2956)):
        model = propagation(
            lines, lambda x, f=part: x["v"] / x["i"] * f(np.radians(x["phi"])), inputs
        )
        estimate = model.linear()[0]
        assert (estimate.value[0], estimate.standard[0]) == pytest.approx((value, u), abs=5e-5)
        assert estimate.dof[0] == pytest.approx(4)
        assert model.combine_with_gtc(estimate.contributions[:, 0]) == pytest.approx(
            (u, 4), abs=5e-5
        )
        parts.append(estimate.contributions[:, 0] / estimate.standard[0])
    matrix = correlation_matrix(model.influences)
    assert parts[0] @ matrix @ parts[1] == pytest.approx(-0.588, abs=5e-4)


def rectangle(u):
    return {"distribution": "rectangular", "standard": u}


@pytest.mark.parametrize(
    ("lines", "half_width", "linear"),
    [
        ([{"standard": 1}] * 4, 3.920, 3.920),
        ([rectangle(1)] * 4, 3.879, 3.920),
        ([rectangle(1)] * 3 + [rectangle(10)], 17.0, 19.9),
    ],
)
def test_sums_of_four_of_jcgm_101(lines, half_width, linear):
    found = evaluated(lines, coverage=0.95)[0].budget
    low, high = np.quantile(drawn(propagation(lines), 1_000_000), [0.025, 0.975])
    # A million trials give a 95 % half-width to 0.1 %. The tolerance is three times that.
    assert (high - low) / 2 == pytest.approx(half_width, rel=3e-3)
    assert found.monte_carlo.agrees
    assert (found.monte_carlo.trials, found.monte_carlo.enough_trials) == (200_000, True)
    assert found.expanded == pytest.approx(linear, rel=1e-3)


def test_polar_form_of_jcgm_102():
    lines, inputs = [{"standard": 0.01, "applies_to": "z"}], {"z": (0.001 + 0j, "")}
    size = drawn(propagation(lines, lambda x: np.abs(x["z"]), inputs))
    phase = drawn(propagation(lines, lambda x: np.angle(x["z"]), inputs))
    assert (size.mean(), size.std(), phase.std()) == pytest.approx(
        (0.01257, 0.00657, 1.744), rel=4e-3
    )


ON_Z = [{"standard": 0.01, "applies_to": "z"}]


def magnitude(x):
    return np.abs(x["z"])


@pytest.mark.parametrize("elementwise", [True, False])
@pytest.mark.parametrize(("limit", "verdict"), [(0.025, "conditional-pass"), (0.03, "pass")])
def test_the_decision_rests_on_the_trials_where_first_order_is_too_narrow(
    limit, verdict, elementwise
):
    """First order ends at 0.021. Rice's distribution has its 97.725 % quantile at 0.02758."""
    result, findings = evaluated(
        ON_Z, magnitude, {"z": (0.001 + 0j, "")}, upper=limit, is_size=True, elementwise=elementwise
    )
    assert result.interval(0) == pytest.approx((0, 0.02758), rel=0.04)
    assert result.expanded[0] == pytest.approx(result.interval_high[0] - 0.001)
    assert result.verdict == verdict
    assert not any(finding.kind == "doubt" for finding in findings)
    assert result.budget.monte_carlo.enough_trials == elementwise


def test_every_point_gets_its_own_interval():
    from scipy.stats import rice

    sizes = np.linspace(0, 0.2, 401)
    result, _ = evaluated(ON_Z, magnitude, {"z": (sizes + 0j, "")}, points=401, is_size=True)
    assert result.interval_high == pytest.approx(rice.ppf(0.97725, sizes / 0.01) * 0.01, abs=0.001)


@pytest.mark.parametrize("truth", [0, 0.005, 0.01, 0.02, 0.04])
def test_the_interval_of_a_size_holds_the_truth_even_at_zero(truth):
    random, trials = np.random.default_rng(3), 1000
    read = truth + random.normal(0, 0.01, trials) + 1j * random.normal(0, 0.01, trials)
    inputs = {"z": (read, "")}
    result, _ = evaluated(ON_Z, magnitude, inputs, points=trials, is_size=True, coverage=0.95)
    held = [low <= truth <= high for low, high in map(result.interval, range(trials))]
    assert np.mean(held) >= 0.93


def test_a_few_trials_outside_the_models_domain_count_as_beyond_the_interval():
    def inductance(x):
        return loop.inductance(0.16, x["a"])

    def with_wire_known_to(standard):
        lines = [{"standard": standard, "applies_to": "a"}]
        return evaluated(lines, inductance, {"a": (2e-3, "m")}, "H", upper=1)

    assert with_wire_known_to("0.5 mm")[0].verdict == "pass"  # 3 in 100 000 are negative
    result, (finding,) = with_wire_known_to("2 mm")
    assert (result.verdict, finding.kind) == ("no-statement", "doubt")
    assert (result.budget, result.expanded) == (None, [])
    assert "no coverage interval" in finding.text


@pytest.mark.parametrize(
    ("item", "line", "expected", "words"),
    [
        (Input(2.0, "W"), {"standard": "1 %"}, 0.02, "of the power"),
        (Input(2.0, "W"), {"standard": "0.1 dB"}, 2 * 0.02302585, "0.1 dB"),
        (Input(2.0, "W"), {"standard": "1 %", "of": "amplitude"}, 0.04, "of the amplitude"),
        (Input(0.0, "dB", power=True), {"standard": "1 %"}, 0.04342945, "of the power"),
        (Input(0.0, "dB"), {"standard": "1 %"}, 0.0868589, "of the amplitude"),
        (Input(0.0, "dB"), {"standard": "1 %", "of": "power"}, 0.04342945, "of the power"),
        (Input(2.0, "m"), {"standard": "100 ppm"}, 2e-4, "of the value"),
        (Input(2.0, "%"), {"standard": "1 %"}, 1, "percentage points"),
    ],
)
def test_a_percentage_says_what_it_is_of(item, line, expected, words):
    result, _ = evaluated([line | {"applies_to": "x"}], lambda x: x["x"], {"x": item})
    assert result.budget.standard == pytest.approx(expected, rel=1e-6)
    assert result.budget.contributions[0].stated.endswith(words)


def test_a_name_without_its_number_means_every_numbered_input():
    inputs = {"x_1": (1.0, ""), "x_2": (2.0, "")}
    lines = [{"standard": 1, "applies_to": "x"}]
    assert standard(lines, lambda x: x["x_1"] + x["x_2"], inputs) == pytest.approx(2)


def test_mismatch():
    assert standard([{"vswr": [1.5, 1.2]}], unit="dB") == pytest.approx(0.1117, abs=5e-5)


def test_tem_cell_field():
    def field(x):
        return loop.tem_cell_field(x["power"], 50, x["septum"])[..., 0] / math.sqrt(2)

    lines = [
        {"standard": "2 %", "applies_to": "power"},
        {"standard": "1.5 mm", "applies_to": "septum"},
    ]
    result, _ = evaluated(lines, field, {"power": (1, "W"), "septum": (0.15, "m")}, "V/m")
    assert result.measured[0] == pytest.approx(47.1405, abs=5e-5)
    assert loop.tem_cell_field(1, 50, 0.15)[1] / math.sqrt(2) == pytest.approx(0.125130, abs=1e-6)
    assert result.budget.standard == pytest.approx(47.1405 * math.hypot(0.01, 0.01), rel=1e-5)


@pytest.mark.parametrize(
    ("line", "unit", "expected"),
    [
        ({"standard": "1 %"}, "H", 0.02),
        ({"standard": "3 mH"}, "H", 0.003),
        ({"standard": "1 %"}, "dB", 0.0868589),
        ({"standard": "0.1 dB"}, "V", 2 * 0.01151293),
        ({"standard": "0.01 rad"}, "deg", 0.572958),
        ({"expanded": "0.3 dB", "k": 3}, "dB(ohm)", 0.1),
        ({"half_width": 1, "distribution": "rectangular"}, "", 0.577350),
        ({"half_width": 1, "distribution": "triangular"}, "", 0.408248),
        ({"half_width": 1, "distribution": "U-shaped"}, "", 0.707107),
        ({"readings": [1, 2, 3]}, "", 0.577350),
        ({"readings": [1, 2, 3], "averaged": 1}, "", 1),
    ],
)
def test_each_way_to_state_a_size(line, unit, expected):
    assert standard([line], lambda _: 2.0, unit=unit) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("distribution", ["normal", "rectangular", "triangular", "u-shaped"])
def test_draws_have_the_stated_spread(distribution):
    draws = drawn(propagation([{"standard": 2, "distribution": distribution}]))
    assert draws.std() == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize(("coefficient", "expected"), [(1, 7), (0, 5), (-1, 1), (0.5, 37**0.5)])
def test_correlated_inputs(coefficient, expected):
    lines = [{"standard": 3, "correlation": {"S1": coefficient}}, {"standard": 4}]
    assert standard(lines) == pytest.approx(expected)
    assert drawn(propagation(lines)).std() == pytest.approx(expected, rel=0.01)


def test_a_complex_input_agrees_with_gtc():
    import GTC

    z = GTC.ucomplex(0.3 + 0.4j, (1e-4, 1e-4, 1e-4, 4e-4))
    lines = [
        {"standard": 0.01, "applies_to": "z", "part": "real", "correlation": {"s1": 0.5}},
        {"standard": 0.02, "applies_to": "z", "part": "imaginary"},
    ]
    found = standard(lines, lambda x: ((1 + x["z"]) / (1 - x["z"])).imag, {"z": (0.3 + 0.4j, "")})
    assert found == pytest.approx(((1 + z) / (1 - z)).imag.u, rel=1e-6)


def test_effective_degrees_of_freedom_of_gum_g_4_1():
    lines = [{"standard": u, "dof": dof} for u, dof in ((0.25, 9), (0.57, 4), (0.82, 14))]
    result, _ = evaluated(lines, coverage=0.95)
    assert result.budget.dof == pytest.approx(19.0, abs=0.05)
    assert result.budget.coverage_factor == pytest.approx(2.09, abs=0.005)
    assert propagation(lines).linear()[1].dof[0] == pytest.approx(result.budget.dof, rel=1e-9)
    assert coverage_factor(math.inf, TWO_SIGMA) == 2


@pytest.mark.parametrize("samples", [25, 400])
def test_noise_averages_down_and_a_common_error_does_not(samples):
    def u(noise):
        lines = [{"standard": 1, "applies_to": "v", "noise": noise}]
        inputs = {"v": (np.ones(samples), "")}
        return standard(lines, lambda x: np.mean(x["v"]), inputs, elementwise=False)

    assert u(False) == pytest.approx(1)
    assert u(True) == pytest.approx(samples**-0.5, rel=1e-6 if samples < 256 else 0.13)


def test_95_percent_intervals_cover_95_percent():
    """Repeat a measurement of a known loop, each time with fresh errors and five fresh readings."""
    random, repeats, covered = np.random.default_rng(5), 2000, 0
    shared = [
        {"standard": "0.3 %"},
        {"half_width": "0.04 mm", "distribution": "rectangular", "applies_to": "a"},
    ]
    for _ in range(repeats):
        readings = 160 + random.normal(0, 1, 5)
        inputs = {"b": (readings.mean() / 1e3, "m"), "a": (2e-3 + random.uniform(-4e-5, 4e-5), "m")}
        gain = 1 + random.normal(0, 0.003)
        lines = [*shared, {"readings": [f"{r} mm" for r in readings], "applies_to": "b"}]

        def inductance(x, gain=gain):
            return gain * 4e-7 * np.pi * x["b"] * (np.log(8 * x["b"] / x["a"]) - 2)

        found = propagation(lines, inductance, inputs, "H").linear()[0]
        error = abs(found.value[0] - inductance({"b": 0.16, "a": 2e-3}, 1))
        covered += error <= coverage_factor(found.dof[0], 0.95) * found.standard[0]
    assert covered / repeats == pytest.approx(0.95, abs=3 * math.sqrt(0.95 * 0.05 / repeats))


@pytest.mark.parametrize(
    "lines",
    [[], [{"standard": 0}], [{"standard": "1 %", "applies_to": "nominal"}]],
    ids=["none", "zero", "nominal only"],
)
def test_no_statement_without_an_uncertainty_of_the_measured_value(lines):
    inputs = {"nominal": (1.0, "")}
    result, findings = evaluated(
        lines, lambda _: 1.0, inputs, nominal=lambda x: x["nominal"], upper=9
    )
    assert (result.verdict, result.decisions, result.expanded) == ("no-statement", [], [])
    assert "no uncertainty budget" in findings[0].text


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([{}], "needs one of"),
        ([{"standard": 1, "expanded": 2, "k": 2}], "needs one of"),
        ([{"expanded": 2}], "needs its coverage factor"),
        ([{"standard": 2, "k": 2}], "belongs with expanded"),
        ([{"half_width": 2}], "needs a bounded distribution"),
        ([{"standard": 1, "of": "power"}], "belongs with a size in %"),
        ([{"standard": -1}], "must not be negative"),
        ([{"standard": 1, "dof": 0.5}], "at least 1"),
        ([{"readings": [1]}], "two or more"),
        ([{"readings": ["1 mm", "1 m"]}], "same unit"),
        ([{"vswr": [0.2, 1.2]}], "at least 1"),
        ([{"standard": "1 mm"}], "does not fit y"),
        ([{"standard": 1, "applies_to": "yy"}], 'did you mean "y"'),
        ([{"standard": 1, "part": "real"}], "needs a complex input"),
        ([{"standard": 1, "source": "a"}, {"standard": 1, "source": "A"}], "twice"),
        ([{"standard": 1, "correlation": {"s9": 0.5}}], "no other source"),
        ([{"standard": 1, "correlation": {"s1": 2}}, {"standard": 1}], "from -1 to 1"),
        (
            [
                {"standard": 1, "correlation": {"s1": 0.9, "s2": 0.9}},
                {"standard": 1, "correlation": {"s2": -0.9}},
                {"standard": 1},
            ],
            "cannot all be true",
        ),
    ],
)
def test_a_bad_budget_is_refused(lines, message):
    with pytest.raises(UsageError, match=message):
        propagation(lines)
