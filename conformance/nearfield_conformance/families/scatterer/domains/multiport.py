"""Made-up multiports and load states."""

import math
from typing import Any

import numpy as np

from nearfield_conformance.declare.draw import Draw, shortened
from nearfield_conformance.declare.operation import Rule
from nearfield_conformance.declare.parameters import Arguments

from .. import closed_forms
from ..closed_forms import OPEN, Array, condition, responses

# Normal equations square this, and still keep ten digits.
_WELL_CONDITIONED = 500
ENOUGH_STATES = Rule("P at least M + 1", lambda a: len(a["load_impedance"]) > len(a["coupling"]))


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


def with_loads(draw: Draw, case: Arguments) -> Arguments:
    ports, level = len(case["load_impedance"]), draw.log_uniform(1e-4, 1)
    loads = mixed_loads(draw, (ports,), 1 / level)
    if not loads.any():
        loads[0] = closed_forms.OPEN  # an answer of zero has no size to be judged against
    return {**case, "port_admittance": admittance(draw, ports, level), "load_impedance": loads}


def with_solvable_states(draw: Draw, case: Arguments) -> Arguments:
    """The drawn P counts the states beyond M."""
    spare, ports = case["load_impedance"].shape
    states = network(draw, ports, ports + spare)
    return {**case, **(observed(draw, states) if "field" in case else states)}


def with_noisy_fields(draw: Draw, case: Arguments) -> Arguments:
    case = with_solvable_states(draw, case)
    field = case["field"] * (1 + draw.phasors(case["field"].shape, 0.1))
    return {**case, "field": short(field, 5)}
