"""The sensor's reference against its defining integrals, and against itself at twice the digits."""

import numpy as np
import pytest
from mpmath import cos, diff, exp, expj, mp, mpf, norm, pi, quad, sin, sqrt
from nearfield_reference import DomainError, constants, loop

LOOP = (1e8, 0.16, 0.02)
TINY = (4.8e3, 0.01, 1e-6)
LOADS = [200 + 30j, 0]
E, H = [1 + 2j, -0.5, 3j], [0.01j, 0.02, -0.003 + 0.001j]
BALUNS = [[[0.6, 0.8], [0.8, -0.6]], [[0.5j, 0.7], [0.6, -0.4]]]
HYBRID = [[0.1, 0.05j, 0.6, 0.6], [0.02, -0.1, 0.6, -0.6], [0.6, 0.6j, 0, 0], [0.6, -0.6, 0, 0]]
CALLS = [
    ("unequal_load_currents", (*TINY, [1e9, 1e9], 0.3, 0.5, 0.9, 3)),
    ("sampled_currents", (*TINY, LOADS, [1, 2j, 3, 4, 5], 2)),
    ("dipole_currents", (*TINY, [[0, 0]] * 3, [0.03, 0.02, -0.04], E, [0, 0, 0], 2)),
    ("dipole_currents", (2.9e9, 0.16, 0.02, [LOADS] * 3, [90, 2, -4], E, H, 2)),
    ("channel_responses", (*TINY, LOADS, 3)),
    ("recovered_fields", (*TINY, LOADS, [1, 2j], 3, "plane-wave")),
    ("field_vectors", (*LOOP, [LOADS] * 3, [[1, 2j]] * 3, 3, "uniform")),
    ("polarisation_ellipse", (E,)),
    ("wave_impedance", (E, [1e-12, 0, 1], [0, 0, 1])),
    ("energy_densities", (E, H)),
    ("mean_poynting", (E, H)),
    ("instant_poynting", (E, H, 0.7)),
    ("tem_cell_field", (1, 50, 0.15)),
    ("balun_matrix", (4, 3 + 5j, 1e-3j, 50)),
    ("hybrid_matrix", (0.5, 0.1)),
    ("hybrid_leakage", ([[1, 0.9j], [0.8, -1]],)),
    ("chain_voltages", (*TINY, [1, 2j], BALUNS, HYBRID, 50, 3)),
    ("diode_voltage", (1e-30, 0.03, 1e-20)),
    ("diode_voltage", (10, 0.02, 100)),
    ("diode_amplitude", (1e-60, 0.03, 0.2)),
    ("diode_amplitude", (10, 0.02, 100)),
]


def distance(got, expected):
    got, expected = (np.array(value, dtype=object).ravel() for value in (got, expected))
    return norm(list(got - expected)) / norm(list(expected))


@pytest.mark.parametrize(("name", "arguments"), CALLS)
def test_doubling_the_precision_keeps_every_digit(name, arguments):
    with mp.workdps(25):
        rough = getattr(loop, name)(*arguments)
    with mp.workdps(50):
        assert distance(rough, getattr(loop, name)(*arguments)) < 1e-25


def test_dipole_currents_by_quadrature_of_the_potentials():
    """E = -jwA + grad div A/(jw mu eps) - jw mu curl(m G), differentiated numerically."""
    with mp.workdps(15):
        b, source = mpf(0.16), [0.5, -0.3, 0.4]
        k, eta = constants.wavenumber(1e8), constants.eta_0()

        def green(*point):
            r = sqrt(sum((x - s) ** 2 for x, s in zip(point, source, strict=True)))
            return expj(-k * r) / (4 * pi * r)

        def along_wire(angle):  # for a current element along x and a loop along z
            point = (b * cos(angle), b * sin(angle), 0)
            xx, xy, x, y = (
                diff(green, point, orders)
                for orders in ((2, 0, 0), (1, 1, 0), (1, 0, 0), (0, 1, 0))
            )
            e_x, e_y = green(*point) + xx / k**2 + y, xy / k**2 - x
            return -1j * k * eta * (e_y * cos(angle) - e_x * sin(angle))

        terms = [
            b
            * loop.mode_admittance(n, *LOOP)
            * quad(
                lambda t, n=n: along_wire(t) * cos(n * t), [0, pi, 2 * pi], method="gauss-legendre"
            )
            for n in range(3)
        ]
        got = loop.dipole_currents(*LOOP, [[0, 0]] * 3, source, [1, 0, 0], [0, 0, 1], 2)[2]
        assert distance(got, [sum(terms), terms[0] - terms[1] + terms[2]]) < 1e-13


def test_diode_current_by_quadrature():
    with mp.workdps(30):
        amplitude, slope, ratio = mpf("0.2"), mpf("0.027"), mpf("0.4")
        output = loop.diode_voltage(amplitude, slope, ratio)
        mean = quad(lambda t: exp((amplitude * cos(t) - output) / slope) - 1, [0, pi]) / pi
        assert distance(mean, ratio * output / slope) < 1e-28
        assert distance(loop.diode_amplitude(output, slope, ratio), amplitude) < 1e-28


def test_mean_poynting_by_quadrature():
    with mp.workdps(20):
        mean = [
            quad(lambda t, i=i: loop.instant_poynting(E, H, t)[i], [0, pi]) / pi for i in range(3)
        ]
        assert distance(loop.mean_poynting(E, H), mean) < 1e-18


def test_an_oscillating_chain_is_refused():
    with pytest.raises(DomainError, match="singular network"):
        loop.chain_voltages(*LOOP, [1, 1], [np.eye(2)] * 2, np.eye(4), 50, 1)
