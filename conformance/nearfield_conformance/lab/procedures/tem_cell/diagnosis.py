"""Which fault of the loop, its chain or its mounting explains the readings in a TEM cell."""

from typing import Any

import numpy as np
from nearfield import loop
from nearfield_reports.certificate.numbers import prefixed
from numpy.typing import NDArray

from ...plans.measurement import Measurement
from ..suspects import Suspect, fitted, likely_cause, scanned, size
from .model import PHI, THETA

_TRIALS = 400
_FREQUENCIES = 40


def diagnose(
    measurement: Measurement, frequency: NDArray[Any], gains: NDArray[Any], leaks: NDArray[Any]
) -> str:
    """`gains` over the model's, and cross-responses, are [H output, E output][frequency].

    Only sizes are used, so diodes serve as well as an analyser. Neither tells the gaps apart.
    """
    if np.median(leaks, axis=1).min() > 3:
        return (
            "The sum and difference outputs are exchanged, as are E and H when one "
            "balun is reversed or the two recordings change places."
        )
    if leaks.max() <= 10 ** (-measurement["min_rejection"] / 20):
        return _level_fault(gains)
    few = slice(None, None, 1 + frequency.size // _FREQUENCIES)
    # The two cross-responses and the ratio of the responses: the field's level is in none.
    seen = np.array([*leaks, np.log(gains[1] / gains[0])])[:, few]
    advice = "look for current on the feed cables, and check the hybrid alone with `balance`"
    return likely_cause(size(seen), _mixing(measurement, frequency[few], seen), advice)


def _level_fault(gains: NDArray[Any]) -> str:
    error = 20 * np.log10(gains)
    first, second = np.ones_like(error) * [[1], [0]], np.ones_like(error) * [[0], [1]]
    suspects = [
        fitted(
            error,
            [first + second],
            lambda level: (
                f"a level error of {level:+.1f} dB in both outputs: check the cell's power, "
                "septum_distance and chain_loss"
            ),
        ),
        fitted(error, [first], lambda level: f"{level:+.1f} dB in the sum output's cable"),
        fitted(error, [second], lambda level: f"{level:+.1f} dB in the difference output's cable"),
    ]
    advice = "check the loop's size, the baluns' band, and the cell for a standing wave"
    return likely_cause(size(error), suspects, advice)


def _mixing(measurement: Measurement, frequency: NDArray[Any], seen: NDArray[Any]) -> list[Suspect]:
    load = measurement["load"]
    wire = measurement["loop_radius"], measurement["wire_radius"]
    stray = 2j * np.pi * frequency * measurement["gap_capacitance"]
    theta, phi = np.array([THETA, PHI])[..., None]

    def outputs(series: Any = 0.0, shunt: Any = 0.0, arm: Any = 1.0) -> NDArray[Any]:
        """[output][...][position][frequency], with a fault in the second gap or arm."""
        baluns = np.stack(np.broadcast_arrays(load + 0 * stray, load + series + 0 * shunt), -1)
        gaps = 1 / (1 / baluns + np.stack(np.broadcast_arrays(stray, stray + shunt), -1))
        currents = loop.unequal_load_currents(
            frequency, *wire, gaps, theta, phi, 0, measurement["max_mode"]
        )
        first, second = np.moveaxis(currents * gaps / baluns, -1, 0)
        return np.asarray(np.abs([first + arm * second, first - arm * second]))

    sound = outputs()

    def errors(**fault: Any) -> NDArray[Any]:
        (sum_h, sum_e), (difference_h, difference_e) = np.moveaxis(outputs(**fault), -2, 1)
        ratio = difference_e / sum_h * sound[0, 0] / sound[1, 1]
        curves = [sum_e / sum_h, difference_h / difference_e, np.log(ratio)]
        return np.asarray(np.stack(curves, axis=1) - seen)

    shares = np.geomspace(1e-2, 1e3, _TRIALS)
    losses = np.geomspace(0.1, 60, _TRIALS)
    delays = np.geomspace(1e-3, 0.25, _TRIALS) / frequency[-1]
    share, loss, delay = (values[:, None, None] for values in (shares, losses, delays))
    farads = 1 / (2 * np.pi * frequency[-1] * load)
    ones = np.ones_like(seen)
    return [
        scanned(
            shares * load,
            errors(series=share * load),
            lambda ohms: (
                f"a bad joint at one gap, with about {prefixed(ohms, 'ohm', 2)} in series with "
                "its load"
            ),
        ),
        scanned(
            load / shares,
            errors(shunt=share / load),
            lambda ohms: f"a leak of about {prefixed(ohms, 'ohm', 2)} across one gap",
        ),
        scanned(
            shares * farads,
            errors(shunt=2j * np.pi * frequency * share * farads),
            lambda extra: f"stray capacitance of about {prefixed(extra, 'F', 2)} across one gap",
        ),
        scanned(
            losses,
            errors(arm=10 ** (-loss / 20)),
            lambda extra: f"one arm of the hybrid, or its cable, weaker by about {extra:.2g} dB",
        ),
        scanned(
            delays,
            errors(arm=np.exp(-2j * np.pi * frequency * delay)),
            lambda lag: f"unequal cables to the hybrid, by about {prefixed(lag, 's', 2)}",
        ),
        *(
            fitted(
                seen,
                [ones * np.eye(3)[output, :, None]],
                lambda tangent, name=name: (
                    f"the loop turned by about {np.degrees(np.arctan(tangent)):.0f} degrees from "
                    f"its position in {name}"
                ),
            )
            for output, name in enumerate(("e_recording", "h_recording"))
        ),
    ]
