"""Every operation against the reference: frozen cases, fresh cases and refusals."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare import (
    Arguments,
    Case,
    Draw,
    Operation,
    Part,
    fresh_cases,
    frozen_cases,
    refusals,
)

from ...free_space import ETA
from ..shared import PAPER_LOOP, loop_at
from . import operations as op

Cases = Iterator[Case | Arguments]
Hard = tuple[str, Arguments]

_PAPER = PAPER_LOOP | {"frequency": 1e8}
_ZERO = np.zeros(3)
_SMALLEST: Arguments = {"kb": 1e-6, "loop_radius": 1e-4, "a_over_b": 1e-4}


def _recipe(operation: Operation, count: int, *hard: Hard) -> Callable[[Draw], Cases]:
    """The hard cases, each filled up at random, and then `count` random ones."""

    def cases(draw: Draw) -> Cases:
        for exposes, given in hard:
            yield Case(_sample(draw, operation, given), exposes)
        for _ in range(count):
            yield _sample(draw, operation, {})

    return cases


def _sample(draw: Draw, operation: Operation, given: Arguments) -> Arguments:
    return draw.case(lambda draw: operation.sample(draw, **given))


def _standard(
    first: int, operation: Operation, count: int, *hard: Hard, bad: tuple[Arguments, ...] = ()
) -> None:
    """The three standard requirements, numbered from `first`. `bad` spoils a valid case."""
    frozen_cases(f"LOOP-{first}", operation, _recipe(operation, count, *hard))
    fresh_cases(f"LOOP-{first + 1}", operation, count=2)
    valid = _sample(Draw.seeded(operation.name), operation, {}) if bad else {}
    refusals(f"LOOP-{first + 2}", operation, [valid | spoilt for spoilt in bad])


def _any_loop(largest_kb: float, **more: Any) -> tuple[Hard, ...]:
    largest = {"kb": largest_kb, "loop_radius": 10.0, "a_over_b": 0.2}
    return (
        ("small-loop formulas used on the largest loop", largest | {"max_mode": 24} | more),
        ("only the paper's two modes kept", _PAPER | {"max_mode": 2}),
        ("a sum that starts with too many modes", _PAPER | {"max_mode": 1}),
    )


def _any_loads(rows: int = 0) -> tuple[Hard, ...]:
    pairs = {
        "a division by a shorted load": [0, 0],
        "the two loads swapped or averaged": [0, 1e9],
        "the loads' reactance dropped": [300j, 20 - 700j],
        "nearly equal loads treated as equal": [200, 200.01],
    }
    return tuple(
        (exposes, _PAPER | {"loads": [pair] * rows if rows else pair})
        for exposes, pair in pairs.items()
    )


_TINY: Hard = ("digits lost at the lowest frequency", _SMALLEST)
_ALL_MODES: Hard = ("a sum cut short of max_mode", {"kb": 0.8, "a_over_b": 1e-3, "max_mode": 200})
_HUGE_LOAD = {"loads": [200, 2e9]}

_standard(
    101,
    op.UNEQUAL_LOAD_CURRENTS,
    16,
    *_any_loop(10),
    *_any_loads(),
    _TINY,
    _ALL_MODES,
    ("0/0 for a wave along the axis", _PAPER | {"theta": 0.0}),
    ("0/0 for a wave against the axis", _PAPER | {"theta": math.pi}),
    bad=(_HUGE_LOAD,),
)
_standard(
    104,
    op.SAMPLED_CURRENTS,
    12,
    *_any_loop(10, M=49),
    *_any_loads(),
    _TINY,
    (_ALL_MODES[0], _ALL_MODES[1] | {"M": 401}),
    ("the first sample assumed to be repeated at the end", _PAPER | {"M": 3, "max_mode": 1}),
    ("an even count of samples assumed", {"M": 17, "max_mode": 8}),
    bad=({"tangential_field": np.ones(8), "max_mode": 4},),
)
_NEAR = _PAPER | {"position": [0.241, 0.0, 0.01], "max_mode": 12}
_standard(
    107,
    op.DIPOLE_CURRENTS,
    8,
    *_any_loop(10),
    *_any_loads(3)[:2],
    _ALL_MODES,
    ("too few points round a loop near the source", _NEAR | {"magnetic_moment": _ZERO}),
    ("the field taken as uniform over the loop", _NEAR | {"electric_moment": _ZERO}),
    ("0/0 for a source on a loop's axis", _PAPER | {"position": [0.0, 0.0, -0.5]}),
    ("near-field terms dropped far away", _PAPER | {"position": [90.0, -90.0, 90.0]}),
    (_TINY[0], _SMALLEST | {"loads": [[400, 300]] * 3, "position": [3e-4, 2e-4, -1e-4]}),
    bad=tuple(_PAPER | {"position": [x, 0.0, 0.0]} for x in (0.0, 0.16, 200.0)),
)
_standard(110, op.CHANNEL_RESPONSES, 12, *_any_loop(10), *_any_loads(), _TINY, _ALL_MODES)

_CALIBRATIONS: tuple[Hard, ...] = tuple(
    ("one calibration used for both", {"kb": kb, "calibration": name, "max_mode": 6})
    for kb in (0.003, 1.0)
    for name in ("uniform", "plane-wave")
)
_RECOVERY = (*_any_loop(1), *_CALIBRATIONS, _TINY, _ALL_MODES)
_standard(113, op.RECOVERED_FIELDS, 12, *_RECOVERY, *_any_loads(), bad=(_HUGE_LOAD,))
_standard(116, op.FIELD_VECTORS, 8, *_RECOVERY, *_any_loads(3))

_standard(
    119,
    op.POLARISATION_ELLIPSE,
    12,
    ("a division by the minor axis of a linear field", {"field": [3, -4, 12]}),
    ("atan for atan2, which swaps the axes", {"field": [0.1 + 2j, 1, 0.2j]}),
    ("the sense of rotation lost", {"field": [2, 1j, 0]}),
    ("the sense of rotation lost", {"field": [2, -1j, 0]}),
    ("a nearly circular field taken as circular", {"field": [1 + 1e-4j, 0, -1.0002j]}),
    ("a fixed threshold for a weak field", {"field": [1e-14 + 2e-14j, -3e-14j, 1e-14]}),
    ("a division by a zero field", {"field": _ZERO}),
    ("a fourth power that underflows", {"field": [1e-100 + 2e-100j, -3e-100j, 1e-100]}),
)
_FIELD_PAIRS: tuple[Hard, ...] = (
    ("a division by a zero field", {"e": _ZERO}),
    ("a fixed threshold for a weak field", {"e": (1e-12, 1e-11), "h": (1e-15, 1e-14)}),
    ("a strong field out of range", {"e": (1e6, 1e7), "h": (1e4, 1e5)}),
)
_standard(
    122,
    op.WAVE_IMPEDANCE,
    12,
    *_FIELD_PAIRS,
    ("H along the direction counted", {"h": [0.01, 0.02j, 1], "direction": [0.0, 0.0, 3.0]}),
    ("the sign of a backward wave", {"e": [1, 0, 0], "h": [0, 0.01, 0], "direction": [0, 0, -1]}),
    bad=({"direction": _ZERO}, {"h": _ZERO}, {"h": [0, 0, 1j], "direction": [0.0, 0.0, 2.0]}),
)
_standard(
    125,
    op.ENERGY_DENSITIES,
    12,
    *_FIELD_PAIRS,
    ("mu0 rounded, unseen beside the electric energy", {"e": (1e-3, 2e-3), "h": (1, 2)}),
    ("eps0 rounded, unseen beside the magnetic energy", {"h": _ZERO}),
    ("F.F for |F|^2, which a circular field makes zero", {"e": [1, 1j, 0], "h": [0, 3e-3j, 3e-3]}),
)
_standard(128, op.MEAN_POYNTING, 10, *_FIELD_PAIRS)
_standard(
    131,
    op.INSTANT_POYNTING,
    10,
    *_FIELD_PAIRS,
    ("the mean returned at wt = 0", {"phase": 0.0}),
    ("a phase held within one period", {"phase": -100.0}),
)
_standard(134, op.TEM_CELL_FIELD, 8, ("the logarithm of no power", {"power": 0.0}))
_IDEAL = {"series_impedance": 0, "shunt_admittance": 0, "line_impedance": 50.0}
_standard(
    137,
    op.BALUN_MATRIX,
    14,
    ("the impedance ratio taken as the turns ratio", _IDEAL | {"impedance_ratio": 4.0}),
    ("a division by zero in a plain connection", _IDEAL | {"impedance_ratio": 1.0}),
    ("a division by a missing shunt", {"shunt_admittance": 0, "series_impedance": 30j}),
)
_standard(
    140,
    op.HYBRID_MATRIX,
    8,
    ("the ports in another order", {"amplitude_imbalance": 0.0, "phase_imbalance": 0.0}),
    ("a small imbalance dropped", {"amplitude_imbalance": 1e-3, "phase_imbalance": -1e-4}),
    ("small-angle formulas", {"amplitude_imbalance": -20.0, "phase_imbalance": math.pi / 2}),
)
_standard(
    143,
    op.HYBRID_LEAKAGE,
    10,
    ("the logarithm of no leakage", {"transmission": [[0.7, 0.7], [0.7, -0.7]]}),
    ("the phase of a leak dropped", {"transmission": [[0.7, 0.7 + 0.01j], [0.7j, -0.69j]]}),
    ("a division by a dead input", {"transmission": [[0, 0.5], [0.6, 0]]}),
    bad=({"transmission": [[1, 1], [1, 1]]}, {"transmission": [[1, -1], [1, -1]]}),
)
_FOUR_TO_ONE = [[[0.6, 0.8], [0.8, -0.6]]] * 2
_MATCHED = [[0, 0, 0.7, 0.7], [0, 0, 0.7, -0.7], [0.7, 0.7, 0, 0], [0.7, -0.7, 0, 0]]
_standard(
    146,
    op.CHAIN_VOLTAGES,
    12,
    *_any_loop(10),
    _TINY,
    _ALL_MODES,
    ("the hybrid's reflections left out", _PAPER | {"baluns": _FOUR_TO_ONE}),
    ("a matched hybrid's zeros inverted", _PAPER | {"baluns": _FOUR_TO_ONE, "hybrid": _MATCHED}),
    ("a balun with no Z or Y matrix", _PAPER | {"baluns": [[[0, 1], [1, 0]]] * 2}),
)


def _diode_cases(name: str, weakest: float) -> tuple[Hard, ...]:
    diode = {"slope_voltage": 0.02, "resistance_ratio": 0.0}
    return (
        ("0/0 with no signal", {name: 0.0}),
        ("a solver with a loose absolute tolerance", diode | {name: weakest}),
        ("the square law used in the transition", diode | {name: 0.02}),
        ("the linear law used in the transition", diode | {name: 0.3}),
        ("I0 of 500 out of range", diode | {name: 10.0}),
        ("the DC load ignored", {name: 10.0, "resistance_ratio": 100.0}),
        ("the DC load ignored", {name: 0.01, "resistance_ratio": 1e-5}),
    )


_standard(
    149,
    op.DIODE_VOLTAGE,
    16,
    *_diode_cases("amplitude", 1e-4),
    ("ln I0 taken after I0 is rounded near 1", {"amplitude": 1e-7}),
    (
        "an iteration stopped early on a weak, loaded detector",
        {"amplitude": 0.0042, "slope_voltage": 0.021, "resistance_ratio": 95.0},
    ),
)
_standard(152, op.DIODE_AMPLITUDE, 16, *_diode_cases("voltage", 1e-7))

_NEARLY_EQUAL: list[Hard] = [
    (
        "a cross-response below 1e-3 dropped",
        loop_at(kb, 0.0125) | {"loads": [200, 200.2 + reactance]},
    )
    for kb in (1e-3, 0.3)
    for reactance in (0, -0.3j)
]
frozen_cases(
    "LOOP-155",
    op.CHANNEL_RESPONSES,
    _recipe(op.CHANNEL_RESPONSES, 0, *_NEARLY_EQUAL),
    statement="The cross-responses of nearly equal loads are right to their own size",
    part=Part("cross-responses", lambda responses: responses[[0, 1], [1, 0]]),
)
_ORDINARY: list[Hard] = [
    ("an error in H unseen beside E", {"kb": (0.01, 1), "loads": (10, 1e3), "calibration": name})
    for name in ("uniform", "plane-wave") * 3
]
for _id, _operation in (("LOOP-156", op.RECOVERED_FIELDS), ("LOOP-157", op.FIELD_VECTORS)):
    frozen_cases(
        _id,
        _operation,
        _recipe(_operation, 0, *_ORDINARY),
        statement=f"The H of {_operation.name}, in numbers far below E, is right to its own size",
        part=Part("H", lambda fields: fields[1]),
    )
frozen_cases(
    "LOOP-158",
    op.TEM_CELL_FIELD,
    _recipe(op.TEM_CELL_FIELD, 3),
    statement=f"A TEM cell's H, in numbers {ETA:.0f} times below E, is right to its own size",
    part=Part("H", lambda fields: fields[1]),
)
