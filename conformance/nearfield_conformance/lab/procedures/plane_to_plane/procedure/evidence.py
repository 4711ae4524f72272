"""Whether the scans are of a field, and wide and fine enough for the method to judge them."""

from typing import Any

import numpy as np
from nearfield.instruments import Grid
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED
from nearfield_conformance.lab.uncertainty.budget import DB_PER_NEPER

from ...stretches import stretch_findings
from ..diagnosis import shows_backlash
from ..model import Agreement, Planes

# The field at the near scan's edge should be this far below its peak. The wave that the edge
# diffracts is about a tenth of the field there, and so 1 % of the peak at this level.
_MAX_EDGE_DB = -20
# The sizes of complex noise scatter by 0.52 of their mean, and neighbours are unrelated. Those of a
# field are alike from point to point, even on a grid too coarse for its phase.
_NOISE_SCATTER = (0.35, 0.7)
_UNRELATED = 0.25
# A scan whose readings all lie within about this share of their mean shows no beam.
_FLAT = 0.25
# The field beyond the edges is known to within this share of itself: 2.5 standard uncertainties.
_EDGE_MARGIN = 0.75
# An aliased wave is missing where it should land, and present where it should not.
_ALIAS_MARGIN = 2
# Detail is fine beyond this many cycles per step.
_FINE = 0.25
# Noise gives as much of it in both planes, to within this ratio of powers.
_DECAYED = 4
# A row has dropped out if it is below the first share of both neighbours, and the other scan puts
# it above the second. Below the third share of the strongest row, that scan errs too much.
_DROPPED, _EXPECTED, _TELLING = 0.2, 0.5, 0.02


def recording_findings(name: str, frequency: NDArray[Any], grid: Grid) -> list[Finding]:
    """The first sign that the "near" or "far" scan is not of a field from end to end."""
    for hertz, plane in zip(frequency, grid.values, strict=True):
        title = f"At {prefixed(hertz, 'Hz', 4)} the {name} scan"
        advice = "Check the source, the probe and their cables."
        if _is_noise(plane):
            return [Finding.of("fault", f"{title} holds only noise.", advice)]
        if plane.std() < _FLAT * abs(plane.mean()):
            return [Finding.of("doubt", f"{title} reads much the same everywhere.", advice)]
        if stretch := stretch_findings(title, plane.T, {"x": grid.x, "y": grid.y}):
            return stretch
    return []


def _is_noise(plane: NDArray[Any]) -> bool:
    scatter = np.abs(plane) / np.abs(plane).mean() - 1
    likeness = max(np.mean(scatter[1:] * scatter[:-1]), np.mean(scatter[:, 1:] * scatter[:, :-1]))
    least, most = _NOISE_SCATTER
    return bool(least < scatter.std() < most and likeness < _UNRELATED * scatter.var())


def dropped_rows(planes: Planes) -> list[Finding]:
    """One dead row may look like a null in its own scan. The other scan shows whether it is one."""
    carried_back = planes.propagate(planes.far.conj(), planes.distance)
    for name, *fields in (
        ("far", planes.far, planes.predicted),
        ("near", planes.near, carried_back),
    ):
        for along, axis in (("x", 2), ("y", 1)):
            read, expected = (np.linalg.norm(field, axis=axis) for field in fields)
            beside = np.minimum(read[:, :-2], read[:, 2:])  # [frequency][row]
            dropped = (read[:, 1:-1] < _DROPPED * beside) & (expected[:, 1:-1] > _EXPECTED * beside)
            dropped &= beside > _TELLING * read.max(axis=1, keepdims=True)
            for _, row in np.argwhere(dropped):
                fact = (
                    f"Row {row + 2} of the {name} scan, along {along}, reads next to nothing where "
                    "the other scan shows a field."
                )
                return [Finding.of("doubt", fact, "Look for a loose cable, and scan again.")]
    return []


def method_doubts(planes: Planes, recorded: Agreement, limits: Agreement) -> list[Finding]:
    """A doubt if results lie beyond their limits, but no further than the method itself may err."""
    edges = _EDGE_MARGIN * planes.share(planes.beyond_edges)
    aliasing = _ALIAS_MARGIN * _aliased_share(planes)
    error = np.hypot(edges, aliasing)
    if not _is_beyond(planes, recorded, limits, 0) or _is_beyond(planes, recorded, limits, error):
        return []
    # Backlash makes fine detail too, but in a pattern that no field has.
    if shows_backlash(planes):
        return []
    fact = (
        f"The prediction may err by {100 * edges.max():.1f} % from the near scan's edges, and by "
        f"{100 * aliasing.max():.1f} % from the grid's steps. That alone could take the results "
        "beyond their limits, so they do not show a fault."
    )
    advice = "Scan a wider area with smaller steps, a wavelength or more from the source."
    return [Finding.of("doubt", fact, advice)]


def _is_beyond(planes: Planes, recorded: Agreement, limits: Agreement, error: Any) -> bool:
    """Whether a result exceeds its limit, even if the prediction errs by this share of itself."""
    distance = np.abs(recorded.distance - planes.stated_distance)
    # An error as large as the prediction can cancel it, or give it any phase.
    is_known = error < 1
    error = np.where(is_known, error, 0)
    beyond = (
        (distance > limits.distance + np.arcsin(error) / np.abs(planes.phase_constant))
        | (np.abs(recorded.level) > limits.level - DB_PER_NEPER * np.log(1 - error))
        | (recorded.shape > np.hypot(limits.shape, 100 * error))
    )
    return bool(np.any(beyond & is_known))


def _aliased_share(planes: Planes) -> NDArray[Any]:
    """At each frequency, a bound on the share of the prediction that comes from aliased waves."""
    _, rows, columns = planes.near.shape
    along_x, along_y = np.abs(np.fft.fftfreq(columns)), np.abs(np.fft.fftfreq(rows))[:, None]
    # A travelling wave that is too fine for the grid shows as one between these and half a cycle.
    per_metre = planes.frequency[:, None, None] / LIGHT_SPEED
    may_be_alias = (along_x > 1 - per_metre * planes.x_step) | (
        along_y > 1 - per_metre * planes.y_step
    )
    travelling = (np.abs(np.fft.fft2(planes.near)) ** 2 * may_be_alias).mean(axis=(1, 2))
    # Finer detail, close to the source, spreads over the whole spectrum. It shows among the waves
    # that decay, where the far plane has only its noise. A taper keeps the scan's edges out of it.
    taper = np.sqrt(np.outer(np.hanning(rows + 2), np.hanning(columns + 2)))[1:-1, 1:-1]
    near, far = (np.abs(np.fft.fft2(taper * plane)) ** 2 for plane in (planes.near, planes.far))
    decays = np.hypot(along_x / planes.x_step, along_y / planes.y_step) > per_metre
    corners = decays & (along_x > _FINE) & (along_y > _FINE)
    in_all, in_corners = (
        ((near - _DECAYED * far) * part).sum(axis=(1, 2)).clip(0) / part.sum(axis=(1, 2)).clip(1)
        for part in (decays, corners)
    )
    evanescent = np.maximum(in_all, in_corners)
    power = planes.inner(planes.predicted, planes.predicted).real
    return np.asarray(np.sqrt((travelling + evanescent) / power))


def sampling_findings(planes: Planes) -> list[Finding]:
    """Whether the scan is wide and fine enough for its field, and the band for a distance."""
    findings = []
    edge_level = _edge_level(planes.near)
    if edge_level > _MAX_EDGE_DB:
        fact = (
            f"At the near scan's edge the field is only {-edge_level:.0f} dB below its peak. What "
            "lies beyond is estimated from the edge."
        )
        findings.append(Finding.of("warning", fact, "Scan a wider area."))
    aliased_above = LIGHT_SPEED / (2 * max(planes.x_step, planes.y_step))
    if planes.frequency[-1] > aliased_above:
        text = (
            f"Above {prefixed(aliased_above, 'Hz', 4)} the step exceeds half a wavelength, so "
            "waves at wide angles are aliased."
        )
        findings.append(Finding("warning", text))
    if not planes.wavelengths_known:
        fact = (
            "In so narrow a band, the phase gives the distance only to within whole wavelengths, "
            "and the beam's shape does not clearly tell how many."
        )
        advice = "Sweep a band of 10 % or more, or use a source with a wider beam."
        findings.append(Finding.of("doubt", fact, advice))
    elif not planes.wideband:
        text = (
            "In so narrow a band, the distance's whole wavelengths come from the beam's shape, "
            "and a drift of phase can hardly be told from an error of position."
        )
        findings.append(Finding("note", text))
    return findings


def _edge_level(field: NDArray[Any]) -> float:
    """The strongest sample on the scan's edge, in dB from the peak, at the worst frequency."""
    sizes = np.abs(field)  # [frequency][y][x]
    outer_rows = sizes[:, [0, -1], :].max(axis=(1, 2))
    outer_columns = sizes[:, :, [0, -1]].max(axis=(1, 2))
    shares = np.maximum(outer_rows, outer_columns) / sizes.max(axis=(1, 2))
    return float(20 * np.log10(shares.max() + 1e-30))  # finite even if the edge is zero
