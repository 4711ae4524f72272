"""Three of the paper's sensors, along x, y and z, on nested spheres.

The twelve loops are numbered set by set (x, y, z), each set from its positive end. Currents turn
right-handed about their set's axis. The coupling between the sets is modelled.
"""

import numpy as np
from numpy.typing import ArrayLike

from .._domain import Complexes, Reals, common_shape, passive, phasor, positive, within
from ._circuit import loaded_inductances, solve_currents
from ._limits import as_frequency, as_radius, warn_beyond_quasi_static
from ._offset import offset_coupling
from ._sensor import UNIT_HEIGHTS, UNIT_RADII, scaled_projection, sensor_inductances

_SETS = [slice(0, 4), slice(4, 8), slice(8, 12)]


def three_axis_currents(
    frequency: ArrayLike,
    sphere_radii: ArrayLike,
    wire_radius: ArrayLike,
    load: ArrayLike,
    flux: ArrayLike,
) -> Complexes:
    """Currents [12] in amperes for a source's `flux` [12], as in `currents`.

    `sphere_radii` [3] belong to the sets along x, y and z. So that the wires clear each other,
    any two differ by a factor of 1.05 to 2.
    """
    flux = phasor("flux", flux, (12,))
    f, r, loaded = _circuit(frequency, sphere_radii, wire_radius, load)
    common_shape(load=loaded.shape[:-2], flux=flux.shape[:-1])
    warn_beyond_quasi_static(f, r.max(axis=-1))
    return solve_currents(loaded, flux)


def three_axis_calibration(
    frequency: ArrayLike, sphere_radii: ArrayLike, wire_radius: ArrayLike, load: ArrayLike
) -> Complexes:
    """Z^A [6][12]. Its rows give A_10 about x, y and z (the moment vector), then A_20 likewise."""
    f, r, loaded = _circuit(frequency, sphere_radii, wire_radius, load)
    warn_beyond_quasi_static(f, r.max(axis=-1))
    weights = np.zeros((*r.shape[:-1], 6, 12))
    for axis, loops in enumerate(_SETS):
        weights[..., axis::3, loops] = scaled_projection(r[..., axis])
    return -weights @ loaded


def _circuit(
    frequency: ArrayLike, sphere_radii: ArrayLike, wire_radius: ArrayLike, load: ArrayLike
) -> tuple[Reals, Reals, Complexes]:
    f, r = as_frequency(frequency), as_radius("sphere_radii", sphere_radii, (3,))
    wire, load = positive("wire_radius", wire_radius), passive("load", load, (12,))
    common_shape(
        frequency=f.shape, sphere_radii=r.shape[:-1], wire_radius=wire.shape, load=load.shape[:-1]
    )
    ratios = r / np.roll(r, 1, axis=-1)
    rule = "differ from each other by factors of 1.05 to 2"
    within("sphere_radii", rule, np.maximum(ratios, 1 / ratios), 1.05, 2)
    within("wire_radius", "be at most 0.02 of each sphere's radius", wire[..., None] / r, 0, 0.02)
    return f, r, loaded_inductances(f, _inductances(r, wire), load)


def _inductances(r: Reals, wire: Reals) -> Reals:
    own, crossed = sensor_inductances(r, wire[..., None]), _crossed(r, np.roll(r, -1, axis=-1))
    matrix = np.empty((*own.shape[:-3], 12, 12))
    for axis, loops in enumerate(_SETS):
        following = _SETS[(axis + 1) % 3]
        matrix[..., loops, loops] = own[..., axis, :, :]
        matrix[..., loops, following] = crossed[..., axis, :, :]
        matrix[..., following, loops] = crossed[..., axis, :, :].swapaxes(-1, -2)
    return matrix


def _crossed(first: Reals, second: Reals) -> Reals:
    """Mutual inductances [4][4] of a set along z with one along x. They are odd in each height."""
    first, second = first[..., None, None], second[..., None, None]
    radii, heights = UNIT_RADII[:2], UNIT_HEIGHTS[:2]
    x, z = np.broadcast_arrays(second * heights, -first * heights[:, None])
    centre = np.stack([x, np.zeros_like(x), z], axis=-1)
    upper = offset_coupling(first * radii[:, None], second * radii, centre, np.array([1.0, 0, 0]))
    mirror: Reals = np.array([[1.0, 0], [0, 1], [0, -1], [-1, 0]])
    return mirror @ upper @ mirror.T
