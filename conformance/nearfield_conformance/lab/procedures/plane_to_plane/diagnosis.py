"""Which fault of a scanner explains the difference between its two planes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED

from ..suspects import Suspect, fitted, gain_words, likely_cause, size
from .model import Planes

# The axes of a field [frequency][y][x].
_Y_AXIS, _X_AXIS = 1, 2
# The wave runs backwards if the fitted distance is minus the stated one, to within this share.
_BACKWARDS = 0.2


def diagnose(planes: Planes) -> str:
    """The likely cause of a result beyond its limits."""
    if abs(planes.distance + planes.stated_distance) < _BACKWARDS * planes.stated_distance:
        return "The wave runs backwards: near and far exchanged, or a phase of the opposite sign."
    faults = _Faults(planes)
    suspects = [
        faults.position_error(),
        faults.changed_cable(),
        faults.drift(),
        faults.z_axis_not_square(),
        faults.planes_not_parallel(),
        *faults.backlash(),
    ]
    advice = "look for reflections, noise, a source that is not steady, or too small a scan"
    return likely_cause(size(faults.error), suspects, advice)


class _Faults:
    """Each method tries one fault alone, on the far plane that the stated distance predicts."""

    def __init__(self, planes: Planes) -> None:
        self._planes = planes
        # With this weight only the window counts, and each frequency counts alike.
        far_size = np.sqrt(planes.inner(planes.far, planes.far).real)
        self._weight = planes.window / far_size[:, None, None]
        self._expected = planes.propagate(planes.near, planes.stated_distance)
        self._x_derivative = _derivative(self._expected, planes.x_step, _X_AXIS)
        self._y_derivative = _derivative(self._expected, planes.y_step, _Y_AXIS)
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
        expected, far = self._weight * self._expected, self._weight * self._planes.far
        gain = complex(np.vdot(expected, far)) / size(expected) ** 2
        text = f"a drift of {gain_words(gain)} between the scans"
        return Suspect(text, size(self._error_of(gain * self._expected)))

    def z_axis_not_square(self) -> Suspect:
        """A small shift takes away that multiple of the field's derivative."""
        return self._fit(
            [-self._x_derivative, -self._y_derivative],
            lambda x_shift, y_shift: (
                f"a z axis that is not square: the far scan is shifted by {1e3 * x_shift:+.1f} mm "
                f"along x and {1e3 * y_shift:+.1f} mm along y"
            ),
        )

    def planes_not_parallel(self) -> Suspect:
        """A small tilt adds a phase that grows in proportion to x or y."""
        planes = self._planes
        x = (self._column - self._column.mean()) * planes.x_step
        y = (self._row - self._row.mean()) * planes.y_step
        # The field changes by this for each metre that the far plane comes nearer.
        per_metre_nearer = 1j * planes.phase_constant[:, None, None] * self._expected
        return self._fit(
            [per_metre_nearer * x, per_metre_nearer * y],
            lambda x_tilt, y_tilt: (
                f"planes that are not parallel, by {-np.degrees(x_tilt):+.1f} degrees along x and "
                f"{-np.degrees(y_tilt):+.1f} along y"
            ),
        )

    def backlash(self) -> list[Suspect]:
        """A scanner that runs to and fro shifts alternate rows, or columns, in opposite senses."""
        return [
            self._backlash_along("x", self._x_derivative, self._row),
            self._backlash_along("y", self._y_derivative, self._column),
        ]

    def _backlash_along(self, axis: str, derivative: NDArray[Any], line: NDArray[Any]) -> Suspect:
        direction = np.where(line % 2 == 0, 1, -1)
        return self._fit(
            [derivative * direction],
            lambda shift: (
                f"backlash along {axis}: alternate lines lie {abs(2e3 * shift):.1f} mm apart"
            ),
        )

    def _fit(self, signatures: list[NDArray[Any]], describe: Callable[..., str]) -> Suspect:
        return fitted(self.error, [self._weight * signature for signature in signatures], describe)

    def _error_of(self, prediction: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(self._weight * (self._planes.far - prediction))


def _derivative(field: NDArray[Any], step: float, axis: int) -> NDArray[Any]:
    """By the spectrum, since finite differences are too small at a step of half a wavelength."""
    lines = np.moveaxis(field, axis, -1)
    factor = 2j * np.pi * np.fft.fftfreq(lines.shape[-1], step)
    return np.moveaxis(np.fft.ifft(factor * np.fft.fft(lines)), -1, axis)
