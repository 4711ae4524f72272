"""Magpylib, which computes static fields but no flux or inductance."""

import numpy as np
from numpy.typing import NDArray

from ._package import greeting

PROFILE = "numerical"


def handshake() -> dict[str, object]:
    return greeting("magpylib")


def multipole_loop_field(radius: float, point: NDArray[np.float64]) -> NDArray[np.float64]:
    from magpylib.current import Circle

    return np.asarray(Circle(current=1, diameter=2 * radius).getH(point))
