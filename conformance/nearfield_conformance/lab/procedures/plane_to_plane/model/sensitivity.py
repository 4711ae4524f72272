"""The measurement models: exact for the recorded scans, and expanded about them.

A Monte Carlo trial then takes a few sums in place of a Fourier transform.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .comparison import Agreement, Planes

# The standard uncertainty of what the field beyond the scan's edges adds, as a share of that. On
# beams and arrays of dipoles it errs by 0.05 to 0.3, and by 0.6 at worst.
_EDGE_STANDARD = 0.3


def measurement_models(planes: Planes, recorded: Agreement) -> Agreement:
    """The model of each result, from its `recorded` value.

    The inputs are `near`, `far`, `drift`, which is a complex factor on the whole far plane, and
    `truncation`, which is the error from the scan's edges in standard uncertainties.
    """
    bare = planes.compare(planes.predicted - planes.beyond_edges)
    by_near, by_far = planes.slopes()
    distance, level = (
        _Linear(planes, *parts)
        for parts in list(zip(recorded, bare, by_near, by_far, strict=True))[:2]
    )
    shape = _Shape(planes, recorded.shape, bare.shape, by_near.shape, by_far.shape)
    return Agreement(distance, level, shape)


class _Linear:
    """A result at each frequency. `bare` is its value without the field beyond the edges."""

    def __init__(
        self,
        planes: Planes,
        recorded: NDArray[Any],
        bare: NDArray[Any],
        by_near: NDArray[Any],
        by_far: NDArray[Any],
    ) -> None:
        self._planes = planes
        self._recorded = recorded
        self._bare = bare
        self._by_near = np.ascontiguousarray(by_near)
        self._by_far = np.ascontiguousarray(by_far)
        # A drift changes every far sample by ln(drift) times itself.
        self._by_drift = _sum_of_products(self._by_far, planes.far)

    def __call__(self, values: Mapping[str, Any]) -> Any:
        near, far = values["near"] - self._planes.near, values["far"] - self._planes.far
        by_drift = (np.log(values["drift"]) * self._by_drift).real
        by_edges = _EDGE_STANDARD * values["truncation"] * (self._bare - self._recorded)
        return self._recorded + self._change(near, far) + by_drift + by_edges

    def _change(self, near: NDArray[Any], far: NDArray[Any]) -> Any:
        """To first order, for these errors of the samples."""
        return (_sum_of_products(self._by_near, near) + _sum_of_products(self._by_far, far)).real


class _Shape(_Linear):
    """The difference in shape is a size, so an error adds its own power to that of the result."""

    def __init__(self, planes: Planes, *parts: NDArray[Any]) -> None:
        super().__init__(planes, *parts)
        self._edge_power = (100 * planes.share(planes.beyond_edges)) ** 2
        # The share of white noise on the near plane that reaches the far one.
        impulse = np.zeros_like(planes.near)
        _, rows, columns = impulse.shape
        impulse[:, rows // 2, columns // 2] = 1
        spread = planes.propagate(impulse, min(abs(planes.distance), rows * planes.y_step / 8))
        carried = (np.abs(spread) ** 2).sum(axis=(1, 2))
        predicted_power = planes.inner(planes.predicted, planes.predicted).real
        self._near = _Distortion(planes, planes.near, carried / predicted_power)
        self._far = _Distortion(planes, planes.far, 1 / planes.inner(planes.far, planes.far).real)

    def __call__(self, values: Mapping[str, Any]) -> Any:
        near, far = values["near"] - self._planes.near, values["far"] - self._planes.far
        edges = _EDGE_STANDARD * values["truncation"]
        # A parabola through the recorded power, and that without the field beyond the edges.
        by_edges = edges * (self._bare**2 - self._recorded**2)
        by_edges += edges * (edges - 1) * self._edge_power
        power = self._recorded * (self._recorded + 2 * self._change(near, far)) + by_edges
        return np.sqrt(np.abs(power + self._near(near) + self._far(far)))


class _Distortion:
    """The power of an error within the window, in percent squared, less what is only a factor."""

    def __init__(self, planes: Planes, field: NDArray[Any], per_power: NDArray[Any]) -> None:
        self._window = planes.window.astype(complex)
        norm = np.sqrt(planes.inner(field, field).real)[:, None, None]
        self._along_field = (self._window * field / norm.clip(1e-300)).conj()
        self._scale = 100**2 * per_power

    def __call__(self, error: NDArray[Any]) -> Any:
        power = _sum_of_products(self._window * error.conj(), error).real
        return self._scale * (power - np.abs(_sum_of_products(self._along_field, error)) ** 2)


def _sum_of_products(slopes: NDArray[Any], samples: NDArray[Any]) -> NDArray[Any]:
    """Over the plane, for each frequency. A row times a column is the quickest way to it."""
    frequencies = len(slopes)
    product = slopes.reshape(frequencies, 1, -1) @ samples.reshape(frequencies, -1, 1)
    return np.asarray(product.ravel())
