"""The core operations just beside their special values, and just after a nearly equal call."""

from collections.abc import Iterator

import numpy as np

from ...declare import Case, Draw, Part, frozen_cases, near_misses, neighbours
from . import operations as op


def _cells() -> Iterator[Case]:
    draw = Draw.seeded("cell")
    cell = {"frequency": 3e9, "h_plus": draw.phasors((3, 3)), "h_minus": draw.phasors((3, 3))}
    yield from neighbours(op.CELL_FIELD, {**cell, "spacing": [3e-3] * 3})
    yield Case({**cell, "spacing": [1e-6, 1.005e-6, 1.009e-6]}, "nearly equal spacings equated")


def _nearly_reactive(draw: Draw) -> Iterator[Case]:
    for share in (1e-5, 1e-6):
        h = 1j * np.array([0.3, 0.8, -0.5]) - share * np.array([1, -0.4, 0.7])
        yield Case({"e": [400, -100, 50], "h": h}, "a small active part taken for noise")


near_misses("SCAN-301", op.CELL_FIELD, _cells)
near_misses(
    "SCAN-302",
    op.POYNTING,
    lambda: neighbours(op.POYNTING, {"e": [400, -100j, 50 + 20j], "h": [0.3j, 0.8, -0.5 + 0.1j]}),
)
frozen_cases(
    "SCAN-303",
    op.POYNTING,
    _nearly_reactive,
    statement="An active power of a millionth of the reactive one is right in its own size",
    part=Part("active power", np.real),
)
