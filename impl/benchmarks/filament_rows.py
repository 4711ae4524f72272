"""A circular filament's field and mutual inductance, beside the magnetostatics packages."""

import numpy as np
from nearfield import multipole
from nearfield_reference import multipole as exact_multipole
from numpy.typing import NDArray
from results import Comparison, Result, Row, figure
from timing import Contender, allocated, race, sample, worst_error

Reals = NDArray[np.float64]

_RADIUS = 0.3
_JUDGED = 1000


def loop_field(scale: float) -> Result:
    """At random points in a cube of 2 m about the loop."""
    import magpylib

    count = round(1e6 * scale)
    points = np.random.default_rng(0).uniform(-1, 1, (count, 3))
    cases = sample(count, _JUDGED)
    # magpylib's core works in cylindrical coordinates. It is not charged for the conversions.
    rho, z, ones = np.hypot(points[:, 0], points[:, 1]), points[:, 2].copy(), np.ones(count)

    def library(stretch: float) -> Reals:
        return multipole.loop_field(_RADIUS * stretch, points)

    def whole(stretch: float) -> Reals:
        return np.asarray(magpylib.func.circle_field("H", points, 2 * _RADIUS * stretch, 1.0))

    def core(stretch: float) -> Reals:
        radii = np.broadcast_to(_RADIUS * stretch, count)
        return np.asarray(magpylib.core.current_circle_Hfield(radii, rho, z, ones))

    contenders: dict[str, Contender] = {"library": library, "magpylib, `core`": core}
    if scale <= 1:
        contenders["magpylib, `func`"] = whole
    timed = race(contenders)
    exact = [exact_multipole.loop_field(_RADIUS, points[i]) for i in cases]
    ours = timed.pop("library")
    error = worst_error(ours.answer[cases], exact)
    beside = []
    for name, peer in timed.items():
        if contenders[name] is core:
            radial, _, axial = peer.answer[:, cases]
            field = np.column_stack([points[cases, :2] * (radial / rho[cases])[:, None], axial])
        else:
            field = peer.answer[cases]
        ratio, peer_error = peer.seconds / ours.seconds, worst_error(field, exact)
        met = ratio >= 3 and error <= peer_error
        outcome = f"{figure(ratio)} times faster"
        beside.append(Comparison(name, peer.seconds, outcome, met, peer_error))
    work, target = f"A loop's field at {count:,} points", "3 times faster, as accurate"
    return Result(work, ours.seconds, allocated(library), error, target, beside)


def mutual_inductance(scale: float) -> Result:
    """Of one loop with each of many, which is the only way in which cfsem takes many pairs."""
    import cfsem

    count = round(1e6 * scale)
    radii, distances = np.random.default_rng(0).uniform(0.01, 1, (2, count))

    def library(stretch: float) -> Reals:
        return multipole.mutual_inductance(_RADIUS * stretch, radii, distances)

    def flux_per_ampere(stretch: float) -> Reals:
        source = np.ones(1), np.array([_RADIUS * stretch]), np.zeros(1)
        return np.asarray(cfsem.flux_circular_filament(*source, radii, distances, par=False))

    ours, peer = race({"library": library, "cfsem": flux_per_ampere}).values()
    cases = sample(count, _JUDGED)
    exact = [exact_multipole.mutual_inductance(_RADIUS, radii[i], distances[i]) for i in cases]
    error, peer_error = (worst_error(timed.answer[cases], exact) for timed in (ours, peer))
    ratio = ours.seconds / peer.seconds
    met = ratio <= 3 and error <= 1e-14
    beside = [Comparison("cfsem", peer.seconds, f"{figure(ratio)} times as long", met, peer_error)]
    work, target = f"Mutual inductance of {count:,} pairs", "within 3 times, at 1e-14"
    return Result(work, ours.seconds, allocated(library), error, target, beside)


ROWS = (Row("field", loop_field, ("magpylib",)), Row("mutual", mutual_inductance, ("cfsem",)))
