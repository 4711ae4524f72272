"""The core operations just beside their special values, and just after a nearly equal call."""

import math
from collections.abc import Iterator

from ...declare import Arguments, Case, near_misses, neighbours
from . import operations as op
from .shared import EDGE_ON, OBLIQUE, PAPER_LOOP, loop_at

Cases = Iterator[Case]

_LOOP = loop_at(0.9, 0.0125)
_BESIDE_THE_PLANE = [{"theta": math.pi / 2 - tilt, "psi": math.pi / 2} for tilt in (1e-5, 1e-6)]


def _received(kb: float = 0.9, load: complex = 200, **changes: float) -> Arguments:
    return {**loop_at(kb, 0.0125), "load": load, **OBLIQUE, "max_mode": 5, **changes}


def _mode_admittances() -> Cases:
    yield from neighbours(op.MODE_ADMITTANCE, {"n": 1, **_LOOP})
    for n, kb in ((15, 9.9), (16, 10)):
        yield Case({"n": n, **loop_at(kb, 0.2)}, "the radiation of modes beyond kb dropped")


def _wave_coefficients() -> Cases:
    wave = {"n": 1, "kb": 0.9, **OBLIQUE}
    yield from neighbours(op.WAVE_COEFFICIENT, wave)
    for angles in _BESIDE_THE_PLANE:
        yield Case(wave | angles, "cos theta taken from sin theta, or snapped to 0")
    yield Case(wave | {"psi": 1e-5}, "psi snapped to a right angle")


def _load_currents() -> Cases:
    yield from neighbours(op.LOAD_CURRENTS, _received(load=200 - 50j))
    for angles in _BESIDE_THE_PLANE:
        yield Case(_received() | angles, "cos theta taken from sin theta, or snapped to 0")
    yield Case(_received(psi=1e-5), "psi snapped to a right angle")
    for theta in (0, 1e-7, 5e-3):
        yield Case(_received(1e-6, 0, theta=theta), "kb sin theta floored, or snapped to 0")
    yield Case(_received(1e-6, 5e-7) | EDGE_ON, "a small load taken for a short")
    yield Case(_received(theta=100, phi=-400, psi=50), "large angles taken for degrees")
    yield Case(_received(0.09, -76.096j, max_mode=3), "a short series for D_n, in a tuned loop")


near_misses("LOOP-301", op.INDUCTANCE, lambda: neighbours(op.INDUCTANCE, PAPER_LOOP))
near_misses("LOOP-302", op.CAPACITANCE, lambda: neighbours(op.CAPACITANCE, PAPER_LOOP))
near_misses("LOOP-303", op.LC_RESONANCE, lambda: neighbours(op.LC_RESONANCE, PAPER_LOOP))
near_misses(
    "LOOP-304", op.KERNEL, lambda: neighbours(op.KERNEL, {"n": 1, "kb": 0.9, "a_over_b": 0.0125})
)
near_misses("LOOP-305", op.MODE_ADMITTANCE, _mode_admittances)
near_misses("LOOP-306", op.ADMITTANCE, lambda: neighbours(op.ADMITTANCE, {**_LOOP, "max_mode": 3}))
near_misses("LOOP-307", op.WAVE_COEFFICIENT, _wave_coefficients)
near_misses("LOOP-308", op.LOAD_CURRENTS, _load_currents)
near_misses(
    "LOOP-309",
    op.CRITICAL_LOAD,
    lambda: neighbours(op.CRITICAL_LOAD, {**loop_at(0.2, 0.0125), "criterion": "real"}),
)
