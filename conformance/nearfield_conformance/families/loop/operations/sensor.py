"""The sensor's operations. docs/methods/sensor.md gives their formulas."""

from dataclasses import replace

from nearfield_conformance.declare.operation import Operation, Result
from nearfield_conformance.declare.parameters import Choice, Complex, Real

from ..domains import (
    BOTH_OUTPUTS_RESPOND,
    ENOUGH_SAMPLES,
    FINITE_LOADS,
    SOURCE_IN_RANGE,
    TRANSVERSE_H,
    place_source,
)
from .antenna import FREQUENCY, MAX_MODE, RADII, WAVE_ANGLES, angle

_LOOP = (FREQUENCY, *RADII)
_SMALL_LOOP = (replace(FREQUENCY, high=1), *RADII)  # kb up to 1


def _loads(meaning: str, shape: tuple[int, ...]) -> Complex:
    return Complex("loads", meaning, "ohm", shape=shape, passive=True, typical=(1, 1e4))


def _currents(name: str, meaning: str, shape: tuple[int, ...]) -> Complex:
    return Complex(name, meaning, "A", shape=shape, amplitude=True, typical=(1e-7, 1e-1))


_MAX_MODE = replace(MAX_MODE, typical=(1, 8))
_TWO_LOADS = _loads("the impedances at phi = 0 and pi", shape=(2,))
_SIX_LOADS = _loads("the impedances at each loop's first and second gap", shape=(3, 2))
_CALIBRATION = Choice(
    "calibration",
    "the field that is read exactly: uniform E_y and H_z, or a plane wave along x with E along y",
    ("uniform", "plane-wave"),
)
_E = Complex("e", "the electric field", "V/m", shape=(3,), amplitude=True)
_H = Complex("h", "the magnetic field", "A/m", shape=(3,), amplitude=True, typical=(1e-5, 10))
_LINE_IMPEDANCE = Real("line_impedance", "the lines' impedance", "ohm", low=1, high=1000)
_DETECTOR = (
    Real(
        "slope_voltage",
        "the diode's thermal voltage times its ideality, n k T/q",
        "V",
        low=0.02,
        high=0.1,
    ),
    Real(
        "resistance_ratio",
        "the diode's video resistance over that of its DC load",
        "",
        low=0,
        high=100,
        typical=(1e-4, 100),
    ),
)
_THREE_LOOPS = (
    "The loops are normal to x, y and z, with first gaps on +y, +z and +x, and do not couple."
)

UNEQUAL_LOAD_CURRENTS = Operation(
    "loop.unequal_load_currents",
    "The load currents under the plane wave of loop.load_currents, with two different loads.",
    "Kanda, eqs. 38 to 41, solved for unequal loads",
    (*_LOOP, _TWO_LOADS, *WAVE_ANGLES, _MAX_MODE),
    Result("[I(0), I(pi)]", "A", complex=True, shape=(2,)),
    rules=(FINITE_LOADS,),
)

SAMPLED_CURRENTS = Operation(
    "loop.sampled_currents",
    "The load currents under any incident field, which is given by samples around the loop. The "
    "integral of eq. 11 is taken as the mean over the samples.",
    "Kanda, eqs. 11, 15 and 38",
    (
        *_LOOP,
        _TWO_LOADS,
        Complex("tangential_field", "E_phi at phi = 2 pi m/M", "V/m", shape=("M",), amplitude=True),
        _MAX_MODE,
    ),
    Result("[I(0), I(pi)]", "A", complex=True, shape=(2,), amplitude=True),
    sizes={"M": (3, 10**7)},
    typical_sizes={"M": (9, 24)},
    rules=(FINITE_LOADS, ENOUGH_SAMPLES),
)


DIPOLE_CURRENTS = Operation(
    "loop.dipole_currents",
    f"The load currents of three orthogonal loops in the exact field of a dipole. {_THREE_LOOPS}",
    "Kanda, eqs. 11, 15 and 38, and section IV",
    (
        # Cases start at kb = 1e-3. Below that, a direct evaluation of the integral of eq. 11 loses
        # too many digits to be held to 1e-8.
        replace(FREQUENCY, typical=(1e-3, 10)),
        *RADII,
        _SIX_LOADS,
        Real("position", "the source, from the loops' centre", "m", shape=(3,), typical=(-1, 1)),
        Complex("electric_moment", "current times length", "A m", shape=(3,), amplitude=True),
        Complex("magnetic_moment", "current times area", "A m^2", shape=(3,), amplitude=True),
        _MAX_MODE,
    ),
    Result("each loop's two load currents", "A", complex=True, shape=(3, 2), amplitude=True),
    rules=(FINITE_LOADS, SOURCE_IN_RANGE),
    adjust=place_source,
)

CHANNEL_RESPONSES = Operation(
    "loop.channel_responses",
    "Each channel's response to each uniform field, with the cross-responses off the diagonal.",
    "Kanda, eqs. 44 to 47, for unequal loads",
    (*_LOOP, _TWO_LOADS, _MAX_MODE),
    Result(
        "rows: half sum and half difference; columns: per V/m of eta H_z and of E_y",
        "A m/V",
        complex=True,
        shape=(2, 2),
    ),
    rules=(FINITE_LOADS,),
)

RECOVERED_FIELDS = Operation(
    "loop.recovered_fields",
    "E_y and H_z at the centre, from the two load currents.",
    "Kanda, eqs. 44 to 47, inverted",
    (
        *_SMALL_LOOP,
        _TWO_LOADS,
        _currents("currents", "I(0) and I(pi)", shape=(2,)),
        _MAX_MODE,
        _CALIBRATION,
    ),
    Result("[E_y, H_z]", "V/m, A/m", complex=True, shape=(2,), amplitude=True),
    rules=(FINITE_LOADS,),
)

FIELD_VECTORS = Operation(
    "loop.field_vectors",
    f"Both field vectors at the centre of three orthogonal loops. {_THREE_LOOPS}",
    "Kanda, sections I and IV",
    (
        *_SMALL_LOOP,
        _SIX_LOADS,
        _currents(
            "currents", "each loop's two load currents, right-handed about its normal", shape=(3, 2)
        ),
        _MAX_MODE,
        _CALIBRATION,
    ),
    Result("[E, H]", "V/m, A/m", complex=True, shape=(2, 3), amplitude=True),
    rules=(FINITE_LOADS,),
)

POLARISATION_ELLIPSE = Operation(
    "loop.polarisation_ellipse",
    "The axes of a field's polarisation ellipse: the field at the peak that it reaches for wt in "
    "[-pi/2, pi/2), and the field a quarter period later.",
    "Kanda, sections I and IV",
    (Complex("field", "either field vector", "V/m or A/m", shape=(3,), amplitude=True),),
    Result("the semi-major and semi-minor axes", "V/m or A/m", shape=(2, 3), amplitude=True),
)

WAVE_IMPEDANCE = Operation(
    "loop.wave_impedance",
    "The complex wave impedance (E x conj(H)).n/|n x H|^2 along a unit vector n.",
    "Kanda, section I",
    (_E, _H, Real("direction", "n, of any length", "", shape=(3,), typical=(-2, 2))),
    Result("the wave impedance", "ohm", complex=True),
    rules=(TRANSVERSE_H,),
)

ENERGY_DENSITIES = Operation(
    "loop.energy_densities",
    "The mean energy densities eps0 |E|^2/4 and mu0 |H|^2/4.",
    "Kanda, section I",
    (_E, _H),
    Result("[electric, magnetic]", "J/m^3", shape=(2,)),
)

MEAN_POYNTING = Operation(
    "loop.mean_poynting",
    "The mean Poynting vector Re(E x conj(H))/2.",
    "Kanda, sections I and IV",
    (_E, _H),
    Result("the mean power flow", "W/m^2", shape=(3,)),
)

INSTANT_POYNTING = Operation(
    "loop.instant_poynting",
    "The time-dependent Poynting vector Re(E exp(jwt)) x Re(H exp(jwt)).",
    "Kanda, sections I and IV",
    (_E, _H, angle("phase", "wt")),
    Result("the power flow at that instant", "W/m^2", shape=(3,)),
)

TEM_CELL_FIELD = Operation(
    "loop.tem_cell_field",
    "The peak fields in a matched TEM cell: E = sqrt(2 P Z)/d and H = E/eta.",
    "Kanda, section III",
    (
        Real(
            "power", "P, the mean power through the cell", "W", low=0, high=1e6, typical=(1e-9, 1e6)
        ),
        _LINE_IMPEDANCE,
        Real("septum_distance", "d, from the septum to the wall", "m", low=1e-3, high=10),
    ),
    Result("[E, H]", "V/m, A/m", shape=(2,), amplitude=True),
)

BALUN_MATRIX = Operation(
    "loop.balun_matrix",
    "The scattering matrix of a balun. Seen from the gap, it is a shunt admittance, then a series "
    "impedance, and then an ideal transformer.",
    "Kanda, section III",
    (
        Real(
            "impedance_ratio",
            "the square of the turns ratio, gap over line",
            "",
            low=0.01,
            high=100,
        ),
        Complex(
            "series_impedance",
            "the windings' leakage and loss",
            "ohm",
            passive=True,
            typical=(0.1, 1e3),
        ),
        Complex(
            "shunt_admittance",
            "the core and stray capacitance",
            "S",
            passive=True,
            typical=(1e-5, 0.1),
        ),
        _LINE_IMPEDANCE,
    ),
    Result("S, gap side first, both ports at line_impedance", "", complex=True, shape=(2, 2)),
)

HYBRID_MATRIX = Operation(
    "loop.hybrid_matrix",
    "The scattering matrix of a matched, lossless, reciprocal 0/180 degree hybrid. With g the "
    "amplitude ratio and d the phase, the sum output weights the two inputs by [1, g exp(jd)] and "
    "the difference output by [g, -exp(jd)], both over sqrt(1 + g^2).",
    "Kanda, section III",
    (
        Real("amplitude_imbalance", "20 log10 g", "dB", low=-20, high=20),
        angle("phase_imbalance", "d, by which the second input leads"),
    ),
    Result("S: two inputs, sum, difference", "", complex=True, shape=(4, 4)),
)

HYBRID_LEAKAGE = Operation(
    "loop.hybrid_leakage",
    "Each output's response to the unwanted combination of inputs, over that to the wanted one.",
    "Kanda, section III",
    (
        Complex(
            "transmission",
            "T, from the two inputs (columns) to the sum and difference outputs (rows)",
            "",
            shape=(2, 2),
            typical=(0.01, 1),
        ),
    ),
    Result("[(T00 - T01)/(T00 + T01), (T10 + T11)/(T10 - T11)]", "", complex=True, shape=(2,)),
    rules=(BOTH_OUTPUTS_RESPOND,),
)

CHAIN_VOLTAGES = Operation(
    "loop.chain_voltages",
    "The voltages at matched detectors behind the loop, two baluns and a hybrid, with every "
    "reflection between them.",
    "Kanda, section III",
    (
        *_LOOP,
        _currents("short_circuit_currents", "I(0) and I(pi) with both loads zero", shape=(2,)),
        # Entries of this size keep every drawn network passive.
        Complex("baluns", "each as loop.balun_matrix", "", shape=(2, 2, 2), typical=(0.2, 0.35)),
        Complex("hybrid", "as loop.hybrid_matrix", "", shape=(4, 4), typical=(0.1, 0.17)),
        _LINE_IMPEDANCE,
        _MAX_MODE,
    ),
    Result("[sum, difference]", "V", complex=True, shape=(2,), amplitude=True),
)

DIODE_VOLTAGE = Operation(
    "loop.diode_voltage",
    "A diode detector's DC output V. With u = V/slope_voltage, it solves "
    "(1 + resistance_ratio u) exp(u) = I0(amplitude/slope_voltage).",
    "Kanda, section III, with the exponential diode",
    (
        Real(
            "amplitude", "the RF voltage", "V", low=0, high=10, typical=(1e-3, 10), amplitude=True
        ),
        *_DETECTOR,
    ),
    Result("the DC voltage", "V"),
)

DIODE_AMPLITUDE = Operation(
    "loop.diode_amplitude",
    "The RF voltage at which loop.diode_voltage gives a DC reading.",
    "Kanda, section III, with the exponential diode",
    (Real("voltage", "the DC reading", "V", low=0, high=10, typical=(1e-6, 10)), *_DETECTOR),
    Result("the RF voltage", "V", amplitude=True),
)
