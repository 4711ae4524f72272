"""The not-a-knot cubic spline, from its second derivatives at the knots."""

from bisect import bisect_right
from itertools import pairwise

from mpmath import mpc, mpf

from .algebra import Vector


class Spline:
    """Through two points it is a line, and through three a parabola. The knots ascend."""

    def __init__(self, knots: list[mpf], values: Vector, *, straight: bool = False) -> None:
        self.knots = knots
        steps = [b - a for a, b in pairwise(knots)]
        slopes = [(b - a) / h for (a, b), h in zip(pairwise(values), steps, strict=True)]
        bends = [mpc(0)] * len(knots) if straight else _second_derivatives(steps, slopes)
        # The value and three derivatives at the start of each piece.
        self.pieces = [
            (y, slope - h * (2 * m0 + m1) / 6, m0, (m1 - m0) / h)
            for y, slope, h, (m0, m1) in zip(values, slopes, steps, pairwise(bends), strict=False)
        ]

    def __call__(self, z: mpf) -> mpc:
        t, (value, first, second, third) = self._piece(z)
        return value + t * (first + t * (second + t * third / 3) / 2)

    def second_derivative(self, z: mpf) -> mpc:
        """Continuous, and linear between knots."""
        t, (_, _, second, third) = self._piece(z)
        return second + t * third

    def jumps(self) -> list[tuple[mpf, mpc]]:
        """Each inner knot, with the step that the third derivative takes there."""
        steps = [after[3] - before[3] for before, after in pairwise(self.pieces)]
        return list(zip(self.knots[1:-1], steps, strict=True))

    def _piece(self, z: mpf) -> tuple[mpf, tuple[mpc, mpc, mpc, mpc]]:
        index = bisect_right(self.knots, z, 1, len(self.pieces)) - 1
        return z - self.knots[index], self.pieces[index]


def _second_derivatives(h: list[mpf], slopes: Vector) -> Vector:
    if len(h) == 1:
        return [mpc(0)] * 2
    if len(h) == 2:
        return [2 * (slopes[1] - slopes[0]) / (h[0] + h[1])] * 3
    # h_i m_i + 2 (h_i + h_i+1) m_i+1 + h_i+1 m_i+2 = 6 (slope_i+1 - slope_i)
    lower, upper = h[:-1], h[1:]
    diagonal = [2 * (a + b) for a, b in pairwise(h)]
    right = [6 * (b - a) for a, b in pairwise(slopes)]
    # Not a knot: m is linear across the first two pieces, and across the last two.
    head, tail = h[0] / h[1], h[-1] / h[-2]
    diagonal[0] += h[0] * (1 + head)
    upper[0] -= h[0] * head
    diagonal[-1] += h[-1] * (1 + tail)
    lower[-1] -= h[-1] * tail
    for i in range(1, len(right)):
        factor = lower[i] / diagonal[i - 1]
        diagonal[i] -= factor * upper[i - 1]
        right[i] -= factor * right[i - 1]
    m = [right[-1] / diagonal[-1]]
    for i in reversed(range(len(right) - 1)):
        m.insert(0, (right[i] - upper[i] * m[0]) / diagonal[i])
    return [m[0] + head * (m[0] - m[1]), *m, m[-1] + tail * (m[-1] - m[-2])]
