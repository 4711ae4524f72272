"""Exact fields in closed form, against which the sensor's readings are judged."""

import math
from typing import Any

import numpy as np

from ...free_space import ETA, LIGHT_SPEED

# For the loops normal to x, y and z: the axis through the first gap, that across, and the normal.
LOOP_AXES = ((1, 2, 0), (2, 0, 1), (0, 1, 2))


def wavenumber(frequency: float) -> float:
    """k in rad/m."""
    return 2 * math.pi * frequency / LIGHT_SPEED


def dipole(k: float, offset: Any, electric: Any, magnetic: Any) -> tuple[Any, Any]:
    """E and H at `offset` from a current element in A m and a small loop in A m^2."""
    r = float(np.linalg.norm(offset))
    n, u = np.divide(offset, r), 1 / (1j * k * r)
    wave = 1j * k * np.exp(-1j * k * r) / (4 * math.pi * r)

    def own(moment: Any) -> Any:
        return n * (n @ moment) * (1 + 3 * u + 3 * u * u) - moment * (1 + u + u * u)

    def circling(moment: Any) -> Any:
        return np.cross(moment, n) * (1 + u)

    p, m = np.asarray(electric), 1j * k * np.asarray(magnetic)
    return ETA * wave * (own(p) - circling(m)), wave * (circling(p) + own(m))


def plane_wave(k: float, theta: float, phi: float, psi: float, points: Any) -> tuple[Any, Any]:
    """E and H at `points` [..., 3] of the 1 V/m wave of loop.load_currents."""
    towards = direction(theta, phi)
    e = math.cos(psi) * direction(math.pi / 2, phi + math.pi / 2)
    e = e + math.sin(psi) * direction(theta + math.pi / 2, phi)
    phase = np.exp(1j * k * (np.asarray(points) @ towards))[..., None]
    return e * phase, np.cross(e, towards) / ETA * phase


def direction(theta: float, phi: float) -> Any:
    """The unit vector at these polar angles."""
    across = math.sin(theta)
    return np.array([across * math.cos(phi), across * math.sin(phi), math.cos(theta)])


def ring(radius: float, count: int, normal: int = 2) -> tuple[Any, Any]:
    """Points [count][3] at equal steps round one loop from its first gap, and their tangents."""
    angle = 2 * math.pi * np.arange(count)[:, None] / count
    first, second, _ = np.eye(3)[list(LOOP_AXES[normal])]
    points = radius * (np.cos(angle) * first + np.sin(angle) * second)
    return points, np.cos(angle) * second - np.sin(angle) * first
