"""A wire with switched diodes, by nec2c.

`by_nec` leaves everything to nec2c: the source, the loads of each state and the observer's field.
`observed` is quicker. It takes from nec2c only the current that a volt at each gap drives, and
adds the loads as a circuit and the fields as sums of Hertzian dipoles.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.constants import c, mu_0

from . import nec
from .bench import Bench, noise, table, two_port

FACTOR = 250.0  # V/m for a reading of 1


@dataclass(frozen=True, kw_only=True)
class Wire:
    """In SI units. It lies along z, and its diodes cut it into equal parts."""

    frequency: float = 2.45e9
    length: float = 0.36
    radius: float = 2.5e-4
    diodes: int = 12
    gap: float = 2e-3
    distance: float = 0.3
    per_gap: int = 1  # segments

    @property
    def k(self):
        return 2 * np.pi * self.frequency / c

    @property
    def states(self):
        """[state][diode]: all on, then each alone."""
        return np.vstack([np.ones(self.diodes, bool), np.eye(self.diodes, dtype=bool)])

    def edges(self):
        """The ends of the segments, and which segments are the gaps, [gap][segment]."""
        edges, gaps, step = [-self.length / 2], [], self.gap / self.per_gap
        for number in range(1, self.diodes + 2):
            is_gap = number <= self.diodes
            stop = self.length * (number / (self.diodes + 1) - 0.5) - is_gap * self.gap / 2
            edges += [*np.linspace(edges[-1], stop, 1 + round((stop - edges[-1]) / step))[1:]]
            if is_gap:
                gaps.append(len(edges) - 1 + np.arange(self.per_gap))
                edges += [*(stop + step * np.arange(1, self.per_gap + 1))]
        return np.array(edges), np.array(gaps)

    def cards(self):
        pieces = pairwise(self.edges()[0])
        wires = [f"GW 1 1 0 0 {low:.7f} 0 0 {high:.7f} {self.radius}" for low, high in pieces]
        return [*wires, "GE 0", "EK", f"FR 0 1 0 0 {self.frequency / 1e6} 0"]

    def loads(self, states=None, on=1.5, capacitance=5e-14):
        """The diodes' impedances in ohms, [state][diode]."""
        jw = 2j * np.pi * self.frequency
        off = ~(self.states if states is None else states)
        return on + jw * 0.4e-9 + off / (1e-4 + jw * capacitance)


def hertzian(k, sideways, along):
    """E_z in V/m of a current element of 1 A m along z."""
    r = np.hypot(sideways, along)
    near, cosine = 1 / (1j * k * r) - 1 / (k * r) ** 2, along / r
    pattern = (1 - cosine**2) * (1 + near) - 2 * cosine**2 * near
    return -1j * mu_0 * c * k / (4 * np.pi * r) * pattern * np.exp(-1j * k * r)


def dipole(x=0.25, height=0.04):
    """The field at (0, y, z) of a short dipole at (x, 0, height)."""
    return lambda k, y, z: 1e-3 * hertzian(k, np.hypot(x, y), z - height)


def wave(degrees=0.0):
    """A plane wave that arrives from +x, tilted towards +z."""
    return lambda k, _y, z: np.exp(1j * k * np.sin(np.radians(degrees)) * np.asarray(z))


USUAL, SOURCE = Wire(), dipole()


@cache
def driven(wire):
    """The current in each segment for 1 V at each gap, [gap][segment]."""
    cards = wire.cards()
    for gap in wire.edges()[1]:
        cards += [*(f"EX 0 0 {segment + 1} 0 {1 / wire.per_gap} 0" for segment in gap), "XQ"]
    return nec.currents(nec.run(cards))


def observed(wire=USUAL, source=SOURCE, loads=None, moved=(0.0, 0.0)):
    """The reading in each state. The observer is `moved` away from the wire, and along it."""
    edges, gaps = wire.edges()
    centres, elements = (edges[1:] + edges[:-1]) / 2, driven(wire) * np.diff(edges)
    y, z = wire.distance + moved[0], moved[1]
    shorted = elements @ source(wire.k, 0.0, centres)  # by reciprocity
    radiated = elements @ hertzian(wire.k, y, z - centres)
    admittance = driven(wire)[:, gaps].mean(axis=-1).T
    volts = [
        np.linalg.solve(admittance + np.diag(1 / state), -shorted)
        for state in (wire.loads() if loads is None else loads)
    ]
    return (source(wire.k, y, z) + np.array(volts) @ radiated) / FACTOR


@cache
def by_nec(wire=USUAL):
    """The reading in each state, in the field of `SOURCE`."""
    cards = [*wire.cards(), "EX 4 0 0 0 0.25 0 0.04 90 0 1e-3"]
    for state in wire.loads():
        for gap, ohms in zip(wire.edges()[1], state / wire.per_gap, strict=True):
            cards.append(f"LD 4 0 {gap[0] + 1} {gap[-1] + 1} {ohms.real:.7g} {ohms.imag:.7g}")
        cards.append(f"NE 0 1 1 1 0 {wire.distance} 0 0 0 0")
    scattered = nec.near_fields(nec.run(cards), "ELECTRIC")[:, 0, 2]
    return (scattered + SOURCE(wire.k, wire.distance, 0.0)) / FACTOR


def known(wire=USUAL, source=SOURCE, points=37):
    """The field from end to end."""
    return source(wire.k, 0.0, np.linspace(-0.5, 0.5, points) * wire.length)


def bounded(applies_to, half_width):
    line = {"distribution": "rectangular", "half_width": half_width, "applies_to": applies_to}
    return {"source": applies_to, **line}


def budget(floor=1e-6):
    lines = [
        bounded("observer_factor", "0.4 dB"),
        bounded("known_field", "0.3 dB"),
        bounded("observer_distance", "1 mm"),
        bounded("off_capacitance", "4 %"),
    ]
    scatter = {"source": "noise", "standard": floor, "applies_to": "readings", "noise": True}
    return [*lines, scatter] if floor else lines


def recorded(readings, field=None, wire=USUAL, sweep=None):
    """`readings` are [state], or [frequency][state] over the `sweep`."""
    field = known(wire) if field is None else field
    columns = {"frequency [Hz]": [wire.frequency] if sweep is None else sweep}
    for number, reading in enumerate(np.atleast_2d(readings).T):
        columns[f"state {number} real [ratio]"] = reading.real
        columns[f"state {number} imag [ratio]"] = reading.imag
    z = np.linspace(-0.5, 0.5, len(field)) * wire.length
    scan = {"x [m]": 0 * z, "y [m]": 0 * z, "z [m]": z}
    scan |= {"Ez real [V/m]": field.real, "Ez imag [V/m]": field.imag}
    keys = {
        "procedure": "loaded-scatterer",
        "recording": "states.csv",
        "known_field": "known.csv",
        "frequency": f"{wire.frequency} Hz",
        "observer_factor": f"{FACTOR} V/m",
        "observer_distance": f"{wire.distance} m",
        "length": f"{wire.length} m",
        "wire_radius": f"{wire.radius} m",
        "diodes": wire.diodes,
        "gap_width": f"{wire.gap} m",
        "on_resistance": "1.5 ohm",
        "off_resistance": "10 kohm",
        "off_capacitance": "0.05 pF",
        "lead_inductance": "0.4 nH",
        "level_tolerance": "1.5 dB",
        "phase_tolerance": "10 deg",
        "uncertainty": budget(),
    }
    return Bench(keys=keys, files={"states.csv": table(columns), "known.csv": table(scan)})


def drawn(random, corrected):
    """A short, sound wire. An errorless measurement would recover the true field."""

    def within(half_width):
        return random.uniform(-half_width, half_width)

    wire = Wire(length=0.18, diodes=6, gap=4e-3, per_gap=6)
    loads = wire.loads(capacitance=5e-14 * (1 + within(0.04)))
    readings = observed(wire, loads=loads, moved=(within(1e-3), 0.0)) * 10 ** (within(0.4) / 20)
    field = known(wire, points=19) * 10 ** (within(0.3) / 20)
    keys, files = {}, {}
    if corrected:
        cable = 10 ** (-6 / 20) * np.exp(2j)
        readings *= cable * 10 ** (random.normal(0, 0.1) / 20)
        files["cable.s2p"] = two_port([2e9, 3e9], cable)
        lines = [{"source": "cable", "standard": "0.1 dB"}]
        keys["correction"] = [{"kind": "cable", "file": "cable.s2p", "uncertainty": lines}]
    tracking = 10 ** (0.05 / 20) - 1
    readings *= 1 + within(tracking) + 1j * within(tracking)
    readings += noise(random, 10 ** (-110 / 20) / 2**0.5, readings.shape)
    sheet = {"transmission_tracking": "0.05 dB", "noise_floor": "-110 dB"}
    keys["uncertainty"] = [{"source": "analyser", "analyser": sheet}, *budget(floor=0)]
    bench = recorded(readings, field, wire).with_keys(**keys).with_files(files)
    return replace(bench, truth={"level": 0.0, "phase": 0.0})
