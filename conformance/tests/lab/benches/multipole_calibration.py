"""Short-circuited loops around a coil: by retarded Neumann integrals, and by nec2c."""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from scipy.constants import c, mu_0
from scipy.special import bei, beip, ber, berp

from . import nec
from .bench import Bench, noise, table, two_port

COSINES = np.array([(3 / 7) ** 0.5, 0.2**0.5, -(0.2**0.5), -((3 / 7) ** 0.5), 0])
SOURCES = ("dipole", "quadrupole")
ANGLES = (np.arange(200) + 0.5) * np.pi / 200
LOOP = dict(enumerate(np.eye(5), 1))  # LOOP[2] is 1 for loop 2, and 0 for the others


@dataclass(frozen=True, kw_only=True)
class Loops:
    """The real item, in SI units. `wider` and `raised` are each loop's departures."""

    sphere: float = 0.225
    wire: float = 1e-3
    coil: float = 0.05
    spacing: float = 0.06
    turns: int = 1
    closed: int = 4
    resistance: np.ndarray = field(default_factory=lambda: np.full(5, 0.02))
    inductance: float = 5e-9
    wider: np.ndarray = field(default_factory=lambda: np.zeros(5))
    raised: np.ndarray = field(default_factory=lambda: np.zeros(5))
    source_height: float = 0.0
    # The radius and height of a further closed ring, such as a metal frame.
    ring: tuple = ()

    def rings(self):
        radii = (self.sphere * np.sqrt(1 - COSINES**2) + self.wider)[: self.closed]
        heights = (self.sphere * COSINES + self.raised)[: self.closed]
        return np.append(radii, self.ring[:1]), np.append(heights, self.ring[1:])

    def coils(self, source):
        """The height and the sense of each of a source's coils."""
        places = [(0, 1)] if source == "dipole" else [(0.5, 1), (-0.5, -1)]
        return [(self.source_height + self.spacing * place, sense) for place, sense in places]


def neumann(k, a, b, distance):
    """Neumann's integral in henries for two coaxial circles, with the wave's travel time."""
    a, b, distance = (np.asarray(x)[..., None] for x in (a, b, distance))
    r = np.sqrt(a**2 + b**2 - 2 * a * b * np.cos(ANGLES) + distance**2)
    return mu_0 * np.pi * np.mean(a * b * np.cos(ANGLES) * np.exp(-1j * k * r) / r, axis=-1)


def own_inductance(k, radius, wire):
    """Kirchhoff's formula, and what the travel time adds to it."""
    late = neumann(k, radius, radius, 0) - neumann(0, radius, radius, 0)
    return mu_0 * radius * (np.log(8 * radius / wire) - 2) + late


def copper(frequency, wire):
    """Ohms per metre, by Kelvin's functions, or by the skin's depth where those overflow."""
    q = wire * np.sqrt(2 * np.pi * frequency * mu_0 * 5.8e7)
    ratio = (1 + 1j) / 2**0.5 + 0.5 / q
    if q < 500:
        ratio = 1j * (ber(q) + 1j * bei(q)) / (berp(q) + 1j * beip(q))
    return q / 2 * ratio / (5.8e7 * np.pi * wire**2)


def by_neumann(loops, frequency, retarded=True):
    """Each loop's current for 1 A in the source, [frequency][source][loop]."""
    radii, heights = loops.rings()
    resistance = np.append(loops.resistance[: loops.closed], [0.0] * bool(loops.ring))
    found = []
    for hertz in frequency:
        jw, k = 2j * np.pi * hertz, retarded * 2 * np.pi * hertz / c
        z = jw * neumann(k, radii[:, None], radii, heights[:, None] - heights)
        own = jw * (own_inductance(k, radii, loops.wire) + loops.inductance)
        np.fill_diagonal(z, own + resistance + 2 * np.pi * radii * copper(hertz, loops.wire))
        fluxes = [
            sum(sense * neumann(k, loops.coil, radii, heights - at) for at, sense in coils)
            for coils in map(loops.coils, SOURCES)
        ]
        found.append(np.linalg.solve(z, -jw * loops.turns * np.transpose(fluxes)).T)
    return np.array(found)[..., : loops.closed]


@cache
def by_nec(frequency, probes_at=0.0, coil=0.05):
    """The same for the usual loops, with their probes at this angle from the coils' feed."""
    loops, sides, coil_sides = Loops(coil=coil), 36, 12
    found = np.empty((len(frequency), 2, 4), complex)
    for column, source in enumerate(SOURCES):
        cards, coils = [], loops.coils(source)
        for tag, (radius, height) in enumerate(zip(*loops.rings(), strict=True), 1):
            cards += polygon(tag, radius, height, loops.wire, sides, probes_at)
        for tag, (height, _) in enumerate(coils, 5):
            cards += polygon(tag, loops.coil, height, loops.wire, coil_sides, 0.0)
        cards += ["GE 0", "LD 5 0 0 0 5.8e7", *(f"LD 0 {n} 1 1 0.02 5e-9 0" for n in range(1, 5))]
        cards += [f"EX 0 {tag} 1 0 {sense} 0" for tag, (_, sense) in enumerate(coils, 5)]
        for hertz in frequency:
            cards += [f"FR 0 1 0 0 {hertz / 1e6:.9g} 0", "XQ"]
        currents = nec.currents(nec.run(cards))
        found[:, column] = currents[:, : 4 * sides : sides] / currents[:, 4 * sides, None]
    return found


def polygon(tag, radius, height, wire, sides, first_side_at):
    """The cards of a polygon with the circle's area."""
    step = 2 * np.pi / sides
    turns = first_side_at + step * (np.arange(sides + 1) - 0.5)
    corners = radius * np.sqrt(step / np.sin(step)) * np.exp(1j * turns)
    ends = [f"{corner.real:.7f} {corner.imag:.7f} {height:.7f}" for corner in corners]
    return [f"GW {tag} 1 {ends[n]} {ends[n + 1]} {wire:.6g}" for n in range(sides)]


def bounded(applies_to, half_width, **more):
    line = {"distribution": "rectangular", "half_width": half_width, "applies_to": applies_to}
    return {"source": applies_to, **line, **more}


DIMENSIONS = [
    bounded("probe_gain", "0.5 %", noise=True),
    bounded("loop_heights", "0.3 mm", noise=True),
    bounded("probe_resistance", "1 mohm"),
    bounded("source_radius", "0.1 mm"),
]
BUDGET = [
    {"source": "analyser, level", "standard": "0.04 dB"},
    {"source": "analyser, phase", "standard": "0.25 deg"},
    *DIMENSIONS,
]
RESULTS = (
    *("dipole_moment", "quadrupole_moment", "false_quadrupole", "false_dipole"),
    *("calibration", "calibration_over_band", "calibration_quadrature"),
)


def recorded(frequency, currents, stated=None):
    """The bench with these readings, whose plan describes the `stated` loops."""
    stated, files = stated or Loops(), {}
    for source, readings in zip(SOURCES, np.moveaxis(currents, 0, -1), strict=True):
        columns = {"frequency [Hz]": frequency}
        for number, reading in enumerate(readings, 1):
            columns[f"I{number} real [ratio]"] = reading.real
            columns[f"I{number} imag [ratio]"] = reading.imag
        files[f"{source}.csv"] = table(columns)
    keys = {
        "procedure": "multipole-calibration",
        "dipole_recording": "dipole.csv",
        "quadrupole_recording": "quadrupole.csv",
        "sphere_radius": f"{stated.sphere} m",
        "wire_radius": f"{stated.wire} m",
        "probe_resistance": f"{stated.resistance[0]} ohm",
        "probe_inductance": f"{stated.inductance} H",
        "standard_loop": stated.closed == 5,
        "source_radius": f"{stated.coil} m",
        "source_spacing": f"{stated.spacing} m",
        "source_turns": stated.turns,
        "band": [f"{frequency[0]:.12g} Hz", f"{frequency[-1]:.12g} Hz"],
        "tolerance": "6 %",
        "max_crosstalk": "5 %",
        "uncertainty": BUDGET,
    }
    return Bench(keys=keys, files=files)


def drawn(random, corrected):
    """Sound loops. An errorless measurement would find no deviation and no false moment."""

    def within(half_width, count=None):
        return random.uniform(-half_width, half_width, count)

    frequency = np.array([9e3, 1e6])
    loops = Loops(
        coil=0.05 + within(1e-4),
        resistance=np.full(5, 0.02 + within(1e-3)),
        raised=within(3e-4, 5),
    )
    readings = by_neumann(loops, frequency) * (1 + within(0.005, 4))
    keys, files = {}, {}
    if corrected:
        pad = 10 ** (-6 / 20) * np.exp(-2j * np.pi * frequency * 8e-9)
        error = 10 ** (random.normal(0, 0.05) / 20) * np.exp(1j * np.radians(random.normal(0, 0.3)))
        readings *= pad[:, None, None] * error
        files["pad.s2p"] = two_port(frequency, pad)
        lines = [{"source": f"pad, {size}", "standard": size} for size in ("0.05 dB", "0.3 deg")]
        keys["correction"] = [{"kind": "attenuator", "file": "pad.s2p", "uncertainty": lines}]
    tracking = 10 ** (0.05 / 20) - 1
    readings *= 1 + within(tracking) + 1j * within(tracking)
    readings += 10 ** (-110 / 20) * np.exp(2j * np.pi * random.random())  # crosstalk
    readings += noise(random, 10 ** (-100 / 20) / 2**0.5, readings.shape)
    sheet = {"transmission_tracking": "0.05 dB", "crosstalk": "-110 dB", "noise_floor": "-100 dB"}
    keys["uncertainty"] = [{"source": "analyser", "analyser": sheet}, *DIMENSIONS]
    bench = recorded(frequency, readings).with_keys(**keys).with_files(files)
    return replace(bench, truth=dict.fromkeys(RESULTS, 0.0))
