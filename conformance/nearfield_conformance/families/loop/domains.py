"""The rules that join several arguments of an operation, and the drawing that keeps them."""

import math
from typing import Any

import numpy as np

from ...declare.draw import Draw
from ...declare.operation import Rule
from ...declare.parameters import Arguments
from ..free_space import wavenumber
from .closed_forms import direction

THICKEST_FOR_SERIES = 0.02
FINITE_LOADS = Rule("loads of at most 1e9 ohm", lambda given: np.abs(given["loads"]).max() <= 1e9)


def has_resonance(arguments: Arguments) -> bool:
    thickest = THICKEST_FOR_SERIES * (1 + 1e-9) * arguments["loop_radius"]
    return bool(arguments["kind"] == "parallel" or arguments["wire_radius"] <= thickest)


def with_resonance(draw: Draw, arguments: Arguments) -> Arguments:
    return arguments if has_resonance(arguments) else {**arguments, "kind": "parallel"}


def any_direction(draw: Draw) -> Any:
    """A unit vector."""
    return direction(draw.uniform(0, math.pi), draw.uniform(0, 2 * math.pi))


def place_source(draw: Draw, given: Arguments) -> Arguments:
    """Put the source in range, and let its two moments radiate about equally."""
    position = any_direction(draw) * draw.log_uniform(1.6, 990) * given["loop_radius"]
    size = (np.abs(given["electric_moment"]).max() or 1) / wavenumber(given["frequency"])
    return given | {
        "position": [float(f"{x:.6g}") for x in position],
        "magnetic_moment": draw.phasors((3,), float(f"{size:.2g}")),
    }
