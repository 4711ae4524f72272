"""What the suite cannot ask of the scan library: broadcasting, strips, memory and messages."""

import tracemalloc

import numpy as np
import pytest
from nearfield import DomainError, scan

SPACING = np.array([1e-3, 2e-3, 3e-3])
LINE = {"frequency": 3e9, "wire_radius": 1.05e-3, "height": 1.437e-3}


def phasors(*shape):
    return np.random.default_rng(shape).normal(size=(*shape, 2)).view(complex)[..., 0]


def yee(x, y, z):
    return {
        "h_x": phasors(x, y + 1, z + 1),
        "h_y": phasors(x + 1, y, z + 1),
        "h_z": phasors(x + 1, y + 1, z),
    }


CELL = {"frequency": 3e9, "spacing": SPACING}
AT = {"points": np.array([[0.003, 0.01, 0.012], [0, -0.05, 0.02]]), "field": "electric"}
RESPONSE = np.eye(3, 6) + 0.02 * phasors(3, 6)
CASES = {
    "cell_field": CELL | {"h_plus": phasors(3, 3), "h_minus": phasors(3, 3).T},
    "poynting": {"e": phasors(3), "h": phasors(3)[::-1]},
    "grid_field": CELL | {"h": phasors(6, 7, 5, 3), "order": 4},
    "grid_poynting": CELL | {"h": phasors(4, 5, 3, 3), "order": 2},
    "yee_field": CELL | yee(2, 3, 1) | {"order": 2},
    "yee_poynting": CELL | yee(4, 5, 3) | {"order": 4},
    "plane_wave": {"frequency": 3e9, "sine": 0.95, "azimuth": 0.4, "amplitudes": phasors(2)} | AT,
    "dipole_field": {
        "frequency": 3e9,
        "electric_moment": phasors(3),
        "magnetic_moment": phasors(3) / 60,
    }
    | AT,
    "line_impedance": {"wire_radius": 1e-3, "height": 2e-3},
    "line_field": LINE | AT,
    "riser_line_field": LINE | {"length": 0.1} | AT,
    "probe_readings": {
        "e": 300 * phasors(2, 3, 3),
        "h": phasors(2, 3, 3),
        "response": RESPONSE,
        "noise": phasors(2, 3),
    },
    "probe_calibration": {
        "e": 300 * phasors(9, 3)[::-1],
        "h": phasors(9, 3),
        "readings": phasors(9, 3) ** 2,
        "regularisation": 0.1,
    },
    "probe_correction": CELL | {"readings": phasors(4, 5, 3, 3), "response": RESPONSE, "steps": 2},
    "error_budget": LINE
    | CELL
    | {
        "points": AT["points"],
        "response": RESPONSE,
        "offsets": 1e-4 * phasors(3, 3).real,
        "noise": 0.01,
    },
    "propagate": {
        "frequency": 3e10,
        "spacing": SPACING[:2],
        "samples": phasors(5, 4),
        "distance": -0.002,
        "padding": 2,
        "max_gain": 3.0,
    },
}
ARRAY_ARGUMENTS = [
    (name, argument)
    for name, case in CASES.items()
    for argument, value in case.items()
    if not isinstance(value, int | str)
]


def assert_close(got, expected):
    assert np.shape(got) == np.shape(expected)
    assert np.linalg.norm(got - expected) <= 1e-12 * np.linalg.norm(expected)


def test_every_public_function_has_a_case():
    assert sorted(CASES) == sorted(scan.__all__)


@pytest.mark.parametrize(("name", "argument"), ARRAY_ARGUMENTS)
def test_each_argument_broadcasts_alone(name, argument):
    function, case = getattr(scan, name), CASES[name]
    values = np.multiply.outer([[1.0, 1.1, 0.9], [1.05, 0.95, 1.2]], case[argument])
    expected = [[function(**case | {argument: value}) for value in row] for row in values]
    assert_close(function(**case | {argument: values}), np.array(expected))


@pytest.mark.parametrize(("name", "argument"), ARRAY_ARGUMENTS)
def test_an_empty_sweep_gives_an_empty_result(name, argument):
    function, case = getattr(scan, name), CASES[name]
    nothing = np.multiply.outer(np.empty(0), case[argument])
    assert function(**case | {argument: nothing}).shape == (0, *np.shape(function(**case)))


@pytest.mark.parametrize("name", CASES)
def test_sweeps_of_unequal_length_are_refused(name):
    first, second = [argument for function, argument in ARRAY_ARGUMENTS if function == name][:2]
    case = CASES[name]
    swept = {first: [case[first]] * 2, second: [case[second]] * 5}
    with pytest.raises(DomainError, match="broadcast"):
        getattr(scan, name)(**case | swept)


@pytest.mark.parametrize("name", CASES)
def test_arguments_are_left_alone(name):
    case = {key: np.copy(v) if isinstance(v, np.ndarray) else v for key, v in CASES[name].items()}
    getattr(scan, name)(**case)
    np.testing.assert_equal(case, CASES[name])


@pytest.mark.parametrize("order", [2, 4])
def test_strips_join_up(order):
    h, edges = phasors(40, 700, order + 1, 3), yee(40, 700, order - 1)
    for function in (scan.grid_field, scan.grid_poynting):
        rows = [function(3e9, SPACING, h[x : x + order + 1], order) for x in range(40 - order)]
        assert_close(function(3e9, SPACING, h, order), np.concatenate(rows))
    for function in (scan.yee_field, scan.yee_poynting):
        rows = [
            function(3e9, SPACING, *(v[x : x + len(v) - 41 + order] for v in edges.values()), order)
            for x in range(42 - order)
        ]
        assert_close(function(3e9, SPACING, **edges, order=order), np.concatenate(rows))


@pytest.mark.parametrize("shape", [(20001, 3), (31, 700, 3), (2, 17000, 3)])
def test_poynting_of_many_points(shape):
    e, h = phasors(*shape), phasors(*shape[1:])
    assert_close(scan.poynting(e, h), np.cross(e, h.conj()) / 2)


def test_a_large_scan_needs_little_more_memory_than_its_result():
    h = np.ones((600, 600, 3, 3), complex)
    tracemalloc.start()
    try:
        size = scan.grid_poynting(3e9, SPACING, h).nbytes
        assert tracemalloc.get_traced_memory()[1] < 1.3 * size
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("bad", [np.nan, np.inf, complex(0, -np.inf)])
@pytest.mark.parametrize("place", [0, 20001, -1])
def test_a_bad_sample_is_found_in_any_strip_even_if_no_difference_reads_it(bad, place):
    for function, case in (
        (scan.grid_field, CELL | {"h": phasors(70, 500, 3, 3)}),
        (scan.yee_poynting, CELL | yee(70, 500, 1)),
        (scan.poynting, {"e": phasors(40000, 3), "h": phasors(40000, 3)}),
    ):
        for name in case.keys() - CELL.keys():
            spoiled = case[name].copy()
            spoiled.flat[place] = bad
            with pytest.raises(DomainError, match=f"{name} must be finite"):
                function(**case | {name: spoiled})


def test_samples_whose_squares_overflow_are_still_finite():
    assert_close(scan.poynting([1e200 + 0j, 0, 0], np.array([0, 1e-200j, 0])), [0, 0, -0.5j])


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        (
            "grid_field",
            {"h": phasors(6, 7, 3, 3)},
            "5 or more points along each axis; got 6 x 7 x 3",
        ),
        ("grid_field", {"order": [2, 4]}, "order must be 2 or 4"),
        ("yee_field", {"h_z": phasors(3, 4, 2)}, r"h_z must end in the shape \(3, 4, 1\)"),
        ("line_field", {"points": [[0, 0, 0.002]]}, "outside the wire"),
        ("line_field", {"points": np.empty((0, 3))}, "1 or more points"),
        (
            "probe_calibration",
            {"e": 377 * phasors(9, 3), "regularisation": 0},
            "turned by 90 degrees",
        ),
        ("probe_calibration", {"e": np.zeros((9, 3)), "h": np.zeros((9, 3))}, "not be zero"),
        ("probe_correction", {"response": np.zeros((3, 6))}, "tell the components of H apart"),
        ("probe_correction", {"steps": [1, 2]}, "steps must be one integer"),
        ("propagate", {"padding": [1, 2]}, "padding must be one integer"),
    ],
)
def test_refusals_say_what_is_wrong(name, change, message):
    with pytest.raises(DomainError, match=message):
        getattr(scan, name)(**CASES[name] | change)
