"""Three probes over a wire above ground. The field is from charge simulation, or from nec2c."""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from . import nec
from .bench import Bench, noise, table, two_port

LIGHT_SPEED, ETA = 299_792_458.0, 376.730313
TURNS = (0, 90, 180)
IDEAL = np.eye(3, 6)


@dataclass(frozen=True)
class Line:
    """Along y, in SI units. Its load reflects `echo`."""

    frequency: float = 3e9
    radius: float = 1.05e-3
    height: float = 1.437e-3
    power: float = 0.01
    echo: complex = 0

    def fields(self, points):
        """H and E/eta side by side, [point][6]."""
        # Line charges inside the wire, and their images, hold its surface at one potential.
        around = np.exp(2j * np.pi * np.arange(24) / 24)
        charges_at = 1j * self.height + 0.65 * self.radius * around
        surface = (1j * self.height + self.radius * around)[:, None]
        potentials = np.log(np.abs((surface - charges_at.conj()) / (surface - charges_at)))
        charges = np.linalg.solve(potentials, np.ones(24))
        volts = np.sqrt(2 * self.power * ETA / (2 * np.pi * charges.sum()))
        place = (points[:, 0] + 1j * points[:, 2])[:, None]
        e = (1 / (place - charges_at) - 1 / (place - charges_at.conj())).conj() @ charges
        e_x, e_z = volts / ETA * e.real, volts / ETA * e.imag
        forward = np.exp(-2j * np.pi * self.frequency / LIGHT_SPEED * points[:, 1])
        current, voltage = forward - self.echo / forward, forward + self.echo / forward
        zero = 0 * forward
        parts = [e_z * current, zero, -e_x * current, e_x * voltage, zero, e_z * voltage]
        return np.column_stack(parts)


@dataclass(frozen=True)
class NecLine(Line):
    """A line of 600 mm with a source and a load on its two risers."""

    frequency: float = 1e9
    radius: float = 0.2e-3
    height: float = 3e-3

    def fields(self, points):
        return _nec_fields(self, points.round(9).tobytes())


@cache
def _nec_fields(line, packed_points):
    points = np.frombuffer(packed_points).reshape(-1, 3)
    ohms = 60 * np.arccosh(line.height / line.radius)
    top, radius = line.height, line.radius
    cards = [
        f"GW 1 1 0 -.3 0 0 -.3 {top} {radius}",
        f"GW 2 150 0 -.3 {top} 0 .3 {top} {radius}",
        f"GW 3 1 0 .3 {top} 0 .3 0 {radius}",
        "GE 1",
        "GN 1",
        f"LD 4 3 1 1 {ohms:.2f} 0",
        f"FR 0 1 0 0 {line.frequency / 1e6} 0",
        "EX 0 1 1 0 1 0",
    ]
    cards += [f"{card} 0 1 1 1 {x} {y} {z} 0 0 0" for card in ("NH", "NE") for x, y, z in points]
    output = nec.run(cards)
    h, e = (nec.near_fields(output, name)[:, 0] for name in ("MAGNETIC", "ELECTRIC"))
    current = np.abs(nec.currents(output)[0, 20:-20]).mean()
    return np.hstack([h, e / ETA]) * np.sqrt(2 * line.power / ohms) / current


def grid(x, y, z):
    """[x][y][z][3] in metres, from millimetres."""
    return 1e-3 * np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1)


def even_grid(step=1.5, columns=25, rows=5, planes=3, z=12.5):
    x, y, above = (step * (np.arange(count) - (count - 1) / 2) for count in (columns, rows, planes))
    return grid(x, y, z + above)


def probes(seed=0, cross=0.02, pickup=0.007):
    """Each probe's reading for 1 A/m of H and of E/eta, [3][6]."""
    flaws = noise(np.random.default_rng(seed), np.repeat([cross, pickup], 3), (3, 6))
    return (IDEAL + flaws) * np.array([[0.05], [0.046j], [0.055 * np.exp(-0.6j)]])


@dataclass(frozen=True, kw_only=True)
class Scanner:
    """Without a `response` the probes are ideal, read A/m and are not calibrated.

    `noise` is a share of the strongest reading, and `origin` is where x = y = z = 0 truly lies.
    """

    line: Line = field(default_factory=Line)
    points: np.ndarray = field(default_factory=even_grid)
    response: np.ndarray | None = None
    noise: float = 3e-4
    origin: tuple = (0, 0, 0)

    def but(self, **changes):
        return replace(self, **changes)

    def read(self, points=None, turn=0):
        """Noise-free readings [...][probe], with the line turned by `turn` degrees."""
        points = self.points if points is None else points
        axes = _turned(turn)
        fields = self.line.fields((points.reshape(-1, 3) + self.origin) @ axes.T)
        fields = (fields.reshape(-1, 2, 3) @ axes).reshape(-1, 6)
        response = IDEAL if self.response is None else self.response
        return (fields @ response.T).reshape(points.shape)

    def bench(self, readings=None, *, stated=None, unit=None, through=1, seed=0, then=None):
        """`readings` replace the scan's, and `then` changes those after the noise is added.

        The plan states the line `stated`. All signals pass a part with the transmission `through`.
        """
        random = np.random.default_rng(seed)
        line = stated or self.line
        unit = unit or ("A/m" if self.response is None else "ratio")
        sound = self.read()
        floor = float(self.noise * np.abs(through * sound).max())
        scan = through * (sound if readings is None else readings)
        scan = scan + noise(random, floor, scan.shape)
        files = {"line.csv": _table(line, self.points, then(scan) if then else scan, unit)}
        keys = {
            "procedure": "reference-line",
            "recording": "line.csv",
            "frequency": f"{line.frequency} Hz",
            "wire_radius": f"{line.radius} m",
            "line_height": f"{line.height} m",
            "line_power": f"{line.power} W",
            "h_tolerance": "1 dB",
            "e_tolerance": "2 dB",
            "power_tolerance": "30 %",
            "uncertainty": [bounded("readings", "0.1 dB"), bounded("probe_z", "0.05 mm")],
        }
        if self.response is not None:
            z = 1e3 * self.points[..., 2].mean()
            across = grid(z * np.linspace(-1.5, 1.5, 17), [0], [0.8 * z, 1.2 * z])
            for turn in TURNS:
                points = across @ _turned(turn)
                values = through * self.read(points, turn) + noise(random, floor, points.shape)
                files[f"turned-{turn}.csv"] = _table(line, points, values, unit)
            keys["calibration"] = [f"turned-{turn}.csv" for turn in TURNS]
            keys["calibration_angles"] = [f"{turn} deg" for turn in TURNS]
        return Bench(keys=keys, files=files)


def _turned(degrees):
    """The turned line's own axes, as rows."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]).round(12)


def _table(line, points, readings, unit):
    columns = {f"{axis} [m]": points[..., index] for index, axis in enumerate("xyz")}
    columns["frequency [Hz]"] = np.full(points.shape[:-1], line.frequency)
    for index, axis in enumerate("xyz"):
        columns[f"H{axis} real [{unit}]"] = readings[..., index].real
        columns[f"H{axis} imag [{unit}]"] = readings[..., index].imag
    return table(columns)


def bounded(applies_to, half_width, **keys):
    line = {"source": f"{applies_to}, {half_width}", "applies_to": applies_to}
    return {**line, "distribution": "rectangular", "half_width": half_width, **keys}


def drawn(random, corrected):
    """Half of the scanners are calibrated on the line, and the others read A/m."""

    def within(half_width, count=None):
        return random.uniform(-half_width, half_width, count)

    stated = Line()
    scanner = Scanner(
        line=Line(height=stated.height + within(2e-5), power=0.01 * 10 ** (within(0.3) / 10)),
        points=even_grid(step=3, columns=9, rows=3),
        response=probes(random.integers(1000), pickup=0.03) if random.integers(2) else None,
        noise=1e-3,
        origin=(within(1e-4), 0, within(1e-4)),
    )
    gains = 10 ** ((within(0.1) + within(0.05, 3)) / 20) * np.exp(1j * np.radians(within(0.5, 3)))
    pad = 10 ** (-10 / 20) if corrected else 1
    through = pad * 10 ** (corrected * random.normal(0, 0.05) / 20)
    readings = scanner.read()
    bench = scanner.bench(
        readings * gains, stated=stated, through=through, seed=random.integers(2**32)
    )
    floor = float(scanner.noise * np.abs(through * readings).max())
    receiver = {"standard": f"{floor} A/m", "applies_to": "readings", "noise": True}
    if scanner.response is not None:
        receiver = {"analyser": {"noise_floor": f"{20 * np.log10(floor * np.sqrt(2))} dB"}}
    budget = [
        {"source": "receiver", **receiver},
        bounded("readings", "0.1 dB"),
        bounded("probe_gain", "0.05 dB", noise=True),
        bounded("probe_gain", "0.5 deg", noise=True),
        bounded("line_power", "0.3 dB"),
        bounded("line_height", "0.02 mm"),
        bounded("probe_x", "0.1 mm"),
        bounded("probe_z", "0.1 mm"),
    ]
    bench = bench.with_keys(uncertainty=budget, angle_tolerance="10 deg")
    if corrected:
        own_line = {"source": "the pad's calibration", "standard": "0.05 dB"}
        correction = {"kind": "attenuator", "file": "pad.s2p", "uncertainty": [own_line]}
        bench = bench.with_keys(correction=[correction])
        bench = bench.with_files({"pad.s2p": two_port([1e9, 4e9], pad)})
    truth = dict.fromkeys(("h_level", "e_level", "power_density", "power_angle"), 0.0)
    return replace(bench, truth=truth)
