"""Where the cases lie: the paper's prototype, and cases that several files use."""

import math
from typing import Any

import numpy as np

from ...declare.draw import Draw
from ...declare.parameters import Arguments
from .domains import reactance, short
from .operations import COMPUTED_CALIBRATION

SPHERE_RADIUS = 0.225
SOURCE_RADIUS = 0.05
SOURCE_MOMENT = np.pi * SOURCE_RADIUS**2
# The paper gives neither the wire's size nor its metal.
WIRE_RADIUS = 1e-3
COPPER = 5.8e7

# cos(theta) of loops 1 to 4, and of the standard loop.
COSINES = np.array([(3 / 7) ** 0.5, 5**-0.5, -(5**-0.5), -((3 / 7) ** 0.5), 0])


def loops(sphere_radius: float = SPHERE_RADIUS, count: int = 4) -> tuple[Any, Any]:
    """Radii and heights of loops 1 to 4, and with a count of 5 of the standard loop too."""
    return sphere_radius * np.sqrt(1 - COSINES[:count] ** 2), sphere_radius * COSINES[:count]


def direction(draw: Draw) -> Any:
    """A unit vector."""
    z, phi = draw.uniform(-1, 1), draw.uniform(0, 2 * math.pi)
    return short([math.sqrt(1 - z * z) * math.cos(phi), math.sqrt(1 - z * z) * math.sin(phi), z])


def wired(radii: Any, heights: Any, wire_radius: float = WIRE_RADIUS) -> Arguments:
    """The arguments that describe a set of loops."""
    return {"radii": radii, "heights": heights, "wire_radius": wire_radius}


def prototype_set(count: int) -> Arguments:
    """The prototype's four loops, or five with the standard loop."""
    return wired(*short(loops(count=count)))


IMPOSSIBLE_SETS = [
    wired([0.2, 0.2], [0.1, 0.1]),
    wired([0.2, 0.2], [0, 0.001]),
    wired([0.2, 0.1], [0, 0], 0),
]


def sensor(
    frequency: float,
    resistance: Any,
    sphere_radius: float = SPHERE_RADIUS,
    wire_radius: float = WIRE_RADIUS,
) -> Arguments:
    """The arguments that describe a sensor, by default the prototype."""
    return {
        "frequency": frequency,
        "sphere_radius": sphere_radius,
        "wire_radius": wire_radius,
        "resistance": resistance,
    }


def lossy_sensor(draw: Draw, loss: tuple[float, float] = (1e-3, 30), **given: Any) -> Arguments:
    """A sensor whose unequal resistances are about `loss` times its reactance."""
    case = COMPUTED_CALIBRATION.sample(draw, **given)
    size = reactance(case["frequency"], case["sphere_radius"]) * draw.log_uniform(*loss)
    return {**case, "resistance": short(size * draw.reals((4,), 0.2, 1))}


def known_sources(
    first: Any, second: Any, dipole: complex = 1, quadrupole: complex = 1
) -> Arguments:
    return {
        "dipole_currents": first,
        "quadrupole_currents": second,
        "dipole": dipole,
        "quadrupole": quadrupole,
    }
