"""Which fault of the probes, the scanner or the line explains a scan over the reference line."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import ETA

from ...plans.measurement import Measurement
from ..suspects import Suspect, fitted, gain_words, likely_cause, scanned, size
from .model import Line, Volume

_POINTS = 2000
_TRIALS = 81


def diagnose(
    measurement: Measurement,
    line: Line,
    x: Mapping[str, Any],
    volume: Volume,
    response: NDArray[Any],
    coarse: tuple[float, float],
) -> str:
    """Predict the raw readings under each fault in turn.

    `coarse` is what the grid alone does to E in dB, and to the power density in percent.
    """
    few = slice(None, None, 1 + volume.readings.size // (3 * _POINTS))
    points, seen = volume.points.reshape(-1, 3)[few], volume.readings.reshape(-1, 3)[few]

    def predicted(turn: float = 0.0, **changes: float) -> NDArray[Any]:
        h, e = line.fields({**x, **changes}, points, turn)
        return np.asarray(np.hstack([h, e / ETA]) @ response.T)

    def error(readings: NDArray[Any]) -> NDArray[Any]:
        """Without the phase that all probes share, which no result depends on."""
        return np.asarray(seen - readings * np.exp(1j * np.angle(np.vdot(readings, seen))))

    sound, backward = predicted(), predicted(180.0)
    misfit = size(error(sound))
    too_coarse = coarse[0] > measurement["e_tolerance"] / 2
    if misfit < 0.05 * size(seen) and (
        too_coarse or coarse[1] > measurement["power_tolerance"] / 2
    ):
        return "The readings are sound, but on a grid too coarse for the curl. Use smaller steps."

    gain = abs(np.vdot(sound, seen)) / size(sound) ** 2
    clearance = volume.z[0] - x["line_height"] - x["wire_radius"]
    shifts = np.linspace(-0.5, 0.5, _TRIALS) * clearance
    suspects = [
        Suspect(
            f"a level error of {20 * np.log10(gain + 1e-12):+.1f} dB in all probes: check "
            "line_power and the receiver",
            size(error(gain * sound)),
        ),
        Suspect("the line fed from the wrong end", size(error(backward))),
        Suspect("a phase saved with the opposite sign", size(error(sound.conj()))),
        scanned(
            shifts,
            [error(predicted(probe_z=shift)) for shift in shifts],
            lambda shift: f"a height error: the probes are about {shift * 1e3:+.1f} mm from z",
        ),
        scanned(
            shifts,
            [error(predicted(probe_x=shift)) for shift in shifts],
            lambda shift: f"the line off centre, at about x = {-shift * 1e3:+.1f} mm",
        ),
    ]
    for index in (0, 2):
        own = np.arange(3) == index
        suspects.append(
            _one_probe(seen, sound, own, f"the H{'xyz'[index]} probe, its shield or its cable")
        )
    for first, second in combinations(range(3), 2):
        order = np.arange(3)
        order[[first, second]] = second, first
        text = f"the cables of the H{'xyz'[first]} and H{'xyz'[second]} probes exchanged"
        suspects.append(Suspect(text, size(error(sound[:, order]))))
    standing = fitted(
        seen,
        [sound, 1j * sound, backward, 1j * backward],
        lambda a, b, c, d: (
            f"a standing wave: the line's load reflects about {np.hypot(c, d) / np.hypot(a, b):.0%}"
        ),
    )
    # With two free waves it can mimic a level error, so it counts only if it does clearly better.
    if standing.misfit < 0.5 * min(suspect.misfit for suspect in suspects):
        suspects.append(standing)
    advice = "look for noise and cable flexing, which the curl magnifies, and for metal nearby"
    return likely_cause(misfit, suspects, advice)


def _one_probe(seen: NDArray[Any], sound: NDArray[Any], own: NDArray[Any], what: str) -> Suspect:
    """On a TEM line E follows H, so new pickup of E looks just like a change of gain."""
    turned = sound * np.exp(1j * np.angle(np.vdot(sound * ~own, seen)))
    return fitted(
        seen - turned * ~own,
        [turned * own, 1j * turned * own],
        lambda real, imaginary: f"{what}, off by {gain_words(real + 1j * imaginary)}",
    )
