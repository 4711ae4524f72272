"""A simulated scan of a small horn, from the exact fields of the dipoles in its aperture."""

from typing import Any

import numpy as np
from nearfield import scan
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED

from .. import simulation
from ..budget_lines import bounded
from ..declaration import Example

FREQUENCY = np.linspace(8e9, 12e9, 5)
# In metres: the two planes' distances from the horn, and the grid lines along both x and y.
NEAR, FAR = 0.05, 0.10
_GRID_LINES = np.linspace(-0.144, 0.144, 25)
# The dipoles' places along both x and y, and the width of the cosine that tapers their strength.
_DIPOLE_LINES = np.linspace(-0.024, 0.024, 5)
_APERTURE_WIDTH = 0.072
# From the dipoles' E in V/m to a transmission of a usual size.
_PROBE_FACTOR = 1e-7


def points(z: float) -> NDArray[Any]:
    """The points of a plane, [y][x][3] in metres."""
    return _square_grid(_GRID_LINES, z)


def _square_grid(lines: NDArray[Any], z: float) -> NDArray[Any]:
    return np.stack(np.broadcast_arrays(lines, lines[:, None], z), axis=-1)


def field(positions: NDArray[Any]) -> NDArray[Any]:
    """The transmission [frequency][y][x] to a probe of E_y at `positions` [y][x][3]."""
    dipoles = _square_grid(_DIPOLE_LINES, z=0.0).reshape(-1, 3)
    x_taper, y_taper = np.cos(np.pi * dipoles[:, :2] / _APERTURE_WIDTH).T
    from_dipoles = (positions[..., None, :] - dipoles).reshape(-1, 3)
    # Crossed electric and magnetic dipoles radiate forwards only, as an aperture does.
    wavelength = LIGHT_SPEED / FREQUENCY
    electric_moment = [0, 1, 0]
    magnetic_moment = np.outer(1j * wavelength / (2 * np.pi), [1, 0, 0])
    e = scan.dipole_field(FREQUENCY, electric_moment, magnetic_moment, from_dipoles, "electric")
    rows, columns, _ = positions.shape
    e_y = e[..., 1].reshape(FREQUENCY.size, rows, columns, len(dipoles))
    return np.asarray(_PROBE_FACTOR * e_y @ (x_taper * y_taper))


def recordings(near: NDArray[Any], far: NDArray[Any], seed: int = 7) -> dict[str, bytes]:
    """The two planes' files, from their transmission [frequency][y][x]."""
    return {
        "near.csv": _table("near", NEAR, near, seed=2 * seed),
        "far.csv": _table("far", FAR, far, seed=2 * seed + 1),
    }


def _table(name: str, z: float, transmission: NDArray[Any], seed: int) -> bytes:
    """A row for each point and frequency, with the positions that the scanner believes."""
    readings = transmission + simulation.noise(seed, 1e-4, transmission.shape)
    frequency, y, x = np.meshgrid(FREQUENCY, _GRID_LINES, _GRID_LINES, indexing="ij")
    columns = {
        "x [mm]": x * 1e3,
        "y [mm]": y * 1e3,
        "z [mm]": np.full(x.shape, z * 1e3),
        "frequency [GHz]": frequency / 1e9,
        "S21 magnitude [dB]": 20 * np.log10(np.abs(readings)),
        "S21 phase [deg]": np.angle(readings, deg=True),
    }
    rounded = {heading: column.round(3) for heading, column in columns.items()}
    return simulation.csv(f"A horn's {name} plane", rounded)


def example(faulty: bool) -> Example:
    """The faulty scanner's z axis falls 1.5 mm short of the far plane."""
    shortfall = 1.5e-3 if faulty else 0.0
    # Even the sound scanner wobbles by 20 um, goes 40 um too far, and drifts by 0.4 % and 0.01 rad.
    near_wobble = simulation.noise(8, 2e-5, points(NEAR).shape).real
    far_wobble = simulation.noise(9, 2e-5, points(FAR).shape).real
    near = field(points(NEAR) + near_wobble)
    far = field(points(FAR + 4e-5 - shortfall) + far_wobble) * 1.004 * np.exp(0.01j)
    return Example(
        item="Planar scanner, with an X-band horn as its source",
        files=recordings(near, far),
        uncertainty=[
            bounded("drift between the scans, level", "0.08 dB", "drift"),
            bounded("drift and cable flexing, phase", "1.5 deg", "drift"),
            {"source": "analyser", "analyser": {"noise_floor": "-77 dB"}},
        ],
        fault="position error along z" if faulty else "",
    )
