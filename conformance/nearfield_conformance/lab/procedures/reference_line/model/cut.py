"""The measurement model of the cut across the line, which is what the procedure decides."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nearfield_conformance.lab.uncertainty.first_order import SMALL, first_order
from nearfield_conformance.lab.uncertainty.quantities import Input

from .fields import (
    IDEAL_RESPONSE,
    Fields,
    Line,
    LineInputs,
    ProbeCalibration,
    Values,
    Volume,
    fields_from_readings,
    power_along_line,
)

# The curl at a point rests on the readings at this many positions along x.
_STENCIL_WIDTH = 3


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
    the probes are taken as ideal. The measured E is corrected for the error that the grid's steps
    cause in the line's field.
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
        self.weakest = float(strength.max() * 10 ** (-dynamic_range / 20))
        self._decided = strength >= self.weakest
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

    def grid_error(self) -> GridError:
        """Compare the line's own fields with those that perfect samples of its H would give."""
        sampled, exact = self._sampled_and_exact(self._line.stated)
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
        sampled, exact = self._sampled_and_exact(line_inputs)
        measured = self._fields_from(self._cut.readings * probe_gain, response, sampled, exact)
        return np.array([measured, exact])

    def _sampled_and_exact(self, inputs: LineInputs) -> tuple[Fields, Fields]:
        """The line's fields as the grid gives them from perfect samples, and as they are."""
        line, cut = self._line, self._cut
        exact = line.fields(inputs, cut.points)
        on_grid = fields_from_readings(line.frequency, cut.steps, exact.h, IDEAL_RESPONSE)
        inner = Fields(*(field[1:-1, 1:-1, 1:-1] for field in exact))
        return Fields(*self._at_decided_points(on_grid)), Fields(*self._at_decided_points(inner))

    def _fields_from(
        self, readings: NDArray[Any], response: NDArray[Any], sampled: Fields, exact: Fields
    ) -> NDArray[Any]:
        fields = fields_from_readings(self._line.frequency, self._cut.steps, readings, response)
        h, e = self._at_decided_points(fields)
        # The grid's error has the size and the phase that the readings give the line's wave.
        wave = (exact.h.conj() * h).sum(axis=-1) / (np.abs(exact.h) ** 2).sum(axis=-1)
        return np.array([h, e - wave[..., None] * (sampled.e - exact.e)])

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
        width = _STENCIL_WIDTH
        x_count = len(self._cut.x)
        samples_per_x = self._cut.readings[0].size  # three rows, three planes and three probes
        combs = np.arange(x_count) % width == np.arange(width)[:, None]  # [comb][x]
        # [comb][sample that is 1][x][sample]
        unit_readings = combs[:, None, :, None] * np.eye(samples_per_x)[:, None, :]
        unit_readings = unit_readings.reshape(width, samples_per_x, *shape)
        # [H, E][point][comb][sample that is 1][3]
        stated = self._sampled_and_exact(self._line.stated)
        unit_fields = self._fields_from(unit_readings, self.stated_response, *stated)
        unit_fields = np.moveaxis(unit_fields, 3, 1)

        # The mask starts at the second position, so its indices are those of left neighbours.
        neighbours = np.flatnonzero(self._decided)[:, None] + np.arange(width)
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
