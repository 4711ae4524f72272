"""Where the loop's cases lie: the paper's loop, special points, and shared generators."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ...declare.cases import Case
from ...declare.draw import Draw
from ...declare.operation import Operation
from ...declare.parameters import Arguments
from ..free_space import LIGHT_SPEED

Cases = Iterator[Case | Arguments]
Hard = tuple[str, Arguments]

PAPER_LOOP = {"loop_radius": 0.16, "wire_radius": 0.02}
# The wave to which both modes respond the most (Kanda, above eq. 46).
EDGE_ON = {"theta": math.pi / 2, "phi": 0.0, "psi": 0.0}
# A wave with no symmetry, which drives every mode.
OBLIQUE = {"theta": 1.0, "phi": 0.4, "psi": 0.7}

PAPER = PAPER_LOOP | {"frequency": 1e8}
ZERO = np.zeros(3)
SMALLEST: Arguments = {"kb": 1e-6, "loop_radius": 1e-4, "a_over_b": 1e-4}


TINY: Hard = ("digits lost at the lowest frequency", SMALLEST)
ALL_MODES: Hard = ("a sum cut short of max_mode", {"kb": 0.8, "a_over_b": 1e-3, "max_mode": 200})

# A few to each decade, so that a series or an asymptotic form used too far shows wherever it ends.
SIZES = (1e-6, 1e-5, 1e-4, 3e-4, 9e-4, 3e-3, 9e-3, 0.03, 0.09, 0.2, 0.45, 0.95, 1.9, 3, 4.9, 7, 10)
THICKNESSES = (1e-4, 9e-4, 9e-3, 0.04, 0.2)
RESONANT = (0.1, 10)

SMALL_AND_THIN: Arguments = {"kb": (1e-6, 1e-4), "a_over_b": (1e-4, 5e-4)}
SIX_LOADS = {"loads": [[200, 200]] * 3, "max_mode": 6}
KINDS = ("electric", "magnetic")


def radii(a_over_b: float, loop_radius: float = 0.16) -> Arguments:
    """The arguments for a wire of this thickness, which is kept just inside the domain."""
    inside = min(max(a_over_b, 1.000001e-4), 0.1999998)
    return {"loop_radius": loop_radius, "wire_radius": float(f"{inside * loop_radius:.9g}")}


def loop_at(kb: float, a_over_b: float, loop_radius: float = 0.16) -> Arguments:
    """The arguments for a loop of this electrical size, which is kept just inside the domain."""
    inside = min(max(kb, 1.000001e-6), 9.99999)
    frequency = inside * LIGHT_SPEED / (2 * math.pi * loop_radius)
    return {"frequency": float(f"{frequency:.9g}"), **radii(a_over_b, loop_radius)}


def pick(case: Arguments, *names: str) -> Arguments:
    """Some of a case's arguments."""
    return {name: case[name] for name in names}


def loop_of(case: Arguments) -> Arguments:
    """A case's frequency and radii."""
    return pick(case, "frequency", "loop_radius", "wire_radius")


def well_posed(draw: Draw) -> Arguments:
    """Ranges in which a law that links several answers does not amplify their errors.

    A lossless load can resonate with a small loop at a Q of 1e9, so these loads are lossy.
    """
    resistance = draw.log_uniform(1, 1e4)
    return {"kb": (1e-3, 3), "load": complex(resistance, resistance * draw.integer(-3, 3))}


NEAR_MISS_LOOP = loop_at(0.9, 0.0125)

# The paper's loop with three wires, and the 0.6 m loop of EMC tests below 30 MHz.
THIN_LOOPS = [radii(0.00125), radii(0.0125), radii(0.01, 0.3)]
ALL_LOOPS = [*THIN_LOOPS, radii(0.125)]

GAPS = [
    Case({**loop_at(0.7, 0.0125), "gap_width": 0.0, "max_mode": 9}, "0/0 for an ideal gap"),
    Case({**loop_at(0.7, 0.0125), "gap_width": 1e-4, "max_mode": 40}, "a narrow gap taken as 0"),
    Case({**loop_at(0.7, 0.0125), "gap_width": 0.16, "max_mode": 9}, "a chord taken for the arc"),
    Case({**loop_at(10, 0.2), "gap_width": 0.01, "max_mode": 201}, "a sum capped at 200 modes"),
    Case({**loop_at(1, 0.001), "gap_width": 0.001, "max_mode": 2000}, "a long sum cut short"),
]


def sample(draw: Draw, operation: Operation, given: Arguments) -> Arguments:
    return draw.case(lambda draw: operation.sample(draw, **given))


def sampled(operation: Operation, draw: Draw, count: int, **given: object) -> Cases:
    """`count` cases from the domain, narrowed as in `Operation.sample`."""
    for _ in range(count):
        yield sample(draw, operation, given)


def receptions(draw: Draw) -> Iterator[Case]:
    """The hard cases of the loaded loop in a plane wave."""
    paper = {**PAPER, "load": 200, **EDGE_ON, "max_mode": 1}
    yield Case(paper, "exp(-iwt), RMS phasors, or the second load's current counted backwards")
    general = {**loop_at(0.9, 0.0125), "load": 200, **OBLIQUE, "max_mode": 5}
    for max_mode in (1, 2, 3, 4):
        yield Case({**general, "max_mode": max_mode}, "the last even or odd mode left out")
    for load in (0, 1e-6, 300j, -300j, 50 - 80j, 1e9, 1e15):
        yield Case({**general, "load": load}, "a short, a reactance or a near-open mishandled")
    for theta in (0.0, 1e-7, math.pi, -1.0, 2.4, 4.0):
        yield Case({**general, "theta": theta}, "a wave on the axis, or from below")
    for kb, a_over_b, max_mode in ((10, 0.2, 200), (0.7, 1e-4, 199), (3, 0.02, 70)):
        case = {**general, **loop_at(kb, a_over_b), "max_mode": max_mode}
        yield Case(case, "modes that the wave hardly drives left out of the loads' admittance")
    for load in (0, 200):
        yield Case({**general, **loop_at(1e-6, 1e-4, 10), "load": load}, "a very small loop")


def recipe(operation: Operation, count: int, *hard: Hard) -> Callable[[Draw], Cases]:
    """The hard cases, each filled up at random, and then `count` random ones."""

    def cases(draw: Draw) -> Cases:
        for exposes, given in hard:
            yield Case(sample(draw, operation, given), exposes)
        for _ in range(count):
            yield sample(draw, operation, {})

    return cases


def any_loop(largest_kb: float, **more: Any) -> tuple[Hard, ...]:
    largest = {"kb": largest_kb, "loop_radius": 10.0, "a_over_b": 0.2}
    return (
        ("small-loop formulas used on the largest loop", largest | {"max_mode": 24} | more),
        ("only the paper's two modes kept", PAPER | {"max_mode": 2}),
        ("a sum that starts with too many modes", PAPER | {"max_mode": 1}),
    )


def any_loads(rows: int = 0) -> tuple[Hard, ...]:
    pairs = {
        "a division by a shorted load": [0, 0],
        "the two loads swapped or averaged": [0, 1e9],
        "the loads' reactance dropped": [300j, 20 - 700j],
        "nearly equal loads treated as equal": [200, 200.01],
    }
    return tuple(
        (exposes, PAPER | {"loads": [pair] * rows if rows else pair})
        for exposes, pair in pairs.items()
    )


_CALIBRATIONS: tuple[Hard, ...] = tuple(
    ("one calibration used for both", {"kb": kb, "calibration": name, "max_mode": 6})
    for kb in (0.003, 1.0)
    for name in ("uniform", "plane-wave")
)
RECOVERY = (*any_loop(1), *_CALIBRATIONS, TINY, ALL_MODES)
ORDINARY: list[Hard] = [
    ("an error in H unseen beside E", {"kb": (0.01, 1), "loads": (10, 1e3), "calibration": name})
    for name in ("uniform", "plane-wave") * 3
]


def ordinary_loop(draw: Draw, kb: tuple[float, float] = (1e-3, 0.99), loops: int = 0) -> Arguments:
    """A loop with unequal, mostly resistive loads, which damp every resonance."""
    shape = (loops, 2) if loops else (2,)
    loop = loop_at(draw.log_uniform(*kb), draw.log_uniform(1e-3, 0.125), draw.log_uniform(0.01, 1))
    return loop | {
        "loads": draw.reals(shape, 50, 500) + 1j * draw.reals(shape, -50, 50),
        "max_mode": draw.integer(2, 8),
    }


def any_wave(draw: Draw) -> Arguments:
    """The three angles of a plane wave."""
    return {name: draw.uniform(0, 2 * math.pi) for name in ("theta", "phi", "psi")}


def ordinary_sensor(draw: Draw) -> Arguments:
    return ordinary_loop(draw, kb=(0.003, 0.34), loops=3)


def in_standing_wave(draw: Draw) -> Arguments:
    return ordinary_sensor(draw) | {"wave": any_wave(draw), "shift": draw.uniform(0, math.pi)}
