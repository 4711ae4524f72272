"""Two scans of one source, and how well the nearer one predicts the further one."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from nearfield import scan
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED
from nearfield_conformance.lab.uncertainty.budget import DB_PER_NEPER

from ...suspects import size

# Whole turns of phase are found by extending a straight line through the phases to zero frequency.
# That needs a highest frequency of at least this many times the lowest: an error of phase is then
# magnified at most about tenfold on the way.
_WIDE_BAND = 1.1
# In a narrower band the beam's shape must tell them. It does if one wavelength changes it by this
# share of the misfit that is left, and by this many standard errors of that misfit's noise.
_SHAPE_CHANGE = 0.2
_STANDARD_ERRORS = 6
# The scanner's own count is given up only for one that leaves this share of its misfit or less.
_CLEARLY_BETTER = 0.7
_MOST_WAVELENGTHS = 60
# Beyond its edges a scan is continued by half the planes' distance, but by at least this many lines
# and at most its own width. The field falls to this share or less on the way, so noise cannot grow.
_FEWEST_FURTHER_LINES = 8
_SLOWEST_DECAY = 0.65
# Waves that leave the transform's period come back on its other side. The period is this many
# distances, so that only those near grazing do, within this range of multiples of the scan's width.
_PERIOD = 10
_PADDING = (3, 8)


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
    `distance` is where the planes agree best in phase, over all frequencies. The phase leaves whole
    wavelengths open, unless `wavelengths_known`.
    """

    frequency: NDArray[Any]
    x_step: float
    y_step: float
    near: NDArray[Any]
    far: NDArray[Any]
    window: NDArray[Any]
    stated_distance: float
    distance: float
    wavelengths_known: bool = True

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

        planes = planes._in_phase()
        return planes if planes.wideband else planes._with_best_shape()

    def _in_phase(self) -> "Planes":
        """At the distance that the phase shows: in a narrow band, the nearest such one."""
        phase = np.unwrap(np.angle(self.inner(self.predicted, self.far)))
        if self.wideband:
            # An error of distance gives no phase at zero frequency: what is there is whole turns.
            _, phase_at_zero = np.polyfit(self.phase_constant, phase, 1)
            phase -= 2 * np.pi * np.round(phase_at_zero / (2 * np.pi))
        shortfall = float(np.median(phase / self.phase_constant))
        return replace(self, distance=self.distance - shortfall)

    def _with_best_shape(self) -> "Planes":
        """Moved by the whole wavelengths that fit the beam's shape best."""
        wavelength = 2 * np.pi / float(np.median(self.phase_constant))
        # The band's ends and its middle show all that it can.
        few = np.unique([0, self.frequency.size // 2, self.frequency.size - 1])
        sample = replace(self, frequency=self.frequency[few], near=self.near[few])
        weight = (self.window / np.sqrt(self.inner(self.far, self.far).real)[:, None, None])[few]
        far = weight * self.far[few]

        @cache
        def residual(turns: int) -> NDArray[Any]:
            """One factor serves all frequencies, so that the slope of the phase counts too."""
            predicted = weight * sample.continued(self.distance + turns * wavelength)
            gain = np.vdot(predicted, far) / size(predicted) ** 2
            return np.asarray(far - gain * predicted)

        best = 0
        for sense in (1, -1):
            while abs(best) < _MOST_WAVELENGTHS and size(residual(best + sense)) < size(
                residual(best)
            ):
                best += sense
        misfit = size(residual(best))
        least_change = misfit * max(
            _SHAPE_CHANGE, _STANDARD_ERRORS / np.sqrt(np.count_nonzero(weight))
        )
        # The field beyond the edges is an estimate, whose error must not decide.
        least_change = max(least_change, size(weight * self.beyond_edges[few]) / 2)
        known = best == 0 or misfit < _CLEARLY_BETTER * size(residual(0))
        for rival in (residual(best - 1), residual(best + 1)):
            change = size(rival - residual(best))
            # The scan must lie within the first quarter of the way from the best to its rival.
            known &= change > least_change and size(rival) ** 2 - misfit**2 > change**2 / 2
        if not known or best == 0:
            return replace(self, wavelengths_known=bool(known))
        return replace(self, distance=self.distance + best * wavelength)._in_phase()

    @property
    def wideband(self) -> bool:
        """Whether the band is wide enough to tell a distance from a phase."""
        return bool(self.frequency[-1] >= _WIDE_BAND * self.frequency[0])

    @cached_property
    def predicted(self) -> NDArray[Any]:
        """The near plane, carried forward by `distance`."""
        return self.continued(self.distance)

    @cached_property
    def phase_constant(self) -> NDArray[Any]:
        """The beam's mean phase constant along z at each frequency, in rad/m."""
        step = 1e-3 * LIGHT_SPEED / self.frequency[-1]  # a thousandth of the shortest wavelength
        further = self.continued(self.distance + step)
        return np.asarray(-np.angle(self.inner(self.predicted, further)) / step)

    @cached_property
    def beyond_edges(self) -> NDArray[Any]:
        """The part of the prediction that comes from outside the near scan."""
        return np.asarray(self.predicted - self.propagate(self.near, self.distance))

    def propagate(self, field: NDArray[Any], distance: float, padding: int = 4) -> NDArray[Any]:
        """Carry a field along z by its spectrum of plane waves.

        One frequency is taken at a time, since the padded spectrum of a large scan is large.
        """
        spacing = [self.y_step, self.x_step]
        return np.array(
            [
                scan.propagate(frequency, spacing, plane, distance, padding)
                for frequency, plane in zip(self.frequency, field, strict=True)
            ]
        )

    def continued(self, distance: float) -> NDArray[Any]:
        """The prediction from a near plane that goes on beyond its edges as it ends there."""
        _, rows, columns = self.near.shape
        steps_apart = self.stated_distance / min(self.x_step, self.y_step)
        lines = max(_FEWEST_FURTHER_LINES, min(round(steps_apart / 2), max(rows, columns)))
        wider = _continue(_continue(self.near, lines, axis=1), lines, axis=2)
        padding = int(np.clip(np.ceil(_PERIOD * steps_apart / min(wider.shape[1:])), *_PADDING))
        return self.propagate(wider, distance, padding)[:, lines:-lines, lines:-lines]

    def share(self, field: NDArray[Any]) -> NDArray[Any]:
        """The r.m.s. of a field over that of the prediction, for each frequency."""
        powers = self.inner(field, field).real / self.inner(self.predicted, self.predicted).real
        return np.asarray(np.sqrt(powers))

    def inner(self, first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
        """The sum of conj(first) * second over the window, for each frequency."""
        return np.asarray((self.window * first.conj() * second).sum(axis=(1, 2)))

    def residual(self, predicted: NDArray[Any]) -> NDArray[Any]:
        """The far plane less the best multiple of a prediction."""
        return np.asarray(self.far - self._best_gain(predicted)[:, None, None] * predicted)

    def compare(self, predicted: NDArray[Any]) -> Agreement:
        """How well a prediction for `distance` agrees with the far plane at each frequency."""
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
        # The field beyond the edges follows the near plane's common factor.
        per_factor = self.near.conj() / (np.abs(self.near) ** 2).sum(axis=(1, 2), keepdims=True)
        for slope, total in zip(by_prediction, by_near, strict=True):
            total += per_factor * self.inner(slope.conj(), self.beyond_edges)[:, None, None]
        by_far_in_window = [self.window * slope for slope in by_far]
        return Agreement(*by_near), Agreement(*by_far_in_window)

    def _best_gain(self, predicted: NDArray[Any]) -> NDArray[Any]:
        """The complex factor that fits a prediction to the far plane, by least squares."""
        return np.asarray(self.inner(predicted, self.far) / self.inner(predicted, predicted))


def _continue(field: NDArray[Any], lines: int, axis: int) -> NDArray[Any]:
    """More lines at both ends of an axis, each in the ratio of the last two that were scanned."""
    field = np.moveaxis(field, axis, 0)
    powers = np.arange(1, lines + 1)[:, None, None]

    def beyond(last: NDArray[Any], before: NDArray[Any]) -> NDArray[Any]:
        ratio = np.divide(last, before, out=np.zeros_like(last), where=before != 0)
        ratio /= np.maximum(1, np.abs(ratio) / _SLOWEST_DECAY ** (1 / lines))
        return np.asarray(last * ratio**powers)

    parts = [beyond(field[0], field[1])[::-1], field, beyond(field[-1], field[-2])]
    return np.moveaxis(np.concatenate(parts), 0, axis)
