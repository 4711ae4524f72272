"""Any set of coaxial loops as a coupled circuit (Sartori, eqs. 3 to 6)."""

import numpy as np
from numpy.typing import ArrayLike

from .._constants import MU_0
from .._domain import (
    Complexes,
    DomainError,
    Reals,
    common_shape,
    passive,
    phasor,
    positive,
    real,
    within,
)
from . import _elliptic
from ._limits import as_frequency, as_loop_set, as_radius, warn_beyond_quasi_static

_MOST_LOOPS = 64


def wire_impedance(
    frequency: ArrayLike, radius: ArrayLike, wire_radius: ArrayLike, conductivity: ArrayLike
) -> Complexes:
    """Internal impedance in ohms of a loop of solid, round, non-magnetic wire.

    The real part is the resistance with skin effect. The imaginary part is the reactance of the
    flux inside the wire, which `inductance_matrix` leaves out. `conductivity` is in S/m.
    """
    from scipy.special import ive

    f, b = as_frequency(frequency), as_radius("radius", radius)
    a = positive("wire_radius", wire_radius)
    sigma = real("conductivity", conductivity, 1e4, 1e9, "S/m")
    common_shape(frequency=f.shape, radius=b.shape, wire_radius=a.shape, conductivity=sigma.shape)
    within("wire_radius", "be from 1e-6 to 0.2 of radius", a / b, 1e-6, 0.2)
    # z I0 / (2 I1) = 1 + z I2 / (2 I1), which keeps the small reactance at low frequency.
    z = (1 + 1j) * a * np.sqrt(np.pi * f * MU_0 * sigma)
    impedance: Complexes = 2 * b / (sigma * a * a) * (1 + z * ive(2, z) / (2 * ive(1, z)))
    return impedance


def inductance_matrix(radii: ArrayLike, heights: ArrayLike, wire_radius: ArrayLike) -> Reals:
    """Self and mutual inductances [N][N] in henries of N coaxial loops (M of eq. 4).

    A self-inductance is mu0 b (ln(8b/a) - 2), for a current on the wire's surface.
    """
    return coaxial_inductances(*_geometry(radii, heights, wire_radius))


def currents(
    frequency: ArrayLike,
    radii: ArrayLike,
    heights: ArrayLike,
    wire_radius: ArrayLike,
    load: ArrayLike,
    flux: ArrayLike,
) -> Complexes:
    """Currents [N] in amperes of N closed coaxial loops that a source links with `flux` [N].

    `load` [N] is each loop's series impedance: its resistance, or `wire_impedance` plus that of a
    current probe. `flux` is the source's alone, in webers: A_n0 times `multipole_flux`, or a source
    loop's current times `mutual_inductance` or `offset_mutual_inductance`.
    """
    f = as_frequency(frequency)
    radii, heights, wire = _geometry(radii, heights, wire_radius)
    load, flux = passive("load", load, radii.shape[-1:]), phasor("flux", flux, radii.shape[-1:])
    common_shape(
        radii=radii.shape[:-1], frequency=f.shape, load=load.shape[:-1], flux=flux.shape[:-1]
    )
    warn_beyond_quasi_static(f, _enclosing_radius(radii, heights))
    return solve_currents(
        loaded_inductances(f, coaxial_inductances(radii, heights, wire), load), flux
    )


def set_calibration(
    frequency: ArrayLike,
    radii: ArrayLike,
    heights: ArrayLike,
    wire_radius: ArrayLike,
    load: ArrayLike,
    weights: ArrayLike,
) -> Complexes:
    """Z^A [K][N] of eq. 6 for any N coaxial loops, with `weights` [K][N] as its matrix K.

    Take the rows of `weights` from `set_projection`. For the paper's sensor with its standard loop,
    append a column of zeros to `projection`.
    """
    f = as_frequency(frequency)
    radii, heights, wire = _geometry(radii, heights, wire_radius)
    count = radii.shape[-1]
    load, weights = passive("load", load, (count,)), real("weights", weights, shape=(None, count))
    common_shape(
        radii=radii.shape[:-1], frequency=f.shape, load=load.shape[:-1], weights=weights.shape[:-2]
    )
    warn_beyond_quasi_static(f, _enclosing_radius(radii, heights))
    return -weights @ loaded_inductances(f, coaxial_inductances(radii, heights, wire), load)


def coaxial_inductances(radii: Reals, heights: Reals, wire: Reals) -> Reals:
    """`inductance_matrix` without its checks."""
    radii, heights, wire = np.broadcast_arrays(radii, heights, wire[..., None])
    count = radii.shape[-1]
    own = np.arange(count)
    i, j = np.nonzero(own[:, None] < own)
    a, b = radii[..., i], radii[..., j]
    distances = _elliptic.squared_distances(a, b, heights[..., i] - heights[..., j])
    matrix = np.empty((*radii.shape, count))
    matrix[..., i, j] = matrix[..., j, i] = _elliptic.flux(a, b, *distances)
    matrix[..., own, own] = MU_0 * radii * (np.log(8 * radii) - np.log(wire) - 2)
    return matrix


def loaded_inductances(frequency: Reals, inductances: Reals, load: Reals | Complexes) -> Complexes:
    """Z / (j omega), with Z as in eq. 5."""
    series = load / (2j * np.pi * frequency[..., None])
    return np.asarray(inductances + series[..., None] * np.eye(load.shape[-1]), dtype=complex)


def solve_currents(loaded: Complexes, flux: Reals | Complexes) -> Complexes:
    """I from Z I + j omega flux = 0 (eqs. 3 and 4)."""
    try:
        return np.asarray(np.linalg.solve(loaded, -flux[..., None])[..., 0], dtype=complex)
    except np.linalg.LinAlgError:
        raise DomainError("load", "not tune lossless loops to resonance", "a singular Z") from None


def _geometry(
    radii: ArrayLike, heights: ArrayLike, wire_radius: ArrayLike
) -> tuple[Reals, Reals, Reals]:
    """Checked radii, heights and wire radius, the first two in their common shape."""
    radii, heights = as_loop_set(radii, heights, _MOST_LOOPS)
    wire = positive("wire_radius", wire_radius)
    common_shape(radii=radii.shape[:-1], heights=heights.shape[:-1], wire_radius=wire.shape)
    radii, heights, each = np.broadcast_arrays(radii, heights, wire[..., None])
    within("wire_radius", "be at most 0.2 of each radius", each / radii, 0, 0.2)
    loops = np.arange(radii.shape[-1])
    i, j = np.nonzero(loops[:, None] < loops)
    gaps = np.hypot(radii[..., i] - radii[..., j], heights[..., i] - heights[..., j])
    rule = "keep the loops at least 2 wire radii apart"
    within("heights", rule, gaps / wire[..., None], 2, np.inf)
    return radii, heights, wire


def _enclosing_radius(radii: Reals, heights: Reals) -> Reals:
    """Of the sphere about the origin, where the source is, that holds every loop."""
    radius: Reals = np.hypot(radii, heights).max(axis=-1)
    return radius
