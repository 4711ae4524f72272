"""Exact fields in free space: plane and evanescent waves, and point dipoles."""

import numpy as np
from numpy.typing import ArrayLike

from .._constants import ETA_0
from .._domain import Complexes, Reals, common_shape, phasor, real, require, within
from ._arguments import is_electric, read_points, read_wavenumber


def plane_wave(
    frequency: ArrayLike,
    sine: ArrayLike,
    azimuth: ArrayLike,
    amplitudes: ArrayLike,
    points: ArrayLike,
    field: str,
) -> Complexes:
    """E in V/m or H in A/m, [N][3], of a wave that travels or decays towards +z.

    Its direction is d = (`sine` cos `azimuth`, `sine` sin `azimuth`, sqrt(1 - `sine`^2)); with
    `sine` above 1 the root is negative imaginary and the wave evanescent. With
    s = (-sin `azimuth`, cos `azimuth`, 0) and `amplitudes` = [TE, TM] in V/m,
    E = (TE s + TM s x d) exp(-jk d.r). `points`[N][3] have z >= 0.
    """
    k, sine = read_wavenumber(frequency), real("sine", sine, 0.0, 1e3)
    azimuth, amplitudes = real("azimuth", azimuth), phasor("amplitudes", amplitudes, (2,))
    points = read_points(points)
    require(points[..., 2] >= 0, "points", "have z of at least 0", points[..., 2])
    common_shape(
        frequency=k.shape,
        sine=sine.shape,
        azimuth=azimuth.shape,
        amplitudes=amplitudes.shape[:-1],
        points=points.shape[:-2],
    )
    te, tm = amplitudes[..., 0], amplitudes[..., 1]
    if not is_electric(field):
        te, tm = tm / ETA_0, -te / ETA_0
    cosine = np.conj(np.sqrt((1 - sine) * (1 + sine) + 0j))
    cos, sin = np.cos(azimuth), np.sin(azimuth)
    parts = (tm * cosine * cos - te * sin, tm * cosine * sin + te * cos, -tm * sine)
    at_origin = np.stack(np.broadcast_arrays(*parts), axis=-1)
    direction = np.stack(np.broadcast_arrays(sine * cos, sine * sin, cosine), axis=-1)
    phase = k[..., None] * (direction[..., None, :] * points).sum(axis=-1)
    return np.asarray(at_origin[..., None, :] * np.exp(-1j * phase)[..., None])


def dipole_field(
    frequency: ArrayLike,
    electric_moment: ArrayLike,
    magnetic_moment: ArrayLike,
    points: ArrayLike,
    field: str,
) -> Complexes:
    """E in V/m or H in A/m, [N][3], of an electric and a magnetic point dipole at the origin.

    `electric_moment`[3] is current times length in A m, and `magnetic_moment`[3] is current times
    area in A m^2. `points`[N][3] lie at least 1 um away.
    """
    k, points = read_wavenumber(frequency), read_points(points)
    electric = phasor("electric_moment", electric_moment, (3,))
    magnetic = phasor("magnetic_moment", magnetic_moment, (3,))
    common_shape(
        frequency=k.shape,
        electric_moment=electric.shape[:-1],
        magnetic_moment=magnetic.shape[:-1],
        points=points.shape[:-2],
    )
    r = np.linalg.norm(points, axis=-1, keepdims=True)
    within("points", "lie at least 1e-06 m from the dipole", r, 1e-6, np.inf)
    jk, outward = 1j * k[..., None, None], points / r
    electric, magnetic = electric[..., None, :], jk * magnetic[..., None, :]
    # By duality the two fields differ only in which moment plays which part.
    if is_electric(field):
        alike, crossed = ETA_0 * electric, -ETA_0 * magnetic
    else:
        alike, crossed = magnetic, electric
    kr = k[..., None, None] * r
    h0, h1 = _spherical_hankel(kr)
    radial = outward * (outward * alike).sum(axis=-1, keepdims=True)
    transverse = np.cross(outward, np.cross(alike, outward))
    pattern = h1 / kr * (transverse - 2 * radial) - h0 * transverse
    pattern = pattern - 1j * h1 * np.cross(crossed, outward)
    return np.asarray(pattern * (k[..., None, None] ** 2 / (4 * np.pi)))


def _spherical_hankel(x: Reals) -> tuple[Complexes, Complexes]:
    """Outgoing waves of orders 0 and 1. Their real parts carry the radiated power."""
    h0 = 1j * np.exp(-1j * x) / x
    h1 = h0 * (1j + 1 / x)
    # For small x the real part of h1 cancels, so it comes from its series.
    near = x < 0.5
    small = x[near]
    series = np.ones_like(small)
    for n in range(7, 0, -1):
        series = 1 - series * small**2 / (2 * n * (2 * n + 3))
    h1.real[near] = series * small / 3
    return h0, h1
