"""Simulated multipole loops, built and centred less well than the model assumes."""

from typing import Any

import numpy as np
from nearfield import multipole
from numpy.typing import NDArray

from .. import simulation
from ..budget_lines import bounded
from ..declaration import Example
from .model import ALL_LOOPS, SENSOR_LOOPS, WINDINGS

FREQUENCY = np.geomspace(9e3, 1e6, 41).round()

# The bench as it was built, in SI units. The plan states round figures, and no errors.
_SPHERE_RADIUS = 0.225
_WIRE_RADIUS = 1e-3
_CONDUCTIVITY = 5.75e7
_RADIUS_ERRORS = 1e-3 * np.array([0.2, -0.1, 0.25, -0.15, 0.1])
_HEIGHT_ERRORS = 1e-3 * np.array([-0.2, 0.25, 0.1, 0.15, 0.0])
_PROBE_RESISTANCES = np.array([0.0205, 0.0195, 0.0202, 0.0199, 0.02])
_PROBE_INDUCTANCE = 6e-9
_PROBE_GAINS = np.array([1.003, 0.998, 1.004, 0.997, 1.0])
_COIL_RADIUS = 0.05005
_COIL_HEIGHTS = np.array([0, 0.03, -0.03])
# The sources are off centre, across the axis and along it, and tilted by 0.01 rad.
_SOURCE_X = 1e-3
_SOURCE_Z = 2e-4
_SOURCE_AXIS = [0.01, 0, 1]


def currents(
    joints: Any = 0.0, raised: Any = 0.0, source_height: float = 0.0, closed: int = SENSOR_LOOPS
) -> NDArray[Any]:
    """[frequency][source][loop], per ampere in the source.

    The faults are the ohms of each of five `joints`, the metres by which each loop is `raised`,
    the sources' height, and five `closed` loops in place of four.
    """
    radii, heights = multipole.loop_positions(_SPHERE_RADIUS)
    radii = (radii + _RADIUS_ERRORS)[:closed]
    heights = (heights + _HEIGHT_ERRORS + raised)[:closed]

    # Each coil's centre as each loop sees it, [coil][loop][x, y, z].
    above_loop = _COIL_HEIGHTS[:, None] + source_height + _SOURCE_Z - heights
    centres = np.stack(np.broadcast_arrays(_SOURCE_X, 0.0, above_loop), axis=-1)
    mutual_inductances = multipole.offset_mutual_inductance(
        radii, _COIL_RADIUS, centres, _SOURCE_AXIS
    )
    flux = WINDINGS @ mutual_inductances

    frequency = FREQUENCY[:, None]
    wire_impedance = multipole.wire_impedance(frequency, radii, _WIRE_RADIUS, _CONDUCTIVITY)
    resistances = (_PROBE_RESISTANCES + joints)[:closed]
    load = wire_impedance + resistances + 2j * np.pi * frequency * _PROBE_INDUCTANCE
    true_currents = multipole.currents(frequency, radii, heights, _WIRE_RADIUS, load[:, None], flux)
    return np.asarray(true_currents * _PROBE_GAINS[:closed])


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
    joints = np.array([0, 0.15, 0, 0, 0]) if faulty else np.zeros(ALL_LOOPS)
    return Example(
        item="Dipole and quadrupole loops on a sphere of 225 mm radius",
        files=recordings(currents(joints)),
        settings={"probe_resistance": "20 mohm", "probe_inductance": "5 nH"},
        uncertainty=[
            {
                "source": "analyser",
                "analyser": {"transmission_tracking": "0.03 dB", "noise_floor": "-131 dB"},
            },
            {"source": "reference probe, level", "expanded": "0.07 dB", "k": 2},
            {"source": "reference probe, phase", "expanded": "0.5 deg", "k": 2},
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
