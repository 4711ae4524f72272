"""The `nec2c` program (NEC-2) as a subject of the `physical` profile.

The loop is a regular polygon with the circle's area. A gap or a load takes up whole segments, and
`max_mode` is ignored, since the mesh plays its part.
"""

import math
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

_LIGHT_SPEED = 299_792_458.0
_SEGMENTS = 36
# L and C are read here: low enough to be static within 0.1 %, high enough for NEC-2's arithmetic.
_QUASI_STATIC_KB = 0.02
_DOMAIN = {
    "loop.*": {
        # Below this, a loop's inductive field drowns in the rounding of its charges' fields: the
        # admittance is some percent off at kb = 1e-3. Above it, a segment exceeds 0.1 wavelength.
        "kb": [0.005, 3.6],
        # The extended kernel needs segments longer than the wire's radius.
        "a_over_b": [1e-4, 0.13],
        "gap_over_b": [0.05, 1],
    }
}


def handshake() -> dict[str, object]:
    """The program's version, and the part of the domain in which NEC-2 is valid."""
    if shutil.which("nec2c") is None:
        sys.exit("nec2c is not on the PATH. Install it, on Debian with: apt install nec2c")
    banner = subprocess.run(["nec2c", "-v"], capture_output=True, text=True, check=False).stdout
    return {"name": "nec2c", "version": banner.removeprefix("nec2c").strip(), "domain": _DOMAIN}


def loop_inductance(loop_radius: float, wire_radius: float) -> float:
    """From the uniform part of the current that one volt drives."""
    frequency = _frequency(_QUASI_STATIC_KB, loop_radius)
    uniform = _currents(frequency, loop_radius, wire_radius, _sources({0: 1})).mean()
    return float(-1 / (2 * math.pi * frequency * uniform.imag))


def loop_capacitance(loop_radius: float, wire_radius: float) -> float:
    """From the part in cos(azimuth) of the current that two opposed half volts drive."""
    frequency = _frequency(_QUASI_STATIC_KB, loop_radius)
    cards = _sources({0: 0.5, _SEGMENTS // 2: -0.5})
    currents = _currents(frequency, loop_radius, wire_radius, cards)
    dipole = 2 * np.mean(currents * np.cos(2 * math.pi * np.arange(_SEGMENTS) / _SEGMENTS))
    return float(dipole.imag / (2 * math.pi * frequency))


def loop_admittance(
    frequency: float, loop_radius: float, wire_radius: float, max_mode: int
) -> complex:
    """At a gap of one segment."""
    return complex(_currents(frequency, loop_radius, wire_radius, _sources({0: 1}))[0])


def loop_gap_admittance(
    frequency: float, loop_radius: float, wire_radius: float, gap_width: float, max_mode: int
) -> complex:
    """On a mesh of which a whole number of segments fills the gap."""
    if gap_width < 0.01 * loop_radius:
        raise NotImplementedError("a gap below 0.01 loop_radius needs too fine a mesh")
    gaps_around = 2 * math.pi * loop_radius / gap_width
    in_gap = math.ceil(0.9 * _SEGMENTS / gaps_around)
    cards = _sources(dict.fromkeys(range(in_gap), 1 / in_gap))
    currents = _currents(frequency, loop_radius, wire_radius, cards, round(in_gap * gaps_around))
    return complex(currents[:in_gap].mean())


def loop_load_currents(
    frequency: float,
    loop_radius: float,
    wire_radius: float,
    load: complex,
    theta: float,
    phi: float,
    psi: float,
    max_mode: int,
) -> NDArray[np.complex128]:
    """The currents of the two loaded segments."""
    loaded = [0, _SEGMENTS // 2]
    cards = [f"LD 4 0 {at + 1} {at + 1} {load.real:.10g} {load.imag:.10g}" for at in loaded]
    # NEC-2 measures the polarisation from theta_hat, where psi counts from phi_hat.
    angles = " ".join(f"{math.degrees(angle):.10g}" for angle in (theta, phi, math.pi / 2 - psi))
    return _currents(frequency, loop_radius, wire_radius, [*cards, f"EX 1 1 1 0 {angles}"])[loaded]


def loop_critical_load(
    frequency: float, loop_radius: float, wire_radius: float, criterion: str
) -> float:
    """By a search over the load."""
    size = abs if criterion == "magnitude" else lambda current: abs(current.real)

    def excess(load: float) -> float:
        near, far = loop_load_currents(
            frequency, loop_radius, wire_radius, load, math.pi / 2, 0, 0, 1
        )
        return float(size(near - far) / size(near + far) - 1)

    return _root(excess, 30, 3000)


def loop_resonance(
    loop_radius: float, wire_radius: float, gap_width: float, max_mode: int, kind: str
) -> float:
    """By a search for the zero of the susceptance."""

    def susceptance(kb: float) -> float:
        frequency = _frequency(kb, loop_radius)
        return loop_gap_admittance(frequency, loop_radius, wire_radius, gap_width, max_mode).imag

    low, high = (0.2, 0.8) if kind == "parallel" else (1.0, 1.25)
    return _frequency(_root(susceptance, low, high), loop_radius)


def _frequency(kb: float, loop_radius: float) -> float:
    return kb * _LIGHT_SPEED / (2 * math.pi * loop_radius)


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, low, high, rtol=1e-5))  # nec2c prints five digits


def _sources(volts: dict[int, float]) -> list[str]:
    return [f"EX 0 0 {at + 1} 0 {value:.10g} 0" for at, value in volts.items()]


def _currents(
    frequency: float,
    loop_radius: float,
    wire_radius: float,
    cards: list[str],
    segments: int = _SEGMENTS,
) -> NDArray[np.complex128]:
    """The current of each segment along +phi. Segment 0 is centred on phi = 0."""
    step = 2 * math.pi / segments
    corner = loop_radius * math.sqrt(step / math.sin(step))
    x, y = corner * math.cos(step / 2), corner * math.sin(step / 2)
    output = _run(
        "CE",
        f"GW 1 1 {x:.15g} {-y:.15g} 0 {x:.15g} {y:.15g} 0 {wire_radius:.10g}",
        f"GM 0 {segments - 1} 0 0 {360 / segments:.15g}",
        "GE 0",
        "EK",
        f"FR 0 1 0 0 {frequency / 1e6:.12g}",
        *cards,
        "XQ",
        "EN",
    )
    table = output.partition("CURRENTS AND LOCATION")[2]
    # A row ends with the real part, the imaginary part, the magnitude and the phase.
    number = r"(-?\d\.\d+E[+-]\d+|-?NAN|-?INF)"
    rows = re.findall(rf"^ *\d+ +\d+ .*?{number} *{number} *{number}", table, re.MULTILINE)
    if len(rows) != segments:
        raise RuntimeError(f"nec2c gave {len(rows)} of {segments} currents: {output[-300:]}")
    return np.array([complex(float(real), float(imaginary)) for real, imaginary, _ in rows])


def _run(*cards: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "loop.nec").write_text("\n".join(cards) + "\n", encoding="ascii")
        # Relative names, since nec2c refuses long paths.
        command = ["nec2c", "-i", "loop.nec", "-o", "loop.out"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(f"nec2c exited with {done.returncode}: {done.stderr.strip()}")
        return Path(folder, "loop.out").read_text(encoding="latin-1")
