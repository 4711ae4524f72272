"""Kanda's plots for his loop, and simulations of the sensor, from the subject's answers."""

import math
from typing import Any

import numpy as np
from nearfield_reports.plots import Band, Plot

from ...declare.comparison import norm
from ...declare.figure import curve, figure
from ...declare.requirement import Subject
from ..free_space import ETA, wavenumber
from .cases import EDGE_ON, PAPER_LOOP
from .closed_forms import halves, standing_wave_fields, unit_vector
from .experiments import read_dipole, read_field
from .operations import sensor as op
from .operations.antenna import ADMITTANCE, CRITICAL_LOAD, LOAD_CURRENTS, MODE_ADMITTANCE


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


_SENSOR = PAPER_LOOP | {"frequency": 1e7, "loads": [[200, 200]] * 3, "max_mode": 8}
_OUTWARD = unit_vector(1.2, 0.5)
_DISTANCE = "Distance from the source (loop radii)"


def _sweep(subject: Subject, kind: str, radii: Any) -> list[tuple[Any, Any]]:
    positions = -np.outer(radii, _OUTWARD) * PAPER_LOOP["loop_radius"]
    return [read_dipole(subject, kind, at, np.eye(3)[2], _SENSOR) for at in positions]


def _decibels(ratio: Any) -> Any:
    with np.errstate(all="ignore"):
        return 20 * np.log10(np.abs(ratio))


@figure(op.FIELD_VECTORS, op.DIPOLE_CURRENTS)
def sensor_error_near_a_source(subject: Subject) -> Plot:
    radii = np.geomspace(1.6, 100, 10)
    series = []
    for kind in ("electric", "magnetic"):
        readings = _sweep(subject, kind, radii)
        for which, field in enumerate("EH"):
            errors = [norm(got[which] - true[which]) / norm(true[which]) for got, true in readings]
            series.append(curve(f"{field}, {kind} dipole", radii, 100 * np.array(errors)))
    kb = wavenumber(1e7) * PAPER_LOOP["loop_radius"]
    bound = 400 / radii[2:] ** 2 + 60 * kb**2
    return Plot(
        "Three loops near a dipole: error of the field vectors",
        _DISTANCE,
        "Error (%)",
        [*series, curve("4 (b/r)^2 + 0.6 (kb)^2", radii[2:], bound, "dashed")],
        log_x=True,
        log_y=True,
        caption="Simulated: the paper's loop at 10 MHz with 200 ohm loads and 8 modes, uncoupled.",
    )


@figure(op.WAVE_IMPEDANCE, op.FIELD_VECTORS, op.DIPOLE_CURRENTS)
def sensor_wave_impedance(subject: Subject) -> Plot:
    radii, fine = np.geomspace(2, 300, 8), np.geomspace(2, 300, 60)
    kr = wavenumber(1e7) * PAPER_LOOP["loop_radius"] * fine
    ratio = np.abs(kr**2 - 1j / kr) / (1 + kr**2)
    series = []
    for kind, exact in (("electric", ETA * ratio), ("magnetic", ETA / ratio)):
        read = [
            abs(subject(op.WAVE_IMPEDANCE, e=got[0], h=got[1], direction=_OUTWARD))
            if np.isfinite(got).all()
            else math.nan
            for got, _ in _sweep(subject, kind, radii)
        ]
        series += [
            curve(f"{kind}, exact", fine, exact),
            curve(f"{kind}, read", radii, read, "points"),
        ]
    return Plot(
        "Wave impedance of an electric and a magnetic dipole",
        _DISTANCE,
        "|Z| (ohm)",
        series,
        log_x=True,
        log_y=True,
        caption="Simulated: three of the paper's loops at 10 MHz, uncoupled.",
    )


@figure(op.FIELD_VECTORS, op.SAMPLED_CURRENTS)
def sensor_in_a_standing_wave(subject: Subject) -> Plot:
    loop, k = _SENSOR | {"frequency": 1e8}, wavenumber(1e8)
    wave = {"theta": 1.0, "phi": 0.6, "psi": 0.4}
    places, fine = np.linspace(0, 0.5, 9), np.linspace(0, 0.5, 61)

    def read(place: float) -> Any:
        return read_field(
            subject, lambda at: standing_wave_fields(k, wave, 2 * math.pi * place, at)[0], loop
        )

    sizes = np.array([[norm(e), ETA * norm(h)] for e, h in map(read, places)])
    return Plot(
        "Three loops along a standing wave",
        "Distance from an antinode of E (wavelengths)",
        "Field (V/m)",
        [
            curve("|E|, exact", fine, 2 * np.abs(np.cos(2 * math.pi * fine))),
            curve("|E|, read", places, sizes[:, 0], "points"),
            curve("eta |H|, exact", fine, 2 * np.abs(np.sin(2 * math.pi * fine))),
            curve("eta |H|, read", places, sizes[:, 1], "points"),
        ],
        caption="Simulated: three of the paper's loops at 100 MHz (kb = 0.34), uncoupled.",
    )


@figure(op.CHANNEL_RESPONSES)
def sensor_cross_response(subject: Subject) -> Plot:
    megahertz = np.geomspace(0.1, 300, 14)
    loop = PAPER_LOOP | {"loads": [199, 201], "max_mode": 8}
    got = np.array([subject(op.CHANNEL_RESPONSES, **loop, frequency=f * 1e6) for f in megahertz])
    return Plot(
        "Cross-response of each channel with loads 1 % apart",
        "Frequency (MHz)",
        "Unwanted over wanted response (dB)",
        [
            curve("E in the sum", megahertz, _decibels(got[:, 0, 1]) - _decibels(got[:, 0, 0])),
            curve(
                "eta H in the difference",
                megahertz,
                _decibels(got[:, 1, 0]) - _decibels(got[:, 1, 1]),
            ),
        ],
        log_x=True,
        caption="Simulated: the paper's loop with 199 and 201 ohm, in uniform E = eta H.",
    )


@figure(op.DIODE_VOLTAGE)
def sensor_detector(subject: Subject) -> Plot:
    amplitudes, slope = np.geomspace(1e-3, 10, 21), 0.027
    series = [
        curve(
            f"video over load resistance {ratio:g}",
            amplitudes,
            [
                subject(op.DIODE_VOLTAGE, amplitude=a, slope_voltage=slope, resistance_ratio=ratio)
                for a in amplitudes
            ],
        )
        for ratio in (0, 3)
    ]
    return Plot(
        "Diode detector, from square law to linear",
        "RF amplitude (V)",
        "DC output (V)",
        [
            *series,
            curve("square law", amplitudes[:13], amplitudes[:13] ** 2 / (4 * slope), "dashed"),
            curve("peak", amplitudes[8:], amplitudes[8:], "dashed"),
        ],
        log_x=True,
        log_y=True,
        caption="Simulated: an exponential diode with a slope voltage of 27 mV.",
    )
