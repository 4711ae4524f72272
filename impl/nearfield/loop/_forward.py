"""From an incident field to the two load currents, with any two loads."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _domain
from .._constants import ETA_0
from .._domain import Complexes, Reals
from ._ports import Ports, gap_loads, ports_of, stacked
from ._reception import wave_angles


def unequal_load_currents(
    frequency: ArrayLike,
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    loads: ArrayLike,
    theta: ArrayLike,
    phi: ArrayLike,
    psi: ArrayLike,
    max_mode: ArrayLike,
) -> Complexes:
    """[I(0), I(pi)] in amperes under the 1 V/m plane wave of `load_currents`.

    `loads` [2] are the impedances in ohms at phi = 0 and pi.
    """
    ports = ports_of(frequency, loop_radius, wire_radius, max_mode)
    impedances = gap_loads(loads)
    angles = wave_angles(theta, phi, psi)
    shapes = {name: angle.shape for name, angle in angles.items()}
    _domain.common_shape(frequency=ports.shape, loads=impedances.shape[:-1], **shapes)
    return ports.loaded(ports.plane_wave(**angles), impedances)


def sampled_currents(
    frequency: ArrayLike,
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    loads: ArrayLike,
    tangential_field: ArrayLike,
    max_mode: ArrayLike,
) -> Complexes:
    """[I(0), I(pi)] in amperes under any incident field (Kanda, eqs. 11 and 15).

    `tangential_field` [M] is E_phi in V/m at phi = 2 pi m / M, with M above 2 `max_mode`.
    """
    ports = ports_of(frequency, loop_radius, wire_radius, max_mode)
    impedances = gap_loads(loads)
    samples = _domain.phasor("tangential_field", tangential_field, (None,))
    _domain.common_shape(
        frequency=ports.shape, loads=impedances.shape[:-1], tangential_field=samples.shape[:-1]
    )
    count = samples.shape[-1]
    if count <= 2 * ports.modes[-1]:
        rule = f"hold more than 2 max_mode = {2 * ports.modes[-1]} samples"
        raise _domain.DomainError("tangential_field", rule, count)
    spectrum = np.fft.fft(samples, norm="forward")
    cosine_terms = (spectrum[..., ports.modes] + spectrum[..., -ports.modes]) / 2
    return ports.loaded(ports.short_circuit(cosine_terms), impedances)


def dipole_currents(
    frequency: ArrayLike,
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    loads: ArrayLike,
    position: ArrayLike,
    electric_moment: ArrayLike,
    magnetic_moment: ArrayLike,
    max_mode: ArrayLike,
) -> Complexes:
    """Load currents [3][2] in amperes of three orthogonal loops near a point source.

    The loops and `loads` [3][2] are those of `field_vectors`; they do not couple. The source lies
    at `position` [3] in metres, 1.5 to 1000 loop radii from their centre. It is a current element
    `electric_moment` [3] in A m together with a small loop `magnetic_moment` [3] in A m^2.
    """
    ports = ports_of(frequency, loop_radius, wire_radius, max_mode)
    impedances = gap_loads(loads, (3, 2))
    source = _domain.real("position", position, shape=(3,))
    electric = _domain.phasor("electric_moment", electric_moment, (3,))
    magnetic = _domain.phasor("magnetic_moment", magnetic_moment, (3,))
    _domain.common_shape(
        frequency=ports.shape,
        loads=impedances.shape[:-2],
        position=source.shape[:-1],
        electric_moment=electric.shape[:-1],
        magnetic_moment=magnetic.shape[:-1],
    )
    radius = ports.radius[..., None]
    radii = np.hypot.reduce(source, axis=-1) / ports.radius
    _domain.within("position", "lie 1.5 to 1000 loop radii from the centre", radii, 1.5, 1000)
    ports = ports.of_each_loop()
    cosine_terms = _dipole_terms(ports, source / radius, electric / radius**2, magnetic / radius**3)
    return ports.loaded(ports.short_circuit(cosine_terms), impedances)


def channel_responses(
    frequency: ArrayLike,
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    loads: ArrayLike,
    max_mode: ArrayLike,
) -> Complexes:
    """Each channel's current for each uniform field, [2][2] in amperes per V/m.

    The rows are the half sum and half difference of the load currents, and the columns eta H_z and
    E_y. The entries off the diagonal are the cross-responses, which equal `loads` [2] make zero.
    """
    ports = ports_of(frequency, loop_radius, wire_radius, max_mode)
    impedances = gap_loads(loads)
    _domain.common_shape(frequency=ports.shape, loads=impedances.shape[:-1])
    even, odd = ports.channel_admittances()
    magnetic, electric = (drive / ports.determinant(impedances) for drive in ports.uniform_field())
    total, excess = impedances.sum(axis=-1), impedances[..., 1] - impedances[..., 0]
    return stacked(
        stacked(magnetic * (1 + odd * total), electric * even * excess),
        stacked(magnetic * odd * excess, electric * (1 + even * total)),
        axis=-2,
    )


# Row i lists the axes of the loop normal to axis i: towards its first gap, across, and normal.
_OWN_AXES = np.array([[1, 2, 0], [2, 0, 1], [0, 1, 2]])


def _dipole_terms(
    ports: Ports, source: Reals, electric: Complexes, magnetic: Complexes
) -> Complexes:
    """(f_n + f_-n)/2 in V/m as [loop][n], with all lengths in loop radii.

    The gradient of the scalar potential is integrated by parts. It then drops out of mode 0
    exactly, where its rounding would swamp the weak magnetic field of a nearby electric dipole.
    """
    (x, y, z), (px, py, pz), (mx, my, mz) = (
        [vector[..., axes, None] for axes in _OWN_AXES.T] for vector in (source, electric, magnetic)
    )
    centre = np.sqrt(x * x + y * y + z * z)
    # The field's harmonics fall as distance^-n once n is past kb; 45 nepers leave no alias.
    decay = math.log(centre.min(initial=1000))
    count = len(ports.modes) + math.ceil(45 / decay + 3 * ports.kb.max(initial=0)) + 10
    angle = 2 * np.pi / count * np.arange(count)
    cos, sin = np.cos(angle), np.sin(angle)

    jk = 1j * ports.kb[..., None]
    dx, dy = cos - x, sin - y
    distance = np.sqrt(dx * dx + dy * dy + z * z)
    beyond_centre = (1 - 2 * (x * cos + y * sin)) / (distance + centre)
    green = np.exp(-jk * beyond_centre) / distance
    slope = (jk + 1 / distance) * green / distance
    turning = -z * (mx * cos + my * sin) - mz * (dx * cos + dy * sin)
    induced = jk * (slope * turning - green * (py * cos - px * sin))
    potential = slope * (px * dx + py * dy - pz * z) / jk

    harmonics = angle[np.outer(np.arange(count), ports.modes) % count]
    terms = induced @ np.cos(harmonics) - potential @ (ports.modes * np.sin(harmonics))
    return np.asarray(ETA_0 / (4 * np.pi * count) * np.exp(-jk * centre) * terms)
