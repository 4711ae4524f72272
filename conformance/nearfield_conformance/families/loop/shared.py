"""The paper's loop, and the few computations that several of the loop's requirements need."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...declare import Arguments, Draw
from ..free_space import LIGHT_SPEED

PAPER_LOOP = {"loop_radius": 0.16, "wire_radius": 0.02}
# The wave to which both modes respond the most (Kanda, above eq. 46).
EDGE_ON = {"theta": math.pi / 2, "phi": 0.0, "psi": 0.0}
# A wave with no symmetry, which drives every mode.
OBLIQUE = {"theta": 1.0, "phi": 0.4, "psi": 0.7}


def radii(a_over_b: float, loop_radius: float = 0.16) -> Arguments:
    """The arguments for a wire of this thickness, which is kept just inside the domain."""
    inside = min(max(a_over_b, 1.000001e-4), 0.1999998)
    return {"loop_radius": loop_radius, "wire_radius": float(f"{inside * loop_radius:.9g}")}


def loop_at(kb: float, a_over_b: float, loop_radius: float = 0.16) -> Arguments:
    """The arguments for a loop of this electrical size, which is kept just inside the domain."""
    inside = min(max(kb, 1.000001e-6), 9.99999)
    frequency = inside * LIGHT_SPEED / (2 * math.pi * loop_radius)
    return {"frequency": float(f"{frequency:.9g}"), **radii(a_over_b, loop_radius)}


def well_posed(draw: Draw) -> Arguments:
    """Ranges in which a law that links several answers does not amplify their errors.

    A lossless load can resonate with a small loop at a Q of 1e9, so these loads are lossy.
    """
    resistance = draw.log_uniform(1, 1e4)
    return {"kb": (1e-3, 3), "load": complex(resistance, resistance * draw.integer(-3, 3))}


def electrical_size(case: Arguments) -> float:
    """kb."""
    return float(2 * math.pi * case["frequency"] * case["loop_radius"] / LIGHT_SPEED)


def pick(case: Arguments, *names: str) -> Arguments:
    """Some of a case's arguments."""
    return {name: case[name] for name in names}


def loop_of(case: Arguments) -> Arguments:
    """A case's frequency and radii."""
    return pick(case, "frequency", "loop_radius", "wire_radius")


def halves(currents: Any) -> tuple[Any, Any]:
    """The half sum and half difference of the load currents (Kanda, eqs. 44 and 45)."""
    return (currents[0] + currents[1]) / 2, (currents[0] - currents[1]) / 2


def field_along_wire(kb: float, azimuth: Any, theta: float, phi: float, psi: float) -> Any:
    """E . phi_hat in V/m, from the wave's vectors and without Bessel functions."""
    turn = azimuth - phi
    along = math.cos(psi) * np.cos(turn) - math.sin(psi) * math.cos(theta) * np.sin(turn)
    return along * np.exp(1j * kb * math.sin(theta) * np.cos(turn))


def crossing(function: Callable[[float], float], low: float, high: float) -> float:
    """A zero within 1e-5 of the bracket's width, or NaN if the ends have the same sign."""
    at_low = function(low)
    if not at_low * function(high) <= 0:
        return math.nan
    for _ in range(16):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) * at_low > 0 else (low, middle)
    return (low + high) / 2
