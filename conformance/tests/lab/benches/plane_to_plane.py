"""A source scanned in two planes. Its field is an exact beam, a sum of dipoles, or from nec2c."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from . import nec
from .bench import Bench, noise, table, two_port

LIGHT_SPEED = 299_792_458.0


def beam(waist, squint=0.0):
    """The wave of a point source at a complex place, which is a beam with this waist in metres."""

    def field(frequency, points):
        k = 2 * np.pi * frequency / LIGHT_SPEED
        depth = k * waist**2 / 2
        direction = np.array([np.sin(np.radians(squint)), 0, np.cos(np.radians(squint))])
        r = np.sqrt(((points + 1j * depth * direction) ** 2).sum(axis=-1))
        r = np.where(r.imag < 0, -r, r)
        return depth * np.exp(-1j * k * r - k * depth) / r

    return field


def dipoles(count, spacing, odd=False):
    """E_y of a square of equal dipoles along y. If `odd`, one half is fed in antiphase."""
    lines = spacing * (np.arange(count) - (count - 1) / 2)
    places = np.array([[x, y, 0] for x in lines for y in lines])
    feeds = np.sign(places[:, 0]) if odd else np.ones(len(places))

    def field(frequency, points):
        offsets = 2 * np.pi * frequency / LIGHT_SPEED * (points[..., None, :] - places)
        kr = np.linalg.norm(offsets, axis=-1)
        along = (offsets[..., 1] / kr) ** 2
        pattern = (1 - along) / kr + (3 * along - 1) * (1 / kr**3 + 1j / kr**2)
        return (pattern * np.exp(-1j * kr)) @ feeds

    return field


def nec_array(frequency, points):
    """E_y of 4 x 4 half-wave dipoles for 10 GHz, a quarter of a wavelength above ground."""
    (x, y, z), (far_x, far_y, _) = points[0, 0], points[-1, -1]
    rows, columns, _ = points.shape
    steps = f"{(far_x - x) / (columns - 1):.6f} {(far_y - y) / (rows - 1):.6f} 0"
    output = _nec_array(frequency, f"NE 0 {columns} {rows} 1 {x:.6f} {y:.6f} {z:.6f} {steps}")
    return nec.near_fields(output, "ELECTRIC")[0, :, 1].reshape(rows, columns)


@cache
def _nec_array(frequency, scan_card):
    lines = 0.016 * (np.arange(4) - 1.5)
    places = [(x, y) for x in lines for y in lines]
    cards = [
        f"GW {tag} 5 {x:.4f} {y - 0.007:.4f} .0075 {x:.4f} {y + 0.007:.4f} .0075 .0001"
        for tag, (x, y) in enumerate(places, 1)
    ]
    cards += ["GE 1", "GN 1", f"FR 0 1 0 0 {frequency / 1e6} 0"]
    cards += [f"EX 0 {tag} 3 0 1 0" for tag in range(1, 17)]
    return nec.run([*cards, scan_card])


@dataclass(frozen=True, kw_only=True)
class Scanner:
    """Lengths are in metres, and `noise` is a share of the near plane's peak."""

    source: object = beam(0.03)
    frequency: tuple = (8e9, 10e9, 12e9)
    step: float = 0.012
    columns: int = 21
    rows: int = 21
    near: float = 0.05
    far: float = 0.10
    noise: float = 3e-4

    def but(self, **changes):
        return replace(self, **changes)

    def points(self, z):
        """[y][x][3]"""
        x, y = (self.step * (np.arange(n) - (n - 1) / 2) for n in (self.columns, self.rows))
        return np.stack(np.broadcast_arrays(x, y[:, None], z), axis=-1)

    def read(self, z, moved=0):
        """The noise-free transmission [frequency][y][x], with the probe `moved` from its places."""
        return self._field(z, moved) * 0.1 / np.abs(self._field(self.near)).max()

    def _field(self, z, moved=0):
        points = self.points(z) + np.asarray(moved)
        return np.array([self.source(hertz, points) for hertz in self.frequency])

    def bench(self, near=None, far=None, seed=0, then=None):
        """`near` and `far` replace the sound readings. `then` changes both after the noise."""
        random = np.random.default_rng(seed)
        planes = [
            self.read(z) if given is None else given
            for z, given in ((self.near, near), (self.far, far))
        ]
        planes = [plane + noise(random, 0.1 * self.noise, plane.shape) for plane in planes]
        near, far = then(*planes) if then else planes
        keys = {
            "procedure": "plane-to-plane",
            "near": "near.csv",
            "far": "far.csv",
            "distance_tolerance": "0.5 mm",
            "level_tolerance": "0.5 dB",
            "max_residual": "5 %",
            "uncertainty": [
                bounded("drift", "0.08 dB"),
                bounded("drift", "1.5 deg"),
                {"source": "noise", "standard": 1e-5, "applies_to": "far", "noise": True},
            ],
        }
        files = {"near.csv": self._table(self.near, near), "far.csv": self._table(self.far, far)}
        return Bench(keys=keys, files=files)

    def _table(self, z, values):
        places = np.broadcast_to(self.points(z), (*values.shape, 3))
        columns = {f"{axis} [m]": places[..., index] for index, axis in enumerate("xyz")}
        columns["frequency [Hz]"] = np.repeat(self.frequency, values[0].size)
        return table({**columns, "S21 real": values.real, "S21 imag": values.imag})


def bounded(applies_to, half_width):
    line = {"source": f"{applies_to}, {half_width}", "applies_to": applies_to}
    return {**line, "distribution": "rectangular", "half_width": half_width}


def drawn(random, corrected):
    """The beam's width varies, so that the scan's edges matter in some trials and not in others."""
    scanner = Scanner(
        source=beam(random.uniform(0.02, 0.035)),
        frequency=(9e9, 11e9),
        step=0.0135,
        columns=14,
        rows=14,
        far=0.08,
        noise=3e-4,
    )
    drift = 10 ** (random.uniform(-0.08, 0.08) / 20)
    drift *= np.exp(1j * np.radians(random.uniform(-1.5, 1.5)))
    # The pad is fitted for the near scan only, so its error does not cancel.
    pad = 10 ** (-10 / 20) if corrected else 1
    through = pad * 10 ** (corrected * random.normal(0, 0.05) / 20)
    near = through * scanner.read(scanner.near)
    far = drift * scanner.read(scanner.far + random.uniform(-5e-5, 5e-5))
    # The analyser's tracking and crosstalk are the same in both scans.
    tracking = random.uniform(-0.05, 0.05, 2) @ [1, 1j] / 8.686
    crosstalk = 10 ** (-100 / 20) * np.exp(2j * np.pi * random.random())
    near, far = (np.exp(tracking) * plane + crosstalk for plane in (near, far))
    bench = scanner.bench(near, far, seed=random.integers(2**32))
    data_sheet = {
        "transmission_tracking": "0.05 dB",
        "crosstalk": "-100 dB",
        "noise_floor": f"{20 * np.log10(0.1 * scanner.noise * np.sqrt(2))} dB",
    }
    budget = [
        {"source": "analyser", "analyser": data_sheet},
        bounded("drift", "0.08 dB"),
        bounded("drift", "1.5 deg"),
        bounded("distance", "0.05 mm"),
    ]
    bench = bench.with_keys(uncertainty=budget)
    if corrected:
        own_line = {"source": "the pad's calibration", "standard": "0.05 dB"}
        correction = {"kind": "attenuator", "file": "pad.s2p", "applies_to": "near"}
        bench = bench.with_keys(correction=[{**correction, "uncertainty": [own_line]}])
        bench = bench.with_files({"pad.s2p": two_port([8e9, 12e9], pad)})
    return replace(bench, truth=dict.fromkeys(("plane_distance", "level", "residual"), 0.0))
