"""Three imperfect H probes: what they read, their calibration, and its use.

Probe i reads sum_j response[i][j] H_j + response[i][3 + j] E_j/eta, in A/m. The diagonal of the
left half holds gain and phase, the rest of it the cross-axis response, and the right half the
pickup of E. Ideal probes have `numpy.eye(3, 6)`.
"""

import numpy as np
from numpy.typing import ArrayLike

from .._constants import ETA_0
from .._domain import Complexes, DomainError, Reals, common_shape, integer, phasor, real, require
from ._arguments import CYCLIC, read_spacing, read_wavenumber, require_samples, require_shape

# Beyond this condition number, the noise of any real scan swamps the answer.
_WORST_CONDITION = 1e6


def probe_readings(e: ArrayLike, h: ArrayLike, response: ArrayLike, noise: ArrayLike) -> Complexes:
    """Readings [N][3] in A/m of three probes with `response`[3][6], plus `noise`[N][3].

    `e[n][i]` and `h[n][i]` are the field vectors where probe i really is at stop n of the scan.
    For probes that are `offsets`[3][3] out of place, take them at `points[..., None, :] + offsets`.
    """
    e, h = phasor("e", e, (None, 3, 3)), phasor("h", h, (None, 3, 3))
    response, noise = phasor("response", response, (3, 6)), phasor("noise", noise, (None, 3))
    require_samples("e", e.shape[-3:-2], 1)
    require_shape("h", h.shape, e.shape[-3:])
    require_shape("noise", noise.shape, e.shape[-3:-1])
    common_shape(
        e=e.shape[:-3], h=h.shape[:-3], response=response.shape[:-2], noise=noise.shape[:-2]
    )
    return respond(e, h, response[..., None, :, :]) + noise


def respond(e: Complexes, h: Complexes, response: Complexes) -> Complexes:
    """Readings [3] from the fields [3][3] at the three probes."""
    return np.asarray((response[..., :3] * h + response[..., 3:] / ETA_0 * e).sum(axis=-1))


def probe_calibration(
    e: ArrayLike, h: ArrayLike, readings: ArrayLike, regularisation: ArrayLike = 0.0
) -> Complexes:
    """The response [3][6] that best explains `readings`[N][3] of known `e`[N][3] and `h`[N][3].

    With F = [h, e/eta] it minimises |F R^T - readings|^2 + (`regularisation` |F|)^2 |R - ideal|^2,
    in Frobenius norms. One TEM line fixes only two of each probe's six terms: scan it fed from
    either end and turned by 90 degrees, or let `regularisation` keep the rest ideal.
    """
    e, h = phasor("e", e, (None, 3)), phasor("h", h, (None, 3))
    readings = phasor("readings", readings, (None, 3))
    weight = real("regularisation", regularisation, 0.0, 1.0)
    require_samples("e", e.shape[-2:-1], 6)
    require_shape("h", h.shape, e.shape[-2:])
    require_shape("readings", readings.shape, e.shape[-2:])
    common_shape(
        e=e.shape[:-2], h=h.shape[:-2], readings=readings.shape[:-2], regularisation=weight.shape
    )
    fields = np.concatenate(np.broadcast_arrays(h, e / ETA_0), axis=-1)
    left, singular, right = np.linalg.svd(fields, full_matrices=False)
    largest = singular[..., :1]
    require(largest > 0, "h", "not be zero everywhere that e is", largest)
    singular = singular / largest
    penalty = weight[..., None] ** 2 * (singular**2).sum(axis=-1, keepdims=True)
    damped = singular**2 + penalty
    rule = (
        "vary, with e, in all six components independently: add scans of the line fed from its "
        "other end and turned by 90 degrees, or set regularisation (least/greatest singular value "
        f"must reach {1 / _WORST_CONDITION:g})"
    )
    spread = np.sqrt(damped[..., -1] / damped[..., 0])
    require(spread * _WORST_CONDITION >= 1, "h", rule, spread)
    # Fitting readings less H would be shorter, but raw readings can be far smaller than H.
    kept = penalty / damped
    fitted = (singular / (damped * largest))[..., None] * (left.conj().swapaxes(-1, -2) @ readings)
    solution = right.conj().swapaxes(-1, -2) @ (fitted + kept[..., None] * right[..., :3])
    return np.asarray(solution.swapaxes(-1, -2))


def probe_correction(
    frequency: ArrayLike,
    spacing: ArrayLike,
    readings: ArrayLike,
    response: ArrayLike,
    steps: int = 2,
) -> Complexes:
    """H [X][Y][Z][3] in A/m from `readings` of the same shape, by probes of known `response`.

    With response = [M, P], it starts from H = inv(M) readings. Each of `steps` then finds E from
    the curl of H (three-point differences, one-sided at the faces) and sets
    H = inv(M) (readings - P E/eta). The steps converge only if inv(M) P is well below k `spacing`.
    """
    k, spacing = read_wavenumber(frequency), read_spacing(spacing)
    readings = phasor("readings", readings, (None, None, None, 3))
    response, count = phasor("response", response, (3, 6)), integer("steps", steps, 0, 8)
    if count.ndim:
        raise DomainError("steps", "be one integer", steps)
    require_samples("readings", readings.shape[-4:-1], 3)
    leading = common_shape(
        frequency=k.shape,
        spacing=spacing.shape[:-1],
        readings=readings.shape[:-4],
        response=response.shape[:-2],
    )
    condition = np.linalg.cond(response[..., :3])
    rule = f"tell the components of H apart (condition number up to {_WORST_CONDITION:g})"
    require(condition <= _WORST_CONDITION, "response", rule, condition)
    inverse = np.asarray(np.linalg.inv(response[..., :3]), complex)
    pickup = inverse @ response[..., 3:] / (1j * k[..., None, None])
    start = _transform(inverse, np.broadcast_to(readings, leading + readings.shape[-4:]))
    h = start
    for _ in range(count):
        h = start - _transform(pickup, _curl(h, spacing))
    return h


def _transform(matrix: Complexes, grid: Complexes) -> Complexes:
    """matrix [3][3] times every vector of a grid."""
    rows = grid.reshape(*grid.shape[:-4], int(np.prod(grid.shape[-4:-1])), 3)
    return (rows @ matrix.swapaxes(-1, -2)).reshape(grid.shape)


def _curl(h: Complexes, spacing: Reals) -> Complexes:
    def slope(component: int, axis: int) -> Complexes:
        change = np.gradient(h[..., component], axis=axis - 3, edge_order=2)
        return np.asarray(change / spacing[..., axis, None, None, None])

    return np.stack([slope(n, m) - slope(m, n) for _, m, n in CYCLIC], axis=-1)
