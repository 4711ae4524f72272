"""Record nec2c.json, which needs nec2c on the path.

Run: python -m nearfield_conformance.loop.sensor._record_nec2c
"""

import json
import math
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from ._fields import LOOP_AXES

SEGMENTS = 72
WIRE_RADIUS = 0.001
# Three equal loops would touch where they cross, so these clear each other by 8 mm.
STAGGERED_RADII = (0.168, 0.16, 0.152)


def solve(frequency: float, radii: dict[int, float], loads: Any, source: str) -> list[Any]:
    """[re, im] of both load currents of each loop. `radii` is keyed by the loop's normal."""
    cards = ["CE"]
    # A segment is centred on each gap, and the polygon has the circle's area.
    step = 2 * math.pi / SEGMENTS
    angle = step * (np.arange(SEGMENTS + 1) - 0.5)
    for normal, radius in radii.items():
        corners = np.zeros((SEGMENTS + 1, 3))
        corners[:, LOOP_AXES[normal][:2]] = np.transpose([np.cos(angle), np.sin(angle)])
        corners *= radius * math.sqrt(step / math.sin(step))
        for ends in np.hstack([corners[:-1], corners[1:]]):
            cards.append(f"GW {normal + 1} 1 {' '.join(f'{x:.8f}' for x in ends)} {WIRE_RADIUS}")
    cards.append("GE 0")
    gaps = (0, SEGMENTS // 2)
    for normal in radii:
        for gap, (resistance, reactance) in zip(gaps, loads, strict=True):
            cards.append(f"LD 4 {normal + 1} {gap + 1} {gap + 1} {resistance} {reactance}")
    cards += [f"FR 0 1 0 0 {frequency / 1e6} 0", source, "XQ", "EN", ""]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_text("\n".join(cards), encoding="ascii")
        subprocess.run(["nec2c", "-i", "in", "-o", "out"], cwd=folder, check=True)
        table = Path(folder, "out").read_text(encoding="ascii").split("CURRENTS AND LOCATION")[1]
    rows = [line.split()[-4:-2] for line in table.splitlines() if re.match(r"\s+\d+\s+\d+\s", line)]
    currents = np.array(rows, dtype=float).reshape(len(radii), SEGMENTS, 2)
    return list(currents[:, gaps].tolist())


def wave(theta: float, phi: float, psi: float) -> str:
    """The card of a plane wave. NEC counts the polarisation from theta_hat, in degrees."""
    return f"EX 1 1 1 0 {theta} {phi} {90 - psi}"


def element(position: list[float], elevation: float, azimuth: float) -> str:
    """The card of a current element of 1 A m."""
    return f"EX 4 0 0 0 {' '.join(map(str, position))} {elevation} {azimuth} 1"


def record() -> dict[str, Any]:
    """Every run, with its inputs."""
    equal = [[200, 0], [200, 0]]
    waves = [
        {"frequency": frequency, "loads": loads, "degrees": degrees}
        | {"currents": solve(frequency, {2: 0.16}, loads, wave(*degrees))[0]}
        for frequency in (1e7, 1e8, 2e8)
        for loads in ([[200, 0], [50, 0]], [[0, 0], [300, -100]])
        for degrees in ([90, 0, 0], [55, 215, 40])
    ]
    elements = [
        {"frequency": frequency, "position": position, "loads": equal, "degrees": degrees}
        | {
            "currents": [
                solve(frequency, {normal: 0.16}, equal, element(position, *degrees))[0]
                for normal in range(3)
            ]
        }
        for frequency in (3e7, 1e8)
        for position, degrees in (([0.2, -0.15, 0.2], [30, 70]), ([-0.5, 0.6, 0.3], [-50, 200]))
    ]
    staggered = dict(enumerate(STAGGERED_RADII))
    assembled = [
        {"frequency": 1e7, "radii": STAGGERED_RADII, "loads": equal, "degrees": degrees}
        | {"currents": solve(1e7, staggered, equal, wave(*degrees))}
        for degrees in ([55, 35, 10], [120, 200, 70], [90, 0, 0], [90, 0, 90], [90, 90, 0])
    ]
    version = subprocess.run(["nec2c", "-v"], capture_output=True, text=True, check=False)
    return {
        "solver": (version.stdout + version.stderr).strip(),
        "segments": SEGMENTS,
        "loop_radius": 0.16,
        "wire_radius": WIRE_RADIUS,
        "plane_waves": waves,
        "current_elements": elements,
        "assembled": assembled,
    }


if __name__ == "__main__":
    text = json.dumps(record()).replace('{"frequency"', '\n{"frequency"').replace(" \n", "\n")
    Path(__file__).with_name("nec2c.json").write_text(text + "\n", encoding="ascii")
