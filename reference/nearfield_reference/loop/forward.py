"""From an incident field to the two load currents, with any two loads."""

from typing import Any

from mpmath import ceil, cospi, expj, fdot, log, mp, mpc, mpf, norm, pi, sinpi, sqrt

from ..constants import eta_0
from ..domain import as_array, as_phasors, as_real, between, demand
from ..precision import guarded
from ..vectors import Vector, cross
from .ports import GUARD_DIGITS, LOOP_AXES, Loop, read_loads, read_loop


@guarded(GUARD_DIGITS)
def unequal_load_currents(
    frequency: mpf,
    loop_radius: mpf,
    wire_radius: mpf,
    loads: Any,
    theta: mpf,
    phi: mpf,
    psi: mpf,
    max_mode: int,
) -> list[mpc]:
    """[I(0), I(pi)] in amperes under a plane wave of 1 V/m (Kanda, eq. 38 with two loads)."""
    loop = read_loop(frequency, loop_radius, wire_radius, max_mode)
    return loop.loaded(loop.plane_wave(theta, phi, psi), read_loads(loads))


@guarded(GUARD_DIGITS)
def sampled_currents(
    frequency: mpf,
    loop_radius: mpf,
    wire_radius: mpf,
    loads: Any,
    tangential_field: Any,
    max_mode: int,
) -> list[mpc]:
    """[I(0), I(pi)] in amperes from E_phi in V/m at equal steps from phi = 0 (eqs. 11 and 15)."""
    loop = read_loop(frequency, loop_radius, wire_radius, max_mode)
    samples = as_phasors("tangential_field", tangential_field, None)
    rule = "hold more than 2 max_mode samples"
    demand(len(samples) > 2 * max_mode, "tangential_field", rule, len(samples))
    cosines = [cospi(mpf(2 * m) / len(samples)) for m in range(len(samples))]
    return loop.loaded(_shorted(loop, samples, cosines), read_loads(loads))


@guarded(GUARD_DIGITS)
def dipole_currents(
    frequency: mpf,
    loop_radius: mpf,
    wire_radius: mpf,
    loads: Any,
    position: Any,
    electric_moment: Any,
    magnetic_moment: Any,
    max_mode: int,
) -> list[list[mpc]]:
    """Load currents [3][2] in amperes of three uncoupled orthogonal loops near a point source."""
    loop = read_loop(frequency, loop_radius, wire_radius, max_mode)
    impedances = read_loads(loads, (3, 2))
    source = as_array("position", position, (3,), as_real)
    electric = as_phasors("electric_moment", electric_moment, 3)
    magnetic = as_phasors("magnetic_moment", magnetic_moment, 3)
    radii = norm(source) / loop.b
    between("position", "lie 1.5 to 1000 loop radii from the centre", radii, 1.5, 1000)

    # Eq. 11 by the trapezoidal rule, whose error falls as radii^-count once count is past kb.
    count = int(max_mode + ceil(mp.dps * log(10) / log(radii) + 3 * loop.kb)) + 5
    cosines = [cospi(mpf(2 * m) / count) for m in range(count)]
    sines = [sinpi(mpf(2 * m) / count) for m in range(count)]
    currents = []
    for axes, pair in zip(LOOP_AXES, impedances, strict=True):
        (x, y, z), p, m = ([vector[i] for i in axes] for vector in (source, electric, magnetic))
        samples = [
            _dipole_field(loop.kb / loop.b, [loop.b * c - x, loop.b * s - y, -z], p, m, [-s, c, 0])
            for c, s in zip(cosines, sines, strict=True)
        ]
        currents.append(loop.loaded(_shorted(loop, samples, cosines), pair))
    return currents


@guarded(GUARD_DIGITS)
def channel_responses(
    frequency: mpf, loop_radius: mpf, wire_radius: mpf, loads: Any, max_mode: int
) -> list[list[mpc]]:
    """Half sum and half difference (rows) in amperes for 1 V/m of eta H_z and of E_y (columns)."""
    loop = read_loop(frequency, loop_radius, wire_radius, max_mode)
    currents = [loop.loaded(shorted, read_loads(loads)) for shorted in loop.uniform_fields()]
    return [[(first + sign * second) / 2 for first, second in currents] for sign in (1, -1)]


def _shorted(loop: Loop, samples: list[mpc], cosines: list[mpf]) -> list[mpc]:
    count = len(samples)
    return loop.short_circuit(
        [
            fdot(samples, [cosines[n * m % count] for m in range(count)]) / count
            for n in range(len(loop.admittances))
        ]
    )


def _dipole_field(k: mpf, offset: Vector, p: Vector, m: Vector, along: Vector) -> mpc:
    """E . `along` in V/m at `offset` from a current element p in A m and a loop m in A m^2."""
    r = sqrt(fdot(offset, offset))
    u = mpc(0, -1 / (k * r))  # 1/(jkr)
    radial = fdot(p, offset) * fdot(offset, along) / r**2
    electric = radial * (1 + 3 * u * (1 + u)) - fdot(p, along) * (1 + u * (1 + u))
    magnetic = mpc(0, k / r) * (1 + u) * fdot(m, cross(along, offset))
    return mpc(0, k * eta_0() / (4 * pi * r)) * expj(-k * r) * (electric + magnetic)
