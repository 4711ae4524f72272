"""Which fault of the diodes or the observer explains a loaded wire's readings."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from nearfield import scatterer
from numpy.typing import NDArray

from ..suspects import Suspect, likely_cause, scanned, size
from .model import Scatterer

_SAMPLES = 201


def diagnose(
    wire: Scatterer,
    x: Mapping[str, Any],
    observed: NDArray[Any],
    along: NDArray[Any],
    known: NDArray[Any],
    recover: Callable[[NDArray[Any]], NDArray[Any]],
) -> str:
    """Predict the `observed` field of each state from the `known` one, under each fault in turn.

    `recover` turns observed fields into the recovered field over the known one.
    """
    from scipy.interpolate import CubicSpline

    geometry = wire.geometry(x)
    samples = CubicSpline(along, known)(np.linspace(-0.5, 0.5, _SAMPLES) * x["length"])
    shorted = scatterer.induced_current(*geometry, samples)
    admittance = scatterer.port_admittance(*geometry)
    coupling = scatterer.coupling(*geometry, *wire.observer(x))
    seen = observed - observed.mean()

    def predicted(states: NDArray[np.bool_] = wire.states, **changes: Any) -> NDArray[Any]:
        """With the direct field and the cable's phase taken out, as in the recovery."""
        loads = wire.loads({**x, **changes}, states)
        field = np.append(0, scatterer.state_matrix(admittance, coupling, loads) @ shorted)
        field -= field.mean()
        return np.asarray(field * np.exp(1j * np.angle(np.vdot(field, seen))))

    sound = predicted()
    at_best = recover(sound)
    spline_error = size(at_best - np.exp(1j * np.angle(at_best.sum())))
    if size(recover(seen - sound)) < 0.5 * spline_error:
        return (
            "The hardware is sound. The readings are as this field predicts, but it "
            "varies too quickly for the spline: use more knots, or more diodes."
        )
    gain = float(np.vdot(sound, seen).real) / size(sound) ** 2
    text = f"a level error of {20 * np.log10(gain):+.1f} dB: check observer_factor and the source"
    suspects = [Suspect(text, size(seen - gain * sound))]
    diodes = np.arange(wire.states.shape[1])
    for diode in diodes:
        for on, words in ((True, "on, as if shorted"), (False, "off, as if its bias line is open")):
            stuck = np.where(diodes == diode, on, wire.states)
            suspects.append(
                Suspect(f"diode {diode + 1} stuck {words}", size(seen - predicted(stuck)))
            )
    for first, second in pairwise(diodes):
        order = diodes.copy()
        order[[first, second]] = second, first
        text = f"the bias lines of diodes {first + 1} and {second + 1} exchanged"
        suspects.append(Suspect(text, size(seen - predicted(wire.states[:, order]))))
    text = "the diodes counted from the wrong end"
    suspects.append(Suspect(text, size(seen - predicted(wire.states[:, ::-1]))))
    suspects.append(Suspect("on and off exchanged", size(seen - predicted(~wire.states))))
    ohms, farads = np.geomspace(5, 2000, 60), np.geomspace(1e-14, 2e-12, 60)
    suspects += [
        scanned(
            ohms,
            [seen - predicted(on_resistance=value) for value in ohms],
            lambda value: f"too little bias current: the diodes conduct with {value:.0f} ohm",
        ),
        scanned(
            farads,
            [seen - predicted(off_capacitance=value) for value in farads],
            lambda value: f"diodes whose off_capacitance is about {value * 1e12:.2g} pF",
        ),
    ]
    advice = "look for drift between the states, noise, and reflections from the room"
    return likely_cause(size(seen - sound), suspects, advice)
