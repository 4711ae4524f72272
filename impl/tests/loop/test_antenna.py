"""What the suite's one-case calls do not reach: arrays, blocks, extremes and error messages."""

import math

import numpy as np
import pytest
from nearfield import DomainError, loop

HERTZ_PER_KB = 299_792_458 / (2 * math.pi * 0.16)
FREQUENCY, RADII, WAVE = (
    [1e5, 1e8, 2e9],
    ([0.16, 0.1, 0.2], [0.002, 0.001, 1e-4]),
    ([1, 0, -2],) * 3,
)
LOAD, MODES, GAP, AZIMUTH = [0, 200, 5 - 9j], [7, 1, 30], [0, 0.01, 0.1], [0.3, 2.0, -4.0]
KERNEL = ([0, -3, 40], [1e-6, 0.5, 10], [0.2, 1e-4, 0.01])
# Three values for each argument.
ARGUMENTS = {
    "inductance": RADII,
    "capacitance": RADII,
    "lc_resonance": RADII,
    "approximate_inductance": RADII,
    "approximate_capacitance": RADII,
    "kernel": KERNEL,
    "exact_kernel": KERNEL,
    "wave_coefficient": (*KERNEL[:2], *WAVE),
    "mode_admittance": ([0, 3, 40], FREQUENCY, *RADII),
    "admittance": (FREQUENCY, *RADII, MODES),
    "gap_admittance": (FREQUENCY, *RADII, GAP, MODES),
    "driven_current": (FREQUENCY, *RADII, GAP, MODES, AZIMUTH),
    "load_currents": (FREQUENCY, *RADII, LOAD, *WAVE, MODES),
    "current": (FREQUENCY, *RADII, LOAD, *WAVE, MODES, AZIMUTH),
    "approximate_currents": (FREQUENCY, *RADII, [1, 200, 5 - 9j]),
    "critical_load": ([1e5, 1e7, 8e7], *RADII),
    "resonance": (*RADII, GAP, MODES),
}
WORDS = {"critical_load": ["real"], "resonance": ["series"]}


def call(name, arguments):
    return getattr(loop, name)(*arguments, *WORDS.get(name, []))


@pytest.mark.parametrize("name", ARGUMENTS)
def test_each_argument_broadcasts_by_itself(name):
    middle = [values[1] for values in ARGUMENTS[name]]
    for at, values in enumerate(ARGUMENTS[name]):
        each = [call(name, [*middle[:at], value, *middle[at + 1 :]]) for value in values]
        together = call(name, [*middle[:at], values, *middle[at + 1 :]])
        np.testing.assert_allclose(together, each, rtol=1e-12, strict=True)


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments_broadcast_together_over_two_axes(name):
    first, *others = ARGUMENTS[name]
    each = [[call(name, [value, *rest]) for rest in zip(*others, strict=True)] for value in first]
    together = call(name, [np.reshape(first, (3, 1)), *others])
    np.testing.assert_allclose(together, each, rtol=1e-12, atol=1e-300, strict=True)


@pytest.mark.parametrize("name", ARGUMENTS)
def test_scalars_give_scalars_and_nothing_gives_nothing(name):
    middle = [values[1] for values in ARGUMENTS[name]]
    one = call(name, middle)
    assert isinstance(one, np.generic) or one.shape == (2,)
    none = call(name, [[], *middle[1:]])
    assert (none.shape, none.dtype) == ((0, *one.shape), one.dtype)


def test_a_sweep_of_many_blocks_keeps_the_tiny_conductance():
    kb = np.geomspace(1e-6, 10, 5000)
    sweep = loop.admittance(kb * HERTZ_PER_KB, 0.16, 0.002, 20)
    each = np.array([loop.admittance(size * HERTZ_PER_KB, 0.16, 0.002, 20) for size in kb[::97]])
    np.testing.assert_allclose(sweep[::97].real, each.real, rtol=1e-13)
    np.testing.assert_allclose(sweep[::97].imag, each.imag, rtol=1e-12)


def test_a_high_mode_keeps_its_conductance():
    n, kb = 12, 1e-5
    impedance = 1 / loop.mode_admittance(n, kb * HERTZ_PER_KB, 0.16, 0.002)
    multipole = (
        math.pi * 376.730313412 / 2 * n * (n + 1) * kb ** (2 * n) / math.factorial(2 * n + 1)
    )
    assert impedance.real == pytest.approx(multipole, rel=1e-9, abs=0)


def test_the_largest_load_is_an_open_circuit():
    def voltages(load):
        return loop.load_currents(1e8, 0.16, 0.002, load, 1, 0.4, 0.7, 9) * load

    np.testing.assert_allclose(voltages(1e300), voltages(1e20), rtol=1e-12)
    around = loop.current(1e8, 0.16, 0.002, [1e20, 1.7e308 + 1.7e308j], 1, 0.4, 0.7, 9, 1.0)
    assert around[1] == pytest.approx(around[0], rel=1e-12, abs=0)


def test_the_current_in_a_large_load_keeps_its_digits():
    case = (1e8, 0.16, 0.002, 1e12, 1, 0.4, 0.7, 9)
    assert loop.current(*case, 0.0) == pytest.approx(loop.load_currents(*case)[0], rel=1e-13, abs=0)


@pytest.mark.parametrize(("kind", "thickest", "zeros"), [("parallel", 0.2, 1), ("series", 0.02, 2)])
def test_a_resonance_is_the_first_or_second_zero_in_every_corner(kind, thickest, zeros):
    wire, gap, modes = np.ix_([1.6e-5, 0.16 * thickest], [0, 0.02, 0.16], [1, 2, 200])
    found = loop.resonance(0.16, wire, gap, modes, kind)
    shares = np.r_[np.linspace(0.01, 1 - 1e-12, 60), 1 + 1e-12][:, None, None, None]
    signs = np.sign(loop.gap_admittance(found * shares, 0.16, wire, gap, modes).imag)
    assert (signs[-1] == -signs[-2]).all()
    assert (np.count_nonzero(np.diff(signs, axis=0), axis=0) == zeros).all()


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("inductance", (0.16, 0.08), r"wire_radius must keep .* 0\.0001 to 0\.2; got 0\.5"),
        ("inductance", ([0.1, 0.2], [1e-3] * 3), "wire_radius must broadcast"),
        (
            "admittance",
            (1e8, 0.16, 0.02, 2.5),
            "max_mode must be an integer from 1 to 200; got 2.5",
        ),
        ("admittance", ([1e8] * 2, 0.16, 0.02, [1, 2, 3]), "max_mode must broadcast"),
        ("admittance", (1e308, 10, 0.02, 2), "frequency must keep kb"),
        ("critical_load", (2e8, 0.16, 0.02), "frequency must keep kb .* to 0.34"),
        ("resonance", (0.16, 0.02, 0, 20), "at most 0.02 for a series resonance; got 0.125"),
    ],
)
def test_an_error_names_the_parameter_the_rule_and_the_value(name, arguments, message):
    with pytest.raises(DomainError, match=message):
        call(name, arguments)
