"""Kanda's plots for his loop, and simulations of the sensor, from the subject's answers."""

import math
from typing import Any

import numpy as np
from nearfield_reports.plots import Band, Plot

from ...declare.comparison import norm
from ...declare.figure import curve, figure
from ...declare.requirement import Subject
from ..free_space import ETA
from .cases import DIPOLE_KINDS, EDGE_ON, PAPER_LOOP, Z_AXIS
from .closed_forms import (
    Fields,
    Halves,
    dipole_wave_impedance,
    electrical_size,
    halves,
    near_source_error_bound,
    unit_vector,
)
from .experiments import Reading, read_dipole, read_standing_wave, relative_errors
from .operations.antenna import ADMITTANCE, CRITICAL_LOAD, LOAD_CURRENTS, MODE_ADMITTANCE
from .operations.sensor import (
    CHANNEL_RESPONSES,
    DIODE_VOLTAGE,
    DIPOLE_CURRENTS,
    FIELD_VECTORS,
    SAMPLED_CURRENTS,
    WAVE_IMPEDANCE,
)

# Kanda's own plots, for his loop: b = 0.16 m and a = 0.02 m.


def _millisiemens(subject: Subject, megahertz: Any) -> dict[str, Any]:
    """The admittances at these frequencies, by the name of each curve."""
    loops = [{"frequency": frequency, **PAPER_LOOP} for frequency in megahertz * 1e6]
    siemens = {
        "mode 0, magnetic": [subject(MODE_ADMITTANCE, n=0, **loop) for loop in loops],
        "mode 1, electric": [subject(MODE_ADMITTANCE, n=1, **loop) for loop in loops],
        "modes 0 to 20": [subject(ADMITTANCE, **loop, max_mode=20) for loop in loops],
    }
    return {label: 1e3 * np.array(values) for label, values in siemens.items()}


def _real_microamperes(subject: Subject, megahertz: Any, loads: Any) -> Halves:
    """The real parts of the two responses. Either the frequency or the load may be a sweep."""
    currents = [
        subject(LOAD_CURRENTS, frequency=frequency, **PAPER_LOOP, load=load, **EDGE_ON, max_mode=1)
        for frequency, load in np.broadcast(megahertz * 1e6, loads)
    ]
    return halves(1e6 * np.transpose(currents).real)


@figure(ADMITTANCE, MODE_ADMITTANCE)
def conductance(subject: Subject) -> Plot:
    megahertz = np.geomspace(10, 500, 30)
    admittances = _millisiemens(subject, megahertz)
    return Plot(
        "Conductance of the paper's loop",
        "Frequency (MHz)",
        "Conductance (mS)",
        [curve(label, megahertz, values.real) for label, values in admittances.items()],
        log_x=True,
        log_y=True,
        caption="After Kanda's figure 3, for b = 0.16 m and a = 0.02 m.",
    )


@figure(ADMITTANCE, MODE_ADMITTANCE)
def susceptance(subject: Subject) -> Plot:
    megahertz = np.geomspace(30, 500, 40)
    admittances = _millisiemens(subject, megahertz)
    return Plot(
        "Susceptance of the paper's loop",
        "Frequency (MHz)",
        "Susceptance (mS)",
        [curve(label, megahertz, values.imag) for label, values in admittances.items()],
        caption="After Kanda's figure 4. By his theory the sum of 20 modes passes through zero at "
        "125 MHz, and not again near 210 MHz.",
    )


@figure(LOAD_CURRENTS)
def currents_against_frequency(subject: Subject) -> Plot:
    megahertz = np.geomspace(5, 400, 36)
    magnetic, electric = _real_microamperes(subject, megahertz, loads=200)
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
    loads = np.geomspace(10, 3000, 22)
    series = []
    for megahertz in (10, 100):
        magnetic, electric = _real_microamperes(subject, megahertz, loads)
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
    # From 1 to 100 MHz, and closer together at the top, where the curves bend.
    megahertz = 100 ** np.sqrt(np.linspace(0, 1, 20))

    def loads(criterion: str) -> list[float]:
        case = {**PAPER_LOOP, "criterion": criterion}
        return [
            subject(CRITICAL_LOAD, frequency=frequency, **case) for frequency in megahertz * 1e6
        ]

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


# Simulations of the sensor.

_THREE_LOOPS = PAPER_LOOP | {"frequency": 1e7, "loads": [[200, 200]] * 3, "max_mode": 8}
# From the dipole, whose moment lies along z, to the sensor.
_OUTWARD = unit_vector(theta=1.2, phi=0.5)
_DISTANCE_AXIS = "Distance from the source (loop radii)"


def _readings_near_dipole(subject: Subject, kind: str, distances: Any) -> list[Reading]:
    """What the three loops read at these distances, which are in loop radii."""
    positions = -np.outer(distances, _OUTWARD) * PAPER_LOOP["loop_radius"]
    return [read_dipole(subject, kind, position, Z_AXIS, _THREE_LOOPS) for position in positions]


def _decibels(response: complex) -> Any:
    with np.errstate(all="ignore"):
        return 20 * np.log10(np.abs(response))


@figure(FIELD_VECTORS, DIPOLE_CURRENTS)
def sensor_error_near_a_source(subject: Subject) -> Plot:
    distances = np.geomspace(1.6, 100, 10)
    series = []
    for kind in DIPOLE_KINDS:
        readings = _readings_near_dipole(subject, kind, distances)
        errors = [relative_errors(reading) for reading in readings]
        series.append(curve(f"E, {kind} dipole", distances, [100 * error.e for error in errors]))
        series.append(curve(f"H, {kind} dipole", distances, [100 * error.h for error in errors]))
    far_enough = distances[distances >= 3]  # the bound is stated from 3 loop radii out
    bound = near_source_error_bound(far_enough, electrical_size(_THREE_LOOPS))
    series.append(curve("4 (b/r)^2 + 0.6 (kb)^2", far_enough, 100 * bound, "dashed"))
    return Plot(
        "Three loops near a dipole: error of the field vectors",
        _DISTANCE_AXIS,
        "Error (%)",
        series,
        log_x=True,
        log_y=True,
        caption="Simulated: the paper's loop at 10 MHz with 200 ohm loads and 8 modes, uncoupled.",
    )


@figure(WAVE_IMPEDANCE, FIELD_VECTORS, DIPOLE_CURRENTS)
def sensor_wave_impedance(subject: Subject) -> Plot:
    def size_of_impedance(read: Fields) -> Any:
        if not np.isfinite(read).all():
            return math.nan  # the subject declined an earlier call
        return abs(subject(WAVE_IMPEDANCE, e=read.e, h=read.h, direction=_OUTWARD))

    distances = np.geomspace(2, 300, 8)
    fine_distances = np.geomspace(2, 300, 60)
    kr = electrical_size(_THREE_LOOPS) * fine_distances
    series = []
    for kind in DIPOLE_KINDS:
        exact = np.abs(dipole_wave_impedance(kind, kr))
        readings = _readings_near_dipole(subject, kind, distances)
        read = [size_of_impedance(reading.read) for reading in readings]
        series.append(curve(f"{kind}, exact", fine_distances, exact))
        series.append(curve(f"{kind}, read", distances, read, "points"))
    return Plot(
        "Wave impedance of an electric and a magnetic dipole",
        _DISTANCE_AXIS,
        "|Z| (ohm)",
        series,
        log_x=True,
        log_y=True,
        caption="Simulated: three of the paper's loops at 10 MHz, uncoupled.",
    )


@figure(FIELD_VECTORS, SAMPLED_CURRENTS)
def sensor_in_a_standing_wave(subject: Subject) -> Plot:
    sensor = _THREE_LOOPS | {"frequency": 1e8}
    wave = {"theta": 1.0, "phi": 0.6, "psi": 0.4}
    places = np.linspace(0, 0.5, 9)  # in wavelengths
    fine_places = np.linspace(0, 0.5, 61)
    readings = [read_standing_wave(subject, wave, 2 * math.pi * place, sensor) for place in places]
    return Plot(
        "Three loops along a standing wave",
        "Distance from an antinode of E (wavelengths)",
        "Field (V/m)",
        [
            curve("|E|, exact", fine_places, 2 * np.abs(np.cos(2 * math.pi * fine_places))),
            curve("|E|, read", places, [norm(read.e) for read in readings], "points"),
            curve("eta |H|, exact", fine_places, 2 * np.abs(np.sin(2 * math.pi * fine_places))),
            curve("eta |H|, read", places, [ETA * norm(read.h) for read in readings], "points"),
        ],
        caption="Simulated: three of the paper's loops at 100 MHz (kb = 0.34), uncoupled.",
    )


@figure(CHANNEL_RESPONSES)
def sensor_cross_response(subject: Subject) -> Plot:
    megahertz = np.geomspace(0.1, 300, 14)
    loop = PAPER_LOOP | {"loads": [199, 201], "max_mode": 8}
    e_in_sum = []
    h_in_difference = []
    for frequency in megahertz * 1e6:
        responses = subject(CHANNEL_RESPONSES, **loop, frequency=frequency)
        (sum_to_h, sum_to_e), (difference_to_h, difference_to_e) = responses
        e_in_sum.append(_decibels(sum_to_e) - _decibels(sum_to_h))
        h_in_difference.append(_decibels(difference_to_h) - _decibels(difference_to_e))
    return Plot(
        "Cross-response of each channel with loads 1 % apart",
        "Frequency (MHz)",
        "Unwanted over wanted response (dB)",
        [
            curve("E in the sum", megahertz, e_in_sum),
            curve("eta H in the difference", megahertz, h_in_difference),
        ],
        log_x=True,
        caption="Simulated: the paper's loop with 199 and 201 ohm, in uniform E = eta H.",
    )


@figure(DIODE_VOLTAGE)
def sensor_detector(subject: Subject) -> Plot:
    slope_voltage = 0.027
    amplitudes = np.geomspace(1e-3, 10, 21)
    series = []
    for ratio in (0, 3):
        diode = {"slope_voltage": slope_voltage, "resistance_ratio": ratio}
        outputs = [subject(DIODE_VOLTAGE, amplitude=amplitude, **diode) for amplitude in amplitudes]
        series.append(curve(f"video over load resistance {ratio:g}", amplitudes, outputs))
    # Each law is drawn a little beyond the range in which it holds.
    weak = amplitudes[amplitudes < 0.3]
    strong = amplitudes[amplitudes > 0.03]
    series.append(curve("square law", weak, weak**2 / (4 * slope_voltage), "dashed"))
    series.append(curve("peak", strong, strong, "dashed"))
    return Plot(
        "Diode detector, from square law to linear",
        "RF amplitude (V)",
        "DC output (V)",
        series,
        log_x=True,
        log_y=True,
        caption="Simulated: an exponential diode with a slope voltage of 27 mV.",
    )
