"""What the suite's single calls cannot see: arrays, blocks, warnings and messages."""

import mpmath
import numpy as np
import pytest
from nearfield import DomainError, multipole
from nearfield_reference import multipole as reference

RADII, HEIGHTS = [0.1, 0.2, 0.15], [0.1, 0.0, -0.12]
SET = {"radii": RADII, "heights": HEIGHTS, "wire_radius": 1e-3}
SENSOR = {"frequency": 1e5, "sphere_radius": 0.225, "wire_radius": 1e-3, "resistance": [1, 2, 3, 4]}
THREE = {"frequency": 1e5, "sphere_radii": [0.2, 0.3, 0.25], "wire_radius": 1e-3, "load": [1j] * 12}
SOURCES = {
    "dipole_currents": [1, 2j, 3, 4],
    "quadrupole_currents": [1j, 2, -3, 1],
    "dipole": 1 + 1j,
    "quadrupole": 2.0,
}
CALLS = {
    "mutual_inductance": {"radius_1": 0.2, "radius_2": 0.05, "distance": 0.1},
    "loop_field": {"radius": 0.2, "point": [0.1, 0.2, 0.3]},
    "offset_mutual_inductance": {
        "radius_1": 0.2,
        "radius_2": 0.19,
        "centre": [0.1, 0.2, 0.3],
        "axis": [1, 2, 3],
    },
    "multipole_field": {"order": 2, "point": [0.1, 0.2, 0.3]},
    "multipole_flux": {"order": 2, "radius": 0.2, "height": 0.1},
    "loop_moment": {"order": 2, "radius": 0.2, "height": 0.1},
    "wire_impedance": {"frequency": 1e5, "radius": 0.2, "wire_radius": 1e-3, "conductivity": 5.8e7},
    "inductance_matrix": SET,
    "currents": {"frequency": 1e5, **SET, "load": [1, 2j, 3], "flux": [1, 2, 3j]},
    "loop_positions": {"sphere_radius": 0.225},
    "projection": {"sphere_radius": 0.225},
    "computed_calibration": SENSOR,
    "measured_calibration": SOURCES,
    "symmetric_calibration": SOURCES,
    "identify": {"calibration": [[1, 2j, 3], [4, 5, 6]], "currents": [1, 2, 3j]},
    "set_projection": {"order": 2, "radii": RADII, "heights": HEIGHTS},
    "set_calibration": {"frequency": 1e5, **SET, "load": [1, 2j, 3], "weights": [[1, 2, 3]]},
    "position_sensitivity": {"order": 2, **SENSOR},
    "three_axis_currents": {**THREE, "flux": list(range(12))},
    "three_axis_calibration": THREE,
}
EACH_ARGUMENT = [(name, argument) for name, case in CALLS.items() for argument in case]


def variants(argument, value):
    return [1, 2, 3] if argument == "order" else [np.multiply(value, k) for k in (0.9, 1, 1.1)]


def test_every_public_function_is_tried():
    assert set(multipole.__all__) == {*CALLS, "QuasiStaticWarning"}


@pytest.mark.parametrize(("name", "argument"), EACH_ARGUMENT)
def test_each_argument_broadcasts(name, argument):
    function, case = getattr(multipole, name), CALLS[name]
    values = variants(argument, case[argument])
    singles = np.array([function(**{**case, argument: value}) for value in values])
    together = function(**{**case, argument: np.array(values)[:, None]})
    assert together.shape == singles[:, None].shape
    assert np.abs(together[:, 0] - singles).max() <= 1e-13 * np.abs(singles).max()


@pytest.mark.parametrize(("name", "argument"), EACH_ARGUMENT)
def test_no_cases_give_no_answers(name, argument):
    function, case = getattr(multipole, name), CALLS[name]
    empty = np.array([case[argument]])[:0]
    assert function(**{**case, argument: empty}).shape == (0, *np.shape(function(**case)))


@pytest.mark.parametrize(("name", "argument"), EACH_ARGUMENT)
def test_bad_values_are_refused_by_name(name, argument):
    for bad in (np.multiply(CALLS[name][argument], np.nan), "text"):
        with pytest.raises(DomainError) as refusal:
            getattr(multipole, name)(**{**CALLS[name], argument: bad})
        assert refusal.value.parameter == argument


@pytest.mark.parametrize(("name", "argument"), [p for p in EACH_ARGUMENT if len(CALLS[p[0]]) > 1])
def test_shapes_that_do_not_broadcast_are_refused(name, argument):
    case = {
        key: np.array([value] * (2 if key == argument else 5)) for key, value in CALLS[name].items()
    }
    with pytest.raises(DomainError, match="broadcast"):
        getattr(multipole, name)(**case)


@pytest.mark.parametrize("name", CALLS)
def test_scalar_answers_are_numpy_scalars_and_inputs_stay_unchanged(name):
    case = {key: np.array(value) for key, value in CALLS[name].items()}
    for value in case.values():
        value.flags.writeable = False
    answer = getattr(multipole, name)(**case)
    assert isinstance(answer, np.ndarray if np.ndim(answer) else np.generic)


def test_mutual_inductance_is_within_1e_14_across_blocks():
    random = np.random.default_rng(1)
    a = 10 ** random.uniform(-4, 1, 30_000)
    b = np.where(random.random(a.size) < 0.4, a, 10 ** random.uniform(-4, 1, a.size))
    d = np.maximum(a, b) * 10 ** np.sort(random.uniform(-8, 6, a.size))
    got = multipole.mutual_inductance(a, b, d)[::100]
    expected = [float(reference.mutual_inductance(*case)) for case in np.c_[a, b, d][::100]]
    np.testing.assert_allclose(got, expected, rtol=1e-14)


def test_loop_field_is_within_2e_14_across_blocks():
    random = np.random.default_rng(2)
    gap = 10 ** np.sort(random.uniform(-8.9, 6, 30_000))
    angle = random.uniform(0, 2 * np.pi, gap.size)
    # In the x-z plane rho is exact, so that conditioning does not hide the kernel's own error.
    points = np.c_[1 + gap * np.cos(angle), 0 * gap, gap * np.sin(angle)]
    got = multipole.loop_field(1.0, points.reshape(100, 300, 3)).reshape(-1, 3)[::100]
    with mpmath.workdps(17):
        expected = np.array([reference.loop_field(1, p) for p in points[::100]], dtype=float)
    errors = np.linalg.norm(got - expected, axis=1) / np.linalg.norm(expected, axis=1)
    assert errors.max() < 2e-14


def test_one_bad_case_in_a_late_block_is_refused():
    distance = np.r_[np.ones(20_000), 0]
    with pytest.raises(DomainError, match=r"distance must be at least 1e-8 radii.*got 0\.0"):
        multipole.mutual_inductance(1, 1, distance)
    with pytest.raises(DomainError, match="point must lie from 1e-9"):
        multipole.loop_field(1, np.c_[np.ones(distance.size), 0 * distance, distance])


def test_offset_loops_match_coaxial_ones_whichever_rule_integrates_them():
    distance = np.geomspace(0.011, 999, 400)
    got = multipole.offset_mutual_inductance(1, 1, distance[:, None] * [0, 0, 1], [0, 0, 1e-200])
    np.testing.assert_allclose(got, multipole.mutual_inductance(1, 1, distance), rtol=1e-13)


def test_any_set_gives_the_papers_weights_for_the_papers_loops():
    radii, heights = multipole.loop_positions(0.225)[:, :4]
    weights = multipole.set_projection([1, 2], radii, heights)
    np.testing.assert_allclose(weights, multipole.projection(0.225), atol=1e-9)


def test_a_lossless_resonance_is_refused():
    inductance = multipole.inductance_matrix([0.2], [0], 1e-3)[0, 0]
    frequency = 2**20 / (2 * np.pi)  # A power of two for omega makes the cancellation exact.
    with pytest.raises(DomainError, match="resonance"):
        multipole.currents(frequency, [0.2], [0], 1e-3, [-1j * 2**20 * inductance], [1])


@pytest.mark.parametrize(
    "name", [n for n, c in CALLS.items() if "frequency" in c and n != "wire_impedance"]
)
def test_warns_its_caller_beyond_the_quasi_static_limit(name):
    with pytest.warns(multipole.QuasiStaticWarning, match="1.7 m at 30 MHz") as caught:
        getattr(multipole, name)(**{**CALLS[name], "frequency": [1e5, 1e9]})
    assert [warning.filename for warning in caught] == [__file__]


def test_the_warning_starts_just_past_the_papers_limit():
    assert np.isfinite(multipole.computed_calibration(30e6, 1.7, 1e-3, [0] * 4)).all()
    with pytest.warns(multipole.QuasiStaticWarning, match=r"1\.001 times"):
        multipole.computed_calibration(30.03e6, 1.7, 1e-3, [0] * 4)
