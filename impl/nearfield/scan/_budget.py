"""The error of the Poynting vector over the test line, split by cause."""

import numpy as np
from numpy.typing import ArrayLike

from .._constants import ETA_0
from .._domain import Complexes, Reals, common_shape, phasor, real, require
from ._arguments import read_points, read_spacing, read_wavenumber
from ._cell import cell_field, poynting
from ._line import line_field, read_wire
from ._probes import respond

_ACROSS = 1 - np.eye(3)
_IDEAL = np.eye(3, 6, dtype=complex)


def error_budget(
    frequency: ArrayLike,
    spacing: ArrayLike,
    wire_radius: ArrayLike,
    height: ArrayLike,
    points: ArrayLike,
    response: ArrayLike,
    offsets: ArrayLike,
    noise: ArrayLike,
) -> Complexes:
    """S over `line_field` and the errors of its estimate, [N][9][3] in W/m^2.

    A cell with sides `spacing`[3] is centred on each of `points`[N][3]. Probes with
    `response`[3][6], each `offsets[i]` metres out of place, read its six faces. E is `cell_field`,
    and each component of H the mean of the four readings of it that the curl uses. The rows are:

    0. the exact S;
    1. the grid's error: the estimate with perfect probes, less row 0;
    2. to 6. what gain, phase, cross-axis response, pickup of E and position each add to that alone;
    7. what they add by acting together, so that rows 0 to 7 sum to the estimate;
    8. the RMS scatter of that estimate under circular noise of RMS `noise` A/m on each reading.
    """
    k, spacing, points = read_wavenumber(frequency), read_spacing(spacing), read_points(points)
    radius, height = read_wire(wire_radius, height)
    response = phasor("response", response, (3, 6))
    offsets = real("offsets", offsets, -1.0, 1.0, "m", (3, 3))
    noise = real("noise", noise, 0.0, unit="A/m")
    common_shape(
        frequency=k.shape,
        spacing=spacing.shape[:-1],
        wire_radius=radius.shape,
        height=height.shape,
        points=points.shape[:-2],
        response=response.shape[:-2],
        offsets=offsets.shape[:-2],
        noise=noise.shape,
    )
    gain = np.abs(np.diagonal(response, axis1=-2, axis2=-1))
    require(gain > 0, "response", "have no zero on its diagonal", gain)
    frequency = np.asarray(frequency)

    def fields(at: Reals, axes: int) -> list[Complexes]:
        """E and H at positions with `axes` axes after that of the points."""
        f, a, h = (np.reshape(v, np.shape(v) + (1,) * axes) for v in (frequency, radius, height))
        return [line_field(f, a, h, at, field) for field in ("electric", "magnetic")]

    def estimate(at_faces: list[Complexes], probes: Complexes) -> tuple[Complexes, Complexes]:
        readings = respond(at_faces[0], at_faces[1], probes[..., None, None, None, :, :])
        plus, minus = readings[..., 0, :, :], readings[..., 1, :, :]
        e = cell_field(frequency[..., None], spacing[..., None, :], plus, minus)
        return e, ((plus + minus) * _ACROSS).sum(axis=-2) / 4

    # Positions are [point][side][axis][probe][3].
    to_faces = np.multiply.outer([0.5, -0.5], np.eye(3)) * spacing[..., None, None, None, :]
    faces = (points[..., None, None, :] + to_faces)[..., None, :]
    in_place, displaced = fields(faces, 3), fields(faces + offsets[..., None, None, None, :, :], 3)
    single_faults = [
        (in_place, _IDEAL * gain[..., None]),
        (in_place, _IDEAL * response / gain[..., None]),
        (in_place, _IDEAL + response * np.pad(_ACROSS, ((0, 0), (0, 3)))),
        (in_place, _IDEAL + response * (np.arange(6) >= 3)),
        (displaced, _IDEAL),
    ]
    exact, perfect = poynting(*fields(points, 0)), poynting(*estimate(in_place, _IDEAL))
    shares = [poynting(*estimate(*fault)) - perfect for fault in single_faults]
    e, h = estimate(displaced, response)
    together = poynting(e, h) - perfect - sum(shares)
    rows = [exact, perfect - exact, *shares, together, _scatter(k, spacing, noise, e, h)]
    return np.stack(np.broadcast_arrays(*rows), axis=-2)


def _scatter(k: Reals, spacing: Reals, noise: Reals, e: Complexes, h: Complexes) -> Reals:
    """RMS of S about its mean. Sums and differences of readings have independent noise."""
    per_axis = 2 * ((ETA_0 * noise / k)[..., None] / spacing) ** 2
    e_variance = (per_axis @ _ACROSS)[..., None, :]
    h_variance = (noise**2 / 4)[..., None, None]
    h_power = np.abs(h) ** 2 + h_variance
    e_part = np.abs(e) ** 2 * h_variance
    m, n = [1, 2, 0], [2, 0, 1]
    total = e_variance[..., m] * h_power[..., n] + e_variance[..., n] * h_power[..., m]
    return np.asarray(np.sqrt(total + e_part @ _ACROSS) / 2)
