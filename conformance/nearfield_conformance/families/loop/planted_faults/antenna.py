"""Mistakes that a hurried implementer of the loop would make. The suite must catch each one."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from nearfield import loop

from nearfield_conformance.declare.fault import fault

from ...free_space import ETA, LIGHT_SPEED
from ..cases import EDGE_ON, loop_of
from ..closed_forms import electrical_size, halves
from ..operations import antenna as op

Kernel = Callable[[Any, float, float], Any]


def _static(n: Any, a_over_b: float) -> Any:
    return loop.kernel(n, 1e-6, a_over_b).real


def _omega_reversed(n: Any, kb: float, a_over_b: float) -> Any:
    right = loop.kernel(n, kb, a_over_b)
    return right + 2 * (_static(n, a_over_b) - right.real)


def _mode_from(kernel: Kernel, n: Any, case: dict[str, Any]) -> Any:
    kb, a_over_b = electrical_size(case), case["wire_radius"] / case["loop_radius"]
    lower, own, upper = (kernel(np.minimum(m, 200), kb, a_over_b) for m in (n - 1, n, n + 1))
    return np.where(n, 2, 1) / (1j * math.pi * ETA * (kb / 2 * (lower + upper) - n**2 / kb * own))


@fault(op.INDUCTANCE, "the constant 7/4 of a uniform current, not the 2 of a surface current")
def _(loop_radius: float, wire_radius: float) -> Any:
    return loop.inductance(loop_radius, wire_radius) + math.pi * 1e-7 * loop_radius


@fault(op.INDUCTANCE, "mu0 rounded to 1.256637e-6")
def _(**case: Any) -> Any:
    return loop.inductance(**case) * 1.256637 / 1.25663706127


@fault(op.CAPACITANCE, "eps0 rounded to 8.854e-12")
def _(**case: Any) -> Any:
    return loop.capacitance(**case) * 8.854 / 8.8541878188


@fault(op.CAPACITANCE, "eq. 37 used for a thin wire")
def _(loop_radius: float, wire_radius: float) -> Any:
    thin = wire_radius < 1e-3 * loop_radius
    return (loop.approximate_capacitance if thin else loop.capacitance)(loop_radius, wire_radius)


@fault(op.LC_RESONANCE, "the speed of light rounded to 2.998e8")
def _(**case: Any) -> Any:
    return loop.lc_resonance(**case) * 2.998e8 / LIGHT_SPEED


fault(op.KERNEL, "Omega's sign reversed, by taking Weber's E for it")(_omega_reversed)


@fault(op.KERNEL, "Euler's constant rounded to the 0.5772 that the paper prints")
def _(n: int, kb: float, a_over_b: float) -> Any:
    return loop.kernel(n, kb, a_over_b) + bool(n) * (0.5772 - np.euler_gamma) / math.pi


@fault(op.KERNEL, "C_n dropped as negligible beyond n = 100")
def _(n: int, kb: float, a_over_b: float) -> Any:
    return loop.kernel(n, kb, a_over_b) + (1 / (24 * math.pi * n**2) if abs(n) > 100 else 0)


@fault(op.KERNEL, "N_-n taken as the conjugate of N_n")
def _(n: int, kb: float, a_over_b: float) -> Any:
    right = loop.kernel(n, kb, a_over_b)
    return right.conjugate() if n < 0 else right


@fault(op.KERNEL, "the imaginary part left over from a difference with the real one")
def _(**case: Any) -> Any:
    right = loop.kernel(**case)
    return complex(right.real, (right.imag + right.real) - right.real)


@fault(op.KERNEL, "the quasi-static form used below kb = 1e-3")
def _(n: int, kb: float, a_over_b: float) -> Any:
    right = loop.kernel(n, kb, a_over_b)
    return complex(_static(n, a_over_b), right.imag) if kb < 1e-3 else right


@fault(op.MODE_ADMITTANCE, "the wave impedance taken as 120 pi")
def _(**case: Any) -> Any:
    return loop.mode_admittance(**case) * ETA / (120 * math.pi)


@fault(op.MODE_ADMITTANCE, "the factor 2 given to mode 1 only")
def _(n: int, **case: Any) -> Any:
    return loop.mode_admittance(n, **case) / (2 if n > 1 else 1)


@fault(op.MODE_ADMITTANCE, "a table of the kernel that ends at N_200, where Y_200 needs N_201")
def _(n: int, **case: Any) -> Any:
    return _mode_from(loop.kernel, n, case)


@fault(op.MODE_ADMITTANCE, "a tiny conductance flushed to zero")
def _(**case: Any) -> Any:
    right = loop.mode_admittance(**case)
    return right if right.real > 1e-15 * abs(right) else 1j * right.imag


@fault(op.ADMITTANCE, "Omega's sign reversed in the kernel")
def _(max_mode: int, **case: Any) -> Any:
    return _mode_from(_omega_reversed, np.arange(max_mode + 1), case).sum()


@fault(op.ADMITTANCE, "a sum that stops before max_mode")
def _(max_mode: int, **case: Any) -> Any:
    return loop.mode_admittance(np.arange(max_mode), **case).sum()


@fault(op.ADMITTANCE, "a sum silently capped at 128 modes")
def _(max_mode: int, **case: Any) -> Any:
    return loop.admittance(**case, max_mode=min(max_mode, 128))


@fault(op.ADMITTANCE, "a small loop's conductance taken from mode 0 alone")
def _(max_mode: int, **case: Any) -> Any:
    right = loop.admittance(**case, max_mode=max_mode)
    small = electrical_size(case) < 2e-4
    return complex(loop.mode_admittance(0, **case).real, right.imag) if small else right


@fault(op.WAVE_COEFFICIENT, "eq. 14 as it is printed, which is f_-n")
def _(n: int, **case: Any) -> Any:
    return loop.wave_coefficient(-n, **case)


@fault(op.WAVE_COEFFICIENT, "n J_n(z)/z set to zero on the axis")
def _(n: int, kb: float, theta: float, phi: float, psi: float) -> Any:
    if theta == 0:
        return math.cos(psi) * loop.wave_coefficient(n, kb, theta, phi, 0)
    return loop.wave_coefficient(n, kb, theta, phi, psi)


@fault(op.WAVE_COEFFICIENT, "sin theta taken as sqrt(1 - cos^2 theta)")
def _(theta: float, **case: Any) -> Any:
    return loop.wave_coefficient(theta=abs(math.remainder(theta, 2 * math.pi)), **case)


@fault(op.LOAD_CURRENTS, "the time factor exp(-iwt)")
def _(**case: Any) -> Any:
    return loop.load_currents(**case).conjugate()


@fault(op.LOAD_CURRENTS, "the load's reactance dropped")
def _(load: complex, **case: Any) -> Any:
    return loop.load_currents(load=load.real, **case)


@fault(op.LOAD_CURRENTS, "a short replaced by a microohm to avoid a division by zero")
def _(load: complex, **case: Any) -> Any:
    return loop.load_currents(load=load or 1e-6, **case)


@fault(op.LOAD_CURRENTS, "each mode loaded by itself, as if the loads did not couple them")
def _(load: complex, max_mode: int, theta: float, phi: float, psi: float, **case: Any) -> Any:
    n = np.arange(max_mode + 1)
    y = loop.mode_admittance(n, **case)
    f = loop.wave_coefficient([n, -n], electrical_size(case), theta, phi, psi).mean(axis=0)
    modes = 2 * math.pi * case["loop_radius"] * y * f / (1 + 2 * load * y)
    return [modes.sum(), modes @ (-1.0) ** n]


@fault(op.LOAD_CURRENTS, "modes in pairs, so that an even max_mode loses its last one")
def _(max_mode: int, **case: Any) -> Any:
    return loop.load_currents(**case, max_mode=max_mode - 1 + max_mode % 2)


@fault(op.CRITICAL_LOAD, "magnitudes compared whatever the criterion")
def _(criterion: str, **case: Any) -> Any:
    return loop.critical_load(**case, criterion="magnitude")


@fault(op.CRITICAL_LOAD, "a search that stops at a milliohm")
def _(**case: Any) -> Any:
    return np.round(loop.critical_load(**case), 3)


@fault(op.CRITICAL_LOAD, "a search that never looks above 1 kiloohm")
def _(**case: Any) -> Any:
    return np.minimum(loop.critical_load(**case), 1000.0)


@fault(op.GAP_ADMITTANCE, "the current at the gap's centre, not its mean")
def _(**case: Any) -> Any:
    return loop.driven_current(**case, azimuth=0.0)


@fault(op.GAP_ADMITTANCE, "a sum capped at the 200 modes of the ideal gap")
def _(max_mode: int, **case: Any) -> Any:
    return loop.gap_admittance(**case, max_mode=min(max_mode, 200))


@fault(op.DRIVEN_CURRENT, "numpy's sinc, which has a factor pi of its own")
def _(gap_width: float, max_mode: int, azimuth: float, **case: Any) -> Any:
    n = np.arange(min(max_mode, 200) + 1)
    weights = np.sinc(n * gap_width / (2 * case["loop_radius"])) * np.cos(n * azimuth)
    return loop.mode_admittance(n, **case) @ weights


@fault(op.CURRENT, "only the cosines of eq. 39 kept, which suit a wave along the gaps' line")
def _(azimuth: float, **case: Any) -> Any:
    return loop.current(**case, azimuth=[azimuth, -azimuth]).mean()


@fault(op.CURRENT, "the series taken in exp(+jn azimuth)")
def _(azimuth: float, **case: Any) -> Any:
    return loop.current(**case, azimuth=-azimuth)


@fault(op.RESONANCE, "the gap's width ignored")
def _(gap_width: float, **case: Any) -> Any:
    return loop.resonance(**case, gap_width=0.0)


@fault(op.RESONANCE, "the nearest point of a sweep in steps of 1 kHz")
def _(**case: Any) -> Any:
    return np.round(loop.resonance(**case), -3)


@fault(op.EXACT_KERNEL, "the thin-wire kernel used below a/b = 0.01")
def _(n: int, kb: float, a_over_b: float) -> Any:
    return (loop.kernel if a_over_b < 0.01 else loop.exact_kernel)(n, kb, a_over_b)


@fault(op.EXACT_KERNEL, "only the static part averaged around the wire")
def _(n: int, kb: float, a_over_b: float) -> Any:
    dynamic = loop.kernel(n, kb, a_over_b) - _static(n, a_over_b)
    return loop.exact_kernel(n, 1e-6, a_over_b).real + dynamic


fault(op.APPROXIMATE_INDUCTANCE, "eq. 26 in place of eq. 27")(loop.inductance)


@fault(op.APPROXIMATE_CAPACITANCE, "a logarithm to base 10")
def _(**case: Any) -> Any:
    return loop.approximate_capacitance(**case) * math.log(10)


@fault(op.APPROXIMATE_CURRENTS, "eqs. 44 and 45 in place of their approximations")
def _(**case: Any) -> Any:
    return halves(loop.load_currents(**case, **EDGE_ON, max_mode=1))


@fault(op.APPROXIMATE_CURRENTS, "Y_1 replaced by j omega C")
def _(**case: Any) -> Any:
    frequency, b, a = loop_of(case).values()
    electric = 2j * math.pi**2 * frequency * b * loop.capacitance(b, a)
    return [loop.approximate_currents(**case)[0], electric]
