"""The reference line's field, the probes' calibration in it, and the fields from their readings.

The line runs along y at x = 0, and z counts from the ground plane. Three probes read H_x, H_y and
H_z. Equation numbers are those of Hirayama's paper.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from nearfield import DomainError, scan
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import ETA

from ...plans.measurement import Measurement
from ...uncertainty.first_order import SMALL, first_order
from ...uncertainty.quantities import Input

# The inputs' values by name.
Values = Mapping[str, Any]

# Places in a vector, and among the probes.
X, Y, Z = 0, 1, 2
# A response is [probe][term]. Its six terms are for H_x, H_y and H_z, and then for E/eta likewise.
TERMS = 6
H_TERMS, E_TERMS = slice(0, 3), slice(3, 6)
IDEAL_RESPONSE = np.eye(3, TERMS)

# The probes' pickup of E is taken out in this many rounds. Each round takes a curl, and E takes
# one more, so a point's fields rest on the readings up to `_REACH` steps away along x.
_CORRECTION_ROUNDS = 2
_REACH = _CORRECTION_ROUNDS + 1


class Fields(NamedTuple):
    """Peak phasors of H in A/m and E in V/m, each [...][3]."""

    h: NDArray[Any]
    e: NDArray[Any]

    def power_density(self) -> NDArray[Any]:
        """The real part of the Poynting vector (eq. 6), [...][3] in W/m^2."""
        return np.asarray(scan.poynting(self.e, self.h).real)

    def terms(self) -> NDArray[Any]:
        """H beside E/eta, [point][term]: what a response multiplies."""
        return np.hstack([self.h, self.e / ETA])


@dataclass(frozen=True)
class Volume:
    """A scan on an even grid, at one frequency. `readings` are [x][y][z][probe]."""

    x: NDArray[Any]
    y: NDArray[Any]
    z: NDArray[Any]
    steps: list[float]
    readings: NDArray[Any]
    unit: str

    @property
    def points(self) -> NDArray[Any]:
        """[x][y][z][3] in metres."""
        return np.stack(np.meshgrid(self.x, self.y, self.z, indexing="ij"), axis=-1)

    def slab(self) -> "Volume":
        """The middle plane and its two neighbours."""
        planes = _middle_three(self.z)
        return replace(self, z=self.z[planes], readings=self.readings[:, :, planes])

    def cut(self) -> "Volume":
        """The middle row of the middle plane, which crosses the line, and its eight neighbours."""
        slab = self.slab()
        rows = _middle_three(self.y)
        return replace(slab, y=self.y[rows], readings=slab.readings[:, rows].copy())


def _middle_three(grid_lines: NDArray[Any]) -> slice:
    middle = (grid_lines.size - 1) // 2
    return slice(middle - 1, middle + 2)


def fields_from_readings(
    frequency: float,
    steps: list[float],
    readings: NDArray[Any],
    response: NDArray[Any],
    correction_rounds: int = _CORRECTION_ROUNDS,
) -> Fields:
    """H, and E from its curl (eq. 2), at the points that have neighbours on every side."""
    h = scan.probe_correction(frequency, steps, readings, response, correction_rounds)
    return Fields(h=h[..., 1:-1, 1:-1, 1:-1, :], e=scan.grid_field(frequency, steps, h))


def rotation(degrees: float) -> NDArray[Any]:
    """The matrix that turns row vectors about z, from x towards y."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])


class LineInputs(NamedTuple):
    """The inputs on which the line's field at a scanned point depends. Lengths are in metres.

    `line_power` is in watts. The last three are errors of the scanner's origin.
    """

    wire_radius: float
    line_height: float
    line_power: float
    probe_x: float = 0.0
    probe_y: float = 0.0
    probe_z: float = 0.0

    @classmethod
    def of(cls, values: Values) -> "LineInputs":
        """Take each field from the input of its name."""
        return cls(**{name: values[name] for name in cls._fields})


class Line:
    """The matched line of the plan."""

    def __init__(self, measurement: Measurement) -> None:
        self._refuse = measurement.refuse
        self.frequency = measurement["frequency"]
        self.stated = LineInputs(
            measurement["wire_radius"], measurement["line_height"], measurement["line_power"]
        )

    def fields(self, inputs: LineInputs, points: NDArray[Any], turn: float = 0.0) -> Fields:
        """Its TEM wave at `points` [...][3], with the line turned about z by `turn` degrees."""
        radius, height = inputs.wire_radius, inputs.line_height
        peak_current = np.sqrt(2 * inputs.line_power / scan.line_impedance(radius, height))
        origin = [inputs.probe_x, inputs.probe_y, inputs.probe_z]
        to_scanner_axes = rotation(turn)
        in_line_axes = (points + origin).reshape(-1, 3) @ to_scanner_axes.T
        try:
            h = scan.line_field(self.frequency, radius, height, in_line_axes, "magnetic")
            e = scan.line_field(self.frequency, radius, height, in_line_axes, "electric")
        except DomainError as error:
            if error.parameter != "points":
                raise
            reason = "puts the wire or the ground among the scanned points"
            self._refuse("line_height", f"{reason}. Count z from the ground plane")
        return Fields(
            h=np.reshape(peak_current * h @ to_scanner_axes, points.shape),
            e=np.reshape(peak_current * e @ to_scanner_axes, points.shape),
        )


class CalibrationScan(NamedTuple):
    """`readings` [point][probe] at `points` [point][3], with the line turned by `turn` degrees."""

    points: NDArray[Any]
    turn: float
    readings: NDArray[Any]


class ProbeCalibration:
    """The least-squares fit of the probes' response to their readings over the turned line."""

    def __init__(self, line: Line, scans: list[CalibrationScan]) -> None:
        self._line = line
        self._scans = scans
        self.readings = np.concatenate([turned.readings for turned in scans])
        # Of each probe's fit: two parts to each reading, less two to each term.
        self.degrees_of_freedom = 2 * (len(self.readings) - TERMS)
        # The line's field at every point, [point][term]: the fit's design matrix.
        self.known_terms = self._terms(line.stated)

    @cached_property
    def stated_response(self) -> NDArray[Any]:
        """The fit [probe][term], for the line as the plan states it."""
        return self._fit(self.known_terms)

    @cached_property
    def residuals(self) -> NDArray[Any]:
        """What that fit leaves of the readings, [point][probe]."""
        return np.asarray(self.readings - self.known_terms @ self.stated_response.T)

    def response(self, inputs: LineInputs, fit_errors: NDArray[Any]) -> NDArray[Any]:
        """The fit for a line with these inputs, moved by `fit_errors` [probe][term].

        Independent errors of standard deviation 1 give the response the covariance of a
        least-squares fit: scatter^2 inv(F^H F), where F is `known_terms`.
        """
        known = self.known_terms
        covariance_root = np.linalg.cholesky(np.linalg.inv(known.conj().T @ known))
        # For each probe, the standard deviation of the real or the imaginary part of a reading.
        scatter = np.linalg.norm(self.residuals, axis=0) / np.sqrt(self.degrees_of_freedom)
        change = scatter[:, None] * fit_errors @ covariance_root.T
        return np.asarray(self._fit(self._terms(inputs)) + change)

    def _terms(self, inputs: LineInputs) -> NDArray[Any]:
        fields = [self._line.fields(inputs, turned.points, turned.turn) for turned in self._scans]
        return np.concatenate([field.terms() for field in fields])

    def _fit(self, terms: NDArray[Any]) -> NDArray[Any]:
        return scan.probe_calibration(terms[:, E_TERMS] * ETA, terms[:, H_TERMS], self.readings)


class GridError(NamedTuple):
    """The largest errors that the grid's steps alone cause: in E, and in the power density."""

    e_db: float
    power_percent: float


# The linearised part of `CutModel` is [measured, nominal][H, E][point][3].
_MEASURED, _NOMINAL = 0, 1


class CutModel:
    """The measurement model: the measured and the nominal fields along a cut across the line.

    `points` [point][3] are those that are decided. They lie on the cut's middle row, less its two
    ends, and within `dynamic_range` dB of the line's strongest H there. Without a `calibration`
    the probes are taken as ideal.
    """

    def __init__(
        self,
        line: Line,
        calibration: ProbeCalibration | None,
        cut: Volume,
        dynamic_range: float,
        inputs: Mapping[str, Input],
    ) -> None:
        self._line = line
        self._calibration = calibration
        self._cut = cut
        self.stated_response = calibration.stated_response if calibration else IDEAL_RESPONSE

        middle_row = cut.points[1:-1, 1, 1]
        strength = np.linalg.norm(line.fields(line.stated, middle_row).h, axis=-1)
        self._decided = strength >= strength.max() * 10 ** (-dynamic_range / 20)
        self.points = middle_row[self._decided]

        # The fields are too slow to compute in every Monte Carlo trial. They are exactly linear in
        # the readings, and are linearised in the other inputs.
        steps = {name: SMALL * scale for name, scale in _scales(line.stated).items()}
        self._linearised = first_order(self._exact_fields, inputs, steps)
        self._neighbours, self._weights = self._stencil()

    def measured(self, values: Values) -> Fields:
        """The fields [point][3] that the readings give."""
        change = (values["readings"] - self._cut.readings).take(self._neighbours, axis=0)
        change_as_rows = change.reshape(len(self.points), 1, -1)  # [point][1][sample]
        from_readings = (change_as_rows @ self._weights).squeeze(axis=2)
        h, e = self._linearised(values)[_MEASURED] + from_readings
        return Fields(h, e)

    def nominal(self, values: Values) -> Fields:
        """The line's own fields, [point][3]."""
        h, e = self._linearised(values)[_NOMINAL]
        return Fields(h, e)

    def grid_error(self, stated: Values) -> GridError:
        """Compare the line's own fields with those that perfect samples of its H would give."""
        line, cut = self._line, self._cut
        perfect_samples = line.fields(line.stated, cut.points).h
        on_grid = fields_from_readings(
            line.frequency, cut.steps, perfect_samples, IDEAL_RESPONSE, correction_rounds=0
        )
        h, e = self._at_decided_points(on_grid)
        sampled, exact = Fields(h, e), self.nominal(stated)
        e_ratio = np.linalg.norm(sampled.e, axis=-1) / np.linalg.norm(exact.e, axis=-1)
        power_ratio = power_along_line(sampled) / power_along_line(exact)
        return GridError(
            e_db=float(np.abs(20 * np.log10(e_ratio)).max()),
            power_percent=float(100 * np.abs(power_ratio - 1).max()),
        )

    def _exact_fields(self, values: Values) -> NDArray[Any]:
        line_inputs = LineInputs.of(values)
        probe_gain, fit_errors = values["probe_gain"], values["calibration_fit"]
        response = IDEAL_RESPONSE
        if self._calibration:
            response = self._calibration.response(line_inputs, fit_errors)
        measured = self._fields_from(self._cut.readings * probe_gain, response)
        return np.array([measured, self._line.fields(line_inputs, self.points)])

    def _fields_from(self, readings: NDArray[Any], response: NDArray[Any]) -> NDArray[Any]:
        fields = fields_from_readings(self._line.frequency, self._cut.steps, readings, response)
        return self._at_decided_points(fields)

    def _at_decided_points(self, fields: Fields) -> NDArray[Any]:
        """[H, E][...][point][3], from the cut's inner points, which have only one y and one z."""
        return np.array(fields)[..., self._decided, 0, 0, :]

    def _stencil(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """How the fields at each decided point follow from the readings around it.

        Gives the x indices [point][neighbour] that a point rests on, and the weights
        [H, E][point][sample][3] of all the samples at those. A weight is the field of a reading
        of 1 among zeros. No point rests on two readings that are `width` steps apart, so a whole
        comb of such readings is tried at once.
        """
        shape = self._cut.readings.shape
        width = 2 * _REACH + 1
        x_count = len(self._cut.x)
        samples_per_x = self._cut.readings[0].size  # three rows, three planes and three probes
        combs = np.arange(x_count) % width == np.arange(width)[:, None]  # [comb][x]
        # [comb][sample that is 1][x][sample]
        unit_readings = combs[:, None, :, None] * np.eye(samples_per_x)[:, None, :]
        unit_readings = unit_readings.reshape(width, samples_per_x, *shape)
        # [H, E][point][comb][sample that is 1][3]
        unit_fields = np.moveaxis(self._fields_from(unit_readings, self.stated_response), 3, 1)

        x_indices = np.flatnonzero(self._decided) + 1
        first_neighbours = np.clip(x_indices - _REACH, 0, x_count - width)
        neighbours = first_neighbours[:, None] + np.arange(width)
        each_point = np.arange(len(self.points))[:, None]
        comb_of_neighbour = neighbours % width
        weights = unit_fields[:, each_point, comb_of_neighbour]
        return neighbours, weights.reshape(2, len(self.points), -1, 3)


def _scales(stated: LineInputs) -> dict[str, float]:
    """A large change of each linearised input. The step for its slope is a share of this."""
    scales = dict.fromkeys(LineInputs._fields, stated.wire_radius)
    scales["line_power"] = stated.line_power
    scales["probe_gain"] = 1.0
    scales["calibration_fit"] = 1e3  # standard deviations of the fit
    return scales


def field_level(vectors: NDArray[Any]) -> Any:
    """The size of complex vectors [...][3], in decibels above their unit."""
    return 10 * np.log10((np.abs(vectors) ** 2).sum(axis=-1))


def power_along_line(fields: Fields) -> Any:
    """The power density towards +y, in W/m^2."""
    return fields.power_density()[..., Y]


def power_angle(fields: Fields) -> Any:
    """The angle between the flow of power and +y, in degrees."""
    flow = fields.power_density()
    across_line = np.hypot(flow[..., X], flow[..., Z])
    return np.degrees(np.arctan2(across_line, flow[..., Y]))
