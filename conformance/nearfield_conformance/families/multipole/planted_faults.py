"""Mistakes that a hurried implementer of the multipole calibration could make."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from nearfield import multipole as sound
from scipy.special import ellipe, ellipk, ellipkm1

from ...declare.fault import fault
from ...declare.operation import Operation
from ..free_space import MU_0
from . import operations as op


def _given(operation: Operation, mistake: str, **changes: Callable[..., Any]) -> None:
    """The library, called with some arguments changed. Each change sees the whole case."""

    @fault(operation, mistake)
    def wrong(**case: Any) -> Any:
        changed = {name: change(case) for name, change in changes.items()}
        return getattr(sound, operation.function)(**{**case, **changed})


def _then(operation: Operation, mistake: str, change: Callable[[Any, Any], Any]) -> None:
    """The library, with its answer changed. The change sees the answer and the case."""

    @fault(operation, mistake)
    def wrong(**case: Any) -> Any:
        return change(getattr(sound, operation.function)(**case), case)


@fault(op.MUTUAL_INDUCTANCE, "The textbook form in K and E, which cancels far away")
def textbook_inductance(radius_1: float, radius_2: float, distance: float) -> Any:
    sound.mutual_inductance(radius_1, radius_2, distance)
    far2 = (radius_1 + radius_2) ** 2 + distance**2
    m, complement = (
        4 * radius_1 * radius_2 / far2,
        ((radius_1 - radius_2) ** 2 + distance**2) / far2,
    )
    return MU_0 * math.sqrt(far2) * ((1 - m / 2) * ellipkm1(complement) - ellipe(min(m, 1)))


@fault(op.MUTUAL_INDUCTANCE, "Two point dipoles beyond 3000 radii")
def dipoles_far_away(radius_1: float, radius_2: float, distance: float) -> Any:
    exact = sound.mutual_inductance(radius_1, radius_2, distance)
    if abs(distance) < 3000 * max(radius_1, radius_2):
        return exact
    return MU_0 * math.pi * (radius_1 * radius_2) ** 2 / (2 * abs(distance) ** 3)


@fault(op.MUTUAL_INDUCTANCE, "The logarithmic limit within 0.002 radii of the wire")
def logarithm_near_wire(radius_1: float, radius_2: float, distance: float) -> Any:
    exact = sound.mutual_inductance(radius_1, radius_2, distance)
    radius, gap = math.sqrt(radius_1 * radius_2), math.hypot(radius_1 - radius_2, distance)
    return exact if gap > 2e-3 * radius else MU_0 * radius * (math.log(8 * radius / gap) - 2)


_given(
    op.MUTUAL_INDUCTANCE,
    "A nanometre added to the distance, to avoid the singularity",
    distance=lambda c: math.hypot(c["distance"], 1e-9),
)
_then(op.MUTUAL_INDUCTANCE, "Zero for loops in one plane", lambda m, c: m * (c["distance"] != 0))
_then(op.MUTUAL_INDUCTANCE, "Results under 1e-25 H flushed to zero", lambda m, c: m * (m > 1e-25))


@fault(op.LOOP_FIELD, "The textbook radial field, which cancels near the axis")
def textbook_radial_field(radius: float, point: Any) -> Any:
    field, rho, z = sound.loop_field(radius, point), math.hypot(*point[:2]), point[2]
    if 0 < rho < 0.5 * radius:
        far2, near2 = (radius + rho) ** 2 + z**2, (radius - rho) ** 2 + z**2
        m = 4 * radius * rho / far2
        bracket = (far2 + near2) / (2 * near2) * ellipe(m) - ellipk(m)
        field[:2] = point[:2] * z * bracket / (2 * math.pi * rho**2 * math.sqrt(far2))
    return field


@fault(op.LOOP_FIELD, "A point dipole beyond 1000 radii")
def dipole_field_far_away(radius: float, point: Any) -> Any:
    field, r = sound.loop_field(radius, point), np.linalg.norm(point)
    return (
        field
        if r < 1000 * radius
        else radius**2 / (4 * r**3) * (3 * point * point[2] / r**2 - [0, 0, 1])
    )


_then(
    op.LOOP_FIELD,
    "Zero within a micrometre of the wire",
    lambda h, c: h * (np.linalg.norm(h) < 1.6e5),
)
_given(
    op.LOOP_FIELD,
    "The field below the loop taken as that above",
    point=lambda c: [*c["point"][:2], abs(c["point"][2])],
)
_given(
    op.OFFSET_MUTUAL_INDUCTANCE,
    "The axis assumed to point upward",
    axis=lambda c: c["axis"] * math.copysign(1, c["axis"][2]),
)
_given(
    op.OFFSET_MUTUAL_INDUCTANCE,
    "The offset turned into the x-z plane, but not the axis",
    centre=lambda c: [math.hypot(*c["centre"][:2]), 0, c["centre"][2]],
)
_then(
    op.MULTIPOLE_FIELD,
    "The potential normalised by 2n + 1",
    lambda h, c: h * 3 / (2 * c["order"] + 1),
)
_then(
    op.MULTIPOLE_FIELD,
    "Points within a microradian moved to the axis",
    lambda h, c: h * [0, 0, 1] if math.hypot(*c["point"][:2]) < 1e-6 * abs(c["point"][2]) else h,
)
_then(
    op.MULTIPOLE_FLUX,
    "1 - x^2 taken from x = cos(theta)",
    lambda flux, c: (
        flux
        * (1 - math.cos(math.atan2(c["radius"], c["height"])) ** 2)
        * (1 + (c["height"] / c["radius"]) ** 2)
    ),
)
_given(op.MULTIPOLE_FLUX, "The flux taken as even in the height", height=lambda c: abs(c["height"]))
_then(
    op.LOOP_MOMENT,
    "2n for n + 1 in the denominator",
    lambda a, c: a * (c["order"] + 1) / (2 * c["order"]),
)


@fault(op.WIRE_IMPEDANCE, "The thin-skin limit once the wire is 100 skin depths thick")
def thin_skin(frequency: float, radius: float, wire_radius: float, conductivity: float) -> Any:
    exact = sound.wire_impedance(frequency, radius, wire_radius, conductivity)
    depths = wire_radius * math.sqrt(math.pi * frequency * MU_0 * conductivity)
    limit = radius / (conductivity * wire_radius**2) * ((1 + 1j) * depths + 0.5)
    return exact if depths < 100 else limit


_then(
    op.WIRE_IMPEDANCE,
    "A small internal reactance dropped",
    lambda z, c: z if z.imag > 1e-3 * z.real else z.real + 0j,
)
_then(
    op.INDUCTANCE_MATRIX,
    "7/4 for 2 in the self-inductance",
    lambda m, c: m + np.diag(MU_0 * c["radii"] / 4),
)
_then(
    op.INDUCTANCE_MATRIX,
    "Only loops within four places of each other coupled",
    lambda m, c: np.triu(np.tril(m, 4), -4),
)
_given(op.CURRENTS, "The loads' reactance dropped", load=lambda c: c["load"].real)
_given(
    op.CURRENTS,
    "A floor of 1 micro-ohm under the resistance",
    load=lambda c: c["load"] + 1e-6 * (c["load"] == 0),
)
_then(op.CURRENTS, "Lenz's sign lost", lambda i, c: -i)
_then(op.LOOP_POSITIONS, "The loops numbered from -z", lambda p, c: p * [[1], [-1]])
_then(op.PROJECTION, "e2 as the paper prints it", lambda k, c: k / [[1], [math.sqrt(3)]])
_then(
    op.PROJECTION, "sqrt(7) rounded to 2.645751", lambda k, c: k * [[1], [2.645751 / math.sqrt(7)]]
)
_given(
    op.COMPUTED_CALIBRATION,
    "The symmetry of eq. 7 assumed",
    resistance=lambda c: c["resistance"][[0, 1, 1, 0]],
)
_given(
    op.COMPUTED_CALIBRATION,
    "The frequency clamped to the paper's band",
    frequency=lambda c: min(c["frequency"], 30e6),
)
_then(op.COMPUTED_CALIBRATION, "exp(-iwt)", lambda z, c: z.conj())
_then(
    op.COMPUTED_CALIBRATION,
    "A resistance under 1e-4 of the reactance dropped",
    lambda z, c: z.real + 0j if np.abs(z.imag).max() < 1e-4 * np.abs(z).max() else z,
)


@fault(op.MEASURED_CALIBRATION, "Eqs. 12 and 13 for currents that are symmetric within 0.1 %")
def nearly_symmetric(**case: Any) -> Any:
    exact, symmetric = sound.measured_calibration(**case), sound.symmetric_calibration(**case)
    return symmetric if np.allclose(symmetric, exact, rtol=1e-3, atol=0) else exact


def _normal_equations(mistake: str, solve: Callable[[Any], Any]) -> None:
    _then(
        op.MEASURED_CALIBRATION,
        mistake,
        lambda z, c: solve(
            np.array([c[f"{name}_currents"] / c[name] for name in ("dipole", "quadrupole")]).T
        ),
    )


_normal_equations("A transpose without the conjugate", lambda y: np.linalg.pinv(y.T @ y) @ y.T)
_normal_equations(
    "1e-15 added to the normal equations' diagonal",
    lambda y: np.linalg.solve(y.conj().T @ y + 1e-15 * np.eye(2), y.conj().T),
)
_normal_equations("Singular values under 1 % cut off", lambda y: np.linalg.pinv(y, 1e-2))
_given(
    op.MEASURED_CALIBRATION,
    "The quadrupole's phase dropped",
    quadrupole=lambda c: abs(c["quadrupole"]),
)
_given(
    op.SYMMETRIC_CALIBRATION,
    "The norm taken from loops 1 and 2 only",
    dipole_currents=lambda c: c["dipole_currents"][[0, 1, 1, 0]],
)
_given(op.IDENTIFY, "A dot product that conjugates", calibration=lambda c: c["calibration"].conj())
_then(
    op.SET_PROJECTION,
    "Weights under 1 % of the largest set to zero",
    lambda w, c: w * (np.abs(w) > 0.01 * np.abs(w).max()),
)
_given(
    op.SET_PROJECTION,
    "The loops sorted by height, and the weights not sorted back",
    radii=lambda c: c["radii"][np.argsort(-c["heights"])],
    heights=lambda c: -np.sort(-c["heights"]),
)
_then(op.SET_CALIBRATION, "Loops of no weight left out", lambda z, c: z * c["weights"].any(axis=0))
_given(
    op.POSITION_SENSITIVITY, "The loops taken as lossless", resistance=lambda c: 0 * c["resistance"]
)
_then(
    op.POSITION_SENSITIVITY, "Per metre, not per sphere radius", lambda s, c: s / c["sphere_radius"]
)
_then(
    op.THREE_AXIS_CALIBRATION,
    "The coupling between the sets left out",
    lambda z, c: z * np.tile(np.repeat(np.eye(3), 4, axis=1), (2, 1)),
)
_given(
    op.THREE_AXIS_CURRENTS,
    "The spheres assumed to grow from x to z",
    sphere_radii=lambda c: np.sort(c["sphere_radii"]),
)
