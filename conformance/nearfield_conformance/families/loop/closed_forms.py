"""Exact fields and other closed forms, against which the subject's answers are judged."""

import math
from typing import Any

import numpy as np

from ...declare.comparison import norm
from ...declare.parameters import Arguments
from ..free_space import ETA, LIGHT_SPEED, wavenumber

# For the loops normal to x, y and z: the axis through the first gap, that across, and the normal.
LOOP_AXES = ((1, 2, 0), (2, 0, 1), (0, 1, 2))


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


def plane_wave(k: float, theta: float, phi: float, psi: float, points: Any) -> tuple[Any, Any]:
    """E and H at `points` [..., 3] of the 1 V/m wave of loop.load_currents."""
    towards = direction(theta, phi)
    e = math.cos(psi) * direction(math.pi / 2, phi + math.pi / 2)
    e = e + math.sin(psi) * direction(theta + math.pi / 2, phi)
    phase = np.exp(1j * k * (np.asarray(points) @ towards))[..., None]
    return e * phase, np.cross(e, towards) / ETA * phase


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


def standing_wave(k: float, wave: Arguments, shift: float, points: Any) -> tuple[Any, Any]:
    """E and H of a 1 V/m wave and its total reflection. E = 2 cos(shift) V/m at the origin."""
    e, h = plane_wave(k, **wave, points=points)
    e, h = e * np.exp(1j * shift), h * np.exp(1j * shift)
    return e + e.conj(), h - h.conj()


def moments(kind: str, moment: Any) -> tuple[Any, Any]:
    return (moment, np.zeros(3)) if kind == "electric" else (np.zeros(3), moment)


def strongest(kind: str, frequency: float, distance: float, moment: Any) -> list[float]:
    """The largest |E| and |H| that the dipole gives anywhere at this distance."""
    fields = [
        dipole(wavenumber(frequency), distance * axis, *moments(kind, [0, 0, norm(moment)]))
        for axis in np.eye(3)[1:]
    ]
    return [max(norm(pair[which]) for pair in fields) for which in (0, 1)]


def in_volts(fields: Any) -> Any:
    """[E, eta H] from [E, H], so that one norm weighs both."""
    return np.array([fields[0], ETA * fields[1]])


SUM_AND_DIFFERENCE = np.array([[0.5, 0.5], [0.5, -0.5]])


def electrical_size(case: Arguments) -> float:
    """kb."""
    return float(2 * math.pi * case["frequency"] * case["loop_radius"] / LIGHT_SPEED)


def halves(currents: Any) -> tuple[Any, Any]:
    """The half sum and half difference of the load currents (Kanda, eqs. 44 and 45)."""
    return (currents[0] + currents[1]) / 2, (currents[0] - currents[1]) / 2


def field_along_wire(kb: float, azimuth: Any, theta: float, phi: float, psi: float) -> Any:
    """E . phi_hat in V/m, from the wave's vectors and without Bessel functions."""
    turn = azimuth - phi
    along = math.cos(psi) * np.cos(turn) - math.sin(psi) * math.cos(theta) * np.sin(turn)
    return along * np.exp(1j * kb * math.sin(theta) * np.cos(turn))


def logarithm(case: Arguments) -> float:
    return math.log(8 * case["loop_radius"] / case["wire_radius"]) - 2
