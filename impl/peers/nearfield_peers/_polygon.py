"""The loop's driven operations, for any wire code that can solve a regular polygon.

The polygon has the circle's area. A gap takes up whole segments, and `max_mode` is ignored, since
the mesh plays its part.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

LIGHT_SPEED = 299_792_458.0
_SEGMENTS = 36
# L and C are read here: low enough to be static within 0.1 %, high enough for NEC-2's arithmetic.
_QUASI_STATIC_KB = 0.02


def corner_radius(loop_radius: float, segments: int) -> float:
    """How far the corners are from the centre."""
    step = 2 * math.pi / segments
    return loop_radius * math.sqrt(step / math.sin(step))


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """A zero between the bounds, to the five digits that nec2c prints."""
    from scipy.optimize import brentq

    return float(brentq(function, low, high, rtol=1e-5))


@dataclass(frozen=True)
class Polygon:
    """`drive(frequency, loop_radius, wire_radius, volts)` gives each segment's current.

    `volts` has an entry for each segment. `shortest_segment` is the least length, in wire radii,
    that the code's manual allows.
    """

    drive: Callable[[float, float, float, NDArray[np.float64]], NDArray[np.complex128]]
    shortest_segment: float

    def segments(self, loop_radius: float, wire_radius: float) -> int:
        """An even number, and fewer than usual if the wire is thick."""
        pairs = int(math.pi * loop_radius / (self.shortest_segment * wire_radius))
        return min(_SEGMENTS, 2 * pairs)

    def inductance(self, loop_radius: float, wire_radius: float) -> float:
        """From the uniform part of the current that one volt drives."""
        frequency = _frequency(_QUASI_STATIC_KB, loop_radius)
        uniform = self._one_volt(frequency, loop_radius, wire_radius).mean()
        return float(-1 / (2 * math.pi * frequency * uniform.imag))

    def capacitance(self, loop_radius: float, wire_radius: float) -> float:
        """From the part in cos(azimuth) of the current that two opposed half volts drive."""
        frequency = _frequency(_QUASI_STATIC_KB, loop_radius)
        segments = self.segments(loop_radius, wire_radius)
        volts = np.zeros(segments)
        volts[[0, segments // 2]] = 0.5, -0.5
        currents = self.drive(frequency, loop_radius, wire_radius, volts)
        dipole = 2 * np.mean(currents * np.cos(2 * math.pi * np.arange(segments) / segments))
        return float(dipole.imag / (2 * math.pi * frequency))

    def admittance(
        self, frequency: float, loop_radius: float, wire_radius: float, max_mode: int
    ) -> complex:
        """At a gap of one segment."""
        return complex(self._one_volt(frequency, loop_radius, wire_radius)[0])

    def gap_admittance(
        self,
        frequency: float,
        loop_radius: float,
        wire_radius: float,
        gap_width: float,
        max_mode: int,
    ) -> complex:
        """On a mesh of which a whole number of segments fills the gap."""
        if gap_width < 0.01 * loop_radius:
            raise NotImplementedError("a gap below 0.01 loop_radius needs too fine a mesh")
        gaps_around = 2 * math.pi * loop_radius / gap_width
        in_gap = math.ceil(0.9 * self.segments(loop_radius, wire_radius) / gaps_around)
        volts = np.zeros(round(in_gap * gaps_around))
        volts[:in_gap] = 1 / in_gap
        return complex(self.drive(frequency, loop_radius, wire_radius, volts)[:in_gap].mean())

    def resonance(
        self, loop_radius: float, wire_radius: float, gap_width: float, max_mode: int, kind: str
    ) -> float:
        """By a search for the zero of the susceptance."""

        def susceptance(kb: float) -> float:
            frequency = _frequency(kb, loop_radius)
            loop = (loop_radius, wire_radius, gap_width, max_mode)
            return self.gap_admittance(frequency, *loop).imag

        low, high = (0.2, 0.8) if kind == "parallel" else (1.0, 1.25)
        return _frequency(root(susceptance, low, high), loop_radius)

    def _one_volt(
        self, frequency: float, loop_radius: float, wire_radius: float
    ) -> NDArray[np.complex128]:
        volts = np.zeros(self.segments(loop_radius, wire_radius))
        volts[0] = 1
        return self.drive(frequency, loop_radius, wire_radius, volts)


def _frequency(kb: float, loop_radius: float) -> float:
    return kb * LIGHT_SPEED / (2 * math.pi * loop_radius)
