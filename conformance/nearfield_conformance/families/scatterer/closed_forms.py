"""The plain circuit theory that gives a multiport's fields."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
OPEN = math.inf


def voltage_map(port_admittance: Array, loads: Array) -> Array:
    """-(Y_M + Y_load)^-1 of eq. 2, in which a shorted port has no voltage."""
    live = np.flatnonzero(loads)
    load_admittance = [0 if np.isinf(load) else 1 / load for load in loads[live]]
    block, result = np.ix_(live, live), np.zeros(port_admittance.shape, complex)
    result[block] = -np.linalg.inv(port_admittance[block] + np.diag(load_admittance))
    return result


def responses(port_admittance: Array, coupling: Array, load_impedance: Array) -> Array:
    """The field [P][M] that each state adds at the observer, per ampere of i_sc."""
    return np.array([coupling @ voltage_map(port_admittance, loads) for loads in load_impedance])


def condition(port_admittance: Array, coupling: Array, load_impedance: Array) -> float:
    """The size of the states' responses over the smallest singular value of their differences."""
    rows = responses(port_admittance, coupling, load_impedance)
    least = np.linalg.svd(rows[1:] - rows[0], compute_uv=False)[-1]
    return float(np.linalg.norm(rows, 2) / least) if least > 1e-200 else math.inf
