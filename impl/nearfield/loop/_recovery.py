"""From the load currents back to E and H at the centre."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _domain
from .._constants import ETA_0
from .._domain import Complexes
from ._ports import Pair, Ports, gap_loads, ports_of, stacked

# Beyond this the loop no longer samples one point, and its plane-wave responses near their nulls.
_LARGEST_KB = 1.0


def recovered_fields(
    frequency: ArrayLike,
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    loads: ArrayLike,
    currents: ArrayLike,
    max_mode: ArrayLike,
    calibration: str,
) -> Complexes:
    """[E_y in V/m, H_z in A/m] from `currents` [2] in amperes through `loads` [2] in ohms.

    Both pairs are in the order phi = 0, pi, and kb is at most 1. The `calibration` "uniform"
    inverts Kanda's eqs. 44 to 47. "plane-wave" is exact for a wave that travels along x with its
    E along y, as in a TEM cell.
    """
    ports = ports_of(frequency, loop_radius, wire_radius, max_mode, _LARGEST_KB)
    impedances = gap_loads(loads)
    measured = _domain.phasor("currents", currents, (2,))
    _domain.common_shape(
        frequency=ports.shape, loads=impedances.shape[:-1], currents=measured.shape[:-1]
    )
    return stacked(*_fields(ports, impedances, measured, calibration))


def field_vectors(
    frequency: ArrayLike,
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    loads: ArrayLike,
    currents: ArrayLike,
    max_mode: ArrayLike,
    calibration: str,
) -> Complexes:
    """[E in V/m, H in A/m], [2][3], from the `currents` [3][2] of three orthogonal loops.

    The loops are normal to x, y and z, with their first gaps on +y, +z and +x and their second gaps
    opposite. Currents count right-handed about the normal. Each loop is read as by
    `recovered_fields`: coupling between them is not modelled.
    """
    ports = ports_of(frequency, loop_radius, wire_radius, max_mode, _LARGEST_KB)
    impedances = gap_loads(loads, (3, 2))
    measured = _domain.phasor("currents", currents, (3, 2))
    _domain.common_shape(
        frequency=ports.shape, loads=impedances.shape[:-2], currents=measured.shape[:-2]
    )
    electric, magnetic = _fields(ports.of_each_loop(), impedances, measured, calibration)
    # The loops normal to x, y and z sense E_z, E_x and E_y.
    return stacked(np.roll(electric, -1, axis=-1), magnetic, axis=-2)


def _fields(ports: Ports, loads: Complexes, currents: Complexes, calibration: str) -> Pair:
    if _domain.choice("calibration", calibration, "uniform", "plane-wave") == "uniform":
        magnetic, electric = ports.uniform_field()
    else:
        # The wave from -x with psi = pi has E_y = eta H_z = 1 V/m.
        magnetic, electric = ports.plane_wave(np.pi / 2, np.pi, np.pi)
    even, odd = ports.channel_admittances()
    first, second = currents[..., 0], currents[..., 1]
    drop_first, drop_second = loads[..., 0] * first, loads[..., 1] * second
    shorted_sum = (first + second) / 2 + even * (drop_first + drop_second)
    shorted_difference = (first - second) / 2 + odd * (drop_first - drop_second)
    return shorted_difference / electric, shorted_sum / (ETA_0 * magnetic)
