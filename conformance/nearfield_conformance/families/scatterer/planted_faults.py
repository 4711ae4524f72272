"""Mistakes that a hurried implementer of the loaded scatterer would make."""

from collections.abc import Callable
from typing import Any

import numpy as np
from nearfield import scatterer as library

from ...declare.fault import fault
from ...declare.operation import Operation
from ...declare.parameters import Arguments
from . import cases
from . import operations as op
from .closed_forms import OPEN, Array
from .domains import geometry


def _misreads(operation: Operation, mistake: str, **changes: Callable[[Arguments], Any]) -> None:
    """A fault that amounts to answering for other arguments."""

    @fault(operation, mistake)
    def wrong(**arguments: Any) -> Any:
        case = operation.typed(arguments)
        changed = {name: change(case) for name, change in changes.items()}
        return getattr(library, operation.function)(**{**case, **changed})


def _spoils(operation: Operation, mistake: str, change: Callable[[Any, Arguments], Any]) -> None:
    """A fault that amounts to changing the right answer."""

    @fault(operation, mistake)
    def wrong(**arguments: Any) -> Any:
        case = operation.typed(arguments)
        return change(getattr(library, operation.function)(**case), case)


def _loads(picked: Callable[[Array], Any], value: complex) -> Callable[[Arguments], Array]:
    return lambda a: np.where(picked(a["load_impedance"]), value, a["load_impedance"])


def _banded(case: Arguments) -> Array:
    return np.asarray(np.triu(np.tril(case["port_admittance"], 40), -40))


def _kd(case: Arguments) -> float:
    return 2 * np.pi * geometry.segment(case) / geometry.wavelength(case)


def _snapped(case: Arguments) -> Array:
    nodes = cases.nodes(case["length"], case["unknowns"])
    return np.asarray(nodes[np.abs(case["port_position"][:, None] - nodes).argmin(axis=1)])


def _solved(case: Arguments, cutoff: float | None = None) -> Array:
    """Least squares on the differences from state 0."""
    w = library.state_matrix(case["port_admittance"], case["coupling"], case["load_impedance"])
    return np.asarray(np.linalg.lstsq(w, case["field"][1:] - case["field"][0], rcond=cutoff)[0])


for _core in (op.LOAD_VOLTAGES, op.PORT_CURRENTS):
    _misreads(_core, "An open is 1e15 ohm", load_impedance=_loads(np.isinf, 1e15))
    _misreads(_core, "A short is 1e-12 ohm", load_impedance=_loads(lambda z: z == 0, 1e-12))
    _misreads(_core, "Over 1e9 ohm is open", load_impedance=_loads(lambda z: abs(z) > 1e9, OPEN))
    _misreads(_core, "No resistance is a short", load_impedance=_loads(lambda z: z.real == 0, 0))
    _misreads(_core, "Y_M is transposed", port_admittance=lambda a: a["port_admittance"].T)
    _misreads(_core, "Ports over 40 apart are uncoupled", port_admittance=_banded)

_spoils(op.LOAD_VOLTAGES, "The sign of eq. 2 is dropped", lambda v, _: -v)
_spoils(op.LOAD_VOLTAGES, "Voltages under 1e-15 are zero", lambda v, _: v * (abs(v) > 1e-15))
_misreads(op.PORT_CURRENTS, "The coupling is conjugated", coupling=lambda a: a["coupling"].conj())
_spoils(
    op.PORT_CURRENTS,
    "Only the first M + 1 states are used",
    lambda i, a: _solved(
        {**a, **{key: a[key][: len(i) + 1] for key in ("load_impedance", "field")}}
    ),
)
_misreads(
    op.PORT_CURRENTS,
    "The reference state is taken to be all shorted",
    load_impedance=lambda a: np.vstack([np.zeros(len(a["coupling"])), a["load_impedance"][1:]]),
)
_spoils(op.PORT_CURRENTS, "Singular values under 1e-6 are cut", lambda _, a: _solved(a, 1e-6))
_spoils(op.STATE_MATRIX, "The sign of eq. 4 as printed", lambda w, _: -w)
_spoils(op.STATE_MATRIX, "Each state less the last", lambda w, _: np.diff(w, axis=0, prepend=0))
_spoils(op.CONDITION_NUMBER, "The condition number of w^H w", lambda number, _: number**2)
_spoils(
    op.CONDITION_NUMBER,
    "The Frobenius norm is used",
    lambda _, a: np.linalg.norm(w := library.state_matrix(**a)) * np.linalg.norm(np.linalg.pinv(w)),
)
_spoils(
    op.FIT_CURRENTS,
    "The reference's field is taken to be free of noise",
    lambda currents, a: currents if a["regularisation"] else _solved(a),
)
_misreads(
    op.FIT_CURRENTS,
    "The weight is not squared",
    regularisation=lambda a: a["regularisation"] ** 0.5,
)
_misreads(op.DIODE_IMPEDANCE, "The lead is left out", lead_inductance=lambda _: 0)
_spoils(op.DIODE_IMPEDANCE, "exp(-iwt) is assumed", lambda z, _: np.conj(z))
_misreads(op.MOUNTED_LOAD, "An open is 1e9 ohm", load_impedance=_loads(np.isinf, 1e9))
_spoils(
    op.MOUNTED_LOAD,
    "The shunt lies across the diode alone",
    lambda _, a: library.mounted_load(**{**a, "series_impedance": 0}) + a["series_impedance"],
)
_spoils(op.WIRE_IMPEDANCE, "eta is 120 pi", lambda z, _: z * 120 * np.pi / 376.730313412)
_spoils(op.WIRE_IMPEDANCE, "Far elements are dropped", lambda z, _: z * (np.arange(len(z)) < 64))
_spoils(
    op.WIRE_IMPEDANCE,
    "Short segments get the triangle's radiation resistance",
    lambda z, a: np.where(len(z) == 1 and _kd(a) < 0.2, 19.986 * _kd(a) ** 2 + 1j * z.imag, z),
)
_misreads(
    op.PLANE_WAVE_CURRENT, "The wave leaves towards theta", theta=lambda a: np.pi - a["theta"]
)
_misreads(op.PLANE_WAVE_CURRENT, "N counts segments", unknowns=lambda a: max(1, a["unknowns"] - 1))
_spoils(
    op.PLANE_WAVE_CURRENT,
    "sin(theta) comes from a square root",
    lambda current, a: current * np.sign(np.sin(a["theta"])),
)
_misreads(op.INDUCED_CURRENT, "The gap's centre stands for its mean", gap_width=lambda _: 0)
_misreads(
    op.INDUCED_CURRENT,
    "The samples run from +z to -z",
    incident_field=lambda a: a["incident_field"][::-1],
)
_misreads(op.PORT_ADMITTANCE, "Ports move to the nearest node", port_position=_snapped)
_misreads(
    op.PORT_ADMITTANCE, "Ports are sorted", port_position=lambda a: sorted(a["port_position"])
)
_misreads(
    op.PORT_ADMITTANCE,
    "A gap within one segment is a delta gap",
    gap_width=lambda a: a["gap_width"] * (a["gap_width"] > geometry.segment(a)),
)
_misreads(op.COUPLING, "x and y are swapped", observer=lambda a: a["observer"][[1, 0, 2]])
_misreads(
    op.COUPLING,
    "The wire's radius is added to rho to avoid the axis",
    observer=lambda a: a["observer"] + [a["wire_radius"] * (not a["observer"][:2].any()), 0, 0],
)
_misreads(op.SCATTERED_FIELD, "An open is 1e9 ohm", load_impedance=_loads(np.isinf, 1e9))
_spoils(op.SCATTERED_FIELD, "Only differences are returned", lambda field, _: field - field[0])
_misreads(
    op.INTERPOLATE_CURRENT,
    "The spline forgets that the current ends",
    method=lambda a: "free-spline" if a["method"] == "spline" else a["method"],
)
_misreads(
    op.INTERPOLATE_CURRENT,
    "The ports are sorted without their currents",
    port_position=lambda a: sorted(a["port_position"]),
)
_spoils(
    op.INCIDENT_FIELD,
    "A basis function's area is d",
    lambda field, a: field * np.tan(_kd(a) / 2) / (_kd(a) / 2),
)
_misreads(op.FIT_FIELD, "The regularisation is ignored", regularisation=lambda _: 0)
_misreads(
    op.FIT_FIELD,
    "Fixed loads are taken to cancel",
    load_impedance=_loads(lambda z: (z == z[0]).all(axis=0), 0),
)
