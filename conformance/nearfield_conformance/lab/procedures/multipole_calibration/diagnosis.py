"""Which fault of the loops, their probes or the sources explains the multipole loops' currents."""

from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
from nearfield_reports.certificate.numbers import prefixed
from numpy.typing import NDArray

from ..suspects import Suspect, fitted, gain_words, likely_cause, scanned, size
from .model import Bench

_FREQUENCIES = 16
_TRIALS = 160


def diagnose(bench: Bench, measured: NDArray[Any]) -> str:
    """`measured` is [frequency][source][loop].

    A fault in a loop changes its neighbours' currents too. A fault in a probe does not.
    """
    few = slice(None, None, 1 + len(measured) // _FREQUENCIES)
    bench = replace(bench, frequency=bench.frequency[few], load=bench.load[few])
    # Each source at each frequency counts alike.
    scale = np.linalg.norm(bench.currents(), axis=-1, keepdims=True)
    seen, sound = measured[few] / scale, bench.currents() / scale

    def errors(**changes: Any) -> NDArray[Any]:
        return np.asarray(replace(bench, **changes).currents()[..., : bench.closed] / scale - seen)

    def level(part: Any, words: str) -> Suspect:
        signatures = [sound * part, 1j * sound * part]
        return fitted(seen - sound, signatures, lambda a, b: _misread(words, 1 + a + 1j * b))

    reactance = 2 * np.pi * bench.frequency[-1] * 1e-5 * bench.radii[-1]  # of a loop, roughly
    ohms = np.geomspace(1e-3, 1e3 * reactance, 2 * _TRIALS)
    shifts = np.linspace(-0.25, 0.25, _TRIALS) * bench.radii[-1]
    suspects = [
        level(1, "the measurement of the source's current"),
        level(np.array([[1], [0]]), "the dipole source"),
        level(np.array([[0], [1]]), "the quadrupole source"),
        scanned(
            shifts,
            errors(coil_heights=bench.coil_heights + shifts[:, None]),
            lambda shift: f"the sources off centre, by about {shift * 1e3:+.0f} mm along the axis",
        ),
    ]
    if bench.closed == 4:
        text = "the standard loop left closed: open it, or set standard_loop and record it"
        suspects.append(Suspect(text, size(errors(closed=5))))
    for index, one in enumerate(np.eye(5)[: bench.closed]):
        name, moves = f"loop {index + 1}", shifts[::4] / 3
        suspects += [
            level(one[: bench.closed], f"the current probe of {name}"),
            scanned(
                ohms,
                errors(load=bench.load + ohms[:, None, None] * one),
                lambda extra, name=name: (  # type: ignore[misc]
                    f"a break in {name}"
                    if extra > 10 * reactance
                    else f"a bad joint in {name}, of about {prefixed(extra, 'ohm', 2)}"
                ),
            ),
            scanned(
                moves,
                [errors(heights=bench.heights + move * one) for move in moves],
                lambda move, name=name: (  # type: ignore[misc]
                    f"{name} out of place, by about {move * 1e3:+.0f} mm along the axis"
                ),
            ),
        ]
    for first, second in combinations(range(bench.closed), 2):
        order = np.arange(bench.closed)
        order[[first, second]] = second, first
        text = f"the cables of loops {first + 1} and {second + 1} exchanged"
        suspects.append(Suspect(text, size(seen[..., order] - sound)))
    advice = "check the dimensions, and look for metal near the loops"
    return likely_cause(size(seen - sound), suspects, advice)


def _misread(what: str, gain: complex) -> str:
    if abs(gain + 1) < 0.2:
        return f"{what} reversed"
    return f"{what} dead" if abs(gain) < 0.03 else f"{what} off by {gain_words(gain)}"
