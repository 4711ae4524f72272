"""The loop's domain, and the evaluation of broadcast arguments block by block."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._constants import LIGHT_SPEED
from .._domain import Integers, Reals, common_shape, integer, real, within

MAX_MODE = 200
# The terms of a narrow gap fall off only beyond n = loop_radius/gap_width.
MAX_GAP_MODE = 2000
KB_RANGE = (1e-6, 10.0)
A_OVER_B_RANGE = (1e-4, 0.2)

# Modes times cases in one block. The work arrays then stay in the cache.
_BLOCK_ELEMENTS = 32_768

Number = TypeVar("Number", bound=np.generic)


def geometry(loop_radius: ArrayLike, wire_radius: ArrayLike) -> tuple[Reals, Reals]:
    """b and a/b."""
    b = real("loop_radius", loop_radius, 1e-4, 10.0, "m")
    return b, share_of_radius("wire_radius", wire_radius, b, *A_OVER_B_RANGE)


def share_of_radius(parameter: str, length: ArrayLike, b: Reals, low: float, high: float) -> Reals:
    """length/b, which must lie in [low, high]."""
    length = real(parameter, length, 0.0, 10.0, "m")
    common_shape(loop_radius=b.shape, **{parameter: length.shape})
    share = length / b
    within(parameter, f"keep {parameter}/loop_radius from {low:g} to {high:g}", share, low, high)
    return share


def electrical_size(frequency: ArrayLike, b: Reals, most: float = KB_RANGE[1]) -> Reals:
    """kb, the circumference in wavelengths."""
    frequency = real("frequency", frequency)
    common_shape(loop_radius=b.shape, frequency=frequency.shape)
    kb = frequency * (2 * math.pi / LIGHT_SPEED * b)
    least = KB_RANGE[0]
    rule = f"keep kb = 2 pi frequency loop_radius/c from {least:g} to {most:g}"
    within("frequency", rule, kb, least, most)
    return kb


def highest_mode(max_mode: ArrayLike, most: int = MAX_MODE) -> Integers:
    """The last mode of a sum."""
    return integer("max_mode", max_mode, 1, most)


def blockwise(
    function: Callable[..., NDArray[Number]], rows: ArrayLike, /, **arguments: NDArray[Any]
) -> NDArray[Number]:
    """Broadcast the named arguments and pass them to `function`, in order, as flat blocks.

    An argument with one element keeps the length 1, so that work on it is done once. `function`
    returns one entry a case, and its work arrays have about max(|rows|) rows.
    """
    shape = common_shape(**{name: value.shape for name, value in arguments.items()})
    size = math.prod(shape)
    if size == 0:
        # Only the type and the last axes of the result are wanted. 1 is harmless everywhere.
        sample = function(*(np.ones(1, value.dtype) for value in arguments.values()))
        return np.empty(shape + sample.shape[1:], sample.dtype)
    flat = [
        value.reshape(1) if value.size == 1 else np.broadcast_to(value, shape).reshape(size)
        for value in arguments.values()
    ]
    if size == 1:
        result = function(*flat)
    else:
        # glibc keeps about twice the largest array that it has freed, and returns the rest to the
        # system. Without this one, each block faults its pages in anew and takes twice as long.
        np.empty(12 * _BLOCK_ELEMENTS)
        step = max(64, _BLOCK_ELEMENTS // (int(np.abs(rows).max()) + 10))
        blocks = [
            function(*(value if value.size == 1 else value[at : at + step] for value in flat))
            for at in range(0, size, step)
        ]
        result = np.concatenate(blocks)
    return result.reshape(shape + result.shape[1:])[()]
