"""What circuit theory demands of the loads, their voltages and the solution for the currents."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...declare import (
    NUMERICAL,
    Arguments,
    Comparison,
    Draw,
    Limit,
    Subject,
    close,
    drawn,
    listed,
    requirement,
)
from . import device, networks
from . import operations as op
from .networks import OPEN, Array

_BEYOND = f"Beyond {op.PAPER}, eq. 5"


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


def _known_currents(draw: Draw) -> Arguments:
    ports = draw.integer(1, 6)
    current = draw.phasors((ports,), draw.log_uniform(1e-6, 1))
    states = networks.network(draw, ports, ports + draw.integer(1, 4))
    return {"current": current, **networks.observed(draw, states, current, draw.uniform(0, 10))}


@requirement(
    "SCATTERER-065",
    "The currents that made the fields are recovered, whatever constant the fields share",
    operation=op.PORT_CURRENTS,
    evidence="closed-form",
    source=f"{op.PAPER}, eqs. 3 to 5",
    limit=NUMERICAL,
    cases=drawn(_known_currents, 10),
)
def currents_are_recovered(subject: Subject, current: Array, **case: Array) -> Comparison:
    return close(subject(op.PORT_CURRENTS, **case), current)


@requirement(
    "SCATTERER-066",
    "Any state may be the reference",
    operation=op.PORT_CURRENTS,
    evidence="property",
    source=f"{op.PAPER}, eq. 3",
    limit=NUMERICAL,
    cases=drawn(op.PORT_CURRENTS.sample, 5),
)
def reference_is_arbitrary(subject: Subject, **case: Array) -> Comparison:
    backwards = {**case, **{name: case[name][::-1] for name in ("load_impedance", "field")}}
    return close(subject(op.PORT_CURRENTS, **backwards), subject(op.PORT_CURRENTS, **case))


@requirement(
    "SCATTERER-067",
    "From nec2c's admittances, the load voltages are those of nec2c's own loaded wire",
    operation=op.LOAD_VOLTAGES,
    evidence="solver",
    source="Output recorded from nec2c for the paper's wire",
    limit=Limit(1e-3, "nec2c prints five digits, and a sum over twenty ports may lose one."),
)
def voltages_match_nec(subject: Subject) -> Comparison:
    nec = device.nec_paper_case()
    voltages = subject(
        op.LOAD_VOLTAGES,
        port_admittance=nec["port_admittance"],
        load_impedance=nec["mixed_loads"],
        short_circuit_current=nec["short_circuit_current"],
    )
    return close(voltages, -nec["mixed_loads"] * nec["mixed_currents"])


@requirement(
    "SCATTERER-068",
    "From nec2c's admittances and its fields in the paper's 21 states, the currents are nec2c's",
    operation=op.PORT_CURRENTS,
    evidence="solver",
    source="Output recorded from nec2c for the paper's wire",
    limit=Limit(
        0.01,
        "nec2c prints phases to 0.01 degree, which is 1e-4, and w has a condition number of 100.",
    ),
)
def currents_match_nec(subject: Subject) -> Comparison:
    nec = device.nec_paper_case()
    seen = {name: nec[name] for name in ("port_admittance", "coupling", "field")}
    currents = subject(op.PORT_CURRENTS, **seen, load_impedance=networks.one_shorted(20))
    return close(currents, nec["short_circuit_current"])


@requirement(
    "SCATTERER-069",
    "w times the currents gives each state's field less the reference's",
    operation=op.STATE_MATRIX,
    evidence="closed-form",
    source=f"{op.PAPER}, eqs. 3 and 4",
    limit=NUMERICAL,
    cases=drawn(_known_currents, 4),
)
def w_gives_the_differences(
    subject: Subject, current: Array, field: Array, **states: Array
) -> Comparison:
    return close(subject(op.STATE_MATRIX, **states) @ current, field[1:] - field[0], scale=field)


def _uncoupled(draw: Draw) -> Arguments:
    """Ports that do not interact, opened one at a time: w is diagonal, with entries -b/Y."""
    ports = draw.integer(1, 6)
    states = networks.network(draw, ports, ports + 1)
    return {
        **states,
        "port_admittance": np.diag(np.diag(states["port_admittance"])),
        "load_impedance": np.where(np.eye(ports + 1, ports, -1), OPEN, 0),
    }


@requirement(
    "SCATTERER-070",
    "For uncoupled ports opened one at a time, the condition number is the spread of |b/Y|",
    operation=op.CONDITION_NUMBER,
    evidence="closed-form",
    source=_BEYOND,
    limit=NUMERICAL,
    cases=drawn(_uncoupled, 4),
)
def uncoupled_condition(subject: Subject, **states: Array) -> Comparison:
    gains = np.abs(states["coupling"] / np.diag(states["port_admittance"]))
    return close(subject(op.CONDITION_NUMBER, **states), gains.max() / gains.min())


@requirement(
    "SCATTERER-071",
    "Errors of opposite sign in two readings of every state, the reference included, cancel",
    operation=op.FIT_CURRENTS,
    evidence="closed-form",
    source=_BEYOND,
    limit=NUMERICAL,
    cases=drawn(_known_currents, 4),
)
def repeated_states_average(subject: Subject, current: Array, **case: Array) -> Comparison:
    field = case["field"]
    error = 0.1 * np.abs(field).max() * np.exp(2j * np.arange(len(field)))
    twice = {
        "load_impedance": np.vstack([case["load_impedance"]] * 2),
        "field": np.concatenate([field + error, field - error]),
    }
    return close(subject(op.FIT_CURRENTS, **{**case, **twice}, regularisation=0), current)


@requirement(
    "SCATTERER-072",
    "At the regularised solution, the gradient of Tikhonov's functional vanishes",
    operation=op.FIT_CURRENTS,
    evidence="property",
    source=_BEYOND,
    limit=NUMERICAL,
    cases=drawn(op.FIT_CURRENTS.sample, 4),
)
def fit_is_stationary(
    subject: Subject, field: Array, regularisation: float, **states: Array
) -> Comparison:
    current = subject(op.FIT_CURRENTS, **states, field=field, regularisation=regularisation)
    rows = networks.responses(**states)
    rows -= rows.mean(axis=0)
    size = np.linalg.norm(rows)
    pull = rows.conj().T @ (field - rows @ current)
    return close(pull, (regularisation * size) ** 2 * current, scale=size * field)


@requirement(
    "SCATTERER-073",
    "At the junction's corner frequency, R_j in parallel with C_j is R_j (1 - j)/2",
    operation=op.DIODE_IMPEDANCE,
    evidence="closed-form",
    source=f"{op.PAPER}, section 4",
    limit=NUMERICAL,
    cases=drawn(op.DIODE_IMPEDANCE.sample, 5),
)
def diode_corner(subject: Subject, **diode: float) -> Comparison:
    junction = diode["junction_resistance"]
    omega = 1 / (junction * diode["junction_capacitance"])
    got = subject(op.DIODE_IMPEDANCE, **{**diode, "frequency": omega / (2 * math.pi)})
    lead = diode["series_resistance"] + 1j * omega * diode["lead_inductance"]
    return close(got, lead + junction * (1 - 1j) / 2)


@requirement(
    "SCATTERER-074",
    "An open diode leaves the shunt parasitic, and a shorted one puts both parasitics in parallel",
    operation=op.MOUNTED_LOAD,
    evidence="closed-form",
    source=f"{op.PAPER}, section 4",
    limit=NUMERICAL,
    cases=drawn(
        lambda draw: {
            "series_impedance": complex(draw.uniform(0.1, 5), draw.uniform(-50, 50)),
            "shunt_impedance": complex(draw.uniform(1, 1e3), draw.uniform(-5e3, 5e3)),
        },
        5,
    ),
)
def ideal_diode_in_its_mount(subject: Subject, **mount: Any) -> Iterator[Comparison]:
    series, shunt = mount["series_impedance"], mount["shunt_impedance"]
    yield close(subject(op.MOUNTED_LOAD, load_impedance=OPEN, **mount), shunt)
    yield close(subject(op.MOUNTED_LOAD, load_impedance=0, **mount), 1 / (1 / series + 1 / shunt))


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
