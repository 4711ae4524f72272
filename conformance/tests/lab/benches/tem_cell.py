"""A simulated doubly loaded loop in a TEM cell.

nec2c gives the loop as a Norton two-port in a plane wave. The septum and the wall are mirrors, so
they enter as a row of image loops. The baluns and the hybrid are solved here. Readings are
[position][output][frequency], with the H position and the sum output first.
"""

import itertools
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation
from scipy.special import i0e

from . import nec
from .bench import Bench, noise, table, touchstone

FREQUENCY = np.linspace(10e6, 120e6, 23)
BUDGET = [
    {"source": source, "applies_to": source, "distribution": "rectangular", "half_width": size}
    for source, size in {
        "level": "0.1 dB",
        "h_field": "0.3 dB",
        "e_field": "0.3 dB",
        "alignment": "0.5 deg",
    }.items()
]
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
