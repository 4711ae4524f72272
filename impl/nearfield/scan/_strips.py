"""Working through a large scan in strips that fit the cache, without allocating for each."""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from .._domain import Complexes
from ._arguments import CYCLIC

# Points handled at a time: the work arrays stay in the cache, and the calls cost little.
STRIP_POINTS = 16000


class Scratch:
    """Work arrays by name. Fresh ones for each strip would double the time, in page faults."""

    def __init__(self) -> None:
        self._memory: dict[Hashable, Complexes] = {}

    def __call__(self, name: Hashable, shape: tuple[int, ...]) -> Complexes:
        size = math.prod(shape)
        if name not in self._memory or self._memory[name].size < size:
            self._memory[name] = np.empty(size, complex)
        return self._memory[name][:size].reshape(shape)


def components(vectors: Complexes) -> list[Complexes]:
    """Views of each component."""
    return [vectors[..., i] for i in range(vectors.shape[-1])]


def write_cross(
    a: Sequence[Complexes], b: Sequence[Complexes], out: Complexes, scratch: Scratch
) -> None:
    """Write a x b into `out`[...][3], from separate components."""
    first, second = scratch("first", out.shape[:-1]), scratch("second", out.shape[:-1])
    for i, m, n in CYCLIC:
        np.multiply(a[m], b[n], out=first)
        np.multiply(a[n], b[m], out=second)
        np.subtract(first, second, out=out[..., i])
