"""The multiports and sets of load states that several topics use.

A set of states is `load_impedance` [P][M], with a row for each state. Row 0 is the reference.
"""

from collections.abc import Iterator

import numpy as np

from nearfield_conformance.declare.cases import Case
from nearfield_conformance.declare.draw import Draw, shortened
from nearfield_conformance.declare.parameters import Arguments

from ..closed_forms import OPEN, SHORT, Array
from ..domains.multiport import draw_admittance, draw_network, with_fields
from ..operations import STATE_MATRIX

# Admittances in siemens, from a tiny probe's to a busbar's, each with the mistake that it exposes.
# No fixed impedance can stand for an open or a short at all of them.
EXTREME_ADMITTANCES = (
    (1e-12, "a large resistance standing in for an open, or a large load taken as one"),
    (1e-7, "a large resistance standing in for an open"),
    (1e3, "a small resistance standing in for a short"),
    (1e9, "a small resistance standing in for a short, or a small load taken as one"),
)

# Y_M for the near misses. With one entry changed it is nearly, but not quite, reciprocal.
RECIPROCAL_THREE_PORT = np.array(
    [
        [0.02 + 0.01j, 0.004j, 0.002],
        [0.004j, 0.03, -0.003j],
        [0.002, -0.003j, 0.01 - 0.01j],
    ]
)
GYRATOR = [[0, 0.02], [-0.02, 0]]  # Y_M with zeros on its diagonal


def one_at_a_time(ports: int, *, reference: complex, switched: complex) -> Array:
    """M + 1 states: every port at the `reference` load, and then each port `switched` alone."""
    is_switched = np.eye(ports + 1, ports, k=-1, dtype=bool)
    return np.where(is_switched, switched, reference)


def paper_states(ports: int) -> Array:
    """The M + 1 states of the paper's section 4: every diode on, and then one on at a time."""
    all_on = np.full(ports, SHORT)
    one_on = np.where(np.eye(ports, dtype=bool), SHORT, OPEN)
    return np.vstack([all_on, one_on]).astype(complex)


def symmetric_two_port(
    states: list[list[float]], coupling: tuple[complex, complex] = (1, 2j)
) -> Arguments:
    """A network of two equal ports in these states."""
    return {
        "port_admittance": [[0.02, 0.005j], [0.005j, 0.02]],
        "coupling": coupling,
        "load_impedance": states,
    }


ONE_PORT_NEVER_SWITCHED = symmetric_two_port([[SHORT, 50], [OPEN, 50], [75, 50]])

# Networks whose states do not determine the currents.
SINGULAR_NETWORKS = (
    ONE_PORT_NEVER_SWITCHED,
    # A repeated state.
    symmetric_two_port([[SHORT, SHORT], [OPEN, SHORT], [OPEN, SHORT]]),
    # An observer that sees neither port.
    symmetric_two_port([[SHORT, SHORT], [OPEN, SHORT], [SHORT, OPEN]], coupling=(0, 0)),
    # Ports that are switched together, and an observer that sees them alike.
    symmetric_two_port([[SHORT, SHORT], [OPEN, OPEN], [50, 50]], coupling=(1, 1)),
    # Too few states.
    symmetric_two_port([[SHORT, SHORT], [OPEN, SHORT]]),
)


def with_coupling_of_size(network: Arguments, size: float) -> Arguments:
    """The network with every |b| set to `size`, in 1/m, and the phases of b kept."""
    coupling = network["coupling"]
    return {**network, "coupling": shortened(size * coupling / np.abs(coupling), digits=3)}


def _network_with_a_weak_port(draw: Draw, relative_coupling: float) -> Arguments:
    """Three ports that do not interact, of which the observer hardly sees the second."""
    self_admittances = np.diag(draw_admittance(draw, ports=3, siemens=0.01))
    return {
        "port_admittance": np.diag(self_admittances),
        "coupling": np.array([0.1, relative_coupling * 0.1j, -0.2]),
        "load_impedance": one_at_a_time(3, reference=SHORT, switched=OPEN),
    }


def network_cases(draw: Draw, random_cases: int = 8) -> Iterator[Case]:
    """Networks whose states determine the currents: hard ones first, and then random ones."""

    def network_in(loads: Array, siemens: float | None = None) -> Arguments:
        states, ports = loads.shape
        return {**draw_network(draw, ports, states, siemens), "load_impedance": loads}

    yield Case(draw_network(draw, ports=1, states=2), "one port treated as a scalar")
    yield Case(draw_network(draw, ports=1, states=5), "one port, with more states than it needs")
    for ports in (2, 5):
        yield Case(network_in(paper_states(ports)), "the paper's states")

    open_reference = one_at_a_time(4, reference=OPEN, switched=SHORT)
    yield Case(network_in(open_reference), "a reference assumed all shorted")
    lossy_diodes = one_at_a_time(4, reference=21 - 630j, switched=2 + 6j)
    yield Case(network_in(lossy_diodes, siemens=0.003), "diodes assumed ideal")
    reactances = one_at_a_time(3, reference=-300j, switched=40j)
    yield Case(network_in(reactances, siemens=0.01), "reactances taken for shorts")

    repeating = draw_network(draw, ports=3, states=4)
    repeating["load_impedance"] = repeating["load_impedance"][[0, 1, 1, 0, 2, 3]]
    yield Case(repeating, "only the first M + 1 states used")
    yield Case(draw_network(draw, ports=3, states=40), "states dropped when there are many")

    for siemens, mistake in EXTREME_ADMITTANCES:
        # w is about b/Y_M, so a coupling that follows the admittance keeps it near 1.
        network = draw_network(draw, ports=4, states=6, siemens=siemens)
        yield Case(with_coupling_of_size(network, siemens), mistake)
    for relative_coupling in (1e-4, 1e-7):
        network = _network_with_a_weak_port(draw, relative_coupling)
        yield Case(network, "small singular values cut off or damped")

    hidden = draw_network(draw, ports=3, states=12, siemens=0.01)
    hidden["coupling"][1] = 0
    yield Case(hidden, "division by the coupling of a port that is seen only through the others")
    yield Case(draw_network(draw, ports=9, states=10), "ports or couplings dropped as M grows")
    for _ in range(random_cases):
        yield Case(draw.case(STATE_MATRIX.sample))


def draw_known_currents(draw: Draw) -> Arguments:
    """A network, its short-circuit `current` [M], and the `field` [P] that follows from them."""
    ports = draw.integer(1, 6)
    current = draw.phasors((ports,), draw.log_uniform(1e-6, 1))
    network = draw_network(draw, ports, states=ports + draw.integer(1, 4))
    measured = with_fields(draw, network, current, background=draw.uniform(0, 10))
    return {"current": current, **measured}
