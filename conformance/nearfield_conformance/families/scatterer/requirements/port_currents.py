"""The port currents from the fields in several states."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn
from nearfield_conformance.declare.comparison import Comparison, between, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.neighbours import neighbours
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, near_misses, refusals

from .. import cases, closed_forms
from .. import operations as op
from ..cases import DIODES, LEVELS, NEARLY_SYMMETRIC, Cases
from ..closed_forms import OPEN, Array, responses
from ..domains import multiport
from ..domains.multiport import short
from ..experiments import SECTION_4, Inversion, actual_current, measure


def _repeated_early(draw: Draw) -> Arguments:
    states = multiport.network(draw, 3, 4)
    return {**states, "load_impedance": states["load_impedance"][[0, 1, 1, 0, 2, 3]]}


def _large(draw: Draw, ports: int, states: int, shorts: float) -> Arguments:
    loads = multiport.switched(draw, ports, states, 100, shorts)
    return {**multiport.network(draw, ports, ports + 1, 0.01), "load_impedance": loads}


def _weak_port(draw: Draw, share: float) -> Arguments:
    return {
        "port_admittance": np.diag(np.diag(multiport.admittance(draw, 3, 0.01))),
        "coupling": np.array([0.1, share * 0.1j, -0.2]),
        "load_impedance": np.where(np.eye(4, 3, -1), OPEN, 0),
    }


def state_cases(draw: Draw, count: int = 8) -> Iterator[Case]:
    """Sets of states without their fields."""
    network = partial(multiport.network, draw)
    yield Case(network(1, 2), "one port treated as a scalar")
    yield Case(network(1, 5), "one port, with more states than it needs")
    for ports in (2, 5):
        paper = {**network(ports, ports + 1), "load_impedance": cases.one_shorted(ports)}
        yield Case(paper, "the paper's states")
    opened = np.where(np.eye(5, 4, -1), 0, OPEN)
    yield Case({**network(4, 5), "load_impedance": opened}, "a reference assumed all shorted")
    lossy = np.where(np.eye(5, 4, -1), 2 + 6j, 21 - 630j)
    yield Case({**network(4, 5, 0.003), "load_impedance": lossy}, "diodes assumed ideal")
    lossless = np.where(np.eye(4, 3, -1), 40j, -300j)
    yield Case({**network(3, 4, 0.01), "load_impedance": lossless}, "reactances taken for shorts")
    yield Case(_repeated_early(draw), "only the first M + 1 states used")
    yield Case(network(3, 40), "states dropped when there are many")
    for level, mistake in LEVELS:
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
    observed = partial(multiport.observed, draw)
    for case in state_cases(draw, 20):
        yield Case(observed(case.inputs, background=3), case.exposes)
    yield Case(observed(multiport.network(draw, 3, 4), background=0), "no constant in the fields")
    for states in (4, 7):
        swamped = observed(multiport.network(draw, 3, states), background=1e4)
        yield Case(swamped, "small differences on a large constant, in single precision")
    for size in (1e-25, 1e15):
        current = draw.phasors((3,), size)
        yield Case(observed(multiport.network(draw, 3, 5), current), "an absolute tolerance")
    faint = multiport.network(draw, 3, 4, 0.01)
    faint["coupling"] = short(1e-8 * faint["coupling"] / np.abs(faint["coupling"]))
    yield Case(observed(faint), "a distant observer's small w taken for a singular one")
    paper = {**multiport.network(draw, 20, 21, 1e-3), "load_impedance": cases.one_shorted(20)}
    yield Case(observed(paper), "the paper's twenty diodes")
    for ports, states, shorts in ((17, 30, 0.3), (33, 34, 0.5), (64, 65, 0.85), (64, 68, 0.65)):
        yield Case(observed(_large(draw, ports, states, shorts)), "ports dropped as M grows")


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


def _inversions() -> Iterator[Case]:
    ideal = np.where(_ONE_OPEN_AT_A_TIME, OPEN, 0)
    # With one state more than ports, any fields are consistent.
    yield from neighbours(
        op.PORT_CURRENTS, _measured(NEARLY_SYMMETRIC, np.where(_ONE_OPEN_AT_A_TIME, 5e3, 5))
    )
    weak = NEARLY_SYMMETRIC * np.where(np.eye(3), 1, 5e-5)
    yield Case(
        _measured(weak, np.where(_ONE_OPEN_AT_A_TIME, 0, OPEN)), "weak mutual admittances dropped"
    )
    yield Case(
        _measured([[0, 0.02], [-0.02, 0]], [[OPEN, OPEN], [50, 0], [0, 50], [50, 50]]),
        "elimination without pivoting, on a gyrator",
    )
    yield Case(
        _measured(NEARLY_SYMMETRIC, np.where(_ONE_OPEN_AT_A_TIME, OPEN, 1e-9)),
        "a pseudo-inverse that truncates beside a near short",
    )
    yield Case(
        _measured(NEARLY_SYMMETRIC, ideal[[0, *[1] * 12, 2, 3]]), "only the first states used"
    )


frozen_cases("SCATTERER-004", op.PORT_CURRENTS, current_cases)
fresh_cases("SCATTERER-005", op.PORT_CURRENTS, count=6)
refusals("SCATTERER-006", op.PORT_CURRENTS, _SINGULAR_WITH_FIELDS)
near_misses("SCATTERER-302", op.PORT_CURRENTS, _inversions)


def _known_currents(draw: Draw) -> Arguments:
    ports = draw.integer(1, 6)
    current = draw.phasors((ports,), draw.log_uniform(1e-6, 1))
    states = multiport.network(draw, ports, ports + draw.integer(1, 4))
    return {"current": current, **multiport.observed(draw, states, current, draw.uniform(0, 10))}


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
    "SCATTERER-092",
    "The paper's 21 states give the short-circuit currents at its 20 diodes",
    operation=op.PORT_CURRENTS,
    also=[op.SCATTERED_FIELD, op.PORT_ADMITTANCE, op.COUPLING, op.INDUCED_CURRENT],
    evidence="simulated",
    source=f"{op.PAPER}, Fig. 2",
    limit=NUMERICAL,
)
def diode_currents(subject: Subject) -> Comparison:
    actual = actual_current(subject, DIODES)
    # Four answers' rounding passes through a w whose condition number is 95.
    return close(Inversion.of(subject).currents(measure(subject)), actual, widen=10)


def matrix_cases(draw: Draw) -> Cases:
    yield from state_cases(draw)
    few = multiport.network(draw, 40, 41, 0.01)
    yield Case({**few, "load_impedance": few["load_impedance"][:3]}, "fewer states than ports")


frozen_cases("SCATTERER-007", op.STATE_MATRIX, matrix_cases)
fresh_cases("SCATTERER-008", op.STATE_MATRIX, count=3)
refusals("SCATTERER-009", op.STATE_MATRIX, [_two_ports([0, 0])])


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


frozen_cases("SCATTERER-010", op.CONDITION_NUMBER, state_cases)
fresh_cases("SCATTERER-011", op.CONDITION_NUMBER, count=3)
refusals("SCATTERER-012", op.CONDITION_NUMBER, _SINGULAR)

_BEYOND = f"Beyond {op.PAPER}, eq. 5"


def _uncoupled(draw: Draw) -> Arguments:
    """Ports that do not interact, opened one at a time: w is diagonal, with entries -b/Y."""
    ports = draw.integer(1, 6)
    states = multiport.network(draw, ports, ports + 1)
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
    "SCATTERER-105",
    "The paper's states are well conditioned: w has a condition number between 90 and 100",
    operation=op.CONDITION_NUMBER,
    also=[op.PORT_ADMITTANCE, op.COUPLING],
    evidence="simulated",
    source=f"Beyond {SECTION_4}",
    limit=Limit(1, "The reference gives 95.3. The range is that figure's leading digit."),
)
def paper_condition(subject: Subject) -> Comparison:
    return between(subject(op.CONDITION_NUMBER, **Inversion.of(subject).network), 90, 100)


def fit_cases(draw: Draw) -> Cases:
    for index, case in enumerate(state_cases(draw)):
        field = multiport.observed(draw, case.inputs)["field"]
        noisy = short(field * (1 + draw.phasors(field.shape, 0.1)), 5)
        weight = (0, 0.03, 0, 1e-4, 1)[index % 5]
        yield Case({**case.inputs, "field": noisy, "regularisation": weight}, case.exposes)
    fitted = {**_unswitched(), "field": [1, 2j, -1], "regularisation": 0.01}
    yield Case(fitted, "a singular set refused although it is regularised")


frozen_cases("SCATTERER-013", op.FIT_CURRENTS, fit_cases)
fresh_cases("SCATTERER-014", op.FIT_CURRENTS, count=3)
refusals(
    "SCATTERER-015",
    op.FIT_CURRENTS,
    [{**case, "regularisation": 0} for case in _SINGULAR_WITH_FIELDS],
)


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
    rows = closed_forms.responses(**states)
    rows -= rows.mean(axis=0)
    size = np.linalg.norm(rows)
    pull = rows.conj().T @ (field - rows @ current)
    return close(pull, (regularisation * size) ** 2 * current, scale=size * field)
