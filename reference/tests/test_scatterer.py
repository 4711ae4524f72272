"""The reference against the integrals that define it, and against itself at twice the digits."""

import pytest
from mpmath import diff, expj, hypot, inf, j, mp, mpc, mpf, pi, quad, sign, sin
from nearfield_reference import scatterer
from nearfield_reference.constants import eta_0
from nearfield_reference.scatterer.algebra import solve, toeplitz_inverse
from nearfield_reference.scatterer.spline import Spline
from nearfield_reference.scatterer.wire import Wire

ONE_METRE = 299_792_458
WIRE = (ONE_METRE, 0.625, 0.0078125, 4)
PORTS = (*WIRE, [0.2, -0.11], 0.05)
SEEN = (*PORTS, [1e-20, 0, 0.5], "x")
STATES = [[0, 0], [inf, 50], [30j, inf], [5, 0]]
NETWORK = ([[0.02, 0.003j], [0.001, 0.01j]], [1, 2j], STATES)
SAMPLES = [1, 2j, -1, 0.5, 1j, 3, -2j]


def basis(wire, n):
    return lambda z: sin(wire.k * max(wire.d - abs(z - wire.nodes[n]), 0)) / sin(wire.kd)


def flat(values):
    return [x for value in values for x in flat(value)] if isinstance(values, list) else [values]


def assert_close(got, expected, tolerance):
    got, expected = mp.matrix(flat(got)), mp.matrix(flat(expected))
    assert mp.norm(got - expected) <= tolerance * mp.norm(expected)


@pytest.mark.parametrize("n", [1, 2, 4])
def test_impedance_is_the_mixed_potential_integral(n):
    # Z = j eta/(4 pi k) times the double integral of (k^2 f f - f' f') G, by the offset u = z - z'.
    wire = Wire(*WIRE)
    k, d = wire.k, wire.d

    def overlap(u):
        def integrand(z):
            first, second = k * (d - abs(z)), k * (d - abs(z - u))
            return sin(first) * sin(second) - sign(z) * sign(z - u) * mp.cos(first) * mp.cos(second)

        low, high = max(-d, u - d), min(d, u + d)
        breaks = sorted({low, high, *(z for z in (0, u) if low < z < high)})
        return quad(integrand, breaks, method="gauss-legendre", maxdegree=2)

    def weighted(u):
        r = hypot(u + (n - 1) * d, wire.a)
        return overlap(u) * expj(-k * r) / r

    near_peak = (-(n - 1) * d + side * d / 2**level for side in (-1, 1) for level in range(1, 6))
    breaks = sorted({*(d * step for step in range(-2, 3)), *(u for u in near_peak if u > -2 * d)})
    integral = quad(weighted, breaks, method="gauss-legendre", maxdegree=3)
    expected = j * eta_0() * k / (4 * pi * sin(wire.kd) ** 2) * integral
    assert_close(scatterer.wire_impedance(*WIRE)[n - 1], expected, 1e-11)


def test_tested_fields_and_gaps_are_their_integrals():
    with mp.workdps(25):
        wire = Wire(*WIRE)
        spline, f, span = wire.spline(SAMPLES), basis(wire, 2), wire.nodes[1:4]
        breaks = sorted({*span, *(z for z in spline.knots if span[0] < z < span[-1])})
        assert_close(wire.tested_spline(spline)[1], quad(lambda z: f(z) * spline(z), breaks), 1e-20)
        wave = quad(lambda z: f(z) * expj(wire.k * z / 4), span)
        assert_close(wire.tested_wave(mpf(0.25))[1], wave, 1e-20)
        mean = quad(f, [-0.125, span[1], 0]) / 0.125
        assert_close(wire.gap(mpf(-0.0625), mpf(0.125))[1], mean, 1e-20)


@pytest.mark.parametrize("axis", range(3))
def test_radiated_field_comes_from_the_vector_potential(axis):
    wire, point = Wire(*WIRE), (0.25, -0.125, 0.375)

    def potential(x, y, z):
        def integrand(source):
            r = hypot(hypot(x, y), z - source)
            return basis(wire, 2)(source) * expj(-wire.k * r) / (4 * pi * r)

        return quad(integrand, wire.nodes[1:4], method="gauss-legendre")

    orders = [int(axis == 0), int(axis == 1), 1 + int(axis == 2)]
    curl_curl = diff(potential, point, orders) + (axis == 2) * wire.k**2 * potential(*point)
    assert_close(wire.radiated(point, "xyz"[axis])[1], -j * eta_0() / wire.k * curl_curl, 1e-12)


@pytest.mark.parametrize("size", [1, 2, 3, 6, 7])
def test_toeplitz_inverse_and_elimination_agree_with_mpmath(size):
    row = [mpc(1 + n, 3 - n**2) / (1 + n**2) for n in range(size)]
    matrix = [[row[abs(m - n)] for n in range(size)] for m in range(size)]
    assert_close(toeplitz_inverse(row), (mp.matrix(matrix) ** -1).tolist(), 1e-13)
    right = [mpc(n, 1) for n in range(size)]
    assert_close(solve(matrix, right, 0), list(mp.lu_solve(matrix, right)), 1e-13)


@pytest.mark.parametrize("count", [2, 3, 4, 7])
def test_spline_is_exact_for_the_polynomial_that_its_knots_allow(count):
    def polynomial(z):
        return (z - 0.3j) ** min(3, count - 1)

    knots = [mpf(n) ** 1.5 for n in range(count)]
    spline, points = Spline(knots, list(map(polynomial, knots))), [mpf(-1), mpf(0.4), mpf(20)]
    assert_close(list(map(spline, points)), list(map(polynomial, points)), 1e-12)


CALLS = {
    "wire_impedance": (ONE_METRE, 0.005, 1e-7, 4),
    "plane_wave_current": (*WIRE, 1e-9, [0.1]),
    "induced_current": (ONE_METRE, 0.005, 1e-4, 4, [0.001], 1e-20, SAMPLES * 9),
    "port_admittance": PORTS,
    "coupling": SEEN,
    "scattered_field": (*SEEN, STATES, SAMPLES),
    "diode_impedance": (1e9, 1, 1e-9, 1e4, 1e-13),
    "mounted_load": (-630j, 1, 620j),
    "load_voltages": (NETWORK[0], STATES[1], [1, 2j]),
    "state_matrix": NETWORK,
    "condition_number": NETWORK,
    "port_currents": (*NETWORK, SAMPLES[:4]),
    "fit_currents": (*NETWORK, SAMPLES[:4], 0.1),
    "interpolate_current": (1, [0.2, -0.11], [1, 2j], [0.4], "spline"),
    "incident_field": (*WIRE[:3], SAMPLES),
    "fit_field": (*SEEN, STATES, SAMPLES[:4], 2, 0, [0.1]),
}


@pytest.mark.parametrize("name", scatterer.__all__)
def test_doubling_the_precision_changes_none_of_fifty_digits(name):
    with mp.workdps(50):
        coarse = getattr(scatterer, name)(*CALLS[name])
    with mp.workdps(100):
        assert_close(coarse, getattr(scatterer, name)(*CALLS[name]), 1e-50)


def test_the_papers_wire_carries_what_other_codes_find():
    # nec2c and momwire give 0.2263 - 0.9090j mA. This mesh is 1.6e-3 short of converged.
    current = scatterer.plane_wave_current(ONE_METRE, 5, 1e-3, 209, pi / 2, [0])
    assert_close(current, [mpc(0.2263e-3, -0.9090e-3)], 2e-3)
