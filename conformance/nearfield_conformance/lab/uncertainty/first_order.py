"""A slow field calculation, made quick enough to be called in every Monte Carlo trial."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .quantities import Input

Calculation = Callable[[Mapping[str, Any]], NDArray[Any]]

# A step of this share of an input's scale errs by as much from curvature, and less from rounding.
SMALL = 1e-5


def first_order(
    calculation: Calculation, inputs: Mapping[str, Input], steps: Mapping[str, float]
) -> Calculation:
    """`calculation`, exact at the inputs' values and linear in each departure from them.

    `steps` names the inputs that it reads, each with the step that gives its slope. It must be
    analytic in the complex ones. A slope is found only if a budget moves that input.
    """
    point = {name: np.asarray(inputs[name].value) for name in steps}
    elements = [(name, index) for name, value in point.items() for index in np.ndindex(value.shape)]
    origin = np.concatenate(list(point.values()), axis=None)
    base = calculation(point)
    slopes = np.zeros((origin.size, base.size), base.dtype)
    known = np.zeros(origin.size, bool)

    @lru_cache(maxsize=1)  # a model and its nominal ask several times for the same inputs
    def expanded(packed: bytes) -> NDArray[Any]:
        change = np.frombuffer(packed, origin.dtype) - origin
        for place in np.flatnonzero((change != 0) & ~known):
            name, index = elements[place]
            moved, step = point[name].copy(), steps[name]
            moved[index] += step
            slopes[place] = (calculation({**point, name: moved}) - base).ravel() / step
            known[place] = True
        return np.asarray(base + (change @ slopes).reshape(base.shape))

    def expansion(x: Mapping[str, Any]) -> NDArray[Any]:
        values = [x[name] for name in point]
        return expanded(np.concatenate(values, axis=None, dtype=origin.dtype).tobytes())

    return expansion
