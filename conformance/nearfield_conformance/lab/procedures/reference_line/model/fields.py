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
from nearfield_conformance.lab.plans.measurement import Measurement

# The inputs' values by name.
Values = Mapping[str, Any]

# Places in a vector, and among the probes.
X, Y, Z = 0, 1, 2
# A response is [probe][term]. Its six terms are for H_x, H_y and H_z, and then for E/eta likewise.
TERMS = 6
H_TERMS, E_TERMS = slice(0, 3), slice(3, 6)
IDEAL_RESPONSE = np.eye(3, TERMS)

# In the line's TEM wave, E/eta is this matrix times H.
_E_FROM_H = np.array([[0, 0, -1], [0, 0, 0], [1, 0, 0]])
# Keeps the level of a reading of exactly zero finite, in (A/m)^2 or (V/m)^2.
_NO_FIELD = 1e-40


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


def response_on_line(response: NDArray[Any]) -> NDArray[Any]:
    """What the probes read for each component of the line's H, with the E that goes with it."""
    return np.asarray(response[:, H_TERMS] + response[:, E_TERMS] @ _E_FROM_H)


def magnetic_field(readings: NDArray[Any], response: NDArray[Any]) -> NDArray[Any]:
    """H [...][3] from `readings` [...][probe].

    The probes' pickup of E is taken out by the ratio of E to H in a TEM wave. Taking that E from
    the curl instead needs an iteration, which diverges on a grid that is fine for its wavelength.
    """
    return np.asarray(readings @ np.linalg.inv(response_on_line(response)).T)


def fields_from_readings(
    frequency: float, steps: list[float], readings: NDArray[Any], response: NDArray[Any]
) -> Fields:
    """H, and E from its curl (eq. 2), at the points that have neighbours on every side."""
    h = magnetic_field(readings, response)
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
        self.scans = scans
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

    @cached_property
    def scatter(self) -> NDArray[Any]:
        """For each probe, the standard deviation of the real or the imaginary part of a reading."""
        return np.asarray(np.linalg.norm(self.residuals, axis=0) / np.sqrt(self.degrees_of_freedom))

    @cached_property
    def unexplained(self) -> NDArray[Any]:
        """For each probe, the share of its readings that the fit leaves: all, if it reads zero."""
        left, whole = (np.linalg.norm(part, axis=0) for part in (self.residuals, self.readings))
        return np.asarray(np.divide(left, whole, out=np.ones(3), where=whole > 0))

    def error_of_readings(self, terms: NDArray[Any]) -> NDArray[Any]:
        """For each probe, the size of the error that scatter gives its fit over all of `terms`."""
        leverage = np.linalg.norm(terms @ np.linalg.pinv(self.known_terms))
        return np.asarray(np.sqrt(2) * self.scatter * leverage)

    def misfit_for(self, inputs: LineInputs) -> NDArray[Any]:
        """What the best response leaves of the readings [point][probe], over such a line."""
        terms = self._terms(inputs)
        return np.asarray(self.readings - terms @ self._fit(terms).T)

    def response(self, inputs: LineInputs, fit_errors: NDArray[Any]) -> NDArray[Any]:
        """The fit for a line with these inputs, moved by `fit_errors` [probe][term].

        Independent errors of standard deviation 1 give the response the covariance of a
        least-squares fit: scatter^2 inv(F^H F), where F is `known_terms`.
        """
        known = self.known_terms
        covariance_root = np.linalg.cholesky(np.linalg.inv(known.conj().T @ known))
        change = self.scatter[:, None] * fit_errors @ covariance_root.T
        return np.asarray(self._fit(self._terms(inputs)) + change)

    def _terms(self, inputs: LineInputs) -> NDArray[Any]:
        fields = [self._line.fields(inputs, turned.points, turned.turn) for turned in self.scans]
        return np.concatenate([field.terms() for field in fields])

    def _fit(self, terms: NDArray[Any]) -> NDArray[Any]:
        return scan.probe_calibration(terms[:, E_TERMS] * ETA, terms[:, H_TERMS], self.readings)


def field_level(vectors: NDArray[Any]) -> Any:
    """The size of complex vectors [...][3], in decibels above their unit."""
    return 10 * np.log10((np.abs(vectors) ** 2).sum(axis=-1) + _NO_FIELD)


def power_along_line(fields: Fields) -> Any:
    """The power density towards +y, in W/m^2."""
    return fields.power_density()[..., Y]


def power_angle(fields: Fields) -> Any:
    """The angle between the flow of power and +y, in degrees."""
    flow = fields.power_density()
    across_line = np.hypot(flow[..., X], flow[..., Z])
    return np.degrees(np.arctan2(across_line, flow[..., Y]))
