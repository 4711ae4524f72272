"""What happens to an answer as the wire's segments are halved."""

from collections.abc import Iterator

import numpy as np

from nearfield_conformance.declare.comparison import Comparison, at_least, below
from nearfield_conformance.declare.requirement import Limit, Subject

from ..cases import wires
from ..closed_forms import Array
from ..operations import PORT_ADMITTANCE

_LARGEST_RATIO_OF_CHANGES = 0.8
_LARGEST_FINAL_CHANGE = 0.01

CONVERGES = Limit(
    1,
    "The charge at the wire's ends and at a gap's edges makes the convergence first order, slowed "
    "by a logarithm. So each halving of the segments must change the answer by less than 0.8 of "
    "the change before, and the last halving by less than 1 %.",
)

GAP_STUDY_UNKNOWNS = (19, 39, 79, 159)  # 20, 40, 80 and 160 segments


def check_convergence(answers: Array) -> Iterator[Comparison]:
    """`answers` has a row for each mesh, and each mesh has twice the segments of the one before."""
    finest = answers[-1]
    changes = np.linalg.norm(np.diff(answers, axis=0), axis=1) / np.linalg.norm(finest)
    for reduction in changes[:-1] / changes[1:]:
        yield at_least(reduction, 1 / _LARGEST_RATIO_OF_CHANGES)
    yield below(changes[-1] / _LARGEST_FINAL_CHANGE)


def self_admittance_by_mesh(subject: Subject, gap_width: float) -> Array:
    """The admittance of a centre-fed full-wave wire, for each of `GAP_STUDY_UNKNOWNS`.

    That wire is near antiresonance, where the gap's capacitance counts most.
    """
    meshes = [wires.meshed(1.0, radius=1e-3, unknowns=unknowns) for unknowns in GAP_STUDY_UNKNOWNS]
    centre_gap = {"port_position": [0], "gap_width": gap_width}
    return np.ravel([subject(PORT_ADMITTANCE, **mesh, **centre_gap) for mesh in meshes])
