"""The operations of the loop itself. docs/methods/loop.md gives their formulas.

The loop has the radius b and the wire radius a. It lies in z = 0, with gaps at phi = 0 and pi.
"""

import math
from dataclasses import replace

from nearfield_conformance.declare.operation import Operation, Result
from nearfield_conformance.declare.parameters import Choice, Complex, Integer, Per, Real

from ...free_space import LIGHT_SPEED
from ..domains import LOAD_IS_NO_SHORT, RESONANCE_EXISTS, ask_for_existing_resonance

_HERTZ_METRES_PER_KB = LIGHT_SPEED / (2 * math.pi)


def angle(name: str, meaning: str) -> Real:
    """An angle of any size. Cases are drawn from a little over one turn either way."""
    return Real(name, meaning, "rad", typical=(-7, 7))


LOOP_RADIUS = Real("loop_radius", "b, the radius of the wire's axis", "m", low=1e-4, high=10)
WIRE_RADIUS = Real(
    "wire_radius",
    "a, the radius of the wire",
    "m",
    low=1e-4,
    high=0.2,
    per=Per("a_over_b", lambda arguments: arguments["loop_radius"]),
)
FREQUENCY = Real(
    "frequency",
    "the frequency; kb is the circumference in wavelengths",
    "Hz",
    low=1e-6,
    high=10,
    per=Per("kb", lambda arguments: _HERTZ_METRES_PER_KB / arguments["loop_radius"]),
)
GAP_WIDTH = Real(
    "gap_width",
    "the arc over which the driving field is uniform; 0 is an ideal gap",
    "m",
    low=0,
    high=1,
    per=Per("gap_over_b", lambda arguments: arguments["loop_radius"]),
)
MODE = Integer("n", "the Fourier mode", low=-200, high=200)
KB = Real("kb", "the circumference in wavelengths", "", low=1e-6, high=10)
A_OVER_B = Real("a_over_b", "the wire's radius over the loop's", "", low=1e-4, high=0.2)
MAX_MODE = Integer("max_mode", "the last mode of the sum", low=1, high=200, typical=(1, 24))
# The sum for a finite gap converges, so it is worth carrying much further.
GAP_MAX_MODE = replace(MAX_MODE, high=2000)
LOAD = Complex("load", "the impedance in each gap", "ohm", typical=(1e-2, 1e6), passive=True)
WAVE_ANGLES = (
    angle("theta", "the polar angle from which the wave of 1 V/m arrives"),
    angle("phi", "the azimuth from which it arrives"),
    angle("psi", "its polarisation: cos psi phi_hat + sin psi theta_hat"),
)
AZIMUTH = angle("azimuth", "the place on the loop, from the gap at 0")
RADII = (LOOP_RADIUS, WIRE_RADIUS)

INDUCTANCE = Operation(
    "loop.inductance",
    "The quasi-static inductance, mu0 b (ln(8b/a) - 2).",
    "Kanda, eq. 26",
    RADII,
    Result("L", "H"),
)
CAPACITANCE = Operation(
    "loop.capacitance",
    "The quasi-static capacitance of the dipole mode, 2 eps0 b/(ln(8b/a) - 2).",
    "Kanda, eq. 36",
    RADII,
    Result("C", "F"),
)
LC_RESONANCE = Operation(
    "loop.lc_resonance",
    "The frequency 1/(2 pi sqrt(LC)) at which loop.inductance and loop.capacitance resonate.",
    "Kanda, section III",
    RADII,
    Result("the frequency", "Hz"),
)
KERNEL = Operation(
    "loop.kernel",
    "A Fourier coefficient of Wu's thin-wire kernel.",
    "Kanda, eqs. 6 to 8",
    (MODE, KB, A_OVER_B),
    Result("N_n", "", complex=True),
)
MODE_ADMITTANCE = Operation(
    "loop.mode_admittance",
    "The admittance of modes n and -n together: 1/(j pi eta a_0) for n = 0, and otherwise "
    "2/(j pi eta a_n).",
    "Kanda, eqs. 3, 17 and 18",
    (replace(MODE, low=0), FREQUENCY, *RADII),
    Result("Y_n", "S", complex=True),
)
ADMITTANCE = Operation(
    "loop.admittance",
    "The admittance at one ideal gap, Y_0 + ... + Y_max_mode.",
    "Kanda, eq. 16",
    (FREQUENCY, *RADII, MAX_MODE),
    Result("Y", "S", complex=True),
)
WAVE_COEFFICIENT = Operation(
    "loop.wave_coefficient",
    "The coefficient of exp(-jn azimuth) in a plane wave's field along the wire.",
    "Kanda, eqs. 10 to 14",
    (MODE, KB, *WAVE_ANGLES),
    Result("f_n", "", complex=True),
)
LOAD_CURRENTS = Operation(
    "loop.load_currents",
    "The currents along +phi in two equal loads, under a plane wave of 1 V/m peak.",
    "Kanda, eqs. 42 to 45",
    (FREQUENCY, *RADII, LOAD, *WAVE_ANGLES, MAX_MODE),
    Result("[I(0), I(pi)]", "A", complex=True, shape=(2,)),
)
CRITICAL_LOAD = Operation(
    "loop.critical_load",
    "The resistance at which the half sum and half difference of the load currents are equal in "
    "size, for max_mode = 1, theta = pi/2 and phi = psi = 0.",
    "Kanda, section III",
    (
        replace(FREQUENCY, high=0.34),  # kb of the paper's loop at just over 100 MHz
        *RADII,
        Choice(
            "criterion",
            "what is to be equal: the sizes of the real parts, or the magnitudes",
            ("real", "magnitude"),
        ),
    ),
    Result("the resistance", "ohm"),
)

GAP_ADMITTANCE = Operation(
    "loop.gap_admittance",
    "The mean current in one finite gap over its voltage: the sum of Y_n (sin x/x)^2, with "
    "x = n gap_width/(2b), from n = 0 to max_mode.",
    "Kanda, eq. 16, for a gap of finite width",
    (FREQUENCY, *RADII, GAP_WIDTH, GAP_MAX_MODE),
    Result("Y", "S", complex=True),
)
DRIVEN_CURRENT = Operation(
    "loop.driven_current",
    "The current for one volt across one finite gap: the sum of Y_n cos(n azimuth) sin x/x, with "
    "x = n gap_width/(2b), from n = 0 to max_mode.",
    "Kanda, eqs. 9 and 15",
    (FREQUENCY, *RADII, GAP_WIDTH, GAP_MAX_MODE, AZIMUTH),
    Result("I(azimuth) per volt", "S", complex=True),
)
CURRENT = Operation(
    "loop.current",
    "The current along +phi anywhere on the doubly loaded loop, under a plane wave of 1 V/m peak, "
    "with the modes from -max_mode to max_mode.",
    "Kanda, eqs. 38 to 41",
    (*LOAD_CURRENTS.parameters, AZIMUTH),
    Result("I(azimuth)", "A", complex=True),
)


RESONANCE = Operation(
    "loop.resonance",
    "A frequency at which the susceptance of loop.gap_admittance is zero.",
    "Kanda, section III",
    (
        *RADII,
        GAP_WIDTH,
        MAX_MODE,
        Choice(
            "kind",
            "the first zero, at kb from 0.3 to 0.6, or the second, at kb from 1 to 1.15",
            ("parallel", "series"),
        ),
    ),
    Result("the frequency", "Hz"),
    rules=(RESONANCE_EXISTS,),
    adjust=ask_for_existing_resonance,
)
EXACT_KERNEL = Operation(
    "loop.exact_kernel",
    "A Fourier coefficient of the exact kernel: the mean of cos(nt) b exp(-jkr)/r over t and u "
    "from -pi to pi, where r^2 = 4 b^2 sin^2(t/2) + 4 a^2 sin^2(u/2).",
    "Kanda, eqs. 4 and 5",
    (MODE, KB, A_OVER_B),
    Result("N_n", "", complex=True),
)
APPROXIMATE_INDUCTANCE = Operation(
    "loop.approximate_inductance",
    "The inductance for ln(b/a) >> 1, mu0 b ln(b/a).",
    "Kanda, eq. 27",
    RADII,
    Result("L", "H"),
)
APPROXIMATE_CAPACITANCE = Operation(
    "loop.approximate_capacitance",
    "The capacitance for ln(b/a) >> 1, 2 eps0 b/ln(b/a).",
    "Kanda, eq. 37",
    RADII,
    Result("C", "F"),
)
APPROXIMATE_CURRENTS = Operation(
    "loop.approximate_currents",
    "The low-frequency half sum and half difference of the load currents, under a plane wave of "
    "1 V/m peak with theta = pi/2 and phi = psi = 0.",
    "Kanda, eqs. 50 and 51",
    (FREQUENCY, *RADII, LOAD),
    Result("[j pi k b^2/(2 load), pi b Y_1]", "A", complex=True, shape=(2,)),
    rules=(LOAD_IS_NO_SHORT,),
)
