"""What a set of load states can tell: the matrix w of eqs. 4 and 5, and its condition number."""

from collections.abc import Iterator

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn
from nearfield_conformance.declare.comparison import Comparison, between, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ..cases import multiports
from ..closed_forms import OPEN, SHORT, Array
from ..domains.multiport import draw_network
from ..experiments.simulation import Inversion
from ..operations import CONDITION_NUMBER, COUPLING, PAPER, PORT_ADMITTANCE, STATE_MATRIX

# scatterer.state_matrix


def _state_matrix_cases(draw: Draw) -> Iterator[Case]:
    yield from multiports.network_cases(draw)
    network = draw_network(draw, ports=40, states=41, siemens=0.01)
    three_states = network["load_impedance"][:3]
    yield Case({**network, "load_impedance": three_states}, "fewer states than ports")


_REFERENCE_STATE_ALONE = multiports.symmetric_two_port([[SHORT, SHORT]])

frozen_cases("SCATTERER-007", STATE_MATRIX, _state_matrix_cases)
fresh_cases("SCATTERER-008", STATE_MATRIX, count=3)
refusals("SCATTERER-009", STATE_MATRIX, [_REFERENCE_STATE_ALONE])


@requirement(
    "SCATTERER-069",
    "w times the short-circuit currents equals each state's field minus the reference state's",
    operation=STATE_MATRIX,
    evidence="closed-form",
    source=f"{PAPER}, eqs. 3 and 4",
    limit=NUMERICAL,
    cases=drawn(multiports.draw_known_currents, count=4),
)
def w_gives_the_differences(
    subject: Subject, current: Array, field: Array, **network: Array
) -> Comparison:
    w = subject(STATE_MATRIX, **network)
    reference_field, other_fields = field[0], field[1:]
    return close(w @ current, other_fields - reference_field, scale=field)


# scatterer.condition_number

frozen_cases("SCATTERER-010", CONDITION_NUMBER, multiports.network_cases)
fresh_cases("SCATTERER-011", CONDITION_NUMBER, count=3)
refusals("SCATTERER-012", CONDITION_NUMBER, multiports.SINGULAR_NETWORKS)


def _draw_uncoupled_ports(draw: Draw) -> Arguments:
    ports = draw.integer(1, 6)
    network = draw_network(draw, ports, states=ports + 1)
    self_admittances = np.diag(network["port_admittance"])
    return {
        **network,
        "port_admittance": np.diag(self_admittances),
        "load_impedance": multiports.one_at_a_time(ports, reference=SHORT, switched=OPEN),
    }


@requirement(
    "SCATTERER-070",
    "For uncoupled ports opened one at a time, the condition number is the largest |b/Y| of a port "
    "over the smallest",
    operation=CONDITION_NUMBER,
    evidence="closed-form",
    source=f"Beyond {PAPER}, eq. 5",
    limit=NUMERICAL,
    cases=drawn(_draw_uncoupled_ports, count=4),
)
def condition_of_uncoupled_ports(subject: Subject, **network: Array) -> Comparison:
    """w is then diagonal, with the entries -b/Y, where Y is a port's self-admittance."""
    singular_values = np.abs(network["coupling"] / np.diag(network["port_admittance"]))
    expected = singular_values.max() / singular_values.min()
    return close(subject(CONDITION_NUMBER, **network), expected)


@requirement(
    "SCATTERER-105",
    "The paper's states are well conditioned: w has a condition number between 90 and 100",
    operation=CONDITION_NUMBER,
    also=[PORT_ADMITTANCE, COUPLING],
    evidence="simulated",
    source=f"Beyond {PAPER}, section 4",
    limit=Limit(1, "The reference gives 95.3. The range holds a subject to its leading digit."),
)
def condition_of_the_papers_states(subject: Subject) -> Comparison:
    network = Inversion.modelled_by(subject).network
    return between(subject(CONDITION_NUMBER, **network), 90, 100)
