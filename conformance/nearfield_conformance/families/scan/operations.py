"""The scan family's operations. Vectors are [x, y, z] and grids are indexed [x][y][z].

The two numbers after an argument's unit bound its domain, and `typical` is where cases are drawn.
"""

import math
from dataclasses import replace

import numpy as np

from ...declare.operation import Operation, Result, Rule
from ...declare.parameters import Arguments, Choice, Complex, Integer, Per, Real
from . import domains
from .closed_forms import Z
from .domains import (
    FARTHEST_POINT,
    H_COLUMNS,
    HIGHEST_FREQUENCY,
    LARGEST_STEP,
    LOWEST_FREQUENCY,
    SMALLEST_STEP,
    WORST_CONDITION,
)

_Shape = tuple[int | str, ...]

_FREQUENCY = Real("frequency", "frequency", "Hz", LOWEST_FREQUENCY, HIGHEST_FREQUENCY)
_SPACING = Real(
    "spacing", "the cell's sides along x, y and z", "m", SMALLEST_STEP, LARGEST_STEP, shape=(3,)
)
_ORDER = Integer("order", "order of the differences: 2 or 4", 2, 4)
_EVEN_ORDER = Rule("order 2 or 4", lambda case: case["order"] != 3)
_FIELD = Choice("field", "which field to return", ("electric", "magnetic"))
_POINTS = Real("points", "positions", "m", -FARTHEST_POINT, FARTHEST_POINT, shape=("N", 3))
_WIRE_RADIUS = Real("wire_radius", "the wire's radius", "m", 1e-6, 0.1, typical=(1e-5, 1e-2))
_HEIGHT = Real(
    "height",
    "height of the wire's axis above the ground",
    "m",
    1.001,
    1e4,
    per=Per("height_in_radii", lambda case: case["wire_radius"]),
    typical=(1.001, 200),
)
_RESPONSE = Complex(
    "response",
    "row i is probe i's response to H_x, H_y, H_z, E_x/eta, E_y/eta and E_z/eta",
    "1",
    shape=(3, 6),
    typical=(0.01, 1),
)
_LONGEST_AXIS = 10**6
_POINT_COUNTS = {"N": (1, _LONGEST_AXIS)}
_FEW_POINTS = {"N": (1, 4)}
_LINE_SOURCE = "Hirayama, sections 3 and 4"


def _magnetic_field(name: str, meaning: str, shape: _Shape) -> Complex:
    return Complex(name, meaning, "A/m", shape=shape, amplitude=True)


def _electric_field(meaning: str, shape: _Shape) -> Complex:
    return Complex("e", meaning, "V/m", shape=shape, amplitude=True, typical=(0.1, 1e5))


def _field_at_points(meaning: str, *, amplitude: bool) -> Result:
    return Result(meaning, "V/m or A/m", complex=True, shape=("N", 3), amplitude=amplitude)


CELL_FIELD = Operation(
    "scan.cell_field",
    "E at the centre of a cell, as the curl of H by central differences over j w eps0",
    "Hirayama, eq. 2, and eqs. 3 to 5 with their sign corrected",
    (
        _FREQUENCY,
        _SPACING,
        _magnetic_field(
            "h_plus", "[i][j] is component j of H at +spacing[i]/2 along axis i", shape=(3, 3)
        ),
        _magnetic_field("h_minus", "the same at -spacing[i]/2", shape=(3, 3)),
    ),
    Result("E", "V/m", complex=True, shape=(3,), amplitude=True),
    adjust=domains.fit_cell,
)

POYNTING = Operation(
    "scan.poynting",
    "The complex Poynting vector E x conj(H)/2",
    "Hirayama, eq. 6",
    (
        _electric_field("electric field", shape=(3,)),
        _magnetic_field("h", "magnetic field at the same point", shape=(3,)),
    ),
    Result("S", "W/m^2", complex=True, shape=(3,)),
)


def _grid_result_shape(case: Arguments) -> tuple[int, ...]:
    x, y, z, _ = case["h"].shape
    return (x - case["order"], y - case["order"], z - case["order"], 3)


def _yee_result_shape(case: Arguments) -> tuple[int, ...]:
    cells_x, corners_y, corners_z = case["h_x"].shape
    lost = case["order"] - 2  # order 4 has no result in the outermost cell at either end
    return (cells_x - lost, corners_y - 1 - lost, corners_z - 1 - lost, 3)


def _as_poynting(field: Operation, name: str, summary: str) -> Operation:
    """The operation that takes the same scan as `field`, and gives S where that gives E."""
    result = replace(field.result, meaning="S at the same points", unit="W/m^2", amplitude=False)
    return replace(field, name=name, summary=summary, source="Hirayama, eqs. 6 to 9", result=result)


GRID_FIELD = Operation(
    "scan.grid_field",
    "E by central differences, from a scan with all components of H at the same points",
    "Hirayama, eq. 2",
    (
        _FREQUENCY,
        _SPACING,
        _magnetic_field("h", "H at (i, j, k) times spacing", shape=("X", "Y", "Z", 3)),
        _ORDER,
    ),
    Result(
        "E at the points with order/2 neighbours on every side",
        "V/m",
        complex=True,
        shape=("X-order", "Y-order", "Z-order", 3),
        shape_of=_grid_result_shape,
        amplitude=True,
    ),
    sizes=dict.fromkeys("XYZ", (3, _LONGEST_AXIS)),
    typical_sizes={"X": (3, 5), "Y": (3, 5), "Z": (3, 4)},
    rules=(
        _EVEN_ORDER,
        Rule("X, Y and Z above order", lambda case: min(_grid_result_shape(case)) > 0),
    ),
    adjust=domains.fit_grid,
)

GRID_POYNTING = _as_poynting(
    GRID_FIELD, "scan.grid_poynting", "S from scan.grid_field and the samples of H at its points"
)

YEE_FIELD = Operation(
    "scan.yee_field",
    "E at the centres of X x Y x Z Yee cells, from H along their edges; Z = 1 is three layers",
    "Hirayama, eqs. 3 to 5 with their sign corrected",
    (
        _FREQUENCY,
        _SPACING,
        _magnetic_field("h_x", "H_x at (i + 1/2, j, k) times spacing", shape=("X", "Y+1", "Z+1")),
        _magnetic_field("h_y", "H_y at (i, j + 1/2, k) times spacing", shape=("X+1", "Y", "Z+1")),
        _magnetic_field("h_z", "H_z at (i, j, k + 1/2) times spacing", shape=("X+1", "Y+1", "Z")),
        _ORDER,
    ),
    Result(
        "E at the cells' centres, without the outermost cells at order 4",
        "V/m",
        complex=True,
        shape=("X+2-order", "Y+2-order", "Z+2-order", 3),
        shape_of=_yee_result_shape,
        amplitude=True,
    ),
    sizes=dict.fromkeys("XYZ", (1, _LONGEST_AXIS)),
    typical_sizes={"X": (1, 3), "Y": (1, 3), "Z": (1, 2)},
    rules=(
        _EVEN_ORDER,
        Rule("X, Y and Z at least order - 1", lambda case: min(_yee_result_shape(case)) > 0),
    ),
    adjust=domains.fit_yee,
)

YEE_POYNTING = _as_poynting(
    YEE_FIELD, "scan.yee_poynting", "S from scan.yee_field and H interpolated to the cells' centres"
)

PLANE_WAVE = Operation(
    "scan.plane_wave",
    "A plane or evanescent wave towards +z, with direction d and the unit vector s across its "
    "plane of incidence: E = (TE s + TM s x d) exp(-jk d.r) and H = d x E/eta",
    "Maxwell's equations in free space",
    (
        _FREQUENCY,
        Real(
            "sine",
            "sine of the angle from z: d = (sine cos azimuth, sine sin azimuth, "
            "sqrt(1 - sine^2)); above 1 the root is negative imaginary",
            "1",
            0,
            1e3,
            typical=(0, 2.5),
        ),
        Real(
            "azimuth", "angle about z: s = (-sin azimuth, cos azimuth, 0)", "rad", typical=(-7, 7)
        ),
        Complex("amplitudes", "the amplitudes TE and TM", "V/m", shape=(2,), amplitude=True),
        _POINTS,
        _FIELD,
    ),
    _field_at_points("E or H", amplitude=True),
    sizes=_POINT_COUNTS,
    typical_sizes=_FEW_POINTS,
    rules=(Rule("points with z of at least 0", lambda case: case["points"][:, Z].min() >= 0),),
    adjust=domains.fit_plane_wave,
)

DIPOLE_FIELD = Operation(
    "scan.dipole_field",
    "The whole field of an electric and a magnetic point dipole at the origin",
    "Maxwell's equations in free space",
    (
        _FREQUENCY,
        Complex("electric_moment", "current times length", "A m", shape=(3,), amplitude=True),
        Complex("magnetic_moment", "current times area", "A m^2", shape=(3,), amplitude=True),
        _POINTS,
        _FIELD,
    ),
    _field_at_points("E or H", amplitude=True),
    sizes=_POINT_COUNTS,
    typical_sizes=_FEW_POINTS,
    rules=(
        Rule(
            "points at least 1 um from the origin",
            lambda case: np.linalg.norm(case["points"], axis=1).min() >= 1e-6,
        ),
    ),
    adjust=domains.fit_dipole,
)

LINE_IMPEDANCE = Operation(
    "scan.line_impedance",
    "Characteristic impedance of a round wire over ground: eta acosh(height/wire_radius)/(2 pi)",
    "Hirayama, section 3",
    (_WIRE_RADIUS, _HEIGHT),
    Result("Z0", "ohm"),
)

LINE_FIELD = Operation(
    "scan.line_field",
    "The TEM field of an endless wire along y over ground at z = 0, carrying exp(-jky) A",
    _LINE_SOURCE,
    (_FREQUENCY, _WIRE_RADIUS, _HEIGHT, _POINTS, _FIELD),
    _field_at_points("E or H for 1 A", amplitude=False),
    sizes=_POINT_COUNTS,
    typical_sizes=_FEW_POINTS,
    rules=(
        Rule(
            "points outside the wire and the ground",
            lambda case: domains.points_are_in_air(case, case["points"]),
        ),
    ),
    adjust=domains.fit_line,
)

RISER_LINE_FIELD = Operation(
    "scan.riser_line_field",
    "The field of a travelling current on a finite line and its two risers, by vector potential",
    _LINE_SOURCE,
    (
        _FREQUENCY,
        _WIRE_RADIUS,
        _HEIGHT,
        Real(
            "length",
            "distance between the risers, which stand at y = -length/2 and +length/2",
            "m",
            2,
            1e6,
            per=Per("length_in_heights", lambda case: case["height"]),
            typical=(2, 100),
        ),
        _POINTS,
        _FIELD,
    ),
    LINE_FIELD.result,
    sizes=_POINT_COUNTS,
    typical_sizes={"N": (1, 3)},
    rules=LINE_FIELD.rules,
    adjust=domains.fit_line,
)

PROBE_READINGS = Operation(
    "scan.probe_readings",
    "What three imperfect H probes read: response[i] . (H, E/eta) at probe i, plus noise",
    "Hirayama, section 4",
    (
        _electric_field(
            "[n][i] is E where probe i really is, at stop n of the scan", shape=("N", 3, 3)
        ),
        _magnetic_field("h", "the same for H", shape=("N", 3, 3)),
        _RESPONSE,
        _magnetic_field("noise", "added to each reading", shape=("N", 3)),
    ),
    Result("readings", "A/m", complex=True, shape=("N", 3), amplitude=True),
    sizes=_POINT_COUNTS,
    typical_sizes=_FEW_POINTS,
    adjust=domains.fit_readings,
)

PROBE_CALIBRATION = Operation(
    "scan.probe_calibration",
    "The probes' response R from readings of a known field F = [h, e/eta]. It minimises "
    "|F R^T - readings|^2 + (regularisation |F|)^2 |R - ideal|^2 in Frobenius norms",
    "Left open by Hirayama, section 5",
    (
        _electric_field("the known E", shape=("N", 3)),
        _magnetic_field("h", "the known H", shape=("N", 3)),
        _magnetic_field("readings", "what the three probes read", shape=("N", 3)),
        Real("regularisation", "weight of the pull towards ideal probes", "1", 0, 1),
    ),
    Result("response", "1", complex=True, shape=(3, 6)),
    sizes={"N": (6, _LONGEST_AXIS)},
    typical_sizes={"N": (8, 14)},
    rules=(
        Rule(
            "a condition number of the damped problem up to 1e6", domains.calibration_is_determined
        ),
    ),
    adjust=domains.fit_calibration,
)

PROBE_CORRECTION = Operation(
    "scan.probe_correction",
    "H from a scan by probes with response [M, P]: H = inv(M) (readings - P E/eta), with E zero "
    "at first and then from the curl of H, by three-point differences, one-sided at the faces",
    "Left open by Hirayama, section 5",
    (
        _FREQUENCY,
        _SPACING,
        _magnetic_field(
            "readings",
            "what the three probes read, all at (i, j, k) times spacing",
            shape=("X", "Y", "Z", 3),
        ),
        _RESPONSE,
        Integer("steps", "how many times E is taken from the curl", 0, 8, typical=(0, 3)),
    ),
    Result("H", "A/m", complex=True, shape=("X", "Y", "Z", 3), amplitude=True),
    sizes=GRID_FIELD.sizes,
    typical_sizes={"X": (3, 4), "Y": (3, 4), "Z": (3, 3)},
    rules=(
        Rule(
            "a condition number of M up to 1e6",
            lambda case: np.linalg.cond(case["response"][:, H_COLUMNS]) <= WORST_CONDITION,
        ),
    ),
    adjust=domains.fit_correction,
)

ERROR_BUDGET = Operation(
    "scan.error_budget",
    "S over scan.line_field, and the errors of its estimate on a cell, split by cause",
    "Hirayama, section 4",
    (
        _FREQUENCY,
        _SPACING,
        _WIRE_RADIUS,
        _HEIGHT,
        replace(_POINTS, meaning="the cells' centres"),
        _RESPONSE,
        Real("offsets", "row i is how far probe i is out of place", "m", -1, 1, shape=(3, 3)),
        Real("noise", "RMS of the complex noise on a reading", "A/m", 0, math.inf, typical=(0, 1)),
    ),
    Result(
        "for 1 A peak: the exact S; the errors from the grid, gain, phase, cross-axis response, "
        "pickup of E, position and their interaction; the RMS scatter from noise",
        "W/m^2",
        complex=True,
        shape=("N", 9, 3),
    ),
    sizes=_POINT_COUNTS,
    typical_sizes={"N": (1, 2)},
    rules=(
        Rule("no zero on the diagonal of response", lambda case: case["response"].diagonal().all()),
        Rule(
            "each cell's centre and probes outside the wire and the ground",
            domains.cells_are_in_air,
        ),
    ),
    adjust=domains.fit_budget,
)

PROPAGATE = Operation(
    "scan.propagate",
    "One field component carried to a parallel plane: each wave of the zero-padded scan's "
    "discrete Fourier transform is multiplied by exp(-j kz distance)",
    "The angular spectrum of plane waves",
    (
        _FREQUENCY,
        replace(_SPACING, meaning="the steps along x and y", shape=(2,)),
        Complex(
            "samples", "one Cartesian component of a field", "any", shape=("X", "Y"), amplitude=True
        ),
        Real("distance", "to the new plane: positive away from the sources", "m", -1e3, 1e3),
        Integer("padding", "the transform's length over the scan's", 1, 16, typical=(1, 4)),
        Real("max_gain", "cap on an evanescent wave's factor", "1", 0, 1e6, typical=(0, 3)),
    ),
    Result(
        "the component at the same x and y", "any", complex=True, shape=("X", "Y"), amplitude=True
    ),
    sizes=dict.fromkeys("XY", (1, _LONGEST_AXIS)),
    typical_sizes=dict.fromkeys("XY", (2, 7)),
    adjust=domains.fit_propagation,
)
