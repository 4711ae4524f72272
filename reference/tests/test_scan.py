"""The scan reference against its defining integrals and sums, and against itself at more digits."""

from itertools import pairwise, product

import numpy as np
import pytest
from mpmath import diff, exp, expjpi, fsum, j, matrix, mp, mpf, norm, pi, quad, sqrt
from nearfield_reference import constants, scan

LINE = {"frequency": 3e9, "wire_radius": 1.05e-3, "height": 1.437e-3}
CELL = {"frequency": 3e9, "spacing": [1e-3, 2e-3, 3e-3]}


def phasors(*shape):
    return np.random.default_rng(shape).normal(size=(*shape, 2)).view(complex)[..., 0]


def error(got, expected):
    got, expected = (matrix(list(np.ravel(values))) for values in (got, expected))
    return norm(got - expected) / norm(expected)


YEE = {"h_x": phasors(3, 4, 4), "h_y": phasors(4, 3, 4), "h_z": phasors(4, 4, 3), "order": 4}
RESPONSE = np.eye(3, 6) + 0.1 * phasors(3, 6)
# Far away, on an axis, or ill-conditioned: where digits are most easily lost.
HARD = {"points": [[0, 0.05, 0.02], [2e-6, -0.05, 0.02], [600, 1, 800]], "field": "electric"}
CASES = {
    "cell_field": CELL | {"h_plus": 1e9 + phasors(3, 3), "h_minus": 1e9 - phasors(3, 3)},
    "poynting": {"e": phasors(3), "h": phasors(3).conj() + 1e-9},
    "grid_field": CELL | {"h": phasors(5, 5, 5, 3), "order": 4},
    "grid_poynting": CELL | {"h": phasors(3, 4, 3, 3), "order": 2},
    "yee_field": CELL | YEE,
    "yee_poynting": CELL | YEE,
    "plane_wave": {"frequency": 1e11, "sine": 1 - 1e-12, "azimuth": 7, "amplitudes": [1, 2j]}
    | HARD,
    "dipole_field": {"frequency": 1e11, "electric_moment": [1, 2, 3], "magnetic_moment": [0, 0, 1]}
    | HARD,
    "line_impedance": {"wire_radius": 1e-6, "height": 1e-2},
    "line_field": LINE | HARD,
    "riser_line_field": LINE | {"length": 0.1} | HARD,
    "probe_readings": {
        "e": phasors(1, 3, 3),
        "h": phasors(1, 3, 3),
        "response": RESPONSE,
        "noise": [[0, 1, 2]],
    },
    "probe_calibration": {
        "e": 377 * phasors(7, 3),
        "h": phasors(7, 3),
        "readings": phasors(7, 3) ** 2,
        "regularisation": 1e-5,
    },
    "probe_correction": CELL | {"readings": phasors(3, 3, 3, 3), "response": RESPONSE, "steps": 2},
    "error_budget": LINE
    | CELL
    | {
        "points": [[0.1, 0, 0.5]],
        "response": RESPONSE,
        "offsets": 1e-4 * phasors(3, 3).real,
        "noise": 1e-6,
    },
    "propagate": {
        "frequency": 3e10,
        "spacing": [4e-3, 3e-3],
        "samples": phasors(3, 4),
        "distance": -0.004,
        "padding": 3,
        "max_gain": 9,
    },
}


@pytest.mark.parametrize("name", scan.__all__)
def test_doubling_the_precision_changes_nothing(name):
    with mp.workdps(30):
        coarse = getattr(scan, name)(**CASES[name])
    with mp.workdps(60):
        fine = getattr(scan, name)(**CASES[name])
        pairs = zip(coarse, fine, strict=True) if "points" in CASES[name] else [(coarse, fine)]
        assert max(error(*pair) for pair in pairs) < 1e-30


@pytest.mark.parametrize("point", [[0.004, 0.002, 0.012], [0, 0.01, 0.008]])
def test_line_with_risers_is_the_integral_of_its_current_elements(point):
    with mp.workdps(15):
        k, half = constants.wavenumber(3e9), mpf(0.02) / 2
        top = sqrt(mpf(LINE["height"]) ** 2 - mpf(LINE["wire_radius"]) ** 2)
        total = {"electric": matrix(3, 1), "magnetic": matrix(3, 1)}
        nodes, weights = np.polynomial.legendre.leggauss(32)
        for side, field in product((1, -1), total):
            corners = [[0, -half, 0], [0, -half, side * top], [0, half, side * top], [0, half, 0]]
            path = -half - top
            for start, end in pairwise(map(matrix, corners)):
                for share, weight in zip((nodes + 1) / 2, weights / 2, strict=True):
                    current = side * exp(-j * k * (path + float(share) * norm(end - start)))
                    moment = list((end - start) * current * float(weight))
                    ray = list(matrix(point) - start - (end - start) * float(share))
                    total[field] += matrix(scan.dipole_field(3e9, moment, [0] * 3, [ray], field)[0])
                path += norm(end - start)
        for field, expected in total.items():
            got = scan.riser_line_field(**LINE, length=0.02, points=[point], field=field)
            assert error(got, list(expected)) < 1e-12


def test_current_element_is_the_curl_of_its_vector_potential():
    with mp.workdps(25):
        k, at = constants.wavenumber(3e9), (mpf(0.01), mpf(-0.02), mpf(0.005))

        def potential(*point):
            return exp(-j * k * norm(point)) / (4 * pi * norm(point))

        def derivative(*orders):
            return diff(potential, at, orders)

        h = [derivative(0, 1, 0), -derivative(1, 0, 0), 0]
        curl = [
            derivative(1, 0, 1),
            derivative(0, 1, 1),
            -derivative(2, 0, 0) - derivative(0, 2, 0),
        ]
        e = [constants.eta_0() * component / (j * k) for component in curl]
        for field, expected in (("electric", e), ("magnetic", h)):
            assert (
                error(scan.dipole_field(3e9, [0, 0, 1], [0, 0, 0], [at], field), expected) < 1e-22
            )


def test_impedance_is_the_integral_of_e_from_the_ground_to_the_wire():
    with mp.workdps(20):
        foot = mpf(LINE["height"]) - mpf(LINE["wire_radius"])

        def e_z(z):
            return scan.line_field(**LINE, points=[[0, 0, z]], field="electric")[0][2]

        impedance = scan.line_impedance(LINE["wire_radius"], LINE["height"])
        assert abs(quad(e_z, [0, foot]) + impedance) < 1e-16
        assert abs(impedance - 50) < 0.03


def test_propagation_is_the_plain_double_fourier_sum():
    case = CASES["propagate"]
    with mp.workdps(20):
        k, sizes = constants.wavenumber(case["frequency"]), (9, 12)
        places = list(np.ndindex(3, 4))
        expected = matrix(12, 1)
        for p, q in product(range(-4, 5), range(-6, 6)):
            waves = [
                expjpi(mpf(2 * p * m) / sizes[0] + mpf(2 * q * n) / sizes[1]) for m, n in places
            ]
            amplitude = fsum(
                complex(case["samples"][at]) / w for at, w in zip(places, waves, strict=True)
            )
            across = [
                2 * pi * n / size / mpf(step)
                for n, size, step in zip((p, q), sizes, case["spacing"], strict=True)
            ]
            factor = exp(-sqrt(norm(across) ** 2 - k**2) * case["distance"])
            factor = min(factor, case["max_gain"]) if norm(across) > k else factor
            expected += matrix(waves) * amplitude * factor / 108
        assert error(scan.propagate(**case), list(expected)) < 1e-18


def test_the_papers_cell_gives_a_false_e_y_of_14_8_percent():
    centre = np.array([0, 0, 12.55e-3])
    plus, minus = (
        scan.line_field(**LINE, points=centre + side * np.eye(3), field="magnetic")
        for side in (1.5e-3, -1.5e-3)
    )
    got = scan.cell_field(3e9, [3e-3] * 3, plus, minus)
    true = scan.line_field(**LINE, points=[centre], field="electric")[0][2]
    assert round(100 * float(abs(got[1] / true)), 1) == 14.8
    assert abs(got[2] / true - 1) < 0.0015
