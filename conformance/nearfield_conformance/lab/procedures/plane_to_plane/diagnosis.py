"""Which fault of a scanner explains the difference between its two planes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED

from ..planes import best_or_alike, complete_suspects
from ..suspects import Suspect, fitted, gain_words, likely_cause, size
from .model import Planes

# The axes of a field [frequency][y][x].
_Y_AXIS, _X_AXIS = 1, 2
# The wave runs backwards if the fitted distance is minus the stated one, to within this share.
_BACKWARDS = 0.2
# A fit means something only if it leaves less than this share of what it is fitted to.
_RELATED = 0.5
# Beside a fault of shape, a sound scanner may drift by this share of the field, or 2 degrees.
_USUAL_DRIFT = 0.03


def diagnose(planes: Planes) -> str:
    """The likely cause of a result beyond its limits."""
    faults = _Faults(planes)
    signal = np.sqrt(planes.frequency.size)  # each frequency is weighted to a size of 1
    position_error = faults.position_error()
    if (
        abs(planes.distance + planes.stated_distance) < _BACKWARDS * planes.stated_distance
        and position_error.misfit < _RELATED * signal
    ):
        return f"The readings point to {faults.backwards().text}."
    suspects = [
        # For a narrow beam or a narrow band, these three give the same readings.
        best_or_alike([position_error, faults.changed_cable(), faults.drift()]),
        faults.backwards(),
        faults.z_axis_not_square(),
        faults.planes_not_parallel(),
        *faults.backlash(),
    ]
    misfit = size(faults.error)
    advice = "look for reflections, noise, a source that is not steady, or too small a scan"
    suspects = complete_suspects(misfit, suspects, faults.left_by_all(), signal)
    return likely_cause(misfit, suspects, advice)


def shows_backlash(planes: Planes) -> bool:
    """Whether backlash explains most of the difference between the planes."""
    faults = _Faults(planes)
    return min(suspect.misfit for suspect in faults.backlash()) < _RELATED * size(faults.error)


class _Faults:
    """Each method tries one fault alone, on the far plane that the stated distance predicts."""

    def __init__(self, planes: Planes) -> None:
        self._planes = planes
        # With this weight only the window counts, and each frequency counts alike.
        far_size = np.sqrt(planes.inner(planes.far, planes.far).real)
        self._weight = planes.window / far_size[:, None, None]
        self._expected = planes.continued(planes.stated_distance)
        _, rows, columns = planes.far.shape
        self._row, self._column = np.meshgrid(np.arange(rows), np.arange(columns), indexing="ij")
        self.error = self._error_of(self._expected)

    def position_error(self) -> Suspect:
        planes = self._planes
        text = (
            f"a position error along z: the planes lie {planes.distance * 1e3:.1f} mm apart, "
            f"not the stated {planes.stated_distance * 1e3:.1f} mm"
        )
        return Suspect(text, size(self._error_of(planes.predicted)))

    def changed_cable(self) -> Suspect:
        """A cable delays all plane waves alike, while a distance delays the oblique ones less."""
        planes = self._planes
        wavenumber = 2 * np.pi * planes.frequency / LIGHT_SPEED
        extra_distance = planes.distance - planes.stated_distance
        length = extra_distance * float(np.mean(planes.phase_constant / wavenumber))
        delayed = self._expected * np.exp(-1j * wavenumber[:, None, None] * length)
        text = (
            f"a cable whose electrical length changed by {length * 1e3:+.1f} mm between the scans"
        )
        return Suspect(text, size(self._error_of(delayed)))

    def drift(self) -> Suspect:
        """One complex factor at all frequencies."""
        gain = self._gain(self._expected)
        text = f"a drift of {gain_words(gain)} between the scans"
        return Suspect(text, size(self._error_of(gain * self._expected)))

    def backwards(self) -> Suspect:
        text = "a wave that runs backwards: near and far exchanged, or a phase of the opposite sign"
        return Suspect(
            text, size(self._error_of(self._planes.continued(-self._planes.stated_distance)))
        )

    def z_axis_not_square(self) -> Suspect:
        planes = self._planes

        def predict(x_steps: float, y_steps: float) -> NDArray[Any]:
            return _shifted(_shifted(self._expected, x_steps, _X_AXIS), y_steps, _Y_AXIS)

        return self._fit(
            predict,
            2,
            lambda x_steps, y_steps: (
                "a z axis that is not square: the far scan is shifted by "
                f"{1e3 * x_steps * planes.x_step:+.1f} mm along x and "
                f"{1e3 * y_steps * planes.y_step:+.1f} mm along y"
            ),
        )

    def planes_not_parallel(self) -> Suspect:
        """A tilt adds a phase that grows in proportion to x or y."""
        planes = self._planes
        x = (self._column - self._column.mean()) * planes.x_step
        y = (self._row - self._row.mean()) * planes.y_step
        phase_constant = planes.phase_constant[:, None, None]

        def predict(x_tilt: float, y_tilt: float) -> NDArray[Any]:
            further = np.radians(x_tilt) * x + np.radians(y_tilt) * y
            return np.asarray(self._expected * np.exp(-1j * phase_constant * further))

        return self._fit(
            predict,
            2,
            lambda x_tilt, y_tilt: (
                f"planes that are not parallel, by {x_tilt:+.1f} degrees along x and "
                f"{y_tilt:+.1f} along y"
            ),
        )

    def backlash(self) -> list[Suspect]:
        """A scanner that runs to and fro shifts alternate rows, or columns, in opposite senses."""
        return [
            self._backlash_along("x", _X_AXIS, self._planes.x_step, self._row % 2 == 0),
            self._backlash_along("y", _Y_AXIS, self._planes.y_step, self._column % 2 == 0),
        ]

    def left_by_all(self) -> float:
        """The misfit with all these faults at once, a compressed receiver and a curved plane."""
        planes = self._planes
        x, y = self._column - self._column.mean(), self._row - self._row.mean()
        left = []
        for index, field in enumerate(planes.predicted):
            along_y, along_x = np.gradient(field)
            factors = [1, x, y, x * x, x * y, y * y, np.abs(field / np.abs(field).max()) ** 2]
            signatures = [self._expected[index], *(field * factor for factor in factors)]
            signatures += [
                along_x,
                along_y,
                along_x * (self._row % 2),
                along_y * (self._column % 2),
            ]
            weight = self._weight[index]
            parts = [weight * turn * signature for signature in signatures for turn in (1, 1j)]
            left.append(fitted(weight * planes.far[index], parts, lambda *_: "").misfit)
        return size(left)

    def _backlash_along(self, name: str, axis: int, step: float, is_even: NDArray[Any]) -> Suspect:
        def predict(steps: float) -> NDArray[Any]:
            forth, back = (_shifted(self._expected, sense * steps, axis) for sense in (1, -1))
            return np.where(is_even, forth, back)

        return self._fit(
            predict,
            1,
            lambda steps: (
                f"backlash along {name}: alternate lines lie {abs(2e3 * steps * step):.1f} mm apart"
            ),
        )

    def _fit(
        self, predict: Callable[..., NDArray[Any]], count: int, describe: Callable[..., str]
    ) -> Suspect:
        """A fault with `count` sizes, each of the order of 1, by least squares."""
        from scipy.optimize import least_squares

        def error(sizes: NDArray[Any]) -> NDArray[Any]:
            predicted = predict(*sizes)
            drift = self._gain(predicted) - 1
            drift /= max(1, abs(drift) / _USUAL_DRIFT)
            in_window = self._error_of((1 + drift) * predicted)[self._planes.window]
            return np.asarray(in_window.view(float))

        best = least_squares(error, np.zeros(count), method="lm", max_nfev=30)
        return Suspect(describe(*best.x), size(best.fun))

    def _gain(self, prediction: NDArray[Any]) -> complex:
        """The one factor that fits it to the far plane at all frequencies."""
        expected, far = self._weight * prediction, self._weight * self._planes.far
        return complex(np.vdot(expected, far)) / size(expected) ** 2

    def _error_of(self, prediction: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(self._weight * (self._planes.far - prediction))


def _shifted(field: NDArray[Any], steps: float, axis: int) -> NDArray[Any]:
    """By the spectrum, since a step of half a wavelength is too coarse to interpolate otherwise."""
    lines = np.moveaxis(field, axis, -1)
    factor = np.exp(-2j * np.pi * np.fft.fftfreq(lines.shape[-1]) * steps)
    return np.moveaxis(np.fft.ifft(factor * np.fft.fft(lines)), -1, axis)
