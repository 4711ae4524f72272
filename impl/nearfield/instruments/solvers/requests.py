"""The blocks of a solver's output, one for each request and frequency, into one scan."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..errors import ReadError, quoted
from ..model import Reals, Values
from ..remedies import how_to_state
from ..scans import Assembled, Patch, assemble, distinct, rounded
from ..source import Source

UNITS = {"E": "V/m", "H": "A/m"}
# Of the largest value. NEC prints five digits and hundredths of a degree, and Feko's nine digits
# pass through a change of coordinates.
_SAME_VALUE = 1e-3


class Block(NamedTuple):
    """One field at one frequency."""

    request: str
    field: str  # "E" or "H"
    frequency: float
    positions: Reals
    vectors: Values  # [point, axis]


def join(source: Source, blocks: list[Block]) -> Assembled:
    """All requests as one scan, or the one that the layout's `sheet` names."""
    names = list(dict.fromkeys(block.request for block in blocks))
    listed = ", ".join(map(quoted, names[:10]))
    if (wanted := source.layout.sheet) is not None:
        if wanted not in names:
            raise source.error(None, f"there is no request {wanted!r}", f"Name one of {listed}")
        blocks = [block for block in blocks if block.request == wanted]
    groups: dict[tuple[str, float], list[Block]] = defaultdict(list)
    for block in blocks:
        groups[block.field, block.frequency].append(block)
    if any(len({block.request for block in group}) > 1 for group in groups.values()):
        source.warnings.append(
            f"The requests {listed} were joined, which presumes one model and excitation. "
            f"To read only one, name it. {how_to_state(sheet=names[0])}."
        )
    patches = [patch for group in groups.values() for patch in _patches(source, group)]
    try:
        return assemble(source, patches)
    except ReadError:
        if wanted is not None or len(names) == 1:
            raise
    problem = f"the requests {listed} differ in points, frequencies or excitation"
    raise source.error(None, problem, f"Choose one. {how_to_state(sheet=names[0])}")


def _patches(source: Source, group: list[Block]) -> list[Patch]:
    positions = rounded(np.concatenate([block.positions for block in group]))
    vectors = np.concatenate([block.vectors for block in group])
    # Planes cross, faces share edges and a sphere has poles, so solvers repeat points.
    points, index = distinct(positions)
    once = np.empty((len(points), 3), complex)
    once[index] = vectors
    if len(points) < len(index) and abs(once[index] - vectors).max() <= (
        _SAME_VALUE * abs(vectors).max()
    ):
        source.warnings.append("Points that the solver repeats with the same field count once.")
        positions, vectors = points, once
    field, frequency = group[0].field, np.array([[group[0].frequency]])
    return [
        Patch(field + axis, UNITS[field], positions, frequency, vectors[:, [k]])
        for k, axis in enumerate("xyz")
    ]
