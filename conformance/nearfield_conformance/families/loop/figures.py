"""Kanda's plots, redrawn from the subject's answers for his loop: b = 0.16 m, a = 0.02 m."""

from typing import Any

import numpy as np
from nearfield_reports.plots import Band, Plot

from ...declare import Subject, curve, figure
from .operations import ADMITTANCE, CRITICAL_LOAD, LOAD_CURRENTS, MODE_ADMITTANCE
from .shared import EDGE_ON, PAPER_LOOP, halves


def _admittances(subject: Subject, megahertz: Any) -> dict[str, Any]:
    """In millisiemens, by the name of each curve."""
    loops = [{"frequency": f * 1e6, **PAPER_LOOP} for f in megahertz]
    curves = {
        "mode 0, magnetic": [subject(MODE_ADMITTANCE, n=0, **loop) for loop in loops],
        "mode 1, electric": [subject(MODE_ADMITTANCE, n=1, **loop) for loop in loops],
        "modes 0 to 20": [subject(ADMITTANCE, **loop, max_mode=20) for loop in loops],
    }
    return {label: 1e3 * np.array(values) for label, values in curves.items()}


def _responses(subject: Subject, megahertz: Any, loads: Any) -> tuple[Any, Any]:
    """The real parts of the half sum and half difference, in microamperes."""
    currents = [
        subject(LOAD_CURRENTS, frequency=f * 1e6, **PAPER_LOOP, load=load, **EDGE_ON, max_mode=1)
        for f, load in np.broadcast(megahertz, loads)
    ]
    return halves(1e6 * np.array([np.broadcast_to(pair, 2) for pair in currents]).real.T)


@figure(ADMITTANCE, MODE_ADMITTANCE)
def conductance(subject: Subject) -> Plot:
    megahertz = np.geomspace(10, 500, 30)
    return Plot(
        "Conductance of the paper's loop",
        "Frequency (MHz)",
        "Conductance (mS)",
        [curve(label, megahertz, y.real) for label, y in _admittances(subject, megahertz).items()],
        log_x=True,
        log_y=True,
        caption="After Kanda's figure 3, for b = 0.16 m and a = 0.02 m.",
    )


@figure(ADMITTANCE, MODE_ADMITTANCE)
def susceptance(subject: Subject) -> Plot:
    megahertz = np.geomspace(30, 500, 40)
    return Plot(
        "Susceptance of the paper's loop",
        "Frequency (MHz)",
        "Susceptance (mS)",
        [curve(label, megahertz, y.imag) for label, y in _admittances(subject, megahertz).items()],
        caption="After Kanda's figure 4. By his theory the sum of 20 modes passes through zero at "
        "125 MHz, and not again near 210 MHz.",
    )


@figure(LOAD_CURRENTS)
def currents_against_frequency(subject: Subject) -> Plot:
    megahertz = np.geomspace(5, 400, 36)
    magnetic, electric = _responses(subject, megahertz, 200)
    return Plot(
        "Responses with 200 ohm loads",
        "Frequency (MHz)",
        "Real part of the current (uA)",
        [
            curve("half sum, magnetic", megahertz, magnetic),
            curve("half difference, electric", megahertz, electric, "dashed"),
        ],
        log_x=True,
        log_y=True,
        caption="After Kanda's figure 7, in a wave of 1 V/m. By his theory the curves cross at "
        "131.5 MHz; his text says 100 MHz.",
    )


@figure(LOAD_CURRENTS)
def currents_against_load(subject: Subject) -> Plot:
    loads, series = np.geomspace(10, 3000, 22), []
    for megahertz in (10, 100):
        magnetic, electric = _responses(subject, megahertz, loads)
        series.append(curve(f"half sum, {megahertz} MHz", loads, magnetic))
        series.append(curve(f"half difference, {megahertz} MHz", loads, electric, "dashed"))
    return Plot(
        "Responses against the load",
        "Load (ohm)",
        "Real part of the current (uA)",
        series,
        log_x=True,
        log_y=True,
        caption="After Kanda's figures 14 and 16. Each pair crosses at the critical load.",
    )


@figure(CRITICAL_LOAD)
def critical_load(subject: Subject) -> Plot:
    megahertz = 100 ** np.sqrt(np.linspace(0, 1, 20))

    def loads(criterion: str) -> list[float]:
        case = {**PAPER_LOOP, "criterion": criterion}
        return [subject(CRITICAL_LOAD, frequency=f * 1e6, **case) for f in megahertz]

    return Plot(
        "Critical load",
        "Frequency (MHz)",
        "Load (ohm)",
        [
            curve("equal real parts", megahertz, loads("real")),
            curve("equal magnitudes", megahertz, loads("magnitude"), "dashed"),
        ],
        [Band("the paper's range", [1, 100], [200, 200], [260, 260])],
        log_x=True,
        caption="After Kanda's figure 17, which compares real parts.",
    )
