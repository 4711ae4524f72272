"""The reference line's field, and the probes' calibration in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from nearfield import DomainError, scan
from nearfield.instruments.amounts import Amount
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import ETA, LIGHT_SPEED

from ...plans.measurement import Measurement
from ...uncertainty.budget import Entry
from ...uncertainty.quantities import Input
from ..suspects import size

# Past this the probes, or the line, are not what the calibration takes them for.
_POOR_FIT = 0.1
# Correcting for E and then taking the curl reaches this many steps along x.
_REACH = 3


def turning(degrees: Any) -> NDArray[Any]:
    """The matrix that turns row vectors about z, from x towards y."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])


class Line:
    """The matched line of the plan. Each `x` holds the inputs' values."""

    def __init__(self, measurement: Measurement) -> None:
        self._measurement = measurement
        self.wavenumber = 2 * np.pi * measurement["frequency"] / LIGHT_SPEED
        if measurement["line_height"] <= 1.002 * measurement["wire_radius"]:
            measurement.refuse("line_height", "must exceed wire_radius: it is the axis's height")

    def inputs(self) -> dict[str, Input]:
        """What a budget may move. The last three are errors of the scanner's origin."""
        return {
            "wire_radius": Input(self._measurement["wire_radius"], "m"),
            "line_height": Input(self._measurement["line_height"], "m"),
            "line_power": Input(0.0, "dB"),
            **{f"probe_{axis}": Input(0.0, "m") for axis in "xyz"},
        }

    def scales(self) -> dict[str, float]:
        """A large change of each input."""
        return {**dict.fromkeys(self.inputs(), self._measurement["wire_radius"]), "line_power": 1.0}

    def fields(self, x: Mapping[str, Any], points: NDArray[Any], turn: float = 0.0) -> NDArray[Any]:
        """H in A/m and E in V/m as [2][...][3], with the line turned by `turn` degrees."""
        wire = x["wire_radius"], x["line_height"]
        watts = self._measurement["line_power"] * 10 ** (x["line_power"] / 10)
        current = np.sqrt(2 * watts / scan.line_impedance(*wire))
        origin, turned = [x[f"probe_{axis}"] for axis in "xyz"], turning(turn)
        own = (points + origin).reshape(-1, 3) @ turned.T
        try:
            found = [
                scan.line_field(self._measurement["frequency"], *wire, own, f)
                for f in ("magnetic", "electric")
            ]
        except DomainError as error:
            if error.parameter != "points":
                raise
            reason = "puts the wire or the ground among the scanned points"
            self._measurement.refuse("line_height", f"{reason}. Count z from the ground plane")
        return np.reshape(current * np.array(found) @ turned, (2, *points.shape))


@dataclass(frozen=True)
class Probes:
    """The calibration scans, if any: each one's points and angle, and all readings [point][3]."""

    line: Line
    stated: Mapping[str, Any]
    scans: list[tuple[NDArray[Any], float]]
    readings: NDArray[Any]

    def response(self, x: Mapping[str, Any]) -> NDArray[Any]:
        """Each probe's response [3][6] to H and E/eta, moved by multiples of the fit's scatter."""
        if not self.scans:
            return np.eye(3, 6)
        known = self.known(self.stated)
        root = np.linalg.cholesky(np.linalg.inv(known.conj().T @ known))
        # The standard deviation of each part of a reading.
        scatter = np.linalg.norm(self._misfit(), axis=0) / np.sqrt(2 * (len(known) - 6))
        return np.asarray(self.fit(x) + scatter[:, None] * x["calibration_fit"] @ root.T)

    def uncertainty(self) -> list[Entry]:
        """The calibration's own line of the budget, on each of its 18 terms independently."""
        one, dof = Amount(1.0, ""), 2 * (len(self.readings) - 6)
        line = Entry("probe calibration", one, "calibration_fit", type="A", dof=dof, noise=True)
        return [replace(line, stated="the fit's scatter")] if self.scans else []

    def findings(self, steps: Sequence[float]) -> list[Finding]:
        """What the calibration found, and whether it can be relied on."""
        if not self.scans:
            text = (
                "The probes are taken as ideal. The line has no Hy, so that probe is not checked."
            )
            return [Finding("note", text)]
        response = self.fit(self.stated)
        own = np.abs(response.diagonal())
        shares = np.abs(response - np.eye(3, 6) * response) / own[:, None]
        cross, pickup = (-20 * np.log10(np.linalg.norm(s, axis=1)) for s in np.hsplit(shares, 2))
        gains, others, electric = (
            "{:.1f}, {:.1f} and {:.1f} dB".format(*values)
            for values in (20 * np.log10(own), cross, pickup)
        )
        misfit = size(self._misfit()) / size(self.readings)
        text = (
            f"The Hx, Hy and Hz probes read {gains} for 1 A/m. They reject the other axes by "
            f"{others}, and a plane wave's E by {electric}. The fit leaves {100 * misfit:.1f} %. "
            "They were calibrated on this same line, so an error in its power cancels in the "
            "deviations, but not in the fields."
        )
        findings = [Finding("note", text)]
        if misfit > _POOR_FIT:
            text = (
                f"The calibration leaves {100 * misfit:.0f} % of its scans unexplained. Check "
                "calibration_angles, the scanner's origin and the line's load."
            )
            findings.append(Finding("doubt", text))
        leak = np.linalg.norm(np.linalg.solve(response[:, :3], response[:, 3:]), 2)
        if leak > self.line.wavenumber * min(steps):
            text = (
                "The probes pick up too much E for so fine a grid, so correcting for it magnifies "
                "noise. Use a larger step, or better shielded probes."
            )
            findings.append(Finding("warning", text))
        return findings

    def known(self, x: Mapping[str, Any]) -> NDArray[Any]:
        """H and E/eta at every calibration point, [point][6]."""
        h, e = np.concatenate([self.line.fields(x, *each) for each in self.scans], axis=1)
        return np.hstack([h, e / ETA])

    def fit(self, x: Mapping[str, Any]) -> NDArray[Any]:
        h, e = np.hsplit(self.known(x), 2)
        return scan.probe_calibration(e * ETA, h, self.readings)

    def _misfit(self) -> NDArray[Any]:
        return np.asarray(self.readings - self.known(self.stated) @ self.fit(self.stated).T)


@dataclass(frozen=True)
class Volume:
    """`readings` are [x][y][z][probe], at one frequency."""

    x: NDArray[Any]
    y: NDArray[Any]
    z: NDArray[Any]
    steps: list[float]
    readings: NDArray[Any]
    unit: str

    @property
    def points(self) -> NDArray[Any]:
        """[x][y][z][3] in metres."""
        return np.stack(np.meshgrid(self.x, self.y, self.z, indexing="ij"), axis=-1)

    def slab(self) -> "Volume":
        """The middle plane and its two neighbours."""
        planes = _middle(self.z)
        return replace(self, z=self.z[planes], readings=self.readings[:, :, planes])

    def cut(self) -> "Volume":
        """The middle row of the middle plane, and its eight neighbours."""
        rows, slab = _middle(self.y), self.slab()
        return replace(slab, y=self.y[rows], readings=slab.readings[:, rows].copy())


def _middle(lines: NDArray[Any]) -> slice:
    return slice((lines.size - 1) // 2 - 1, (lines.size - 1) // 2 + 2)


def fields_from_readings(
    measurement: Measurement, volume: Volume, readings: NDArray[Any], response: Any, steps: int = 2
) -> tuple[NDArray[Any], NDArray[Any]]:
    """H and E (Hirayama, eq. 2) at the points that have neighbours on every side."""
    h = scan.probe_correction(measurement["frequency"], volume.steps, readings, response, steps)
    return h[..., 1:-1, 1:-1, 1:-1, :], scan.grid_field(measurement["frequency"], volume.steps, h)


def stencil(cut: Volume, places: NDArray[Any], fields: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    """The fields' weights [2][point][sample][3], and the x indices that each point rests on.

    The fields are linear in the readings and local, so unit readings that lie a stencil's width
    apart can be tried at once.
    """
    width, count = 2 * _REACH + 1, len(cut.readings)
    comb = np.arange(count) % width == np.arange(width)[:, None]
    units = comb[:, None, :, None] * np.eye(27)[:, None, :]
    answers = fields(units.reshape(width, 27, *cut.readings.shape))
    neighbours = np.clip(places - _REACH, 0, count - width)[:, None] + np.arange(width)
    weights = np.moveaxis(answers, 3, 1)[:, np.arange(places.size)[:, None], neighbours % width]
    return weights.reshape(2, places.size, -1, 3), neighbours


def power_flow(fields: NDArray[Any]) -> NDArray[Any]:
    """The mean power density [...][3] in W/m^2, from H and E."""
    return np.asarray(scan.poynting(fields[1], fields[0]).real)


def grid_error(sampled: NDArray[Any], exact: NDArray[Any]) -> tuple[float, float]:
    """The largest error of E in dB and of the power density in %, from perfect samples."""
    ratio = np.linalg.norm(sampled[1], axis=-1) / np.linalg.norm(exact[1], axis=-1)
    power = power_flow(sampled)[:, 1] / power_flow(exact)[:, 1]
    return float(np.abs(20 * np.log10(ratio)).max()), float(100 * np.abs(power - 1).max())
