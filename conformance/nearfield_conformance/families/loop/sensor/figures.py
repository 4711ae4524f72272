"""The sensor's plots. All are simulations, drawn from the subject's answers."""

import math
from typing import Any

import numpy as np
from nearfield_reports.plots import Plot

from nearfield_conformance.declare import Subject, curve, figure, norm

from ...free_space import ETA
from ..shared import PAPER_LOOP
from . import operations as op
from ._bench import read_dipole, read_field, standing_wave
from ._fields import direction, wavenumber

_SENSOR = PAPER_LOOP | {"frequency": 1e7, "loads": [[200, 200]] * 3, "max_mode": 8}
_OUTWARD = direction(1.2, 0.5)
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
            subject, lambda at: standing_wave(k, wave, 2 * math.pi * place, at)[0], loop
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
