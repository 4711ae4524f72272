"""Bessel functions of every order at once."""

from typing import Any

import numpy as np

from .._domain import Reals


def significant_orders(x: Reals) -> int:
    """The order beyond which J_m(x) is below 1e-17 of J_3(x) and of 1."""
    half = float(np.abs(x).max()) / 2
    order, share = 3, max(1.0, half**3 / 6)
    while share > 1e-17:
        order += 1
        share *= half / order
    return order


def bessel_table(x: Reals, top: int) -> Reals:
    """J_0(x) to J_top(x) as rows, for |x| up to 20, by Miller's backward recurrence.

    The recurrence runs on J_m(x) m!/(x/2)^m, which stays near 1. So nothing overflows, and a
    tiny J_m keeps its own digits. `top` must be at least `significant_orders(x)`; a row has full
    relative accuracy once it is that many rows below the top.
    """
    # Python's floats are far cheaper than arrays of one element.
    half: Any = x.item() / 2 if x.size == 1 else x / 2
    square = half * half
    above = here = square * 0 + 1
    scaled, powers = [here], [here]
    for m in range(top, 0, -1):
        above, here = here, here - above * square * (1 / (m * (m + 1)))
        scaled.append(here)
        powers.append(powers[-1] * half * (1 / (top + 1 - m)))
    table: Reals = np.array(scaled[::-1]).reshape(top + 1, -1)
    table *= np.array(powers).reshape(top + 1, -1)
    table *= 1 / (table[0] + 2 * table[2::2].sum(axis=0))
    return table
