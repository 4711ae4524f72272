"""The operations of the `scatterer` family."""

from dataclasses import replace

import numpy as np

from ...declare.operation import Operation, Result, Rule
from ...declare.parameters import Choice, Complex, Integer, Per, Real
from .domains import geometry
from .domains.geometry import OBSERVED_RULES, PORT_RULES, THIN, gaps_on_wire, ports_apart
from .domains.multiport import ENOUGH_STATES, with_loads, with_noisy_fields, with_solvable_states

PAPER = "Abou-Khousa and Zoughi"

# The multiport, whatever it is made of.

_ADMITTANCE = Complex(
    "port_admittance", "Y_M: the port currents are i_sc + Y_M v", "S", shape=("M", "M")
)
_COUPLING = Complex(
    "coupling", "b: the observer's field is a constant plus b . v", "1/m", shape=("M",)
)
_LOAD = Complex(
    "load_impedance",
    "the load, with 0 for a short and inf for an open",
    "ohm",
    typical=(1, 1e4),
    passive=True,
    open_allowed=True,
)
_STATES = replace(_LOAD, meaning="each state's loads: 0 is a short, inf an open", shape=("P", "M"))
_FIELD = Complex("field", "the observer's field in each state", "V/m", shape=("P",), amplitude=True)
_REGULARISATION = Real(
    "regularisation", "Tikhonov's weight as a share of |A|_F", "", 0, 1, typical=(1e-3, 0.3)
)
_CURRENTS = Result("i_sc", "A", complex=True, shape=("M",), amplitude=True)
_MOST = 100_000  # entries of an axis that only the size of a message limits
_NETWORK_SIZES = {"M": (1, 64), "P": (2, _MOST)}
_SMALL_NETWORK = {"M": (1, 4), "P": (1, 3)}


LOAD_VOLTAGES = Operation(
    "scatterer.load_voltages",
    "The port voltages v = -(Y_M + Y_load)^-1 i_sc, for any Y_M that leaves them determined",
    f"{PAPER}, eq. 2",
    (
        _ADMITTANCE,
        replace(_LOAD, shape=("M",)),
        Complex("short_circuit_current", "i_sc", "A", shape=("M",), amplitude=True),
    ),
    Result("v", "V", complex=True, shape=("M",), amplitude=True),
    sizes={"M": (1, 64)},
    adjust=with_loads,
)
PORT_CURRENTS = Operation(
    "scatterer.port_currents",
    "The short-circuit currents, from consistent fields in states that determine them",
    f"{PAPER}, eq. 5",
    (_ADMITTANCE, _COUPLING, _STATES, _FIELD),
    _CURRENTS,
    sizes=_NETWORK_SIZES,
    typical_sizes=_SMALL_NETWORK,
    rules=(ENOUGH_STATES,),
    adjust=with_solvable_states,
)
STATE_MATRIX = Operation(
    "scatterer.state_matrix",
    "The matrix for which field[p] - field[0] = w[p-1] . i_sc",
    f"{PAPER}, eqs. 3 and 4",
    (_ADMITTANCE, _COUPLING, _STATES),
    Result("w", "ohm/m", complex=True, shape=("P-1", "M")),
    sizes=_NETWORK_SIZES,
    typical_sizes=_SMALL_NETWORK,
    adjust=with_solvable_states,
)
CONDITION_NUMBER = Operation(
    "scatterer.condition_number",
    "The largest singular value of w over its smallest, for states that determine the currents",
    f"Beyond {PAPER}, eq. 5",
    (_ADMITTANCE, _COUPLING, _STATES),
    Result("the condition number of w", ""),
    sizes=_NETWORK_SIZES,
    typical_sizes=_SMALL_NETWORK,
    rules=(ENOUGH_STATES,),
    adjust=with_solvable_states,
)
FIT_CURRENTS = Operation(
    "scatterer.fit_currents",
    "The i that minimises |A i - field|^2 + (regularisation |A|_F |i|)^2, where A[p] is "
    "-b (Y_M + Y_load[p])^-1 less its mean over the states",
    f"Beyond {PAPER}, eq. 5",
    (_ADMITTANCE, _COUPLING, _STATES, _FIELD, _REGULARISATION),
    _CURRENTS,
    sizes=_NETWORK_SIZES,
    typical_sizes=_SMALL_NETWORK,
    rules=(ENOUGH_STATES,),
    adjust=with_noisy_fields,
)

# Real loads.

_FREQUENCY = Real("frequency", "f", "Hz", 1, 1e15, typical=(1e6, 1e11))

DIODE_IMPEDANCE = Operation(
    "scatterer.diode_impedance",
    "A PIN diode in either state: R_s + jwL + R_j/(1 + jw R_j C_j)",
    f"{PAPER}, section 4",
    (
        _FREQUENCY,
        Real("series_resistance", "R_s", "ohm", 0, typical=(0.01, 10)),
        Real("lead_inductance", "L", "H", 0, typical=(1e-11, 1e-8)),
        Real("junction_resistance", "R_j, set by the bias", "ohm", 0, typical=(0.1, 1e6)),
        Real("junction_capacitance", "C_j", "F", 0, typical=(1e-14, 1e-11)),
    ),
    Result("Z", "ohm", complex=True),
)
MOUNTED_LOAD = Operation(
    "scatterer.mounted_load",
    "A load behind fixed parasitics: (Z_load + Z_series) in parallel with Z_shunt",
    f"{PAPER}, section 4",
    (
        _LOAD,
        Complex("series_impedance", "such as a DC block", "ohm", typical=(0.1, 1e3), passive=True),
        Complex(
            "shunt_impedance", "such as a bias network", "ohm", typical=(10, 1e5), passive=True
        ),
    ),
    Result("Z", "ohm", complex=True),
    rules=(
        Rule(
            "the three impedances do not sum to zero, unless shunt_impedance is zero",
            lambda a: a["shunt_impedance"] == 0 or sum(a.values()) != 0,
        ),
    ),
)

# The wire: on the z axis, centred on the origin, and cut into unknowns + 1 equal segments.

_LENGTH = Real(
    "length",
    "L; a segment is d = L/(N + 1)",
    "m",
    1e-3,
    0.25,
    per=Per("d_over_wavelength", lambda a: geometry.wavelength(a) * (geometry.unknowns(a) + 1)),
    typical=(0.02, 0.25),
)
_RADIUS = Real(
    "wire_radius",
    "a",
    "m",
    1e-7,
    0.02,
    per=Per("a_over_wavelength", geometry.wavelength),
    typical=(1e-5, 0.02),
)
_UNKNOWNS = Integer("unknowns", "N, the number of basis functions", 1, 20_000, typical=(6, 9))
_WIRE = (_FREQUENCY, _LENGTH, _RADIUS, _UNKNOWNS)


def _share_of_length(name: str) -> Per:
    return Per(name, lambda a: a["length"])


_POSITION = Real(
    "position", "z", "m", -0.5, 0.5, per=_share_of_length("z_over_length"), shape=("K",)
)
_PORT_POSITION = Real(
    "port_position",
    "z at the centre of each port, in any order",
    "m",
    -0.5,
    0.5,
    per=_share_of_length("port_over_length"),
    shape=("M",),
)
_GAP = Real(
    "gap_width",
    "the span of a gap's uniform field, and of the mean that is its current; 0 is a delta gap",
    "m",
    0,
    1,
    per=_share_of_length("gap_over_length"),
)
_INCIDENT = Complex(
    "incident_field",
    "E_z at equal steps from end to end, joined by a not-a-knot cubic spline",
    "V/m",
    shape=("S",),
    amplitude=True,
)
_OBSERVER = (
    Real("observer", "x, y and z", "m", typical=(1, 2), shape=(3,)),
    Choice("component", "the component of E that is observed", ("x", "y", "z")),
)


_PORTS = (*_WIRE, _PORT_POSITION, _GAP)

WIRE_IMPEDANCE = Operation(
    "scatterer.wire_impedance",
    "The first row of the wire's symmetric Toeplitz matrix: Galerkin's method with piecewise "
    "sinusoids and the reduced kernel",
    f"{PAPER}, section 2",
    _WIRE,
    Result("Z_1n", "ohm", complex=True, shape=("unknowns",)),
    rules=(THIN,),
    adjust=geometry.fit_together,
)
PLANE_WAVE_CURRENT = Operation(
    "scatterer.plane_wave_current",
    "The unloaded wire's current under a wave of 1 V/m, E_z = sin(theta) exp(+jkz cos(theta))",
    f"{PAPER}, section 2",
    (*_WIRE, Real("theta", "the polar angle of arrival", "rad", typical=(0.05, 3.1)), _POSITION),
    Result("I along +z", "A", complex=True, shape=("K",)),
    sizes={"K": (1, _MOST)},
    typical_sizes={"K": (2, 4)},
    rules=(THIN,),
    adjust=geometry.fit_together,
)
INDUCED_CURRENT = Operation(
    "scatterer.induced_current",
    "The unloaded wire's current in any incident field, as its mean over a gap at each position",
    f"{PAPER}, section 2",
    (*_WIRE, _POSITION, _GAP, _INCIDENT),
    replace(_CURRENTS, shape=("K",)),
    sizes={"K": (1, _MOST), "S": (2, _MOST)},
    typical_sizes={"K": (2, 4)},
    rules=(THIN, gaps_on_wire("position")),
    adjust=geometry.fit_together,
)
PORT_ADMITTANCE = Operation(
    "scatterer.port_admittance",
    "The current at each port for 1 V across one, with the others shorted",
    f"{PAPER}, eq. 2",
    _PORTS,
    Result("Y_M", "S", complex=True, shape=("M", "M")),
    sizes={"M": (1, 64)},
    typical_sizes={"M": (1, 3)},
    rules=PORT_RULES,
    adjust=geometry.fit_together,
)
COUPLING = Operation(
    "scatterer.coupling",
    "The observer's field for 1 V across each port, with the others shorted",
    f"{PAPER}, eqs. 3 and 4",
    (*_PORTS, *_OBSERVER),
    Result("b", "1/m", complex=True, shape=("M",)),
    sizes={"M": (1, 64)},
    typical_sizes={"M": (1, 3)},
    rules=OBSERVED_RULES,
    adjust=geometry.fit_together,
)
SCATTERED_FIELD = Operation(
    "scatterer.scattered_field",
    "The field that the loaded wire scatters to the observer in each state",
    f"{PAPER}, eq. 1",
    (*_PORTS, *_OBSERVER, _STATES, _INCIDENT),
    Result("E, without the incident field", "V/m", complex=True, shape=("P",), amplitude=True),
    sizes={"M": (1, 64), "P": (1, _MOST), "S": (2, _MOST)},
    typical_sizes={"M": (1, 3), "P": (1, 3)},
    rules=OBSERVED_RULES,
    adjust=geometry.fit_together,
)

# Back to the incident field.

INTERPOLATE_CURRENT = Operation(
    "scatterer.interpolate_current",
    "The current between the ports: a not-a-knot cubic spline or straight lines through them and "
    "zero at both ends of the wire, or a free spline through the ports alone",
    f"{PAPER}, section 3",
    (
        Real("length", "L", "m", 0, typical=(1e-3, 100)),
        _PORT_POSITION,
        Complex("port_current", "i_sc", "A", shape=("M",), amplitude=True),
        _POSITION,
        Choice("method", "the interpolant", ("spline", "linear", "free-spline")),
    ),
    Result("I", "A", complex=True, shape=("K",), amplitude=True),
    sizes={"M": (1, 64), "K": (1, _MOST)},
    typical_sizes={"M": (2, 8), "K": (2, 6)},
    rules=(
        Rule("ports distinct", ports_apart),
        Rule("no port at an end", lambda a: np.abs(a["port_position"]).max() < a["length"] / 2),
        Rule(
            "M at least 2 for a free spline",
            lambda a: a["method"] != "free-spline" or len(a["port_position"]) >= 2,
        ),
    ),
    adjust=geometry.fit_together,
)
INCIDENT_FIELD = Operation(
    "scatterer.incident_field",
    "The field that drives a current on the unloaded wire: Z I over a basis function's area",
    f"{PAPER}, eq. 6",
    (
        _FREQUENCY,
        _LENGTH,
        _RADIUS,
        Complex("current", "I at the N inner nodes", "A", shape=("N",), amplitude=True),
    ),
    Result("E_z at those nodes", "V/m", complex=True, shape=("N",), amplitude=True),
    sizes={"N": (1, 20_000)},
    rules=(THIN,),
    adjust=geometry.fit_together,
)
FIT_FIELD = Operation(
    "scatterer.fit_field",
    "The incident field of `knots` samples whose scattered fields fit best, as in fit_currents",
    f"Beyond {PAPER}, eq. 6",
    (
        *_PORTS,
        *_OBSERVER,
        _STATES,
        _FIELD,
        Integer("knots", "the number of samples, from end to end", 2, 64, typical=(2, 3)),
        _REGULARISATION,
        _POSITION,
    ),
    Result("E_z", "V/m", complex=True, shape=("K",), amplitude=True),
    sizes={"M": (2, 64), "P": (3, _MOST), "K": (1, _MOST)},
    typical_sizes={"M": (2, 3), "P": (4, 6), "K": (2, 4)},
    rules=(
        *OBSERVED_RULES,
        Rule(
            "knots at most M and at most P - 1",
            lambda a: a["knots"] <= min(len(a["port_position"]), len(a["field"]) - 1),
        ),
    ),
    adjust=geometry.fit_together,
)
