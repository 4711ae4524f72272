"""A simulated doubly loaded loop in a TEM cell.

nec2c gives the loop as a Norton two-port in a plane wave. The septum and the wall are mirrors, so
they enter as a row of image loops. The baluns and the hybrid are solved here. Readings are
[position][output][frequency], with the H position and the sum output first.
"""

import itertools
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation
from scipy.special import i0e

from . import nec
from .bench import Bench, noise, table, touchstone, two_port


def _bounded(**half_widths):
    return [
        {"source": name, "applies_to": name, "distribution": "rectangular", "half_width": size}
        for name, size in half_widths.items()
    ]


FREQUENCY = np.linspace(10e6, 120e6, 23)
BUDGET = _bounded(level="0.1 dB", h_field="0.3 dB", e_field="0.3 dB", alignment="0.5 deg")
_SEGMENTS = 24
# nec2c loses its digits on so small a loop at lower frequencies, so those are extrapolated.
_SOLVED_MHZ = np.array([90.0, 150, 220, 300])
# The wave travels along x, with E along z and H along y. For the H and for the E position: the
# direction of the first gap, that of the wire there, and the axis of the turn that mixes fields.
_POSITIONS = (((0, 0, 1), (1, 0, 0), (0, 1, 0)), ((0, 1, 0), (0, 0, 1), (0, 0, 1)))


@cache
def _norton(radius, wire, position, turn, walls):
    """A function of frequency: the gaps' shorted currents for 1 V/m, then their admittances."""
    gap, along, axis = map(np.array, _POSITIONS[position])
    angles = 2 * np.pi * (np.arange(_SEGMENTS + 1)[:, None] - 0.5) / _SEGMENTS
    # A polygon with the circle's area.
    corner = radius / np.sqrt(np.sinc(2 / _SEGMENTS))
    points = corner * (np.cos(angles) * gap + np.sin(angles) * along)
    points = Rotation.from_rotvec(np.radians(turn) * axis).apply(points)
    images = (0, -1, 1, -2, 2) if walls else (0,)
    cards = []
    for image in images:
        placed = points * [1, 1, (-1) ** image] + [0, 0, image * walls]
        for start, end in itertools.pairwise(placed):
            cards.append(f"GW 1 1 {' '.join(f'{x:.7f}' for x in (*start, *end))} {wire}")
    cards.append("GE 0")
    gaps = np.array([0, _SEGMENTS // 2])
    for megahertz in _SOLVED_MHZ:
        cards += [f"FR 0 1 0 0 {megahertz} 0", "EX 1 1 1 0 90 180 0", "XQ"]
        for driven in gaps:
            for count, image in enumerate(images):
                cards.append(f"EX 0 0 {count * _SEGMENTS + driven + 1} 0 {(-1) ** image} 0")
            cards.append("XQ")
    currents = nec.currents(nec.run(cards))[:, gaps].reshape(-1, 3, 2)
    hertz = 1e6 * _SOLVED_MHZ

    def odd_part(frequency):
        """The imaginary part of a current starts as f, and that of an admittance as 1/f."""
        return frequency[:, None, None] ** np.array([1, -1, -1])[:, None]

    real = CubicSpline(hertz**2, currents.real)
    imaginary = CubicSpline(hertz**2, currents.imag / odd_part(hertz))
    return lambda frequency: real(frequency**2) + 1j * imaginary(frequency**2) * odd_part(frequency)


def loop(frequency=FREQUENCY, radius=0.05, wire=0.002, turns=(0.2, -0.3), walls=0.0):
    """The Norton two-port, as [position][frequency][row][gap]. `walls` is the septum's distance."""
    solved = [_norton(radius, wire, position, turn, walls) for position, turn in enumerate(turns)]
    return np.array([at(frequency) for at in solved])


def outputs(
    norton,
    frequency=FREQUENCY,
    load=200.0,
    series=(0, 0),
    leak=(0, 0),
    capacitance=(0.3e-12, 0.3e-12),
    arm=1.005,
    septum=0.33,
    ohms=50,
):
    """The transmission from the cell's input, through matched baluns and a chain of 0.6 dB.

    At each gap, `series` ohms lead to the balun, and `leak` siemens and `capacitance` lie across.
    `arm` is the hybrid's second arm over its first.
    """
    branch = load + np.array(series)
    across = 1 / branch + np.array(leak) + 2j * np.pi * frequency[:, None] * capacitance
    nodal = norton[:, :, 1:] + across[:, :, None] * np.eye(2)
    gap_volts = np.linalg.solve(nodal, norton[:, :, 0, :, None])[..., 0]
    first, second = np.moveaxis(gap_volts / branch * np.sqrt(load * ohms), -1, 0)
    both = np.stack([first + arm * second, first - arm * second], axis=1) / np.sqrt(2)
    return both * 10 ** (-0.6 / 20) / septum


def _plan(frequency, **keys):
    return {
        "procedure": "tem-cell",
        "loop_radius": "50 mm",
        "wire_radius": "2 mm",
        "load": "200 ohm",
        "gap_capacitance": "0.3 pF",
        "chain_loss": "0.6 dB",
        "septum_distance": "330 mm",
        "band": [f"{frequency[0]} Hz", f"{frequency[-1]} Hz"],
        "tolerance": "1.5 dB",
        "min_rejection": "25 dB",
        "critical_load_tolerance": "20 %",
        "uncertainty": BUDGET,
        **keys,
    }


def bench(readings, frequency=FREQUENCY, floor=2e-7, saved="s3p", ohms=50, **keys):
    """An analyser's readings with noise of `floor`, saved as "s3p", as four "s2p", or in "dB"."""
    readings = readings + noise(np.random.default_rng(3), floor, readings.shape)
    files, names = {}, {}
    for position, pair in zip("he", readings, strict=True):
        s = np.zeros((frequency.size, 3, 3), complex) + 0.02 * np.eye(3)
        s[:, 1:, 0] = s[:, 0, 1:] = pair.T
        if saved == "s3p":
            new = {f"{position}.s3p": touchstone(frequency, s, ohms)}
        elif saved == "s2p":
            new = {
                f"{position}{port}.s2p": touchstone(frequency, s[:, ports][:, :, ports], ohms)
                for port, ports in ((1, [0, 1]), (2, [0, 2]))
            }
        else:
            s21, s31 = 20 * np.log10(np.abs(pair))
            columns = {"frequency [Hz]": frequency, "S21 [dB]": s21, "S31 [dB]": s31}
            new = {f"{position}.csv": table(columns)}
        files |= new
        names[f"{position}_recording"] = list(new)
    return Bench(keys=_plan(frequency, **names), files=files).with_keys(**keys)


def diode_bench(readings, frequency=FREQUENCY, watts=10.0, floor=2e-6, **keys):
    """Unloaded exponential diodes, and a voltmeter whose noise is a quarter of `floor` volts."""
    drive = np.abs(readings) * np.sqrt(2 * 50 * watts) / 0.027
    volts = 0.027 * (drive + np.log(i0e(drive)))
    volts += np.random.default_rng(4).normal(0, floor / 4, volts.shape)
    files = {
        f"{position}.csv": table(
            {"frequency [Hz]": frequency, "sum [V]": pair[0], "difference [V]": pair[1]}
        )
        for position, pair in zip("he", volts, strict=True)
    }
    plan = _plan(
        frequency,
        h_recording="h.csv",
        e_recording="e.csv",
        detector="diode",
        diode_slope="27 mV",
        diode_floor=f"{floor} V",
        power=f"{watts} W",
    )
    return Bench(keys=plan, files=files).with_keys(**keys)


def _real_loop(frequency, radius, turns, walls):
    """`loop` for small departures from 50 mm and from square, to first order, as nec2c is slow."""
    square = loop(frequency, turns=(0.0, 0.0), walls=walls)
    by_radius = loop(frequency, 0.051, turns=(0.0, 0.0), walls=walls) - square
    by_turn = loop(frequency, turns=(1.0, 1.0), walls=walls) - square
    return square + by_radius * (radius - 0.05) / 0.001 + by_turn * np.reshape(turns, (2, 1, 1, 1))


def drawn(random, corrected):
    """A loop between real walls. With `corrected`, a 10 dB pad follows each output."""
    frequency = np.array([20e6, 50e6, 80e6, 110e6])

    def within(half_width):
        return random.uniform(-half_width, half_width)

    radius, septum = 0.05 + within(3e-4), 0.33 + within(2e-3)
    chain = {"load": 200 * (1 + within(0.03)), "capacitance": np.full(2, 0.3e-12 + within(1e-13))}
    # The hybrid's imbalance has any phase, and ranges from far below the misalignment to above it.
    arm = 1 + 10 ** random.uniform(-3, -1.6) * np.exp(2j * np.pi * random.random())
    free = _real_loop(frequency, radius, (0, 0), walls=0.0)
    true = np.abs(outputs(free, frequency, arm=arm, **chain))
    gains = true / np.abs(outputs(free, frequency, arm=1.0, **chain))
    truth = {
        "h_factor": -20 * np.log10(gains[0, 0]),
        "e_factor": -20 * np.log10(gains[1, 1]),
        "e_in_h": 100 * true[1, 0] / true[0, 0],
        "h_in_e": 100 * true[0, 1] / true[1, 1],
        "critical_load": 0.0,  # the imbalance changes both responses alike
    }

    mounted = _real_loop(frequency, radius, (within(0.5), within(0.5)), walls=0.33)
    readings = outputs(mounted, frequency, arm=arm, septum=septum, **chain)
    fields = np.array([within(0.3), within(0.3)])[:, None, None]
    pad_db = -10 + random.normal(0, 0.05) if corrected else 0.0
    readings = readings * 10 ** ((fields + within(0.15) + pad_db) / 20)
    readings *= 1 + 0.0116 * (random.uniform(-1, 1, (2, 1)) + 1j * random.uniform(-1, 1, (2, 1)))
    readings += noise(random, 10 ** (-114 / 20) / np.sqrt(2), readings.shape)

    data_sheet = {"transmission_tracking": "0.1 dB", "noise_floor": "-114 dB"}
    budget = [{"source": "analyser", "analyser": data_sheet}]
    budget += _bounded(
        h_field="0.3 dB",
        e_field="0.3 dB",
        alignment="0.5 deg",
        septum_distance="2 mm",
        loop_radius="0.3 mm",
        load="3 %",
        gap_capacitance="0.1 pF",
        chain_loss="0.15 dB",
    )
    made = bench(readings, frequency, floor=0, uncertainty=budget)
    if corrected:
        own = [{"source": "pad", "standard": "0.05 dB"}]
        made = made.with_files({"pad.s2p": two_port(frequency, 10 ** (-10 / 20))})
        made = made.with_keys(
            correction=[{"kind": "attenuator", "file": "pad.s2p", "uncertainty": own}]
        )
    return replace(made, truth=truth)
