"""Made-up multiports and load states, with the plain circuit theory that gives their fields."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...declare import Arguments, Draw, shortened

Array = NDArray[Any]
OPEN = math.inf

# Normal equations square this, and still keep ten digits.
_WELL_CONDITIONED = 500


def short(values: Any, digits: int = 3) -> Array:
    """Few digits, which keep the frozen matrices small."""
    return shortened(values, digits)


def admittance(draw: Draw, ports: int, level: float) -> Array:
    """A lossy multiport of about `level` siemens, not reciprocal. No passive load resonates it."""
    mutual = draw.phasors((ports, ports), 0.35 / math.sqrt(ports))
    own = draw.reals((ports,), 1, 1.5) + 1j * draw.reals((ports,), -1, 1)
    return short(level * (mutual + np.diag(own)))


def finite_loads(draw: Draw, shape: tuple[int, ...], level: float) -> Array:
    """Resistances, reactances and both, within a decade of `level` ohms."""
    size, kind = level * 10 ** draw.reals(shape, -1, 1), draw.reals(shape, 0, 1)
    angle = draw.reals(shape, -1.5, 1.5)
    turn = np.select([kind < 0.2, kind < 0.4], [1, 0 + 1j * np.sign(angle)], np.exp(1j * angle))
    return short(size * turn, 2)


def mixed_loads(draw: Draw, shape: tuple[int, ...], level: float, shorts: float = 0.3) -> Array:
    """Shorts, and otherwise opens and finite loads in equal numbers."""
    kind = draw.reals(shape, 0, 1)
    opens = kind > (1 + shorts) / 2
    return np.select([kind < shorts, opens], [0, OPEN], finite_loads(draw, shape, level))


def switched(draw: Draw, ports: int, states: int, level: float, shorts: float = 0.3) -> Array:
    """A mixed reference state, then each port switched alone, then mixed states."""
    loads = mixed_loads(draw, (states, ports), level, shorts)
    loads[: ports + 1] = loads[0]
    for port, load in enumerate(loads[0, : states - 1]):
        loads[port + 1, port] = OPEN if abs(load) < level else 0
    return loads


def one_shorted(ports: int) -> Array:
    """The paper's states: every diode on, then one on at a time."""
    return np.vstack([np.zeros(ports), np.where(np.eye(ports), 0, OPEN)]).astype(complex)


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


def network(draw: Draw, ports: int, states: int, level: float | None = None) -> Arguments:
    """A multiport, its coupling to an observer, and states that determine every current."""
    level = level or draw.log_uniform(1e-4, 1)
    gains = draw.reals((ports,), 0.5, 2) * np.exp(1j * draw.reals((ports,), -3, 3))
    found = {
        "port_admittance": admittance(draw, ports, level),
        "coupling": short(gains * draw.log_uniform(1e-3, 10)),
        "load_impedance": mixed_loads(draw, (states, ports), 1 / level),
    }
    if condition(**found) > _WELL_CONDITIONED:
        found["load_impedance"] = switched(draw, ports, states, 1 / level)
    return found


def observed(
    draw: Draw, states: Arguments, current: Array | None = None, background: float = 1
) -> Arguments:
    """The states with consistent fields, whose constant is about `background` times the rest."""
    if current is None:
        current = draw.phasors(states["coupling"].shape, draw.log_uniform(1e-6, 1))
    varying = responses(**states) @ current
    constant = background * draw.phasor(0.5, 2) * float(short(np.abs(varying).max()))
    return {**states, "field": constant + varying}
