"""The multiport and its loads against the reference: frozen cases, fresh cases and refusals."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...declare import Arguments, Case, Draw, fresh_cases, frozen_cases, refusals
from . import networks
from . import operations as op
from .networks import OPEN, Array, short

Cases = Iterator[Case | Arguments]

# Admittances from a tiny probe's to a busbar's: no fixed impedance can stand for an ideal state.
_LEVELS = (
    (1e-12, "a large resistance standing in for an open, or a large load taken as one"),
    (1e-7, "a large resistance standing in for an open"),
    (1e3, "a small resistance standing in for a short"),
    (1e9, "a small resistance standing in for a short, or a small load taken as one"),
)


def _every_kind(draw: Draw, ports: int, level: float) -> Array:
    """Loads that cycle through a finite one, an open, a short and another finite one."""
    loads = networks.finite_loads(draw, (ports,), level)
    loads[1::4], loads[2::4] = OPEN, 0
    return loads


def voltage_cases(draw: Draw) -> Cases:
    def case(loads: Any, level: float = 0.01, size: float = 1e-3) -> Arguments:
        ports = np.size(loads)
        return {
            "port_admittance": networks.admittance(draw, ports, level),
            "load_impedance": loads,
            "short_circuit_current": short(draw.phasors((ports,), size)),
        }

    for load in (OPEN, 50, 80j, -80j, 30 - 40j):
        yield Case(case([load]), "one port treated as a scalar")
    yield Case(case([OPEN] * 4), "0 times inf when every port is open")
    yield Case(case([0, OPEN]), "the two ideal states swapped")
    yield Case(case([0, 0, 75, 0]), "voltages put back at the wrong ports after dropping shorts")
    yield Case(case([60j, -90j, 200j]), "a pure reactance taken for a short")
    yield Case(case([1e-3, 2e-4j, 3e-3 - 1e-3j]), "a small load taken for a short")
    yield Case(case([1e-3, 50, 1e7, 2e5j, OPEN, 0]), "loads ten decades apart")
    yield Case(case([1e200, 1e-200, 40]), "overflow in a load's size or its reciprocal")
    for level, mistake in _LEVELS:
        yield Case(case(_every_kind(draw, 5, 1 / level), level), mistake)
    for size in (1e-30, 1e20):
        yield Case(case(_every_kind(draw, 4, 100), size=size), "an absolute tolerance")
    one_driven = {**case(_every_kind(draw, 5, 100)), "short_circuit_current": [0, 0, 0, 1, 0]}
    yield Case(one_driven, "a port without a current of its own skipped")
    for admittance, loads, mistake in (
        ([[0, 0.02], [-0.02, 0]], [OPEN, OPEN], "elimination without pivoting, on a gyrator"),
        ([[0.02, 0], [0.01, 0.03]], [50, 100], "real arguments, with a triangular Y_M"),
        ([[1e-6 + 0.01j, 1e-7], [1e-7, 0.02]], [100j, 50], "damping added near a resonance"),
        ([[-0.004 + 0.01j, 0.002], [0.003j, 0.02]], [50, OPEN], "Y_M assumed passive"),
    ):
        special = {"port_admittance": admittance, "short_circuit_current": [1, -2]}
        yield Case({**special, "load_impedance": loads}, mistake)
    for ports in (9, 13, 17, 20, 33, 64):
        yield Case(case(_every_kind(draw, ports, 100)), "ports or couplings dropped as M grows")
    yield from (draw.case(op.LOAD_VOLTAGES.sample) for _ in range(30))
    for admittance, loads, mistake in (
        ([[1, 0.5j], [0.5j, 1]], [OPEN, 1], "a unit admittance or load taken for a marker"),
        ([[0, 0], [0, 0.02]], [50, OPEN], "a row of zeros divided by its size"),
        ([[2e-16j, 1e-17], [1e-17, 3e-16j]], [OPEN, OPEN], "a tiny Y_M taken for a singular one"),
    ):
        special = {"port_admittance": admittance, "short_circuit_current": [1, -2]}
        yield Case({**special, "load_impedance": loads}, mistake)


def _repeated_early(draw: Draw) -> Arguments:
    states = networks.network(draw, 3, 4)
    return {**states, "load_impedance": states["load_impedance"][[0, 1, 1, 0, 2, 3]]}


def _large(draw: Draw, ports: int, states: int, shorts: float) -> Arguments:
    loads = networks.switched(draw, ports, states, 100, shorts)
    return {**networks.network(draw, ports, ports + 1, 0.01), "load_impedance": loads}


def _weak_port(draw: Draw, share: float) -> Arguments:
    return {
        "port_admittance": np.diag(np.diag(networks.admittance(draw, 3, 0.01))),
        "coupling": np.array([0.1, share * 0.1j, -0.2]),
        "load_impedance": np.where(np.eye(4, 3, -1), OPEN, 0),
    }


def state_cases(draw: Draw, count: int = 8) -> Iterator[Case]:
    """Sets of states without their fields."""
    network = partial(networks.network, draw)
    yield Case(network(1, 2), "one port treated as a scalar")
    yield Case(network(1, 5), "one port, with more states than it needs")
    for ports in (2, 5):
        paper = {**network(ports, ports + 1), "load_impedance": networks.one_shorted(ports)}
        yield Case(paper, "the paper's states")
    opened = np.where(np.eye(5, 4, -1), 0, OPEN)
    yield Case({**network(4, 5), "load_impedance": opened}, "a reference assumed all shorted")
    lossy = np.where(np.eye(5, 4, -1), 2 + 6j, 21 - 630j)
    yield Case({**network(4, 5, 0.003), "load_impedance": lossy}, "diodes assumed ideal")
    lossless = np.where(np.eye(4, 3, -1), 40j, -300j)
    yield Case({**network(3, 4, 0.01), "load_impedance": lossless}, "reactances taken for shorts")
    yield Case(_repeated_early(draw), "only the first M + 1 states used")
    yield Case(network(3, 40), "states dropped when there are many")
    for level, mistake in _LEVELS:
        scaled = network(4, 6, level)
        scaled["coupling"] = short(level * scaled["coupling"] / np.abs(scaled["coupling"]))
        yield Case(scaled, mistake)
    for share in (1e-4, 1e-7):
        yield Case(_weak_port(draw, share), "small singular values cut off or damped")
    hidden = network(3, 12, 0.01)
    hidden["coupling"][1] = 0
    yield Case(hidden, "division by the coupling of a port that is seen only through the others")
    yield Case(network(9, 10), "ports or couplings dropped as M grows")
    for _ in range(count):
        yield Case(draw.case(op.STATE_MATRIX.sample))


def current_cases(draw: Draw) -> Cases:
    observed = partial(networks.observed, draw)
    for case in state_cases(draw, 20):
        yield Case(observed(case.inputs, background=3), case.exposes)
    yield Case(observed(networks.network(draw, 3, 4), background=0), "no constant in the fields")
    for states in (4, 7):
        swamped = observed(networks.network(draw, 3, states), background=1e4)
        yield Case(swamped, "small differences on a large constant, in single precision")
    for size in (1e-25, 1e15):
        current = draw.phasors((3,), size)
        yield Case(observed(networks.network(draw, 3, 5), current), "an absolute tolerance")
    faint = networks.network(draw, 3, 4, 0.01)
    faint["coupling"] = short(1e-8 * faint["coupling"] / np.abs(faint["coupling"]))
    yield Case(observed(faint), "a distant observer's small w taken for a singular one")
    paper = {**networks.network(draw, 20, 21, 1e-3), "load_impedance": networks.one_shorted(20)}
    yield Case(observed(paper), "the paper's twenty diodes")
    for ports, states, shorts in ((17, 30, 0.3), (33, 34, 0.5), (64, 65, 0.85), (64, 68, 0.65)):
        yield Case(observed(_large(draw, ports, states, shorts)), "ports dropped as M grows")


def matrix_cases(draw: Draw) -> Cases:
    yield from state_cases(draw)
    few = networks.network(draw, 40, 41, 0.01)
    yield Case({**few, "load_impedance": few["load_impedance"][:3]}, "fewer states than ports")


def fit_cases(draw: Draw) -> Cases:
    for index, case in enumerate(state_cases(draw)):
        field = networks.observed(draw, case.inputs)["field"]
        noisy = short(field * (1 + draw.phasors(field.shape, 0.1)), 5)
        weight = (0, 0.03, 0, 1e-4, 1)[index % 5]
        yield Case({**case.inputs, "field": noisy, "regularisation": weight}, case.exposes)
    fitted = {**_unswitched(), "field": [1, 2j, -1], "regularisation": 0.01}
    yield Case(fitted, "a singular set refused although it is regularised")


def diode_cases(draw: Draw) -> Cases:
    sample = partial(op.DIODE_IMPEDANCE.sample, draw)
    yield Case(sample(junction_resistance=0), "division by a junction resistance of zero")
    yield Case(sample(junction_capacitance=0), "division by a capacitance of zero")
    yield Case(sample(series_resistance=0, lead_inductance=0), "a bare junction")
    yield Case(sample(frequency=1.0), "the junction's resistance dropped")
    yield Case(sample(frequency=1e15), "the lead's inductance dropped")
    yield from (sample() for _ in range(20))


def mount_cases(draw: Draw) -> Cases:
    for load, series, shunt, mistake in (
        (OPEN, -16j, 20 + 3000j, "inf over inf for an open diode"),
        (0, -16j, 20 + 3000j, "a short assumed to hide the series parasitic"),
        (0, 0, 500, "division by a short"),
        (0, 0, 0, "0 over 0"),
        (50, 5j, 0, "division by a shorted shunt"),
        (1e13, 5j, 1e14, "a large load taken for an open"),
        (-630j, 1, 620j, "a bias choke near resonance with the diode"),
    ):
        impedances = {"series_impedance": series, "shunt_impedance": shunt}
        yield Case({"load_impedance": load, **impedances}, mistake)
    yield from (draw.case(op.MOUNTED_LOAD.sample) for _ in range(20))


def _two_ports(*states: list[float], coupling: tuple[complex, complex] = (1, 2j)) -> Arguments:
    return {
        "port_admittance": [[0.02, 0.005j], [0.005j, 0.02]],
        "coupling": coupling,
        "load_impedance": states,
    }


def _unswitched() -> Arguments:
    return _two_ports([0, 50], [OPEN, 50], [75, 50])


_SINGULAR = (
    _unswitched(),
    _two_ports([0, 0], [OPEN, 0], [OPEN, 0]),
    _two_ports([0, 0], [OPEN, 0], [0, OPEN], coupling=(0, 0)),
    # Equal ports, switched together, before an observer that sees them alike.
    _two_ports([0, 0], [OPEN, OPEN], [50, 50], coupling=(1, 1)),
    _two_ports([0, 0], [OPEN, 0]),
)
_SINGULAR_WITH_FIELDS = [{**case, "field": [1] * len(case["load_impedance"])} for case in _SINGULAR]

frozen_cases("SCATTERER-001", op.LOAD_VOLTAGES, voltage_cases)
fresh_cases("SCATTERER-002", op.LOAD_VOLTAGES, count=8)
refusals(
    "SCATTERER-003",
    op.LOAD_VOLTAGES,
    [
        {"port_admittance": [[0.5j]], "load_impedance": [2j], "short_circuit_current": [1]},
        {
            "port_admittance": np.eye(65),
            "load_impedance": np.ones(65),
            "short_circuit_current": np.ones(65),
        },
    ],
)
frozen_cases("SCATTERER-004", op.PORT_CURRENTS, current_cases)
fresh_cases("SCATTERER-005", op.PORT_CURRENTS, count=6)
refusals("SCATTERER-006", op.PORT_CURRENTS, _SINGULAR_WITH_FIELDS)
frozen_cases("SCATTERER-007", op.STATE_MATRIX, matrix_cases)
fresh_cases("SCATTERER-008", op.STATE_MATRIX, count=3)
refusals("SCATTERER-009", op.STATE_MATRIX, [_two_ports([0, 0])])
frozen_cases("SCATTERER-010", op.CONDITION_NUMBER, state_cases)
fresh_cases("SCATTERER-011", op.CONDITION_NUMBER, count=3)
refusals("SCATTERER-012", op.CONDITION_NUMBER, _SINGULAR)
frozen_cases("SCATTERER-013", op.FIT_CURRENTS, fit_cases)
fresh_cases("SCATTERER-014", op.FIT_CURRENTS, count=3)
refusals(
    "SCATTERER-015",
    op.FIT_CURRENTS,
    [{**case, "regularisation": 0} for case in _SINGULAR_WITH_FIELDS],
)
frozen_cases("SCATTERER-016", op.DIODE_IMPEDANCE, diode_cases)
fresh_cases("SCATTERER-017", op.DIODE_IMPEDANCE)
refusals("SCATTERER-018", op.DIODE_IMPEDANCE)
frozen_cases("SCATTERER-019", op.MOUNTED_LOAD, mount_cases)
fresh_cases("SCATTERER-020", op.MOUNTED_LOAD)
refusals(
    "SCATTERER-021",
    op.MOUNTED_LOAD,
    [{"load_impedance": -60j, "series_impedance": 10j, "shunt_impedance": 50j}],
)
