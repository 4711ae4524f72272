"""Two scans of one source, and how well the nearer one predicts the further one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from nearfield import scan
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED

from ...uncertainty.budget import DB_PER_NEPER

# Whole turns of phase are found by extending a straight line through the phases to zero frequency.
# That needs a highest frequency of at least this many times the lowest: an error of phase is then
# magnified at most about tenfold on the way.
_WIDE_BAND = 1.1


class Agreement(NamedTuple):
    """The three results of the comparison, or something that each of them has.

    `distance` is between the planes by their phase, in m. `level` is the far plane's over its
    prediction, in dB. `shape` is the r.m.s. difference that is left, in percent.
    """

    distance: Any
    level: Any
    shape: Any


@dataclass(frozen=True)
class Planes:
    """The near and the far scan, each [frequency][y][x], on one grid. Lengths are in metres.

    `window` marks the far points that are compared. `stated_distance` is the scanner's own, and
    `distance` is where the planes agree best in phase, over all frequencies.
    """

    frequency: NDArray[Any]
    x_step: float
    y_step: float
    near: NDArray[Any]
    far: NDArray[Any]
    window: NDArray[Any]
    stated_distance: float
    distance: float

    @classmethod
    def fit(
        cls,
        frequency: NDArray[Any],
        x_step: float,
        y_step: float,
        near: NDArray[Any],
        far: NDArray[Any],
        stated_distance: float,
        dynamic_range: float,
    ) -> "Planes":
        """Choose the window, down to `dynamic_range` dB below the peak, and fit the distance."""
        everywhere = np.ones(far.shape)
        planes = cls(
            frequency, x_step, y_step, near, far, everywhere, stated_distance, stated_distance
        )
        # The window is taken from the prediction, so that a dropout in the far scan stays in it.
        sizes = np.abs(planes.predicted)
        peaks = sizes.max(axis=(1, 2), keepdims=True)
        planes = replace(planes, window=sizes >= peaks * 10 ** (-dynamic_range / 20))

        phase = np.unwrap(np.angle(planes.inner(planes.predicted, far)))
        if planes.wideband:
            # An error of distance gives no phase at zero frequency: what is there is whole turns.
            _, phase_at_zero = np.polyfit(planes.phase_constant, phase, 1)
            phase -= 2 * np.pi * np.round(phase_at_zero / (2 * np.pi))
        shortfall = float(np.median(phase / planes.phase_constant))
        return replace(planes, distance=stated_distance - shortfall)

    @property
    def wideband(self) -> bool:
        """Whether the band is wide enough to tell a distance from a phase."""
        return bool(self.frequency[-1] >= _WIDE_BAND * self.frequency[0])

    @cached_property
    def predicted(self) -> NDArray[Any]:
        """The near plane, carried forward by `distance`."""
        return self.propagate(self.near, self.distance)

    @cached_property
    def phase_constant(self) -> NDArray[Any]:
        """The beam's mean phase constant along z at each frequency, in rad/m."""
        step = 1e-3 * LIGHT_SPEED / self.frequency[-1]  # a thousandth of the shortest wavelength
        further = self.propagate(self.near, self.distance + step)
        return np.asarray(-np.angle(self.inner(self.predicted, further)) / step)

    def propagate(self, field: NDArray[Any], distance: float) -> NDArray[Any]:
        """Carry a field along z by its spectrum of plane waves.

        One frequency is taken at a time, since the padded spectrum of a large scan is large.
        """
        spacing = [self.y_step, self.x_step]
        return np.array(
            [
                scan.propagate(frequency, spacing, plane, distance)
                for frequency, plane in zip(self.frequency, field, strict=True)
            ]
        )

    def inner(self, first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
        """The sum of conj(first) * second over the window, for each frequency."""
        return np.asarray((self.window * first.conj() * second).sum(axis=(1, 2)))

    def residual(self, predicted: NDArray[Any]) -> NDArray[Any]:
        """The far plane less the best multiple of a prediction."""
        return np.asarray(self.far - self._best_gain(predicted)[:, None, None] * predicted)

    def compare(self, near: NDArray[Any]) -> Agreement:
        """How well `near`, carried forward, agrees with the far plane at each frequency."""
        predicted = self.propagate(near, self.distance)
        gain = self._best_gain(predicted)
        residual = self.residual(predicted)
        residual_power = self.inner(residual, residual).real
        far_power = self.inner(self.far, self.far).real
        return Agreement(
            distance=self.distance - np.angle(gain) / self.phase_constant,
            level=DB_PER_NEPER * np.log(np.abs(gain)),
            shape=100 * np.sqrt(residual_power / far_power),
        )

    def slopes(self) -> tuple[Agreement, Agreement]:
        """The derivatives of `compare` by the near samples, and by the far samples.

        Each is [frequency][y][x]. If the samples change a little, a result moves by the real part
        of the sum of slope * change. With p the prediction, m the far plane, r the residual, and
        <a, b> for `inner`, they follow from

            gain = <p, m> / <p, p>        shape = sqrt(<r, r> / <m, m>)
        """
        predicted, far = self.predicted, self.far
        residual = self.residual(predicted)
        predicted_power = self.inner(predicted, predicted)[:, None, None]
        far_power = self.inner(far, far)[:, None, None]
        residual_power = self.inner(residual, residual)[:, None, None]
        overlap = self.inner(predicted, far)[:, None, None]
        # Kept above zero, since the slopes divide by it.
        shape = np.sqrt(residual_power / far_power).real.clip(1e-15)
        metres_per_radian = -1 / self.phase_constant[:, None, None]

        by_far = Agreement(
            distance=-1j * metres_per_radian * predicted.conj() / overlap,
            level=DB_PER_NEPER * predicted.conj() / overlap,
            shape=100 * (residual / shape - shape * far).conj() / far_power,
        )
        by_prediction = Agreement(
            distance=1j * metres_per_radian * (far / overlap).conj(),
            level=DB_PER_NEPER * ((far / overlap).conj() - 2 * predicted.conj() / predicted_power),
            shape=-100 * overlap / predicted_power * residual.conj() / (shape * far_power),
        )
        # Propagation is a convolution with an even kernel, so it is its own transpose: it also
        # carries the slopes from the prediction back to the near plane.
        by_near = [self.propagate(self.window * slope, self.distance) for slope in by_prediction]
        by_far_in_window = [self.window * slope for slope in by_far]
        return Agreement(*by_near), Agreement(*by_far_in_window)

    def near_without_border(self) -> NDArray[Any]:
        """The near plane less a border of half a wavelength, to show what its edges contribute."""
        inside = np.zeros(self.near.shape)
        for plane, frequency in zip(inside, self.frequency, strict=True):
            rows, columns = plane.shape
            border_rows = _border(frequency, self.y_step, rows)
            border_columns = _border(frequency, self.x_step, columns)
            plane[border_rows:-border_rows, border_columns:-border_columns] = 1
        return np.asarray(self.near * inside)

    def _best_gain(self, predicted: NDArray[Any]) -> NDArray[Any]:
        """The complex factor that fits a prediction to the far plane, by least squares."""
        return np.asarray(self.inner(predicted, self.far) / self.inner(predicted, predicted))


def _border(frequency: float, step: float, lines: int) -> int:
    """The grid lines in half a wavelength: at least one, and at most an eighth of all `lines`."""
    return int(np.clip(round(LIGHT_SPEED / frequency / (2 * step)), 1, lines // 8))


class ScanInputs(NamedTuple):
    """The inputs of the measurement model.

    `drift` is a complex factor on the whole far plane. `truncation` is the error from the scan's
    finite size, in multiples of what leaving out the near plane's border changes.
    """

    near: NDArray[Any]
    far: NDArray[Any]
    drift: complex
    truncation: float


class LinearModel:
    """The measurement model of one result: exact for the recorded scans, and linear about them.

    A Monte Carlo trial then takes two sums in place of a Fourier transform.
    """

    def __init__(
        self,
        planes: Planes,
        recorded: NDArray[Any],
        without_border: NDArray[Any],
        by_near: NDArray[Any],
        by_far: NDArray[Any],
    ) -> None:
        self._planes = planes
        self.recorded = recorded
        self._by_truncation = without_border - recorded
        self._by_near = np.ascontiguousarray(by_near)
        self._by_far = np.ascontiguousarray(by_far)
        # A drift changes every far sample by ln(drift) times itself.
        self._by_drift = _sum_of_products(self._by_far, planes.far)

    def __call__(self, values: Mapping[str, Any]) -> Any:
        """The result at each frequency, for these values of the inputs."""
        inputs = ScanInputs(values["near"], values["far"], values["drift"], values["truncation"])
        change = (
            _sum_of_products(self._by_near, inputs.near - self._planes.near)
            + _sum_of_products(self._by_far, inputs.far - self._planes.far)
            + np.log(inputs.drift) * self._by_drift
        )
        return self.recorded + change.real + inputs.truncation * self._by_truncation


def linear_models(planes: Planes) -> Agreement:
    """The `LinearModel` of each result."""
    recorded = planes.compare(planes.near)
    without_border = planes.compare(planes.near_without_border())
    by_near, by_far = planes.slopes()
    return Agreement(
        distance=LinearModel(
            planes, recorded.distance, without_border.distance, by_near.distance, by_far.distance
        ),
        level=LinearModel(
            planes, recorded.level, without_border.level, by_near.level, by_far.level
        ),
        shape=LinearModel(
            planes, recorded.shape, without_border.shape, by_near.shape, by_far.shape
        ),
    )


def _sum_of_products(slopes: NDArray[Any], samples: NDArray[Any]) -> NDArray[Any]:
    """Over the plane, for each frequency. A row times a column is the quickest way to it."""
    frequencies = len(slopes)
    product = slopes.reshape(frequencies, 1, -1) @ samples.reshape(frequencies, -1, 1)
    return np.asarray(product.ravel())
