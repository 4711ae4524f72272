"""From the load currents back to E and H at the centre."""

from typing import Any

from mpmath import mpc, mpf, pi

from ..constants import eta_0
from ..domain import as_choice, as_phasors
from ..precision import guarded
from .ports import GUARD_DIGITS, LOOP_AXES, Loop, read_loads, read_loop, solve_pair


@guarded(GUARD_DIGITS)
def recovered_fields(
    frequency: mpf,
    loop_radius: mpf,
    wire_radius: mpf,
    loads: Any,
    currents: Any,
    max_mode: int,
    calibration: str,
) -> list[mpc]:
    """[E_y in V/m, H_z in A/m] that would drive the two load currents."""
    loop = read_loop(frequency, loop_radius, wire_radius, max_mode, largest_kb=1)
    measured = as_phasors("currents", currents, 2)
    return _fields(loop, _standards(loop, calibration), read_loads(loads), measured)


@guarded(GUARD_DIGITS)
def field_vectors(
    frequency: mpf,
    loop_radius: mpf,
    wire_radius: mpf,
    loads: Any,
    currents: Any,
    max_mode: int,
    calibration: str,
) -> list[list[mpc]]:
    """[E in V/m, H in A/m] from the load currents of three uncoupled orthogonal loops."""
    loop = read_loop(frequency, loop_radius, wire_radius, max_mode, largest_kb=1)
    measured = as_phasors("currents", currents, 3, 2)
    standards = _standards(loop, calibration)
    e, h = [mpc(0)] * 3, [mpc(0)] * 3
    for (_, across, normal), pair, read in zip(
        LOOP_AXES, read_loads(loads, (3, 2)), measured, strict=True
    ):
        e[across], h[normal] = _fields(loop, standards, pair, read)
    return [e, h]


def _standards(loop: Loop, calibration: str) -> tuple[list[mpc], list[mpc]]:
    """The short-circuit currents for eta H_z = 1 V/m alone, and for E_y = 1 V/m alone."""
    as_choice("calibration", calibration, "uniform", "plane-wave")
    if calibration == "uniform":
        return loop.uniform_fields()
    # The wave from +x has E_y = 1 and eta H_z = -1. That from -x is its mirror image, and the two
    # make a standing wave with either field alone at the centre.
    first, second = loop.plane_wave(pi / 2, mpf(0), mpf(0))
    return [-(first + second) / 2] * 2, [(first - second) / 2, (second - first) / 2]


def _fields(
    loop: Loop, standards: tuple[list[mpc], list[mpc]], loads: list[mpc], currents: list[mpc]
) -> list[mpc]:
    """The mixture of the two standard fields that gives `currents`."""
    magnetic, electric = (loop.loaded(shorted, loads) for shorted in standards)
    e, eta_h = solve_pair([[electric[0], magnetic[0]], [electric[1], magnetic[1]]], currents)
    return [e, eta_h / eta_0()]
