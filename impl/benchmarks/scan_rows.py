"""E and S over a three-layer scan, beside a copy of the arrays that go in and come out."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from nearfield import scan
from nearfield_reference import scan as exact_scan
from numpy.typing import NDArray
from results import Comparison, Result, Row, figure
from timing import allocated, race, sample, worst_error

Complexes = NDArray[np.complex128]

_FREQUENCY, _SPACING = 1e9, (1e-3, 1e-3, 1e-3)
# The samples that one point of the result needs, for each array of H.
_STENCILS: dict[str, Sequence[tuple[int, ...]]] = {
    "grid": [(3, 3, 3, 3)],
    "yee": [(1, 2, 2), (2, 1, 2), (2, 2, 1)],
}


def field_and_poynting(kind: str, scale: float) -> Result:
    """One call for E and one for S. The samples are random, since their values cost nothing."""
    side = max(4, round(1000 * math.sqrt(scale)))
    stencils = _STENCILS[kind]
    inner = side - stencils[0][1] + 1
    h = [_random((inner + x - 1, inner + y - 1, *rest)) for x, y, *rest in stencils]
    operations = (f"{kind}_field", f"{kind}_poynting")

    def library(stretch: float) -> list[Complexes]:
        return [getattr(scan, name)(_FREQUENCY * stretch, _SPACING, *h) for name in operations]

    outputs = library(1 - 2e-7)

    def copy(_: float) -> None:
        for array in (*h, *outputs):
            array.copy()

    ours, copying = race({"library": library, "copy": copy}).values()
    answers, exact = [], []
    for i, j in zip(sample(inner, 50), reversed(sample(inner, 50)), strict=True):
        near = [v[i : i + x, j : j + y] for v, (x, y, *_) in zip(h, stencils, strict=True)]
        for name, answer in zip(operations, ours.answer, strict=True):
            answers.append(answer[i, j])
            exact.append(getattr(exact_scan, name)(_FREQUENCY, _SPACING, *near, 2))
    ours.answer = None

    inputs = sum(array.nbytes for array in h)
    memory = inputs + allocated(library)
    share = memory / (inputs + sum(array.nbytes for array in outputs))
    ratio = ours.seconds / copying.seconds
    outcome = f"{figure(ratio)} times as long, in {share:.2f} times their memory"
    beside = [Comparison("copying the arrays", copying.seconds, outcome, ratio <= 6 and share <= 2)]
    points = "collocated" if kind == "grid" else "Yee"
    work = f"E and S on a {side} x {side} three-layer scan, {points}"
    target = "within 6 times, in twice their memory"
    return Result(work, ours.seconds, memory, worst_error(answers, exact), target, beside)


def _random(shape: tuple[int, ...]) -> Complexes:
    parts = np.random.default_rng(shape).random((*shape, 2))
    return parts.view(np.complex128)[..., 0]


ROWS = (
    Row("scan", partial(field_and_poynting, "grid")),
    Row("yee-scan", partial(field_and_poynting, "yee")),
)
