"""The core operations just beside their special values, and just after a nearly equal call."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...declare import Arguments, Case, near_misses, neighbours
from . import operations as op
from .networks import OPEN, responses

Cases = Iterator[Case]

# Symmetric, so that a neighbour with one entry changed is nearly so.
_ADMITTANCE = np.array(
    [[0.02 + 0.01j, 0.004j, 0.002], [0.004j, 0.03, -0.003j], [0.002, -0.003j, 0.01 - 0.01j]]
)
_ONE_OPEN_AT_A_TIME = np.eye(4, 3, -1, dtype=bool)


def _measured(admittance: Any, loads: Any) -> Arguments:
    """The fields that known port currents give in these states."""
    admittance, loads = np.array(admittance, complex), np.array(loads, complex)
    coupling, currents = np.array([[1, 0.5j, -2], [1, -2, 1j]])[:, : len(admittance)]
    return {
        "port_admittance": admittance,
        "coupling": coupling,
        "load_impedance": loads,
        "field": 3 + responses(admittance, coupling, loads) @ currents,
    }


def _voltages() -> Cases:
    loaded = {"load_impedance": [OPEN, 50, 30j], "short_circuit_current": [1, -2, 1j]}
    return neighbours(op.LOAD_VOLTAGES, {"port_admittance": _ADMITTANCE, **loaded})


def _inversions() -> Cases:
    ideal = np.where(_ONE_OPEN_AT_A_TIME, OPEN, 0)
    # With one state more than ports, any fields are consistent.
    yield from neighbours(
        op.PORT_CURRENTS, _measured(_ADMITTANCE, np.where(_ONE_OPEN_AT_A_TIME, 5e3, 5))
    )
    weak = _ADMITTANCE * np.where(np.eye(3), 1, 5e-5)
    yield Case(
        _measured(weak, np.where(_ONE_OPEN_AT_A_TIME, 0, OPEN)), "weak mutual admittances dropped"
    )
    yield Case(
        _measured([[0, 0.02], [-0.02, 0]], [[OPEN, OPEN], [50, 0], [0, 50], [50, 50]]),
        "elimination without pivoting, on a gyrator",
    )
    yield Case(
        _measured(_ADMITTANCE, np.where(_ONE_OPEN_AT_A_TIME, OPEN, 1e-9)),
        "a pseudo-inverse that truncates beside a near short",
    )
    yield Case(_measured(_ADMITTANCE, ideal[[0, *[1] * 12, 2, 3]]), "only the first states used")


near_misses("SCATTERER-301", op.LOAD_VOLTAGES, _voltages)
near_misses("SCATTERER-302", op.PORT_CURRENTS, _inversions)
