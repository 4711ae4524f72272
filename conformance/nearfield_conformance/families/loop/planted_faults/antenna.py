"""Mistakes that a hurried implementer of the loop would make. The suite must catch each one.

Each fault is the library, `nearfield.loop`, with one mistake added.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from nearfield import loop

from nearfield_conformance.declare.fault import fault
from nearfield_conformance.declare.parameters import Arguments

from ...free_space import ETA, LIGHT_SPEED
from ..cases import EDGE_ON
from ..closed_forms import electrical_size, halves
from ..operations import antenna

# N_n as a function of n, kb and a/b.
Kernel = Callable[[Any, float, float], Any]


def _static_kernel(n: Any, a_over_b: float) -> Any:
    """N_n without the integral D_n, which is negligible at the smallest kb."""
    return loop.kernel(n, 1e-6, a_over_b).real


def _kernel_with_omega_reversed(n: Any, kb: float, a_over_b: float) -> Any:
    """The integral of Omega is the whole difference between Re N_n and its static value."""
    correct = loop.kernel(n, kb, a_over_b)
    return correct + 2 * (_static_kernel(n, a_over_b) - correct.real)


def _mode_admittance_from(kernel: Kernel, n: Any, case: Arguments) -> Any:
    """Y_n by Kanda's eqs. 3, 17 and 18, from a table of the kernel that ends at N_200."""
    kb = electrical_size(case)
    a_over_b = case["wire_radius"] / case["loop_radius"]
    lower, own, upper = (kernel(np.minimum(m, 200), kb, a_over_b) for m in (n - 1, n, n + 1))
    a_n = kb / 2 * (lower + upper) - n**2 / kb * own
    return np.where(n == 0, 1, 2) / (1j * math.pi * ETA * a_n)


@fault(antenna.INDUCTANCE, "the constant 7/4 of a uniform current, not the 2 of a surface current")
def _(loop_radius: float, wire_radius: float) -> Any:
    internal_inductance = math.pi * 1e-7 * loop_radius  # mu0 b/4
    return loop.inductance(loop_radius, wire_radius) + internal_inductance


@fault(antenna.INDUCTANCE, "mu0 rounded to 1.256637e-6")
def _(**case: Any) -> Any:
    return loop.inductance(**case) * 1.256637 / 1.25663706127


@fault(antenna.CAPACITANCE, "eps0 rounded to 8.854e-12")
def _(**case: Any) -> Any:
    return loop.capacitance(**case) * 8.854 / 8.8541878188


@fault(antenna.CAPACITANCE, "eq. 37 used for a thin wire")
def _(loop_radius: float, wire_radius: float) -> Any:
    if wire_radius < 1e-3 * loop_radius:
        return loop.approximate_capacitance(loop_radius, wire_radius)
    return loop.capacitance(loop_radius, wire_radius)


@fault(antenna.LC_RESONANCE, "the speed of light rounded to 2.998e8")
def _(**case: Any) -> Any:
    return loop.lc_resonance(**case) * 2.998e8 / LIGHT_SPEED


@fault(antenna.KERNEL, "Omega's sign reversed, by taking Weber's E for it")
def _(**case: Any) -> Any:
    return _kernel_with_omega_reversed(**case)


@fault(antenna.KERNEL, "Euler's constant rounded to the 0.5772 that the paper prints")
def _(n: int, kb: float, a_over_b: float) -> Any:
    correct = loop.kernel(n, kb, a_over_b)
    # The constant enters through C_n (eq. 8), which N_0 lacks.
    return correct if n == 0 else correct + (0.5772 - np.euler_gamma) / math.pi


@fault(antenna.KERNEL, "C_n dropped as negligible beyond n = 100")
def _(n: int, kb: float, a_over_b: float) -> Any:
    correct = loop.kernel(n, kb, a_over_b)
    # For large n, C_n is -1/(24 n^2).
    return correct + 1 / (24 * math.pi * n**2) if abs(n) > 100 else correct


@fault(antenna.KERNEL, "N_-n taken as the conjugate of N_n")
def _(n: int, kb: float, a_over_b: float) -> Any:
    correct = loop.kernel(n, kb, a_over_b)
    return correct.conjugate() if n < 0 else correct


@fault(
    antenna.KERNEL,
    "the imaginary part found as a small difference of numbers the size of the real part",
)
def _(**case: Any) -> Any:
    correct = loop.kernel(**case)
    return complex(correct.real, (correct.imag + correct.real) - correct.real)


@fault(antenna.KERNEL, "the quasi-static form used below kb = 1e-3")
def _(n: int, kb: float, a_over_b: float) -> Any:
    correct = loop.kernel(n, kb, a_over_b)
    return complex(_static_kernel(n, a_over_b), correct.imag) if kb < 1e-3 else correct


@fault(antenna.MODE_ADMITTANCE, "the wave impedance taken as 120 pi")
def _(**case: Any) -> Any:
    return loop.mode_admittance(**case) * ETA / (120 * math.pi)


@fault(antenna.MODE_ADMITTANCE, "the factor 2 given to mode 1 only")
def _(n: int, **case: Any) -> Any:
    return loop.mode_admittance(n, **case) / (2 if n > 1 else 1)


@fault(antenna.MODE_ADMITTANCE, "a table of the kernel that ends at N_200, where Y_200 needs N_201")
def _(n: int, **case: Any) -> Any:
    return _mode_admittance_from(loop.kernel, n, case)


@fault(antenna.MODE_ADMITTANCE, "a tiny conductance flushed to zero")
def _(**case: Any) -> Any:
    correct = loop.mode_admittance(**case)
    return correct if correct.real > 1e-15 * abs(correct) else 1j * correct.imag


@fault(antenna.ADMITTANCE, "Omega's sign reversed in the kernel")
def _(max_mode: int, **case: Any) -> Any:
    return _mode_admittance_from(_kernel_with_omega_reversed, np.arange(max_mode + 1), case).sum()


@fault(antenna.ADMITTANCE, "a sum that stops before max_mode")
def _(max_mode: int, **case: Any) -> Any:
    return loop.mode_admittance(np.arange(max_mode), **case).sum()


@fault(antenna.ADMITTANCE, "a sum silently capped at 128 modes")
def _(max_mode: int, **case: Any) -> Any:
    return loop.admittance(**case, max_mode=min(max_mode, 128))


@fault(antenna.ADMITTANCE, "a small loop's conductance taken from mode 0 alone")
def _(max_mode: int, **case: Any) -> Any:
    correct = loop.admittance(**case, max_mode=max_mode)
    small = electrical_size(case) < 2e-4
    return complex(loop.mode_admittance(0, **case).real, correct.imag) if small else correct


@fault(antenna.WAVE_COEFFICIENT, "eq. 14 as it is printed, which is f_-n")
def _(n: int, **case: Any) -> Any:
    return loop.wave_coefficient(-n, **case)


@fault(antenna.WAVE_COEFFICIENT, "n J_n(z)/z set to zero on the axis")
def _(n: int, kb: float, theta: float, phi: float, psi: float) -> Any:
    if theta == 0:
        return math.cos(psi) * loop.wave_coefficient(n, kb, theta, phi, 0)
    return loop.wave_coefficient(n, kb, theta, phi, psi)


@fault(antenna.WAVE_COEFFICIENT, "sin theta taken as sqrt(1 - cos^2 theta)")
def _(theta: float, **case: Any) -> Any:
    from_0_to_pi = abs(math.remainder(theta, 2 * math.pi))  # the same cosine, and no negative sine
    return loop.wave_coefficient(theta=from_0_to_pi, **case)


@fault(antenna.LOAD_CURRENTS, "the time factor exp(-iwt)")
def _(**case: Any) -> Any:
    return loop.load_currents(**case).conjugate()


@fault(antenna.LOAD_CURRENTS, "the load's reactance dropped")
def _(load: complex, **case: Any) -> Any:
    return loop.load_currents(load=load.real, **case)


@fault(antenna.LOAD_CURRENTS, "a short replaced by a microohm to avoid a division by zero")
def _(load: complex, **case: Any) -> Any:
    return loop.load_currents(load=1e-6 if load == 0 else load, **case)


@fault(antenna.LOAD_CURRENTS, "each mode loaded by itself, as if the loads did not couple them")
def _(load: complex, max_mode: int, theta: float, phi: float, psi: float, **case: Any) -> Any:
    n = np.arange(max_mode + 1)
    y_n = loop.mode_admittance(n, **case)
    # The mean of f_n and f_-n.
    f_n = loop.wave_coefficient([n, -n], electrical_size(case), theta, phi, psi).mean(axis=0)
    mode_currents = 2 * math.pi * case["loop_radius"] * y_n * f_n / (1 + 2 * load * y_n)
    signs_at_pi = np.where(n % 2 == 0, 1.0, -1.0)
    return [mode_currents.sum(), mode_currents @ signs_at_pi]


@fault(antenna.LOAD_CURRENTS, "modes in pairs, so that an even max_mode loses its last one")
def _(max_mode: int, **case: Any) -> Any:
    last_odd_mode = max_mode - 1 if max_mode % 2 == 0 else max_mode
    return loop.load_currents(**case, max_mode=last_odd_mode)


@fault(antenna.CRITICAL_LOAD, "magnitudes compared whatever the criterion")
def _(criterion: str, **case: Any) -> Any:
    return loop.critical_load(**case, criterion="magnitude")


@fault(antenna.CRITICAL_LOAD, "a search that stops at a milliohm")
def _(**case: Any) -> Any:
    return np.round(loop.critical_load(**case), decimals=3)


@fault(antenna.CRITICAL_LOAD, "a search that never looks above 1 kiloohm")
def _(**case: Any) -> Any:
    return np.minimum(loop.critical_load(**case), 1000.0)


@fault(antenna.GAP_ADMITTANCE, "the current at the gap's centre, not its mean")
def _(**case: Any) -> Any:
    return loop.driven_current(**case, azimuth=0.0)


@fault(antenna.GAP_ADMITTANCE, "a sum capped at the 200 modes of the ideal gap")
def _(max_mode: int, **case: Any) -> Any:
    return loop.gap_admittance(**case, max_mode=min(max_mode, 200))


@fault(antenna.DRIVEN_CURRENT, "numpy's sinc, which has a factor pi of its own")
def _(gap_width: float, max_mode: int, azimuth: float, **case: Any) -> Any:
    n = np.arange(min(max_mode, 200) + 1)
    weights = np.sinc(n * gap_width / (2 * case["loop_radius"])) * np.cos(n * azimuth)
    return loop.mode_admittance(n, **case) @ weights


@fault(antenna.CURRENT, "only the cosines of eq. 39 kept, which suit a wave along the gaps' line")
def _(azimuth: float, **case: Any) -> Any:
    return loop.current(**case, azimuth=[azimuth, -azimuth]).mean()


@fault(antenna.CURRENT, "the series taken in exp(+jn azimuth)")
def _(azimuth: float, **case: Any) -> Any:
    return loop.current(**case, azimuth=-azimuth)


@fault(antenna.RESONANCE, "the gap's width ignored")
def _(gap_width: float, **case: Any) -> Any:
    return loop.resonance(**case, gap_width=0.0)


@fault(antenna.RESONANCE, "the nearest point of a sweep in steps of 1 kHz")
def _(**case: Any) -> Any:
    return np.round(loop.resonance(**case), decimals=-3)


@fault(antenna.EXACT_KERNEL, "the thin-wire kernel used below a/b = 0.01")
def _(n: int, kb: float, a_over_b: float) -> Any:
    if a_over_b < 0.01:
        return loop.kernel(n, kb, a_over_b)
    return loop.exact_kernel(n, kb, a_over_b)


@fault(antenna.EXACT_KERNEL, "only the static part averaged around the wire")
def _(n: int, kb: float, a_over_b: float) -> Any:
    dynamic = loop.kernel(n, kb, a_over_b) - _static_kernel(n, a_over_b)
    return loop.exact_kernel(n, 1e-6, a_over_b).real + dynamic


@fault(antenna.APPROXIMATE_INDUCTANCE, "eq. 26 in place of eq. 27")
def _(**case: Any) -> Any:
    return loop.inductance(**case)


@fault(antenna.APPROXIMATE_CAPACITANCE, "a logarithm to base 10")
def _(**case: Any) -> Any:
    return loop.approximate_capacitance(**case) * math.log(10)


@fault(antenna.APPROXIMATE_CURRENTS, "eqs. 44 and 45 in place of their approximations")
def _(**case: Any) -> Any:
    return halves(loop.load_currents(**case, **EDGE_ON, max_mode=1))


@fault(antenna.APPROXIMATE_CURRENTS, "Y_1 replaced by j omega C")
def _(frequency: float, loop_radius: float, wire_radius: float, load: complex) -> Any:
    half_sum, _ = loop.approximate_currents(frequency, loop_radius, wire_radius, load)
    capacitance = loop.capacitance(loop_radius, wire_radius)
    half_difference = 2j * math.pi**2 * frequency * loop_radius * capacitance  # pi b j omega C
    return [half_sum, half_difference]
