"""The voltages across the loads."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.neighbours import neighbours
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, near_misses, refusals

from .. import operations as op
from ..cases import LEVELS, NEARLY_SYMMETRIC, Cases
from ..closed_forms import OPEN, Array
from ..domains import multiport
from ..domains.multiport import short


def _every_kind(draw: Draw, ports: int, level: float) -> Array:
    """Loads that cycle through a finite one, an open, a short and another finite one."""
    loads = multiport.finite_loads(draw, (ports,), level)
    loads[1::4], loads[2::4] = OPEN, 0
    return loads


def voltage_cases(draw: Draw) -> Cases:
    def case(loads: Any, level: float = 0.01, size: float = 1e-3) -> Arguments:
        ports = np.size(loads)
        return {
            "port_admittance": multiport.admittance(draw, ports, level),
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
    for level, mistake in LEVELS:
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


def _voltages() -> Iterator[Case]:
    loaded = {"load_impedance": [OPEN, 50, 30j], "short_circuit_current": [1, -2, 1j]}
    return neighbours(op.LOAD_VOLTAGES, {"port_admittance": NEARLY_SYMMETRIC, **loaded})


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


near_misses("SCATTERER-301", op.LOAD_VOLTAGES, _voltages)


def _natural_voltage(port_admittance: Array, short_circuit_current: Array, **_: Array) -> float:
    """The size of the voltages with every port open: the scale where loads make them vanish."""
    return float(np.abs(short_circuit_current).max() / np.abs(port_admittance).max())


@requirement(
    "SCATTERER-062",
    "Every load obeys v = -Z i: a short has no voltage, and an open passes no current",
    operation=op.LOAD_VOLTAGES,
    evidence="property",
    source=f"{op.PAPER}, eq. 2",
    limit=NUMERICAL,
    cases=drawn(lambda draw: op.LOAD_VOLTAGES.sample(draw, M=(1, 12)), 10),
)
def loads_obey_ohms_law(subject: Subject, **case: Array) -> Iterator[Comparison]:
    voltage = subject(op.LOAD_VOLTAGES, **case)
    current = case["short_circuit_current"] + case["port_admittance"] @ voltage
    is_open = np.isinf(case["load_impedance"])
    drop = -np.where(is_open, 0, case["load_impedance"]) * current
    yield close(np.where(is_open, 0, voltage), drop, scale=_natural_voltage(**case))
    yield close(current * is_open, 0 * current, scale=case["short_circuit_current"])


@requirement(
    "SCATTERER-063",
    "One port is a Thevenin source: its load takes the share Z/(Z + 1/Y) of -i_sc/Y",
    operation=op.LOAD_VOLTAGES,
    evidence="closed-form",
    source=f"{op.PAPER}, eq. 2",
    limit=NUMERICAL,
    cases=drawn(lambda draw: op.LOAD_VOLTAGES.sample(draw, M=1), 4),
)
def one_port_divides_its_voltage(subject: Subject, **case: Array) -> Comparison:
    admittance, load = case["port_admittance"][0, 0], case["load_impedance"][0]
    source = -case["short_circuit_current"] / admittance
    share = 1 if np.isinf(load) else load / (load + 1 / admittance)
    return close(subject(op.LOAD_VOLTAGES, **case), share * source, scale=source)


@requirement(
    "SCATTERER-064",
    "The voltages are linear in the currents, and do not depend on how the ports are numbered",
    operation=op.LOAD_VOLTAGES,
    evidence="property",
    source=f"{op.PAPER}, eq. 2",
    limit=NUMERICAL,
    cases=drawn(lambda draw: op.LOAD_VOLTAGES.sample(draw, M=(2, 6)), 5),
)
def voltages_follow_their_ports(subject: Subject, **case: Array) -> Comparison:
    rolled = {name: np.roll(value, 1, tuple(range(value.ndim))) for name, value in case.items()}
    rolled["short_circuit_current"] = rolled["short_circuit_current"] * (0.6 - 0.8j)
    expected = np.roll(subject(op.LOAD_VOLTAGES, **case), 1) * (0.6 - 0.8j)
    return close(subject(op.LOAD_VOLTAGES, **rolled), expected, scale=_natural_voltage(**case))


@requirement(
    "SCATTERER-106",
    "With every port shorted, as in the paper's reference state, there is no voltage",
    operation=op.LOAD_VOLTAGES,
    evidence="closed-form",
    source=f"{op.PAPER}, eq. 2",
    limit=NUMERICAL,
    cases=listed({"ports": ports, "level": level} for ports in (1, 3) for level in (0.01, 1e9)),
)
def shorts_have_no_voltage(subject: Subject, ports: int, level: float) -> Comparison:
    case = {
        "port_admittance": level * (np.eye(ports) + 0.3j),
        "load_impedance": np.zeros(ports),
        "short_circuit_current": np.ones(ports),
    }
    return close(subject(op.LOAD_VOLTAGES, **case), np.zeros(ports), scale=_natural_voltage(**case))
