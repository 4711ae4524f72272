"""The paper's sensor: four loops on a sphere, and the standard loop on its equator."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._constants import MU_0
from .._domain import Complexes, Reals, common_shape, integer, positive, real, within
from . import _elliptic
from ._circuit import coaxial_inductances, loaded_inductances, solve_currents
from ._expansion import unit_field, unit_flux
from ._limits import MAX_ORDER, as_frequency, as_radius, warn_beyond_quasi_static

# Loops 1 and 4 lie on zeros of P_4', and loops 2 and 3 on zeros of P_3'.
UNIT_HEIGHTS = np.sqrt([3 / 7, 1 / 5, 1 / 5, 3 / 7]) * [1, 1, -1, -1]
UNIT_RADII = np.sqrt([4 / 7, 4 / 5, 4 / 5, 4 / 7])
_UNIT_POSITIONS: Reals = np.array([[*UNIT_RADII, 1], [*UNIT_HEIGHTS, 0]])

_E1 = 1.25 / MU_0
_E2 = 7 * math.sqrt(7 / 3) / 6 / MU_0  # Eq. 2 prints a value that is sqrt(3) times too small.
_UNIT_PROJECTION = np.array([[0, _E1, _E1, 0], [_E2, 0, 0, -_E2]])


def loop_positions(sphere_radius: ArrayLike) -> Reals:
    """Radii and heights [2][5] in metres of loops 1 to 4, from +z down, and the standard loop."""
    r = as_radius("sphere_radius", sphere_radius)
    return r[..., None, None] * _UNIT_POSITIONS


def projection(sphere_radius: ArrayLike) -> Reals:
    """K [2][4] of eq. 1, which turns the source's fluxes through loops 1 to 4 into A_10, A_20."""
    return scaled_projection(as_radius("sphere_radius", sphere_radius))


def computed_calibration(
    frequency: ArrayLike, sphere_radius: ArrayLike, wire_radius: ArrayLike, resistance: ArrayLike
) -> Complexes:
    """Z^A [2][4] of eq. 6, which turns the currents of loops 1 to 4 into A_10 and A_20.

    `resistance` [4] is in ohms. The standard loop is absent; `set_calibration` can include it.
    """
    f, r, wire, resistance = _sensor(frequency, sphere_radius, wire_radius, resistance)
    warn_beyond_quasi_static(f, r)
    return -scaled_projection(r) @ loaded_inductances(f, sensor_inductances(r, wire), resistance)


def position_sensitivity(
    order: ArrayLike,
    frequency: ArrayLike,
    sphere_radius: ArrayLike,
    wire_radius: ArrayLike,
    resistance: ArrayLike,
) -> Complexes:
    """How a misplaced loop shifts what `computed_calibration` identifies, as [2][2][4].

    The source is the multipole `order` with A_n0 = r^n, where r is `sphere_radius`. Entry [k][p][i]
    is the derivative of the identified A_10 / r (k = 0) or A_20 / r^2 (k = 1) by the radius (p = 0)
    or height (p = 1) of loop i, in units of r. The loop's flux and inductances change; its
    resistance and the calibration do not.
    """
    n = integer("order", order, 1, MAX_ORDER)
    f, r, wire, resistance = _sensor(frequency, sphere_radius, wire_radius, resistance, n.shape)
    warn_beyond_quasi_static(f, r)
    loaded = loaded_inductances(f, sensor_inductances(r, wire), resistance) / r[..., None, None]
    current = solve_currents(loaded, unit_flux(n[..., None], UNIT_RADII, UNIT_HEIGHTS))

    field = unit_field(n[..., None], np.stack([UNIT_RADII, np.zeros(4), UNIT_HEIGHTS], axis=-1))
    flux_slope = _flux_slopes(field[..., 0], field[..., 2])
    coupling_slope = _coupling_slopes(wire / r)
    # dA = K (d flux + dM I). Moving loop i changes row i and column i of M.
    through_row = flux_slope + np.einsum("...pij,...j->...pi", coupling_slope, current)
    through_column = np.einsum("kj,...pij->...kpi", _UNIT_PROJECTION, coupling_slope)
    sensitivity: Complexes = (
        _UNIT_PROJECTION[:, None] * through_row[..., None, :, :]
        + through_column * current[..., None, None, :]
    )
    return sensitivity


def scaled_projection(r: Reals) -> Reals:
    weights: Reals = _UNIT_PROJECTION * r[..., None, None] ** np.array([[1], [2]])
    return weights


def sensor_inductances(r: Reals, wire: Reals) -> Reals:
    return coaxial_inductances(r[..., None] * UNIT_RADII, r[..., None] * UNIT_HEIGHTS, wire)


def _flux_slopes(h_rho: Reals, h_z: Reals) -> Reals:
    """The derivatives [2][4] of each loop's flux by its radius and height, from H at its wire."""
    slopes: Reals = 2 * np.pi * MU_0 * UNIT_RADII * np.stack([h_z, -h_rho], axis=-2)
    return slopes


def _coupling_slopes(wire: Reals) -> Reals:
    """dM_ij / d(radius, height of loop i) as [2][4][4], halved on the diagonal, for r = 1."""
    own = np.arange(4)
    source, rho = UNIT_RADII[:, None], UNIT_RADII
    z = UNIT_HEIGHTS - UNIT_HEIGHTS[:, None] + np.eye(4)  # The diagonal is replaced below.
    radial, axial = _elliptic.field(source, rho, z, *_elliptic.squared_distances(source, rho, z))
    slopes = np.empty((*wire.shape, 2, 4, 4))
    slopes[...] = _flux_slopes(radial * rho, axial).transpose(1, 2, 0)
    slopes[..., 0, own, own] = MU_0 / 2 * (np.log(8 * rho) - np.log(wire[..., None]) - 1)
    slopes[..., 1, own, own] = 0
    return slopes


def _sensor(
    frequency: ArrayLike,
    sphere_radius: ArrayLike,
    wire_radius: ArrayLike,
    resistance: ArrayLike,
    order_shape: tuple[int, ...] = (),
) -> tuple[Reals, Reals, Reals, Reals]:
    f, r = as_frequency(frequency), as_radius("sphere_radius", sphere_radius)
    wire = positive("wire_radius", wire_radius)
    resistance = real("resistance", resistance, 0, unit="ohm", shape=(4,))
    common_shape(
        order=order_shape,
        frequency=f.shape,
        sphere_radius=r.shape,
        wire_radius=wire.shape,
        resistance=resistance.shape[:-1],
    )
    within("wire_radius", "be at most 0.02 of sphere_radius", wire / r, 0, 0.02)
    return f, r, wire, resistance
