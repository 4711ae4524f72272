"""Simulated multipole loops, built and centred less well than the model assumes."""

from typing import Any

import numpy as np
from nearfield import multipole
from numpy.typing import NDArray

from .. import simulation
from ..budget_lines import bounded
from ..declaration import Example
from .model import WINDINGS

FREQUENCY = np.geomspace(9e3, 1e6, 41).round()


def currents(
    joints: Any = 0.0, raised: Any = 0.0, source_height: float = 0.0, closed: int = 4
) -> NDArray[Any]:
    """[frequency][source][loop], per ampere in the source.

    The faults are ohms in each of five `joints`, metres by which each loop is `raised`, the
    sources' height, and a fifth loop that is `closed`.
    """
    radii, heights = multipole.loop_positions(0.225)
    radii = (radii + 1e-3 * np.array([0.2, -0.1, 0.25, -0.15, 0.1]))[:closed]
    heights = (heights + 1e-3 * np.array([-0.2, 0.25, 0.1, 0.15, 0.0]) + raised)[:closed]
    centres = np.zeros((3, closed, 3))
    centres[..., 0] = 1e-3
    centres[..., 2] = np.array([[0], [0.03], [-0.03]]) + source_height + 2e-4 - heights
    coils = multipole.offset_mutual_inductance(radii, 0.05005, centres, [0.01, 0, 1])
    hertz = FREQUENCY[:, None]
    probes = (np.array([0.0205, 0.0195, 0.0202, 0.0199, 0.02]) + joints)[:closed]
    load = multipole.wire_impedance(hertz, radii, 1e-3, 5.75e7) + probes + 2j * np.pi * hertz * 6e-9
    found = multipole.currents(hertz, radii, heights, 1e-3, load[:, None], WINDINGS @ coils)
    return np.asarray(found * np.array([1.003, 0.998, 1.004, 0.997, 1.0])[:closed])


def recordings(ratios: NDArray[Any], seed: int = 6) -> dict[str, bytes]:
    """One table for each source, as a gain-phase analyser behind a switch would save it."""
    ratios = ratios + simulation.noise(seed, 2e-7, ratios.shape)
    files = {}
    for source, name in enumerate(("dipole", "quadrupole")):
        columns = {"frequency [Hz]": FREQUENCY}
        for number, ratio in enumerate(ratios[:, source].T, 1):
            columns[f"I{number} magnitude [dB]"] = 20 * np.log10(np.abs(ratio))
            columns[f"I{number} phase [deg]"] = np.angle(ratio, deg=True)
        files[f"{name}.csv"] = simulation.csv(f"Loop currents over the {name}'s current", columns)
    return files


def example(faulty: bool) -> Example:
    """The faulty set has a joint of 0.15 ohm in loop 2."""
    return Example(
        item="Dipole and quadrupole loops on a sphere of 225 mm radius",
        files=recordings(currents(joints=0.15 * faulty * np.eye(5)[1])),
        settings={"probe_resistance": "20 mohm", "probe_inductance": "5 nH"},
        uncertainty=[
            {"source": "analyser and reference probe", "expanded": "0.08 dB", "k": 2},
            {"source": "analyser, phase", "expanded": "0.5 deg", "k": 2},
            bounded("each current probe", "0.5 %", "probe_gain", noise=True),
            bounded("each loop's radius", "0.3 mm", "loop_radii", noise=True),
            bounded("each loop's height", "0.3 mm", "loop_heights", noise=True),
            bounded("probe resistance", "1 mohm", "probe_resistance"),
            bounded("probe inductance", "2 nH", "probe_inductance"),
            bounded("source radius", "0.1 mm", "source_radius"),
            bounded("source spacing", "0.2 mm", "source_spacing"),
            bounded("source centring", "0.5 mm", "source_height"),
        ],
        fault="bad joint in loop 2" if faulty else "",
    )
