"""The reference against its defining integrals, its own higher precision and check values."""

import numpy as np
import pytest
from mpmath import cos, diff, legendre, mp, mpf, norm, pi, quad, sin, sqrt
from nearfield_reference import multipole
from nearfield_reference.constants import mu_0

SET = ([0.1, 0.2, 0.15], [0.1, 0.0, -0.12])
CALLS = [
    ("mutual_inductance", (1, 1, 1e-8)),
    ("mutual_inductance", (1e-4, 10, 1e7)),
    ("loop_field", (1, [0.6, 0.8, 2e-9])),
    ("loop_field", (1, [1e-30, 0, 1e6])),
    ("offset_mutual_inductance", (0.05, 0.2, [0.03, 0.02, 0.1], [1, 2, 3])),
    ("offset_mutual_inductance", (1, 1, [500, 600, 300], [1, 0, 1])),
    ("multipole_field", (20, [0.01, 0.02, 0.3])),
    ("multipole_flux", (20, 0.01, 0.3)),
    ("loop_moment", (20, 0.3, 0.3)),
    ("wire_impedance", (1, 1e-4, 1e-10, 1e4)),
    ("wire_impedance", (1e10, 10, 2, 1e9)),
    ("inductance_matrix", (*SET, 1e-3)),
    ("currents", (1, *SET, 1e-3, [0, 1e9, 1j], [1, 2, 3])),
    ("loop_positions", (0.225,)),
    ("projection", (0.225,)),
    ("computed_calibration", (1e5, 0.225, 1e-3, [1, 2, 3, 4])),
    ("measured_calibration", ([1, 2, 3, 4], [1, 2, 3, 4 + 1e-6j], 1j, 2)),
    ("symmetric_calibration", ([1, 2, 3, 4], [1, 2j, 3, 4], 1j, 2)),
    ("identify", ([[0.1, 0.2j]], [0.3, 0.7])),
    ("set_projection", (3, *SET)),
    ("set_calibration", (1e5, *SET, 1e-3, [1, 2, 3j], [[1, 2, 3]])),
    ("position_sensitivity", (2, 1e5, 0.225, 1e-3, [1, 2, 3, 4])),
    ("three_axis_currents", (1e5, [0.2, 0.3, 0.21], 1e-3, [0.1] * 12, list(range(12)))),
    ("three_axis_calibration", (1e5, [0.2, 0.3, 0.25], 1e-3, [0.1] * 12)),
]


@pytest.fixture(autouse=True)
def twenty_digits():
    with mp.workdps(20):
        yield


def error(got, expected):
    got, expected = (np.array(values, dtype=object).ravel() for values in (got, expected))
    return norm(list(got - expected)) / norm(list(expected))


def test_every_operation_is_tried():
    assert {name for name, _ in CALLS} == set(multipole.__all__)


@pytest.mark.parametrize(("name", "arguments"), CALLS)
def test_doubling_the_precision_changes_no_digit(name, arguments):
    answer = getattr(multipole, name)(*arguments)
    with mp.workdps(40):
        assert error(answer, getattr(multipole, name)(*arguments)) < 1e-20


def test_mutual_inductance_is_neumanns_integral():
    a, b, d = mpf(0.2), mpf(0.05), mpf(0.1)
    integral = quad(lambda t: cos(t) / sqrt(a**2 + b**2 + d**2 - 2 * a * b * cos(t)), [0, pi])
    assert error(multipole.mutual_inductance(a, b, d), mu_0() * a * b * integral) < 1e-18


def test_offset_mutual_inductance_is_neumanns_double_integral():
    t = np.arange(128)[:, None] * np.pi / 64
    u, v = np.array([2, -1, 0]) / 5**0.5, np.array([2, 4, -5]) / 45**0.5  # u x v is along (1, 2, 2)
    x, y = np.eye(3)[:2]
    for a, b in [(0.2, 0.1), (0.1, 0.2)]:
        first = a * (x * np.cos(t) + y * np.sin(t))
        second = [0.05, -0.1, 0.3] + b * (u * np.cos(t) + v * np.sin(t))
        alignment = (y * np.cos(t) - x * np.sin(t)) @ (v * np.cos(t) - u * np.sin(t)).T
        mean = np.mean(alignment / np.linalg.norm(first[:, None] - second, axis=-1))
        got = multipole.offset_mutual_inductance(a, b, [0.05, -0.1, 0.3], [1, 2, 2])
        assert error(got, mu_0() * pi * a * b * mean) < 1e-13


def test_loop_field_is_the_biot_savart_integral():
    a, x, y, z = map(mpf, (0.5, 0.3, -0.2, 0.4))

    def component(i):
        def integrand(t):
            cross = [z * cos(t), z * sin(t), a - x * cos(t) - y * sin(t)]
            return a * cross[i] / norm([x - a * cos(t), y - a * sin(t), z]) ** 3

        return quad(integrand, [0, pi, 2 * pi]) / (4 * pi)

    assert error(multipole.loop_field(a, [x, y, z]), [component(i) for i in range(3)]) < 1e-18


@pytest.mark.parametrize("n", [1, 2, 7])
def test_multipoles_follow_from_their_potential(n):
    def potential(*point):
        return legendre(n, point[2] / norm(point)) / (4 * pi * norm(point) ** (n + 1))

    point = [mpf(0.3), mpf(-0.2), mpf(0.4)]
    gradient = [-diff(potential, point, tuple(row)) for row in np.eye(3, dtype=int).tolist()]
    assert error(multipole.multipole_field(n, point), gradient) < 1e-18
    flux = quad(lambda rho: rho * multipole.multipole_field(n, [rho, 0, 0.4])[2], [0, 0.3])
    assert error(multipole.multipole_flux(n, 0.3, 0.4), 2 * pi * mu_0() * flux) < 1e-18


def test_a_loops_moments_sum_to_its_field():
    field = sum(
        multipole.loop_moment(n, 0.05, 0.03) * np.array(multipole.multipole_field(n, [1, 0, 1.03]))
        for n in range(1, 16)
    )
    assert error(field, multipole.loop_field(0.05, [1, 0, mpf(1.03) - 0.03])) < 1e-18


def test_the_series_for_crossed_loops_matches_the_line_integral():
    z = multipole.three_axis_calibration(1e5, [0.3, 0.25, 0.2], 1e-3, [0] * 12)
    (inner, up), (outer, along) = multipole.loop_positions(0.2), multipole.loop_positions(0.3)
    m = multipole.offset_mutual_inductance(inner[0], outer[1], [along[1], 0, -up[0]], [1, 0, 0])
    assert error(z[5][1], -2 * multipole.projection(0.2)[1][0] * m) < 1e-18


def test_check_values_computed_elsewhere():
    assert error(multipole.mutual_inductance(0.2, 0.05, 0.1), 1.764492395e-8) < 1e-9
    assert error(multipole.mutual_inductance(1, 1, 1e4), 1.973920821e-18) < 1e-9
    k = multipole.projection(0.225)
    assert error([k[0][1], k[1][0]], [223811.64, 71794.364]) < 3e-8
    a, b, c, d = -0.0814783, -0.3269891 + 0.0035621j, -0.0776980 + 0.0011426j, -0.0180217
    z = multipole.computed_calibration(1e5, 0.225, 1e-3, [0.01] * 4)
    assert error(z, [[a, b, b, a], [c, d, -d, -c]]) < 3e-7
