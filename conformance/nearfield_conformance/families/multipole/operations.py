"""The operations of the large loop antenna's calibration."""

import math
from dataclasses import replace

import numpy as np

from ...declare.operation import Operation, Result, Rule
from ...declare.parameters import Complex, Integer, Per, Real
from . import domains


def _radius(name: str, meaning: str, shape: tuple[int | str, ...] = ()) -> Real:
    return Real(name, meaning, "m", 1e-4, 10, shape=shape)


def _position(name: str, meaning: str, shape: tuple[int | str, ...] = ()) -> Real:
    return Real(name, meaning, "m", -1e4, 1e4, typical=(-2, 2), shape=shape)


def _wire(high: float, per: Per) -> Real:
    return Real("wire_radius", "Radius of the wire", "m", 0, high, per=per, typical=(2e-4, high))


def _load(count: int | str) -> Complex:
    return Complex("load", "Series impedance of each loop", "ohm", passive=True, shape=(count,))


def _flux(count: int | str) -> Complex:
    meaning = "The source's own flux through each loop"
    return Complex("flux", meaning, "Wb", typical=(1e-12, 1e-5), shape=(count,), amplitude=True)


_FREQUENCY = Real("frequency", "Frequency", "Hz", 1, 1e10, typical=(9e3, 3e7))
_ORDER = Integer("order", "Order n of the multipole", 1, 20)
_SPHERE = _radius("sphere_radius", "Radius of the sphere on which the loops lie")
_LOOP = (_radius("radius", "Radius of the loop"), _position("height", "z of the loop's plane"))
_SET = (_radius("radii", "Radius of each loop", ("N",)), _position("heights", "z of each", ("N",)))
_WIRED_SET = (*_SET, _wire(0.2, Per("wire_over_least_radius", lambda c: np.min(c["radii"]))))
_SENSOR = (
    _FREQUENCY,
    replace(_SPHERE, typical=(1.4e-4, 10)),
    _wire(0.02, Per("wire_over_sphere", lambda c: c["sphere_radius"])),
    Real("resistance", "Resistance of loops 1 to 4", "ohm", 0, typical=(1e-3, 50), shape=(4,)),
)
_THREE_SENSORS = (
    _FREQUENCY,
    _radius("sphere_radii", "Radii of the spheres of the sets along x, y and z", (3,)),
    _wire(0.02, Per("wire_over_least_sphere", lambda c: np.min(c["sphere_radii"]))),
    _load(12),
)
_KNOWN_SOURCES = (
    *(
        Complex(
            f"{name}_currents",
            f"Of loops 1 to 4 for the {name}",
            "A",
            typical=(1e-3, 0.1),
            shape=(4,),
            amplitude=True,
        )
        for name in ("dipole", "quadrupole")
    ),
    Complex("dipole", "A_10 of the known dipole", "A m^2", typical=(1e-3, 0.03), amplitude=True),
    Complex(
        "quadrupole", "A_20 of the known quadrupole", "A m^3", typical=(1e-3, 0.03), amplitude=True
    ),
)

_HAS_WIRE = Rule("wire_radius above 0", lambda c: c["wire_radius"] > 0)
_SET_RULES = (
    _HAS_WIRE,
    Rule(
        "loops at least 2 wire radii apart", lambda c: domains.loop_gap(c) >= 2 * c["wire_radius"]
    ),
)
_THREE_SENSOR_RULES = (
    _HAS_WIRE,
    Rule(
        "any two sphere_radii differ by a factor of 1.05 to 2",
        lambda c: (
            np.diff(np.log(np.sort(c["sphere_radii"]))).min() >= math.log(1.05)
            and c["sphere_radii"].max() <= 2 * c["sphere_radii"].min()
        ),
    ),
)
_SOURCES_ACT = Rule(
    "neither source's moment is zero, nor all of its currents",
    lambda c: all(np.any(c[parameter.name]) for parameter in _KNOWN_SOURCES),
)
_CALIBRATION = Result(
    "Rows A_10 and A_20 per ampere in each loop", "m^2, m^3", complex=True, shape=(2, 4)
)


MUTUAL_INDUCTANCE = Operation(
    "multipole.mutual_inductance",
    "Mutual inductance of two coaxial circular filaments",
    "Sartori, eq. 4; Maxwell's formula",
    (
        _radius("radius_1", "Radius of one filament"),
        _radius("radius_2", "Radius of the other"),
        Real("distance", "Between their planes, of either sign", "m", -1e7, 1e7, typical=(-3, 3)),
    ),
    Result("M", "H"),
    rules=(
        Rule(
            "|distance| at most 1e6 of the larger radius",
            lambda c: abs(c["distance"]) <= 1.000000001e6 * max(c["radius_1"], c["radius_2"]),
        ),
        Rule(
            "|distance| at least 1e-8 radii if the radii are equal",
            lambda c: (
                c["radius_1"] != c["radius_2"]
                or abs(c["distance"]) >= 0.999999999e-8 * c["radius_1"]
            ),
        ),
    ),
    adjust=domains.second_loop_nearby,
)

LOOP_FIELD = Operation(
    "multipole.loop_field",
    "H of a circular filament in z = 0 about the origin, with 1 A along +phi",
    "The Biot-Savart law",
    (
        _radius("radius", "Radius of the filament"),
        Real("point", "x, y and z of the observer", "m", -3e7, 3e7, typical=(-2, 2), shape=(3,)),
    ),
    Result("H_x, H_y, H_z", "A/m", shape=(3,)),
    rules=(
        Rule(
            "point from 1e-9 to 2e6 radii from the filament",
            lambda c: 1e-9 <= domains.radii_from_wire(c) <= 2e6,
        ),
    ),
    adjust=domains.point_in_radii,
)

OFFSET_MUTUAL_INDUCTANCE = Operation(
    "multipole.offset_mutual_inductance",
    "Mutual inductance of two circular filaments in any position",
    "Neumann's formula",
    (
        _radius("radius_1", "Radius of the filament in z = 0 about the origin, current along +phi"),
        _radius("radius_2", "Radius of the other filament"),
        _position("centre", "Centre of the other filament", (3,)),
        Real(
            "axis",
            "Its current's right-handed axis, of any length",
            "",
            typical=(-1, 1),
            shape=(3,),
        ),
    ),
    Result("M", "H"),
    rules=(
        Rule("axis not zero", lambda c: c["axis"].any()),
        Rule(
            "|centre| at most 1000 of the smaller radius",
            lambda c: np.linalg.norm(c["centre"]) <= 1000 * min(c["radius_1"], c["radius_2"]),
        ),
        Rule(
            "filaments at least 0.01 of the smaller radius apart",
            lambda c: domains.filament_gap(c) >= 0.01,
        ),
    ),
    adjust=domains.second_loop_nearby,
)

MULTIPOLE_FIELD = Operation(
    "multipole.multipole_field",
    "H of an axial multipole with A_n0 = 1: minus the gradient of P_n(cos theta) / (4 pi r^(n+1))",
    "Sartori, section II",
    (_ORDER, _position("point", "x, y and z of the observer", (3,))),
    Result("H_x, H_y, H_z", "A/m", shape=(3,)),
    rules=(
        Rule("|point| from 1e-4 to 1e4 m", lambda c: 1e-4 <= np.linalg.norm(c["point"]) <= 1e4),
    ),
)

MULTIPOLE_FLUX = Operation(
    "multipole.multipole_flux",
    "Flux through a coaxial loop of an axial multipole with A_n0 = 1",
    "Sartori, section II",
    (_ORDER, *_LOOP),
    Result("mu0 (1 - x^2) P_n'(x) / (2 n r^n), with x = cos theta at the wire", "Wb"),
    adjust=domains.height_in_radii,
)

LOOP_MOMENT = Operation(
    "multipole.loop_moment",
    "A_n0 about the origin of a coaxial loop that carries 1 A",
    "Sartori, sections II and IV",
    (_ORDER, *_LOOP),
    Result("2 pi r^(n+1) (1 - x^2) P_n'(x) / (n + 1), with x = cos theta at the wire", "A m^(n+1)"),
    adjust=domains.height_in_radii,
)

WIRE_IMPEDANCE = Operation(
    "multipole.wire_impedance",
    "Internal impedance of a loop of solid, round, non-magnetic wire, with skin effect",
    "Sartori, r_i of eq. 3; Kelvin's solution for a round wire",
    (
        _FREQUENCY,
        _LOOP[0],
        replace(_wire(0.2, Per("wire_over_radius", lambda c: c["radius"])), low=1e-6),
        Real("conductivity", "Of the wire", "S/m", 1e4, 1e9),
    ),
    Result("b g I0(g a) / (a sigma I1(g a)), with g^2 = j omega mu0 sigma", "ohm", complex=True),
)

INDUCTANCE_MATRIX = Operation(
    "multipole.inductance_matrix",
    "Self and mutual inductances of coaxial loops; each self-inductance is mu0 b (ln(8b/a) - 2)",
    "Sartori, eq. 4",
    _WIRED_SET,
    Result("M", "H", shape=("N", "N")),
    sizes={"N": (1, 64)},
    typical_sizes={"N": (2, 6)},
    rules=_SET_RULES,
    adjust=domains.spread_loops,
)

CURRENTS = Operation(
    "multipole.currents",
    "Currents of coupled, closed coaxial loops: (diag(load) + j omega M) I = -j omega flux",
    "Sartori, eqs. 3 and 4",
    (_FREQUENCY, *_WIRED_SET, _load("N"), _flux("N")),
    Result("Each loop's current along +phi", "A", complex=True, shape=("N",), amplitude=True),
    sizes={"N": (1, 64)},
    typical_sizes={"N": (2, 6)},
    rules=_SET_RULES,
    adjust=domains.spread_loops,
)

LOOP_POSITIONS = Operation(
    "multipole.loop_positions",
    "Loops 1 to 4 at cos theta = sqrt(3/7), 1/sqrt(5), -1/sqrt(5), -sqrt(3/7); the standard at 0",
    "Sartori, fig. 1 and eq. 1",
    (_SPHERE,),
    Result("A row of radii and a row of heights", "m", shape=(2, 5)),
)

PROJECTION = Operation(
    "multipole.projection",
    "K, which turns the source's fluxes through loops 1 to 4 into A_10 and A_20",
    "Sartori, eqs. 1 and 2, with e2 corrected",
    (_SPHERE,),
    Result("[[0, e1, e1, 0], [e2, 0, 0, -e2]]", "A m^2/Wb, A m^3/Wb", shape=(2, 4)),
)

COMPUTED_CALIBRATION = Operation(
    "multipole.computed_calibration",
    "Z^A = -K Z / (j omega) of loops 1 to 4, without the standard loop",
    "Sartori, eqs. 5 to 7",
    _SENSOR,
    _CALIBRATION,
    rules=(_HAS_WIRE,),
)

MEASURED_CALIBRATION = Operation(
    "multipole.measured_calibration",
    "Z^(a) = (Y^H Y)^-1 Y^H, from the currents of a known dipole and a known quadrupole",
    "Sartori, eqs. 8, 9 and 11",
    _KNOWN_SOURCES,
    _CALIBRATION,
    rules=(
        _SOURCES_ACT,
        Rule(
            "the two sets of currents differ in direction by at least 1e-8 rad",
            lambda c: domains.direction_sine(c) >= 1e-8,
        ),
    ),
)

SYMMETRIC_CALIBRATION = Operation(
    "multipole.symmetric_calibration",
    "The coefficients of the four currents in eqs. 12 and 13, whose norms run over all four loops",
    "Sartori, eqs. 12 and 13",
    _KNOWN_SOURCES,
    _CALIBRATION,
    rules=(_SOURCES_ACT,),
)

IDENTIFY = Operation(
    "multipole.identify",
    "A source's moments: the product of a calibration and the loops' currents",
    "Sartori, eqs. 6 and 10",
    (
        Complex("calibration", "One row for each moment", "m^(n+1)", shape=("K", "N")),
        Complex("currents", "Each loop's current", "A", shape=("N",), amplitude=True),
    ),
    Result("The moments", "A m^(n+1)", complex=True, shape=("K",), amplitude=True),
    sizes={"K": (1, 64), "N": (1, 64)},
    typical_sizes={"K": (1, 4), "N": (2, 6)},
)

SET_PROJECTION = Operation(
    "multipole.set_projection",
    "Weights on the fluxes through any N coaxial loops that give one A_n0 and reject other n <= N",
    "Sartori, eq. 1, for any loops",
    (Integer("order", "The order n to keep", 1, 8), *_SET),
    Result("One row of K", "A m^(n+1)/Wb", shape=("N",)),
    sizes={"N": (1, 8)},
    typical_sizes={"N": (2, 6)},
    rules=(
        Rule("order at most N", lambda c: c["order"] <= len(c["radii"])),
        Rule(
            "the matrix of the fluxes of order n through loop i, with lengths in units of the "
            "nearest wire's distance from the origin, has a 1-norm condition number of at most 1e8",
            lambda c: domains.set_condition(c) <= 1e8,
        ),
    ),
    adjust=domains.spread_loops,
)

SET_CALIBRATION = Operation(
    "multipole.set_calibration",
    "Z^A = -weights (diag(load) + j omega M) / (j omega) of any coaxial loops",
    "Sartori, eq. 6 and footnote 1",
    (
        _FREQUENCY,
        *_WIRED_SET,
        _load("N"),
        Real("weights", "The matrix K", "A m^(n+1)/Wb", typical=(-1e5, 1e5), shape=("K", "N")),
    ),
    Result("Each moment per ampere in each loop", "m^(n+1)", complex=True, shape=("K", "N")),
    sizes={"K": (1, 64), "N": (1, 64)},
    typical_sizes={"K": (1, 3), "N": (2, 6)},
    rules=_SET_RULES,
    adjust=domains.spread_loops,
)

POSITION_SENSITIVITY = Operation(
    "multipole.position_sensitivity",
    "How a misplaced loop shifts the moments that the nominal Z^A gives, for a source A_n0 = r^n",
    "Sartori, eq. 6, differentiated",
    (_ORDER, *_SENSOR),
    Result(
        "[k][p][i]: the derivative of A_10 / r (k = 0) or A_20 / r^2 (k = 1) by the radius (p = 0) "
        "or height (p = 1) of loop i over r, at constant resistance",
        "",
        complex=True,
        shape=(2, 2, 4),
    ),
    rules=(_HAS_WIRE,),
)

THREE_AXIS_CURRENTS = Operation(
    "multipole.three_axis_currents",
    "Currents of three coupled sensors along x, y and z; loops 1 to 4 of each, set by set",
    "Sartori, eqs. 3 and 4, on three axes",
    (*_THREE_SENSORS, _flux(12)),
    Result("Right-handed about each set's axis", "A", complex=True, shape=(12,), amplitude=True),
    rules=_THREE_SENSOR_RULES,
    adjust=domains.nested_spheres,
)

THREE_AXIS_CALIBRATION = Operation(
    "multipole.three_axis_calibration",
    "Z^A of three coupled sensors along x, y and z",
    "Sartori, eq. 6, on three axes",
    _THREE_SENSORS,
    Result(
        "Rows A_10 about x, y and z, then A_20 likewise", "m^2, m^3", complex=True, shape=(6, 12)
    ),
    rules=_THREE_SENSOR_RULES,
    adjust=domains.nested_spheres,
)
