"""The loop's reference against its defining integrals, twice its precision, and check values."""

import math

import mpmath
import numpy as np
import pytest
from mpmath import cos, expj, mp, mpf, pi, quad, sin, sqrt
from nearfield_reference import loop

PAPER = (0.16, 0.02)
WAVE = (1.0, 0.4, 0.7)


def error(got, expected):
    got, expected = (mpmath.matrix(np.atleast_1d(value).tolist()) for value in (got, expected))
    return mpmath.norm(got - expected) / mpmath.norm(expected)


@pytest.mark.parametrize(("n", "kb", "a_over_b"), [(0, 0.5, 0.125), (1, 3, 1e-4), (7, 10, 0.2)])
def test_kernel_is_eqs_6_to_8_by_quadrature(n, kb, a_over_b):
    with mp.workdps(25):
        x = n * mpf(a_over_b)
        if n:
            c_n = mp.log(4 * n) + mp.euler - 2 * sum(mpf(1) / (2 * m + 1) for m in range(n))
            static = mp.besselk(0, x) * mp.besseli(0, x) + c_n
        else:
            static = mp.log(8 / mpf(a_over_b))
        dynamic = quad(
            lambda x: -mp.webere(2 * n, x) + 1j * mp.besselj(2 * n, x),
            mp.linspace(0, 2 * kb, 4),
            method="gauss-legendre",
        )
        assert error(loop.kernel(n, kb, a_over_b), static / pi - dynamic / 2) < 1e-23


def test_the_static_series_holds_at_the_largest_argument():
    with mp.workdps(40):
        x = 200 * mpf(0.2)
        static = (mp.besselk(0, x) * mp.besseli(0, x) + mp.log(200) - mp.digamma(200.5)) / pi
        # The first term in kb, which leaves 1e-33.
        expected = static + 2 * mpf(1e-6) ** 2 / (pi * (4 * 200**2 - 1))
        assert error(loop.kernel(200, 1e-6, 0.2), expected) < 1e-30


@pytest.mark.parametrize(("n", "kb", "a_over_b"), [(0, 0.5, 0.125), (3, 4.0, 0.2)])
def test_exact_kernel_is_eqs_4_and_5_by_quadrature(n, kb, a_over_b):
    # Duffy's map of each half of the square cancels the singularity at its corner.
    nodes, weights = np.polynomial.legendre.leggauss(80)
    radial, slope = np.meshgrid((nodes + 1) * math.pi / 2, (nodes + 1) / 2)
    total = 0
    for t, u in ((radial, radial * slope), (radial * slope, radial)):
        r = 2 * np.hypot(np.sin(t / 2), a_over_b * np.sin(u / 2))
        total += weights @ (np.cos(n * t) * np.exp(-1j * kb * r) / r * radial) @ weights
    assert error(loop.exact_kernel(n, kb, a_over_b), total / (4 * math.pi)) < 1e-13


@pytest.mark.parametrize("n", [-3, -1, 0, 1, 2])
@pytest.mark.parametrize("theta", [0.7, 4.0])
def test_wave_coefficient_is_eq_11_of_the_wave_vectors(n, theta):
    with mp.workdps(25):
        kb, phi, psi = mpf(1.3), mpf(0.4), mpf(0.9)
        e_x = -cos(psi) * sin(phi) + sin(psi) * cos(theta) * cos(phi)
        e_y = cos(psi) * cos(phi) + sin(psi) * cos(theta) * sin(phi)

        def integrand(t):
            path = sin(theta) * (cos(phi) * cos(t) + sin(phi) * sin(t))
            return (e_y * cos(t) - e_x * sin(t)) * expj(kb * path + n * t)

        expected = sum(integrand(2 * pi * step / 48) for step in range(48)) / 48
        assert error(loop.wave_coefficient(n, kb, theta, phi, psi), expected) < 1e-22


def test_gap_admittance_is_the_mean_of_the_driven_current():
    case = (3e8, *PAPER, 0.08, 4)
    half = mpf(0.08) / 0.16 / 2
    mean = quad(lambda t: loop.driven_current(*case, t), [0, half], method="gauss-legendre") / half
    assert error(loop.gap_admittance(*case), mean) < 1e-14


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("lc_resonance", PAPER),
        ("kernel", (200, 10, 0.2)),
        ("kernel", (14, 10, 1e-4)),
        ("kernel", (40, 10, 0.01)),
        ("exact_kernel", (2, 10, 0.2)),
        ("exact_kernel", (200, 0.1, 0.2)),
        ("mode_admittance", (0, 300, *PAPER)),
        ("admittance", (2.9e9, *PAPER, 30)),
        ("wave_coefficient", (-200, 10, *WAVE)),
        ("load_currents", (3e8, *PAPER, 50 - 80j, *WAVE, 6)),
        ("current", (3e8, *PAPER, 1e25, *WAVE, 6, 0.0)),
        ("critical_load", (300, *PAPER, "real")),
        ("critical_load", (1e8, *PAPER, "magnitude")),
        ("resonance", (*PAPER, 0.01, 4, "parallel")),
        ("resonance", (0.16, 2e-5, 0.01, 4, "series")),
    ],
)
def test_doubling_the_precision_changes_nothing(name, arguments):
    with mp.workdps(50):
        got = getattr(loop, name)(*arguments)
    with mp.workdps(100):
        assert error(got, getattr(loop, name)(*arguments)) < mpf(10) ** -50


@pytest.mark.parametrize(
    ("name", "arguments", "expected", "limit"),
    [
        ("kernel", (0, 0.5, 0.125), 1.173268387562 - 0.459865205045j, 1e-12),
        ("kernel", (1, 0.5, 0.125), 0.741831503167 - 0.019814619300j, 1e-12),
        ("mode_admittance", (0, 1e8, *PAPER), 3.0137829e-5 - 3.5152535e-3j, 2e-8),
        ("mode_admittance", (1, 1e8, *PAPER), 1.7816530e-5 + 9.1644425e-4j, 2e-8),
        ("wave_coefficient", (2, 1.3, 0.7, 0.4, 0.9), -4.04831768e-4 + 0.165256478j, 4e-9),
        (
            "load_currents",
            (1e8, *PAPER, 200, math.pi / 2, 0, 0, 1),
            [343.036e-6 + 659.644e-6j, 46.275e-6 - 108.856e-6j],
            2e-6,
        ),
        (
            "load_currents",
            (1e8, 0.16, 0.002, 200, math.pi / 2, math.pi, math.pi, 19),
            [-153.6e-6 + 78.6e-6j, -252.0e-6 - 329.2e-6j],
            3e-4,
        ),
    ],
)
def test_values_computed_independently(name, arguments, expected, limit):
    assert error(getattr(loop, name)(*arguments), expected) < limit


def test_the_critical_load_tends_to_its_limit_with_the_modes_own_l_and_c():
    y_0, y_1 = (loop.mode_admittance(n, 300, *PAPER).imag for n in (0, 1))
    limit = sqrt(-1 / (y_0 * y_1)) / mpf(2) ** (mpf(7) / 6)
    assert error(loop.critical_load(300, *PAPER, "real"), limit) < 1e-10
